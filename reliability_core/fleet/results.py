"""Run a scenario, and sum up what happened."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.compiled import on_all_cores
from reliability_core.errors import InputError
from reliability_core.fleet.engine import MOST_EVENTS, simulate_runs
from reliability_core.fleet.laws import NORMAL, WEIBULL, law_of
from reliability_core.fleet.layout import (
    ACTIVITIES,
    BINS,
    MOST_CHANGES,
    RUN_FIGURES,
    UP,
    Layout,
    block_order,
    layout_of,
)
from reliability_core.fleet.scenario import Scenario
from reliability_core.progress import Progress, silent

_EVENTS_IN_A_BATCH = 400_000
MOST_EVENTS_IN_ALL = 5e9
"""Over all replications: some minutes on one core. A scenario over it still loads, so that it can be mended."""
COSTS = ("direct_cost", "inspection_cost", "holding_cost", "lost_production")


@dataclass(frozen=True)
class Mean:
    """A mean over runs, with the half-width of its 95% interval and the spread of single runs."""

    value: float
    margin: float
    sd: float

    @classmethod
    def of(cls, values: pd.Series) -> "Mean":
        sd = float(values.std()) if len(values) > 1 else 0.0
        return cls(float(values.mean()), 1.96 * sd / math.sqrt(len(values)), sd)


@dataclass(frozen=True, eq=False)
class FleetResult:
    """`runs` has a row for each run. `blocks`, `assets` and `over_time` are means. `timeline` is the first run."""

    scenario: Scenario
    runs: pd.DataFrame
    blocks: pd.DataFrame
    assets: pd.DataFrame
    over_time: pd.DataFrame
    timeline: pd.DataFrame

    def mean(self, figure: str) -> Mean:
        return Mean.of(self.runs[figure])

    def difference(self, base: "FleetResult", figure: str) -> Mean:
        """Run by run, since both scenarios share their random numbers."""
        return Mean.of((self.runs[figure] - base.runs[figure]).dropna())

    def chance_of_target(self, figure: str = "availability") -> float:
        return float((self.runs[figure] >= self.scenario.fleet.target - 1e-12).mean())

    def median_first(self, figure: str) -> float | None:
        """`None` if most runs end without such a failure."""
        median = float(np.quantile(self.runs[figure], 0.5, method="lower"))
        return median if math.isfinite(median) else None

    def subsystems(self) -> pd.DataFrame:
        totals = self.blocks.groupby("subsystem")[["criticality", "failures", "downtime"]].sum()
        return totals.sort_values(["criticality", "downtime"], ascending=False).reset_index()

    def convergence(self) -> pd.DataFrame:
        """The running mean of fleet availability, and its 95% margin."""
        values = self.runs["availability"].expanding()
        table = pd.DataFrame({"runs": values.count(), "mean": values.mean(), "margin": 1.96 * values.sem().fillna(0)})
        return table.iloc[np.unique(np.geomspace(min(10, len(table)), len(table), 200).astype(int)) - 1]


def events_a_run(scenario: Scenario) -> float:
    """A rough count, for sizing batches. Refuses a scenario that would take too long, naming what to change."""
    horizon, assets = scenario.horizon, len(scenario.asset_names)
    plans = {"services": scenario.services, "overhaul": scenario.overhaul, "inspection": scenario.inspection}
    counts = {
        f"{name}.interval": assets * horizon / plan.interval for name, plan in plans.items() if plan and plan.interval
    }
    for i, block in enumerate(scenario.blocks, 1):
        family, shape, _, scale, location, *_ = law_of(block.life)
        lives = horizon / (max(location, scale) if family == NORMAL else scale + max(location, 0))
        # With a shape under 1, a block that keeps its age fails less and less often.
        slowing = family == WEIBULL and shape < 1 and block.age_kept > 0
        counts[f"blocks[{i}].life"] = min(lives, lives**shape) if slowing else lives
        counts |= {
            f"blocks[{i}].{name}": horizon / age
            for name in ("replace_at", "replace_every")
            if (age := getattr(block, name))
        }
    total = 2 * sum(counts.values()) + len(scenario.blocks)
    if total > MOST_EVENTS / 2:
        field = max(counts, key=lambda name: counts[name])
        raise InputError(
            f"In the scenario, {field} is so short against the horizon of {horizon:,.0f} hours that one run would have "
            f"about {total:.0e} events, and the limit is {MOST_EVENTS // 2:,}. Lengthen it, or shorten the horizon."
        )
    _refuse_oversize(scenario, total)
    return total


def _refuse_oversize(scenario: Scenario, events: float) -> None:
    """`events` is the count in one run."""
    if events * scenario.replications > MOST_EVENTS_IN_ALL:
        raise InputError(
            f"The scenario would take too long: {scenario.replications:,} replications of {scenario.horizon:,.0f} "
            f"hours come to about {events * scenario.replications / 1e9:,.1f} billion events, and the limit is "
            f"{MOST_EVENTS_IN_ALL / 1e9:g} billion. Shorten the horizon (a year is 8,766 hours), or cut the "
            f"replications to {int(MOST_EVENTS_IN_ALL // events):,} or fewer."
        )


def _batch(layout: Layout, seed: int, runs: range) -> tuple[Layout, Floats]:
    state, figures = layout.fresh(), np.zeros((len(runs), len(RUN_FIGURES)))
    if not simulate_runs(state, seed, runs.start, figures):
        worst = int(state.blocks["failures"].argmax() - state.blocks["asset"][state.blocks["failures"].argmax()])
        raise _Endless(worst)
    return state, figures


class _Endless(Exception):
    """Its argument is the place of the block that failed most."""


def simulate_fleet(scenario: Scenario, progress: Progress = silent, threads: int | None = None) -> FleetResult:
    """Batches are sized by the scenario alone and summed in order, so threads change nothing."""
    size, count = int(np.clip(_EVENTS_IN_A_BATCH // events_a_run(scenario), 1, 2000)), scenario.replications
    layout = layout_of(scenario)
    blocks = [block for block in block_order(scenario) if block]
    figures, done = np.empty((count, len(RUN_FIGURES))), 0
    by_block, by_asset, curves = (
        np.zeros((3, len(layout.blocks))),
        np.zeros(len(layout.assets)),
        np.zeros_like(layout.curves),
    )
    batches = [range(first, min(first + size, count)) for first in range(0, count, size)]
    try:
        if count * MOST_EVENTS > MOST_EVENTS_IN_ALL:
            # Blocks that keep their age fail ever faster, which only a run shows.
            pilot, _ = _batch(layout, scenario.seed, range(1))
            _refuse_oversize(scenario, 2 * float(pilot.blocks["failures"].sum()))
        for state, rows in on_all_cores(partial(_batch, layout, scenario.seed), batches, threads):
            if not done:
                changes = state.changes[: state.world["changes"][0]]
            figures[done : done + len(rows)] = rows
            by_block += [state.blocks[name] for name in ("failures", "downtime", "caused")]
            by_asset += state.assets["downtime"]
            curves += state.curves
            done += len(rows)
            progress(done / count, f"Simulated {done:,} of {count:,} runs")
    except _Endless as endless:
        number = scenario.blocks.index(blocks[endless.args[0]]) + 1
        raise InputError(
            f"In the scenario, blocks[{number}].life comes to fail without pause, so a run would never end. Check its "
            "life, theta and repair_time."
        ) from None
    failures, downtime, caused = np.delete(by_block, layout.assets["bay"], axis=1)
    by_name = pd.DataFrame({"asset": [b.asset for b in blocks], "subsystem": [b.subsystem for b in blocks]})
    down = (curves[:, 0, :BINS] + np.cumsum(curves[:, 1, :BINS], axis=1)) / count
    return FleetResult(
        scenario=scenario,
        runs=_runs(scenario, figures),
        blocks=by_name.assign(
            criticality=caused / max(caused.sum(), 1), failures=failures / count, downtime=downtime / count
        ),
        assets=pd.DataFrame({"asset": scenario.asset_names, "availability": 1 - by_asset / count / scenario.horizon}),
        over_time=pd.DataFrame(
            {
                "hours": (np.arange(BINS) + 0.5) * scenario.horizon / BINS,
                "availability": 1 - down[0],
                "asset_availability": 1 - down[1] / len(by_asset),
            }
        ),
        timeline=_timeline(scenario, changes),
    )


def _runs(scenario: Scenario, figures: Floats) -> pd.DataFrame:
    runs = pd.DataFrame(figures, columns=RUN_FIGURES)
    runs["downtime"] = runs[list(ACTIVITIES)].sum(axis=1)
    runs["availability"] = (1 - runs.pop("fleet_down") / scenario.horizon).clip(0, 1)
    runs["asset_availability"] = (1 - runs["downtime"] / scenario.horizon / len(scenario.asset_names)).clip(0, 1)
    runs["lost_production"] = runs["downtime"] * scenario.fleet.loss_per_hour
    return runs.assign(cost=runs[list(COSTS)].sum(axis=1))


def _timeline(scenario: Scenario, changes: Floats) -> pd.DataFrame:
    """Spells of downtime: `asset` (empty for the fleet), `activity`, `start` and `end`."""
    table = pd.DataFrame(changes, columns=["start", "who", "doing"])
    last = scenario.horizon if len(changes) < MOST_CHANGES else changes[-1, 0]
    table["end"] = table.groupby("who")["start"].shift(-1).fillna(last)
    table = table[(table["doing"] != UP) & (table["end"] > table["start"])]
    names, activities = np.array([*scenario.asset_names, ""], dtype=object), np.array(ACTIVITIES, dtype=object)
    spells = table.assign(asset=names[table["who"].astype(int)], activity=activities[table["doing"].astype(int)])
    return spells[["asset", "activity", "start", "end"]].reset_index(drop=True)
