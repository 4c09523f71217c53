"""The few changes worth most, each with its saving as a range. Savings may overlap, so they are never added up."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.models.assessment import Assessment
from reliability_core.models.explanation import cautions
from reliability_core.models.intervals import Z95
from reliability_core.models.prediction import asset_multipliers
from reliability_core.policies.comparison import Comparison
from reliability_core.policies.costs import costs_for, failure_key
from reliability_core.words import WHOLE_MACHINE, chance, listed, lower_first, number

MOST_CHANGES = 5


@dataclass(frozen=True)
class Change:
    """`low` to `high` is the saving in the objective, over `Analysis.year`.

    A lead is a prize to look for, not a rule.
    """

    title: str
    action: str
    saving: float
    low: float
    high: float
    sureness: str
    evidence: Literal["policies", "repair_and_pm"]
    subsystem: str | None
    is_lead: bool = False
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Findings:
    changes: tuple[Change, ...]
    verdict: str
    overlap: str


@by_analysis
def findings(analysis: Analysis) -> Findings:
    subsystem = analysis.settings.selection.subsystem
    try:
        whole = analysis.comparison(subsystem)
    except InputError as error:
        return Findings((), f"The data cannot support any change yet. {error}", "")
    assessments = analysis.assessments(subsystem)
    changes = _policy_change(analysis, whole)
    for assessment in assessments:
        if (
            assessment.subsystem != subsystem
            and assessment.ageing == "wears out"
            and not analysis.services_matter(assessment)
        ):
            with suppress(InputError):
                changes += _policy_change(analysis, analysis.comparison(assessment.subsystem))
        changes += _leads(analysis, assessment)
    changes = sorted(changes, key=lambda change: (change.is_lead, -change.saving))[:MOST_CHANGES]
    touched = [change.subsystem for change in changes]
    overlapping = len(changes) > 1 and (None in touched or len(set(touched)) < len(touched))
    overlap = "These savings act on some of the same failures, so do not add them up." if overlapping else ""
    return Findings(tuple(changes), whole.verdict, overlap)


def _policy_change(analysis: Analysis, comparison: Comparison) -> list[Change]:
    if comparison.recommended == "current":
        return []
    policy, machine = comparison.policies[comparison.recommended], comparison.candidates.machine
    today = comparison.policies["current"].rate * analysis.year().scale
    low, high = policy.saving.interval or (policy.saving.share,) * 2
    sureness = f"The chance that it saves anything is {chance(policy.saving.chance or 0)}."
    title = f"{machine.subsystem or WHOLE_MACHINE}: change to {lower_first(policy.title)}"
    amounts = (policy.saving.share * today, low * today, high * today)
    return [
        Change(
            title,
            policy.rule,
            *amounts,
            sureness,
            "policies",
            machine.subsystem,
            cautions=(*policy.caveats, *machine.cautions),
        )
    ]


def _leads(analysis: Analysis, assessment: Assessment) -> list[Change]:
    key = failure_key(assessment.subsystem)
    costs, doubts = costs_for(analysis.log, [key], analysis.settings.costs), cautions(assessment)
    if assessment.subsystem == OTHER or costs.is_assumed(key) or any(doubt.bars_advice for doubt in doubts):
        return []
    found = (_bad_assets(analysis, assessment), _repeat_failures(analysis, assessment))
    sureness, notes = "More than bad luck explains, but the cause is unknown.", tuple(doubt.text for doubt in doubts)
    changes = []
    for lead in filter(None, found):
        saving, low, high = costs.weight(key) * lead.failures
        title, subsystem = f"{assessment.subject}: {lead.title}", assessment.subsystem
        changes.append(Change(title, lead.action, saving, low, high, sureness, "repair_and_pm", subsystem, True, notes))
    return changes


@dataclass(frozen=True, eq=False)
class _Lead:
    """`failures` is how many it would save over `Analysis.year`, then the ends of the 95% interval of that."""

    title: str
    action: str
    failures: Floats


def _bad_assets(analysis: Analysis, assessment: Assessment) -> _Lead | None:
    """A multiplier on a renewing part changes its failures less than in proportion, so this goes by the counts."""
    histories, use, worst = assessment.fit.histories, analysis.daily_use() or {}, worse_assets(assessment)
    worst = worst[worst["asset"].isin(use)]
    if worst.empty:
        return None
    names, count = worst["asset"], worst["failures"].sum()
    ran = pd.Series(histories.end - histories.entry, histories.assets)[names].sum()
    others = (histories.failures - count) / max(histories.exposure - ran, 1e-12)
    rates = np.array([count, special.gammaincinv(count, 0.025), special.gammaincinv(count + 1, 0.975)]) / ran
    if rates[1] <= others:
        return None
    action = (
        f"{listed(names)} fail{'s' if len(worst) == 1 else ''} {rates[0] / others:.1f} times as often as the rest. "
        "Find out why; the saving is what matching the rest would give."
    )
    return _Lead(f"look into {listed(names, 3)}", action, (rates - others) * 365.25 * names.map(use).sum())


def _repeat_failures(analysis: Analysis, assessment: Assessment) -> _Lead | None:
    if assessment.ageing != "fails early" or not (early := _early_excess(assessment)):
        return None
    histories, (window, excess, error) = assessment.fit.histories, early
    action = (
        f"{excess:.0f} more failures than chance came within {number(window)} {histories.unit} of a repair. Check "
        "for repeat orders, workmanship and parts; the saving is what ending them would give."
    )
    on_record = excess + Z95 * error * np.array([0, -1, 1])
    return _Lead("stop repeat failures", action, on_record * analysis.year().scale / histories.exposure)


def worse_assets(assessment: Assessment) -> pd.DataFrame:
    """The assets whose multiplier is above 1 even at the low end of its interval."""
    table = asset_multipliers(assessment.track)
    return table[(table["low"] > 1) & (assessment.fit.model.frailty > 1e-6)]


def _early_excess(assessment: Assessment) -> tuple[float, float, float] | None:
    """A short window after repairs; the failures in it beyond each asset's usual rate; and their error."""
    histories = assessment.fit.histories
    window = float(f"{histories.exposure / histories.failures / 10:.1g}")
    soon, exposed = histories.soon_after(histories.failed, window)
    count, time = (np.bincount(histories.owner, values, len(histories.assets)) for values in (soon, exposed))
    share = time / np.maximum(histories.end - histories.entry - time, 1e-12)
    later = histories.counts - count
    excess, error = float((count - later * share).sum()), float(np.sqrt((count + later * share**2).sum()))
    return (window, excess, error) if excess > Z95 * error else None
