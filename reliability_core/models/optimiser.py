"""BFGS within bounds, compiled together with the likelihood.

A comparison of policies takes a thousand refits, and scipy's optimisers spend longer between two evaluations than the
likelihood takes. They still serve as the independent cross-check.
"""

import math

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.compiled import compiled, compiled_inline, compiled_step
from reliability_core.models.likelihood import Data, Workspace, log_likelihood
from reliability_core.models.state import Rules

SHARE, POSITIVE, VARIANCE, REAL = range(4)
PLACE, KIND, STEP, LOW, HIGH = range(5)
"""The columns of the table of free parameters. `LOW` and `HIGH` bound x, not the parameter."""
_MOST_STEPS = 300
_HIDDEN_GAIN = 1e-3


@compiled_inline
def from_x(kind: float, x: float, step: float) -> tuple[float, float]:
    """A parameter at the optimiser's x, and its derivative by x."""
    if kind == SHARE:
        return math.sin(x) ** 2, math.sin(2 * x)
    if kind == POSITIVE:
        return math.exp(x), math.exp(x)
    return (x * x, 2 * x) if kind == VARIANCE else (x * step, step)


@compiled_step
def _cost(
    data: Data,
    work: Workspace,
    values: Floats,
    rules: Rules,
    best_scale: bool,
    free: Floats,
    xs: Floats,
    slopes: Floats,
) -> float:
    """−log L, or infinity. Fills in `values` and `slopes`; a slope that pushes against a bound counts as none."""
    for i in range(len(xs)):
        values[int(free[i, PLACE])], slopes[i] = from_x(free[i, KIND], xs[i], free[i, STEP])
    cost = -log_likelihood(data, work, values, rules, best_scale)
    for i in range(len(xs)):
        slopes[i] *= -work.gradient[int(free[i, PLACE])]
        if not abs(slopes[i]) < 1e100:
            return math.inf
        if (xs[i] <= free[i, LOW] and slopes[i] > 0) or (xs[i] >= free[i, HIGH] and slopes[i] < 0):
            slopes[i] = 0.0
    return cost if abs(cost) < math.inf else math.inf


@compiled
def maximise(
    data: Data,
    work: Workspace,
    values: Floats,
    rules: Rules,
    best_scale: bool,
    free: Floats,
    xs: Floats,
    inverse: Floats,
    tolerance: float,
) -> tuple[float, bool]:
    """Move `xs` until neither the last step nor the next promises `tolerance`. Returns log L and whether it got there.

    `inverse` is a first guess at the inverse curvature. `values` and `work` are left as they are at the last point.
    """
    n = len(xs)
    scratch = np.zeros((5, n))
    slopes, trial, trial_slopes, direction, bent = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    cost = _cost(data, work, values, rules, best_scale, free, xs, slopes)
    gain, restarted = math.inf, False
    for _ in range(_MOST_STEPS if n and cost < math.inf else 0):
        promise = _aim(inverse, slopes, direction)
        if promise < tolerance and (gain < 10 * tolerance or promise < tolerance**2):
            return -cost, True
        length, trial_cost = 1.0, math.inf
        # A promise this small may be lost in the rounding of a long sum, and shorter steps would not find it.
        for _ in range(25 if promise > 1e-7 else 2):
            for i in range(n):
                trial[i] = min(max(xs[i] + length * direction[i], free[i, LOW]), free[i, HIGH])
            trial_cost = _cost(data, work, values, rules, best_scale, free, trial, trial_slopes)
            if trial_cost < cost - 1e-4 * length * promise:
                break
            length *= 0.3
        if not trial_cost < cost:
            cost = _cost(data, work, values, rules, best_scale, free, xs, slopes)
            if restarted or promise < 1e-6:
                # No step gains. That is the maximum only if the slope promised no more than rounding can hide.
                return -cost, promise < _HIDDEN_GAIN
            restarted = True
            _forget(inverse)
            continue
        for i in range(n):
            direction[i], xs[i] = trial[i] - xs[i], trial[i]
            trial[i], slopes[i] = trial_slopes[i] - slopes[i], trial_slopes[i]
        _learn(inverse, direction, trial, bent)
        gain, cost, restarted = cost - trial_cost, trial_cost, False
    return -cost, n == 0 and cost < math.inf


@compiled_inline
def _aim(inverse: Floats, slopes: Floats, direction: Floats) -> float:
    """The Newton step, cut to length 1, over the parameters that can move.

    Returns the fall in cost along its tangent.
    """
    longest, promise = 1.0, 0.0
    for i in range(len(slopes)):
        direction[i] = 0.0
        for j in range(len(slopes) if slopes[i] != 0 else 0):
            direction[i] -= inverse[i, j] * slopes[j]
        longest, promise = max(longest, abs(direction[i])), promise - direction[i] * slopes[i]
    for i in range(len(slopes)):
        direction[i] /= longest
    return promise / longest


@compiled_inline
def _forget(inverse: Floats) -> None:
    for i in range(len(inverse)):
        for j in range(len(inverse)):
            inverse[i, j] = 1e-2 * (i == j)


@compiled_inline
def _learn(inverse: Floats, moved: Floats, change: Floats, bent: Floats) -> None:
    """The BFGS update. Where the surface does not curve upward, longer steps are called for instead."""
    n, along, across = len(moved), 0.0, 0.0
    for i in range(n):
        bent[i] = 0.0
        for j in range(n):
            bent[i] += inverse[i, j] * change[j]
        along, across = along + moved[i] * change[i], across + bent[i] * change[i]
    for i in range(n):
        for j in range(n):
            if along > 1e-14:
                inverse[i, j] += (
                    (1 + across / along) * moved[i] * moved[j] - bent[i] * moved[j] - moved[i] * bent[j]
                ) / along
            else:
                inverse[i, j] *= 2
