"""One machine's story."""

from dataclasses import dataclass, replace

import pandas as pd

from reliability_core.advice.directions import against_peers
from reliability_core.analysis import records
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.budget import budget_if_any
from reliability_core.analysis.register import changed_out, tracked
from reliability_core.analysis.scorecard import FIGURES
from reliability_core.analysis.sites import has_unlike_fleets

_YEAR = pd.Timedelta(days=365)


@dataclass(frozen=True, eq=False)
class Standing:
    """A machine's figures, `own`, beside those of the other machines of its `fleet`, at the same time.

    That is its last year if `last_year`, and else all the records. `fails` is 1 if it fails more often than they do
    beyond chance, -1 if less, and else 0.
    """

    own: pd.Series
    fleet: pd.Series | None
    last_year: bool
    fails: int

    @property
    def names(self) -> list[str]:
        """Of the figures that it has."""
        known = self.own.dropna().index
        uptime = "availability" if "availability" in known else "mechanical_availability"
        return [name for name in (uptime, *FIGURES[1:]) if name in known]


def whole_machines(analysis: Analysis) -> Analysis:
    """The same analysis with no subsystem selected."""
    selection = analysis.settings.selection.changed(subsystem=None)
    return (
        replace(analysis, settings=analysis.settings.changed(selection=selection)) if analysis.subsystem else analysis
    )


def own_fleet(analysis: Analysis, asset: str) -> Analysis:
    """Of whole machines, and without any fleets that are unlike this machine's."""
    whole = whole_machines(analysis)
    return next(one for one in whole.by_fleet if asset in one.log.assets) if has_unlike_fleets(whole.log) else whole


@by_analysis
def standing(analysis: Analysis, asset: str) -> Standing:
    """Of the whole machine."""
    log, last = analysis.log, analysis.log.windows.at[asset, "last"]
    log = log.select([name for name in log.assets if log.fleets.get(name) == log.fleets.get(asset)])
    last_year = bool(last - log.windows.at[asset, "first"] > _YEAR)
    log = log.during(last - _YEAR, last) if last_year else log
    others = [name for name in log.assets if name != asset]

    def figures(assets: list[str]) -> pd.Series:
        return replace(analysis, log=log.select(assets)).figures("all", None).table.iloc[0].drop("all").astype(float)

    own, fleet = figures([asset]), figures(others) if others else None
    comparable = fleet is not None and own["operating"] * fleet["operating"] > 0
    counts = [(int(one["failures"]), one["operating"]) for one in (own, fleet) if one is not None]
    return Standing(own, fleet, last_year, against_peers(*counts) if comparable else 0)


@by_analysis
def history(analysis: Analysis, asset: str) -> pd.DataFrame:
    """Its jobs, the latest first. `change_out` names the major component that each one changed, if any."""
    jobs = records.jobs(analysis)
    jobs = jobs[jobs["asset"] == asset]
    return jobs.assign(change_out=changed_out(jobs, (one.component for one in tracked(analysis).values()))).iloc[::-1]


def units_in(analysis: Analysis, asset: str) -> pd.DataFrame:
    """Its rows of `Budget.positions`, the furthest through its life first. Empty where there is no budget."""
    if not (found := budget_if_any(analysis)):
        return pd.DataFrame()
    rows = found.positions[found.positions["asset"] == asset]
    return rows.assign(used=rows["age"] / rows["limit"]).sort_values("used", ascending=False, kind="stable")
