"""Reliability-limited PM (Qarahasanlou and others, 2021): a PM whenever reliability falls to a target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import optimize

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.histories import FIRST_PM
from reliability_core.models.model import ARA_INF, MINIMAL, PERFECT, IntensityModel
from reliability_core.models.prediction import hazard_over
from reliability_core.models.schedule import OVERHAUL, stops_for
from reliability_core.models.simulation import Stops, simulate
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import SEED, NoOptimum, Options, for_all_models
from reliability_core.policies.policy import Policy, Scope
from reliability_core.policies.rules import Intervals

MOST_INTERVALS = 40
Factors = Callable[[int], tuple[float, float]]
"""For PM number j from 1: the factor a on the failure rate, and the share b of age kept."""

PRESETS: dict[str, Factors] = {
    "worse": lambda j: ((3 * j + 1) / (2 * j + 1), 2 * j / (3 * j + 2)),
    "basic": lambda j: ((6 * j + 1) / (5 * j + 1), j / (2 * j + 1)),
    "better": lambda j: ((10 * j + 1) / (9 * j + 1), j / (3 * j + 1)),
}


def constant_factors(hazard_factor: float, age_kept: float) -> Factors:
    """The same two factors for every PM."""
    if not (1 <= hazard_factor <= 10 and 0 <= age_kept <= 1):
        raise InputError("The hazard factor must be from 1 to 10, and the share of age kept from 0 to 1.")
    return lambda _: (hazard_factor, age_kept)


def fitted_factors(model: IntensityModel, pm_type: str) -> Factors:
    """The factors that a model gives this PM type."""
    return constant_factors(model.hazard_factor, 0.0 if model.form.pm == PERFECT else model.theta_pm.get(pm_type, 1.0))


def limited_intervals(
    parts: Sequence[tuple[IntensityModel, Factors]],
    target: float,
    count: int = MOST_INTERVALS,
    last_piece_only: bool = False,
) -> Floats:
    """Each interval T solves Σ A · [Λ0(V + T) − Λ0(V)] = −ln target, over the parts. It stops if none does.

    With `last_piece_only`, a part whose PMs have a memory of one keeps its older age, as its model says.
    """
    if not 0 < target < 1:
        raise InputError(f"The target reliability must be between 0 and 1, not {target:g}.")
    ages, weights, intervals = np.zeros(len(parts)), np.ones(len(parts)), list[float]()
    scale = min(model.eta for model, _ in parts)

    def excess(log_interval: float) -> float:
        hazards = (
            hazard_over(model, v, scale * math.exp(log_interval)) for (model, _), v in zip(parts, ages, strict=True)
        )
        return float(weights @ list(hazards)) + math.log(target)

    while len(intervals) < count and excess(-20) < 0 < excess(12):
        intervals.append(scale * math.exp(optimize.brentq(excess, -20, 12, xtol=1e-10)))
        for i, (model, factors) in enumerate(parts):
            raised, kept = factors(len(intervals))
            older = ages[i] if last_piece_only and model.form.pm.memory else kept * ages[i]
            ages[i], weights[i] = older + kept * intervals[-1], weights[i] * raised
    if not intervals:
        raise InputError("Reliability never falls to that target under this model. Raise the target.")
    return np.array(intervals)


def cycle_options(machine: Machine, pm_type: str, factors: Sequence[Factors], target: float, fitted: bool) -> Options:
    """Candidate n has n intervals, this service between them and an overhaul at the end. `factors` are by part.

    Repairs act as each part's model says. So do the PMs if `fitted`; otherwise by the factors, on all age.
    """
    parts = list(zip((part.model for part in machine.parts), factors, strict=True))
    ages, means = np.cumsum(limited_intervals(parts, target, last_piece_only=fitted)), []
    for part, factor in zip(machine.parts, factors, strict=True):
        stops = stops_for(part.model, [(age, pm_type) for age in ages[:-1]], 0.0, ages[-1])
        if not fitted:
            raised, kept = np.transpose([factor(j) for j in range(1, len(ages) + 1)])
            thetas = {str(j): float(theta) for j, theta in enumerate(kept)}
            stops = replace(
                stops,
                action=FIRST_PM + np.arange(len(ages)),
                weight=np.cumprod(np.r_[1, raised[:-1]], dtype=float),
                pm_types=tuple(thetas),
            )
            models = (
                replace(m, form=replace(m.form, pm=ARA_INF), theta_pm=thetas, hazard_factor=1.0) for m in part.models
            )
            part = replace(part, models=tuple(models))
        means.append(part.lateness * for_all_models(part, partial(_mean_failures, stops)))
    count, failures = np.arange(1.0, len(ages) + 1), np.stack(means, axis=-1) / ages[:, None]
    jobs = {pm_type: (count - 1) / ages, OVERHAUL: 1 / ages}
    return Options(count, failures, jobs, lambda n, _: Intervals(pm_type, tuple(ages[: n + 1]), target), ages=ages)


def _options(machine: Machine, scope: Scope) -> Options | NoOptimum:
    """With the heaviest service."""
    if not machine.current.tiers:
        return NoOptimum.NO_SERVICES
    if not any(part.wears and part.model.form.pm != MINIMAL for part in machine.parts):
        return NoOptimum.NO_PM_EFFECT
    name = machine.current.tiers[-1].name
    factors = [fitted_factors(part.model, name) for part in machine.parts]
    return cycle_options(machine, name, factors, scope.target_reliability, fitted=True)


def _mean_failures(stops: Stops, model: IntensityModel, precise: bool) -> Floats:
    runs = 1 if model.form.repair == MINIMAL else 4000 if precise else 30
    return np.cumsum(simulate(model, stops, np.ones((1, runs)), SEED).hazard)


POLICY = Policy("reliability_limited", 50, _options)
