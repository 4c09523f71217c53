"""Today's schedule: the latest one that the records show."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.screening import completed
from reliability_core.arrays import Floats, Ints, run_starts
from reliability_core.events import EventLog
from reliability_core.histories import CHANGE_OUT, FIRST_PM, NO_ACTION, REPLACEMENT, Histories
from reliability_core.models.calendar import Calendar
from reliability_core.models.lateness import HOLE
from reliability_core.models.schedule import Schedule, Tier


@dataclass(frozen=True, eq=False)
class Period:
    """One schedule, and the `histories` under it from the day `start` on, as the `Calendar` counts days."""

    start: float
    schedule: Schedule
    histories: Histories


@dataclass(frozen=True, eq=False)
class Practice:
    """The `periods` in order. By PM type, for the running between that service or a heavier one: the longest that was
    `planned` in any period, and the longest `observed`. `spread` is the ratio of the assets' usual intervals."""

    periods: tuple[Period, ...]
    planned: dict[str, float]
    observed: dict[str, float]
    spread: float
    dated: bool

    @property
    def today(self) -> Schedule:
        return self.periods[-1].schedule


def practice_of(log: EventLog, histories: Histories) -> Practice:
    """Services that seem to be missing from the records are taken as done."""
    calendar = Calendar.of(log, histories)
    histories = completed(log, histories)[0].histories
    days = calendar.days(histories)
    edges = [-math.inf, *_changes(histories, days), math.inf]
    parts = [(start, _during(histories, days, start, end)) for start, end in itertools.pairwise(edges)]
    periods = tuple(Period(start, current_schedule(part), part) for start, part in parts)
    today, latest, planned, observed = periods[-1].schedule, periods[-1].histories, {}, {}
    order = [tier.name for tier in today.tiers]
    for name in order:
        schedules = (period.schedule.gap(name, order) for period in periods)
        planned[name] = max(gap for gap in schedules if gap < math.inf)
        gaps = runs_between(histories, today.covering(name))[0]
        longest = float(np.quantile(gaps, criteria.OBSERVED_QUANTILE)) if len(gaps) else 0.0
        # A service that went unrecorded looks like a long interval, so these count only so far.
        observed[name] = max(min(longest, criteria.TRIAL_STEP * planned[name]), criteria.AS_PLANNED * planned[name])
    gaps, ends = runs_between(latest, order)
    usual = pd.Series(gaps).groupby(latest.owner[ends]).agg(["median", "size"]).query("size >= 6")["median"]
    spread = float(usual.quantile(0.85) / usual.quantile(0.15)) if len(usual) else 1.0
    return Practice(periods, planned, observed, spread, calendar.dated)


def runs_between(histories: Histories, pm_types: Sequence[str]) -> tuple[Floats, Ints]:
    """The running from each visit with one of these services to the next, and the event that ends it."""
    visits = histories.visits(pm_types)
    gaps = histories.age - histories.around(visits)[0]
    ends = np.flatnonzero(visits & (gaps > 0))
    return gaps[ends], ends


def _changes(histories: Histories, days: Floats) -> list[float]:
    """The days on which the interval of the visits, or of a heavier service, changed for good."""
    names, series = histories.services, []
    for k in range(min(len(names), 4)):
        gaps, ends = runs_between(histories, names[k:])
        opened = days[np.flatnonzero(visits := histories.visits(names[k:]))][np.cumsum(visits)[ends] - 2]
        series.append((opened, np.log(gaps)))

    def within(start: float, end: float) -> list[float]:
        found = [
            _best_split(day[(day >= start) & (day < end)], logs[(day >= start) & (day < end)], len(histories.assets))
            for day, logs in series
        ]
        score, split = max(found, default=(0.0, 0.0))
        return [*within(start, split), split, *within(split, end)] if score > criteria.CHANGE_Z else []

    return within(-math.inf, math.inf)


def _best_split(days: Floats, logs: Floats, assets: int) -> tuple[float, float]:
    """The rank-sum z of the best split of the gaps by the day that each began, and that day. Zero if it is slight."""
    order, fewest = np.argsort(days, kind="stable"), max(criteria.FEWEST_RUNS, 2 * assets)
    count, days, logs = len(days), days[order], logs[order]
    sizes = np.arange(fewest, count - fewest + 1)
    sizes = sizes[days[sizes] > days[sizes - 1]]
    if not len(sizes):
        return 0.0, 0.0
    sums = np.cumsum(pd.Series(logs.round(6)).rank().to_numpy() - (count + 1) / 2)[sizes - 1]
    scores = np.abs(sums) / np.sqrt(sizes * (count - sizes) * (count + 1) / 12)
    size = sizes[scores.argmax()]
    material = abs(np.median(logs[:size]) - np.median(logs[size:])) > math.log(criteria.NEW_INTERVAL)
    return float(scores.max() * material), float(days[size])


