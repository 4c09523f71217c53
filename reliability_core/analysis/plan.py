"""What is due when, and does it fit the workshop?"""

import datetime as dt
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.advice.proposal import Proposal
from reliability_core.analysis import outlook
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.decisions import after_records, first_day, in_view
from reliability_core.analysis.register import tracked
from reliability_core.analysis.sites import has_unlike_fleets
from reliability_core.errors import InputError
from reliability_core.models.schedule import OVERHAUL, Schedule, last_done
from reliability_core.policies.catalogue.current import CURRENT
from reliability_core.policies.costs import Amount, costs_for, overhaul_key, pm_key
from reliability_core.policies.plan import Stream, book, job_by_model
from reliability_core.policies.rules import Intervals, Rule, Threshold
from reliability_core.study.decisions import Decision
from reliability_core.study.settings import Workshop

WEEKS = 8
_SHIFT, _SERVICE, _OVERHAUL = 24.0, 6.0, 24.0
"""Hours that are assumed where none are typed or on record: of a bay's day, of a service, and of an overhaul."""
_Named = tuple[str, str, str, Stream]
"""A stream with its asset, the component or subsystem that it is for, and the position."""


@dataclass(frozen=True, eq=False)
class Plan:
    """`WEEKS` from `start`, which is `None` with no dates. `old_export` says that it is not today.

    `jobs` are in order of `date`. They have `asset`, `part`, `position`, `jobs` (PM types, or `OVERHAUL`), `overdue`,
    `phase_in`, `meter_now`, `due_at`, `remaining`, `hours`, whether it is `booked`, the `days_late`, and whether it is
    the `next` of its kind. Only a next job has a `risk`, the chance of a failure before it. `load` has each `date`'s
    `hours` and `capacity`. `workshop` has what was typed, or else bays enough for no job to wait.
    `preview` is a policy that is only tried out.
    """

    jobs: pd.DataFrame
    load: pd.DataFrame
    start: dt.date | None
    old_export: bool
    workshop: Workshop
    hours_assumed: bool
    preview: Proposal | None

    @property
    def booked(self) -> pd.DataFrame:
        return self.jobs[self.jobs["booked"]]

    @property
    def next_jobs(self) -> pd.DataFrame:
        return self.jobs[self.jobs["next"]]


def work_plan(analysis: Analysis, today: dt.date) -> Plan:
    """Under today's practice and the study's decisions, or a policy to preview. Raises with nothing scheduled."""
    start = first_day(analysis, today) if analysis.log.dated else None
    decisions = [one for one in in_view(analysis).values() if analysis.subsystem in (None, one.subsystem)]
    return _plan(analysis, decisions, analysis.settings.workshop, start, start != today)


