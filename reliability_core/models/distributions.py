"""Distributions of lives and repair times, fitted to censored data."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from reliability_core.arrays import Bools, Floats, Ints, run_starts
from reliability_core.errors import InputError
from reliability_core.histories import FAILURE, NO_ACTION, REPLACEMENT, Histories
from reliability_core.words import counted, number


@dataclass(frozen=True, eq=False)
class Lives:
    """Durations above zero. One that is not `observed` is a suspension: `planned` if it was removed, else running.

    `entry` is the age from which each was watched. By default all are watched from new, and none was removed by plan.
    """

    times: Floats
    observed: Bools
    entry: Floats = field(default_factory=lambda: np.zeros(0))
    planned: Bools = field(default_factory=lambda: np.zeros(0, dtype=bool))

    def __post_init__(self) -> None:
        for name in ("entry", "planned"):
            if not len(given := getattr(self, name)):
                object.__setattr__(self, name, np.zeros(len(self.times), given.dtype))
        if not (np.isfinite(self.times) & (self.times > 0)).all():
            raise InputError("Every life must be a number above zero.")
        if not ((self.entry >= 0) & (self.entry < self.times)).all():
            raise InputError("Every life must end after the age at which its records begin.")
        if (self.observed & self.planned).any():
            raise InputError("A life cannot end both in a failure and in a planned removal.")

    @property
    def running(self) -> Bools:
        return ~(self.observed | self.planned)

    @property
    def achieved(self) -> "Lives":
        """The same lives, with every removal as an event."""
        return Lives(self.times, ~self.running, self.entry)

    def scaled(self, factors: Floats) -> "Lives":
        """Each life on a scale that runs so many times as fast."""
        return replace(self, times=self.times * factors, entry=self.entry * factors)

    def at_risk(self, ages: Floats) -> Ints:
        """How many were being watched just before each age."""
        return np.searchsorted(np.sort(self.entry), ages) - np.searchsorted(np.sort(self.times), ages)

    def require_failures(self, least: int = 3) -> None:
        distinct = len(np.unique(self.times[self.observed]))
        if distinct < least:
            raise InputError(
                f"These data have {counted(distinct, 'different complete time')}; a distribution needs at least "
                f"{least}."
            )


def life_ends(histories: Histories) -> tuple[np.ndarray, np.ndarray]:
    """For each whole life: the event that ends it, and the one that began it (-1 for an asset watched from new).

    A failure or replacement begins a life. One under way when the records begin has an unknown age and is left out.
    """
    ends = np.flatnonzero(np.isin(histories.action, [FAILURE, REPLACEMENT, NO_ACTION]))
    first = run_starts(histories.owner[ends])
    begins = np.where(first, -1, np.roll(ends, 1))
    from_new = (histories.entry[histories.owner[ends]] == 0) & histories.entry_known
    kept = (~first | from_new) & (histories.age[ends] > np.where(first, 0, histories.age[begins]))
    return ends[kept], begins[kept]


def lives_of(histories: Histories) -> Lives:
    """The times from each failure or replacement to the next, censored where it did not fail."""
    ends, begins = life_ends(histories)
    times = histories.age[ends] - np.where(begins < 0, 0, histories.age[begins])
    return Lives(times, histories.failed[ends], planned=histories.action[ends] == REPLACEMENT)


@dataclass(frozen=True)
class Distribution:
    """`family` and `parameters` are spelled as in a scenario file."""

    family: str
    parameters: dict[str, float]

    @property
    def name(self) -> str:
        name = self.family.capitalize()
        sized = self.family in ("weibull", "exponential")
        return f"{name}, {counted(len(self.parameters), 'parameter')}" if sized else name

    def frozen(self) -> Any:
        """The same distribution in scipy."""
        from scipy import stats

        p = self.parameters
        if self.family == "weibull":
            return stats.weibull_min(p["shape"], p.get("location", 0.0), p["scale"])
        if self.family == "exponential":
            return stats.expon(p.get("location", 0.0), 1 / p["rate"])
        if self.family == "normal":
            return stats.norm(p["mean"], p["sd"])
        if self.family == "lognormal":
            return stats.lognorm(p["sigma"], 0.0, math.exp(p["mu"]))
        return stats.fisk(1 / p["sigma"], 0.0, math.exp(p["mu"]))

    def log_likelihood(self, lives: Lives) -> float:
        frozen = self.frozen()
        with np.errstate(all="ignore"):
            return float(
                frozen.logpdf(lives.times[lives.observed]).sum() + frozen.logsf(lives.times[~lives.observed]).sum()
            )

    def __str__(self) -> str:
        return ", ".join(f"{name} {number(value, 4)}" for name, value in self.parameters.items())


@dataclass(frozen=True, eq=False)
class RankedDistributions:
    """`fits` is in order of AIC. `refused` says why each other family has no fit."""

    lives: Lives
    fits: tuple[Distribution, ...]
    aics: tuple[float, ...]
    refused: dict[str, str]

    @property
    def best(self) -> Distribution:
        """Within 2 AIC of the lowest, the one with fewest parameters."""
        close = [fit for fit, aic in zip(self.fits, self.aics, strict=True) if aic <= self.aics[0] + 2]
        return min(close, key=lambda fit: len(fit.parameters))

    def table(self) -> pd.DataFrame:
        weights = special.softmax(-np.array(self.aics) / 2)
        names, values = [fit.name for fit in self.fits], [str(fit) for fit in self.fits]
        return pd.DataFrame({"distribution": names, "parameters": values, "aic": self.aics, "weight": weights})


def weibull_profile(times: Floats, observed: Bools, entry: Floats | None = None) -> tuple[float, float, float]:
    """Shape, scale and log-likelihood of the best Weibull, from its one-dimensional score equation.

    Late `entry` divides a life's likelihood by R(entry). For the inside of searches and bootstraps, where lifelines'
    tenth of a second a fit would add up to minutes.
    """
    top, count = times.max(), observed.sum()
    late = np.zeros(0) if entry is None else entry[entry > 0]
    logs, signs = np.log(np.r_[times, late] / top), np.r_[np.ones(len(times)), -np.ones(len(late))]
    mean_log = logs[: len(times)][observed].mean()

    def score(shape: float) -> float:
        weights = signs * np.exp(shape * logs)
        return float(1 / shape + mean_log - weights @ logs / weights.sum())

    low, high = (0.05 if len(late) else 1e-3), 200.0
    shape = high if score(high) > 0 else low if score(low) < 0 else optimize.brentq(score, low, high, xtol=1e-10)
    power = signs @ np.exp(shape * logs) / count
    total = count * (math.log(shape / power / top) + (shape - 1) * mean_log - 1)
    return shape, float(top * power ** (1 / shape)), float(total)


def _lifelines(name: str, lives: Lives) -> tuple[Any, float]:
    """Fit in units of the median, where lifelines' optimiser is at ease."""
    import lifelines

    unit = float(np.median(lives.times))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return getattr(lifelines, name)().fit(lives.times / unit, lives.observed, timeline=[1.0]), unit
        except lifelines.exceptions.ConvergenceError as error:
            raise InputError("The fit did not converge.") from error


