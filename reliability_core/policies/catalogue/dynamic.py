"""Dynamic overhaul (Gilardoni and others): act when the failure rate reaches a limit, so each repair moves the date.

The limit is stated as an age: the one at which a machine that never failed has that failure rate. Under ARA repair
that is simply the virtual age.
"""

import math

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.compiled import compiled, compiled_inline
from reliability_core.histories import FAILURE
from reliability_core.models.model import MINIMAL, PERFECT, IntensityModel
from reliability_core.models.prediction import hazard_over
from reliability_core.models.schedule import OVERHAUL
from reliability_core.models.simulation import exponential, time_to_hazard
from reliability_core.models.state import (
    AGE,
    REDUCTION,
    SHAPE,
    Rules,
    act,
    baseline,
    new_states,
    rules_of,
    run,
    values_of,
)
from reliability_core.policies.catalogue.periodic import age_grid
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import SEED, NoOptimum, Options, for_all_models, refined
from reliability_core.policies.policy import Policy, Scope
from reliability_core.policies.rules import Threshold

_MOST_FAILURES = 300
_STAGES = ((2.5, 200_000, 300), (20.0, 10_000, 150), (math.inf, 400, 10))
"""Up to so many failures a cycle: the runs for the estimate, and for a draw."""


def age_at_intensity(model: IntensityModel, intensity: float) -> float:
    """Where a rising baseline reaches this intensity. With Φ′(τ*) it gives Gilardoni's threshold."""
    intensity = max(intensity - model.floor, 1e-300)
    if model.form.baseline == "log-linear":
        return max(math.log(intensity * model.eta) / model.growth, 0.0)
    return model.eta * math.exp(min(math.log(intensity * model.eta / model.beta) / (model.beta - 1), 300))


def wait_for(model: IntensityModel, state: Floats, threshold: float) -> float:
    """How much longer a machine in this state may run, if it does not fail. Negative when it is overdue."""
    values, rules = values_of(model, ()), rules_of(model.form)
    return model.eta * _wait(np.ascontiguousarray(state), threshold / model.eta, values, rules)


@compiled
def _wait(state: Floats, level: float, values: Floats, rules: Rules) -> float:
    return _age_at_limit(level, state[REDUCTION, 0], values[SHAPE], rules.log_linear) - state[AGE, 0]


@compiled_inline
def _age_at_limit(level: float, reduction: float, shape: float, log_linear: bool) -> float:
    if reduction <= 0:
        return level
    needed = baseline(level, shape, log_linear)[2] + reduction
    if log_linear:
        return math.log(needed) / max(shape, 1e-9)
    return math.exp(min(math.log(needed / shape) / max(shape - 1, 1e-9), 30.0))


@compiled
def _first_passages(
    levels: Floats, first: int, new: Floats, values: Floats, rules: Rules, runs: int, seed: int
) -> Floats:
    """Mean ∫λ and mean time until each level from `first` is reached, shape (levels, 2). One run serves all levels."""
    shape, totals = values[SHAPE], np.zeros((len(levels), 2))
    at_level = np.array([baseline(level, shape, rules.log_linear)[0] for level in levels])
    state = np.empty((rules.rows, 1))
    for r in range(runs):
        state[:] = new
        k, time, hazard = first, 0.0, 0.0
        for failure in range(3 * _MOST_FAILURES):
            v, reduction, to_failure = state[AGE, 0], state[REDUCTION, 0], exponential(seed, r, failure)
            before = baseline(v, shape, rules.log_linear)[0]
            target = v
            while k < len(levels):
                target = _age_at_limit(levels[k], reduction, shape, rules.log_linear)
                total = at_level[k] if reduction <= 0 else baseline(target, shape, rules.log_linear)[0]
                gain = total - before - reduction * (target - v)
                if gain > to_failure:
                    break
                totals[k, 0] += hazard + gain
                totals[k, 1] += time + target - v
                k += 1
            if k == len(levels):
                break
            step = time_to_hazard(state, to_failure, target - v, values, rules)
            time, hazard = time + step, hazard + to_failure
            run(state, step)
            act(state, FAILURE, values, rules)
        totals[k:, 0] += hazard
        totals[k:, 1] += time
    return totals / runs


def _cycles(model: IntensityModel, levels: Floats, pilot: Floats, precise: bool) -> Floats:
    """The expected failures and length of a cycle at each threshold, shape (levels, 2)."""
    if model.form.repair == MINIMAL:
        return np.column_stack([hazard_over(model, 0.0, levels), levels])
    result, done = np.zeros((len(levels), 2)), 0
    new, values, rules = new_states(model, np.zeros(1))[0], values_of(model, ()), rules_of(model.form)
    for most, many, few in _STAGES:
        upto = int(np.searchsorted(pilot, most))
        if upto > done:
            first = max(done - 1, 0)
            found = _first_passages(
                levels[:upto] / model.eta, first, new, values, rules, many if precise else few, SEED
            )
            found *= [1, model.eta]
            result[done:upto] = found[done:] * (result[first] / found[first] if done else 1)
            done = upto
    return result


def _options(machine: Machine, scope: Scope) -> Options | NoOptimum:
    if len(machine.parts) > 1:
        return NoOptimum.SEVERAL_PARTS
    part, model = machine.parts[0], machine.parts[0].model
    if not part.wears:
        return NoOptimum.NO_WEAR
    if machine.whole and machine.current.tiers:
        return NoOptimum.WHOLE_MACHINE_UNSERVICED
    levels, pilot = age_grid(machine), np.zeros(0)
    if model.form.repair != MINIMAL:
        # Good repairs keep the virtual age down, so high thresholds are in practice never reached.
        wide = np.geomspace(levels[0], levels[-1], 400)
        new = new_states(model, np.zeros(1))[0]
        reach = _first_passages(wide / model.eta, 0, new, values_of(model, ()), rules_of(model.form), 20, SEED)[:, 0]
        levels = np.geomspace(wide[0], wide[reach <= _MOST_FAILURES].max(initial=wide[1]), 120)
        pilot = np.interp(levels, wide, reach)
    fine = np.geomspace(levels[0], levels[-1], 600)
    both = refined(levels, for_all_models(part, lambda draw, precise: _cycles(draw, levels, pilot, precise)), fine)
    length, renews = both[:, :, 1], model.form.repair == PERFECT
    failures = both[:, :, :1] / length[:, :, None]
    return Options(fine, failures, {OVERHAUL: 1 / length}, lambda _, age: Threshold(age, renews), ages=length[0])


POLICY = Policy("dynamic", 30, _options, setting="threshold")
