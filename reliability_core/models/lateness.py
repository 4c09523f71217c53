"""What late and skipped services cost. Under wear-out, a long gap adds more failures than a short one saves."""

import numpy as np

from reliability_core.arrays import Floats, run_starts
from reliability_core.histories import FIRST_PM, NO_ACTION, Histories
from reliability_core.models.fitting import Fit
from reliability_core.models.schedule import Schedule
from reliability_core.models.simulation import Stops, simulate

_LAX = 0.15
"""Gaps between visits whose standard deviation is under this share of the interval count as on time."""


def _visit_gaps(histories: Histories, schedule: Schedule) -> Floats:
    """As shares of their mean. A gap of four intervals or more is taken for a hole in the records."""
    codes = [FIRST_PM + histories.pm_types.index(t.name) for t in schedule.tiers if t.name in histories.pm_types]
    visits = np.isin(histories.action, codes)
    gaps = np.diff(histories.age[visits])[~run_starts(histories.owner[visits])[1:]]
    gaps = gaps[(gaps > 0) & (gaps < 4 * schedule.interval)]
    return gaps / gaps.mean() if len(gaps) else np.ones(1)


def lateness(fit: Fit, schedule: Schedule) -> float:
    """Failures with visits as uneven as those on record, over failures with the same visits evenly spaced."""
    histories = fit.histories
    gaps = _visit_gaps(histories, schedule)
    if gaps.std() < _LAX or fit.model.ageing <= 0:
        return 1.0
    span = max(float(np.mean(histories.end - histories.entry)), schedule.visits * schedule.interval)
    jobs = schedule.jobs(min(span, 200 * schedule.interval) + schedule.interval / 2)
    even = np.diff([age for age, _ in jobs], prepend=0)
    codes = {name: FIRST_PM + k for k, name in enumerate(histories.pm_types)}
    lives = 20_000 // len(jobs)
    action = np.tile([codes.get(name, NO_ACTION) for _, name in jobs], lives)
    uneven = np.random.default_rng(1).choice(gaps, len(action))

    def failures(duration: Floats) -> float:
        stops = Stops(np.arange(lives + 1) * len(jobs), duration, action, np.ones(len(action)), histories.pm_types)
        return float(simulate(fit.model, stops, np.ones((lives, 1)), 1).hazard.sum() / duration.sum())

    return max(failures(np.tile(even, lives) * uneven) / failures(np.tile(even, lives)), 1.0)
