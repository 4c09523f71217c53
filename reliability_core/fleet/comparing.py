"""Scenarios side by side on common random numbers, and sweeps over one setting."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from reliability_core.errors import InputError
from reliability_core.fleet.presets import inspected, with_spares
from reliability_core.fleet.results import FleetResult, simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.progress import Progress, part_of, silent

FIGURES = ("availability", "asset_availability", "failures", "cost")
Question = Literal["inspection", "spares", "crews", "assets"]


def side_by_side(results: Mapping[str, FleetResult]) -> pd.DataFrame:
    """For each scenario and figure: the mean, and its difference from the first scenario with a 95% margin."""
    base, rows = next(iter(results.values())), []
    for name, result in results.items():
        for figure in FIGURES:
            mean, change = result.mean(figure), result.difference(base, figure)
            rows.append((name, figure, mean.value, mean.margin, change.value, change.margin))
    return pd.DataFrame(rows, columns=["scenario", "figure", "mean", "margin", "change", "change_margin"])


def wins_by_worse_repair(result: FleetResult, base: FleetResult) -> bool:
    """Whether its gain comes from poorer repairs of blocks that fail less as they age."""
    before = {block.name: block.age_kept for block in base.scenario.blocks}
    falling = {
        b.name
        for b in result.scenario.blocks
        if b.age_kept > before.get(b.name, 1) and ((b.life.shape or 1) < 1 or (b.life.growth or 0) < 0)
    }

    def failures(of: FleetResult) -> float:
        return float(of.blocks.loc[(of.blocks["asset"] + "/" + of.blocks["subsystem"]).isin(falling), "failures"].sum())

    return failures(result) < failures(base) and result.difference(base, "asset_availability").value > 0


@dataclass(frozen=True, eq=False)
class Sweep:
    """`table` has a row for each `value`, with the mean and margin of each figure."""

    question: Question
    subsystem: str
    table: pd.DataFrame
    needed: int
    target: float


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
    return Sweep(question, subsystem, pd.DataFrame(rows), needed, scenario.fleet.target)
