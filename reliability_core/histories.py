"""One subsystem's part of the event log, as the flat arrays that tests and models walk through."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools, Floats, Ints, count_within, run_starts
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.words import counted, natural_key

NO_ACTION, FAILURE, REPLACEMENT, FIRST_PM = -1, 0, 1, 2
"""Action codes. PM type k is `FIRST_PM + k`. Every history closes with `NO_ACTION`."""
PAUSE = -2
"""Does nothing, and only cuts a stretch in two."""

CHANGE_OUT = "Component change-out"
"""Renewing one subsystem does not renew the machine. For the whole machine it is a PM type with a fitted effect."""


@dataclass(frozen=True, eq=False)
class Histories:
    """Asset i is watched from `entry[i]`; its events are `age[offsets[i]:offsets[i + 1]]`, the last being its end.

    No two failures of an asset share an age, and none falls on its entry. `rows` gives each event's position in the
    log, or -1 for one that the log only implies.
    """

    assets: tuple[str, ...]
    entry: Floats
    offsets: Ints
    age: Floats
    action: Ints
    rows: Ints
    pm_types: tuple[str, ...]
    unit: str
    entry_known: bool = True
    idle_assets: int = 0
    """Assets left out for having no running time."""
    ties: tuple[int, float] = (0, 0.0)
    """How many failures were spread apart, and within what step of the clock."""
    tie_shifts: tuple[Ints, Floats] = (np.zeros(0, dtype=np.int64), np.zeros(0))
    """The log's rows of those that were moved, and how far."""
    half_day: float = 0.0
    """Half a day's running, where jobs have only a date to place them; else zero."""
    serviced_age: float = 0.0
    """The greatest virtual age that regular services plausibly allow: ten of their intervals. Zero with none."""

    @cached_property
    def owner(self) -> Ints:
        """The asset of each event."""
        return np.repeat(np.arange(len(self.assets)), np.diff(self.offsets))

    @cached_property
    def failed(self) -> Bools:
        return self.action == FAILURE

    @cached_property
    def counts(self) -> Ints:
        """Failures of each asset."""
        return np.bincount(self.owner[self.failed], minlength=len(self.assets))

    @cached_property
    def since(self) -> Floats:
        """The age at which the stretch that each event ends began."""
        since = np.roll(self.age, 1)
        since[self.offsets[:-1]] = self.entry
        return since

    @property
    def end(self) -> Floats:
        return self.age[self.offsets[1:] - 1]

    @property
    def failures(self) -> int:
        return int(self.counts.sum())

    @property
    def exposure(self) -> float:
        return float((self.end - self.entry).sum())

    @property
    def action_names(self) -> tuple[str, ...]:
        """A name for each action code; `NO_ACTION` indexes the last."""
        return ("Failure", "Replacement", *self.pm_types, "End of records")

    @cached_property
    def services(self) -> tuple[str, ...]:
        """The PM types that are no change-out, the commonest first."""
        counts = np.bincount(self.action[self.action >= FIRST_PM] - FIRST_PM, minlength=len(self.pm_types))
        return tuple(name for k in np.argsort(-counts, kind="stable") if (name := self.pm_types[k]) != CHANGE_OUT)

    def span(self, asset: int) -> slice:
        return slice(self.offsets[asset], self.offsets[asset + 1])

    def among(self, assets: Sequence[int]) -> tuple["Histories", Ints]:
        """The histories of some assets, given in order; and where their events stand in these."""
        events = np.flatnonzero(np.isin(self.owner, assets))
        some = replace(
            self,
            assets=tuple(self.assets[asset] for asset in assets),
            entry=self.entry[list(assets)],
            offsets=np.r_[0, np.cumsum(np.diff(self.offsets)[list(assets)])],
            age=self.age[events],
            action=self.action[events],
            rows=self.rows[events],
        )
        return some, events

    def taking(self, events: Ints) -> "Histories":
        """With only these events, in order. Each asset's end must be among them."""
        offsets = np.searchsorted(self.owner[events], np.arange(len(self.assets) + 1))
        return replace(self, offsets=offsets, age=self.age[events], action=self.action[events], rows=self.rows[events])

    def with_events(self, owner: Ints, age: Floats, action: Ints | int) -> tuple["Histories", Ints]:
        """With those of these events that lie inside their assets' records; and the old stretch of each new one."""
        inside = (age > self.entry[owner]) & (age < self.end[owner])
        owners, ages = np.r_[self.owner, owner[inside]], np.r_[self.age, age[inside]]
        order = np.lexsort((ages, owners))
        old = order < len(self.age)
        source: Ints = np.cumsum(old) - old
        more = replace(
            self,
            offsets=np.searchsorted(owners[order], np.arange(len(self.assets) + 1)),
            age=ages[order],
            action=np.r_[self.action, np.broadcast_to(action, age.shape)[inside]][order],
            rows=np.where(old, self.rows[source], -1),
        )
        return more, source

    def visits(self, pm_types: Collection[str]) -> Bools:
        """The first event of each visit at which one of these services, or a replacement, was done."""
        codes = [REPLACEMENT, *(FIRST_PM + k for k, name in enumerate(self.pm_types) if name in pm_types)]
        done = np.isin(self.action, codes)
        done[done] = run_starts(self.owner[done], self.age[done])
        return done

    def around(self, chosen: Bools) -> tuple[Floats, Floats]:
        """For each event: the age of its asset's last chosen event before it, and of the next from it on; or NaN."""
        ages = pd.Series(np.where(chosen, self.age, np.nan)).groupby(self.owner)
        return ages.shift().groupby(self.owner).ffill().to_numpy(), ages.bfill().to_numpy()

    def pace(self, visits: Bools) -> Floats:
        """For each event, the median of the fifteen runs between visits that lie nearest its own; or NaN."""
        runs = pd.Series(self.age - self.around(visits)[0])[visits].dropna()
        near = runs.groupby(self.owner[runs.index]).rolling(15, 1, center=True).median().droplevel(0)
        near = near[near > 0].reindex(range(len(self.age))).groupby(self.owner).bfill()
        return near.groupby(self.owner).ffill().to_numpy()

    def soon_after(self, trigger: Bools, within: float) -> tuple[Bools, Floats]:
        """The failures that came soon after a trigger event, and how much of each stretch lies in such a window."""
        closes = np.nan_to_num(self.around(trigger)[0], nan=-np.inf) + within
        return self.failed & (self.age <= closes), (np.minimum(self.age, closes) - self.since).clip(0)

    def require_failures(self, least: int, purpose: str) -> None:
        if self.failures < least:
            raise InputError(
                f"These data have {counted(self.failures, 'failure')}, and {purpose} needs at least {least}. Add more "
                "assets or a longer period, and check which work types count as failures."
            )


