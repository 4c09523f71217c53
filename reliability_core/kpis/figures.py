"""The planner's figures, by fleet, asset, subsystem or month.

One that the log cannot support is absent, with a reason.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.words import percent

Grouping = str
"""One of "all", "fleet", "asset", "subsystem" and "month"; or a further column of the log."""
WHOLE_MACHINE_WORK = "General work"
ENOUGH_KNOWN = {"downtime": 0.8, "cost": 0.5}
"""A total is given only if this share of the failures record one. Booked cost is a fact even if some is missing."""
_HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True, eq=False)
class Figures:
    """`table` has a row for each group. `absent` gives the reason for each column that it lacks."""

    table: pd.DataFrame
    absent: dict[str, str]
    notes: tuple[str, ...]


def actor_groupings(log: EventLog, subsystem: str | None) -> list[Grouping]:
    """What to blame failures on, the most telling first."""
    return ["subsystem", "asset"] if len(log.subsystems) > 1 and not subsystem else ["asset"]


def jobs_of(log: EventLog, subsystem: str | None = None) -> pd.DataFrame:
    """The failures and planned jobs, with a column for each grouping. For a subsystem, only its own jobs."""
    log.require_subsystem(subsystem)
    jobs = log.frame[~log.frame["event"].isin(["start", "end"])]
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


def figures(log: EventLog, by: Grouping = "all", subsystem: str | None = None) -> Figures:
    jobs = jobs_of(log, subsystem)
    failed = jobs["event"] == "failure"
    table = _by_month(log, jobs) if by == "month" else _exposure(log, jobs, by)
    table["failures"] = failed.groupby(jobs[by]).sum().reindex(table.index, fill_value=0)
    table["mtbf"] = table["operating"] / table["failures"].where(table["failures"] > 0)
    absent: dict[str, str] = {}
    notes = []
    for name in ("downtime", "cost"):
        known = float(jobs[name][failed].notna().mean()) if jobs[name].gt(0).any() and failed.any() else 0.0
        if known < ENOUGH_KNOWN[name]:
            reason = f"Only {percent(known)} of failures record a {name}." if known else f"The file records no {name}."
            absent |= dict.fromkeys(
                ("downtime", "availability", "mechanical_availability")
                if name == "downtime"
                else ("cost", "cost_rate"),
                reason,
            )
            continue
        if missing := int(jobs[name].isna().sum()):
            notes.append(f"Jobs with no {name} on record, which add nothing to its totals: {missing:,}.")
        if name not in table:
            groups = jobs[name].groupby(jobs[by])
            table[name] = groups.sum(min_count=1).reindex(table.index).where(table.index.isin(jobs[by]), 0.0)
    if "cost" not in absent:
        table["cost_rate"] = table["cost"] / table["operating"].where(table["operating"] > 0)
    if "downtime" not in absent:
        _add_availability(table, log, absent)
    repairs = jobs["downtime"].where(failed)
    if repairs.gt(0).any():
        table["mttr"] = repairs.groupby(jobs[by]).mean()
    else:
        absent["mttr"] = "The file records no downtime."
    for name in ("downtime", "cost"):
        if 0 < jobs[name][failed].isna().mean() < 1:
            table[f"unknown_{name}"] = jobs[name][failed].isna().groupby(jobs[by]).mean()
    if log.frame["event"].isin(["defect", "pm", "replacement"]).any():
        table["planned_share"] = (~failed).groupby(jobs[by]).mean()
    else:
        absent["planned_share"] = "The file holds no planned work."
    if by not in ("all", "fleet", "asset", "subsystem", "month"):
        reason = "The file does not say how long the machines ran under each code."
        absent |= dict.fromkeys(("availability", "mechanical_availability", "mtbf", "cost_rate"), reason)
    table = table.drop(columns=["calendar", *absent], errors="ignore")
    return Figures(table.rename_axis(by).reset_index(), absent, tuple(notes))


def _add_availability(table: pd.DataFrame, log: EventLog, absent: dict[str, str]) -> None:
    if log.dated:
        table["availability"] = (1 - table["downtime"] / table["calendar"].where(table["calendar"] > 0)).clip(lower=0)
    else:
        absent["availability"] = "The file has no dates, so scheduled time is unknown."
    if log.hours_in_unit:
        operating = table["operating"] * log.hours_in_unit
        table["mechanical_availability"] = operating / (operating + table["downtime"]).where(operating > 0)
    else:
        absent["mechanical_availability"] = f"Ages are in {log.unit}, which cannot be set against hours of downtime."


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
    for own in dated.groupby("asset").indices.values():
        at = np.maximum.accumulate(hours[own])
        operating += np.interp(edges, at, ages[own])
        calendar += np.clip(edges, at[0], at[-1])
    stopped = jobs.dropna(subset=["timestamp", "downtime"])
    start = ((stopped["timestamp"] - months[0]) / _HOUR).to_numpy()
    down = _time_since(start, edges) - _time_since(start + stopped["downtime"].to_numpy(), edges)
    table = pd.DataFrame(
        {"operating": np.diff(operating), "calendar": np.diff(calendar), "downtime": np.diff(down)}, months[:-1]
    )
    return table[table["calendar"] > 0]


def _time_since(moments: Floats, edges: Floats) -> Floats:
    """At each edge, the sum of the times since all the moments before it."""
    ordered = np.sort(moments)
    count = np.searchsorted(ordered, edges)
    return count * edges - np.r_[0, np.cumsum(ordered)][count]
