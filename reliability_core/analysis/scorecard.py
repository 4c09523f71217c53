"""How is the fleet doing? The figures that need no model, for the overview and the report's first page."""

import math
from dataclasses import dataclass

import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.directions import whole_months
from reliability_core.analysis import records
from reliability_core.analysis.analysis import Analysis, by_analysis

FIGURES = ("availability", "mtbf", "mttr", "cost_rate", "planned_share")
HIGHER_IS_BETTER = ("availability", "mechanical_availability", "mtbf", "planned_share")
MONTHS = 24


@dataclass(frozen=True, eq=False)
class Indicator:
    """One figure over the last so many `months`, and `before` them; with `None`, over all the records.

    `clear` says that the change is beyond monthly noise. `monthly` is indexed by month.
    """

    name: str
    value: float
    monthly: pd.Series
    target: float | None = None
    months: int | None = None
    before: float = math.nan
    clear: bool = False

    @property
    def erratic(self) -> bool:
        """Whether it has moved a long way, and yet within monthly noise."""
        return not self.clear and abs(self.value - self.before) > criteria.LARGE_MOVE * min(self.value, self.before)

    def beats(self, other: float) -> bool:
        """Whether it is at least as good."""
        return self.value >= other if self.name in HIGHER_IS_BETTER else self.value <= other


def by_month(analysis: Analysis) -> pd.DataFrame:
    """The figures of the last `MONTHS` whole ones, indexed by month. Empty with no dates."""
    if not analysis.log.dated:
        return pd.DataFrame()
    table = analysis.figures("month", analysis.subsystem).table
    return whole_months(table, analysis.log.windows["last"].max()).tail(MONTHS).set_index("month")


def indicators(analysis: Analysis) -> list[Indicator]:
    """Those of `FIGURES` that the records can give. The site's targets are for whole machines of one fleet."""
    overall, months = analysis.figures("all", analysis.subsystem).table.iloc[0], by_month(analysis)
    settings, trend, found = analysis.settings, records.directions(analysis), []
    targets = {} if analysis.subsystem else settings.targets.get(settings.selection.fleet or "", {})
    for name in FIGURES:
        name = "mechanical_availability" if name == "availability" and name not in overall else name
        if name not in overall or pd.isna(overall[name]):
            continue
        common = months.get(name, pd.Series(dtype=float)), targets.get(name)
        change = trend.get("failure_rate" if name == "mtbf" else name)
        if change and (name != "mtbf" or change.now * change.before > 0):
            now, before = (1 / value if name == "mtbf" else value for value in (change.now, change.before))
            found.append(Indicator(name, now, *common, change.months, before, change.clear))
        else:
            found.append(Indicator(name, float(overall[name]), *common))
    return found


def lost_measure(analysis: Analysis) -> str:
    """What to chart over time: downtime if it is known, else cost, else failures."""
    absent = analysis.figures("all", analysis.subsystem).absent
    return next((name for name in ("downtime", "cost") if name not in absent), "failures")


def planned_and_unplanned(analysis: Analysis) -> pd.DataFrame:
    """The `lost_measure` by month, `planned` and `unplanned`. Empty with no whole month."""
    table, measure = by_month(analysis), lost_measure(analysis)
    if table.empty:
        return table
    total, unplanned = ("jobs", "failures") if measure == "failures" else (measure, f"unplanned_{measure}")
    return pd.DataFrame({"unplanned": table[unplanned], "planned": (table[total] - table[unplanned]).clip(lower=0)})


@by_analysis
def machines_by_month(analysis: Analysis) -> pd.DataFrame:
    """Failures, by the machines in service and the months of `by_month`. NaN where one was not watched."""
    log, jobs, months = analysis.log, records.jobs(analysis), by_month(analysis).index
    failed = jobs[jobs["event"] == "failure"]
    table = failed.groupby(["asset", "month"]).size().unstack().reindex(index=log.in_service, columns=months).fillna(0)
    first = log.windows.loc[table.index, "first"].to_numpy().astype("datetime64[M]")
    return table.where(first[:, None] <= months.to_numpy()) if len(months) else table
