"""What do inspections, spares and crews do to the fleet?"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reliability_core.advice import scenarios
from reliability_core.advice.scenarios import Contest
from reliability_core.analysis import records
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.analysis.fleet_model import fleet_from_records
from reliability_core.analysis.machine import whole_machines
from reliability_core.analysis.scorecard import by_month, indicators
from reliability_core.fleet import comparing
from reliability_core.fleet.comparing import Question, Sweep
from reliability_core.fleet.results import FleetResult, events_a_run, simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.fleet.tree import tree_of


def check_runnable(scenario: Scenario) -> None:
    """Raises if its fault tree is unsound, or a run would never end."""
    tree_of(scenario)
    events_a_run(scenario)


@cached
def simulation(cache: ResultCache, scenario: Scenario, threads: int | None = None) -> FleetResult:
    """All runs of one scenario."""
    cache.progress(0.0, "Starting the simulation. The first one after installing takes about ten seconds to prepare.")
    return simulate_fleet(scenario, cache.progress, threads)


def contest(cache: ResultCache, named: Mapping[str, Scenario], threads: int | None = None) -> Contest:
    """Each scenario against the first."""
    return scenarios.contest({name: simulation(cache, scenario, threads) for name, scenario in named.items()})


def side_by_side(result: Contest) -> pd.DataFrame:
    """Each scenario's means, and their changes from the first."""
    return comparing.side_by_side(result.results)


def usual_values(scenario: Scenario, question: Question) -> list[float]:
    """The values that a sweep tries unless the user types others."""
    assets = len(scenario.asset_names)
    needed = scenario.fleet.needed or assets
    values = {
        "inspection": [0, 50, 100, 175, 250, 500, 1000, 2000],
        "spares": np.linspace(0, max(8, assets), 9).round(),
        "crews": np.linspace(1, max(6, assets // 2), 6).round(),
        "assets": np.linspace(needed, needed + max(6, needed // 3), 7).round(),
    }
    return [float(value) for value in values[question]]  # type: ignore[attr-defined]


@cached
def swept(
    cache: ResultCache, scenario: Scenario, question: Question, values: tuple[float, ...], subsystem: str
) -> tuple[Sweep, float | None]:
    """The scenario at each value of one setting, and the least that is enough."""
    found = comparing.sweep(scenario, question, values, subsystem, cache.progress)
    return found, scenarios.enough(found)


@by_analysis
def validation(analysis: Analysis) -> pd.DataFrame:
    """Current practice, by figure: the `log`'s value on the overview, the `simulated` mean, and 95% of years.

    `left_out` is the availability that goes on planned work which the simulation lacks. With it, the figure `agrees`.
    """
    result, whole = simulation(analysis.cache, fleet_from_records(analysis).scenario), whole_machines(analysis)
    seen = {one.name: one for one in indicators(whole)}
    rows = [("failures", analysis.year().scale / seen["mtbf"].value, 0.0, result.runs["failures"])]
    if up := seen.get("availability"):
        jobs, months = records.jobs(whole), whole.figures("month", None).table.set_index("month")
        months = by_month(whole).tail(up.months) if up.months else months
        lacking = ["defect", *([] if result.scenario.overhaul else ["replacement"])]
        hours = jobs.loc[jobs["event"].isin(lacking) & jobs["month"].isin(months.index), "downtime"].sum()
        shares = 100 * up.value, 100 * hours / months["calendar"].sum(), 100 * result.runs["asset_availability"]
        rows.insert(0, ("availability", *shares))
    table = pd.DataFrame(
        [(*row, runs.mean(), *runs.quantile([0.025, 0.975])) for *row, runs in rows],
        columns=["figure", "log", "left_out", "simulated", "low", "high"],
    )
    return table.assign(agrees=(table["log"] + table["left_out"]).between(table["low"], table["high"]))
