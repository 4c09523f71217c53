"""The one log-likelihood, Σ ln λ(failure) − ∫λ, with its analytic gradient.

The parameter vector is: ln η, the shape, the entry share, a θ for each action, the frailty variance, the floor's
age, and a coefficient for each column of the design. The hazard factor is one of those columns, since ln A(t) is ln a
times the PMs so far.
"""

import math
from typing import NamedTuple

from reliability_core.arrays import Floats, Ints
from reliability_core.compiled import compiled_inline, compiled_step
from reliability_core.histories import FAILURE
from reliability_core.models.state import (
    AGE,
    REDUCTION,
    SCALE,
    SHAPE,
    THETA,
    Rules,
    act,
    baseline,
    enter,
    repair_intensity,
    run,
)


class Data(NamedTuple):
    """Histories as in `Histories`, with each stretch's duration, and its row of the design."""

    offsets: Ints
    entry: Floats
    duration: Floats
    unseen: Floats
    """So much at the end of a stretch is not scored; nor is its failure, if that is more than `lag`."""
    action: Ints
    design: Floats
    offset: Floats
    """A known factor on the intensity. Where it is zero, the stretch must not end in a failure."""
    counts: Ints
    lag: float
    """A failure is scored this long before its event, at most half-way back along its stretch."""


class Workspace(NamedTuple):
    """`exposure` has a row for each asset: its ∫λ at unit scale in column 0, and that integral's gradient."""

    state: Floats
    gradient: Floats
    exposure: Floats


@compiled_step
def log_likelihood(data: Data, work: Workspace, values: Floats, rules: Rules, best_scale: bool) -> float:
    """Also fills in `work.gradient`. With `best_scale`, first sets `values[SCALE]` to the best for the other values."""
    counts, gradient, exposure = data.counts, work.gradient, work.exposure
    frailty_place = work.state.shape[1]
    total = _walk(data, work, values, rules)
    variance, failures = float(values[frailty_place]), 0
    for count in counts:
        failures += count
    # Every intensity has the factor η^(−power), which the walk leaves out.
    power = 1.0 if rules.log_linear else values[SHAPE]
    if best_scale:
        values[SCALE] = -_best_log_rate(exposure, counts, failures, variance) / power
    log_rate = -power * values[SCALE]
    rate = math.exp(log_rate)
    total += failures * log_rate
    by_log_rate = float(failures)
    for asset in range(len(counts)):
        expected = rate * exposure[asset, 0]
        term, by_variance = _survival_term(counts[asset], expected, variance)
        total += term
        gradient[frailty_place] += by_variance
        weight = (1 + variance * counts[asset]) / (1 + variance * expected)
        by_log_rate -= weight * expected
        for j in range(1, len(values)):
            gradient[j] -= weight * rate * exposure[asset, j]
    gradient[SCALE] = -power * by_log_rate
    if not rules.log_linear:
        gradient[SHAPE] -= values[SCALE] * by_log_rate
    return total


