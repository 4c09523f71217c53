"""Age replacement of a component: change it out at an age, or at failure if that comes first."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.models.distributions import Lives, weibull_profile
from reliability_core.policies.options import SEED, NoOptimum
from reliability_core.policies.pricing import Saving, saving_of_best


@dataclass(frozen=True)
class Weibull:
    beta: float
    eta: float

    def life(self, failed: float) -> float:
        """The age by which this share has failed: 0.1 gives B10."""
        return self.eta * (-math.log1p(-failed)) ** (1 / self.beta)

    @property
    def mean(self) -> float:
        return self.eta * math.gamma(1 + 1 / self.beta)

    def rate(self, age: Floats | float, planned: float, failure: float) -> Floats:
        """(planned · R + failure · F) / ∫R at each replacement age. Infinity is run to failure."""
        hazard = np.exp(np.minimum(self.beta * np.log(np.asarray(age) / self.eta), 50))
        return (planned - (failure - planned) * np.expm1(-hazard)) / (
            self.mean * special.gammainc(1 / self.beta, np.maximum(hazard, 1e-300))
        )


def _check_prices(planned: float, failure: float) -> None:
    for name, value in (("planned change", planned), ("failure", failure)):
        if not (math.isfinite(value) and value > 0):
            raise InputError(f"A {name} must cost more than zero, not {value:g}.")


def best_age(life: Weibull, planned: float, failure: float) -> float | NoOptimum:
    """Where the hazard times (failure − planned) equals the rate, which is then least (Barlow and Proschan)."""
    _check_prices(planned, failure)
    if life.beta <= 1:
        return NoOptimum.NEW_IS_NO_SAFER
    if planned >= failure:
        return NoOptimum.DEAR_CHANGE_OUT

    def slope(log_hazard: float) -> float:
        age = life.eta * math.exp(log_hazard / life.beta)
        return (failure - planned) * life.beta * math.exp(log_hazard) / age - float(life.rate(age, planned, failure))

    if slope(math.log(7)) <= 0:
        return NoOptimum.AGE_NEVER_REACHED
    return life.eta * math.exp(optimize.brentq(slope, -80, math.log(7), xtol=1e-12) / life.beta)


@dataclass(frozen=True, eq=False)
class AgeReplacement:
    """Against run to failure. `rates` holds the curve at `ages`, and `band` its 95% range."""

    life: Weibull
    beta_interval: tuple[float, float]
    b10_interval: tuple[float, float]
    best: float | NoOptimum
    best_interval: tuple[float, float]
    ages: Floats
    rates: Floats
    band: Floats
    run_to_failure: float
    saving: Saving


def weibull_draws(lives: Lives, count: int = 400) -> list[Weibull]:
    """The estimate, then fits to the lives resampled with their censoring."""
    lives.require_failures()
    rng, fits = np.random.default_rng(SEED), [Weibull(*weibull_profile(lives.times, lives.observed)[:2])]
    order = np.lexsort((lives.observed, lives.times))
    for picks in (order[rng.integers(len(order), size=len(order))] for _ in range(count)):
        if len(np.unique(lives.times[picks][lives.observed[picks]])) > 1:
            fits.append(Weibull(*weibull_profile(lives.times[picks], lives.observed[picks])[:2]))
    return fits


def age_replacement(fits: list[Weibull], planned: float, failure: float) -> AgeReplacement:
    """The best age under `fits[0]`, with intervals from the other fits. Prices are those of one change-out."""
    life = fits[0]
    best = best_age(life, planned, failure)
    ages = np.geomspace(min(life.life(0.001), best / 3 if isinstance(best, float) else math.inf), life.life(0.999), 300)
    rates = np.array([fit.rate(np.r_[ages, np.inf], planned, failure) for fit in fits])
    saving = saving_of_best(rates, rates[:, -1])
    betas = np.quantile([fit.beta for fit in fits], [0.025, 0.975])
    picks = np.r_[ages, np.inf][rates.argmin(axis=1)]
    b10 = np.quantile([fit.life(0.1) for fit in fits], [0.025, 0.975])
    spread = (float(np.quantile(picks, 0.025, method="lower")), float(np.quantile(picks, 0.975, method="higher")))
    band = np.quantile(rates[:, :-1], [0.025, 0.975], axis=0)
    return AgeReplacement(
        life, tuple(betas), tuple(b10), best, spread, ages, rates[0, :-1], band, float(rates[0, -1]), saving
    )
