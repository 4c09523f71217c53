"""Each answer as the JSON of its command and API method. The keys are public: add to them, and never rename one."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from reliability_core.analysis import details, limited, outlook
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.fleet_model import scenario_for
from reliability_core.analysis.request import Request
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.fleet.layout import ACTIVITIES
from reliability_core.fleet.results import COSTS, FleetResult, simulate_fleet
from reliability_core.fleet.scenario import Scenario, is_scenario
from reliability_core.models.explanation import cautions, grouped_cautions, summary
from reliability_core.models.intervals import Interval, wald_intervals
from reliability_core.policies.comparison import Comparison, Policy
from reliability_core.report.decision_tables import price_cautions
from reliability_core.report.headlines import plan_cautions
from reliability_core.wording.reading import fleet_warnings

Json = dict[str, Any]
_FIGURES = (
    "availability", "mechanical_availability", "mtbf", "mttr", "failures", "downtime", "cost", "cost_rate",
    "planned_share", "unknown_downtime", "unknown_cost",
)  # fmt: skip


def dumps(content: Json) -> str:
    """Strict JSON: a number that is not finite becomes null."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple | np.ndarray):
            return [plain(item) for item in value]
        value = value.item() if isinstance(value, np.generic) else value
        return (value + 0.0 if math.isfinite(value) else None) if isinstance(value, float) else value

    return json.dumps(plain(content), indent=2, allow_nan=False)


def _warnings(request: Request, *own: str) -> list[str]:
    """A result's own, then what the reading of its file assumed."""
    return [*own, *request.intake.warnings, *fleet_warnings(request)]


def events(request: Request) -> EventLog:
    records = request.records()
    return records.log.of_subsystem(records.settings.selection.subsystem)


def kpis(request: Request) -> Json:
    records = request.records()
    log, subsystem = records.log, records.settings.selection.subsystem

    def rows(by: str) -> dict[str, Json]:
        table = records.figures(by, subsystem).table
        names = table[by].dt.strftime("%Y-%m") if by == "month" else table[by]
        table = table.reindex(columns=list(_FIGURES)).set_axis(names)
        return table.assign(cost_per_hour=table["cost_rate"] / (log.hours_in_unit or math.nan)).to_dict("index")

    overall = records.figures("all", subsystem)
    groups = {"months": log.dated, "assets": True, "subsystems": bool(log.subsystems), "fleets": bool(log.fleets)}
    return rows("all")["All"] | {
        **{name: rows(name.removesuffix("s")) if known else {} for name, known in groups.items()},
        "unit": log.unit,
        "warnings": [*dict.fromkeys(overall.absent.values()), *overall.notes, *request.intake.warnings],
    }


def trend(request: Request) -> Json:
    analysis = request.analysis()
    subsystem = analysis.settings.selection.subsystem
    diagnosis = details.diagnosis(analysis, subsystem)
    tests = {
        name: {"statistic": t.statistic, "p_value": t.p_value} | ({"degrees": t.degrees} if t.degrees else {})
        for name, t in diagnosis.tests.items()
    }
    series = diagnosis.series
    return {
        "tests": tests,
        "verdict": f"{diagnosis.headline}. {diagnosis.advice}",
        "finding": diagnosis.finding,
        "failures": len(series.time),
        "assets": len(series.assets),
        "warnings": _warnings(request, *analysis.histories(subsystem).notes),
    }


def _pm_name(name: str) -> str:
    return f"{name} (PM)" if name in ("repair", "replacement") else name


def _nested(intervals: Mapping[str, Interval]) -> Json:
    nested: Json = {}
    for name, interval in intervals.items():
        kind, _, inner = name.partition(".")
        if inner:
            group = nested.setdefault("coefficients" if kind == "coefficient" else "theta", {})
            group[_pm_name(inner) if kind == "pm" else inner] = interval
        else:
            nested[name] = interval
    return nested


def fit(request: Request, analysis: Analysis) -> Json:
    assessment = analysis.assessment(analysis.settings.selection.subsystem)
    fitted, model = assessment.fit, assessment.fit.model
    form, histories = model.form, fitted.histories
    theta = {"repair": model.theta_repair} | {_pm_name(name): value for name, value in model.theta_pm.items()}
    extras = {
        name: value
        for name, value in fitted.estimates.items()
        if name in ("growth", "frailty", "entry_share", "entry_age", "hazard_factor")
    }
    return {
        "beta": None if form.baseline == "log-linear" else model.beta,
        "eta": model.eta,
        "theta": theta | ({"replacement": model.theta_replacement} if form.partial_replacement else {}),
        "coefficients": model.coefficients,
        **extras,
        "log_likelihood": fitted.log_likelihood,
        "aic": fitted.aic,
        "bic": fitted.bic,
        "intervals": _nested(assessment.intervals),
        "wald_intervals": _nested(wald_intervals(fitted)),
        "model": {"repair": str(form.repair), "pm": str(form.pm), "baseline": form.baseline},
        "failures": histories.failures,
        "assets": len(histories.assets),
        "unit": histories.unit,
        "summary": summary(assessment),
        "warnings": _warnings(request, *(caution.text for caution in cautions(assessment)), *histories.notes),
    }


def reliability(request: Request, analysis: Analysis, horizon: float | None) -> Json:
    subsystem = analysis.settings.selection.subsystem
    return {
        "assets": outlook.asset_outlook(analysis, subsystem, horizon).to_dict("index"),
        "unit": analysis.log.unit,
        "warnings": _warnings(request, *grouped_cautions(analysis.assessments(subsystem))),
    }