def _weibull(lives: Lives) -> Distribution:
    fit, unit = _lifelines("WeibullFitter", lives)
    return Distribution("weibull", {"shape": float(fit.rho_), "scale": float(fit.lambda_ * unit)})


def _exponential(lives: Lives) -> Distribution:
    fit, unit = _lifelines("ExponentialFitter", lives)
    return Distribution("exponential", {"rate": float(1 / (fit.lambda_ * unit))})


def _lognormal(lives: Lives) -> Distribution:
    fit, unit = _lifelines("LogNormalFitter", lives)
    return Distribution("lognormal", {"mu": float(fit.mu_ + math.log(unit)), "sigma": float(fit.sigma_)})


def _loglogistic(lives: Lives) -> Distribution:
    fit, unit = _lifelines("LogLogisticFitter", lives)
    return Distribution("loglogistic", {"mu": math.log(fit.alpha_ * unit), "sigma": float(1 / fit.beta_)})


def _normal(lives: Lives) -> Distribution:
    from scipy import stats

    unit = float(np.median(lives.times))
    mean, sd = stats.norm.fit(stats.CensoredData.right_censored(lives.times / unit, ~lives.observed))
    return Distribution("normal", {"mean": float(mean * unit), "sd": float(sd * unit)})


def _shifted_exponential(lives: Lives) -> Distribution:
    """The likelihood rises all the way to the first failure, so take the unbiased location, which stops short."""
    first = float(lives.times[lives.observed].min())
    mean = np.maximum(lives.times - first, 0).sum() / (lives.observed.sum() - 1)
    location = max(first - mean / (lives.times >= first).sum(), 0.0)
    mean = np.maximum(lives.times - location, 0).sum() / lives.observed.sum()
    return Distribution("exponential", {"rate": float(1 / mean), "location": float(location)})


