"""The two-parameter Weibull life, with draws of its parameters whose intervals hold for few lives.

The draws come from the conditional distribution of the pivots (Lawless, 1972), which is the posterior under the prior
dβ/β · dη/η. Its intervals are exact for complete lives, however few. With r failures at ages t, and
S(β) = Σ (age^β − entry^β) over all lives:

    p(β) ∝ β^(r − 2) · Π t^β / S(β)^r        η^(−β) | β ~ Gamma(r, rate S(β))
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.arrays import Floats, Ints
from reliability_core.models.distributions import Lives, weibull_profile

DRAWS = 2000
_SHAPES = (0.05, 200.0)


@dataclass(frozen=True)
class Weibull:
    """R(t) = exp(−(t/η)^β)."""

    beta: float
    eta: float

    @classmethod
    def fitted(cls, lives: Lives) -> "Weibull":
        """By maximum likelihood."""
        return cls(*weibull_profile(lives.times, lives.observed, lives.entry)[:2])

    def life(self, failed: float) -> float:
        """The age by which this share has failed: 0.1 gives B10."""
        return self.eta * (-math.log1p(-failed)) ** (1 / self.beta)

    @property
    def mean(self) -> float:
        return self.eta * math.gamma(1 + 1 / self.beta)


def cumulative_hazard(age: Floats | float, beta: Floats | float, eta: Floats | float) -> Floats:
    """(age/η)^β, broadcast, and kept from overflowing."""
    with np.errstate(divide="ignore"):
        return np.exp(np.minimum(beta * np.log(np.asarray(age) / eta), 300))


def mean_life(limit: Floats | float, beta: Floats | float, eta: Floats | float) -> Floats:
    """∫R from 0 to `limit`: the mean life of a unit that is removed at that age if it has not failed."""
    hazard = cumulative_hazard(limit, beta, eta)
    whole = eta * special.gamma(1 + 1 / beta) * special.gammainc(1 / beta, hazard)
    return np.where(hazard < 1e-12, limit, whole)


def failures_by(lives: Lives, life: Weibull, ages: Floats) -> tuple[Ints, Floats]:
    """The failures up to each age: those observed, and those that the Weibull expects of the running on record."""
    ends, starts = (
        cumulative_hazard(np.minimum(x, ages[:, None]), life.beta, life.eta) for x in (lives.times, lives.entry)
    )
    return (lives.times[lives.observed] <= ages[:, None]).sum(axis=1), (ends - starts).sum(axis=1)


def fit_p_value(lives: Lives, life: Weibull) -> float:
    """Of the deviance of the failures in five bands of age against those expected. It is 1 where too few differ."""
    failed = np.sort(lives.times[lives.observed])
    distinct = np.unique(failed)
    below = np.unique(np.searchsorted(distinct, np.quantile(failed, [0.2, 0.4, 0.6, 0.8], method="lower")))
    below = below[below < len(distinct) - 1]
    if len(below) < 2:
        return 1.0
    edges = np.r_[0, (distinct[below] + distinct[below + 1]) / 2, np.inf]
    observed, expected = map(np.diff, failures_by(lives, life, edges))
    return float(special.chdtrc(len(observed) - 2, 2 * special.kl_div(observed, expected).sum()))


@dataclass(frozen=True, eq=False)
class WeibullDraws:
    """An estimate, and equally likely values of its parameters in no order. Any figure's interval is theirs."""

    estimate: Weibull
    betas: Floats
    etas: Floats

    @classmethod
    def exactly(cls, life: Weibull) -> "WeibullDraws":
        """For a life that is known."""
        return cls(life, np.array([life.beta]), np.array([life.eta]))

    def lives(self, failed: float) -> Floats:
        """Each draw's age by which this share has failed."""
        return self.etas * (-math.log1p(-failed)) ** (1 / self.betas)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """95% intervals of `beta`, `eta`, `b10` and `mean`."""
        means = self.etas * special.gamma(1 + 1 / self.betas)
        figures = {"beta": self.betas, "eta": self.etas, "b10": self.lives(0.1), "mean": means}
        return {name: interval_of(values) for name, values in figures.items()}


def interval_of(draws: Floats) -> tuple[float, float]:
    """The middle 95%. Draws may be infinite."""
    low, high = np.quantile(draws, [0.025, 0.975], method="inverted_cdf")
    return float(low), float(high)


