"""The seeded parametric bootstrap: draw new failures on the recorded PMs and windows, and fit again."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from reliability_core.compiled import on_all_cores
from reliability_core.errors import InputError
from reliability_core.histories import FAILURE, NO_ACTION, Histories
from reliability_core.models.covariates import Covariates
from reliability_core.models.entry import opening_ages
from reliability_core.models.fitting import Fit, refit
from reliability_core.models.prediction import Track, covariate_weights, track_of
from reliability_core.models.simulation import Stops, simulate
from reliability_core.models.state import new_states

_BATCH = 10


def resample(track: Track, rng: np.random.Generator) -> tuple[Histories, Covariates]:
    """Histories that the fitted model could have produced."""
    histories, model = track.fit.histories, track.fit.model
    # Recorded failures stay as stops that do nothing, since the covariates may change at them.
    action = np.where(histories.failed, NO_ACTION, histories.action)
    weight = covariate_weights(track.fit) * track.fit.problem.covariates.offset
    stops = Stops(histories.offsets, histories.age - histories.since, action, weight, histories.pm_types)
    states = new_states(model, opening_ages(histories, model.form) * model.entry_share)
    shape = (len(states), 1)
    frailties = rng.gamma(1 / model.frailty, model.frailty, shape) if model.frailty > 1e-6 else np.ones(shape)
    runs = simulate(model, stops, frailties, int(rng.integers(2**62)), states)
    kept = np.flatnonzero(~histories.failed | bool(track.fit.problem.covariates.terms))
    source = np.concatenate([runs.stretch, kept])
    order = np.argsort(source, kind="stable")
    drawn = np.minimum(histories.since[runs.stretch] + runs.time, histories.age[runs.stretch])
    resampled = replace(
        histories,
        offsets=np.searchsorted(source[order], histories.offsets),
        age=np.concatenate([drawn, histories.age[kept]])[order],
        action=np.concatenate([np.full(len(drawn), FAILURE), action[kept]])[order],
        rows=np.full(len(source), -1),
        half_day=0.0,
    )
    return resampled, track.fit.problem.covariates.take(source[order])


@dataclass(frozen=True, eq=False)
class Draw(Fit):
    """The estimate from one resampled fleet, set back on the real histories. That fleet had `failures`."""

    failures: int


def draws(fits: Sequence[Fit], count: int, seed: int) -> Iterator[Draw]:
    """From each of the rival `fits` in turn. A fleet that cannot be fitted is skipped, so see how many came."""
    sources = [(fit, track_of(fit), fit.problem.inverse_curvature(fit.values)) for fit in fits]

    def batch(first: int) -> list[Draw]:
        found = []
        for index in range(first, min(first + _BATCH, count)):
            fit, track, inverse = sources[index % len(sources)]
            with suppress(InputError):
                other = refit(fit, *resample(track, np.random.default_rng([seed, index])), inverse=inverse)
                values = fit.problem.carried(other.problem, other.values)
                found.append(Draw(fit.problem, values, other.log_likelihood, other.converged, other.histories.failures))
        return found

    # On small data Python's own share of the work is the larger, and threads would only queue for it.
    threads = None if len(fits[0].histories.age) > 800 else 1
    return chain.from_iterable(on_all_cores(batch, range(0, count, _BATCH), threads))
