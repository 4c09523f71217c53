"""An assessment in plain sentences: what was found, and why one might doubt it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability_core.models.assessment import ActionEffect, Assessment
from reliability_core.models.model import MINIMAL, PERFECT
from reliability_core.models.problem import REPAIR
from reliability_core.words import counted, listed, lower_first, number, percent, pm_label

ENOUGH_FAILURES = 20

PARAMETER_MEANINGS = {
    "beta": "Shape β (above 1: wears out)",
    "eta": "Scale η (age by which one failure is expected)",
    "growth": "Growth of the log failure rate, per unit of age",
    "theta.repair": "θ of repairs (share of age kept)",
    "theta.replacement": "θ of replacements (share of age kept)",
    "entry_share": "Share of the meter reading that counts as age at entry",
    "entry_age": "Virtual age of the assets when the records begin",
    "frailty": "Variance among assets (0: all alike)",
    "hazard_factor": "Factor by which each PM raises the failure rate",
}


def meaning(parameter: str) -> str:
    kind, _, name = parameter.partition(".")
    general = f"θ of {name} (share of age kept)" if kind == "pm" else f"Log hazard ratio of {name}"
    return PARAMETER_MEANINGS.get(parameter, general)


@dataclass(frozen=True)
class Caution:
    text: str
    bars_advice: bool = False


def finding(assessment: Assessment) -> str:
    """The first sentence, short enough for a chart title."""
    found = {
        "wears out": "failures come faster with age",
        "fails early": "failures are most likely soon after work, or when new",
        "none shown": f"{'these data show' if assessment.automatic else 'the model that was set shows'} no wear-out",
    }
    return f"{assessment.subject}: {found[assessment.ageing]}"


def summary(assessment: Assessment) -> str:
    fit = assessment.fit
    histories = fit.histories
    sentences = [f"{finding(assessment)}."]
    if assessment.ageing == "none shown":
        mtbf = f"{number(histories.exposure / histories.failures)} {histories.unit}"
        work = "repairs or PMs" if histories.pm_types else "repairs"
        sentences.append(
            f"An asset fails about every {mtbf}. With no sign of ageing, the data cannot tell what {work} give back."
        )
        return " ".join(sentences)
    if fit.form.repair in (MINIMAL, PERFECT):
        state = "about as good as new" if fit.form.repair == PERFECT else "about as old as it was"
        sentences.append(f"A repair {'leaves' if assessment.automatic else 'is taken to leave'} it {state}.")
    sentences += [_gives_back(assessment, effect) for effect in assessment.effects if effect.shown]
    if idle := [_label(e) for e in assessment.effects if not e.shown and e.identified]:
        sentences.append(f"{listed(idle)} {'has' if len(idle) == 1 else 'have'} no effect that these data can show.")
    if unknown := [_label(e) for e in assessment.effects if not e.shown and not e.identified]:
        sentences.append(
            f"The data cannot tell whether {listed(unknown)} {'does' if len(unknown) == 1 else 'do'} anything."
        )
    if assessment.ageing == "fails early" and (fit.form.repair != MINIMAL or any(e.shown for e in assessment.effects)):
        sentences.append("More PM will not help: look for repeat orders on one fault, and at workmanship and parts.")
    return " ".join(sentences)


def _label(effect: ActionEffect) -> str:
    return "Repair" if effect.is_repair else pm_label(effect.name)


def _gives_back(assessment: Assessment, effect: ActionEffect) -> str:
    form = assessment.fit.form if effect.is_repair else assessment.with_pm_effects.form
    kind = form.repair if effect.is_repair else form.pm
    what = "the failure rate" if kind.family == "ari" else "age"
    if kind.memory:
        what = (
            f"{'the rise in ' if kind.family == 'ari' else 'the '}{what} since the last "
            f"{'job' if kind.memory == 1 else f'{kind.memory} jobs'}"
        )
    low, high = effect.interval
    name = _label(effect)
    if not effect.identified:
        return f"{name} does something, but the data cannot tell how much ({low * 100:.0f} to {high:.0%} of {what})."
    return f"{name} gives back about {percent(effect.gives_back)} of {what} ({low * 100:.0f} to {high:.0%})."


def cautions(assessment: Assessment) -> tuple[Caution, ...]:
    """Every reason to doubt the result, the gravest first."""
    fit, found = assessment.fit, []
    histories = fit.histories
    if not fit.converged or fit.runaway:
        cause = (
            f"no finite best value for {listed(meaning(name) for name in fit.runaway)}" if fit.runaway else "no peak"
        )
        found.append(
            Caution(
                f"The fit failed: the search found {cause}. Do not use these numbers; choose a simpler model.", True
            )
        )
    if histories.failures < max(ENOUGH_FAILURES, 4 * fit.size):
        needed = max(ENOUGH_FAILURES, 4 * fit.size)
        found.append(
            Caution(
                f"Only {counted(histories.failures, 'failure')}: too few to rely on. About {needed} are needed.", True
            )
        )
    if assessment.fit_p_value < 0.01:
        found.append(
            Caution(
                "Poor fit: the failures are spaced or timed differently from what this model expects. Repeat work, "
                "several kinds of failure in one group, or changes in record-keeping can cause that.",
                assessment.fit_p_value < 1e-4,
            )
        )
    if not histories.entry_known:
        found.append(
            Caution(
                "The age of the assets when the records begin is unknown, and was taken as "
                f"{'the same for all' if 'entry_age' in fit.parameters else 'zero'}. That can hide or distort "
                "wear-out. Add hour-meter readings or commissioning dates."
            )
        )
    elif _starts_late(assessment):
        found.append(
            Caution(
                "The first events come far later than the usual gap, so the records may begin mid-life. They were read "
                "as starting from new, which would invent wear-out. Add a start row for each asset.",
                True,
            )
        )
    if assessment.ageing == "none shown" and any(p.kind == "share" for p in fit.problem.parameters):
        found.append(Caution("The shape β is too near 1 for any θ to be identified. Do not act on the θ values."))
    if vague := [_label(effect) for effect in assessment.effects if not effect.identified]:
        found.append(Caution(f"The effect of {listed(vague)} is not identified: the data allow almost any value."))
    if _repair_is_contested(assessment):
        found.append(
            Caution(
                "Another kind of repair effect fits about as well, so what a repair gives back is less sure than its "
                "interval says."
            )
        )
    if assessment.rival:
        found.append(
            Caution(
                "The data leave open whether the wear-out follows a power law or is steeper. The intervals of savings "
                "and forecasts allow for both; those of the model's own parameters do not."
            )
        )
    if fit.form.baseline != "constant" and assessment.backtest and assessment.backtest.gain <= 0:
        found.append(Caution("In a backtest, this model predicted the later failures no better than a constant rate."))
    return tuple(sorted(found, key=lambda caution: not caution.bars_advice))


def grouped_cautions(assessments: Sequence[Assessment]) -> list[str]:
    """Each caution once, naming the subsystems that it applies to unless it applies to all."""
    subjects: dict[str, list[str]] = {}
    for assessment in assessments:
        for caution in cautions(assessment):
            subjects.setdefault(caution.text, []).append(assessment.subject)
    return [
        text if len(names) == len(assessments) else f"{listed(names)}: {lower_first(text)}"
        for text, names in subjects.items()
    ]


def _repair_is_contested(assessment: Assessment) -> bool:
    """Whether a close rival puts the repair's θ outside its interval. ARI is never chosen with under 2 to spare."""
    fit, (low, high) = assessment.fit, assessment.intervals.get(REPAIR, (0, 1))
    margin = 4 if fit.form.repair.family == "ari" else 2
    return assessment.ageing == "wears out" and any(
        rival.aic < fit.aic + margin and not low <= rival.estimates[REPAIR] <= high
        for rival in assessment.selection.candidates
        if REPAIR in rival.parameters
    )


def _starts_late(assessment: Assessment) -> bool:
    histories = assessment.fit.histories
    busy = (np.diff(histories.offsets) > 5) & (histories.entry == 0)
    first = histories.age[histories.offsets[:-1]][busy]
    usual = (histories.end[busy] - first) / (np.diff(histories.offsets)[busy] - 1)
    # Steep wear-out also starts slowly, but then the next gaps are long too.
    following = (histories.age[histories.offsets[:-1][busy] + 4] - first) / 4
    return bool(busy.any() and np.mean(first > 15 * np.maximum(usual, following)) >= 0.5)
