"""Planned work that follows no schedule."""

from dataclasses import dataclass

from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records


@dataclass(frozen=True)
class WorkOnCondition(Doubt):
    """Planned work at irregular ages is often done on condition, so nothing shows what would happen without it."""

    allows = Grade.CANNOT_TELL


def work_on_condition(proposal: Proposal, records: Records) -> WorkOnCondition | None:
    return WorkOnCondition() if proposal.runs_to_failure and records.machine.recorded else None


@dataclass(frozen=True)
class IrregularLeftOut(Doubt):
    """These jobs are left out of every policy."""

    jobs: tuple[str, ...]


def irregular_left_out(records: Records) -> IrregularLeftOut | None:
    return IrregularLeftOut(records.left_out) if records.left_out else None
