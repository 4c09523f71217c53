"""What late and skipped services cost. Under wear-out, a long gap adds more failures than a short one saves."""

from dataclasses import replace

import numpy as np

from reliability_core.arrays import Floats, run_starts
from reliability_core.histories import FIRST_PM, Histories
from reliability_core.models.model import IntensityModel
from reliability_core.models.schedule import Schedule, stops_for
from reliability_core.models.simulation import Stops, simulate

HOLE = 4
"""A gap of this many intervals or more is taken for a hole in the records."""


def _visit_gaps(histories: Histories, schedule: Schedule) -> Floats:
    """As shares of their mean."""
    codes = [FIRST_PM + histories.pm_types.index(t.name) for t in schedule.tiers if t.name in histories.pm_types]
    visits = np.isin(histories.action, codes)
    gaps = np.diff(histories.age[visits])[~run_starts(histories.owner[visits])[1:]]
    gaps = gaps[(gaps > 0) & (gaps < HOLE * schedule.interval)]
    return gaps / gaps.mean() if len(gaps) else np.ones(1)


def lateness(model: IntensityModel, histories: Histories, schedule: Schedule, on_time: float) -> float:
    """Failures with visits as uneven as those on record, over failures with the same visits evenly spaced.

    It is 1 where the gaps' standard deviation is under the share `on_time` of their mean.
    """
    gaps = _visit_gaps(histories, schedule)
    if gaps.std() < on_time or model.ageing <= 0:
        return 1.0
    span = max(float(np.mean(histories.end - histories.entry)), schedule.visits * schedule.interval)
    jobs = schedule.jobs(min(span, 200 * schedule.interval) + schedule.interval / 2)
    life, lives = stops_for(model, jobs, 0.0, jobs[-1][0]), 20_000 // len(jobs)
    even = Stops.joined([life] * lives)
    uneven = replace(even, duration=even.duration * np.random.default_rng(1).choice(gaps, len(even.duration)))

    def failures(stops: Stops) -> float:
        return float(simulate(model, stops, np.ones((lives, 1)), 1).hazard.sum() / stops.duration.sum())

    return max(failures(uneven) / failures(even), 1.0)
