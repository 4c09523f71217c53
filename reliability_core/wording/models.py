"""A model's terms, and what it found."""

from collections.abc import Iterator, Sequence

from reliability_core.advice.assessment import ActionEffect, Assessment
from reliability_core.histories import Histories
from reliability_core.models.covariates import Term
from reliability_core.models.fitting import Fit
from reliability_core.models.model import MINIMAL, PERFECT, TERMS, Form
from reliability_core.wording.answer import Answer, joined
from reliability_core.words import counted, listed, number, percent, pm_label

TERM_WORDS = {
    "frailty": (
        "unlike assets",
        "Gives each asset a multiplier of its own (a frailty), so unlike machines do not pass for a repair effect.",
    ),
    "fitted_entry": (
        "fitted entry age",
        "Histories that start mid-life begin at a fitted share of the meter reading; with no meter, at a fitted age.",
    ),
    "hazard_increase": ("hazard increase", "Each PM raises the failure rate by a factor, until a replacement."),
    "partial_replacement": ("partial replacement", "Replacements are not as new: fits what they give back."),
    "floor": ("floor", "A constant failure rate under the wear, which no service or repair moves."),
}
"""For each of `Terms`: its name, and what it does."""
_PARAMETERS = {
    "beta": "Shape β (above 1: wears out)",
    "eta": "Scale η (age by which one failure is expected)",
    "growth": "Growth of the log failure rate, per unit of age",
    "theta.repair": "θ of repairs (share of age kept)",
    "theta.replacement": "θ of replacements (share of age kept)",
    "entry_share": "Share of the meter reading that counts as age at entry",
    "entry_age": "Virtual age of the assets when the records begin",
    "frailty": "Variance among assets (0: all alike)",
    "floor_age": "Virtual age at which wear has doubled the floor's failure rate",
    "hazard_factor": "Factor by which each PM raises the failure rate",
}


def parameter_name(parameter: str) -> str:
    """With what it means."""
    kind, _, name = parameter.partition(".")
    general = f"θ of {name} (share of age kept)" if kind == "pm" else f"Log hazard ratio of {name}"
    return _PARAMETERS.get(parameter, general)


def form_name(form: Form) -> str:
    """Its parts, as a list."""
    parts = ["constant rate" if form.baseline == "constant" else f"{form.repair} repair"]
    parts += [f"{form.pm} PM"] * (form.pm != MINIMAL) + ["log-linear"] * (form.baseline == "log-linear")
    return ", ".join([*parts, *(TERM_WORDS[term][0] for term in TERMS if getattr(form, term))])


def model_line(fit: Fit) -> str:
    """The form and its scores."""
    scores = f"Log-likelihood {fit.log_likelihood:.4f}, AIC {fit.aic:.2f}"
    return f"Model: {form_name(fit.form)}. {scores}, from {fit.histories.failures:,} failures."


def covariate_name(term: Term) -> str:
    """What its hazard ratio compares."""
    if term.levels:
        return "{} {}, against {}".format(term.column, *term.levels)
    origin = f" (counted from {number(term.origin, 6)})" if term.origin else ""
    return f"{term.column}, for each {number(term.step)} more{origin}"


def history_notes(histories: Histories) -> list[str]:
    """What was done to the events before fitting."""
    (tied, step), idle = histories.ties, histories.idle_assets
    return [f"Left out for having no running time on record: {counted(idle, 'asset')}."] * bool(idle) + [
        f"{counted(tied, 'failure')} shared an age with another failure or with the start of records. Ties were spread "
        f"within {number(step)} {histories.unit}, the step of the data's clock."
    ] * bool(tied)


def ageing_summary(assessments: Sequence[Assessment], parts: Sequence[str | None]) -> Answer:
    """Which of a machine's parts wear out."""
    groups = {
        "Wearing out": [a.subject for a in assessments if a.wears],
        "Failing soon after work": [a.subject for a in assessments if a.ageing == "fails early"],
        "Improving": [a.subject for a in assessments if a.ageing == "improves"],
        "No ageing shown": [a.subject for a in assessments if a.ageing == "none shown"],
        "Too few failures to tell": [str(p) for p in parts if p not in [a.subsystem for a in assessments]],
    }
    wearing, *others = (f"{opening}: {listed(names, 12)}." if names else "" for opening, names in groups.items())
    return Answer(wearing or "No subsystem shows wear-out.", joined(*others))


def summary(assessment: Assessment, named: bool = True) -> Answer:
    """What the model found. The headline opens with the subsystem if it is `named`."""
    found = {
        "wears out": "failures come faster with age",
        "fails early": "failures are most likely soon after work, or when new",
        "improves": "failures come more slowly as time goes on",
        "none shown": f"{'these data show' if assessment.automatic else 'the model that was set shows'} no wear-out",
    }[assessment.ageing]
    if assessment.trend == "worsening" and not assessment.wears:
        found = "failures are coming faster, but not in a way that age explains"
    if assessment.trend == "improving" and assessment.wears:
        found = "failures come faster as it ages between jobs, but more slowly over the years"
    return Answer(
        f"{assessment.subject}: {found}." if named else f"{found.capitalize()}.", joined(*_effects(assessment))
    )


def _effects(assessment: Assessment) -> Iterator[str]:
    form, histories, effects = assessment.fit.form, assessment.fit.histories, assessment.effects
    if assessment.ageing == "none shown":
        work = "repairs or PMs" if histories.pm_types else "repairs"
        yield f"An asset fails about every {number(histories.exposure / assessment.failures)} {histories.unit}."
        yield f"With no sign of ageing, the data cannot tell what {work} give back."
    elif form.repair in (MINIMAL, PERFECT):
        state = "about as good as new" if form.repair == PERFECT else "about as old as it was"
        yield f"A repair {'leaves' if assessment.automatic else 'is taken to leave'} it {state}."
    yield from (_gives_back(assessment, effect) for effect in effects if effect.shown)
    if idle := [pm_label(e.name) for e in effects if not e.shown and e.identified]:
        yield f"{listed(idle)} {'has' if len(idle) == 1 else 'have'} no effect that these data can show."
    if unknown := [pm_label(e.name) for e in effects if not e.shown and not e.identified]:
        yield f"The data cannot tell whether {listed(unknown)} {'does' if len(unknown) == 1 else 'do'} anything."
    if assessment.ageing == "fails early" and (form.repair != MINIMAL or any(e.shown for e in effects)):
        yield "Look for repeat orders on one fault, and at workmanship and parts."


def _gives_back(assessment: Assessment, effect: ActionEffect) -> str:
    kind = assessment.fit.form.repair if effect.is_repair else assessment.pm_effect
    what = "the failure rate" if kind.family == "ari" else "age"
    if kind.memory:
        what = (
            f"{'the rise in ' if kind.family == 'ari' else 'the '}{what} since the last "
            f"{'job' if kind.memory == 1 else f'{kind.memory} jobs'}"
        )
    low, high = effect.interval
    name = pm_label(effect.name)
    if not effect.identified:
        return f"{name} does something, but the data cannot tell how much ({low * 100:.0f} to {high:.0%} of {what})."
    return f"{name} gives back about {percent(effect.gives_back)} of {what} ({low * 100:.0f} to {high:.0%})."
