"""Put prices on a policy's options, find the best, and measure how sure that is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability_core.arrays import Floats, Ints
from reliability_core.models.intervals import Z95
from reliability_core.policies.costs import Costs
from reliability_core.policies.machine import ROUGH, Machine
from reliability_core.policies.options import SEED, Options

FLAT = 0.02
"""Settings within this share of the lowest rate count as equally good."""
_ROUNDING = 0.005


@dataclass(frozen=True, eq=False)
class Priced:
    """`planned` and `unplanned` are the objective's rates, shape (models, candidates)."""

    options: Options
    planned: Floats
    unplanned: Floats

    @cached_property
    def rates(self) -> Floats:
        return self.planned + self.unplanned

    @cached_property
    def best(self) -> int:
        """The lowest rate. But today's nesting of services stays unless the draws agree that another beats it."""
        rates, familiar = self.rates, np.flatnonzero(self.options.curve == self.options.familiar)
        lowest = int(rates[0].argmin())
        if not len(familiar):
            return lowest
        kept = int(familiar[rates[0, familiar].argmin()])
        return lowest if np.mean(rates[:, lowest] < rates[:, kept]) >= 0.99 else kept

    @property
    def searched(self) -> Floats:
        """The rates of the candidates that the best was picked from."""
        kept = self.options.curve[self.best] == self.options.familiar
        return self.rates[:, self.curve_of(self.best)] if kept else self.rates

    def curve_of(self, candidate: int) -> Ints:
        return np.flatnonzero(self.options.curve == self.options.curve[candidate])

    def on_edge(self, candidate: int) -> bool:
        curve = self.curve_of(candidate)
        return candidate in (curve[0], curve[-1])

    def exact_setting(self) -> float:
        """The lowest point of the parabola through the best candidate and its neighbours."""
        best, x = self.best, self.options.x
        if self.on_edge(best):
            return float(x[best])
        before, here, after = self.rates[0, best - 1 : best + 2]
        bend = before - 2 * here + after
        return float(x[best] * (x[best + 1] / x[best]) ** ((before - after) / (2 * bend) if bend > 0 else 0))

    def rate_at(self, setting: float) -> float:
        curve = self.curve_of(self.best)
        return float(np.interp(math.log(setting), np.log(self.options.x[curve]), self.rates[0, curve]))

    def flat_range(self) -> tuple[float, float]:
        curve = self.curve_of(self.best)
        good = self.options.x[curve][self.rates[0, curve] <= self.rates[0, curve].min() * (1 + FLAT)]
        return float(good.min()), float(good.max())

    def round_setting(self) -> float:
        """The roundest number within the searched range that costs under half a percent more than the best."""
        return self._roundest(self.curve_of(self.best))

    def _roundest(self, candidates: Ints) -> float:
        exact, x = self.exact_setting(), self.options.x[candidates]
        power = 10.0 ** math.floor(math.log10(exact))
        for step in (power, power / 2, power / 4, power / 10, power / 20, power / 100):
            nearest = (math.floor(exact / step) * step, math.ceil(exact / step) * step)
            for setting in sorted(nearest, key=lambda s: abs(s - exact)):
                near = abs(setting / exact - 1) < 0.08 and x[0] * 0.999 <= setting <= x[-1] * 1.001
                if near and self.rate_at(setting) <= self.rates[0, self.best] * (1 + _ROUNDING):
                    return float(f"{setting:.4g}")
        return exact

    def setting_interval(self, open_ended: bool) -> tuple[float, float] | None:
        """95% of the bootstrap draws' best settings on the chosen curve. An open-ended search has no upper limit."""
        curve = self.curve_of(self.best)
        if len(self.planned) == 1 or len(curve) == 1:
            return None
        picks = self.rates[1:, curve].argmin(axis=1)
        low, high = (int(np.quantile(picks, q, method=method)) for q, method in ((0.025, "lower"), (0.975, "higher")))  # type: ignore[call-overload]
        x = self.options.x[curve]
        return float(x[low]), math.inf if open_ended and high == len(curve) - 1 else float(x[high])


@dataclass(frozen=True, eq=False)
class ConservativeStep(Priced):
    """A policy whose lowest rate is too doubtful to act on. Its best is the best of the `sure` candidates."""

    sure: Ints

    @cached_property
    def best(self) -> int:
        return int(self.sure[self.rates[0, self.sure].argmin()])

    @property
    def searched(self) -> Floats:
        return self.rates[:, [self.best]]

    def exact_setting(self) -> float:
        return float(self.options.x[self.best])

    def round_setting(self) -> float:
        return self._roundest(self.sure)


def price(options: Options, machine: Machine, costs: Costs) -> Priced:
    """Each draw also gets its own mean prices, since those from the log are estimates too.

    The doubt about a rough part's failures goes into their price, which it multiplies under every policy alike.
    """
    rng, weights = np.random.default_rng(SEED), {}
    slack = {key: ROUGH / Z95 * bool(part.rough) for key, part in zip(machine.failure_keys, machine.parts, strict=True)}
    for key in machine.price_keys:
        error = math.hypot(costs.error(key), slack.get(key, 0.0))
        weights[key] = costs.weight(key) * np.exp(error * np.r_[0, rng.standard_normal(machine.draws)])
    by_part = np.column_stack([weights[key] for key in machine.failure_keys])
    unplanned = (options.failures @ by_part[:, :, None])[:, :, 0]
    planned = np.zeros_like(unplanned)
    for job, rate in options.jobs.items():
        planned += weights[machine.job_key(job)][:, None] * rate
    return Priced(options, planned, unplanned)


@dataclass(frozen=True)
class Saving:
    """A share of today's rate. Without a bootstrap there is no `interval` and no `chance` that it is above zero."""

    share: float
    interval: tuple[float, float] | None = None
    chance: float | None = None


def saving_of_best(rates: Floats, today: Floats) -> Saving:
    """The saving of the candidate that looks best, allowing for its having been picked as the best.

    The interval is the bootstrap's percentile interval. For its lower end, each draw is charged once more for what the
    pick loses there against that draw's own best. A pick that only chance favours loses much; a clear optimum nothing.
    """
    ratios = np.log(np.maximum(rates, 1e-300) / np.maximum(today, 1e-300)[:, None])
    picked = ratios[:, ratios[0].argmin()]
    if len(rates) == 1:
        return Saving(-math.expm1(picked[0]))
    plausible = np.minimum(2 * picked - ratios.min(axis=1), 30)[1:]
    low, high = -np.expm1([np.quantile(plausible, 0.975), np.quantile(picked[1:], 0.025)])
    return Saving(-math.expm1(picked[0]), (float(low), float(high)), float(np.mean(plausible < 0)))


def with_conservative_step(priced: Priced, today: Floats) -> Priced:
    """Fall back on a shorter step, where the direction of a change is clear but how far to go is not.

    The step keeps today's nesting of services, and saves in 97.5% of the draws. It must save 0.5% there, which is
    what rounding it may cost.
    """
    interval = saving_of_best(priced.searched, today).interval
    if interval is None or interval[0] > 0:
        return priced
    familiar = np.flatnonzero(priced.options.curve == priced.options.familiar)
    sure = familiar[np.quantile(priced.rates[1:, familiar] / today[1:, None], 0.975, axis=0) <= 1 - _ROUNDING]
    return ConservativeStep(priced.options, priced.planned, priced.unplanned, sure) if len(sure) else priced
