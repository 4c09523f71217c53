"""Planned work that follows no schedule."""

from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records
from reliability_core.histories import positions_changed


@dataclass(frozen=True)
class WorkOnCondition(Doubt):
    """Planned work at irregular ages is often done on condition, so nothing shows what would happen without it."""

    allows = Grade.CANNOT_TELL


def work_on_condition(proposal: Proposal, records: Records) -> WorkOnCondition | None:
    return WorkOnCondition() if proposal.runs_to_failure and records.machine.recorded else None


@dataclass(frozen=True)
class ReplacesWorkOnCondition(Doubt):
    """Much planned work is irregular. If it is called on condition, the failures that it prevents are not on record."""

    allows = Grade.TRIAL


def replaces_work_on_condition(proposal: Proposal, records: Records) -> ReplacesWorkOnCondition | None:
    recorded = records.machine.recorded
    if not (recorded and proposal.age):
        return None
    jobs = sum(recorded.jobs.values())
    return ReplacesWorkOnCondition() if jobs > criteria.ON_CONDITION * (jobs + recorded.failures[0].sum()) else None


@dataclass(frozen=True)
class SeveralPositions(Doubt):
    """Its units are changed one position at a time, so their ages are no one age of the subsystem."""

    allows = Grade.CANNOT_TELL


def several_positions(records: Records) -> SeveralPositions | None:
    """Where the services act on it, they are what is decided, and that needs no unit's age."""
    machine = records.machine
    alone = machine.subsystem and not machine.current.tiers
    return SeveralPositions() if alone and positions_changed(records.log.about(machine.subsystem)) else None


@dataclass(frozen=True)
class IrregularLeftOut(Doubt):
    """These jobs are left out of every policy."""

    jobs: tuple[str, ...]


def irregular_left_out(records: Records) -> IrregularLeftOut | None:
    return IrregularLeftOut(records.left_out) if records.left_out else None
