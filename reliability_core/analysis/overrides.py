"""An analysis with the prices and choices that a command or the API gives."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.limited import usual_conditions
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.errors import InputError, SettingError
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.policies.catalogue.reliability_limited import PRESETS
from reliability_core.policies.costs import CostSettings, TypedPrice, failure_key, overhaul_key
from reliability_core.words import listed, quoted

Some = TypeVar("Some", Analysis, TypedAnalysis)


def with_prices(
    analysis: Some,
    pm_cost: float | None,
    failure_cost: float | None,
    overhaul_cost: float | None,
    service_costs: Mapping[str, float | str],
) -> Some:
    """The analysis with typed costs in place of those from the records. `pm_cost` prices every planned job."""
    services = {name: _cost("service_cost", cost, f" {name}") for name, cost in service_costs.items()}
    typed = {"failure": _cost("failure_cost", failure_cost), "pm": _cost("pm_cost", pm_cost)}
    typed["overhaul"] = _cost("overhaul_cost", overhaul_cost) or typed["pm"]
    settings = analysis.settings
    log: EventLog | None = getattr(analysis, "log", None)
    pm_types = histories_of(log, analysis.subsystem).pm_types if log else tuple(settings.typed_machine.theta_pm)
    if unknown := [name for name in services if name not in pm_types]:
        raise InputError(f"There is no PM type {quoted(unknown[0])}. Choose from: {listed(pm_types) or 'none'}.")
    prices = dict(settings.costs.prices)
    for kind, usual in typed.items():
        for name in pm_types if kind == "pm" else ("", *(log.subsystems if log else ())):
            if cost := (services.get(name) if kind == "pm" else None) or usual:
                prices[f"{kind}:{name}"] = prices.get(f"{kind}:{name}", TypedPrice()).changed(cost=cost)
    return replace(analysis, settings=settings.changed(costs=settings.costs.changed(prices=prices)))


def with_component_prices(
    costs: CostSettings, names: Collection[str], pm_cost: float | None, failure_cost: float | None
) -> CostSettings:
    """The costs with these typed for a planned change-out and a failure of each named component."""
    prices = dict(costs.prices)
    for key_of, cost in ((overhaul_key, _cost("pm_cost", pm_cost)), (failure_key, _cost("failure_cost", failure_cost))):
        prices |= {key: prices.get(key, TypedPrice()).changed(cost=cost) for key in map(key_of, names) if cost}
    return costs.changed(prices=prices)


def _cost(setting: str, value: float | str | None, which: str = "") -> float | None:
    try:
        if value is None or 0 < float(value) <= 1e13:
            return None if value is None else float(value)
    except ValueError:
        pass
    raise SettingError(setting, f"{which} must be a cost above zero, not {quoted(value)}.")


def _with_policy_setting(analysis: Some, **changes: object) -> Some:
    settings, key = analysis.settings, analysis.subsystem or ""
    policies = settings.policies | {key: settings.policy(key).changed(**changes)}
    return replace(analysis, settings=settings.changed(policies=policies))


def with_policy(analysis: Analysis, name: str | None) -> Analysis:
    """The analysis with this policy chosen to plan by."""
    if name is None:
        return analysis
    scored = analysis.comparison(analysis.subsystem).policies
    if name not in scored:
        raise SettingError("policy", f" must be one of {listed(scored, 8)} for these records, not {quoted(name)}.")
    return _with_policy_setting(analysis, chosen=name)


def with_limit(
    analysis: Some, target: float | None, factors: str | None, conditions: Mapping[str, float | str]
) -> Some:
    """The analysis with the choices of reliability-limited PM. `conditions` are by the model's coefficients."""
    if target is not None:
        if not 0 < target < 1:
            raise SettingError("target_reliability", f" must be between 0 and 1, not {target:g}.")
        analysis = _with_policy_setting(analysis, target_reliability=target)
    if factors not in (None, "fitted", *PRESETS):
        raise SettingError("pm_factors", f" must be fitted, worse, basic or better, not {quoted(factors)}.")
    limited = analysis.settings.limited
    if conditions:
        terms = usual_conditions(analysis, analysis.subsystem)
        if unknown := [name for name in conditions if name not in terms]:
            known = f"The model has {listed(terms, 12)}." if terms else "Name the covariates first."
            raise SettingError("conditions", f": {quoted(unknown[0])} is no term of the model. {known}")
    limited = limited.changed(factors=factors or limited.factors, conditions=limited.conditions | dict(conditions))
    return replace(analysis, settings=analysis.settings.changed(limited=limited))