@by_analysis
def _plan(analysis: Analysis, decisions: list[Decision], typed: Workshop, start: dt.date | None, old: bool) -> Plan:
    chosen = analysis.settings.policy(analysis.subsystem).chosen
    preview = analysis.comparison(analysis.subsystem).policies.get(chosen) if chosen else None
    preview = None if chosen == CURRENT.name else preview
    fleets = [analysis] if preview else analysis.by_fleet
    builders = [_Streams(fleet, decisions, start, preview) for fleet in fleets]
    named = [row for builder in builders for row in builder.all() if row[0] in analysis.log.in_service]
    streams = [stream for *_, stream in named]
    workshop = _workshop(analysis, streams, typed)
    dates = pd.date_range(start, periods=7 * WEEKS + 7) if start else pd.DatetimeIndex([])
    working = np.flatnonzero(dates.dayofweek.isin(workshop.weekdays or ()))
    working = working[: np.searchsorted(working, 7 * WEEKS) + 1]
    bays, shift = workshop.bays or 1, workshop.hours or _SHIFT
    while True:
        jobs, hours = book(streams, working.tolist(), bays, shift)
        waits = (jobs["day"] - np.floor(jobs["due_day"].clip(lower=0)))[~jobs["phase_in"] & ~jobs["overdue"]]
        if typed.bays or bays >= min(len(streams), 500) or not (waits > 7 - len(workshop.weekdays or ()) + 1).any():
            break
        bays = min(math.ceil(1.2 * bays), 500)
    if jobs.empty:
        raise InputError("No work is scheduled: the records show no regular services, and no decision adds any.")
    about = pd.DataFrame([(*row[:3], row[3].age) for row in named], columns=["asset", "part", "position", "meter_now"])
    jobs = jobs.join(about, on="stream").assign(next=~jobs["stream"].duplicated(), booked=jobs["day"].notna())
    day = jobs["day"].fillna(np.floor(jobs["due_day"]).clip(lower=7 * WEEKS)).where(lambda days: days < 30_000)
    jobs = jobs.assign(
        remaining=jobs["due_at"] - jobs["meter_now"],
        date=pd.Timestamp(start) + pd.to_timedelta(day, unit="D") if start else pd.NaT,
        days_late=(day - np.floor(jobs["due_day"].clip(lower=0))).where(
            lambda days: (days > 1) & ~jobs["phase_in"], 0.0
        ),
        risk=np.nan,
    )
    own = jobs[jobs["next"] & (jobs["part"] == (analysis.subsystem or ""))].drop_duplicates("asset")
    slots = [streams[i].age_on(d + 0.5) - streams[i].age for i, d in zip(own["stream"], day[own.index], strict=True)]
    horizons = own["remaining"].where(~(own["overdue"] | own["phase_in"] | (own["days_late"] > 0)), slots).dropna()
    ahead = dict(zip(own.loc[horizons.index, "asset"], horizons.clip(lower=0), strict=True))
    chances: dict[str, float] = {}
    for fleet in fleets if has_unlike_fleets(analysis.log) else [analysis]:
        with suppress(InputError):
            some = {asset: running for asset, running in ahead.items() if asset in fleet.log.assets}
            chances |= outlook.chance_over(fleet, analysis.subsystem, some) if some else {}
    jobs.loc[own.index, "risk"] = 1 - own["asset"].map(chances).astype(float)
    load = pd.DataFrame({"date": dates[: 7 * WEEKS], "hours": 0.0, "capacity": 0.0})
    load.loc[working[:-1], "hours"] = hours
    load.loc[working[:-1], "capacity"] = bays * shift
    jobs = jobs.sort_values(["date", "overdue", "remaining"], ascending=[True, False, True], ignore_index=True)
    jobs = jobs.drop(columns=["stream", "day", "due_day"])
    return Plan(jobs, load, start, old, workshop.changed(bays=bays), any(one.assumed for one in builders), preview)


def _workshop(analysis: Analysis, streams: list[Stream], typed: Workshop) -> Workshop:
    """The weekdays are those on which services were done, and the bays take the mean load of planned work."""
    frame = analysis.log.frame
    shares = frame.loc[frame["event"] == "pm", "timestamp"].dt.dayofweek.value_counts(normalize=True)
    usual = sorted(map(int, shares.index[shares > 0.03])) if analysis.log.has_pms else []
    weekdays, hours, daily = typed.weekdays or (usual if len(usual) > 3 else range(7)), typed.hours or _SHIFT, 0.0
    for stream in streams:
        schedule = stream.new or stream.schedule
        cycle = [job for visit in range(schedule.visits) for job in schedule.due_at(visit + 1)]
        daily += stream.use * sum(stream.hours[job] for job in cycle) / (schedule.visits * schedule.interval)
        daily += stream.use * stream.hours[OVERHAUL] / schedule.overhaul
    needed = np.nan_to_num(daily * 7 / len(weekdays) / hours)
    return Workshop(bays=typed.bays or int(np.clip(math.ceil(needed), 1, 500)), weekdays=tuple(weekdays), hours=hours)