def _shifted_weibull(lives: Lives) -> Distribution:
    """The likelihood is unbounded as the location nears the first failure, so only a peak before that is a fit."""
    first = float(lives.times[lives.observed].min())

    def fit_at(log_gap: float) -> tuple[float, float, float]:
        shifted = lives.times - first * (1 - math.exp(log_gap))
        return weibull_profile(shifted[shifted > 0], lives.observed[shifted > 0])

    grid = np.linspace(math.log(1e-6), 0, 40)
    totals = np.array([fit_at(log_gap)[2] for log_gap in grid])
    peaks = [i for i in range(1, len(grid) - 1) if totals[i - 1] < totals[i] >= totals[i + 1]]
    if not peaks:
        at_zero = totals[-1] > totals[-2]
        raise InputError(
            "The best location is zero." if at_zero else "The likelihood grows without bound at the shortest time."
        )
    peak = max(peaks, key=lambda i: totals[i])
    log_gap = optimize.minimize_scalar(lambda x: -fit_at(x)[2], bounds=grid[[peak - 1, peak + 1]], method="bounded").x
    shape, scale, _ = fit_at(log_gap)
    return Distribution("weibull", {"shape": shape, "scale": scale, "location": first * (1 - math.exp(log_gap))})


FAMILIES: dict[str, Callable[[Lives], Distribution]] = {
    "Weibull, 2 parameters": _weibull,
    "Weibull, 3 parameters": _shifted_weibull,
    "Exponential, 1 parameter": _exponential,
    "Exponential, 2 parameters": _shifted_exponential,
    "Normal": _normal,
    "Lognormal": _lognormal,
    "Loglogistic": _loglogistic,
}


def rank_distributions(lives: Lives, families: Sequence[str] = tuple(FAMILIES)) -> RankedDistributions:
    """Fits of each family, by AIC. Raises under three different complete times."""
    lives.require_failures()
    if lives.entry.any():
        raise InputError("Distributions are ranked only for lives that were watched from new.")
    scored, refused = [], {}
    for name in families:
        try:
            fit = FAMILIES[name](lives)
            if not math.isfinite(aic := 2 * len(fit.parameters) - 2 * fit.log_likelihood(lives)):
                raise InputError("It gives some of these times no chance at all.")
            scored.append((aic, fit))
        except InputError as error:
            refused[name] = str(error)
    if not scored:
        raise InputError("No distribution could be fitted to these times.")
    scored.sort(key=lambda pair: pair[0])
    return RankedDistributions(lives, tuple(fit for _, fit in scored), tuple(aic for aic, _ in scored), refused)


def kaplan_meier(lives: Lives) -> pd.DataFrame:
    """`time`, `survival`, and its 95% band `low` to `high`."""
    from lifelines import KaplanMeierFitter

    fit = KaplanMeierFitter().fit(lives.times, lives.observed, entry=lives.entry if lives.entry.any() else None)
    table = pd.concat([fit.survival_function_, fit.confidence_interval_], axis=1).reset_index()
    return table.set_axis(["time", "survival", "low", "high"], axis=1)


def plotting_positions(lives: Lives) -> tuple[Floats, Floats]:
    """Observed times and Benard's median ranks, with Johnson's adjustment for suspensions and late entry."""
    order = np.lexsort((~lives.observed, lives.times))
    observed, n = lives.observed[order], len(order)
    entered = np.searchsorted(np.sort(lives.entry), lives.times[order])
    remaining = (entered - np.arange(n))[observed]
    rank = np.minimum((n + 1) * (1 - np.cumprod(remaining / (remaining + 1))), n)
    return lives.times[order][observed], (rank - 0.3) / (n + 0.4)


def probability_plot(lives: Lives, fit: Distribution) -> tuple[Floats, Floats]:
    """The time that the fit expects at each median rank, and the time observed: equal for a good fit."""
    times, ranks = plotting_positions(lives)
    return fit.frozen().ppf(ranks), times
