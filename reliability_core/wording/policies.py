"""Policies, their rules and the verdict on them."""

import math
from collections.abc import Sequence

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.comparison import Comparison, Ground
from reliability_core.advice.grades import Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.analysis.analysis import Year
from reliability_core.analysis.limited import Strategy
from reliability_core.analysis.policies import availability_points
from reliability_core.models.schedule import Schedule
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.pricing import Saving
from reliability_core.policies.rules import Intervals, Threshold
from reliability_core.wording.answer import Answer, joined
from reliability_core.wording.costs import year_label
from reliability_core.wording.doubts import caution, cautions
from reliability_core.words import chance, listed, lower_first, number, percent, pm_label, quoted, rounded, tier_hours

TITLES = {
    "current": "Current practice",
    "run_to_failure": "Run to failure",
    "periodic": "Periodic overhaul",
    "dynamic": "Dynamic overhaul",
    "tiered": "Tiered PM",
    "inspection": "Inspection interval",
    "reliability_limited": "Reliability-limited PM",
    "own": "Your schedule",
}
NO_OPTIMUM = {
    NoOptimum.NO_WEAR: "No wear-out is shown, so making it as new prevents no failures.",
    NoOptimum.SEVERAL_PARTS: "Each subsystem has a virtual age of its own. Choose one subsystem to see this policy.",
    NoOptimum.NO_TIERS: "The records show no regular services, so there are no tiers to tune.",
    NoOptimum.NO_WEAR_BETWEEN_SERVICES: "No wear-out is shown, so the data cannot tell what the services do. They give "
    "no reason to service more often.",
    NoOptimum.NO_NESTING: "No nesting of the services fits within the limits. Widen them.",
    NoOptimum.NO_SERVICES: "The records show no regular services whose effect could be fitted.",
    NoOptimum.NO_PM_EFFECT: "No wear-out that a PM could hold back is shown.",
    NoOptimum.FREE_OVERHAUL: "At these costs an overhaul is all but free, so sooner is always better. Enter its real "
    "cost.",
    NoOptimum.NO_OVERHAUL_PAYS: "At these costs no overhaul pays: later is always as good or better.",
    NoOptimum.WHOLE_MACHINE_UNSERVICED: "These records cannot show what a whole machine would do with no services.",
    NoOptimum.WHOLE_MACHINE_OVERHAUL: "It would make the whole machine as new more often than any workshop can.",
    NoOptimum.NEW_IS_NO_SAFER: "It does not wear out, so a new one is no safer than the one that it replaces.",
    NoOptimum.DEAR_CHANGE_OUT: "A planned change costs as much as a failure, or more.",
    NoOptimum.AGE_NEVER_REACHED: "The best age is one that almost no component reaches, so a limit would save nothing.",
}


def title(proposal: Proposal) -> str:
    """The policy's name for people."""
    renews = isinstance(proposal.rule, Threshold) and proposal.rule.renews
    return "Change-out at an age" if renews else TITLES[proposal.name]


def action(proposal: Proposal) -> str:
    """What to do, in a few words, to follow "should"."""
    unit = proposal.machine.unit
    match proposal.rule:
        case Schedule(tiers=tiers) as new if tiers and proposal.policy.tunes_services:
            return schedule_action(proposal.machine.current, new, unit)
        case Threshold(age, renews=True):
            return f"change out at {number(age)} {unit}"
        case Schedule(overhaul=age) if age < math.inf:
            return f"overhaul every {number(age)} {unit}"
    return f"change to {lower_first(title(proposal))}"


def schedule_action(old: Schedule, new: Schedule, unit: str) -> str:
    """A change of services in a few words, by the service whose interval moves most."""
    if new.tiers == old.tiers or not old.tiers:
        instead = f", not {number(old.interval)}" * bool(old.tiers)
        return f"service every {number(new.interval)} {unit}{instead}"
    order = [tier.name for tier in old.tiers]
    gaps = {name: (old.gap(name, order), new.gap(name, order)) for name in order}
    name = max(reversed(order), key=lambda name: round(abs(math.log(gaps[name][1] / gaps[name][0])), 2))
    before, after = gaps[name]
    if after == math.inf:
        return f"drop the {service_name(name, new, order)}"
    return f"do the {service_name(name, new, order)} every {number(after)} {unit}, not {number(before)}"


