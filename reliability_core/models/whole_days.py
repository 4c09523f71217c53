"""What the likelihood may see of records that have dates but no times."""

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.histories import FAILURE, NO_ACTION, Histories

_MOST_UNSEEN = 0.3


def durations(histories: Histories) -> Floats:
    """Of each stretch. With dates only, work takes effect at the end of its day, and a failure is scored at noon.

    Otherwise no failure could ever fall in the first half day after a job, which reads as wear-out.
    """
    duration = histories.age - histories.since
    last = histories.offsets[1:] - 1
    shift = np.minimum(histories.half_day, duration[last])
    duration[histories.offsets[:-1]] += shift
    duration[last] -= shift
    return duration


def unseen(histories: Histories) -> Floats:
    """For each event, how far it lies inside a day of planned work, which the likelihood leaves out.

    A date cannot say whether a failure came before or after that day's service, and either guess bends the wear-out.
    Where many failures fall on such days, leaving them out would lose too much, and all are taken as before it.
    """
    inside = np.zeros(len(histories.age))
    if histories.half_day:
        planned, places = histories.action > FAILURE, np.arange(len(inside))
        stop = np.where(planned | (histories.action == NO_ACTION), places, len(inside))
        following = np.minimum.accumulate(stop[::-1])[::-1]
        inside = (2 * histories.half_day - (histories.age[following] - histories.age)).clip(0) * planned[following]
    return inside * (np.mean(inside[histories.failed] > histories.half_day) <= _MOST_UNSEEN)
