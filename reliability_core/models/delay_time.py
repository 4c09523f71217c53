"""The delay-time model (Christer and Waller, 1984): defects arise at a steady rate, and fail unless found first."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.arrays import Floats

_BANDS = 10
_GRID = np.array(
    list(
        itertools.product(
            np.geomspace(0.15, 30, 70), [1, 1.25, 1.5, 1.8, 2.2, 2.7, 3.3], [0, 0.01, 0.03, 0.06, 0.1, 0.17, 0.25, 0.4]
        )
    )
).T
"""The delay's Weibull scale, in mean intervals; its shape; and the share of faults that fail with no delay."""


@dataclass(frozen=True, eq=False)
class DelayTime:
    """`found` is the defects on record a unit of age. `delays` has scale, shape and sudden share, for the estimate and
    each bootstrap draw: shape (3, models). `p_value` is of its fit to the failures and defects."""

    found: float
    delays: Floats
    p_value: float = 1.0

    def share_failing(self, intervals: Floats) -> Floats:
        """b(T): the share of faults that fail under inspection at each interval, shape (models, intervals)."""
        return _failed_by(self.delays, intervals) / intervals


def _failed_by(delays: Floats, ages: Floats) -> Floats:
    """∫F from an inspection to each age, where F is the chance that a fault has failed after so long."""
    scale, shape, sudden = delays[:, :, None]
    waiting = scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, (ages / scale) ** shape)
    return np.maximum(ages - (1 - sudden) * waiting, 1e-12 * ages)


def delay_time(lengths: Floats, since: Floats, defects: int, draws: int, seed: int) -> DelayTime:
    """By maximum likelihood, from the runs between inspections, each failure's age in its run, and the defects."""
    grid = _GRID * [[lengths.mean()], [1], [1]]
    edges = np.r_[np.linspace(0, lengths.mean(), _BANDS), lengths.max()]
    typical = np.quantile(lengths, (np.arange(20) + 0.5) / 20)
    reached = (
        np.stack([_failed_by(grid, np.minimum(edges, length)) for length in typical]).mean(axis=0) / typical.mean()
    )
    chances = np.column_stack([np.diff(reached), 1 - reached[:, -1]]).clip(1e-9)
    counts = np.r_[np.histogram(since, edges)[0], defects]
    samples = np.vstack([counts, np.random.default_rng(seed).poisson(counts, (draws, len(counts)))])
    best = (samples @ np.log(chances).T).argmax(axis=1)
    deviance = 2 * special.xlogy(counts, counts / (counts.sum() * chances[best[0]])).sum()
    p_value = float(special.chdtrc(len(counts) - 1 - len(grid), max(deviance, 0.0)))
    return DelayTime(defects / lengths.sum(), grid[:, best], p_value)
