"""A position holds one unit at a time. Each change-out ends one life and starts the next."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from reliability_core.components.change_outs import ChangeOut
from reliability_core.components.timelines import Timeline

Outcome = Literal["failure", "planned", "in place", "unclear"]


@dataclass(frozen=True)
class Life:
    """One unit's time in a position, between two ages of the machine.

    Where `start_known` is false the unit may be older: `length` is only a lower bound. `entry` is the unit's age from
    which it was watched. The outcome is `unclear` where a change-out names no side, and may or may not have ended this
    life. `doubted` says that an order which was left out falls inside it, so that it may be two lives.
    """

    asset: str
    position: str
    start_age: float
    start_date: dt.date | None
    end_age: float
    end_date: dt.date | None
    outcome: Outcome
    start_known: bool
    entry: float
    fitted: ChangeOut | None
    removed: ChangeOut | None
    doubted: bool = False

    @property
    def length(self) -> float:
        """In the log's unit. For the unit in place, its age when the records end."""
        return self.end_age - self.start_age

    @property
    def usable(self) -> bool:
        """Whether it can go into a fit, as `length` with late entry at `entry`."""
        return self.start_known and self.outcome != "unclear" and self.length > self.entry


def lives_in(position: str, change_outs: Sequence[ChangeOut], timeline: Timeline, new_until: float) -> list[Life]:
    """`change_outs` are the machine's, in order. It has its first unit if its records begin by the age `new_until`."""
    known = timeline.was_new or (timeline.since_new and timeline.start <= new_until)
    start, entry = (0.0, timeline.start) if known else (timeline.start, 0.0)
    date, fitted, lives = timeline.date_at(start), None, []
    for one in (one for one in change_outs if position in one.positions):
        placed = len(one.positions) == 1
        if not placed and fitted and fitted.age == one.age:
            continue
        outcome: Outcome = one.outcome if placed else "unclear"
        lives.append(Life(timeline.asset, position, start, date, one.age, one.date, outcome, known, entry, fitted, one))
        start, date, known, entry, fitted = one.age, one.date, placed, 0.0, one
    end, last = timeline.end, timeline.date_at(timeline.end)
    return [*lives, Life(timeline.asset, position, start, date, end, last, "in place", known, entry, fitted, None)]


def with_known_age(lives: Sequence[Life], age: float, at: float, timeline: Timeline) -> list[Life]:
    """One position's lives, given that its unit was `age` old at the machine's age `at`.

    An age that is known only because the unit lasted until then counts from then, or survivors would be favoured.
    """
    index = next((i for i, life in enumerate(lives) if at < life.end_age), len(lives) - 1)
    life, start = lives[index], at - age
    watched = life.start_age + life.entry if life.start_known else max(at, timeline.start)
    entry = max(watched - start, 0.0)
    start = min(start, life.end_age)
    told = replace(life, start_age=start, start_date=timeline.date_at(start), start_known=True, entry=entry)
    return [*lives[:index], told, *lives[index + 1 :]]
