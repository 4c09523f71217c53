"""Replacement on two usage scales (Diaz and others): X hours or Y load cycles, whichever comes first."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, special

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.models.distributions import Lives, plotting_positions, weibull_profile
from reliability_core.models.weibull import (
    Weibull,
    WeibullDraws,
    interval_around,
    log_marginal_likelihood,
    weibull_draws,
)
from reliability_core.policies.age_replacement import Cycles, Prices, best_age, saving_between
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.pricing import Saving

Method = Literal["r_squared", "likelihood", "variation"]


@dataclass(frozen=True, eq=False)
class TwoScaleLives:
    """Lives, and each one's usage on the second scale. Raises if the scales cannot be told apart."""

    lives: Lives
    cycles: Floats

    def __post_init__(self) -> None:
        self.lives.require_failures(5)
        if not (np.isfinite(self.cycles) & (self.cycles >= 0)).all():
            raise InputError("Every life needs a second usage of zero or more.")
        if np.std(self.usage_rates) <= 0.01 * np.mean(self.usage_rates):
            raise InputError("Every component was used at the same rate, so the two scales cannot be told apart.")

    @property
    def usage_rates(self) -> Floats:
        return self.cycles / self.lives.times

    def equivalent(self, alpha: float) -> Lives:
        """A life that enters late is taken to have been used at one rate throughout."""
        return self.lives.scaled(1 + alpha * self.usage_rates)


@dataclass(frozen=True, eq=False)
class WeibullPlot:
    """ln age against ln(−ln(1 − median rank)), and the least-squares line through it."""

    x: Floats
    y: Floats
    life: Weibull
    r_squared: float


def weibull_plot(lives: Lives) -> WeibullPlot:
    """The points and line, by Benard's ranks."""
    times, ranks = plotting_positions(lives)
    x, y = np.log(times), np.log(-np.log1p(-ranks))
    slope, intercept = np.polyfit(x, y, 1)
    return WeibullPlot(x, y, Weibull(float(slope), math.exp(-intercept / slope)), float(np.corrcoef(x, y)[0, 1] ** 2))


@dataclass(frozen=True, eq=False)
class EquivalentAge:
    """Age is hours + α · cycles. `scores` is the method's criterion at `alphas`.

    `p_value` tests α = 0 by likelihood, whatever the method.
    """

    method: Method
    alpha: float
    life: Weibull
    hours_only: Weibull
    alphas: Floats
    scores: Floats
    p_value: float


def _log_jacobian(lives: TwoScaleLives, alpha: float) -> float:
    """The likelihood is of the hours, given each unit's usage rate s; hence 1 + αs on every failure."""
    return float(np.log1p(alpha * lives.usage_rates[lives.lives.observed]).sum())


def _log_likelihood(lives: TwoScaleLives, alpha: float) -> float:
    equivalent = lives.equivalent(alpha)
    return weibull_profile(equivalent.times, equivalent.observed, equivalent.entry)[2] + _log_jacobian(lives, alpha)


def _alphas(lives: TwoScaleLives, shares: Floats) -> Floats:
    """For these shares of the second scale in the equivalent age."""
    return shares / (1 - shares) / lives.usage_rates.mean()


