"""A setting that is no free optimum."""

from dataclasses import dataclass

from reliability_core.advice.grades import Doubt
from reliability_core.advice.proposal import Proposal


@dataclass(frozen=True)
class StopsShort(Doubt):
    """It is the longest step that surely saves, toward an optimum that is in doubt."""


@dataclass(frozen=True)
class HeldToRecords(Doubt):
    """The model favours a longer interval than any that was run, so it stops at those."""


@dataclass(frozen=True)
class OnLimit(Doubt):
    """It sits on a limit that was set for the services."""


@dataclass(frozen=True)
class StillFalling(Doubt):
    """Its cost is still falling at the last of the candidates."""

    tried: int


def no_free_optimum(proposal: Proposal) -> Doubt | None:
    options, policy = proposal.options, proposal.policy
    if proposal.stops_short:
        return {"unsure": StopsShort(), "records": HeldToRecords()}.get(proposal.held or "")
    if policy.tunes_services and options.on_edge(proposal.best):
        return OnLimit()
    last = proposal.age and not policy.setting and proposal.best == len(options.x) - 1
    return StillFalling(len(options.x)) if last else None
