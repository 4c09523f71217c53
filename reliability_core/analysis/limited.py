"""The reliability-limited schedule under the four strategies of Qarahasanlou and others (2021)."""

import math
from dataclasses import replace

import numpy as np

from reliability_core.errors import InputError
from reliability_core.models.fitting import Fit
from reliability_core.models.model import IntensityModel
from reliability_core.models.prediction import scaled
from reliability_core.models.schedule import OVERHAUL
from reliability_core.policies.comparison import Comparison
from reliability_core.policies.reliability_limited import (
    PRESETS,
    Factors,
    LimitedCycle,
    cheapest_cycle,
    constant_factors,
    fitted_factors,
    limited_intervals,
)
from reliability_core.study.settings import LimitedSetting

Strategies = dict[str, LimitedCycle]
"""By name. Those for stated conditions are there only if the model has covariates."""


def usual_conditions(fit: Fit) -> dict[str, float]:
    """Each covariate's mean over the running time on record."""
    covariates, histories = fit.problem.covariates, fit.histories
    means = (histories.age - histories.since) @ covariates.matrix / histories.exposure
    return {term.name: float(mean) for term, mean in zip(covariates.terms, means, strict=True)}


def under_conditions(fit: Fit, conditions: dict[str, float]) -> IntensityModel:
    values = usual_conditions(fit) | conditions
    exponent = sum(coefficient * values[name] for name, coefficient in fit.model.coefficients.items())
    if abs(exponent) > 30:
        raise InputError("Those conditions are far outside any on record. Bring them nearer.")
    return replace(scaled(fit.model, math.exp(exponent)), coefficients={})


def strategies(comparison: Comparison, setting: LimitedSetting, fits: dict[str | None, Fit]) -> Strategies:
    """Perfect or imperfect PM, each for average conditions and for the stated ones. Repairs are taken as minimal."""
    machine, costs, target = (
        comparison.candidates.machine,
        comparison.costs,
        comparison.candidates.scope.target_reliability,
    )
    tiers = [tier.name for tier in machine.current.tiers]
    pm_type = setting.pm_type if setting.pm_type in tiers else tiers[-1] if tiers else None
    if setting.factors == "fitted" and pm_type is None:
        raise InputError(
            "There are no regular services whose effect could be fitted. Choose a preset, or type the factors."
        )

    def imperfect(model: IntensityModel) -> Factors:
        if setting.factors == "typed":
            return constant_factors(setting.hazard_factor, setting.age_kept)
        return PRESETS.get(setting.factors) or fitted_factors(model, pm_type or "")

    average = [part.model for part in machine.parts]
    stated = {name: under_conditions(fit, setting.conditions) for name, fit in fits.items() if fit.model.coefficients}
    models = {"": average} | (
        {", stated conditions": [stated.get(part.subsystem, part.model) for part in machine.parts]} if stated else {}
    )
    shares = comparison.policies["current"].priced.options.failures[0, 0]
    failure = float(np.average([costs.weight(key) for key in machine.failure_keys], weights=shares))
    overhaul = costs.weight(machine.job_key(OVERHAUL))
    pm = costs.weight(machine.job_key(pm_type)) if pm_type else overhaul / 3
    cycles = {}
    for suffix, own in models.items():
        for name, factors in (("Perfect PM", lambda _: constant_factors(1, 0)), ("Imperfect PM", imperfect)):
            intervals = limited_intervals(
                [(model, factors(model)) for model in own],
                target,
                last_piece_only=setting.factors == "fitted" and name != "Perfect PM",
            )
            cycles[name + suffix] = cheapest_cycle(intervals, target, pm, overhaul, failure)
    return cycles
