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
    Where many failures fall on such days, or clearly more than on the days before, they prompted the work or were
    found by it. Leaving them out would lose too much, and all are taken as before it.
    """
    if not histories.half_day:
        return np.zeros(len(histories.age))
    planned, places = histories.action > FAILURE, np.arange(len(histories.age))
    stop = np.where(planned | (histories.action == NO_ACTION), places, len(places))
    following = np.minimum.accumulate(stop[::-1])[::-1]
    ahead = np.where(planned[following], histories.age[following] - histories.age, np.inf)
    same_day, day_before = np.histogram(ahead[histories.failed], histories.half_day * np.array([0, 1, 3]))[0]
    many = same_day > min(_MOST_UNSEEN * histories.failures, day_before + 3 * np.sqrt(same_day + day_before))
    return (2 * histories.half_day - ahead).clip(0) * (not many)