@compiled_inline
def _walk(data: Data, work: Workspace, values: Floats, rules: Rules) -> float:
    """At unit scale: returns Σ ln λ, and fills in its gradient and each asset's exposure."""
    offsets, entry, duration, unseen, action, design, offset, _, lag = data
    state, gradient, exposure = work
    columns, width, shape, total, product = design.shape[1], state.shape[1], values[SHAPE], 0.0, 1.0
    _, _, floor, floor_by_shape, floor_by_age = baseline(values[width + 1], shape, False)
    floor, by_floor = floor if values[width + 1] > 0 else 0.0, 0.0
    for j in range(len(values)):
        gradient[j] = 0.0
        for asset in range(len(entry)):
            exposure[asset, j] = 0.0
    for asset in range(len(entry)):
        enter(state, entry[asset], values)
        watched, v, now = 0.0, -1.0, (0.0, 0.0, 0.0, 0.0, 0.0)
        for i in range(offsets[asset], offsets[asset + 1]):
            log_weight = 0.0
            for c in range(columns):
                log_weight += values[width + 2 + c] * design[i, c]
            weight = offset[i] * (math.exp(log_weight) if columns else 1.0)
            step = max(duration[i] - unseen[i], 0.0)
            before = now if state[AGE, 0] == v else baseline(state[AGE, 0], shape, rules.log_linear)
            run(state, step)
            v = state[AGE, 0]
            now = baseline(v, shape, rules.log_linear)
            gain = weight * (now[0] - before[0] + (floor - state[REDUCTION, 0]) * step)
            watched += weight * step
            exposure[asset, 0] += gain
            exposure[asset, SHAPE] += weight * (now[1] - before[1])
            for j in range(1, width):
                exposure[asset, j] += weight * ((now[2] - before[2]) * state[AGE, j] - state[REDUCTION, j] * step)
            for c in range(columns):
                exposure[asset, width + 2 + c] += gain * design[i, c]
            if action[i] == FAILURE and unseen[i] <= lag:
                at = baseline(v - min(lag, step / 2), shape, rules.log_linear) if lag > 0 else now
                intensity = max(at[2] + floor - state[REDUCTION, 0], 1e-300)
                total, product = _with_factor(total + log_weight, product, intensity * offset[i])
                inverse = 1 / intensity
                by_floor += inverse
                gradient[SHAPE] += at[2] * inverse * at[3]
                for j in range(1, width):
                    gradient[j] += (at[2] * at[4] * state[AGE, j] - state[REDUCTION, j]) * inverse
                for c in range(columns):
                    gradient[width + 2 + c] += design[i, c]
            run(state, duration[i] - step)
            if rules.ari and action[i] == FAILURE and state[AGE, 0] == v:
                # What `act` would do, without working out the baseline again.
                repair_intensity(state, now, values[THETA + FAILURE], rules)
            else:
                act(state, action[i], values, rules)
        if floor > 0:
            exposure[asset, SHAPE] += watched * floor * floor_by_shape
            exposure[asset, width + 1] = watched * floor * floor_by_age
    if floor > 0:
        gradient[SHAPE] += by_floor * floor * floor_by_shape
        gradient[width + 1] = by_floor * floor * floor_by_age
    return total + math.log(product)


@compiled_inline
def _with_factor(total: float, product: float, factor: float) -> tuple[float, float]:
    """Add ln `factor` to `total` + ln `product`. A logarithm is slow, so waits until the product nears a limit."""
    if 1e-250 < product * factor < 1e250:
        return total, product * factor
    return total + math.log(product) + math.log(factor), 1.0


@compiled_inline
def _survival_term(failures: int, expected: float, variance: float) -> tuple[float, float]:
    """ln E[u^n exp(−uΛ)] over a gamma frailty u of mean 1, and its derivative by the variance."""
    if variance * (failures + expected) < 1e-6:
        slope = ((failures - expected) ** 2 - failures) / 2
        return variance * slope - expected, slope
    shrink = math.log1p(variance * expected)
    term = -(1 / variance + failures) * shrink
    slope = shrink / variance**2 - (1 / variance + failures) * expected / (1 + variance * expected)
    for i in range(1, failures):
        term += math.log1p(i * variance)
        slope += i / (1 + i * variance)
    return term, slope


@compiled_inline
def _best_log_rate(exposure: Floats, counts: Ints, failures: int, variance: float) -> float:
    """In closed form without frailty; with it, by Newton's method on a concave function."""
    total = 0.0
    for asset in range(len(counts)):
        total += exposure[asset, 0]
    log_rate = math.log(failures / total)
    for _ in range(60 if variance > 0 else 0):
        slope, curvature = 0.0, 0.0
        for asset in range(len(counts)):
            expected = math.exp(log_rate) * exposure[asset, 0]
            slope += (counts[asset] - expected) / (1 + variance * expected)
            curvature += expected * (1 + variance * counts[asset]) / (1 + variance * expected) ** 2
        step = max(-1.0, min(1.0, slope / curvature))
        log_rate += step
        if abs(step) < 1e-11:
            break
    return log_rate
