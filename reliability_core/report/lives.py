"""Component lives as JSON, tables and text. The keys are public: add to them, and never rename one."""

import math
from collections.abc import Mapping

import pandas as pd

from reliability_core.advice.components import LifeGround
from reliability_core.advice.grades import Grade
from reliability_core.analysis.budget import Budget, budget
from reliability_core.analysis.components import ComponentLife, TwoScaleAnswer
from reliability_core.analysis.life_tables import LifeAnswers
from reliability_core.components.change_outs import ChangeOut
from reliability_core.errors import InputError
from reliability_core.models.weibull import WeibullDraws
from reliability_core.policies.pricing import Saving
from reliability_core.policies.two_scales import TwoLimits
from reliability_core.report import budget_tables
from reliability_core.report.answers import Json
from reliability_core.wording.answer import joined
from reliability_core.wording.budget import FROM_GAPS, budget_answer, budget_notes, component_cautions
from reliability_core.wording.components import (
    GRADES,
    SHARED_PRICES,
    age_verdict,
    life_cautions,
    span,
    two_scale_verdict,
)
from reliability_core.words import rounded


def _weibull(life: WeibullDraws | None) -> Json:
    if life is None:
        return dict.fromkeys(("beta", "eta", "b10", "mean")) | {"intervals": {}}
    fit = life.estimate
    return {"beta": fit.beta, "eta": fit.eta, "b10": fit.life(0.1), "mean": fit.mean, "intervals": life.intervals}


def _saving(saving: Saving | None) -> Json:
    values = (saving.share, saving.interval, saving.chance) if saving else (None,) * 3
    return dict(zip(("saving", "saving_interval", "chance_of_saving"), values, strict=True))


def _two_scales(found: ComponentLife, result: TwoScaleAnswer) -> Json:
    limits, life = result.limits, result.age.life
    content: Json = {
        "unit": found.data.second_unit,
        "alpha_interval": result.draws.alpha_interval,
        "p_value": result.age.p_value,
        "beta": life.beta,
        "eta": life.eta,
        "advice": result.verdict.grade.name.lower(),
        "verdict": str(two_scale_verdict(found, result)),
    }
    if not isinstance(limits, TwoLimits):
        return {"alpha": result.age.alpha, "limits": None, "two_scales": content}
    for name, baseline in (("best_single_limit", limits.best_hours), ("one_scale_limit", limits.one_scale)):
        content[name] = {"replace_at": baseline.hours} | _saving(baseline.saving)
    return {"alpha": result.age.alpha, "limits": [limits.hours, limits.cycles], "two_scales": content}


def _warnings(found: ComponentLife) -> list[str]:
    return life_cautions(found) + [str(found.two_scales)] * isinstance(found.two_scales, InputError)


def _component(found: ComponentLife) -> Json:
    lives, result = found.data.lives, found.replacement
    content = {
        "failures": lives.observed.sum(),
        "suspensions": (~lives.observed).sum(),
        "planned_removals": lives.planned.sum(),
        **_weibull(found.to_failure),
        "achieved": _weibull(found.achieved),
        "replace_at": found.verdict.age,
        "best_age": result.best if result and found.verdict.age and isinstance(result.best, float) else None,
        "advice": found.verdict.grade.name.lower(),
        "verdict": str(age_verdict(found)),
        "baseline": "current" if found.practice.planned else "run_to_failure",
        "current_target": found.practice.target,
        **_saving(found.verdict.saving),
        "against_run_to_failure": _saving(found.against_run_to_failure),
        "prices": {"planned": found.prices.planned, "failure": found.prices.failure, "assumed": found.prices.assumed},
        "unit": found.data.unit,
        "warnings": _warnings(found),
    }
    return content | (_two_scales(found, found.two_scales) if isinstance(found.two_scales, TwoScaleAnswer) else {})


def _change_out(one: ChangeOut) -> Json:
    content = {name: getattr(one, name) for name in ("asset", "positions", "age", "outcome", "cost")}
    return content | {"date": one.date and one.date.isoformat(), "orders": [order.text for order in one.orders]}


def _coming(answers: LifeAnswers) -> Budget | str | None:
    """The budget; or why an export has none."""
    if not (answers.analysis and answers.tracked):
        return FROM_GAPS if answers.analysis else None
    try:
        return budget(answers.analysis)
    except InputError as error:
        return str(error)