def equivalent_age(lives: TwoScaleLives, method: Method | None = None) -> EquivalentAge:
    """By default the straightest Weibull plot, or with suspensions or late entry the highest likelihood."""
    complete = lives.lives.observed.all() and not lives.lives.entry.any()
    chosen: Method = method or ("r_squared" if complete else "likelihood")

    def score(alpha: float) -> float:
        if chosen == "variation":
            ended = lives.equivalent(alpha).times[lives.lives.observed]
            return -float(ended.std(ddof=1) / ended.mean())
        return (
            weibull_plot(lives.equivalent(alpha)).r_squared if chosen == "r_squared" else _log_likelihood(lives, alpha)
        )

    def life(alpha: float) -> Weibull:
        equivalent = lives.equivalent(alpha)
        return weibull_plot(equivalent).life if chosen == "r_squared" else Weibull.fitted(equivalent)

    alphas = _alphas(lives, np.linspace(0, 0.98, 99))
    scores = np.array([score(alpha) for alpha in alphas])
    peak = int(scores.argmax())
    alpha = float(alphas[peak])
    if 0 < peak < len(alphas) - 1:
        bounds = alphas[[peak - 1, peak + 1]]
        alpha = float(
            optimize.minimize_scalar(
                lambda a: -score(a), bounds=bounds, method="bounded", options={"xatol": alpha * 1e-6}
            ).x
        )
    gain = max(_log_likelihood(lives, a) for a in alphas[::2]) - _log_likelihood(lives, 0.0)
    p_value = float(special.chdtrc(1, 2 * gain)) / 2 if gain > 1e-9 else 1.0
    return EquivalentAge(
        chosen, alpha, life(alpha), life(0.0), alphas, np.abs(scores) if chosen == "variation" else scores, p_value
    )


@dataclass(frozen=True, eq=False)
class TwoScaleDraws:
    """A life on the equivalent age, with its α. `alphas` has the estimate first, then one for each of the draws."""

    alphas: Floats
    life: WeibullDraws

    @classmethod
    def exactly(cls, alpha: float, life: Weibull) -> "TwoScaleDraws":
        """For a model that is known, whose savings have no interval."""
        return cls(np.array([alpha]), WeibullDraws(life, np.zeros(0), np.zeros(0)))

    @property
    def alpha_interval(self) -> tuple[float, float]:
        return interval_around(self.alphas)


def two_scale_draws(lives: TwoScaleLives, age: EquivalentAge, count: int = 1000) -> TwoScaleDraws:
    """Draws by likelihood, whatever found the estimate. Every share of the second scale is as likely beforehand."""
    low, high = 0.0, 1.0
    for _ in range(2):
        edges = np.linspace(low, high, 41)
        # The band that reaches zero stands for zero, so that an interval can include it.
        alphas = _alphas(lives, (edges[1:] + edges[:-1]) / 2 * (edges[:-1] > 0))
        logs = np.array([log_marginal_likelihood(lives.equivalent(a)) + _log_jacobian(lives, a) for a in alphas])
        held = np.flatnonzero(logs > logs.max() - 10)
        low, high = edges[max(held[0] - 1, 0)], edges[min(held[-1] + 2, len(alphas))]
    counts = np.diff(np.round(count * np.cumsum(special.softmax(logs))), prepend=0).astype(int)
    drawn = [weibull_draws(lives.equivalent(a), n) for a, n in zip(alphas, counts.tolist(), strict=True) if n]
    betas, etas = np.concatenate([[one.betas, one.etas] for one in drawn], axis=1)
    return TwoScaleDraws(np.r_[age.alpha, np.repeat(alphas, counts)], WeibullDraws(age.life, betas, etas))


@dataclass(frozen=True, eq=False)
class Usage:
    """The fleet's usage rates, in cycles an hour, and the weight of each."""

    rates: Floats
    weights: Floats

    def __post_init__(self) -> None:
        if (
            not len(self.rates)
            or not ((self.rates > 0) & (self.weights >= 0) & np.isfinite(self.rates + self.weights)).all()
            or not self.weights.sum()
        ):
            raise InputError("Every site needs a usage rate above zero and a number of machines.")

    @classmethod
    def weibull(cls, shape: float, scale: float, low: float, high: float) -> "Usage":
        """A Weibull density of usage rates, cut to a range."""
        if not (shape > 0 and scale > 0 and 0 < low < high):
            raise InputError(
                "The density needs a shape and a scale above zero, and a lowest rate above zero and under the highest."
            )
        edges = np.linspace(low, high, 401)
        return cls((edges[1:] + edges[:-1]) / 2, -np.diff(np.exp(-(np.minimum(edges / scale, 1e3) ** min(shape, 50)))))

    @classmethod
    def observed(cls, lives: TwoScaleLives) -> "Usage":
        """Each life counts for its hours, since a hard-worked machine yields more lives than an easy one."""
        order = np.argsort(lives.usage_rates)
        firsts = np.unique(np.linspace(0, len(order), 400, endpoint=False).astype(int))
        hours, cycles = (np.add.reduceat(usage[order], firsts) for usage in (lives.lives.times, lives.cycles))
        return cls((cycles / hours)[cycles > 0], hours[cycles > 0])


