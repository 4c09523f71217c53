"""What a fitted model expects from each asset's present state."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliability_core.arrays import Floats, Ints
from reliability_core.models.fitting import Fit
from reliability_core.models.prediction import Track, track_of
from reliability_core.models.schedule import Schedule, last_done, stops_for
from reliability_core.models.simulation import Stops, hazard_without_failures, simulate


def planned_stops(track: Track, schedule: Schedule, horizons: Floats) -> Stops:
    """Each asset's jobs over its horizon, under its latest operating conditions."""
    histories, parts = track.fit.histories, []
    for asset, (now, horizon, weight) in enumerate(zip(histories.end, horizons, track.weights_now, strict=True)):
        jobs = schedule.upcoming(now, last_done(histories, asset, schedule), horizon)
        parts.append(stops_for(track.fit.model, jobs, now, now + horizon, weight))
    return Stops.joined(parts)


def chance_of_no_failure(track: Track, schedule: Schedule, horizons: Floats) -> Floats:
    """For each asset, over its own horizon, with its scheduled jobs done. Frailty is averaged over its posterior."""
    stops, variance = planned_stops(track, schedule, horizons), track.fit.model.frailty
    hazard = np.add.reduceat(hazard_without_failures(track.fit.model, stops, track.states), stops.offsets[:-1])
    if variance < 1e-9:
        return np.exp(-hazard)
    return np.exp(-(1 / variance + track.fit.histories.counts) * np.log1p(hazard / (1 / variance + track.totals)))


def _posterior_frailties(track: Track, runs: int, rng: np.random.Generator) -> Floats:
    """Draws of each asset's multiplier, shape (assets, runs)."""
    variance, size = track.fit.model.frailty, (len(track.totals), runs)
    if variance <= 1e-9:
        return np.ones(size)
    shape, rate = 1 / variance + track.fit.histories.counts, 1 / variance + track.totals
    return rng.gamma(shape[:, None], 1 / rate[:, None], size)


def expected_failures(track: Track, horizons: Floats, runs: int, seed: int) -> Floats:
    """For each asset, over its own horizon with no planned work: the mean ∫λ. It is exact under minimal repair."""
    stops, frailties = (
        planned_stops(track, Schedule(), horizons),
        _posterior_frailties(track, runs, np.random.default_rng(seed)),
    )
    return np.add.reduceat(simulate(track.fit.model, stops, frailties, seed, track.states).hazard, stops.offsets[:-1])


def simulated_failures(
    best: Fit, fits: Sequence[Fit], schedule: Schedule, late: float, horizons: Floats, runs: int, seed: int
) -> Ints:
    """Failure counts, shape (assets, runs), spread over the bootstrap `fits` to include the doubt about `best`."""
    rng, counts = np.random.default_rng(seed), []
    each = -(-runs // len(fits))
    plain = track_of(best)
    stops = planned_stops(replace(plain, weights_now=np.ones_like(plain.weights_now)), schedule, horizons)
    for fit in fits:
        track = track_of(fit)
        weights = late * _posterior_frailties(track, each, rng) * track.weights_now[:, None]
        counts.append(simulate(fit.model, stops, weights, int(rng.integers(2**62)), track.states).counts)
    return np.hstack(counts)[:, rng.permutation(each * len(fits))[:runs]]
