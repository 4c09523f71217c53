"""Competing modes: a rival to one virtual age, which claims only the wear that shows between services.

Each service has modes that it, or a heavier one, renews. Under them lies a floor, and failures that a visit brings on.
The shapes are a mix of fixed ones with weights of zero or more, so the fit follows the records closely.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from reliability_core.arrays import Floats, Ints
from reliability_core.histories import PAUSE
from reliability_core.models.checking import with_times
from reliability_core.models.fitting import Fit
from reliability_core.models.prediction import covariate_weights, track_of
from reliability_core.models.problem import Problem
from reliability_core.models.schedule import Schedule

_SHAPES = np.array([1.3, 1.7, 2.3, 3.2, 4.5, 7.0])
_SETTLING = np.array([0.03, 0.1])
"""The mean delays of failures that a visit brings on, in intervals."""
_CUTS = np.array([0.04, 0.12, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9, 1.0, 1.15])
"""Where each run is cut into bands, in intervals."""


@dataclass(frozen=True, eq=False)
class Modes:
    """`weights` has a row for the estimate and for each draw. `gain` is its log-likelihood in the bands, less that of
    the intensity model. It makes the `share` of a part's estimate, and stands in for the draws at `rows`."""

    today: Schedule
    weights: Floats
    gain: float
    share: float = 0.0
    rows: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    def rates(self, schedules: Sequence[Schedule]) -> Floats:
        """Failures a unit of age, shape (models, schedules). A mode that nothing renews makes them very large."""
        order = [tier.name for tier in self.today.tiers]
        gaps = np.array([[schedule.gap(name, order) for schedule in schedules] for name in order]).clip(
            max=100 * self.today.visits * self.today.interval
        )
        spans = np.vstack([gaps[[0] * (1 + len(_SETTLING))], np.repeat(gaps, len(_SHAPES), axis=0)])
        return self.weights @ (_totals(gaps, self.today) / spans)


def _totals(since: Floats, today: Schedule) -> Floats:
    """Each shape's integral from its last renewal. `since` has the running since each tier, a row a tier."""
    scales = np.array([tier.multiple * today.interval for tier in today.tiers])[:, None, None]
    wear = scales * (since[:, None] / scales) ** _SHAPES[:, None]
    settling = -today.interval * np.expm1(-since[0] / (_SETTLING[:, None] * today.interval))
    return np.vstack([since[0], settling, *wear])


def competing_modes(fit: Fit, today: Schedule, draws: int, seed: int) -> Modes | None:
    """By maximum likelihood on the counts in bands of running since each service. `None` if few failures follow one.

    With dates only, the days of the visits are left out: a date cannot put a failure and a service in order.
    """
    half_day, fit = fit.histories.half_day, with_times(fit)
    names, histories = [tier.name for tier in today.tiers], fit.histories
    visits = histories.visits(names)
    cuts = (histories.age[visits, None] + _CUTS * today.interval).ravel()
    owners = np.repeat(histories.owner[visits], len(_CUTS))
    following = np.repeat(np.r_[histories.age[visits][1:], np.inf], len(_CUTS))
    inside = (cuts < following) | (owners != np.repeat(np.r_[histories.owner[visits][1:], -1], len(_CUTS)))
    cut, source = histories.with_events(owners[inside], cuts[inside], PAUSE)
    if half_day:
        edges = np.r_[histories.age[visits] - half_day, histories.age[visits] + half_day]
        cut, again = cut.with_events(np.tile(histories.owner[visits], 2), edges, PAUSE)
        source = source[again]
    track = track_of(replace(fit, problem=Problem(cut, fit.form, fit.problem.covariates.take(source))))
    lasts = np.array([cut.around(cut.visits(today.covering(name)))[0] for name in names])
    middle = (cut.age + cut.since) / 2
    on_visit_day = np.fmin(middle - lasts[0], cut.around(cut.visits(names))[1] - middle) < half_day
    known = ~np.isnan(lasts).any(axis=0) & ~on_visit_day
    if cut.failed[known].sum() < 4 * len(_CUTS):
        return None
    lasts, weight = lasts[:, known], (track.weight * track.frailties[cut.owner])[known]
    exposure = (_totals(cut.age[known] - lasts, today) - _totals(cut.since[known] - lasts, today)) * weight
    band = np.searchsorted(_CUTS * today.interval, middle[known] - lasts[0])
    cells = np.unique(np.vstack([band, np.round((lasts[0] - lasts) / today.interval)]), axis=1, return_inverse=True)[
        1
    ].ravel()
    design = np.array([np.bincount(cells, row) for row in exposure]) + 1e-12
    counts, expected = (np.bincount(cells, values[known]) for values in (cut.failed, track.expected))
    samples = np.vstack([counts, np.random.default_rng(seed).poisson(counts, (draws, len(counts)))])
    weights = np.tile(counts.sum() / design.sum(axis=1) / len(design), (len(samples), 1))
    for _ in range(400):
        weights *= (samples / (weights @ design + 1e-300)) @ design.T / design.sum(axis=1)
    gain = special.xlogy(counts, (weights[0] @ design + 1e-9) / (expected * counts.sum() / expected.sum() + 1e-9)).sum()
    typical = np.average(covariate_weights(fit), weights=histories.age - histories.since)
    return Modes(today, weights * typical, float(gain))