def histories_of(log: EventLog, subsystem: str | None = None) -> Histories:
    """Gather the events that bear on a subsystem, or on the whole machine, and spread tied failures."""
    frame = log.about(subsystem)
    entry, end = _windows(log, frame)
    watched = end > entry
    if not watched.any():
        raise InputError("No asset ran for any time: each history ends at the age where it starts. Check the ages.")
    assets = log.windows.index[watched]
    owner = assets.get_indexer(frame["asset"])
    action, pm_types = _actions(frame.assign(watched=owner >= 0), subsystem is None and len(log.subsystems) > 1)
    if subsystem and positions_changed(frame):
        action[(action == REPLACEMENT) & (frame["position"] != "").to_numpy()] = NO_ACTION
    events = pd.DataFrame({"owner": owner, "age": frame["age"], "action": action, "row": frame.index})
    events = events[(owner >= 0) & (action != NO_ACTION)]
    # One visit that serves several subsystems is one action on the machine.
    events = events[(events["action"] == FAILURE) | ~events.duplicated(["owner", "age", "action"])]
    end_rows = frame[frame["event"] == "end"].reset_index().groupby("asset")["index"].last()
    ends = pd.DataFrame({"owner": np.arange(len(assets)), "age": end[watched], "action": NO_ACTION})
    ends["row"] = end_rows.reindex(assets).fillna(-1).to_numpy(dtype=np.int64)
    events = pd.concat([events, ends]).sort_values("owner", kind="stable")
    histories = Histories(
        assets=tuple(assets),
        entry=entry[watched],
        offsets=np.searchsorted(events["owner"].to_numpy(), np.arange(len(assets) + 1)),
        age=events["age"].to_numpy(dtype=float),
        action=events["action"].to_numpy(dtype=np.int64),
        rows=events["row"].to_numpy(dtype=np.int64),
        pm_types=pm_types,
        unit=log.unit,
        entry_known=log.entry_age_known,
        idle_assets=int((~watched).sum()),
        half_day=_half_day(log),
    )
    reach = 10 * histories.exposure / max(int((histories.action > FAILURE).sum()), 1)
    if log.has_pms and reach < histories.exposure / len(assets):
        histories = replace(histories, serviced_age=reach)
    return _spread_ties(histories, log)


