"""Scenarios side by side on common random numbers, and sweeps over one setting."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.fleet.presets import inspected, with_spares
from reliability_core.fleet.results import FleetResult, simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.progress import Progress, part_of, silent
from reliability_core.words import counted, listed, number, rounded

FIGURES = ("availability", "asset_availability", "failures", "cost")
Question = Literal["inspection", "spares", "crews", "assets"]
NO_LOSS = "Lost production is not counted, so downtime looks free. Set it under Edit before going by cost."
ENOUGH = 0.002
"""More spares or crews count as no gain once mean asset availability is this near to the best tried."""


def side_by_side(results: Mapping[str, FleetResult]) -> pd.DataFrame:
    """For each scenario and figure: the mean, and its difference from the first scenario with a 95% margin."""
    base, rows = next(iter(results.values())), []
    for name, result in results.items():
        for figure in FIGURES:
            mean, change = result.mean(figure), result.difference(base, figure)
            rows.append((name, figure, mean.value, mean.margin, change.value, change.margin))
    return pd.DataFrame(rows, columns=["scenario", "figure", "mean", "margin", "change", "change_margin"])


def comparison_finding(results: Mapping[str, FleetResult]) -> str:
    (base_name, base), *others = results.items()
    opening = (
        f"{base_name}: the fleet is up {base.mean('availability').value:.1%} of the time, and an asset "
        f"{base.mean('asset_availability').value:.1%}."
    )
    honest = [(name, result) for name, result in others if not _wins_by_worse_repair(result, base)]
    if not others:
        return opening
    name, best = max(honest or others, key=lambda pair: pair[1].mean("availability").value)
    gain, cost = best.difference(base, "availability"), best.difference(base, "cost")
    if gain.value <= gain.margin or not honest:
        cheapest = _cheapest(honest, base)
        return f"{opening} No other scenario that could be advised clearly raises fleet availability.{cheapest}"
    costs = f"{rounded(abs(cost.value))} {'more' if cost.value > 0 else 'less'}"
    return (
        f"{opening} {name} raises fleet availability most, by {100 * gain.value:.1f} ± {100 * gain.margin:.1f} points, "
        f"and costs {costs}."
    )


def _cheapest(others: Sequence[tuple[str, FleetResult]], base: FleetResult) -> str:
    changes = [(name, result.difference(base, "cost")) for name, result in others]
    savings = [(-change.value, name) for name, change in changes if -change.value > change.margin]
    return f" {max(savings)[1]} costs {rounded(max(savings)[0])} less." if savings else ""


def _wins_by_worse_repair(result: FleetResult, base: FleetResult) -> bool:
    before = {block.name: block.age_kept for block in base.scenario.blocks}
    falling = {
        b.name
        for b in result.scenario.blocks
        if b.age_kept > before.get(b.name, 1) and ((b.life.shape or 1) < 1 or (b.life.growth or 0) < 0)
    }

    def failures(of: FleetResult) -> float:
        return float(of.blocks.loc[(of.blocks["asset"] + "/" + of.blocks["subsystem"]).isin(falling), "failures"].sum())

    return failures(result) < failures(base) and result.difference(base, "asset_availability").value > 0


def comparison_cautions(results: Mapping[str, FleetResult]) -> list[str]:
    base, notes = next(iter(results.values())), []
    if odd := [name for name, result in results.items() if _wins_by_worse_repair(result, base)]:
        notes.append(
            f"{listed(odd)} only {'looks' if len(odd) == 1 else 'look'} better because some blocks fail less as they "
            "age: repairs seem to bring on early failures. Look at workmanship and parts. It is no reason to do poorer "
            "work."
        )
    if len(results) > 1 and not base.scenario.fleet.loss_per_hour:
        notes.append(NO_LOSS)
    for name, result in results.items():
        plan = result.scenario.inspection
        if plan and (plan.interval or plan.opportunistic) and not (plan.warning_hours or plan.warning_share):
            notes.append(f"In {name}, an inspection can find nothing, since failures give no warning. Set one.")
    if len({result.scenario.horizon for result in results.values()}) > 1:
        notes.append("These scenarios have different horizons, so their failures and costs cannot be compared.")
    return notes


@dataclass(frozen=True, eq=False)
class Sweep:
    """`table` has a row for each `value`, with the mean and margin of each figure."""

    question: Question
    setting: str
    table: pd.DataFrame
    answer: str


def _with_assets(scenario: Scenario, count: int, needed: int) -> Scenario:
    """The first `count` assets; further ones are copies of the existing, in turn."""
    names, details = scenario.asset_names, {asset.name: asset for asset in scenario.assets}
    copies = {
        names[i] if i < len(names) else f"{names[i % len(names)]} (copy {i // len(names)})": names[i % len(names)]
        for i in range(count)
    }
    blocks = [
        b.model_copy(update={"asset": new}) for new, old in copies.items() for b in scenario.blocks if b.asset == old
    ]
    assets = [details[old].model_copy(update={"name": new}) for new, old in copies.items() if old in details]
    return scenario.changed(blocks=blocks, assets=assets, fleet=scenario.fleet.model_copy(update={"needed": needed}))


def sweep(
    scenario: Scenario, question: Question, values: Sequence[float], subsystem: str = "", progress: Progress = silent
) -> Sweep:
    """For "inspection" a value of 0 is no regular inspection. For "assets" the number needed stays as it is."""
    if question == "assets" and scenario.gates:
        raise InputError("Assets cannot be added to a fault tree with gates of its own. Remove the gates first.")
    if not 2 <= len(values) <= 30 or not all(
        0 <= value <= (1e9 if question == "inspection" else 2000) for value in values
    ):
        raise InputError("Give from 2 to 30 values to try, none negative, and no count above 2,000.")
    needed = scenario.fleet.needed or len(scenario.asset_names)
    opportunistic = bool(scenario.inspection and scenario.inspection.opportunistic)
    variants = {
        "inspection": lambda value: inspected(scenario, value or None, opportunistic),
        "spares": lambda value: with_spares(scenario, subsystem, int(value)),
        "crews": lambda value: scenario.changed(fleet=dict(scenario.fleet) | {"crews": int(value)}),
        "assets": lambda value: _with_assets(scenario, int(value), needed),
    }
    rows = []
    for i, value in enumerate(values):
        result = simulate_fleet(variants[question](value), part_of(progress, i / len(values), (i + 1) / len(values)))
        means = {figure: result.mean(figure) for figure in FIGURES}
        rows.append(
            {"value": value}
            | {k: m.value for k, m in means.items()}
            | {f"{k}_margin": m.margin for k, m in means.items()}
        )
    table = pd.DataFrame(rows)
    settings = {
        "inspection": "Hours between inspections",
        "spares": f"{subsystem} spares in stock",
        "crews": "Crews",
        "assets": "Assets in the fleet",
    }
    return Sweep(question, settings[question], table, _answer(question, table, scenario, needed))


def usual_values(scenario: Scenario, question: Question) -> list[float]:
    assets = len(scenario.asset_names)
    needed = scenario.fleet.needed or assets
    values = {
        "inspection": [0, 50, 100, 175, 250, 500, 1000, 2000],
        "spares": np.linspace(0, max(8, assets), 9).round(),
        "crews": np.linspace(1, max(6, assets // 2), 6).round(),
        "assets": np.linspace(needed, needed + max(6, needed // 3), 7).round(),
    }
    return [float(value) for value in values[question]]  # type: ignore[attr-defined]


def _answer(question: Question, table: pd.DataFrame, scenario: Scenario, needed: int) -> str:
    top = table["value"].max()
    if question == "assets":
        enough = table[table["availability"] >= scenario.fleet.target]
        goal = f"{needed} running {scenario.fleet.target:.0%} of the time"
        return (
            f"It takes {enough['value'].min():.0f} assets to have {goal}."
            if len(enough)
            else f"Even {top:.0f} assets do not keep {goal}."
        )
    if question == "inspection":

        def best(figure: str, sign: int) -> str:
            value = table["value"][(sign * table[figure]).idxmax()]
            edge = value in (top, table["value"][table["value"] > 0].min())
            return (
                f"every {number(value)} hours{' (the edge of those tried)' if edge else ''}"
                if value
                else "with no regular inspection"
            )

        return f"Asset availability is highest {best('asset_availability', 1)}. Cost is lowest {best('cost', -1)}."
    least = table["value"][table["asset_availability"] >= table["asset_availability"].max() - ENOUGH].min()
    if least == top:
        return f"Availability is still rising at {counted(int(top), question[:-1])}. Try more."
    return (
        f"{counted(int(least), question[:-1])} will do: more add under {100 * ENOUGH:.1f} points of asset availability."
    )
