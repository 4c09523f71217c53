"""A trial that a planner can run: which machines change, which stay, for how long, and when to stop."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.advice import criteria
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records
from reliability_core.models.calendar import YEAR
from reliability_core.policies.costs import failure_key
from reliability_core.words import natural_key


@dataclass(frozen=True, eq=False)
class Trial:
    """`assets` follow the proposal and `controls` do not, each for `running` units of age, about `days` if known.

    Ratios are of the objective's failure rate, trial over controls. The proposal promises `expected`, and pays under
    `break_even`. Over `stop_at`, after a quarter of the running, it is clearly losing. `watch` names the parts whose
    failures it should move most. Where it is `lengthening`, it goes beyond the records.
    """

    proposal: Proposal
    assets: tuple[str, ...]
    controls: tuple[str, ...]
    running: float
    days: float | None
    expected: float
    break_even: float
    stop_at: float
    watch: tuple[str, ...]
    lengthening: bool


def trial_of(proposal: Proposal, records: Records) -> Trial | None:
    """`None` with one machine in service, or where the trial would take too long to tell."""
    histories, today, log = records.histories, proposal.today, records.log
    rates = pd.Series(histories.counts / (histories.end - histories.entry), histories.assets)
    ranked = list(rates[rates.index.isin(log.in_service)].sort_values(kind="stable").index)
    lengthening = proposal.held == "step"
    # Neighbours in failure rate go to different groups. A step into the unknown risks only a third of the fleet.
    assets = ranked[1::3] if lengthening else [name for i, name in enumerate(ranked) if i % 4 in (1, 2)]
    controls = [name for name in ranked if name not in assets]
    before, after = today.unplanned[0, 0], proposal.priced.unplanned[0, proposal.best]
    break_even = 1 + (today.planned[0, 0] - proposal.priced.planned[0, proposal.best]) / before
    if not assets or break_even <= after / before:
        return None
    counts = today.options.failures[0, 0]
    values = [
        part.severity.episodes @ proposal.costs.weights(failure_key(part.subsystem)) for part in records.machine.parts
    ]
    # The variance of a group's log rate, for each unit of its running.
    scatter = counts @ [np.mean(v**2) for v in values] / (counts @ [v.mean() for v in values]) ** 2
    variance = scatter * (before / after / len(assets) + 1 / len(controls))
    sure = special.ndtri(1 - criteria.LEVEL)
    needed = variance * ((sure + special.ndtri(criteria.TRIAL_POWER)) / math.log(break_even * before / after)) ** 2
    schedule = proposal.schedule
    running = max(needed, 2 * (proposal.age or 0), 4 * schedule.visits * schedule.interval if schedule.tiers else 0)
    days = running / log.daily_use[ranked].mean()
    if days > criteria.LONGEST_TRIAL * YEAR:
        return None
    moved = np.abs(proposal.options.failures[0, proposal.best] - counts) * [v.mean() for v in values]
    watch = tuple(
        name
        for i in np.argsort(-moved)[:3]
        if moved[i] > 0.2 * moved.sum() and (name := records.machine.parts[i].subsystem)
    )
    stop_at = break_even * math.exp(sure * math.sqrt(4 * variance / running))
    names = [tuple(sorted(group, key=natural_key)) for group in (assets, controls)]
    return Trial(
        proposal,
        names[0],
        names[1],
        float(running),
        float(days) if days > 0 else None,
        float(after / before),
        float(break_even),
        stop_at,
        watch,
        lengthening,
    )
