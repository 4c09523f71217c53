"""Defects that were booked as breakdowns."""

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
    found = assessment.screened
    return Backlog(criteria.BACKLOG_MARGIN * found.clustering.window) if found.clustering and found.backlog else None


@dataclass(frozen=True)
class MayBeBacklog(Doubt):
    """The whole rise lies just before the services, and may be defects that were booked as breakdowns."""

    allows = Grade.TRIAL


def may_be_backlog(proposal: Proposal, records: Records) -> MayBeBacklog | None:
    shorter = (
        proposal.policy.tunes_services and proposal.priced.planned[0, proposal.best] > proposal.today.planned[0, 0]
    )
    for one in (a for a in records.assessments if a.wears and shorter and not a.screened.backlog):
        seen = one.screened.clustering
        steady = max(fit.log_likelihood for fit in one.selection.candidates if fit.form.baseline == "constant")
        as_good = seen and seen.deviance > 2 * (one.fit.log_likelihood - steady) - criteria.RIVAL_AIC
        if seen and as_good and seen.z > criteria.BACKLOG_HINT_Z and seen.z_shorter < criteria.BACKLOG_Z:
            return MayBeBacklog()
    return None