def service_name(pm_type: str, schedule: Schedule, order: Sequence[str]) -> str:
    """Its label. One that is named for some hours, and comes at others, goes by its size."""
    hours = tier_hours(pm_type)
    if hours is None or math.isclose(schedule.gap(pm_type, order), hours, rel_tol=0.1):
        return pm_label(pm_type)
    if len(order) == 1:
        return "service"
    sizes = {2: ("minor", "major"), 3: ("minor", "medium", "major")}.get(len(order))
    size = sizes[order.index(pm_type)] if sizes else f"level {order.index(pm_type) + 1}"
    return f"{size} service ({quoted(f'{hours} h')})"


def setting_name(proposal: Proposal) -> str:
    """What a tuned policy's setting is."""
    if isinstance(proposal.rule, Threshold):
        return "Virtual age at which to overhaul"
    return "Time between service visits" if proposal.schedule.tiers else "Time between overhauls"


def strategy_name(strategy: Strategy) -> str:
    """Of reliability-limited PM."""
    return ("Perfect PM" if strategy.perfect else "Imperfect PM") + ", stated conditions" * strategy.with_covariates


def rule_of(proposal: Proposal) -> str:
    """The rule as a planner would enter it."""
    unit, today = proposal.machine.unit, proposal.machine.current
    match proposal.rule:
        case Threshold(age, renews=True):
            return f"Renew it {number(age)} {unit} after it was last renewed, whether on failure or by plan."
        case Threshold(age):
            return f"Overhaul when the virtual age reaches {number(age)} {unit}; each repair puts the date back."
        case Intervals(pm_type, ages, target):
            shown = [number(age) for age in ages[:-1]]
            visits = ", ".join(shown if len(shown) < 5 else [*shown[:3], "...", shown[-1]])
            services = f"{pm_label(pm_type)} at {visits} {unit}, then overhaul" if shown else "Overhaul"
            return f"{services} at {number(ages[-1])} {unit}: the chance of no failure in each run is {target:.0%}."
        case Schedule(tiers=(), overhaul=math.inf) if not proposal.policy.advisable and today == Schedule():
            return "Repair on failure. No scheduled work is on record."
        case Schedule(interval, tiers) as schedule:
            shift = interval / today.interval - 1 if proposal.policy.tunes_services else 0
            moved = f"{percent(abs(shift))} {'later' if shift > 0 else 'sooner'} than today"
            if tiers == today.tiers or not proposal.policy.tunes_services:
                return joined(describe_schedule(schedule, unit, today), f"That is {moved}." * (abs(shift) > 0.01))
            return (
                f"{describe_schedule(schedule, unit, today)} Visits come {moved if abs(shift) > 0.03 else 'as today'}."
            )
    return "Planned work as recorded, at no regular interval."


def describe_schedule(schedule: Schedule, unit: str, today: Schedule | None = None) -> str:
    """A short cycle of several services is told visit by visit. They are named by their places in `today`'s."""
    order = list(dict.fromkeys(tier.name for tier in (*(today or schedule).tiers, *schedule.tiers)))
    names = {tier.name: service_name(tier.name, schedule, order) for tier in schedule.tiers}
    cycle = [names[name] for visit in range(1, schedule.visits + 1) for name in schedule.due_at(visit)]
    done = [tier for tier in schedule.tiers if names[tier.name] in cycle]
    parts = [f"{names[tier.name]} every {number(tier.multiple * schedule.interval)} {unit}" for tier in done]
    rest = "When two fall together, do the larger." * (len(done) > 1 and not schedule.stacked)
    if rest and len(cycle) == schedule.visits <= 4:
        parts, rest = [f"a visit every {number(schedule.interval)} {unit}, in turn: {', '.join(cycle)}"], ""
    if replaced := [pm_label(tier.name) for tier in schedule.tiers if tier not in done]:
        rest += f" The work of the {listed(replaced)} is done within the heavier service."
    parts += [f"overhaul every {number(schedule.overhaul)} {unit}"] * (schedule.overhaul < math.inf)
    text = listed(parts, 12) or "repair on failure, with no scheduled work"
    return joined(f"{text[0].upper()}{text[1:]}.", rest.strip())