@dataclass(frozen=True)
class Baseline:
    """A limit on hours alone, which is infinite for run to failure, and what the two limits save against it."""

    hours: float
    saving: Saving


@dataclass(frozen=True)
class TwoLimits:
    """The best pair of limits and its rate. Both baselines are scored under the two-scale model.

    `one_scale` is the limit of a fit that ignores the second scale, as in the paper. `best_hours` is the best limit on
    hours alone, so only the saving against it is owed to the second limit.
    """

    hours: float
    cycles: float
    rate: float
    one_scale: Baseline
    best_hours: Baseline


def two_limit_rates(
    cycles: Cycles, alphas: Floats, usage: Usage, limits: tuple[float, float], per_cycle: bool = False
) -> Floats:
    """The rate an hour, or a load cycle, over the usage rates: one for each model of `cycles`, and so of `alphas`."""
    speed = 1 + alphas[:, None] * usage.rates
    rates = cycles.rates(np.minimum(limits[0], limits[1] / usage.rates) * speed) * speed
    return np.average(rates / usage.rates if per_cycle else rates, axis=1, weights=usage.weights)


def best_limits(
    model: TwoScaleDraws, usage: Usage, prices: Prices, one_scale: float, per_cycle: bool = False
) -> TwoLimits | NoOptimum:
    """The limits with the lowest rate. `one_scale` is the best limit of a fit on hours alone."""
    life, alpha = model.life.estimate, float(model.alphas[0])
    ideal = best_age(life, prices)
    if isinstance(ideal, NoOptimum):
        return ideal
    estimate, drawn = Cycles.of(life, prices), Cycles.of(model.life, prices)

    def rate(hours: float, cycles: float = math.inf) -> float:
        return two_limit_rates(estimate, model.alphas[:1], usage, (hours, cycles), per_cycle).item()

    # The rate has kinks, so search from corners all along the line of the ideal equivalent age.
    corners = np.quantile(usage.rates, np.linspace(0, 1, 9))
    starts = np.log(np.column_stack([ideal / (1 + alpha * corners), ideal / (1 / corners + alpha)]) * 1.05)
    options = {"xatol": 1e-5, "fatol": 1e-10 * rate(ideal)}
    searches = (optimize.minimize(lambda x: rate(*np.exp(x)), x, method="Nelder-Mead", options=options) for x in starts)
    hours, cycles = np.exp(min(searches, key=lambda found: found.fun).x).tolist()
    ends = np.log(ideal / (1 + alpha * corners[[-1, 0]])) + np.array([-0.01, 0.01])
    alone = math.exp(optimize.minimize_scalar(lambda x: rate(math.exp(x)), bounds=ends, method="bounded").x)
    # A limit that no site reaches first is no limit.
    if not alpha or cycles >= hours * usage.rates.max():
        hours, cycles = alone if alpha else ideal, math.inf
        alone = hours
    elif hours * usage.rates.min() >= cycles:
        hours = math.inf
    rates = two_limit_rates(drawn, model.alphas, usage, (hours, cycles), per_cycle)

    def against(limit: float) -> Baseline:
        baseline = two_limit_rates(drawn, model.alphas, usage, (limit, math.inf), per_cycle)
        return Baseline(limit, saving_between(rates, baseline))

    return TwoLimits(hours, cycles, float(rates[0]), against(one_scale), against(alone))
