"""Today's schedule, as the records show it."""

import math
from collections.abc import Sequence

import numpy as np

from reliability_core.advice import criteria
from reliability_core.arrays import Floats, run_starts
from reliability_core.histories import CHANGE_OUT, FIRST_PM, REPLACEMENT, Histories
from reliability_core.models.lateness import HOLE
from reliability_core.models.schedule import Schedule, Tier


def current_schedule(histories: Histories) -> Schedule:
    """The regular services and replacements in the records. Planned work at irregular ages is no schedule."""
    overhaul = _regular_interval(histories, histories.action == REPLACEMENT)
    seen = np.bincount(histories.action[histories.action >= FIRST_PM] - FIRST_PM, minlength=len(histories.pm_types))
    routine = [k for k, name in enumerate(histories.pm_types) if name != CHANGE_OUT and seen[k] >= criteria.FEWEST_JOBS]
    # Types are in the natural order of their names, which settles a tie such as 500 h and 1,000 h.
    routine.sort(key=lambda k: round(math.log2(seen.max() / seen[k])))
    while routine:
        serviced = np.isin(histories.action, np.add(routine, FIRST_PM))
        visit = np.zeros(len(serviced), dtype=bool)
        visit[serviced] = run_starts(histories.owner[serviced], histories.age[serviced])
        interval = _regular_interval(histories, visit | (histories.action == REPLACEMENT) & (overhaul < math.inf))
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


def _regular_interval(histories: Histories, chosen: np.ndarray) -> float:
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
    regular = covered and high - low < criteria.REGULAR_SPREAD * middle
    mean = float(usual.mean())
    # A mean of 250.4 is a schedule of 250.
    return math.inf if not regular else float(f"{mean:.2g}") if abs(float(f"{mean:.2g}") / mean - 1) < 0.01 else mean
