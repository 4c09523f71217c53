"""The two series that diagnostics run on: times between failures, and repair times."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reliability_core.arrays import Bools, Floats, Ints, count_within, run_starts
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import Histories

Kind = Literal["failures", "repair times"]


@dataclass(frozen=True, eq=False)
class Series:
    """Points at `time` within each owner's window (start, end]. `rows` are their positions in the log."""

    kind: Kind
    assets: tuple[str, ...]
    start: Floats
    end: Floats
    owner: Ints
    time: Floats
    gaps: Floats
    rows: Ints

    @cached_property
    def closing(self) -> Bools:
        """The points that end their own window, and so say nothing about where in it points fall."""
        return self.time >= self.end[self.owner]

    def only(self, asset: int) -> "Series":
        span, one = slice(*np.searchsorted(self.owner, [asset, asset + 1])), slice(asset, asset + 1)
        points = (self.owner[span] - asset, self.time[span], self.gaps[span], self.rows[span])
        return Series(self.kind, self.assets[one], self.start[one], self.end[one], *points)


def failure_series(histories: Histories) -> Series:
    """Each asset's failure ages, and the gaps between them."""
    owner, time = histories.owner[histories.failed], histories.age[histories.failed]
    gaps = time - np.where(run_starts(owner), histories.entry[owner], np.roll(time, 1))
    rows = histories.rows[histories.failed]
    return Series("failures", histories.assets, histories.entry, histories.end, owner, time, gaps, rows)


def repair_series(log: EventLog, histories: Histories) -> Series:
    """Each asset's repair times laid end to end, so that the same tests apply to them."""
    rows = histories.rows[histories.failed]
    downtime = log.frame["downtime"].to_numpy()[rows]
    known = downtime > 0
    if not known.any():
        raise InputError("No failure here has a downtime, so repair times cannot be studied. Add a downtime column.")
    owner, gaps = histories.owner[histories.failed][known], downtime[known]
    time = count_within(gaps, run_starts(owner)) + gaps
    end = np.zeros(len(histories.assets))
    np.maximum.at(end, owner, time)
    return Series("repair times", histories.assets, np.zeros(len(end)), end, owner, time, gaps, rows[known])
