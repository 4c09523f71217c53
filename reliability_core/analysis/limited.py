"""The reliability-limited schedule under the four strategies of Qarahasanlou and others (2021)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reliability_core.advice.comparison import Comparison
from reliability_core.advice.records import advice_fits
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.models.fitting import Fit
from reliability_core.models.model import IntensityModel
from reliability_core.models.prediction import under_conditions
from reliability_core.models.schedule import OVERHAUL
from reliability_core.policies.catalogue.reliability_limited import (
    PRESETS,
    Factors,
    constant_factors,
    cycle_options,
    fitted_factors,
)
from reliability_core.policies.costs import Amount, Price, pm_key
from reliability_core.policies.machine import Machine
from reliability_core.policies.pricing import price
from reliability_core.policies.schedules import one_schedule


class Strategy(NamedTuple):
    """Perfect or imperfect PM, for average conditions or for the stated ones."""

    perfect: bool
    with_covariates: bool


@dataclass(frozen=True, eq=False)
class LimitedCycle:
    """`rates[n]` is the rate with n PMs before the overhaul, and `today` that of current practice on the same model.

    `best` is `None` while the rate is still falling at the end.
    """

    intervals: Floats
    rates: Floats
    today: float

    @property
    def best(self) -> int | None:
        return int(self.rates.argmin()) if self.rates.argmin() < len(self.rates) - 1 else None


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
        one.subsystem: under_conditions(
            advice_fits(one, not machine.current.tiers)[0].model, _means(one.fit) | settings.limited.conditions
        )
        for one in analysis.assessments(machine.subsystem)
        if one.fit.model.coefficients
    }
    return [models, [stated.get(part.subsystem, part.model) for part in machine.parts]] if stated else [models]


def strategies(analysis: Analysis | TypedAnalysis, comparison: Comparison) -> Strategies:
    """Each strategy's intervals and cheapest cycle. All stand on the models that the comparison does."""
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

    cycles, job = {}, pm_type or "PM"
    if pm_type is None:
        # With no service on record to take a price from, one is assumed.
        costs = replace(costs, prices=costs.prices | {pm_key(job): _third_of(costs.prices[machine.job_key(OVERHAUL)])})
    for stated, models in enumerate(_models(analysis, machine)):
        parts = tuple(
            replace(part, models=(model,), modes=None) for part, model in zip(machine.parts, models, strict=True)
        )
        alone = replace(machine, parts=parts, recorded=None)
        today = one_schedule(alone, machine.current)
        for perfect in (True, False):
            fitted = setting.factors == "fitted" and not perfect
            options = cycle_options(alone, job, [factors(model, perfect) for model in models], target, fitted)
            rates, now = (price(one, today, alone, costs).rates[0] for one in (options, today))
            cycles[Strategy(perfect, bool(stated))] = LimitedCycle(
                np.diff(np.r_[0, options.ages]), rates, float(now[0])
            )
    return cycles


def _third_of(whole: Price) -> Price:
    return Price(*(Amount(amount.value / 3, "assumed") for amount in (whole.cost, whole.downtime)))