def positions_changed(frame: pd.DataFrame) -> int:
    """How many positions the planned change-outs in these rows name, if several; else 0.

    One new tyre of six does not make the tyres as new, so such a change-out is no action on its subsystem.
    """
    named = frame.loc[(frame["event"] == "replacement") & (frame["position"] != ""), "position"].nunique()
    return named if named > 1 else 0


def _half_day(log: EventLog) -> float:
    jobs = log.frame[~log.frame["event"].isin(["start", "end"])]
    dates = jobs["timestamp"]
    # One time of day on every job, midnight or not, is no time of day.
    if not log.dated or dates.isna().any() or (dates - dates.dt.normalize()).nunique() > 1:
        return 0.0
    days = dates.diff().dt.days.where(jobs["asset"] == jobs["asset"].shift())
    # A meter reading on each job places it within its day. A service may share the reading of the job that prompted
    # it, so failures tell best. Many jobs a day apart and none closer were merged.
    failures = (days == 0) & (jobs["event"] == "failure")
    same_day = failures if failures.sum() >= 3 else days == 0
    whole = (jobs["age"].diff()[same_day] > 0).mean() <= 0.15 if same_day.any() else (days == 1).sum() >= 10
    return float(log.daily_use.mean()) / 2 if whole else 0.0


def _windows(log: EventLog, frame: pd.DataFrame) -> tuple[Floats, Floats]:
    """The asset's window, narrowed where the subsystem has a start or an end of its own."""
    entry, end = log.windows["start"], log.windows["end"]
    for event, extreme in (("start", "min"), ("end", "max")):
        marked = frame["asset"].isin(frame.loc[frame["event"] == event, "asset"])
        edge = frame[marked].groupby("asset")["age"].agg(extreme).reindex(entry.index)
        entry, end = (edge.fillna(entry), end) if event == "start" else (entry, edge.fillna(end))
    return entry.to_numpy(dtype=float), end.to_numpy(dtype=float)


def _actions(frame: pd.DataFrame, whole_machine: bool) -> tuple[Ints, tuple[str, ...]]:
    event = frame["event"].to_numpy()
    replaced = event == "replacement"
    partial = replaced & (frame["subsystem"] != "").to_numpy() & whole_machine
    serviced = ((event == "pm") | partial) & frame["watched"].to_numpy()
    names = np.where(partial, CHANGE_OUT, frame["pm_type"].to_numpy())[serviced]
    pm_types = tuple(sorted(set(names), key=natural_key))
    action = np.select([event == "failure", replaced], [FAILURE, REPLACEMENT], NO_ACTION).astype(np.int64)
    action[serviced] = FIRST_PM + pd.Index(pm_types).get_indexer(names)
    return action, pm_types


def _spread_ties(histories: Histories, log: EventLog) -> Histories:
    """Spread failures that share an age evenly over the step of the clock before it (after it, at entry).

    A gap of zero would let a likelihood grow without bound.
    """
    owner, age, failed = histories.owner, histories.age, histories.failed
    tied = failed & (age == histories.since)
    if not tied.any():
        return histories
    resolution = _resolution(log)
    starts = run_starts(owner, age)
    group = np.cumsum(starts) - 1
    size = np.bincount(group, weights=failed)[group]
    place = count_within(failed.astype(np.int64), starts)
    at_entry = age == histories.entry[owner]
    previous = histories.since[starts][group]
    room = np.where(at_entry, np.roll(age[starts], -1)[group] - age, age - previous)
    # The first stretch of a history may be filled from both ends, so each end keeps to its half.
    width = np.minimum(resolution, room) / np.where(previous == histories.entry[owner], 2, 1)
    moved = np.where(at_entry, age + width * (place + 1) / (size + 1), age - width * (1 - (place + 1) / size.clip(1)))
    age = np.where(failed, moved, age)
    order = np.lexsort((age, owner))
    shifts = (histories.rows[age != histories.age], (age - histories.age)[age != histories.age])
    spread = replace(histories, age=age[order], action=histories.action[order], rows=histories.rows[order])
    return replace(spread, ties=(int(tied.sum()), resolution), tie_shifts=shifts)


def _resolution(log: EventLog) -> float:
    """The smallest step between two jobs on one asset. Sparse records say little about the clock, so it is capped."""
    work = log.frame[~log.frame["event"].isin(["start", "end"])]
    steps = work.groupby("asset", sort=False)["age"].diff()
    longest = (log.windows["end"] - log.windows["start"]).max()
    steps = steps[steps > longest * 1e-12]
    return float(min(steps.min(), longest / 100) if len(steps) else longest / 1000)
