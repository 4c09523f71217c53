"""Was the planned work done when it should have been?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.arrays import Bools, Floats
from reliability_core.histories import NO_ACTION, Histories
from reliability_core.models.schedule import Schedule


class Followed(Enum):
    """Whether the work on record since a decision keeps to it."""

    TOO_EARLY = auto()
    NO = auto()
    PARTLY = auto()
    YES = auto()


@dataclass(frozen=True)
class Adherence:
    """Of the runs that could show it, so many `kept` to the decision, and so many at least `moved` towards it.

    `ratio` is the median of the finished runs over the interval decided.
    """

    kept: int = 0
    moved: int = 0
    runs: int = 0
    ratio: float = math.nan

    @property
    def followed(self) -> Followed:
        if self.runs < criteria.FEWEST_JOBS:
            return Followed.TOO_EARLY
        some, most = np.multiply(criteria.FOLLOWED, self.runs)
        return Followed.YES if self.kept >= most else Followed.PARTLY if self.moved >= some else Followed.NO


def runs_of(histories: Histories, days: Floats, resets: Bools) -> pd.DataFrame:
    """From each of the `resets` to the next, or to the end of the records: `asset`, the days `opened` and `closed`,
    the `length`, and whether it ended in a `planned` job."""
    events = np.flatnonzero(resets | (histories.action == NO_ACTION))
    first, last = events[:-1], events[1:]
    same = (histories.owner[first] == histories.owner[last]) & (histories.age[last] > histories.age[first])
    first, last = first[same], last[same]
    return pd.DataFrame(
        {
            "asset": np.array(histories.assets, dtype=object)[histories.owner[last]],
            "opened": days[first],
            "closed": days[last],
            "length": histories.age[last] - histories.age[first],
            "planned": resets[last] & ~histories.failed[last],
        }
    )


def service_runs(histories: Histories, days: Floats, schedule: Schedule, order: Sequence[str]) -> pd.DataFrame:
    """The runs between the jobs that do each `service`'s work, with the schedule's `interval` for it.

    `order` has the services from light to heavy. One whose work a heavier one has taken over is not counted twice.
    """
    tables, gaps = [], [schedule.gap(name, order) for name in order]
    for k, name in enumerate(order):
        if gaps[k] < math.inf and (schedule.stacked or gaps[k] not in gaps[k + 1 :]):
            resets = histories.visits([name] if schedule.stacked else order[k:])
            tables.append(runs_of(histories, days, resets).assign(service=name, interval=gaps[k]))
    none = runs_of(histories, days, np.zeros(len(days), dtype=bool)).assign(service="", interval=0.0)
    return pd.concat(tables, ignore_index=True) if tables else none


def timeliness(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that have an outcome, each `early`, `on time` or `late`. One still open counts once it is late."""
    ratio = runs["length"] / runs["interval"]
    status = np.select([ratio > 1 + criteria.ON_TIME, ratio < 1 - criteria.ON_TIME], ["late", "early"], "on time")
    return runs.assign(status=status)[runs["planned"] | (status == "late")]


def adherence(runs: pd.DataFrame, any_age: bool = False) -> Adherence:
    """`runs` also have the `interval` decided, and the one `before`. A job keeps to it if it is near, and nearer.

    A run that was cut short by a failure, or is still open, counts only once it is too long. With `any_age`, so does
    every planned job: the rule goes by a virtual age, which the records do not show.
    """
    off, from_old = (np.log(runs["length"]) - np.log(runs[name].astype(float)) for name in ("interval", "before"))
    reach = math.log(criteria.KEPT_WITHIN)
    moved = (off.abs() < from_old.abs().where(np.isfinite(from_old), 2 * reach)) | any_age & (off < reach)
    kept, planned = moved & ((off.abs() < reach) | any_age), runs["planned"]
    counts = (int(some.sum()) for some in (kept & planned, moved & planned, planned | (off > reach)))
    kept_to, nearer, count = counts
    return Adherence(
        kept_to, nearer, count, float(np.exp(off[planned].median())) if planned.any() and not any_age else math.nan
    )
