"""The planner's figures, by fleet, asset, subsystem or month.

One that the log cannot support is absent, with a reason.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.events import EventLog

Grouping = str
"""One of "all", "fleet", "asset", "subsystem" and "month"; or a further column of the log."""
WHOLE_MACHINE_WORK = "General work"
_AMOUNTS: dict[Literal["downtime", "cost"], tuple[str, ...]] = {
    "downtime": ("availability", "mechanical_availability"),
    "cost": ("cost_rate",),
}
_HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True)
class Absent:
    """What the log lacks for a figure. `known` is the share of failures that do have that amount."""

    lacks: Literal["downtime", "cost", "dates", "hours", "planned work", "exposure"]
    known: float = 0.0


@dataclass(frozen=True, eq=False)
class Figures:
    """`table` has a row for each group. `absent` has the columns that it lacks, and `missing` jobs with no amount."""

    table: pd.DataFrame
    absent: dict[str, Absent]
    missing: dict[str, int]
    unit: str


def jobs_of(log: EventLog, subsystem: str | None = None, by_order: bool = False) -> pd.DataFrame:
    """The failures and planned jobs, with a column for each grouping. For a subsystem, only its own jobs.

    `by_order` gives the rows of `EventLog.orders`.
    """
    log.require_subsystem(subsystem)
    jobs = log.orders if by_order else log.frame[~log.frame["event"].isin(["start", "end"])]
    jobs = (
        jobs
        if subsystem is None
        else jobs[(jobs["subsystem"] == subsystem) | (jobs["subsystem"] == "") & (jobs["event"] == "failure")]
    )
    return jobs.assign(
        all="All",
        fleet=jobs["asset"].map(log.fleets).fillna("No fleet"),
        subsystem=jobs["subsystem"].replace("", WHOLE_MACHINE_WORK),
        month=jobs["timestamp"].to_numpy().astype("datetime64[M]").astype("datetime64[ns]"),
    )


def figures(log: EventLog, enough: Mapping[str, float], by: Grouping = "all", subsystem: str | None = None) -> Figures:
    """The figures by group. Downtime and cost are totalled if the share `enough` of failures record them."""
    jobs = jobs_of(log, subsystem)
    failed = jobs["event"] == "failure"
    table = _by_month(log, jobs) if by == "month" else _exposure(log, jobs, by)
    table["failures"] = failed.groupby(jobs[by]).sum().reindex(table.index, fill_value=0)
    table["jobs"] = jobs[by].value_counts().reindex(table.index, fill_value=0)
    table["mtbf"] = table["operating"] / table["failures"].where(table["failures"] > 0)
    absent: dict[str, Absent] = {}
    missing: dict[str, int] = {}
    for name, derived in _AMOUNTS.items():
        known = float(jobs[name][failed].notna().mean()) if jobs[name].gt(0).any() and failed.any() else 0.0
        if known < enough[name]:
            absent |= dict.fromkeys((name, *derived), Absent(name, known))
            continue
        missing[name] = int(jobs[name].isna().sum())
        if name not in table:
            groups = jobs[name].groupby(jobs[by])
            table[name] = groups.sum(min_count=1).reindex(table.index).where(table.index.isin(jobs[by]), 0.0)
        if f"unplanned_{name}" not in table:
            table[f"unplanned_{name}"] = jobs[name][failed].groupby(jobs[by]).sum().reindex(table.index, fill_value=0)
    if "cost" not in absent:
        table["cost_rate"] = table["cost"] / table["operating"].where(table["operating"] > 0)
    if "downtime" not in absent:
        _add_availability(table, log, absent)
    repairs = jobs["downtime"].where(failed)
    if repairs.gt(0).any():
        table["mttr"] = repairs.groupby(jobs[by]).mean()
    else:
        absent["mttr"] = Absent("downtime")
    for name in _AMOUNTS:
        if 0 < jobs[name][failed].isna().mean() < 1:
            table[f"unknown_{name}"] = jobs[name][failed].isna().groupby(jobs[by]).mean()
    if log.frame["event"].isin(["defect", "pm", "replacement"]).any():
        table["planned_share"] = (~failed).groupby(jobs[by]).mean()
    else:
        absent["planned_share"] = Absent("planned work")
    if by not in ("all", "fleet", "asset", "subsystem", "month"):
        absent |= dict.fromkeys(("availability", "mechanical_availability", "mtbf", "cost_rate"), Absent("exposure"))
    table = table.drop(columns=[*absent, *(f"unplanned_{name}" for name in absent)], errors="ignore")
    return Figures(table.rename_axis(by).reset_index(), absent, missing, log.unit)


def _add_availability(table: pd.DataFrame, log: EventLog, absent: dict[str, Absent]) -> None:
    if log.dated:
        table["availability"] = (1 - table["downtime"] / table["calendar"].where(table["calendar"] > 0)).clip(lower=0)
    else:
        absent["availability"] = Absent("dates")
    if log.hours_in_unit:
        operating = table["operating"] * log.hours_in_unit
        table["mechanical_availability"] = operating / (operating + table["downtime"]).where(operating > 0)
    else:
        absent["mechanical_availability"] = Absent("hours")


def _exposure(log: EventLog, jobs: pd.DataFrame, by: Grouping) -> pd.DataFrame:
    windows = log.windows
    table = pd.DataFrame(
        {"operating": windows["end"] - windows["start"], "calendar": (windows["last"] - windows["first"]) / _HOUR}
    )
    if by not in ("all", "asset", "fleet"):
        return pd.DataFrame(table.sum().to_dict(), index=sorted(jobs[by].unique()))
    groups = {"asset": table.index, "fleet": table.index.map(lambda asset: log.fleets.get(asset, "No fleet"))}
    return table.groupby(groups.get(by, np.full(len(table), "All")), sort=False).sum()


def _by_month(log: EventLog, jobs: pd.DataFrame) -> pd.DataFrame:
    """Running time is interpolated at each month's edges, and a stoppage is shared among the months that it spans."""
    if not log.dated:
        raise InputError("The file has no dates, so there are no figures by month.")
    dated = log.frame[log.frame["timestamp"].notna()]
    first, last = (
        dated["timestamp"].min().to_period("M"),
        (dated["timestamp"].max() - pd.Timedelta(seconds=1)).to_period("M"),
    )
    months = pd.period_range(first, last + 1, freq="M").to_timestamp()
    edges = ((months - months[0]) / _HOUR).to_numpy()
    operating, calendar = np.zeros(len(edges)), np.zeros(len(edges))
    hours, ages = ((dated["timestamp"] - months[0]) / _HOUR).to_numpy(), dated["age"].to_numpy()
    for rows in dated.groupby("asset").indices.values():
        at = np.maximum.accumulate(hours[rows])
        operating += np.interp(edges, at, ages[rows])
        calendar += np.clip(edges, at[0], at[-1])
    stopped = jobs.dropna(subset=["timestamp", "downtime"])
    sums = {"operating": operating, "calendar": calendar}
    for name, some in (("downtime", stopped), ("unplanned_downtime", stopped[stopped["event"] == "failure"])):
        start = ((some["timestamp"] - months[0]) / _HOUR).to_numpy()
        sums[name] = _time_since(start, edges) - _time_since(start + some["downtime"].to_numpy(), edges)
    table = pd.DataFrame({name: np.diff(total) for name, total in sums.items()}, months[:-1])
    return table[table["calendar"] > 0]


def _time_since(moments: Floats, edges: Floats) -> Floats:
    """At each edge, the sum of the times since all the moments before it."""
    ordered = np.sort(moments)
    count = np.searchsorted(ordered, edges)
    return count * edges - np.r_[0, np.cumsum(ordered)][count]
