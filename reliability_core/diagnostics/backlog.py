"""Do failures follow the next service rather than the last? That marks defects which were booked as breakdowns."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.arrays import Bools, Floats
from reliability_core.histories import Histories

_WINDOWS = np.array([0.002, 0.04, 0.08, 0.11, 0.14, 0.17, 0.2, 0.25, 0.3])


@dataclass(frozen=True)
class Clustering:
    """Failures in the last share `window` of the runs between services, at the window where they stand out most.

    Each `z` is standard normal where there is nothing to see. `z` is for their excess over failures at the same hours
    since service in runs that went on for longer. `z_shorter` is for those runs having been cut short, as when a
    breakdown brings the service forward. `deviance` is what a higher rate in a window explains.
    """

    window: float
    z: float
    z_shorter: float
    deviance: float


def last_part(lengths: Floats, share: Floats | float, half_day: float) -> Floats:
    """That share of each run. With dates only it is just under whole days, since a date stands for all of its day."""
    if not half_day:
        return share * lengths
    days = np.round(lengths / (2 * half_day)).clip(1)
    return (np.ceil(share * days) - 0.05) * lengths / days


def clustering(histories: Histories, visits: Bools) -> Clustering | None:
    """By a log-rank test, so no shape of wear can cause it. `None` with under ten failures in whole runs."""
    last, following = histories.around(visits)
    lengths, whole = np.sort((following - last)[visits & ~np.isnan(last)]), histories.failed & (following > last)
    if whole.sum() < 10:
        return None
    since, length = (histories.age - last)[whole], (following - last)[whole]
    reach = since / (1 - _WINDOWS[:, None])
    passed = np.searchsorted(lengths, since - 1e-9)
    chance, late = (np.searchsorted(lengths, reach) - passed) / (len(lengths) - passed), length < reach
    scores = (late - chance).sum(axis=1) / np.sqrt((chance * (1 - chance)).sum(axis=1) + 0.5)
    best = int(scores.argmax())
    window, late = float(_WINDOWS[best]), late[best]
    # A longer run has more failures, so a failure's own run is long on average. The plain mean errs on the safe side.
    shorter = (lengths.mean() - length[late]).sum() / (lengths.std() * math.sqrt(late.sum()) + 1e-9)
    inside, total = (length < reach).sum(axis=1), len(since)
    shares = last_part(lengths, _WINDOWS[:, None], histories.half_day).sum(axis=1) / lengths.sum()
    gains = special.xlogy(inside, inside / total / shares)
    gains += special.xlogy(total - inside, (1 - inside / total) / (1 - shares))
    deviance = 2 * (gains * (inside > total * shares)).max()
    return Clustering(window, float(scores[best]), float(shorter), float(deviance))
