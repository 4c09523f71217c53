"""Work around the services that was booked as breakdowns."""

from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records


@dataclass(frozen=True)
class Backlog(Doubt):
    """Failures bunch before the next service, however long the run was. That last share of each run is left out."""

    window: float


def backlog(assessment: Assessment) -> Backlog | None:
    found, shapes = assessment.screened, assessment.screened.shapes
    return Backlog(round(criteria.WINDOW_MARGIN * shapes.backlog_reach, 2)) if shapes and found.backlog else None


@dataclass(frozen=True)
class EarlyFailures(Doubt):
    """Failures bunch just after a service, and hide the wear. That first share of each run is left out."""

    window: float


def early_failures(assessment: Assessment) -> EarlyFailures | None:
    found, shapes = assessment.screened, assessment.screened.shapes
    return EarlyFailures(round(criteria.WINDOW_MARGIN * shapes.early_reach, 2)) if shapes and found.early else None


@dataclass(frozen=True)
class MayBeBacklog(Doubt):
    """The whole rise lies just before the services, and may be defects that were booked as breakdowns."""

    allows = Grade.TRIAL


def may_be_backlog(proposal: Proposal, records: Records) -> MayBeBacklog | None:
    shorter = (
        proposal.policy.tunes_services and proposal.priced.planned[0, proposal.best] > proposal.today.planned[0, 0]
    )
    for seen in filter(None, (one.screened.shapes for one in records.assessments if one.wears and shorter)):
        shown, (base, times) = seen.backlog > criteria.SHAPE_DEVIANCE, criteria.WEAR_LEAD
        needed = criteria.SHAPE_DEVIANCE if shown else base + times * seen.backlog
        if seen.wear < needed and seen.backlog_alone > criteria.SHAPE_DEVIANCE:
            return MayBeBacklog()
    return None
