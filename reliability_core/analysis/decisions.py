"""From advice to a dated decision, and which decisions bear on the machines in view."""

import datetime as dt
import math

import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.findings import ChangeOutAge, Finding
from reliability_core.advice.grades import Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.trial import Trial
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.register import life_of, tracked
from reliability_core.errors import InputError
from reliability_core.policies.rules import Threshold
from reliability_core.study.decisions import Decision, Promise
from reliability_core.study.schedules import TypedSchedule


def after_records(analysis: Analysis) -> dt.date:
    """The first day after the last record."""
    last: pd.Timestamp = analysis.log.windows["last"].max()
    return (last - pd.Timedelta(seconds=1)).date() + dt.timedelta(days=1)


def first_day(analysis: Analysis, today: dt.date) -> dt.date:
    """Where plans and new decisions start: today, or the day after the last record if that is long ago."""
    after = after_records(analysis)
    return today if 0 <= (today - after).days <= criteria.OLD_EXPORT else after


def decision_on(analysis: Analysis, finding: Finding, today: dt.date) -> Decision:
    """To adopt a change, or to start a trial."""
    use, what = analysis.daily_use(), finding.what
    if not (analysis.log.dated and use):
        raise InputError("The records have no dates, so a decision cannot be followed up. Add a date to each job.")
    failures = running = None
    if isinstance(what, ChangeOutAge):
        one = tracked(analysis)[what.component]
        scope = [asset for asset in use if any(life.asset == asset for life in one.component.lives)]
        assets = scope[::2] if finding.grade == Grade.TRIAL else scope
        life = life_of(analysis, one)
        fields: dict[str, object] = {
            "component": one.component.name,
            "rule": TypedSchedule(overhaul=what.verdict.age),
            "before": TypedSchedule(overhaul=life.practice.target if life else None),
        }
    else:
        proposal = what.proposal if isinstance(what, Trial) else what
        if not isinstance(proposal, Proposal):
            raise InputError("A lead is something to look into. It has no rule to adopt.")
        scope, rule, old = list(use), proposal.rule, proposal.machine.current
        assets, running = (list(what.assets), what.running) if isinstance(what, Trial) else (scope, None)
        failures = proposal.options.failures[0, proposal.best].sum() / proposal.today.options.failures[0, 0].sum()
        new, before = TypedSchedule.of(proposal.schedule), TypedSchedule.of(old)
        if not (proposal.policy.tunes_services or proposal.runs_to_failure):
            age = rule.virtual_age if isinstance(rule, Threshold) else new.overhaul
            new, before = TypedSchedule(overhaul=age), TypedSchedule(overhaul=before.overhaul)
        fields = {"subsystem": finding.subsystem, "rule": new, "before": before, "stacked": old.stacked}
        fields["by_virtual_age"] = isinstance(rule, Threshold)
    yearly = 365.25 * sum(use[asset] for asset in scope)
    promise = Promise(
        objective=analysis.settings.costs.objective,
        saving=finding.saving / yearly,
        low=finding.low / yearly,
        high=finding.high / yearly,
        failures=failures,
        running=running,
    )
    groups = {"assets": assets, "controls": [asset for asset in scope if asset not in assets]}
    return Decision.model_validate({"date": first_day(analysis, today), "promise": promise} | groups | fields)


def decision_if_any(analysis: Analysis, finding: Finding | None, today: dt.date) -> Decision | None:
    """`None` for a lead, or where the records have no dates."""
    try:
        return decision_on(analysis, finding, today) if finding else None
    except InputError:
        return None


def rolled_out(analysis: Analysis, trial: Decision, today: dt.date) -> Decision:
    """A trial's rule, adopted for its controls too."""
    promise = trial.promise.changed(running=None)
    return trial.changed(date=first_day(analysis, today), assets=trial.controls, controls=(), promise=promise)


def in_view(analysis: Analysis) -> dict[int, Decision]:
    """The decisions on any of the selected machines, by their place among the study's."""
    assets = set(analysis.log.assets) if analysis.log.dated else set()
    return {i: one for i, one in enumerate(analysis.settings.decisions) if not assets.isdisjoint(one.assets)}


def standing(analysis: Analysis, wanted: Decision) -> Decision | None:
    """The decision in force on the same subject, if it has this rule or has no records after it yet."""
    for one in reversed(in_view(analysis).values()):
        if one.subject == wanted.subject and not one.ended:
            return one if one.rule == wanted.rule or one.date >= after_records(analysis) else None
    return None


def last_day(decisions: tuple[Decision, ...], place: int) -> float:
    """The day, counted from 1970, on which a decision was ended or replaced on any of its machines; or infinity."""
    one = decisions[place]
    watched = {*one.assets, *one.controls}
    later = [d.date for d in decisions[place + 1 :] if d.subject == one.subject and not watched.isdisjoint(d.assets)]
    return min(map(day_number, [*later, *filter(None, [one.ended])]), default=math.inf)


def day_number(date: dt.date) -> float:
    """As a `Calendar` counts days."""
    return float((date - dt.date(1970, 1, 1)).days)
