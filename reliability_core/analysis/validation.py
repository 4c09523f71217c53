"""Does the simulation of current practice agree with the records?"""

from dataclasses import dataclass

import pandas as pd

from reliability_core.analysis.fleet_model import YEAR
from reliability_core.events import EventLog
from reliability_core.fleet.results import FleetResult
from reliability_core.kpis.figures import figures


@dataclass(frozen=True, eq=False)
class Validation:
    """`table` has a row for each figure: the log's value, the simulated mean, and 95% of simulated years."""

    table: pd.DataFrame
    verdict: str
    agrees: bool


def validate_simulation(log: EventLog, result: FleetResult, yearly_use: float) -> Validation:
    """`yearly_use` is the fleet's running a year, which turns the log's failure rate into a count."""
    seen = figures(log.select(result.scenario.asset_names)).table.iloc[0]
    per_year = YEAR / result.scenario.horizon
    rows = [("Failures a year", seen["failures"] / seen["operating"] * yearly_use, result.runs["failures"] * per_year)]
    if "availability" in seen:
        rows.insert(0, ("Asset availability, %", 100 * seen["availability"], 100 * result.runs["asset_availability"]))
    table = pd.DataFrame(
        [(name, value, runs.mean(), *runs.quantile([0.025, 0.975])) for name, value, runs in rows],
        columns=["figure", "log", "simulated", "low", "high"],
    )
    agrees = bool(table["log"].between(table["low"], table["high"]).all())
    verdict = (
        "The simulation of current practice agrees with the records."
        if agrees
        else "The simulation of current practice differs from the records. It looks at the coming year, "
        "and the records at the whole past, so a trend explains some of that. Trust differences between scenarios more "
        "than their levels."
    )
    return Validation(table, verdict, agrees)