def _policy(policy: Policy, comparison: Comparison) -> Json:
    content: Json = {}
    if policy.setting:
        content["threshold" if policy.name == "dynamic" else "interval"] = policy.setting
    elif policy.name == "reliability_limited":
        intervals = np.diff(policy.priced.options.ages[: policy.priced.best + 1], prepend=0)
        content |= {"interval": intervals[0], "intervals": intervals}
    else:
        content["interval"] = policy.priced.options.x[0]
    if policy.schedule and policy.schedule.tiers:
        content["multiples"] = {tier.name: tier.multiple for tier in policy.schedule.tiers}
    if policy.name == "dynamic" and (published := comparison.gilardoni()):
        content["gilardoni_threshold"] = published[0]
    return content | {
        "cost_rate": policy.cost_rate,
        "failure_rate": policy.failure_rate,
        "horizon": comparison.candidates.machine.horizon if policy.priced.options.over_horizon else None,
        "rule": policy.rule,
        "optimum_interval": policy.setting_interval,
        "saving": policy.saving.share,
        "saving_interval": policy.saving.interval,
        "chance_of_saving": policy.saving.chance,
        "notes": [note for note in (policy.withheld, *policy.caveats) if note],
    }


def _strategies(analysis: Analysis, comparison: Comparison) -> tuple[Json, Json]:
    """The strategies of reliability-limited PM; or none, and the reason."""
    fits = {one.subsystem: one.fit for one in analysis.assessments(analysis.settings.selection.subsystem)}
    try:
        cycles = limited.strategies(comparison, analysis.settings.limited, fits)
    except InputError as error:
        return {}, {"strategies_unsupported": str(error)}
    return {
        name.lower().replace(" pm", "").replace(", stated conditions", "_with_covariates"): {
            "intervals": cycle.intervals,
            "pms_before_overhaul": cycle.best,
            "rate": cycle.rates.min(),
        }
        for name, cycle in cycles.items()
    }, {}


def policy_cautions(comparison: Comparison) -> list[str]:
    return [*comparison.candidates.machine.cautions, *price_cautions(comparison.costs)]


def policy(request: Request, analysis: Analysis, own_visits: bool) -> Json:
    """`own_visits` says that a typed PM cost is the chosen subsystem's own, even where a visit serves others too."""
    comparison = analysis.comparison(analysis.settings.selection.subsystem, own_visits)
    strategies, reason = _strategies(analysis, comparison)
    return {
        "policies": {name: _policy(own, comparison) for name, own in comparison.policies.items()},
        "unsupported": comparison.unsupported,
        "strategies": strategies,
        **reason,
        "recommended": comparison.recommended,
        "verdict": comparison.verdict,
        "unit": comparison.candidates.machine.unit,
        "warnings": _warnings(request, *policy_cautions(comparison)),
    }


def plan(request: Request, analysis: Analysis) -> Json:
    subsystem = analysis.settings.selection.subsystem
    comparison, chosen = analysis.comparison(subsystem), analysis.chosen_policy(subsystem)
    doubts = [*plan_cautions(analysis, chosen, comparison), *comparison.candidates.machine.cautions]
    try:
        due = details.due_jobs(analysis, subsystem)
        jobs = due.assign(date=due["date"].dt.strftime("%Y-%m-%d")).to_dict("records")
    except InputError as error:
        jobs, doubts = [], [str(error), *doubts]
    content = {"jobs": jobs, "policy": chosen.name, "rule": chosen.rule, "unit": analysis.log.unit}
    return content | {"warnings": _warnings(request, *doubts)}


def fleet_run(
    request: Request, replications: int | None, seed: int | None, threads: int | None = None
) -> tuple[FleetResult, list[str]]:
    """A scenario file's simulation, or that of the records' fleet; and its warnings."""
    first = request.sources[0]
    if is_scenario(first.name, first.data):
        scenario, warnings = Scenario.from_toml(first.data), []
    else:
        scenario, assumed = scenario_for(request.analysis())
        warnings = _warnings(request, *assumed)
    changes = {name: value for name, value in (("replications", replications), ("seed", seed)) if value is not None}
    return simulate_fleet(scenario.changed(**changes), request.cache.progress, threads=threads), warnings


def simulate(
    request: Request, replications: int | None = None, seed: int | None = None, threads: int | None = None
) -> Json:
    result, warnings = fleet_run(request, replications, seed, threads)
    means = {
        name: result.mean(name) for name in ("availability", "asset_availability", "failures", "fleet_failures", "cost")
    }
    return {name: mean.value for name, mean in means.items()} | {
        "sd": {name: mean.sd for name, mean in means.items()},
        "intervals": {name: [mean.value - mean.margin, mean.value + mean.margin] for name, mean in means.items()},
        "chance_of_target": result.chance_of_target(),
        "median_time_to_fleet_failure": result.median_first("first_fleet_failure"),
        "downtime": result.runs[list(ACTIVITIES)].mean().to_dict(),
        "costs": result.runs[list(COSTS)].mean().to_dict(),
        "assets": result.assets.to_dict("records"),
        "blocks": result.blocks.to_dict("records"),
        **result.scenario.model_dump(include={"horizon", "replications", "seed"}),
        "warnings": warnings,
    }
