"""Charts of the fleet simulation."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.charts.theme import (
    BLUE,
    GREEN,
    ORANGE,
    PINK,
    RED,
    SKY,
    Palette,
    band,
    chart,
    faint,
    labels,
    line,
    points,
    rows_axis,
    rows_height,
    rule,
    whiskers,
)
from reliability_core.fleet.comparing import Sweep
from reliability_core.fleet.results import FleetResult
from reliability_core.wording.fleet import swept_setting
from reliability_core.words import lower_first, number, percent

ACTIVITIES = {
    "repair": ("Repair", RED),
    "pm": ("PM", BLUE),
    "inspection": ("Inspection", SKY),
    "waiting_for_parts": ("Waiting for parts", ORANGE),
    "waiting_for_crew": ("Waiting for a crew", PINK),
}
COSTS = {
    "direct_cost": ("Repairs and PM", BLUE),
    "inspection_cost": ("Inspection", SKY),
    "holding_cost": ("Holding spares", GREEN),
    "lost_production": ("Lost production", ORANGE),
}
FIGURES = {
    "availability": "Fleet availability",
    "asset_availability": "Mean asset availability",
    "failures": "Failures",
    "cost": "Cost",
}


def differences(table: pd.DataFrame, figure_name: str) -> go.Figure:
    """Each scenario's change from the first."""
    rows = table[table["figure"] == figure_name]
    base, rows, scale = rows["scenario"].iloc[0], rows.iloc[1:], 100 if "availability" in figure_name else 1
    axis = f"{FIGURES[figure_name]}: change{' in points' if scale > 1 else ''}, with its 95% interval"
    change, margin = rows["change"] * scale, rows["change_margin"] * scale
    gain = change if scale > 1 else -change
    title = (
        f"Against {base}, {rows['scenario'][gain.idxmax()]} does best on {FIGURES[figure_name].lower()}"
        if (gain > margin).any()
        else f"No scenario clearly beats {base} on {FIGURES[figure_name].lower()}"
    )
    figure = chart(title, axis, "", rows_height(len(rows), 36))
    figure.add_bar(
        y=labels(rows["scenario"]),
        x=change,
        orientation="h",
        marker_color=np.where((change > 0) == (scale > 1), GREEN, RED),
        error_x=whiskers(change, change - margin, change + margin),
    )
    rule(figure, x=0)
    return rows_axis(figure)


def split(results: Mapping[str, FleetResult], parts: Mapping[str, tuple[str, str]], axis: str) -> go.Figure:
    """A total for each scenario, stacked by its parts."""
    means = pd.DataFrame({name: result.runs[list(parts)].mean() for name, result in results.items()}).T
    figure = chart(
        f"The largest part of {'the cost' if parts is COSTS else 'downtime'}: "
        f"{lower_first(parts[means.sum().idxmax()][0])}",
        axis,
        "",
        rows_height(len(results), 34) + 60,
        narrow=True,
        legend=True,
    )
    for key, (name, colour) in parts.items():
        if means[key].any():
            figure.add_bar(
                y=labels(means.index),
                x=means[key],
                orientation="h",
                name=name,
                marker_color=colour,
                hovertemplate="%{x:,.0f}",
            )
    return rows_axis(figure).update_layout(barmode="stack", legend_traceorder="normal")


def over_time(result: FleetResult) -> go.Figure:
    """Mean availability through the horizon."""
    table = result.over_time
    figure = chart(
        f"Fleet availability ends near {table['availability'].tail(6).mean():.0%}",
        "Hours from now",
        "Availability",
        narrow=True,
        legend=True,
    )
    line(figure, table["hours"], table["availability"], BLUE, "Fleet: enough assets up")
    line(figure, table["hours"], table["asset_availability"], ORANGE, "Mean asset")
    return figure.update_yaxes(tickformat=".1~%")