def workshop_effect(proposal: Proposal, today: Proposal, year: Year) -> str:
    """What it does to the planned jobs, the hours that they take, and availability, as far as those are known."""
    # The figures are those of the exact setting, and the visits come at the round one.
    exact = proposal.options.x[proposal.best]
    scales = {today: year.scale, proposal: year.scale}
    scales[proposal] *= exact / proposal.schedule.interval if proposal.policy.tunes_services else 1
    jobs = [
        rounded(scale * sum(np.atleast_2d(rate)[0, one.best] for rate in one.options.jobs.values()), 2)
        for one, scale in scales.items()
    ]
    moves = f"stay at {jobs[0]}" if jobs[0] == jobs[1] else f"go from {jobs[0]} to {jobs[1]}"
    text = f"Planned jobs {moves} {year_label(year)}"
    if (points := availability_points(proposal, today, year)) is None:
        return f"{text}. The records lack the downtimes to say what happens to availability."
    hours = [rounded(one.totals.planned_downtime * scale, 2) for one, scale in scales.items()]
    return (
        f"{text}, and their workshop hours go from {hours[0]} to {hours[1]}. With the failures counted too, "
        f"availability {'rises' if points >= 0 else 'falls'} by {abs(points):.1f} points."
    )


def describe_saving(saving: Saving) -> str:
    """Such as "20% (14 to 25%)"."""
    spread = " ({} to {}%)".format(*(round(100 * end) for end in saving.interval)) if saving.interval else ""
    return f"{percent(saving.share)}{spread}"


def describe_change(saving: Saving) -> str:
    """A saving or a loss, to follow "it"."""
    if saving.share >= 0:
        return f"saves about {describe_saving(saving)}"
    interval = (-saving.interval[1], -saving.interval[0]) if saving.interval else None
    return f"is worse by about {describe_saving(Saving(-saving.share, interval))}"


def verdict(comparison: Comparison) -> Answer:
    """What to do, and why."""
    about, doubt, what = comparison.verdict.proposal, comparison.verdict.doubt, comparison.costs.settings.objective
    unknown = comparison.verdict.grade == Grade.CANNOT_TELL
    keep, why = (
        "Keep current practice" + (": the data cannot tell." if unknown else "."),
        caution(doubt, comparison.machine.unit) if doubt else "",
    )
    saving = describe_saving(about.saving)
    return {
        Ground.SAVES: Answer(
            f"{action(about)[0].upper()}{action(about)[1:]}.",
            f"{rule_of(about)} It saves about {saving} of today's {what}.",
        ),
        Ground.WORTH_A_TRIAL: Answer(
            f"Run a trial on some machines: {action(about)}.",
            joined(
                rule_of(about),
                f"It may save about {saving} of today's {what}.",
                why or "That is not sure enough for the whole fleet.",
            ),
        ),
        Ground.NO_PLANNED_WORK: Answer(
            "Keep current practice: the data cannot tell.",
            "No wear-out is shown, which does not prove that there is none. With no services on record, nothing can "
            "be said of what they would do.",
        ),
        Ground.NOTHING_TO_TUNE: Answer(
            keep, "It wears out, but the records show no regular services to move. Look at each subsystem alone."
        ),
        Ground.BARRED: Answer("Keep current practice: the data cannot support a change.", why),
        Ground.UNSURE: Answer(
            keep,
            f"{title(about)} may save about {saving}, but that is not sure enough: the chance that it saves anything "
            f"is {chance(about.saving.chance or 0)}.",
        ),
        Ground.WITHHELD: Answer(
            "Keep current practice for now.",
            f"{title(about)} looks {percent(about.saving.share)} better, but is not recommended. {why}",
        ),
        Ground.NO_WEAR: Answer(keep, "These data show no wear-out, so they give no reason for more planned work."),
        Ground.NO_GAIN: Answer(
            keep, f"No policy that the data support saves even {percent(criteria.WORTH_IT)} of today's {what}."
        ),
    }[comparison.verdict.ground]


def withheld(proposal: Proposal) -> str:
    """Why it cannot be advised; empty if it can."""
    return joined(*cautions([proposal.withheld], proposal.machine.unit))


def caveats(proposal: Proposal) -> list[str]:
    """What to bear in mind about its figure."""
    return cautions((doubt for doubt in proposal.doubts if doubt.allows == Grade.CHANGE), proposal.machine.unit)


def policy_notes(comparison: Comparison) -> list[str]:
    """Why each policy is not advised or not scored, and its caveats."""
    notes = [f"{title(p)}: {joined(withheld(p), *caveats(p))}" for p in comparison.policies.values() if p.doubts]
    return notes + [f"{TITLES[name]} is not scored. {NO_OPTIMUM[why]}" for name, why in comparison.unsupported.items()]
