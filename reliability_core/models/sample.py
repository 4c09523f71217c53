"""Histories as the likelihood should see them, with running that cannot be trusted left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliability_core.arrays import Bools, Floats, Ints
from reliability_core.histories import PAUSE, Histories
from reliability_core.models.calendar import Calendar


@dataclass(frozen=True, eq=False)
class Sample:
    """By event, for the stretch that it ends: the calendar's `level`, zero where nothing was recorded; and whether it
    is `scored`. The log's failures at the rows `unscored` fell outside the scored stretches."""

    histories: Histories
    level: Floats
    scored: Bools
    unscored: Ints

    @classmethod
    def of(cls, histories: Histories) -> "Sample":
        count = len(histories.age)
        return cls(histories, np.ones(count), np.ones(count, dtype=bool), np.zeros(0, dtype=np.int64))

    @property
    def offset(self) -> Floats:
        return self.level * self.scored

    def taking(self, events: Ints) -> "Sample":
        return Sample(self.histories.taking(events), self.level[events], self.scored[events], self.unscored)

    def with_events(self, owner: Ints, age: Floats, action: Ints | int = PAUSE) -> "Sample":
        """With those of these events that lie inside their assets' records."""
        histories, cut = self.histories.with_events(owner, age, action)
        return Sample(histories, self.level[cut], self.scored[cut], self.unscored)

    def without(self, owner: Ints, start: Floats, end: Floats, recorded: bool) -> "Sample":
        """With these spans of age, each open at its start, not scored. Unless `recorded`, their level is zero too."""
        cut = self.with_events(np.r_[owner, owner], np.r_[start, end])
        histories, stride = cut.histories, 4 * cut.histories.age.max()
        opened, closed = (
            np.searchsorted(np.sort(owner * stride + edge), histories.owner * stride + histories.age)
            for edge in (start, end)
        )
        inside = opened > closed
        lost = histories.failed & inside
        unscored = np.r_[self.unscored, histories.rows[lost & recorded]]
        masked = Sample(histories, cut.level * (recorded | ~inside), cut.scored & ~inside, unscored)
        return masked.taking(np.flatnonzero(~lost))

    def at_levels(self, calendar: Calendar, factor: Floats) -> "Sample":
        """With the level multiplied by a factor for each of the calendar's weeks."""
        changes = np.flatnonzero(np.diff(factor)) + 1
        ages = calendar.ages(calendar.weeks()[changes])
        cut = self.with_events(np.repeat(np.arange(len(ages)), len(changes)), ages.ravel())
        passed = (ages[cut.histories.owner] < cut.histories.age[:, None]).sum(axis=1)
        return replace(cut, level=cut.level * factor[np.r_[0, changes]][passed])


def bridged(histories: Histories, calendar: Calendar, silences: Sequence[tuple[float, float]]) -> Sample:
    """With the running in each silence left out, and on to the next service, before which the virtual age is unknown.

    The services that fell due meanwhile are taken as done, at the asset's latest pace and in its latest order.
    """
    if not silences:
        return Sample.of(histories)
    visits, spans, presumed = histories.visits(histories.pm_types), [], []
    edges = calendar.ages(np.ravel(silences)).reshape(len(histories.assets), -1, 2)
    for asset, (start, end) in ((asset, span) for asset, spans_of in enumerate(edges) for span in spans_of):
        done = visits & (histories.owner == asset)
        ages, actions = histories.age[done], histories.action[done]
        after = int(np.searchsorted(ages, start, "right"))
        if 0 < after < len(ages) and len(ages) > 3 and end > start:
            pace = np.median(np.diff(ages)[max(after - 7, 0) : after + 5])
            missed = np.linspace(
                ages[after - 1], ages[after], max(round((ages[after] - ages[after - 1]) / pace), 1) + 1
            )[1:-1]
            # Twelve visits hold a whole number of most cycles.
            cycle = actions[max(after - 12, 0) : after]
            presumed += [(asset, age, job) for age, job in zip(missed, np.resize(cycle, len(missed)), strict=True)]
            end = max(end, ages[after])
        spans.append((asset, start, end))
    (owner, age, action), (assets, starts, ends) = np.reshape(presumed, (-1, 3)).T, np.transpose(spans)
    filled = Sample.of(histories).with_events(owner.astype(np.int64), age, action.astype(np.int64))
    return filled.without(assets.astype(np.int64), starts, ends, recorded=False)