class _Streams:
    """Each machine's schedule for the selection, and for each subsystem or component that has a decision."""

    def __init__(
        self, analysis: Analysis, decided: list[Decision], start: dt.date | None, preview: Proposal | None
    ) -> None:
        self.analysis, self.start, self.preview = analysis, start, preview
        self.decided = [one for one in decided if not set(analysis.log.assets).isdisjoint((*one.assets, *one.controls))]
        self.assumed, self.risks = False, dict[str, float]()
        if self.decided or preview:
            with suppress(InputError):
                self.risks = outlook.risks(analysis, analysis.subsystem).set_index("asset")["week"].to_dict()

    def all(self) -> Iterator[_Named]:
        main = (self.analysis.subsystem, None)
        for subsystem, component in dict.fromkeys([main, *(one.subject for one in self.decided)]):
            if component:
                yield from self._change_outs(component)
            elif subsystem in (None, *self.analysis.log.subsystems):
                yield from self._services(subsystem)

    def _latest(self, subject: tuple[str | None, str | None], asset: str) -> Decision | None:
        own = (one for one in reversed(self.decided) if one.subject == subject)
        return next((one for one in own if asset in one.assets or asset in one.controls), None)

    def _stream(self, asset: str, last: dict[str, float], schedule: Schedule, hours: dict[str, float]) -> Stream:
        log = self.analysis.log
        day = (log.windows.at[asset, "last"] - pd.Timestamp(self.start)) / pd.Timedelta(days=1) if self.start else 0.0
        use = (self.analysis.daily_use() or {}).get(asset, math.nan) if self.start else math.nan
        age, risk = float(log.windows.at[asset, "end"]), self.risks.get(asset, 0.0)
        return Stream(age, 0.0 if pd.isna(day) else day, use, last, schedule, hours, risk=risk)

    def _hours(self, amount: Amount, usual: float, used: bool = True) -> float:
        self.assumed |= used and amount.origin == "assumed"
        return usual if amount.origin == "assumed" else amount.value

    def _moved(self, stream: Stream, decision: Decision, asset: str, base: Schedule, last_job: pd.Timestamp) -> Stream:
        """A machine is on the new rule once it has had a job since the decision, and until then it is to move."""
        old, new = (
            one if decision.old.tiers else replace(base, overhaul=one.overhaul) for one in (decision.old, decision.new)
        )
        if asset in decision.controls or decision.ended:
            return replace(stream, schedule=old)
        if last_job >= pd.Timestamp(decision.date) and decision.date < after_records(self.analysis):
            return replace(stream, schedule=new)
        return replace(stream, schedule=old, new=new, change_day=(decision.date - (self.start or decision.date)).days)

    def _services(self, subsystem: str | None) -> Iterator[_Named]:
        analysis, main = self.analysis, subsystem == self.analysis.subsystem
        histories, today = analysis.histories(subsystem), analysis.schedule(subsystem) if main else Schedule()
        own = [rule for one in self.decided if one.subject == (subsystem, None) for rule in (one.old, one.new)]
        rules = [today, *own, *([self.preview.schedule] if main and self.preview else [])]
        tiers = tuple(tier for rule in rules for tier in rule.tiers)
        keys = {tier.name: pm_key(tier.name) for tier in tiers} | {OVERHAUL: overhaul_key(subsystem)}
        prices = costs_for(analysis.log, list(keys.values()), analysis.settings.costs).prices
        overhauls = any(rule.overhaul < math.inf for rule in rules)
        hours = {
            job: self._hours(prices[key].downtime, *((_OVERHAUL, overhauls) if job == OVERHAUL else (_SERVICE, True)))
            for job, key in keys.items()
        }
        rows = analysis.log.about(subsystem)
        latest = {
            kind: rows[rows["event"] == kind].groupby("asset")["timestamp"].max() for kind in ("pm", "replacement")
        }
        for i, asset in enumerate(histories.assets):
            if asset not in analysis.log.in_service:
                continue
            stream = self._stream(asset, last_done(histories, i, Schedule(1, tiers)), today, hours)
            rule: Rule = None
            if main and self.preview:
                rule = self.preview.rule
                stream = replace(stream, new=rule) if isinstance(rule, Schedule) else stream
            elif decision := self._latest((subsystem, None), asset):
                last_job = latest["pm" if decision.new.tiers else "replacement"].get(asset, pd.NaT)
                stream = self._moved(stream, decision, asset, today, last_job)
                if decision.by_virtual_age and asset in decision.assets and not decision.ended:
                    rule = Threshold(decision.new.overhaul, False)
            if isinstance(rule, Threshold | Intervals):
                once = job_by_model(histories, i, rule, analysis.assessments(subsystem)[0].track)
                if isinstance(rule, Threshold) and today.tiers:
                    yield (
                        asset,
                        subsystem or "",
                        "",
                        replace(stream, schedule=replace(today, overhaul=math.inf), new=None),
                    )
                stream = replace(stream, schedule=Schedule(), new=None, once=once)
            yield asset, subsystem or "", "", stream

    def _change_outs(self, name: str) -> Iterator[_Named]:
        for one in (one for one in tracked(self.analysis).values() if one.component.name == name):
            hours = {OVERHAUL: self._hours(list(one.costs.prices.values())[1].downtime, _OVERHAUL)}
            for life in one.component.lives:
                decision = self._latest((None, name), life.asset)
                if decision and not life.removed and life.asset in self.analysis.log.in_service:
                    stream = self._stream(life.asset, {OVERHAUL: life.start_age}, Schedule(), hours)
                    stream = replace(stream, risk=life.length / decision.new.overhaul)
                    fitted = pd.Timestamp(life.start_date)
                    yield life.asset, name, life.position, self._moved(stream, decision, life.asset, Schedule(), fitted)
