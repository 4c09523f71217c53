"""A saving that the records do not bear out without the model."""

import math
from dataclasses import dataclass

import numpy as np

from reliability_core.advice.evidence import profiles, spells
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records


@dataclass(frozen=True)
class NoRise(Doubt):
    """The cost of failures does not rise between services as much as the saving needs."""

    allows = Grade.TRIAL


def no_rise(proposal: Proposal, records: Records) -> NoRise | None:
    """The model's fall in the cost of failures, scaled by the share of its rise that is on record, must still pay."""
    fall = proposal.today.unplanned[0, 0] - proposal.priced.unplanned[0, proposal.best]
    extra = proposal.priced.planned[0, proposal.best] - proposal.today.planned[0, 0]
    if not (proposal.policy.tunes_services and records.automatic and fall > extra > 0):
        return None
    gains = [one.gains(ratio) for one, ratio in profiles(proposal, records) if ratio < 1]
    recorded, modelled = np.reshape(gains, (-1, 2)).sum(axis=0)
    return NoRise() if gains and (modelled <= 0 or fall * recorded / modelled < extra) else None


@dataclass(frozen=True)
class TriedBefore(Doubt):
    """An earlier schedule with about this interval cost no less than today's does."""

    interval: float
    allows = Grade.TRIAL


def tried_before(proposal: Proposal, records: Records) -> TriedBefore | None:
    """Of the schedules on record with these services, the nearest to the proposal must be today's, or the cheaper."""
    new = proposal.schedule
    past = spells(records, proposal.costs) if proposal.policy.tunes_services and records.automatic else []
    alike = [spell for spell in past if spell.schedule.tiers == new.tiers]
    nearest = min(alike, key=lambda spell: abs(math.log(spell.schedule.interval / new.interval)), default=None)
    return TriedBefore(nearest.schedule.interval) if nearest and nearest.rate > past[-1].rate else None
