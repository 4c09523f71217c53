"""A rule that goes where the records do not."""

from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records
from reliability_core.models.schedule import OVERHAUL


@dataclass(frozen=True)
class BeyondRecords(Doubt):
    """An interval is longer than nearly all that were run, so nothing shows what happens there."""

    proposed: float
    longest: float
    allows = Grade.TRIAL


def beyond_records(proposal: Proposal, records: Records) -> BeyondRecords | None:
    """Of the service that is stretched most."""
    planned, observed = records.practice.planned, records.practice.observed
    if not (planned and proposal.schedule.tiers):
        return None
    gaps = {name: proposal.schedule.gap(name, list(planned)) for name in planned}
    name = max(gaps, key=lambda name: gaps[name] / planned[name])
    beyond = proposal.held == "step" or gaps[name] > observed[name] * 1.001
    return BeyondRecords(gaps[name], planned[name]) if beyond else None


@dataclass(frozen=True)
class OlderThanRecords(Doubt):
    """It lets a machine grow older than the oldest on record. Far older bars advice."""

    oldest: float
    allows: Grade


def older_than_records(proposal: Proposal) -> OlderThanRecords | None:
    age, oldest = proposal.age or 0.0, proposal.machine.oldest
    grade = Grade.CANNOT_TELL if age > criteria.FAR_BEYOND_RECORDS * oldest else Grade.CHANGE
    return OlderThanRecords(oldest, grade) if age > oldest else None


@dataclass(frozen=True)
class NeverSettles(Doubt):
    """Its failure rate never settles, so it is averaged from new to the horizon."""

    horizon: float


def never_settles(proposal: Proposal) -> NeverSettles | None:
    return NeverSettles(proposal.machine.horizon) if proposal.options.over_horizon else None


@dataclass(frozen=True)
class NoLongRunRate(Doubt):
    """An average to the horizon cannot be held against the long-run rate of today's overhauls."""

    allows = Grade.CANNOT_TELL


def no_long_run_rate(proposal: Proposal) -> NoLongRunRate | None:
    unlike = proposal.options.over_horizon and OVERHAUL in proposal.today.options.jobs
    return NoLongRunRate() if proposal.runs_to_failure and unlike else None