def life(answers: LifeAnswers) -> Json:
    """The JSON of `minerel life`. A table of lives does not say what is in service, so it has no forecast."""
    components, coming = {name: _component(found) for name, found in answers.components.items()}, _coming(answers)
    for name, one in answers.tracked.items():
        unknown = {"failures": 0, "suspensions": 0, **_weibull(None), "replace_at": None, "advice": "cannot_tell"}
        content = components.pop(name, unknown)
        components[name] = content | {
            "positions": one.component.positions,
            "change_outs": list(map(_change_out, one.component.change_outs)),
            "warnings": [*component_cautions(one), *content.get("warnings", ())],
        }
    assumed = [name for name, found in answers.components.items() if found.prices.assumed and found.verdict.age]
    warnings = ["The change-out ages rest on assumed costs; give the real ones."] * bool(assumed)
    warnings += [SHARED_PRICES] * answers.shared_prices
    warnings += [coming] if isinstance(coming, str) else []
    forecast = budget_tables.forecast_json(coming) if isinstance(coming, Budget) else None
    return {"components": components, "forecast": forecast, "warnings": [*warnings, *answers.notes]}


def summary(components: Mapping[str, ComponentLife]) -> pd.DataFrame:
    """A row for each component. They share a unit. A change-out age is shown only where it is advised."""
    unit = next(iter(components.values())).data.unit

    def row(name: str, found: ComponentLife) -> dict[str, object]:
        lives, fit, verdict = found.data.lives, found.to_failure, found.verdict
        figures = {
            "Mean achieved life": found.achieved and found.achieved.estimate.mean,
            "Mean life to failure": fit and fit.estimate.mean,
            "B10 life": fit and fit.estimate.life(0.1),
            "Change out at": verdict.age if verdict.grade >= Grade.TRIAL else None,
        }
        counts = {"Failed": lives.observed, "Removed by plan": lives.planned, "Running": lives.running}
        return (
            {"Component": name.capitalize()}
            | {heading: int(flags.sum()) for heading, flags in counts.items()}
            | {f"{heading} ({unit})": float(f"{x:.3g}") if x else math.nan for heading, x in figures.items()}
            | {"Advice": "Needs its costs" if verdict.ground is LifeGround.ASSUMED_PRICES else GRADES[verdict.grade]}
        )

    return pd.DataFrame([row(name, found) for name, found in components.items()])


def parameters(found: ComponentLife) -> pd.DataFrame:
    """Both Weibull fits, each figure with its 95% interval."""
    unit = found.data.unit
    names = {
        "beta": "Shape β (above 1: wears out)",
        "eta": f"Scale η, by which 63% have gone ({unit})",
        "b10": f"B10, by which 10% have gone ({unit})",
        "mean": f"Mean ({unit})",
    }
    table = {"Figure": list(names.values())}
    achieved = found.achieved if found.data.lives.planned.any() else None
    for heading, fit in (("Life to failure", found.to_failure), ("Achieved life", achieved)):
        if fit:
            figures = _weibull(fit)
            table[f"{heading} (95% interval)"] = [
                f"{rounded(figures[key])} ({span(figures['intervals'][key])})" for key in names
            ]
    return pd.DataFrame(table)


def described(answers: LifeAnswers) -> list[str | pd.DataFrame]:
    """The text of `minerel life`."""
    parts: list[str | pd.DataFrame] = []
    if isinstance(coming := _coming(answers), Budget):
        parts += [str(budget_answer(coming)), budget_tables.components(coming), budget_tables.years(coming)]
        parts += ["\n".join(budget_notes(coming)), "From the lives whose start is known:" * bool(answers.components)]
    parts += [coming] if isinstance(coming, str) else []
    parts += [summary(answers.components)] if answers.components else []
    for name, found in answers.components.items():
        if answers.tracked and found.verdict.ground is LifeGround.TOO_FEW:
            continue
        second = two_scale_verdict(found, found.two_scales) if isinstance(found.two_scales, TwoScaleAnswer) else ""
        title = f"{name.capitalize()}: " * (len(answers.components) > 1)
        parts += [title + joined(str(age_verdict(found)), *_warnings(found)), str(second)]
        parts += [parameters(found)] if found.achieved else []
    return [*parts, SHARED_PRICES * answers.shared_prices]
