"""What a machine remembers, and how running and maintenance change it.

The likelihood, the predictor and the simulator all step through these functions, so an effect is defined once.

A state is a matrix. Column 0 holds values. When a gradient is wanted, column j holds their derivatives by parameter j.
Its rows are the virtual age, the reduction of intensity, the pieces of age too old for any finite memory, the
recent pieces (newest first), and the baseline intensities at the recent failures (newest first; ARI only).
ARI repairs build the reduction up. A floor is a negative one that nothing changes.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliability_core.arrays import Floats, Ints
from reliability_core.compiled import compiled, compiled_inline, compiled_step
from reliability_core.histories import FAILURE, REPLACEMENT
from reliability_core.models.model import PERFECT, Effect, Form, IntensityModel

SCALE, SHAPE, ENTRY, THETA = 0, 1, 2, 3
"""Places in the parameter vector. The θ of action code a is at `THETA + a`."""

AGE, REDUCTION, OLD, PIECES = 0, 1, 2, 3
NONE, ALL = 0, -1
TINY = 1e-12
Baseline = tuple[float, float, float, float, float]


class Rules(NamedTuple):
    """A `Form` as the kernels read it."""

    repair: int
    pm: int
    ari: bool
    log_linear: bool
    pieces: int
    rows: int


def rules_of(form: Form) -> Rules:
    """The form, as the kernels read it."""

    def memory(effect: Effect) -> int:
        return NONE if effect.family == "minimal" else effect.memory or ALL

    ari = form.repair.family == "ari"
    repair, pm = memory(form.repair), memory(form.pm)
    pieces = max(1, pm, 0 if ari else repair)
    return Rules(repair, pm, ari, form.baseline == "log-linear", pieces, PIECES + pieces + ari * max(repair, 0))


def values_of(model: IntensityModel, pm_types: Sequence[str]) -> Floats:
    """The parameter vector of a model, for ages in units of its η."""
    shape = model.growth * model.eta if model.form.baseline == "log-linear" else model.beta
    repair = 0.0 if model.form.repair == PERFECT else model.theta_repair
    pms = [0.0 if model.form.pm == PERFECT else model.theta_pm.get(name, 1.0) for name in pm_types]
    return np.array([0.0, shape, model.entry_share, repair, model.theta_replacement, *pms])


def new_states(model: IntensityModel, ages: Floats) -> Floats:
    """For assets at these virtual ages with nothing else to remember, shape (assets, rows, 1)."""
    states = np.zeros((len(ages), rules_of(model.form).rows, 1))
    states[:, AGE, 0] = states[:, PIECES, 0] = ages / model.eta
    states[:, REDUCTION, 0] = -model.floor * model.eta
    return states


@compiled_inline
def baseline(v: float, shape: float, log_linear: bool) -> Baseline:
    """At virtual age v, with unit scale: Λ0, ∂Λ0/∂shape, λ0, ∂ln λ0/∂shape and ∂ln λ0/∂v."""
    if log_linear:
        x = shape * v
        rate = math.exp(x)
        if abs(x) < 1e-5:
            return v * (1 + x / 2), v * v * (0.5 + x / 3), rate, v, shape
        total = (rate - 1) / shape
        return total, (v * rate - total) / shape, rate, v, shape
    safe = max(v, TINY)
    log_v = math.log(safe)
    power = math.exp(shape * log_v)
    total = power if v > 0 else 0.0
    return total, total * log_v, shape * power / safe, 1 / shape + log_v, (shape - 1) / safe


@compiled_inline
def enter(state: Floats, meter: float, values: Floats) -> None:
    """Begin a history at a share of its meter reading. That age and the run to the first action are one piece."""
    for row in range(state.shape[0]):
        for j in range(state.shape[1]):
            state[row, j] = 0.0
    state[AGE, 0] = state[PIECES, 0] = values[ENTRY] * meter
    if state.shape[1] > 1:
        state[AGE, ENTRY] = state[PIECES, ENTRY] = meter


@compiled_inline
def run(state: Floats, duration: float) -> None:
    """Age the state by running, in units of η."""
    state[AGE, 0] += duration
    state[PIECES, 0] += duration


@compiled_inline
def act(state: Floats, action: int, values: Floats, rules: Rules) -> None:
    """Apply a repair, a replacement or a PM."""
    memory = rules.repair if action == FAILURE else ALL if action == REPLACEMENT else rules.pm
    if action >= FAILURE and memory != NONE:
        if rules.ari:
            _act_on_intensity(state, action, memory, values, rules)
        else:
            _reduce_age(state, THETA + action, values[THETA + action], memory, rules.pieces)


@compiled_inline
def _reduce_age(state: Floats, place: int, theta: float, memory: int, pieces: int) -> None:
    """ARA: multiply the last `memory` pieces by θ, then open a new piece."""
    width = state.shape[1]
    for row in range(OLD if memory == ALL else PIECES, PIECES + (pieces if memory == ALL else memory)):
        value = state[row, 0]
        for j in range(width):
            state[row, j] *= theta
        if width > 1:
            state[row, place] += value
    for j in range(width):
        total = state[OLD, j] + state[PIECES + pieces - 1, j]
        state[OLD, j] = total
        for row in range(PIECES + pieces - 1, PIECES, -1):
            state[row, j] = state[row - 1, j]
            total += state[row, j]
        state[PIECES, j] = 0.0
        state[AGE, j] = total


@compiled_inline
def repair_intensity(state: Floats, now: Baseline, theta: float, rules: Rules) -> None:
    """An ARI repair adds to the reduction. `now` is the baseline at the state's age.

    D' = θD + (1 − θ)(λ0 − θ^m · the intensity that now drops out of memory).
    """
    width, first, memory = state.shape[1], PIECES + rules.pieces, rules.repair
    _, _, rate, by_shape, by_age = now
    dropped, weight, slope = 0.0, 0.0, 0.0
    if memory != ALL:
        dropped, weight, slope = state[rules.rows - 1, 0], theta**memory, memory * theta ** (memory - 1)
    by_theta = state[REDUCTION, 0] - rate + (weight - (1 - theta) * slope) * dropped
    for j in range(width):
        newest = rate if j == 0 else rate * (by_age * state[AGE, j] + (by_shape if j == SHAPE else 0.0))
        state[REDUCTION, j] = theta * state[REDUCTION, j] + (1 - theta) * newest
        if memory != ALL:
            state[REDUCTION, j] -= (1 - theta) * weight * state[rules.rows - 1, j]
            for row in range(rules.rows - 1, first, -1):
                state[row, j] = state[row - 1, j]
            state[first, j] = newest
    if width > 1:
        state[REDUCTION, THETA + FAILURE] += by_theta


@compiled_step
def _act_on_intensity(state: Floats, action: int, memory: int, values: Floats, rules: Rules) -> None:
    """Under ARI repair, a PM cuts age, and rescales the reduction as it rescales the baseline."""
    first, place = PIECES + rules.pieces, THETA + action
    now = baseline(state[AGE, 0], values[SHAPE], rules.log_linear)
    if action == FAILURE:
        repair_intensity(state, now, values[place], rules)
        return
    _, _, rate, by_shape, by_age = now
    _rescale_reduction(state, 1 / rate, -by_shape, -by_age, first)
    _reduce_age(state, place, values[place], memory, rules.pieces)
    _, _, rate, by_shape, by_age = baseline(state[AGE, 0], values[SHAPE], rules.log_linear)
    _rescale_reduction(state, rate if state[AGE, 0] > 0 else 0.0, by_shape, by_age, first)


@compiled_inline
def _rescale_reduction(state: Floats, factor: float, by_shape: float, by_age: float, first: int) -> None:
    for row in range(first - 1, state.shape[0]):
        target = REDUCTION if row < first else row
        state[target, 0] *= factor
        for j in range(1, state.shape[1]):
            slope = by_age * state[AGE, j] + (by_shape if j == SHAPE else 0.0)
            state[target, j] = factor * state[target, j] + state[target, 0] * slope


@compiled_inline
def hazard_ahead(state: Floats, duration: float, values: Floats, rules: Rules) -> float:
    """The integral of the intensity over the next `duration`, if nothing is done in it."""
    v = state[AGE, 0]
    gain = baseline(v + duration, values[SHAPE], rules.log_linear)[0] - baseline(v, values[SHAPE], rules.log_linear)[0]
    return max(gain - state[REDUCTION, 0] * duration, 0.0)


@compiled
def trace(offsets: Ints, states: Floats, duration: Floats, action: Ints, values: Floats, rules: Rules) -> Floats:
    """Walk recorded histories, leaving each asset's state as it is at their end.

    Returns, for the stretch that each event ends, its opening virtual age, its reduction and its integrated intensity,
    shape (events, 3).
    """
    stretches = np.empty((len(duration), 3))
    for asset in range(len(states)):
        state = states[asset]
        for i in range(offsets[asset], offsets[asset + 1]):
            stretches[i, 0] = state[AGE, 0]
            stretches[i, 1] = state[REDUCTION, 0]
            stretches[i, 2] = hazard_ahead(state, duration[i], values, rules)
            run(state, duration[i])
            act(state, action[i], values, rules)
    return stretches
