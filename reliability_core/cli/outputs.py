"""Results as the JSON that the commands print. These keys are a public interface: add to them, and never rename one."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from reliability_core.diagnostics.verdict import Diagnosis
from reliability_core.fleet.layout import ACTIVITIES
from reliability_core.fleet.results import COSTS, FleetResult
from reliability_core.models.assessment import Assessment
from reliability_core.models.explanation import cautions, summary
from reliability_core.models.intervals import Interval, wald_intervals
from reliability_core.policies.comparison import Comparison, Policy
from reliability_core.report.decision_tables import price_cautions

Json = dict[str, Any]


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


def warned(content: Json, warnings: Sequence[str]) -> Json:
    """A result with what the reading of its file assumed."""
    return content | {"warnings": [*content["warnings"], *warnings]}


def trend(diagnosis: Diagnosis, warnings: tuple[str, ...]) -> Json:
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
        "warnings": warnings,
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


def fit(assessment: Assessment) -> Json:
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
        "warnings": [*(caution.text for caution in cautions(assessment)), *histories.notes],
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


def policy(comparison: Comparison) -> Json:
    return {
        "policies": {name: _policy(own, comparison) for name, own in comparison.policies.items()},
        "unsupported": comparison.unsupported,
        "recommended": comparison.recommended,
        "verdict": comparison.verdict,
        "unit": comparison.candidates.machine.unit,
        "warnings": [*comparison.candidates.machine.cautions, *price_cautions(comparison.costs)],
    }


def simulation(result: FleetResult) -> Json:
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
    }
