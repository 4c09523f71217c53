"""Dates as a rival to age: spans with no records, and steps and seasons that all machines share."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.arrays import Floats
from reliability_core.events import EventLog
from reliability_core.histories import Histories
from reliability_core.models.prediction import Track

YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Calendar:
    """Turns ages into days since 1970 and back, by each asset's own dated events.

    Where a log is not `dated`, the running left until an asset's records end stands in for the date.
    """

    points: tuple[tuple[Floats, Floats], ...]
    dated: bool

    @classmethod
    def of(cls, log: EventLog, histories: Histories) -> "Calendar":
        days, ages = days_of(log.frame["timestamp"]), log.frame["age"].to_numpy()
        rows = log.frame.groupby("asset", sort=False).indices
        known = [rows[asset][~np.isnan(days[rows[asset]])] for asset in histories.assets]
        if log.dated and all(map(len, known)):
            return cls(tuple((ages[at], np.maximum.accumulate(days[at])) for at in known), True)
        return cls(tuple((np.array([0, end]), np.array([-end, 0])) for end in histories.end), False)

    def days(self, histories: Histories) -> Floats:
        """Of each event."""
        return np.concatenate(
            [np.interp(histories.age[histories.span(i)], *point) for i, point in enumerate(self.points)]
        )

    def ages(self, days: Floats) -> Floats:
        """Each asset's age on these days, held within its records; shape (assets, days)."""
        return np.array([np.interp(days, dates, ages) for ages, dates in self.points])

    def weeks(self) -> Floats:
        """The edges of whole weeks that cover the records."""
        return np.arange(
            math.floor(min(days[0] for _, days in self.points)), max(days[-1] for _, days in self.points) + 7, 7.0
        )


def days_of(timestamps: pd.Series) -> Floats:
    """Since 1970; NaN where there is no date."""
    return ((timestamps - pd.Timestamp(0)) / pd.Timedelta(days=1)).to_numpy()


def silences(log: EventLog, fewest_jobs: float, shortest: float) -> list[tuple[float, float]]:
    """Spans of `shortest` days or more with no job on any asset, where the pace on both sides gives `fewest_jobs`."""
    days = np.sort(days_of(log.frame.loc[~log.frame["event"].isin(["start", "end"]), "timestamp"].dropna()))
    gaps, found = np.diff(days), []
    for i in np.flatnonzero(gaps >= shortest):
        sides = [gaps[max(i - 40, 0) : i], gaps[i + 1 : i + 41]]
        # A neighbouring silence would hide this one, so each side's longest gap is left out.
        if all(len(side) > 5 and gaps[i] > fewest_jobs * np.sort(side)[:-1].mean() for side in sides):
            found.append((float(days[i]), float(days[i + 1])))
    return found


def weekly_counts(track: Track, calendar: Calendar) -> tuple[Floats, Floats]:
    """The fleet's failures in each of the calendar's weeks, and those that the model expects."""
    histories, expected, total = track.fit.histories, track.expected, 0.0
    for i, ages in enumerate(calendar.ages(calendar.weeks())):
        span = histories.span(i)
        total += np.interp(ages, np.r_[histories.entry[i], histories.age[span]], np.r_[0, np.cumsum(expected[span])])
    return np.histogram(calendar.days(histories)[histories.failed], calendar.weeks())[0].astype(float), np.diff(total)


@dataclass(frozen=True, eq=False)
class Pattern:
    """A `factor` on each week's failure rate, and the `deviance` that it explains, scaled down for bursts.

    A step has the `day` on which the rate moved to its later level, which is 1. A season has none, and a mean of 1.
    """

    factor: Floats
    deviance: float
    day: float | None
    ratio: float
    """Of the later level to the earlier; or of the season's peak to its trough."""
    error: float = 0.0
    """What the step adds to the standard error of today's log failure rate."""


def _deviance(observed: Floats, before: Floats, after: Floats) -> float:
    """Of the better means over the worse, each scaled to the total."""
    before, after = (means * observed.sum() / means.sum() for means in (before, after))
    blocks = np.arange(0, len(observed), 4)
    seen, meant = np.add.reduceat(observed, blocks), np.add.reduceat(after, blocks)
    dispersion = np.mean((seen - meant)[meant > 0.5] ** 2 / meant[meant > 0.5]) if (meant > 0.5).any() else 1.0
    return float(2 * special.xlogy(observed, (after + 1e-9) / (before + 1e-9)).sum() / max(dispersion, 1))


def best_step(weeks: Floats, observed: Floats, expected: Floats, fewest: float) -> Pattern | None:
    """The step that fits best, with `fewest` failures both seen and expected on each side."""
    seen, meant = np.cumsum(observed), np.cumsum(expected) * observed.sum() / expected.sum()
    splits = np.flatnonzero(np.min([seen, seen[-1] - seen, meant, meant[-1] - meant], axis=0) >= fewest)
    if not len(splits):
        return None
    early, late = seen[splits], seen[-1] - seen[splits]
    levels = early / meant[splits], late / (meant[-1] - meant[splits])
    best = int((early * np.log(levels[0]) + late * np.log(levels[1])).argmax())
    ratio = float(levels[1][best] / levels[0][best])
    factor = np.where(np.arange(len(observed)) <= splits[best], 1 / ratio, 1.0)
    error = math.sqrt(1 / late[best] - 1 / seen[-1])
    return Pattern(
        factor, _deviance(observed, expected, expected * factor), float(weeks[splits[best] + 1]), ratio, error
    )


def best_season(weeks: Floats, observed: Floats, expected: Floats) -> Pattern | None:
    """A yearly sine in the log rate, held for four weeks at a time. It takes a year and a half of records."""
    if weeks[-1] - weeks[0] < 1.5 * YEAR:
        return None
    angle = 2 * np.pi * (weeks[0] + 28 * (np.arange(len(observed)) // 4) + 14) / YEAR
    design, values = np.column_stack([np.ones(len(angle)), np.cos(angle), np.sin(angle)]), np.zeros(3)
    for _ in range(8):
        means = expected * np.exp(design @ values)
        values += np.linalg.solve(design.T * means @ design + 1e-3 * np.eye(3), design.T @ (observed - means)).clip(
            -1, 1
        )
    amplitude = math.hypot(*values[1:])
    factor = np.exp(design[:, 1:] @ values[1:]) / special.i0(amplitude)
    return Pattern(factor, _deviance(observed, expected, expected * factor), None, math.exp(2 * amplitude))
