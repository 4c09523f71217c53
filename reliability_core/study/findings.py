"""The few changes worth most, each with its saving as a range. Savings may overlap, so they are never added up."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.errors import InputError
from reliability_core.intake.keywords import OTHER
from reliability_core.kpis.figures import figures
from reliability_core.models.assessment import WHOLE_MACHINE, Assessment
from reliability_core.models.explanation import cautions
from reliability_core.models.intervals import Z95
from reliability_core.models.prediction import asset_multipliers
from reliability_core.policies.comparison import Comparison
from reliability_core.policies.costs import costs_for, failure_key
from reliability_core.study.analysis import Analysis, by_analysis
from reliability_core.words import chance, listed, lower_first, number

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
    policy, machine = comparison.policies[comparison.recommended], comparison.menu.machine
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
            cautions=(*policy.marks, *machine.cautions),
        )
    ]


def _leads(analysis: Analysis, assessment: Assessment) -> list[Change]:
    key, histories = failure_key(assessment.subsystem), assessment.fit.histories
    costs, doubts = costs_for(analysis.log, [key], analysis.settings.costs), cautions(assessment)
    if assessment.subsystem == OTHER or costs.is_assumed(key) or any(doubt.bars_advice for doubt in doubts):
        return []
    use, year, leads = analysis.daily_use(), analysis.year(), []
    notes, subject = tuple(doubt.text for doubt in doubts), assessment.subject
    worst = worse_assets(assessment)
    worst = worst[worst["asset"].isin(use or ())]
    # A multiplier on a renewing part changes its failures less than in proportion, so go by the counts themselves.
    ran = pd.Series(histories.end - histories.entry, histories.assets)
    others = (histories.failures - worst["failures"].sum()) / max(histories.exposure - ran[worst["asset"]].sum(), 1e-12)
    if use and len(worst):
        count, own = worst["failures"].sum(), ran[worst["asset"]].sum()
        worth = costs.weight(key) * 365.25 * sum(use[asset] for asset in worst["asset"])
        rates = np.array([count, special.gammaincinv(count, 0.025), special.gammaincinv(count + 1, 0.975)]) / own
        if rates[1] > others:
            action = (
                f"{listed(worst['asset'])} fail{'s' if len(worst) == 1 else ''} {rates[0] / others:.1f} times as often "
                "as the rest. Find out why; the saving is what matching the rest would give."
            )
            saving, low, high = (rates - others) * worth
            leads.append(
                Change(
                    f"{subject}: look into {listed(worst['asset'], 3)}",
                    action,
                    saving,
                    low,
                    high,
                    "More than bad luck explains, but the cause is unknown.",
                    "repair_and_pm",
                    assessment.subsystem,
                    True,
                    notes,
                )
            )
    if assessment.ageing == "fails early" and (early := _early_excess(assessment)):
        window, excess, error = early
        worth = costs.weight(key) * year.scale / histories.exposure
        action = (
            f"{excess:.0f} more failures than chance came within {number(window)} {histories.unit} of a repair. Check "
            "for repeat orders, workmanship and parts; the saving is what ending them would give."
        )
        leads.append(
            Change(
                f"{subject}: stop repeat failures",
                action,
                excess * worth,
                (excess - Z95 * error) * worth,
                (excess + Z95 * error) * worth,
                "More than bad luck explains, but the cause is unknown.",
                "repair_and_pm",
                assessment.subsystem,
                True,
                notes,
            )
        )
    return leads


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


@dataclass(frozen=True)
class Direction:
    """The last 12 whole months against the 12 before, or two equal shorter spans. `clear` is beyond monthly noise."""

    now: float
    before: float
    months: int
    clear: bool


@by_analysis
def directions(analysis: Analysis) -> dict[str, Direction]:
    """For `availability`, `cost_rate` and `failure_rate`, where the log has dates and the figure.

    A fleet does not fail four times as often, or a quarter as often, within a year: that is a change in the records.
    """
    if not analysis.log.dated:
        return {}
    table = figures(analysis.log, "month", analysis.settings.selection.subsystem).table
    table = table[table["operating"] > 0].assign(failure_rate=lambda t: t["failures"] / t["operating"])
    last = analysis.log.windows["last"].max()
    table = table[table["month"] + pd.offsets.MonthBegin() <= last + pd.Timedelta(days=3)]
    months, found = min(12, len(table) // 2), {}
    for name in ("availability", "cost_rate", "failure_rate"):
        if months >= 3 and name in table:
            spans = (table.iloc[-months:], table.iloc[-2 * months : -months])
            now, before = (float(np.average(span[name].fillna(0), weights=span["operating"])) for span in spans)
            error = np.sqrt(sum(span[name].var() for span in spans) / months)
            found[name] = Direction(
                now, before, months, bool(abs(now - before) > special.stdtrit(2 * months - 2, 0.975) * error)
            )
    rate = found.get("failure_rate")
    return {} if rate and rate.clear and not rate.before / 4 <= rate.now <= rate.before * 4 else found
