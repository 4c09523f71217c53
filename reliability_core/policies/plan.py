"""The workshop's plan: each machine's jobs, booked into bays and working days."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.histories import FIRST_PM, Histories
from reliability_core.models.prediction import Track
from reliability_core.models.schedule import OVERHAUL, Job, Schedule, last_done
from reliability_core.policies.catalogue.dynamic import wait_for
from reliability_core.policies.rules import Intervals, Threshold

COLUMNS = ("stream", "jobs", "overdue", "phase_in", "due_at", "due_day", "day", "hours")


@dataclass(frozen=True)
class Stream:
    """The jobs of one schedule on one machine, which has the `age` on `day` and gains `use` a day.

    Days count from the plan's first. `last` has the age at which each job was last done. From `change_day` on the
    machine is to move to the schedule `new`, or to have the one job `once`. Higher `risk` moves first.
    """

    age: float
    day: float
    use: float
    last: Mapping[str, float]
    schedule: Schedule
    hours: Mapping[str, float] = field(default_factory=dict)
    new: Schedule | None = None
    once: Job | None = None
    change_day: float = 0.0
    risk: float = 0.0

    def age_on(self, day: float) -> float:
        return self.age + self.use * (day - self.day)

    def day_at(self, age: float) -> float:
        return self.day + (age - self.age) / self.use


def job_by_model(histories: Histories, asset: int, rule: Threshold | Intervals, track: Track) -> Job:
    """The next job under a rule that is no fixed schedule."""
    if isinstance(rule, Threshold):
        state = track.states[track.fit.histories.assets.index(histories.assets[asset])]
        return float(histories.end[asset]) + wait_for(track.fit.model, state, rule.virtual_age), OVERHAUL
    last, span, lengths = last_done(histories, asset, Schedule()), histories.span(asset), np.diff(rule.ages, prepend=0)
    serviced = histories.action[span] == FIRST_PM + histories.pm_types.index(rule.pm_type)
    done = min(int((serviced & (histories.age[span] > last[OVERHAUL])).sum()), len(lengths) - 1)
    since = max(last[OVERHAUL], last[rule.pm_type] if done else 0.0)
    return since + float(lengths[done]), OVERHAUL if done == len(lengths) - 1 else rule.pm_type


def _next(schedule: Schedule, now: float, last: Mapping[str, float]) -> tuple[float, tuple[str, ...]]:
    """The age at which the next visit is due, and its jobs if it is made no sooner than `now`."""
    reach = min(schedule.overhaul, schedule.interval * schedule.visits)
    jobs = schedule.upcoming(now, last, max(max(last.values()) - now, 0) + 1.01 * reach) if reach < math.inf else []
    return (jobs[0][0], tuple(name for age, name in jobs if age == jobs[0][0])) if jobs else (math.inf, ())


class _Cursor:
    """A stream as its jobs are booked."""

    def __init__(self, index: int, stream: Stream) -> None:
        self.index, self.stream, self.last, self.booked = index, stream, dict(stream.last), False
        self.schedule, self.moving = stream.schedule, bool(stream.new or stream.once)
        self._look()

    def _look(self) -> None:
        stream = self.stream
        self.old = self.new = _next(self.schedule, stream.age, self.last)[0]
        if self.moving and stream.once:
            self.new = stream.once[0]
        elif self.moving and stream.new:
            # A machine that has just been in for a service which the new cycle drops still runs a whole interval.
            rested = max(self.last.values()) + stream.new.interval if stream.new.tiers else 0.0
            self.new = max(_next(stream.new, stream.age, self.last)[0], rested)

    def due(self, day: float) -> tuple[float, float]:
        """As of this day: the age from which the next job is wanted, and the age past which it is late."""
        if not self.moving or day < self.stream.change_day:
            return self.old, self.old
        behind = self.new < max(self.stream.age_on(self.stream.change_day), self.stream.age)
        return self.new, max(self.old, self.new) if behind else self.new

    def row(self, day: float | None) -> tuple[object, ...]:
        """Books the next job on this day. With `None`, it is only listed."""
        stream = self.stream
        first = stream.day_at(self.old) < stream.change_day and stream.change_day > 0
        as_of = day if day is not None else -math.inf if first else math.inf
        (wanted, late), moves = self.due(as_of), self.moving and as_of >= stream.change_day
        done = max(wanted, stream.age) if day is None else np.clip(wanted, stream.age_on(day), stream.age_on(day + 1))
        if moves:
            self.schedule, self.moving = stream.new or Schedule(), False
        jobs = (stream.once[1],) if moves and stream.once else _next(self.schedule, max(done, wanted), self.last)[1]
        overdue = not self.booked and late < (stream.age if math.isnan(stream.use) else stream.age_on(0))
        self.last, self.booked = self.last | dict.fromkeys(jobs, float(done)), True
        self._look()
        hours = sum(stream.hours.get(job, 0.0) for job in jobs)
        return self.index, jobs, overdue, wanted < late, wanted, stream.day_at(wanted), day, hours


def book(streams: Sequence[Stream], working: Sequence[int], bays: int, hours: float) -> tuple[pd.DataFrame, Floats]:
    """The jobs, with `COLUMNS`; and the bay hours booked on each `working` day but the last, which ends the plan.

    A job goes on the last working day before it is due, or the first with a bay free, and holds that bay until done.
    Jobs that are due under a change only, `phase_in`, take what is left. A stream with nothing booked has its next
    job listed with no `day`.
    """
    cursors, rows = [_Cursor(i, stream) for i, stream in enumerate(streams)], []
    free, edges = np.zeros(bays), hours * np.arange(len(working))
    load = np.zeros(max(len(working) - 1, 0))
    for i, day in enumerate(working[:-1]):
        waiting = []
        for cursor in cursors:
            wanted, late = map(cursor.stream.day_at, cursor.due(day))
            if wanted < working[i + 1]:
                waiting.append(((0, late) if late < working[i + 1] else (1, -cursor.stream.risk), cursor.index))
        for _, index in sorted(waiting):
            if (start := max(free.min(), edges[i])) >= edges[i + 1]:
                break
            rows.append(row := cursors[index].row(day))
            free[free.argmin()] = end = start + float(row[-1])  # type: ignore[arg-type]
            load += np.diff(edges.clip(start, end))
    rows += [cursor.row(None) for cursor in cursors if not cursor.booked and min(cursor.old, cursor.new) < math.inf]
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"day": float, "overdue": bool, "phase_in": bool})
    return table[table["due_at"] < math.inf], load
