"""What failure records cannot say about services."""

from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records
from reliability_core.models.schedule import Schedule
from reliability_core.policies.catalogue.tiered import limits_for


@dataclass(frozen=True)
class SharedServices(Doubt):
    """The services also cover other subsystems, so they are decided for the whole machine."""

    allows = Grade.KEEP


def shared_services(proposal: Proposal, records: Records) -> SharedServices | None:
    return SharedServices() if proposal.policy.advisable and records.shared_visits and not records.apart else None


@dataclass(frozen=True)
class ServicesLeftOut(Doubt):
    """Shared services that show no effect on this subsystem are left out of its policies."""


def services_left_out(records: Records) -> ServicesLeftOut | None:
    return ServicesLeftOut() if records.apart else None


@dataclass(frozen=True)
class ReplacesServices(Doubt):
    """It replaces today's services, which also exist for safety and warranty."""

    allows = Grade.KEEP


def replaces_services(proposal: Proposal) -> ReplacesServices | None:
    policy, current, scope = proposal.policy, proposal.machine.current, proposal.candidates.scope
    if policy.tunes_services or not policy.advisable or not current.tiers or scope.may_drop:
        return None
    (low, high), *others = limits_for(current, scope.limits).values()
    return None if not others and low <= proposal.schedule.interval <= high else ReplacesServices()


@dataclass(frozen=True)
class UnseenServices(Doubt):
    """With no wear-out shown, the data cannot tell what the services do."""

    allows = Grade.CANNOT_TELL


def unseen_services(proposal: Proposal, records: Records) -> UnseenServices | None:
    machine = records.machine
    return UnseenServices() if proposal.runs_to_failure and machine.current.tiers and not machine.wears else None


@dataclass(frozen=True)
class DoneToday(Doubt):
    """The rule is today's practice under another name."""

    allows = Grade.KEEP


def done_today(proposal: Proposal) -> DoneToday | None:
    machine = proposal.machine
    return DoneToday() if proposal.runs_to_failure and machine.current == Schedule() and not machine.recorded else None


@dataclass(frozen=True)
class UnlikeSchedules(Doubt):
    """The assets are serviced at intervals that differ by this ratio, so no one schedule is today's."""

    ratio: float
    allows = Grade.CANNOT_TELL


def unlike_schedules(proposal: Proposal, records: Records) -> UnlikeSchedules | None:
    spread = records.practice.spread
    return UnlikeSchedules(spread) if proposal.schedule.tiers and spread > criteria.UNLIKE_SCHEDULES else None
