"""Effects that the data leave open."""

from dataclasses import dataclass

from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records
from reliability_core.models.model import PERFECT


@dataclass(frozen=True)
class NoAgeToGiveBack(Doubt):
    """With no ageing, no θ is identified."""


def no_age_to_give_back(assessment: Assessment) -> NoAgeToGiveBack | None:
    has_theta = any(parameter.kind == "share" for parameter in assessment.fit.problem.parameters)
    return NoAgeToGiveBack() if assessment.ageing == "none shown" and has_theta else None


@dataclass(frozen=True)
class VagueEffects(Doubt):
    """The data allow almost any effect of these jobs."""

    jobs: tuple[str, ...]


def vague_effects(assessment: Assessment) -> VagueEffects | None:
    jobs = tuple(effect.name for effect in assessment.effects if not effect.identified)
    return VagueEffects(jobs) if jobs else None


@dataclass(frozen=True)
class RestsOnVagueEffects(Doubt):
    """The rule moves services whose effect on a wearing part is not identified."""

    jobs: tuple[str, ...]
    subject: str
    allows = Grade.CANNOT_TELL


def rests_on_vague_effects(proposal: Proposal, records: Records) -> RestsOnVagueEffects | None:
    tiers = {tier.name for tier in records.machine.current.tiers}
    for one in reversed(records.assessments if proposal.policy.advisable and proposal.schedule.tiers else ()):
        jobs = tuple(effect.name for effect in one.effects if not effect.identified and effect.name in tiers)
        if jobs and one.wears and one.fit.form.pm != PERFECT:
            return RestsOnVagueEffects(jobs, one.subject)
    return None
