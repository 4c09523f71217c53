"""Age replacement of a component: change it out at an age, or at failure if that comes first."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.models.distributions import Lives
from reliability_core.models.weibull import (
    Weibull,
    WeibullDraws,
    cumulative_hazard,
    interval_around,
    interval_of,
    mean_life,
)
from reliability_core.policies.options import SEED, NoOptimum
from reliability_core.policies.pricing import Saving

_MOST_REMOVAL_AGES = 100


@dataclass(frozen=True)
class Prices:
    """Of one planned change-out and of one failure. `error` is the relative standard error of their ratio."""

    planned: float
    failure: float
    error: float = 0.0
    assumed: bool = False

    def __post_init__(self) -> None:
        for name, value in (("planned change", self.planned), ("failure", self.failure)):
            if not (math.isfinite(value) and value > 0):
                raise InputError(f"A {name} must cost more than zero, not {value:g}.")


@dataclass(frozen=True, eq=False)
class Cycles:
    """One cycle from new to removal. Each array is a column: the estimate, then the draws."""

    betas: Floats
    etas: Floats
    planned: float
    failure: Floats

    @classmethod
    def of(cls, life: Weibull | WeibullDraws, prices: Prices) -> "Cycles":
        if isinstance(life, Weibull):
            return cls(np.array([[life.beta]]), np.array([[life.eta]]), prices.planned, np.array([[prices.failure]]))
        noise = np.r_[0, np.random.default_rng(SEED).standard_normal(len(life.betas))]
        betas, etas = np.r_[life.estimate.beta, life.betas], np.r_[life.estimate.eta, life.etas]
        return cls(
            betas[:, None], etas[:, None], prices.planned, prices.failure * np.exp(prices.error * noise)[:, None]
        )

    def costs(self, ages: Floats | float) -> Floats:
        return self.planned - (self.failure - self.planned) * np.expm1(-cumulative_hazard(ages, self.betas, self.etas))

    def lengths(self, ages: Floats | float) -> Floats:
        return mean_life(ages, self.betas, self.etas)

    def rates(self, ages: Floats | float) -> Floats:
        """(planned · R + failure · F) / ∫R, shape (models, replacement ages). An infinite age is run to failure."""
        return self.costs(ages) / self.lengths(ages)


def best_age(life: Weibull, prices: Prices) -> float | NoOptimum:
    """Where the hazard times (failure − planned) equals the rate, which is then least (Barlow and Proschan)."""
    if life.beta <= 1:
        return NoOptimum.NEW_IS_NO_SAFER
    if prices.planned >= prices.failure:
        return NoOptimum.DEAR_CHANGE_OUT
    cycles = Cycles.of(life, prices)

    def slope(log_hazard: float) -> float:
        age = life.eta * math.exp(log_hazard / life.beta)
        return (prices.failure - prices.planned) * life.beta * math.exp(log_hazard) / age - cycles.rates(age).item()

    if slope(math.log(7)) <= 0:
        return NoOptimum.AGE_NEVER_REACHED
    return life.eta * math.exp(optimize.brentq(slope, -80, math.log(7), xtol=1e-12) / life.beta)


def removal_ages(lives: Lives, draws: int = 0) -> tuple[Floats, Floats]:
    """The ages at which a unit that has not failed is removed by plan, and the share removed at each.

    It is the Kaplan-Meier estimate with failures as suspensions. The last age is infinite, for those never removed.
    The shares have a row for the estimate, then one for each draw.
    """
    ages, removed = np.unique(lives.times[lives.planned], return_counts=True)
    at_risk = lives.at_risk(ages)
    hazards = np.random.default_rng(SEED).beta(removed, np.maximum(at_risk - removed, 1e-9), (draws, len(ages)))
    staying = np.cumprod(1 - np.vstack([removed / at_risk, hazards]), axis=1)
    shares = -np.diff(staying, axis=1, prepend=1, append=0)
    if len(ages) > _MOST_REMOVAL_AGES:
        firsts = np.linspace(0, len(ages), _MOST_REMOVAL_AGES, endpoint=False).astype(int)
        ages = np.add.reduceat(ages * shares[0, :-1] + 1e-12 * ages, firsts) / np.add.reduceat(
            shares[0, :-1] + 1e-12, firsts
        )
        shares = np.add.reduceat(shares, np.r_[firsts, shares.shape[1] - 1], axis=1)
    return np.r_[ages, np.inf], shares


def saving_between(rates: Floats, baseline: Floats) -> Saving:
    """The share of the baseline that is saved. Each has the estimate first, then the draws."""
    shares = 1 - rates / baseline
    if len(shares) == 1:
        return Saving(float(shares[0]))
    return Saving(float(shares[0]), interval_around(shares), float(np.mean(shares[1:] > 0)))


@dataclass(frozen=True, eq=False)
class AgeReplacement:
    """`ratios` is the rate at each of `ages` over today's, and `band` its 95% range.

    The baselines' rates have the estimate first, then the draws. `most_saved` is the upper end of what any age
    could save against today.
    """

    cycles: Cycles
    best: float | NoOptimum
    best_interval: tuple[float, float]
    ages: Floats
    ratios: Floats
    band: Floats
    run_to_failure: Floats
    today: Floats
    most_saved: float

    def saving(self, age: float, baseline: Floats) -> Saving:
        return saving_between(self.cycles.rates(age)[:, 0], baseline)


def age_replacement(life: WeibullDraws, prices: Prices, practice: Lives | None = None) -> AgeReplacement:
    """The best age under the estimate, with intervals from the draws.

    Today's rate is that of the planned removals in `practice`, and with none that of run to failure.
    """
    estimate, cycles = life.estimate, Cycles.of(life, prices)
    best = best_age(estimate, prices)
    lowest = min(estimate.life(0.005), best / 3 if isinstance(best, float) else math.inf, estimate.eta / 2)
    ages = np.r_[np.geomspace(lowest, estimate.life(0.999), 150), np.inf]
    rates = cycles.rates(ages)
    today = rates[:, -1]
    if practice is not None:
        removed_at, shares = removal_ages(practice, len(life.betas))
        today = (shares * cycles.costs(removed_at)).sum(axis=1) / (shares * cycles.lengths(removed_at)).sum(axis=1)
    picks = np.where(rates[1:].min(axis=1) < rates[1:, -1] * (1 - 1e-6), ages[rates[1:].argmin(axis=1)], np.inf)
    return AgeReplacement(
        cycles,
        best,
        interval_of(picks),
        ages[:-1],
        rates[0, :-1] / today[0],
        np.quantile(rates[1:, :-1] / today[1:, None], [0.025, 0.975], axis=0),
        rates[:, -1],
        today,
        interval_of(1 - rates[1:].min(axis=1) / today[1:])[1],
    )
