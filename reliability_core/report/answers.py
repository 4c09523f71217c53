"""Each answer as the JSON of its command and API method. The keys are public: add to them, and never rename one."""

import datetime as dt
import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from reliability_core.advice.assessment import Assessment
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.trial import Trial
from reliability_core.analysis import limited, models, outlook, reviews, simulation, trends
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.fleet_model import scenario_for
from reliability_core.analysis.plan import work_plan
from reliability_core.analysis.policies import model_free
from reliability_core.analysis.request import Request
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.fleet.layout import ACTIVITIES
from reliability_core.fleet.results import COSTS
from reliability_core.fleet.scenario import Scenario
from reliability_core.models.intervals import Interval
from reliability_core.models.schedule import Schedule
from reliability_core.policies.rules import Intervals
from reliability_core.report import plan_tables
from reliability_core.wording.costs import price_cautions
from reliability_core.wording.doubts import cautions
from reliability_core.wording.evidence import past_changes, trial_plan
from reliability_core.wording.fleet import assumed_downtimes, assumed_resources
from reliability_core.wording.models import history_notes, summary
from reliability_core.wording.plan import plan_answer, plan_cautions, workshop_note
from reliability_core.wording.policies import NO_OPTIMUM, caveats, describe_schedule, rule_of, verdict, withheld
from reliability_core.wording.reading import fleet_warnings
from reliability_core.wording.records import figure_notes
from reliability_core.wording.trends import trend_verdict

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


def _warnings(request: Request, *of_result: str) -> list[str]:
    """A result's own, then what the reading of its file assumed."""
    return [*of_result, *request.intake.warnings, *fleet_warnings(request)]


def events(request: Request) -> EventLog:
    """The cleaned log of the selection."""
    records = request.records()
    return records.log.of_subsystem(records.subsystem)


def kpis(request: Request) -> Json:
    """The figures in all, and by month, asset, subsystem and fleet."""
    records = request.records()
    log, subsystem = records.log, records.subsystem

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
        "warnings": [*figure_notes(overall), *request.intake.warnings],
    }


