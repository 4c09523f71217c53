"""The reasons for doubt, and the order in which they are told. A check returns its `Doubt`, or `None`."""

from collections.abc import Sequence
from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment, most_telling_first
from reliability_core.advice.checks import (
    assumed_inputs,
    dates,
    defects,
    entry_age,
    extrapolation,
    goodness_of_fit,
    identification,
    irregular_work,
    model_free,
    repeats,
    rival_models,
    rough_records,
    sample_size,
    search_limits,
    services,
)
from reliability_core.advice.grades import Doubt, Grade, gravest
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records
from reliability_core.policies.catalogue.current import CURRENT

_OF_MODEL = (
    goodness_of_fit.failed_fit,
    sample_size.few_for_model,
    goodness_of_fit.poor_fit,
    entry_age.unknown_entry_age,
    entry_age.late_start,
    dates.age_or_date,
    dates.missing_spans,
    dates.unrecorded_services,
    dates.calendar_effects,
    defects.backlog,
    defects.early_failures,
    repeats.episodes,
    rival_models.dear_wear,
    identification.no_age_to_give_back,
    identification.vague_effects,
    rival_models.contested_repair,
    rival_models.open_shape,
    goodness_of_fit.failed_backtest,
)
_AGAINST_RECORDS = (
    services.shared_services,
    entry_age.needs_age_since_new,
    identification.rests_on_vague_effects,
    services.unseen_services,
    irregular_work.work_on_condition,
    services.unlike_schedules,
    irregular_work.replaces_work_on_condition,
    extrapolation.beyond_records,
    defects.may_be_backlog,
    model_free.no_rise,
    model_free.tried_before,
)
_OF_PROPOSAL = (
    services.replaces_services,
    extrapolation.no_long_run_rate,
    extrapolation.never_settles,
    search_limits.no_free_optimum,
    extrapolation.older_than_records,
    assumed_inputs.assumed_prices,
)


@dataclass(frozen=True)
class AboutParts(Doubt):
    """A doubt about the models of some of a machine's parts."""

    doubt: Doubt
    subjects: tuple[str, ...]
    allows: Grade = Grade.CHANGE


def of_model(assessment: Assessment) -> list[Doubt]:
    """Every doubt about one fitted model, the gravest first."""
    return sorted(filter(None, (check(assessment) for check in _OF_MODEL)), key=lambda doubt: doubt.allows)


def of_models(assessments: Sequence[Assessment]) -> list[Doubt]:
    """Each doubt once, with the parts that it applies to unless it applies to all."""
    subjects: dict[Doubt, tuple[str, ...]] = {}
    for assessment in assessments:
        for doubt in of_model(assessment):
            subjects[doubt] = (*subjects.get(doubt, ()), assessment.subject)
    return [doubt if len(names) == len(assessments) else AboutParts(doubt, names) for doubt, names in subjects.items()]


def of_machine(records: Records | None) -> list[Doubt]:
    """What to bear in mind about every policy. A typed model has no records."""
    if records is None:
        return [assumed_inputs.TypedModel()]
    found = [
        services.services_left_out(records),
        *rough_records.late_services(records),
        *rough_records.rough_records(records),
        rough_records.off_name(records),
        irregular_work.irregular_left_out(records),
    ]
    return [*filter(None, found), *of_models(records.assessments)]


def bar(records: Records, tunes_services: bool) -> Doubt | None:
    """The doubt, if any, that rules out every change: one about a part that wears, or that fails much.

    A poor fit is no bar to moving the services, since that is also checked without the model.
    """
    if outright := sample_size.few_for_machine(records) or irregular_work.several_positions(records):
        return outright
    excused = goodness_of_fit.PoorFit if tunes_services and records.automatic else ()
    doubts = {one: [doubt for doubt in of_model(one) if not isinstance(doubt, excused)] for one in records.assessments}
    grave = {one: doubt for one in doubts if (doubt := gravest(doubts[one]))}
    share = sum(one.fit.histories.failures for one in grave) / records.histories.failures
    if share < criteria.MATERIAL_SHARE and not any(one.wears for one in grave):
        return None
    worst = most_telling_first(grave)[0]
    return AboutParts(grave[worst], (worst.subject,), Grade.CANNOT_TELL)


def of_proposal(proposal: Proposal, records: Records | None) -> tuple[Doubt, ...]:
    """Every doubt about one policy at its best setting. Nothing bars current practice."""
    found: list[Doubt | None] = [services.done_today(proposal)]
    found += (
        [bar(records, proposal.policy.tunes_services), *(check(proposal, records) for check in _AGAINST_RECORDS)]
        if records
        else []
    )
    found += [check(proposal) for check in _OF_PROPOSAL]
    return tuple(doubt for doubt in found if doubt and (proposal.policy != CURRENT or doubt.allows == Grade.CHANGE))
