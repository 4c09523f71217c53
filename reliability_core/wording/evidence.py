"""A trial's plan, and what the records show without a model."""

import itertools

from reliability_core.advice.evidence import Evidence, Profile
from reliability_core.advice.trial import Trial
from reliability_core.models.schedule import Schedule
from reliability_core.policies.costs import CostSettings
from reliability_core.wording.costs import money
from reliability_core.wording.policies import describe_schedule, rule_of
from reliability_core.words import counted, day, listed, lower_first, number, pm_label, rounded


def trial_groups(trial: Trial) -> str:
    """Which machines, and for how long."""
    unit = trial.proposal.machine.unit
    months = f", about {counted(max(round(trial.days / 30.4), 1), 'month')}" if trial.days else ""
    return f"Try it on {listed(trial.assets, 12)} for {rounded(trial.running, 2)} {unit} each{months}."


def trial_plan(trial: Trial) -> dict[str, str]:
    """The steps, by heading."""
    what = trial.proposal.costs.settings.objective
    measure = f"the {what} of failures for each {trial.proposal.machine.unit.removesuffix('s')} run"
    beyond = " Sample the oil and inspect at each longer service: trouble would show there first."
    halt = " Stop at once at any major failure, or bad oil sample, in the added running."
    return {
        "The step": rule_of(trial.proposal),
        "Machines and time": trial_groups(trial),
        "Compare with": f"{listed(trial.controls, 24)}, left as today. They are matched by past failures.",
        "Watch": f"In both groups, {measure}{f', above all in {listed(trial.watch)}' * bool(trial.watch)}. The model "
        f"expects {trial.expected:.2f} times as much in the trial group.{beyond * trial.lengthening}",
        "Stop": f"If it is over {trial.stop_at:.1f} times as much a quarter of the way in.{halt * trial.lengthening}",
        "Adopt it": f"If at the end it is under {trial.break_even:.2f} times as much, where the change breaks even.",
    }


def since_name(profile: Profile, today: Schedule) -> str:
    """What a profile's running counts from."""
    if profile.pm_type is None:
        return "it was last as new"
    if profile.pm_type == today.tiers[0].name and not today.stacked:
        return "the last service"
    return f"the last {pm_label(profile.pm_type)}" + " or heavier" * (len(today.covering(profile.pm_type)) > 1)


def past_changes(found: Evidence, settings: CostSettings) -> list[str]:
    """A sentence or two for each change of schedule on record."""
    unit, texts = found.proposal.machine.unit, []
    endings = {"better": "The change worked.", "worse": "The change did not pay.", "unclear": "That could be chance."}
    for (before, after), outcome in zip(itertools.pairwise(found.spells), found.outcomes, strict=True):
        old, new = (lower_first(describe_schedule(spell.schedule, unit)).rstrip(".") for spell in (before, after))
        if before.schedule.tiers and before.schedule.tiers == after.schedule.tiers:
            old, new = (f"a visit every {number(spell.schedule.interval)} {unit}" for spell in (before, after))
        rates = [
            money(s.rate, settings.currency) if settings.objective == "cost" else f"{number(s.rate)} h"
            for s in (before, after)
        ]
        when = f"Around {day(after.start)}" if after.start else "Part-way through the records"
        texts.append(
            f"{when}, the schedule changed from {old} to {new}. The {settings.objective} of services and failures went "
            f"from {rates[0]} to {rates[1]} for each {unit.removesuffix('s')} run. {endings[outcome]}"
        )
    return texts