def _during(histories: Histories, days: Floats, start: float, end: float) -> Histories:
    """From each asset's first event in the span to its last. One with none there is left with no running."""
    if (start, end) == (-math.inf, math.inf):
        return histories
    inside, closing = (days >= start) & (days < end), histories.action == NO_ACTION
    ages = pd.Series(histories.age[inside]).groupby(histories.owner[inside])
    first, last = (
        edge.reindex(range(len(histories.assets))).fillna(pd.Series(histories.end)) for edge in (ages.min(), ages.max())
    )
    entry = histories.entry if start == -math.inf else first.to_numpy()
    cut = replace(
        histories,
        entry=np.minimum(entry, last.to_numpy()),
        age=np.where(closing, last.to_numpy()[histories.owner], histories.age),
    )
    return cut.taking(np.flatnonzero(inside | closing))


def current_schedule(histories: Histories) -> Schedule:
    """The regular services and replacements in the records. Planned work at irregular ages is no schedule."""
    overhaul = _regular_interval(histories, histories.action == REPLACEMENT, criteria.REGULAR_SPREAD[1])
    seen = np.bincount(histories.action[histories.action >= FIRST_PM] - FIRST_PM, minlength=len(histories.pm_types))
    routine = [k for k, name in enumerate(histories.pm_types) if name != CHANGE_OUT and seen[k] >= criteria.FEWEST_JOBS]
    # Types are in the natural order of their names, which settles a tie such as 500 h and 1,000 h.
    routine.sort(key=lambda k: round(math.log2(seen.max() / seen[k])))
    while routine:
        serviced = np.isin(histories.action, np.add(routine, FIRST_PM))
        visit = np.zeros(len(serviced), dtype=bool)
        visit[serviced] = run_starts(histories.owner[serviced], histories.age[serviced])
        interval = _regular_interval(
            histories, visit | (histories.action == REPLACEMENT) & (overhaul < math.inf), criteria.REGULAR_SPREAD[0]
        )
        stacked = bool(serviced.sum() - visit.sum() > 0.5 * seen[routine[1:]].sum())
        covered = seen[routine] if stacked else np.cumsum(seen[routine][::-1])[::-1]
        multiples = [
            _usual_multiple(histories, visit, routine[k : k + 1] if stacked else routine[k:])
            or max(1, round(visit.sum() / count))
            for k, count in enumerate(covered)
        ]
        if interval < math.inf and multiples[-1] <= 48 and (stacked or len(set(multiples)) == len(multiples)):
            tiers = tuple(Tier(histories.pm_types[k], m) for k, m in zip(routine, multiples, strict=True))
            return Schedule(interval, tiers, overhaul, stacked)
        routine.pop()
    return Schedule(overhaul=overhaul)


def _usual_multiple(histories: Histories, visit: np.ndarray, types: Sequence[int]) -> int:
    """The visits from one of these services to the next, where most cycles agree; else 0.

    A ratio of counts is wrong over a period of only a cycle or two.
    """
    done = np.isin(histories.action, np.add(types, FIRST_PM))
    steps = np.diff(np.cumsum(visit)[done])[~run_starts(histories.owner[done])[1:]]
    counts = np.bincount(steps[steps > 0], minlength=1)
    return (
        int(counts.argmax()) if counts.max() >= max(criteria.FEWEST_JOBS, criteria.USUAL_CYCLES * counts.sum()) else 0
    )


def _regular_interval(histories: Histories, chosen: np.ndarray, spread: float) -> float:
    """The mean gap between the chosen events, if they are regular and cover most of the records; else infinity."""
    owner, age = histories.owner[chosen], histories.age[chosen]
    first = run_starts(owner)
    gaps: Floats = np.where(first, age, age - np.roll(age, 1))
    gaps = gaps[(gaps > 0) & (~first | (histories.entry[owner] == 0) & histories.entry_known)]
    if len(gaps) < criteria.FEWEST_JOBS:
        return math.inf
    low, middle, high = np.percentile(gaps, [25, 50, 75])
    usual = gaps[gaps < HOLE * middle]
    covered = chosen.sum() * usual.mean() > criteria.SCHEDULE_COVERS * histories.exposure
    regular = covered and high - low < spread * middle
    mean = float(usual.mean())
    # A mean of 250.4 is a schedule of 250.
    return math.inf if not regular else float(f"{mean:.2g}") if abs(float(f"{mean:.2g}") / mean - 1) < 0.01 else mean
