"""What the options of `fit` and `policy` ask of an analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.loading import analysis_of, require_failures
from reliability_core.cli.inputs import Input
from reliability_core.errors import InputError
from reliability_core.models.model import Effect
from reliability_core.policies.comparison import Comparison
from reliability_core.policies.costs import TypedPrice
from reliability_core.study.settings import NamedForm
from reliability_core.words import listed, quoted


def analysis_for(
    given: Input, repair: str | None = None, pm: str | None = None, covariates: Sequence[str] = ()
) -> Analysis:
    require_failures(given.intake)
    analysis = analysis_of(given.study, given.cache)
    changes: dict[str, object] = {}
    if repair or pm:
        changes["form"] = NamedForm(
            repair=str(Effect.parse(repair or "minimal")), pm=str(Effect.parse(pm or "ara-inf"))
        )
    if names := [name.strip() for name in covariates if name.strip()]:
        columns = {name.casefold(): name for name in analysis.log.extra_columns}
        changes["covariates"] = [columns.get(name.casefold(), name) for name in names]
    models = {name: analysis.settings.model(name).changed(**changes) for name in ("", *analysis.log.subsystems)}
    return replace(analysis, settings=analysis.settings.changed(models=models))


def comparison_at(
    analysis: Analysis,
    pm_cost: float | None,
    failure_cost: float | None,
    overhaul_cost: float | None,
    service_costs: Mapping[str, float | str],
) -> Comparison:
    """A typed PM cost is taken to be the chosen subsystem's own, even where a visit serves others too."""
    services = {name: _cost(f"--service-cost {name}", cost) for name, cost in service_costs.items()}
    typed = {"failure": _cost("--failure-cost", failure_cost), "pm": _cost("--pm-cost", pm_cost)}
    typed["overhaul"] = _cost("--overhaul-cost", overhaul_cost) or typed["pm"]
    settings, subsystem = analysis.settings, analysis.settings.selection.subsystem
    pm_types = analysis.histories(subsystem).pm_types
    if unknown := [name for name in services if name not in pm_types]:
        raise InputError(f"There is no PM type {quoted(unknown[0])}. The file has {listed(pm_types) or 'none'}.")
    prices = dict(settings.costs.prices)
    for kind, usual in typed.items():
        for name in pm_types if kind == "pm" else ("", *analysis.log.subsystems):
            if cost := (services.get(name) if kind == "pm" else None) or usual:
                prices[f"{kind}:{name}"] = prices.get(f"{kind}:{name}", TypedPrice()).changed(cost=cost)
    analysis = replace(analysis, settings=settings.changed(costs=settings.costs.changed(prices=prices)))
    return analysis.comparison(subsystem, own_visits=pm_cost is not None)


def _cost(flag: str, value: float | str | None) -> float | None:
    try:
        if value is None or 0 < float(value) <= 1e13:
            return None if value is None else float(value)
    except ValueError:
        pass
    raise InputError(f"{flag} must be a cost above zero, not {quoted(value)}.")
