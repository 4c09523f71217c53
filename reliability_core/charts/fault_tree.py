"""Charts of a scenario's fault tree."""

import numpy as np
import plotly.graph_objects as go

from reliability_core.charts.theme import (
    COLOURS,
    GREY,
    RED,
    chart,
    faint,
    line,
    points,
    rows_height,
    safe,
)
from reliability_core.fleet.results import FleetResult
from reliability_core.fleet.scenario import TOP, Scenario
from reliability_core.fleet.tree import tree_of, unmaintained_reliability
from reliability_core.words import number, percent

_MOST_LEAVES = 90


def fault_tree(result: FleetResult, top: str = TOP) -> go.Figure:
    """Drawn from the left, with a row for each leaf.

    A large fleet is cut off at its assets; pass one as `top` to open it.
    """
    scenario = result.scenario
    gates = {gate.name: gate for gate in tree_of(scenario).gates}
    share = dict(
        zip(result.blocks["asset"] + "/" + result.blocks["subsystem"], result.blocks["criticality"], strict=True)
    )
    for gate in gates.values():
        share[gate.name] = sum(share[name] for name in gate.inputs)
    closed = set(scenario.asset_names) - {top} if top == TOP and len(scenario.blocks) > 36 else set()
    nodes: list[tuple[str, int, float]] = []
    edges: list[tuple[float | None, float | None]] = []

    def place(name: str, depth: int, row: int) -> tuple[float, int]:
        heights = []
        for inner in (
            sorted(gates[name].inputs, key=lambda n: -share[n])[:_MOST_LEAVES]
            if name in gates and name not in closed
            else ()
        ):
            height, row = place(inner, depth + 1, row)
            heights.append(height)
        middle = float(np.mean(heights)) if heights else row
        for height in heights:
            edges.extend(
                [(depth, middle), (depth + 0.6, middle), (depth + 0.6, height), (depth + 1, height), (None, None)]
            )
        nodes.append((name, depth, middle))
        return middle, row + (not heights)

    rows = place(top, 0, 0)[1]
    leaves = [name for name, _, _ in nodes if name not in gates or name in closed]
    worst = max(leaves, key=lambda name: share[name])
    title = (
        f"{worst} brings the fleet down most often: {percent(share[worst])} of its failures"
        if share[worst]
        else "No failure here brought the fleet down"
    )
    figure = chart(title, "", "", rows_height(rows, 24))
    line(figure, [x for x, _ in edges], [y for _, y in edges], faint(GREY, 0.7), width=1.3, hoverinfo="skip")
    names, depths, heights = zip(*nodes, strict=True)
    kinds = {
        n: f"{g.needed} of {len(g.inputs)} needed" if g.kind == "vote" else g.kind.upper() for n, g in gates.items()
    }
    texts = [
        safe(f"{n} ({kinds[n]})" if n in gates else n.partition("/")[2])
        + (f"  {percent(share[n])}" if n in leaves else "")
        for n in names
    ]
    colours = [
        faint(RED, round(0.05 + 0.95 * min(share[n] / max(share[worst], 1e-12), 1), 2))
        if n in leaves
        else faint(GREY, 0.9)
        for n in names
    ]
    points(
        figure,
        depths,
        heights,
        colours,
        symbol=["square" if n in gates else "circle" for n in names],
        size=16,
        mode="markers+text",
        text=texts,
        textposition=["middle right" if n in leaves else "top right" for n in names],
        hoverinfo="text",
    )
    figure.data[-1].marker.line = {"color": GREY, "width": 1}
    return figure.update_xaxes(visible=False, range=[-0.1, max(depths) + 0.7]).update_yaxes(
        visible=False, range=[rows - 0.3, -1]
    )


def unmaintained(scenario: Scenario) -> go.Figure:
    """The chance of staying up with no maintenance."""
    probe = scenario.horizon * np.geomspace(1e-4, 1, 80)
    typical = np.mean(
        [up for name, up in unmaintained_reliability(scenario, probe).items() if name in scenario.asset_names], axis=0
    )
    hours = np.linspace(0, probe[min(int((typical > 0.05).sum()), 79)], 200)
    up = unmaintained_reliability(scenario, hours)
    half = hours[up[TOP] <= 0.5]
    title = (
        f"With no maintenance, the fleet has an even chance of lasting {number(half[0], 2)} hours"
        if len(half)
        else "With no maintenance, the fleet probably lasts the whole horizon"
    )
    figure = chart(title, "Hours from now", "Chance of still being up", legend=True)
    for i, name in enumerate(scenario.asset_names[:12]):
        line(figure, hours, up[name], faint(COLOURS[i], 0.7), name, width=1.2)
    line(figure, hours, up[TOP], GREY, "Fleet", width=4)
    return figure.update_yaxes(tickformat=".0%")