def distribution(result: FleetResult) -> go.Figure:
    """Availability over the runs."""
    target = result.scenario.fleet.target
    figure = chart(
        f"The fleet meets the {percent(target)} target in {percent(result.chance_of_target())} of runs",
        "Availability over the whole run",
        "Share of runs",
        narrow=True,
        legend=True,
    )
    values = result.runs[["availability", "asset_availability"]]
    edges = np.linspace(min(values.quantile(0.001).min(), target) - 1e-6, min(values.max().max() + 1e-6, 1 + 1e-9), 61)
    for key, name, colour in (("availability", "Fleet", BLUE), ("asset_availability", "Mean asset", ORANGE)):
        figure.add_bar(
            x=(edges[1:] + edges[:-1]) / 2,
            y=np.histogram(values[key], edges)[0] / len(values),
            name=name,
            marker_color=faint(colour, 0.7),
        )
    rule(figure, x=target)
    return (
        figure.update_layout(barmode="overlay", bargap=0.05)
        .update_xaxes(tickformat=".1~%")
        .update_yaxes(tickformat=".0%")
    )


def ranking(table: pd.DataFrame, measure: str, axis: str, palette: Palette) -> go.Figure:
    """The subsystems or blocks that matter most."""
    top = table.sort_values(measure, ascending=False).head(12)
    names = top["asset"] + " " + top["subsystem"] if "asset" in top else top["subsystem"]
    figure = chart(
        f"{names.iloc[0]} ranks first" if top[measure].any() else "There were none",
        axis,
        "",
        rows_height(12, 22),
        narrow=True,
    )
    figure.add_bar(
        y=labels(names), x=top[measure], orientation="h", marker_color=[palette(name) for name in top["subsystem"]]
    )
    return rows_axis(figure).update_xaxes(tickformat=".0%" if measure == "criticality" else None)


def up_and_down(result: FleetResult, hours: float) -> go.Figure:
    """The first run's spells of downtime."""
    assets = ["", *result.scenario.asset_names[:30]]
    spells = result.timeline[result.timeline["asset"].isin(assets) & (result.timeline["start"] < hours)].head(4000)
    figure = chart(
        f"One run: the fleet is down {(spells['asset'] == '').sum():,} times in these {number(hours)} hours",
        "Hours from now",
        "",
        rows_height(len(assets), 26) + 30,
        legend=True,
    )
    for key, (name, colour) in ACTIVITIES.items():
        rows = spells[spells["activity"] == key]
        if len(rows):
            figure.add_bar(
                y=rows["asset"].map(assets.index),
                base=rows["start"],
                x=rows["end"] - rows["start"],
                orientation="h",
                name=name,
                marker={"color": colour, "line": {"color": colour, "width": 0.6}},
                width=0.7,
            )
    figure.update_layout(barmode="overlay", barcornerradius=0).update_xaxes(range=[0, hours])
    return figure.update_yaxes(
        tickvals=list(range(len(assets))),
        ticktext=["<b>Fleet</b>", *labels(assets[1:])],
        range=[len(assets) - 0.4, -0.6],
        showgrid=False,
    )


def convergence(result: FleetResult) -> go.Figure:
    """The running mean, with its margin."""
    table = result.convergence()
    figure = chart(
        f"After {len(result.runs):,} runs, the mean is good to ±{100 * table['margin'].iloc[-1]:.2f} points",
        "Runs (log scale)",
        "Fleet availability",
        320,
    )
    band(figure, table["runs"], table["mean"] - table["margin"], table["mean"] + table["margin"], BLUE)
    line(figure, table["runs"], table["mean"], BLUE)
    return figure.update_xaxes(type="log", dtick=1).update_yaxes(tickformat=".1%")


def sweep(result: Sweep, figure_name: str) -> go.Figure:
    """One figure against the swept setting."""
    table, none = result.table, "none" if result.question == "inspection" else "0"
    x = [number(value) if value else none for value in table["value"]]
    mean, margin = table[figure_name], table[f"{figure_name}_margin"]
    best = x[mean.argmax() if "availability" in figure_name else mean.argmin()]
    figure = chart(
        f"{FIGURES[figure_name]} is best at {best}", swept_setting(result), FIGURES[figure_name], 340, narrow=True
    )
    points(figure, x, mean, BLUE, mode="lines+markers", error_y=whiskers(mean, mean - margin, mean + margin))
    return figure.update_xaxes(type="category").update_yaxes(
        tickformat=".1%" if "availability" in figure_name else None
    )
