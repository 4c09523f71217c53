"""Decisions, and what came of them."""

import math

import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.compliance import Followed
from reliability_core.advice.review import Outcome
from reliability_core.analysis.reviews import Review
from reliability_core.study.decisions import Decision
from reliability_core.wording.answer import Answer, joined
from reliability_core.wording.components import component_title
from reliability_core.wording.costs import money
from reliability_core.wording.policies import describe_schedule, schedule_action
from reliability_core.words import counted, day, listed, number, percent, rounded

OUTCOMES = {
    Outcome.NO_RECORDS: "Awaiting records",
    Outcome.NOT_FOLLOWED: "Not followed",
    Outcome.TOO_EARLY: "Cannot tell yet",
    Outcome.WORKED: "It worked",
    Outcome.COSTS_MORE: "It made things worse",
    Outcome.SHORT_OF_PROMISE: "Short of its promise",
}


def decision_title(decision: Decision, unit: str) -> str:
    """What was decided, in a line."""
    new = decision.new
    if decision.component:
        return f"{component_title(decision.component)}: change out at {number(new.overhaul)} {unit}"
    age = f"overhaul at {'a virtual age of ' * decision.by_virtual_age}{number(new.overhaul)} {unit}"
    what = (
        schedule_action(decision.old, new, unit) if new.tiers else age if new.overhaul < math.inf else "run to failure"
    )
    return f"{decision.subsystem}: {what}" if decision.subsystem else what[0].upper() + what[1:]


def decided(decision: Decision) -> str:
    """Its kind and its date."""
    ended = f", ended {day(decision.ended)}" if decision.ended else ""
    return f"{'Trial' if decision.controls else 'Adopted'} from {day(decision.date)}{ended}"


def decision_detail(decision: Decision, unit: str) -> str:
    """The rule, and the machines."""
    rule = describe_schedule(decision.new, unit, decision.old) if decision.new.tiers else ""
    controls = f", against {listed(decision.controls, 12)}" if decision.controls else ""
    return joined(rule, f"On {listed(decision.assets, 12)}{controls}.")


def amount(value: float, decision: Decision, currency: str, digits: int = 2) -> str:
    """In the objective that the decision was taken on."""
    return money(value, currency, digits) if decision.promise.objective == "cost" else f"{rounded(value, digits)} h"


def _yearly(review: Review, currency: str, *rates: float) -> list[str]:
    return [amount(rate * review.yearly_use, review.decision, currency) for rate in rates]


def review_answer(review: Review, currency: str) -> Answer:
    """Can we tell yet, and what."""
    promise, effect = review.decision.promise, review.effect
    promised = "It was predicted to save {} a year ({} to {}).".format(
        *_yearly(review, currency, promise.saving, promise.low, promise.high)
    )
    if review.outcome is Outcome.NO_RECORDS:
        return Answer("Add the next export to see how it does.", promised)
    if review.outcome is Outcome.NOT_FOLLOWED:
        return Answer("It was not followed, so its effect cannot be judged.", promised)
    seen = ""
    if effect:
        size, low, high = _yearly(review, currency, abs(effect.saving), effect.low, effect.high)
        way = "saved" if effect.saving >= 0 else "lost"
        seen = f"So far it has {way} at the rate of {size} a year; the true saving may be {low} to {high}."
    headline = {
        Outcome.WORKED: "It worked: the saving is beyond chance.",
        Outcome.COSTS_MORE: "It made things worse, beyond chance. Go back to the old rule.",
        Outcome.SHORT_OF_PROMISE: "It has saved less than was predicted, and perhaps nothing.",
        Outcome.TOO_EARLY: joined("The records cannot tell yet.", _wait(review.more_days)),
    }[review.outcome]
    return Answer(headline, joined(promised, seen))


def _wait(days: float) -> str:
    if days > 5 * 365:
        return "Costs vary so much that it may take over five years; go by the number of failures."
    return f"Look again in about {counted(max(round(days / 30.4), 1), 'month')}." if days > 0 else ""


def followed(review: Review) -> str:
    """Whether the work on record keeps to the decision."""
    kept = review.adherence
    if review.outcome is Outcome.NO_RECORDS or kept.followed is Followed.TOO_EARLY:
        return "Too few jobs have come due to say whether it is followed." * (review.outcome is not Outcome.NO_RECORDS)
    word = {Followed.YES: "Followed", Followed.PARTLY: "Partly followed", Followed.NO: "Not followed"}[kept.followed]
    off = f" They came about {percent(abs(kept.ratio - 1))} {'later' if kept.ratio > 1 else 'sooner'} than decided."
    count = f"{kept.kept:,} of {counted(kept.runs, 'job')} kept to it in {counted(round(review.days), 'day')}"
    return f"{word}: {count}.{off * (abs(kept.ratio - 1) > criteria.ON_TIME)}"


def failures_moved(review: Review) -> str:
    """The count of failures against what was predicted. It settles sooner than their cost does."""
    effect, predicted = review.effect, review.decision.promise.failures
    if not effect or math.isnan(effect.failures):
        return ""

    def change(ratio: float) -> str:
        return f"{percent(abs(ratio - 1))} {'down' if ratio < 1 else 'up'}"

    against = "the machines left as they were" if len(effect.spells) > 2 else "before"
    return f"Failures are {change(effect.failures)} on {against}" + (
        f"; {change(predicted)} was predicted." if predicted else "."
    )


def review_basis(review: Review) -> str:
    """What the comparison counts, and cannot see."""
    if not review.effect:
        return ""
    return joined(
        "The saving is the change on these machines, less the change on the others."
        if len(review.effect.spells) > 2
        else "With no machines left as they were, a change of season, duty or prices would count as the decision's.",
        "Change-outs of major components are left out." * (bool(review.decision.new.tiers) and not review.lengthens),
        f"The range is {1 - criteria.REVIEW_LEVEL:.0%}, since each export takes another look.",
    )


def compliance_answer(last_year: pd.Series) -> Answer:
    """From a row of `recent_compliance`."""
    return Answer(
        f"{percent(last_year['on time'])} of services were done on time in the last year.",
        f"Of {counted(int(last_year['services']), 'service')}, {percent(last_year['late'])} were late and "
        f"{percent(last_year['early'])} early. On time is within {percent(criteria.ON_TIME)} of the interval: the one "
        "decided here, or else the usual one in the records.",
    )
