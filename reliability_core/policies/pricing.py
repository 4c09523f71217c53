"""Put prices on a policy's options, and measure a saving with its interval."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.policies.costs import Costs
from reliability_core.policies.machine import DEFECT, Machine, Part
from reliability_core.policies.options import SEED, Options


@dataclass(frozen=True, eq=False)
class Priced:
    """`planned` and `unplanned` are the objective's rates, shape (models, candidates)."""

    options: Options
    planned: Floats
    unplanned: Floats

    @cached_property
    def rates(self) -> Floats:
        return self.planned + self.unplanned

    def exact_setting(self, best: int) -> float:
        """The lowest point of the parabola through a candidate and its neighbours."""
        x = self.options.x
        if self.options.on_edge(best):
            return float(x[best])
        before, here, after = self.rates[0, best - 1 : best + 2]
        bend = before - 2 * here + after
        return float(x[best] * (x[best + 1] / x[best]) ** ((before - after) / (2 * bend) if bend > 0 else 0))

    def rate_at(self, candidate: int, setting: float) -> float:
        """The estimated rate at any setting on a candidate's curve."""
        curve = self.options.curve_of(candidate)
        return float(np.interp(math.log(setting), np.log(self.options.x[curve]), self.rates[0, curve]))

    def setting_interval(self, candidate: int, open_ended: bool) -> tuple[float, float] | None:
        """95% of the draws' best settings on a candidate's curve. An open-ended search has no upper limit."""
        curve = self.options.curve_of(candidate)
        if len(self.planned) == 1 or len(curve) == 1:
            return None
        picks, x = self.rates[1:, curve].argmin(axis=1), self.options.x[curve]
        low, high = int(np.quantile(picks, 0.025, method="lower")), int(np.quantile(picks, 0.975, method="higher"))
        return float(x[low]), math.inf if open_ended and high == len(curve) - 1 else float(x[high])


def _amount(part: Part, weights: Floats, rates: Floats, today: Floats, noise: Floats, visits: Floats) -> Floats:
    """A part's failures, shape (models, candidates), as an amount. `noise` is a standard normal for each model.

    Where wear-out is not shown the slope means little, so it leaves the draws' own scatter at the mean price.
    `visits` is each candidate's planned jobs over today's. Early failures follow it in the estimate and half the draws.
    """
    mean, (slope, error), change = part.severity.mean @ weights, part.severity.slope(weights), rates - today[:, None]
    slopes = slope + error * noise[:, None]
    scatter = (max(slope, 0) if part.wears else mean) * (change - change[0])
    early = max(mean - (part.severity.episodes @ weights).mean(), 0) * part.severity.per_visit
    mean = mean + early * (noise[:, None] >= 0) * (visits - 1)
    return np.maximum(mean * today[:, None] + slopes * change[0] + scatter, 1e-3 * mean * rates)


def _visits(options: Options, today: Options) -> Floats:
    new, old = (sum(np.atleast_2d(rate)[0] for rate in one.jobs.values()) for one in (options, today))
    return np.broadcast_to(new / old if np.any(old) else 1.0, options.x.shape)


def job_rates_with_defects(options: Options, today: Options, machine: Machine) -> dict[str, Floats]:
    """The planned jobs a unit of age, and the defects that they find."""
    if machine.defects is None:
        return options.jobs
    return options.jobs | {DEFECT: (machine.defects.found + (today.failures - options.failures).sum(axis=2)).clip(0)}


def price(options: Options, today: Options, machine: Machine, costs: Costs) -> Priced:
    """The objective's rates. Each draw gets its own prices, since those from the log are estimates too.

    The slack in a part's failures goes into their price, which it multiplies under every policy alike.
    """
    rng, factors = np.random.default_rng(SEED), {}
    slack = {key: part.slack for key, part in zip(machine.failure_keys, machine.parts, strict=True)}
    for key in machine.price_keys:
        error = math.hypot(costs.error(key), slack.get(key, 0.0))
        factors[key] = np.exp(error * np.r_[0, rng.standard_normal(machine.draws)])[:, None]
    planned, unplanned = np.zeros((2, *options.failures.shape[:2]))
    for i, (key, part) in enumerate(zip(machine.failure_keys, machine.parts, strict=True)):
        noise = np.r_[0, rng.standard_normal(machine.draws)]
        unplanned += factors[key] * _amount(
            part, costs.weights(key), options.failures[..., i], today.failures[:, 0, i], noise, _visits(options, today)
        )
    for job, rate in job_rates_with_defects(options, today, machine).items():
        planned += factors.get(machine.job_key(job), 1.0) * costs.weight(machine.job_key(job)) * rate
    return Priced(options, planned, unplanned)


@dataclass(frozen=True)
class Totals:
    """A candidate's estimates for one asset, a unit of age. Times are in hours, and `cost` includes lost production."""

    failures: float
    cost: float
    downtime: float
    planned_downtime: float


def totals(options: Options, candidate: int, today: Options, machine: Machine, costs: Costs) -> Totals:
    """Whatever the objective is."""
    sums, visits = np.zeros((2, 3)), _visits(options, today)[[candidate]]
    for i, (key, part) in enumerate(zip(machine.failure_keys, machine.parts, strict=True)):
        rates, now = options.failures[:1, [candidate], i], today.failures[:1, 0, i]
        sizes = np.diag([1, costs.prices[key].cost.value, costs.prices[key].downtime.value])
        sums[0] += [_amount(part, weights, rates, now, np.zeros(1), visits).item() for weights in sizes]
    for job, rate in job_rates_with_defects(options, today, machine).items():
        each = costs.prices[machine.job_key(job)]
        sums[1] += np.atleast_2d(rate)[0, candidate] * np.array([0, each.cost.value, each.downtime.value])
    failures, cost, downtime = sums.sum(axis=0).tolist()
    return Totals(failures, cost + downtime * costs.settings.loss_per_hour, downtime, float(sums[1, 2]))


@dataclass(frozen=True)
class Saving:
    """A share of today's rate. Without a bootstrap there is no `interval` and no `chance` that it is above zero."""

    share: float
    interval: tuple[float, float] | None = None
    chance: float | None = None

    @property
    def is_sure(self) -> bool:
        """Whether no part of its interval is a loss."""
        return self.interval is None or self.interval[0] > 0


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
