"""What a decision has brought, by the records alone, and whether that can be told from chance yet."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.advice import criteria
from reliability_core.advice.compliance import Followed


class Outcome(Enum):
    """What can be said of a decision so far."""

    NO_RECORDS = auto()
    NOT_FOLLOWED = auto()
    TOO_EARLY = auto()
    WORKED = auto()
    COSTS_MORE = auto()
    SHORT_OF_PROMISE = auto()


@dataclass(frozen=True)
class Spell:
    """One group of machines over one span. `rate` is the objective's, and both rates are for a unit of `running`."""

    running: float
    rate: float
    failure_rate: float
    variance: float


@dataclass(frozen=True)
class Effect:
    """`spells` are the changed machines' before and after, then any controls'. The `saving` is for a unit of running,
    with its range at `REVIEW_LEVEL`. `failures` is the changed machines' failure rate over what it would have been.

    `more` is how many times the running since the decision it would take to confirm the promise; infinity for never.
    """

    spells: tuple[Spell, ...]
    saving: float
    low: float
    high: float
    failures: float
    more: float


def effect_of(blocks: list[pd.DataFrame], promised: float) -> Effect:
    """Each spell's blocks of about a month have `running`, the objective's `total`, the `squares` of its unplanned
    jobs' amounts, and `failures`. With controls, the saving is the difference between the two groups' changes.

    A spell's variance is the larger of its blocks' scatter and a compound Poisson's over all the spells. So a quiet
    first month, with no dear failure yet, does not pass for a sure result.
    """
    pooled = sum(one["squares"].sum() for one in blocks) / sum(one["running"].sum() for one in blocks)
    spells = []
    for one in blocks:
        running, count = one["running"].sum(), len(one)
        rate = one["total"].sum() / running
        scatter = ((one["total"] - rate * one["running"]) ** 2).sum() * count / max(count - 1, 1) / running**2
        spells.append(Spell(running, rate, one["failures"].sum() / running, max(scatter, pooled / running)))
    signs = np.array([1, -1, -1, 1][: len(spells)])
    saving, variances = signs @ [one.rate for one in spells], np.array([one.variance for one in spells])
    sure = special.ndtri(1 - criteria.REVIEW_LEVEL / 2)
    margin = sure * math.sqrt(variances.sum())
    rates = np.array([one.failure_rate for one in spells])
    others = np.delete(rates, 1)
    failures = rates[1] * np.prod(others ** -np.delete(signs, 1)) if others.all() else math.nan
    room = (promised / (sure + special.ndtri(criteria.TRIAL_POWER))) ** 2 - variances[::2].sum()
    more = variances[1::2].sum() / room if room > 0 else math.inf
    return Effect(tuple(spells), float(saving), saving - margin, saving + margin, float(failures), float(more))


def outcome_of(effect: Effect | None, followed: Followed, settled: bool, least_promised: float) -> Outcome:
    """Nothing is credited to a decision that was not followed, or before the machines have `settled` into it."""
    if followed is Followed.NO:
        return Outcome.NOT_FOLLOWED
    if effect is None or followed is Followed.TOO_EARLY or not settled:
        return Outcome.TOO_EARLY
    if effect.low > 0:
        return Outcome.WORKED
    if effect.high < 0:
        return Outcome.COSTS_MORE
    return Outcome.SHORT_OF_PROMISE if effect.high < least_promised else Outcome.TOO_EARLY
