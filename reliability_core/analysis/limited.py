"""The reliability-limited schedule under the four strategies of Qarahasanlou and others (2021)."""

import itertools
from typing import NamedTuple

import numpy as np

from reliability_core.advice.comparison import Comparison
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.errors import InputError
from reliability_core.models.fitting import Fit
from reliability_core.models.model import IntensityModel
from reliability_core.models.prediction import under_conditions
from reliability_core.models.schedule import OVERHAUL
from reliability_core.policies.catalogue.reliability_limited import (
    PRESETS,
    Factors,
    LimitedCycle,
    cheapest_cycle,
    constant_factors,
    fitted_factors,
    limited_intervals,
)
from reliability_core.policies.machine import Machine


class Strategy(NamedTuple):
    """Perfect or imperfect PM, for average conditions or for the stated ones."""

    perfect: bool
    with_covariates: bool


Strategies = dict[Strategy, LimitedCycle]


def usual_conditions(analysis: Analysis | TypedAnalysis, subsystem: str | None) -> dict[str, float]:
    """Each fitted covariate's mean over the running time on record."""
    fitted = analysis.assessments(subsystem) if isinstance(analysis, Analysis) else ()
    return {name: mean for one in fitted for name, mean in _means(one.fit).items()}


def _means(fit: Fit) -> dict[str, float]:
    covariates, histories = fit.problem.covariates, fit.histories
    means = (histories.age - histories.since) @ covariates.matrix / histories.exposure
    return {term.name: float(mean) for term, mean in zip(covariates.terms, means, strict=True)}


def _models(analysis: Analysis | TypedAnalysis, machine: Machine) -> list[list[IntensityModel]]:
    """The parts under average conditions; then, if there are covariates, under the stated ones."""
    models, settings = [part.model for part in machine.parts], analysis.settings
    if isinstance(analysis, TypedAnalysis):
        return [[settings.typed_machine.model()], models] if settings.typed_machine.covariates else [models]
    stated = {
        one.subsystem: under_conditions(one.fit.model, _means(one.fit) | settings.limited.conditions)
        for one in analysis.assessments(machine.subsystem)
        if one.fit.model.coefficients
    }
    return [models, [stated.get(part.subsystem, part.model) for part in machine.parts]] if stated else [models]


def strategies(analysis: Analysis | TypedAnalysis, comparison: Comparison) -> Strategies:
    """Each strategy's intervals and cheapest cycle. Repairs are taken as minimal."""
    machine, costs, setting = comparison.machine, comparison.costs, analysis.settings.limited
    tiers, target = [tier.name for tier in machine.current.tiers], comparison.candidates.scope.target_reliability
    pm_type = setting.pm_type if setting.pm_type in tiers else tiers[-1] if tiers else None
    if setting.factors == "fitted" and pm_type is None:
        raise InputError(
            "There are no regular services whose effect could be fitted. Choose a preset, or type the factors."
        )

    def factors(model: IntensityModel, perfect: bool) -> Factors:
        if perfect or setting.factors == "typed":
            return constant_factors(*((1, 0) if perfect else (setting.hazard_factor, setting.age_kept)))
        return PRESETS.get(setting.factors) or fitted_factors(model, pm_type or "")

    shares = comparison.current.options.failures[0, 0]
    failure = float(np.average([costs.weight(key) for key in machine.failure_keys], weights=shares))
    overhaul = costs.weight(machine.job_key(OVERHAUL))
    pm, cycles = costs.weight(machine.job_key(pm_type)) if pm_type else overhaul / 3, {}
    for (stated, models), perfect in itertools.product(enumerate(_models(analysis, machine)), (True, False)):
        parts = [(model, factors(model, perfect)) for model in models]
        intervals = limited_intervals(parts, target, last_piece_only=setting.factors == "fitted" and not perfect)
        cycles[Strategy(perfect, bool(stated))] = cheapest_cycle(intervals, target, pm, overhaul, failure)
    return cycles
