"""Inputs that did not come from the records."""

from dataclasses import dataclass

from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal


@dataclass(frozen=True)
class AssumedPrices(Doubt):
    """A cost or downtime that the comparison rests on is assumed."""

    allows = Grade.CANNOT_TELL


def assumed_prices(proposal: Proposal) -> AssumedPrices | None:
    today = map(proposal.machine.job_key, proposal.today.options.jobs)
    used = [*(key for key, count in proposal.counts.items() if count > 0), *today]
    return AssumedPrices() if any(map(proposal.costs.is_assumed, used)) else None


@dataclass(frozen=True)
class TypedModel(Doubt):
    """The parameters were typed in, so the savings have no intervals."""