def interval_around(values: Floats) -> tuple[float, float]:
    """For an estimate followed by its draws. One found by another method may lie outside them, and widens it."""
    low, high = interval_of(values[1:])
    return min(low, float(values[0])), max(high, float(values[0]))


def _lattice(count: int) -> Floats:
    """Two rows of uniforms that fill the square evenly, so that intervals carry next to no sampling noise."""
    steps = np.random.default_rng(count).permutation(count) + 0.5
    return np.array([steps / count, steps * (math.sqrt(5) - 1) / 2 % 1])


def _exposure(betas: Floats, ages: Floats, entry: Floats) -> tuple[Floats, Floats]:
    """S(β), and the variance of log age over that exposure, which is what a failure tells of β."""
    values, place = np.unique(np.r_[ages, entry[entry > 0]], return_inverse=True)
    weights, logs = np.bincount(place, np.where(np.arange(len(place)) < len(ages), 1.0, -1.0)), np.log(values)
    total, first, second = (np.exp(np.outer(betas, logs)) @ (weights * logs ** np.arange(3)[:, None]).T).T
    return total, np.maximum(second / total - (first / total) ** 2 + betas**-2.0, 1e-12)


def _log_density(lives: Lives, log_betas: Floats) -> tuple[Floats, Floats]:
    """Of log β; and log S(β), with ages in units of the oldest.

    Where all lives enter late, the likelihood stays above zero as β falls to zero and the prior would pile up there.
    So the prior is scaled by the share of the information on β that late entry leaves.
    """
    betas, top, count = np.exp(log_betas), lives.times.max(), lives.observed.sum()
    ages = lives.times / top
    total, variance = _exposure(betas, ages, lives.entry / top)
    density = (count - 1) * log_betas + betas * np.log(ages[lives.observed]).sum() - count * np.log(total)
    if lives.entry.any():
        density += np.log(variance / _exposure(betas, ages, np.zeros(0))[1])
    return density - count * math.log(top) - np.log(ages[lives.observed]).sum(), np.log(total)


def _tabulated(lives: Lives) -> tuple[Floats, Floats, Floats]:
    """A grid of log β over all but a negligible share of its distribution, and `_log_density` on it."""
    coarse = np.linspace(math.log(_SHAPES[0]), math.log(_SHAPES[1]), 80)
    density = _log_density(lives, coarse)[0]
    held = np.flatnonzero(density > density.max() - 14)
    grid = np.linspace(coarse[max(held[0] - 1, 0)], coarse[min(held[-1] + 1, len(coarse) - 1)], 240)
    return grid, *_log_density(lives, grid)


def log_marginal_likelihood(lives: Lives) -> float:
    """The likelihood integrated over both parameters, up to a term that depends only on the number of failures."""
    grid, density, _ = _tabulated(lives)
    return float(special.logsumexp(density) + math.log(grid[1] - grid[0]))


def weibull_draws(lives: Lives, count: int = DRAWS) -> WeibullDraws:
    """The maximum-likelihood Weibull and `count` draws. Raises under three different failure ages."""
    lives.require_failures()
    grid, density, log_totals = _tabulated(lives)
    heights = np.exp(density - density.max())
    cumulative = np.r_[0, np.cumsum(heights[1:] + heights[:-1])]
    shares = _lattice(count)
    log_betas = np.interp(shares[0] * cumulative[-1], cumulative, grid)
    expected_failures = special.gammaincinv(lives.observed.sum(), shares[1])
    log_etas = (np.interp(log_betas, grid, log_totals) - np.log(expected_failures)) / np.exp(log_betas)
    return WeibullDraws(Weibull.fitted(lives), np.exp(log_betas), lives.times.max() * np.exp(log_etas.clip(-60, 60)))


def stated_life(mean: float, ratio: float, shapes: tuple[float, float], count: int = DRAWS) -> WeibullDraws:
    """Draws for a mean life that is stated and not fitted.

    Both are lognormal. 19 times in 20, the mean is within `ratio` of that stated, and the shape within `shapes`.
    """
    normal = special.ndtri(_lattice(count)) / special.ndtri(0.975)
    shape = math.sqrt(shapes[0] * shapes[1])
    betas = shape * (shapes[1] / shape) ** normal[0]
    etas = mean * ratio ** normal[1] / special.gamma(1 + 1 / betas)
    return WeibullDraws(Weibull(shape, mean / math.gamma(1 + 1 / shape)), betas, etas)