def trend(request: Request) -> Json:
    """The tests and their verdict."""
    analysis = request.analysis()
    subsystem = analysis.subsystem
    diagnosis = trends.diagnosis(analysis, subsystem)
    tests = {
        name: {"statistic": t.statistic, "p_value": t.p_value} | ({"degrees": t.degrees} if t.degrees else {})
        for name, t in diagnosis.tests.items()
    }
    series = diagnosis.series
    return {
        "tests": tests,
        "verdict": str(trend_verdict(diagnosis)),
        "finding": diagnosis.finding,
        "failures": len(series.time),
        "assets": len(series.assets),
        "warnings": _warnings(request, *history_notes(analysis.histories(subsystem))),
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


def _rework(assessment: Assessment) -> Json | None:
    again = assessment.screened.rework
    return {"share": again.share, "window": again.window} if again else None


def fit(request: Request, analysis: Analysis) -> Json:
    """The model's estimates, intervals and summary."""
    assessment = analysis.assessment(analysis.subsystem)
    fitted, model = assessment.fit, assessment.fit.model
    form, histories = model.form, fitted.histories
    theta = {"repair": model.theta_repair} | {_pm_name(name): value for name, value in model.theta_pm.items()}
    extras = {
        name: value for name, value in fitted.estimates.items() if "." not in name and name not in ("beta", "eta")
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
        "wald_intervals": _nested(models.intervals(assessment, wald=True)),
        "model": {"repair": str(form.repair), "pm": str(form.pm), "baseline": form.baseline},
        "failures": assessment.failures,
        "episodes": histories.failures,
        "floor": model.floor,
        "rework": _rework(assessment),
        "assets": len(histories.assets),
        "unit": histories.unit,
        "summary": str(summary(assessment)),
        "warnings": _warnings(request, *cautions(models.doubts(assessment)), *history_notes(histories)),
    }


def reliability(request: Request, analysis: Analysis, horizon: float | None) -> Json:
    """Each asset's outlook over `horizon`, or else to its next service."""
    subsystem = analysis.subsystem
    return {
        "assets": outlook.asset_outlook(analysis, subsystem, horizon).to_dict("index"),
        "unit": analysis.log.unit,
        "warnings": _warnings(request, *cautions(models.doubts(*analysis.assessments(subsystem)))),
    }


def _cycle(schedule: Schedule) -> list[str]:
    return [" + ".join(schedule.due_at(visit)) for visit in range(1, schedule.visits + 1)]


def _trial(trial: Trial) -> Json:
    step = trial.proposal
    return {
        "policy": step.name,
        step.policy.setting or "interval": step.round_setting,
        "multiples": {tier.name: tier.multiple for tier in step.schedule.tiers},
        "rule": rule_of(step),
        **{name: getattr(trial, name) for name in ("assets", "controls", "running", "days", "watch")},
        "ratios": {"expected": trial.expected, "break_even": trial.break_even, "stop_at": trial.stop_at},
        "plan": [f"{heading}: {text}" for heading, text in trial_plan(trial).items()],
    }


def _policy(policy: Proposal, comparison: Comparison) -> Json:
    content: Json = {policy.policy.setting or "interval": policy.setting or policy.options.x[0]}
    if isinstance(policy.rule, Intervals):
        content = {"interval": policy.rule.ages[0], "intervals": np.diff(policy.rule.ages, prepend=0)}
    if policy.schedule.tiers:
        content["multiples"] = {tier.name: tier.multiple for tier in policy.schedule.tiers}
        content["cycle"] = _cycle(policy.schedule)
    if published := comparison.gilardoni(policy):
        content["gilardoni_threshold"] = published[0]
    return content | {
        "cost_rate": policy.totals.cost,
        "failure_rate": policy.totals.failures,
        "availability": policy.availability,
        "planned_downtime_rate": policy.totals.planned_downtime if policy.availability else None,
        "horizon": comparison.machine.horizon if policy.options.over_horizon else None,
        "rule": rule_of(policy),
        "optimum_interval": policy.setting_interval,
        "saving": policy.saving.share,
        "saving_interval": policy.saving.interval,
        "chance_of_saving": policy.saving.chance,
        "notes": [note for note in (withheld(policy), *caveats(policy)) if note],
    }


def _strategies(analysis: Analysis | TypedAnalysis, comparison: Comparison) -> Json:
    """The strategies of reliability-limited PM; or none, and the reason."""
    try:
        cycles = limited.strategies(analysis, comparison)
    except InputError as error:
        return {"strategies": {}, "strategies_unsupported": str(error)}
    found = {}
    for (perfect, with_covariates), cycle in cycles.items():
        key = ("perfect" if perfect else "imperfect") + "_with_covariates" * with_covariates
        found[key] = {"intervals": cycle.intervals, "pms_before_overhaul": cycle.best, "rate": cycle.rates.min()}
    return {"strategies": found}


def compared(analysis: Analysis | TypedAnalysis, comparison: Comparison) -> Json:
    """The policies compared, for records or for a typed model."""
    return {
        "policies": {name: _policy(proposal, comparison) for name, proposal in comparison.policies.items()},
        "unsupported": {name: NO_OPTIMUM[why] for name, why in comparison.unsupported.items()},
        **_strategies(analysis, comparison),
        "advice": comparison.verdict.grade.name.lower(),
        "trial": _trial(comparison.verdict.trial) if comparison.verdict.trial else None,
        "recommended": comparison.recommended.name,
        "verdict": str(verdict(comparison)),
        "unit": comparison.machine.unit,
        "warnings": [*cautions(comparison.cautions), *price_cautions(comparison.costs)],
    }


def policy(request: Request, analysis: Analysis, own_visits: bool) -> Json:
    """`own_visits` says that a typed PM cost is the chosen subsystem's own, even where a visit serves others too."""
    content = compared(analysis, analysis.comparison(analysis.subsystem, own_visits))
    found, content["schedules"] = model_free(analysis, analysis.subsystem, own_visits), []
    for spell, outcome in zip(found.spells, [None, *found.outcomes], strict=False) if found else ():
        start = f"{spell.start:%Y-%m-%d}" if spell.start else None
        content["schedules"].append(
            {"from": start, "interval": spell.schedule.interval, "rate": spell.rate, "outcome": outcome}
        )
    content["evidence"] = past_changes(found, analysis.settings.costs) if found else []
    return content | {"warnings": _warnings(request, *content["warnings"])}


def plan(request: Request, analysis: Analysis) -> Json:
    """The plan, and how past decisions did. `jobs` is empty, with the reason in `warnings`, where none is scheduled."""
    unit, currency = analysis.log.unit, analysis.settings.costs.currency
    content: Json = {"jobs": [], "calendar": [], "load": [], "start": None, "policy": "current", "unit": unit}
    content |= {"rule": describe_schedule(analysis.schedule(analysis.subsystem), unit), "compliance": None}
    content["decisions"] = [plan_tables.review_json(one, unit, currency) for one in reviews.reviews(analysis)]
    with suppress(InputError):
        content["compliance"] = reviews.recent_compliance(analysis, "all")["on time"].max()
    try:
        found = work_plan(analysis, dt.date.today())
    except InputError as error:
        return content | {"warnings": _warnings(request, str(error))}
    content |= {"policy": found.preview.name, "rule": rule_of(found.preview)} if found.preview else {}
    content |= {"jobs": plan_tables.jobs_json(found.next_jobs), "summary": str(plan_answer(found, analysis))}
    doubts = plan_cautions(found, analysis)
    if found.start:
        content["calendar"], content["start"] = plan_tables.jobs_json(found.booked), found.start.isoformat()
        content["load"] = found.load.assign(date=found.load["date"].dt.strftime("%Y-%m-%d")).to_dict("records")
        doubts.append(workshop_note(found, analysis))
    return content | {"warnings": _warnings(request, *doubts)}


def fleet_run(request: Request, replications: int | None, seed: int | None) -> tuple[Scenario, list[str]]:
    """A scenario file's scenario, or that of the records' fleet; and its warnings."""
    scenario, built = scenario_for(request)
    assumed = [*assumed_downtimes(built), assumed_resources(scenario)] if built else []
    changes = {name: value for name, value in (("replications", replications), ("seed", seed)) if value is not None}
    return scenario.changed(**changes), [] if request.is_scenario else _warnings(request, *assumed)


def simulate(
    request: Request, replications: int | None = None, seed: int | None = None, threads: int | None = None
) -> Json:
    """Means per run, with the detail."""
    scenario, warnings = fleet_run(request, replications, seed)
    result = simulation.simulation(request.cache, scenario, threads)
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
