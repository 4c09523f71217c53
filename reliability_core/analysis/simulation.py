"""What do inspections, spares and crews do to the fleet?"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reliability_core.advice import scenarios
from reliability_core.advice.scenarios import Contest
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.analysis.fleet_model import fleet_from_records
from reliability_core.analysis.machine import whole_machines
from reliability_core.analysis.scorecard import indicators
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
    cache.progress(0.0, "Starting the simulation. The first one after installing takes half a minute to prepare.")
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
    """Current practice, by figure: the `log`'s value, the `simulated` mean, 95% of years, and whether it `agrees`."""
    result = simulation(analysis.cache, fleet_from_records(analysis).scenario)
    seen = {one.name: one.value for one in indicators(whole_machines(analysis))}
    rows = [("failures", analysis.year().scale / seen["mtbf"], result.runs["failures"])]
    if "availability" in seen:
        rows.insert(0, ("availability", 100 * seen["availability"], 100 * result.runs["asset_availability"]))
    table = pd.DataFrame(
        [(name, value, runs.mean(), *runs.quantile([0.025, 0.975])) for name, value, runs in rows],
        columns=["figure", "log", "simulated", "low", "high"],
    )
    return table.assign(agrees=table["log"].between(table["low"], table["high"]))
