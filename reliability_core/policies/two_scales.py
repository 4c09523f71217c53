"""Replacement on two usage scales (Diaz and others): X hours or Y load cycles, whichever comes first."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, special

from reliability_core.arrays import Bools, Floats
from reliability_core.errors import InputError
from reliability_core.models.distributions import Lives, plotting_positions, weibull_profile
from reliability_core.policies.age_replacement import Weibull, best_age
from reliability_core.policies.options import NoOptimum

Method = Literal["r_squared", "likelihood", "variation"]


@dataclass(frozen=True, eq=False)
class TwoScaleLives:
    """Lives with their usage on both scales. Raises if the scales cannot be told apart."""

    hours: Floats
    cycles: Floats
    observed: Bools

    def __post_init__(self) -> None:
        Lives(self.hours, self.observed).require_failures(5)
        if not (np.isfinite(self.cycles) & (self.cycles >= 0)).all():
            raise InputError("Every life needs a second usage of zero or more.")
        if np.std(self.usage_rates) <= 0.01 * np.mean(self.usage_rates):
            raise InputError("Every component was used at the same rate, so the two scales cannot be told apart.")

    @property
    def usage_rates(self) -> Floats:
        return self.cycles / self.hours

    def equivalent(self, alpha: float) -> Lives:
        return Lives(self.hours + alpha * self.cycles, self.observed)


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


def _log_likelihood(lives: TwoScaleLives, alpha: float) -> float:
    """Of the hours, given each unit's usage rate s; hence the Jacobian 1 + αs on every failure."""
    equivalent = lives.equivalent(alpha)
    return weibull_profile(equivalent.times, lives.observed)[2] + float(
        np.log1p(alpha * lives.usage_rates[lives.observed]).sum()
    )


def equivalent_age(lives: TwoScaleLives, method: Method | None = None) -> EquivalentAge:
    """By default the straightest Weibull plot, or with censored lives the highest likelihood."""
    chosen: Method = method or ("r_squared" if lives.observed.all() else "likelihood")

    def score(alpha: float) -> float:
        if chosen == "variation":
            ended = lives.equivalent(alpha).times[lives.observed]
            return -float(ended.std(ddof=1) / ended.mean())
        return (
            weibull_plot(lives.equivalent(alpha)).r_squared if chosen == "r_squared" else _log_likelihood(lives, alpha)
        )

    def life(alpha: float) -> Weibull:
        equivalent = lives.equivalent(alpha)
        return (
            weibull_plot(equivalent).life
            if chosen == "r_squared"
            else Weibull(*weibull_profile(equivalent.times, lives.observed)[:2])
        )

    # Even steps in the second scale's share of the equivalent age, from none to 98%.
    shares = np.linspace(0, 0.98, 99)
    alphas = shares / (1 - shares) / lives.usage_rates.mean()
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
        used = lives.cycles > 0
        return cls(lives.usage_rates[used], lives.hours[used])


@dataclass(frozen=True)
class TwoLimits:
    """The best pair of limits and its rate, beside the hours-only limit that it is held against."""

    hours: float
    cycles: float
    rate: float
    hours_only: float
    hours_only_rate: float

    @property
    def saving(self) -> float:
        return 1 - self.rate / self.hours_only_rate


def two_limit_rate(
    life: Weibull, alpha: float, usage: Usage, limits: tuple[float, float], prices: tuple[float, float], per_cycle: bool
) -> float:
    s = usage.rates
    reached = np.minimum(limits[0] * (1 + alpha * s), limits[1] * (1 / s + alpha))
    return float(
        np.average(life.rate(reached, *prices) * (1 / s + alpha if per_cycle else 1 + alpha * s), weights=usage.weights)
    )


def best_limits(
    life: Weibull, alpha: float, usage: Usage, prices: tuple[float, float], hours_only: float, per_cycle: bool = False
) -> TwoLimits | NoOptimum:
    """`prices` are for a planned change and a failure.

    `hours_only` is the limit to beat, scored under the same model.
    """
    ideal = best_age(life, *prices)
    if isinstance(ideal, NoOptimum):
        return ideal

    def rate(logs: Floats) -> float:
        return two_limit_rate(life, alpha, usage, (math.exp(logs[0]), math.exp(logs[1])), prices, per_cycle)

    # The rate has kinks, so search from corners all along the line of the ideal equivalent age.
    corners = np.quantile(usage.rates, np.linspace(0, 1, 9))
    starts = np.log(np.column_stack([ideal / (1 + alpha * corners), ideal / (1 / corners + alpha)]) * 1.05)
    options = {"xatol": 1e-5, "fatol": 1e-10 * rate(starts[0])}
    best = min(
        (optimize.minimize(rate, start, method="Nelder-Mead", options=options) for start in starts), key=lambda r: r.fun
    )
    hours, cycles = np.exp(best.x)
    # A limit that no site reaches first is no limit.
    hours, cycles = (
        (math.inf if hours * usage.rates.min() >= cycles else hours),
        (math.inf if cycles >= hours * usage.rates.max() else cycles),
    )
    hours = float(np.exp(best.x[0])) if hours == cycles == math.inf else float(hours)
    baseline = two_limit_rate(life, alpha, usage, (hours_only, math.inf), prices, per_cycle)
    return TwoLimits(hours, float(cycles), float(best.fun), hours_only, baseline)
