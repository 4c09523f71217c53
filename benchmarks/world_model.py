"""A synthetic fleet as a list of failure modes, and the true long-run cost of any schedule on it.

Each mode is a Poisson process in s, the hours since a service last reset it; repairs are minimal. Times are operating
hours unless named otherwise. Nothing here imports the product.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from benchmarks import world_records


@dataclass(frozen=True)
class PowerLaw:
    """Λ(s) = ((s − threshold) / η)^β, and nothing before the threshold."""

    beta: float
    eta: float
    threshold: float = 0.0

    def cumulative(self, age: np.ndarray) -> np.ndarray:
        return (np.maximum(age - self.threshold, 0) / self.eta) ** self.beta

    def inverse(self, cumulative: np.ndarray) -> np.ndarray:
        return self.threshold + self.eta * cumulative ** (1 / self.beta)


@dataclass(frozen=True)
class LogLinear:
    """Λ(s) = |exp(s / scale) − 1|: a rate that rises exponentially, or dies away if `scale` is negative."""

    scale: float

    def cumulative(self, age: np.ndarray) -> np.ndarray:
        return np.abs(np.expm1(age / self.scale))

    def inverse(self, cumulative: np.ndarray) -> np.ndarray:
        return self.scale * np.log1p(np.sign(self.scale) * cumulative)


@dataclass(frozen=True)
class Mode:
    """Faults arise as `weight` · Λ(s). They fail at once, unless they are defects: those have a `delay` or a `backlog`.

    Defects arise at a constant rate, and every visit clears those still open, at `defect_cost` each.
    """

    hazard: PowerLaw | LogLinear
    cost: float
    weight: float = 1.0
    tier: int = 0
    """The lightest service that resets it, as a position in `World.prices`."""
    delay: PowerLaw | None = None
    """The cumulative hazard of the time from defect to failure."""
    backlog: float = 0.0
    """Its defects never fail: they are fixed in this last share of the interval, and booked as breakdowns."""
    defect_cost: float = 0.0
    warned: float = 0.0
    """The share of its failures that a visit, called `World.lead` hours before, prevents."""
    part: str = "fault"

    def arisen(self, age: np.ndarray) -> np.ndarray:
        return self.weight * self.hazard.cumulative(age)

    def open_defects(self, age: np.ndarray) -> np.ndarray:
        if self.delay is None:
            return self.arisen(age) * bool(self.backlog)
        mean_delay = self.delay.eta * math.gamma(1 + 1 / self.delay.beta)
        return self.arisen(mean_delay * special.gammainc(1 / self.delay.beta, self.delay.cumulative(age)))

    def warnings(self, age: np.ndarray, lead: float) -> np.ndarray:
        """The expected number of failures by `age` that would give warning. None can in the first `lead` hours."""
        return self.warned * np.maximum(self.arisen(age) - self.arisen(np.array(lead)), 0)

    def failures(self, age: np.ndarray, lead: float) -> np.ndarray:
        return self.arisen(age) - self.open_defects(age) - self.warnings(age, lead)


class Rates(NamedTuple):
    """Long-run events per hour. `failures` (repeats included) and `defects` are by mode; `visits` is by truck."""

    failures: np.ndarray
    defects: np.ndarray
    visits: np.ndarray
    called: float


@cache
def _gamma_nodes(variation: float) -> tuple[np.ndarray, np.ndarray]:
    """Quadrature nodes and weights for a gamma variable with mean 1 and this coefficient of variation."""
    if not variation:
        return np.ones(1), np.ones(1)
    normal, weights = np.polynomial.hermite_e.hermegauss(15)
    return special.gammaincinv(variation**-2, special.ndtr(normal)) * variation**2, weights / weights.sum()


@dataclass(frozen=True)
class World:
    """Failure modes, the practice that meets them, and how it is all recorded.

    A visit is brought forward (by `opportunity` or a warning) only in worlds with one kind of service and no season.
    """

    modes: tuple[Mode, ...]
    planned: float | None
    """The interval that is aimed at today; `None` with no services."""
    prices: dict[str, float] = field(default_factory=dict)
    """The cost of each service, lightest first."""
    visits: tuple[str, ...] = ()
    scatter: float = 0.0
    """The coefficient of variation of the intervals, which are gamma."""
    hours_a_day: tuple[float, ...] = (17.0,) * 10
    duty: tuple[float, ...] = (1.0,) * 10
    """Each truck's multiplier on every rate."""
    rework: float = 0.0
    """The share of failures, repeats included, that come back after an exponential time of mean `rework_hours`."""
    rework_hours: float = 10.0
    opportunity: float = 0.0
    """A first-time failure in this last share of the interval brings the service forward to it."""
    lead: float = 0.0
    overhaul_price: float = 0.0
    """With no services: the cost of a change-out that a warning calls, and a fair price for an overhaul."""
    season: float = 0.0
    """The amplitude of a yearly cycle in every rate, highest on the day `season_peak` of the records."""
    season_peak: float = 0.0
    earlier: float | None = None
    """The interval that was aimed at until the share `changed_at` of the records had passed."""
    changed_at: float = 0.0
    records: world_records.Records = field(default_factory=world_records.Records)
    mechanisms: tuple[str, ...] = ()

    @cached_property
    def today(self) -> float | None:
        """Today's mean interval between visits, as achieved; `None` with no services."""
        return None if self.planned is None else self.achieved(self.planned)

    @cached_property
    def observed(self) -> tuple[float, float] | None:
        """From half of today's interval to the 95th percentile of all those achieved; `None` with no services."""
        if self.today is None:
            return None
        longer = replace(self, records=replace(self.records, years=5 * self.records.years))
        return self.today / 2, float(np.quantile(world_records.intervals(longer, np.random.default_rng(0)), 0.95))

    def export(self, rng: np.random.Generator) -> str:
        """One maintenance export, as CSV."""
        return world_records.export(self, rng)

    def cost(self, interval: float, visits: Sequence[str] | None = None) -> float:
        """The expected cost per hour with this mean achieved interval and this cycle of services (today's if none).

        It is infinite if no service in the cycle resets a mode that wears.
        """
        cycle = self.visits if visits is None else visits
        if not cycle or not set(cycle) <= set(self.prices):
            raise ValueError(f"The services here are {list(self.prices)}, not {list(cycle)}.")
        rates = self.rates(self.planned_for(interval), cycle)
        price = np.mean([self.prices[name] for name in cycle])
        return self._repair_cost(rates) + float(price * (self.usage @ rates.visits))

    def overhaul_cost(self, interval: float, price: float) -> float:
        """The expected cost per hour with no services, and an overhaul `interval` hours after a truck was last as new.

        An infinite interval is never. Change-outs called by a warning go on as today, and also make it as new.
        """
        if self.planned is not None:
            raise ValueError("This world has services: ask for the cost of an interval between them.")
        rates = self.rates(min(interval, self.horizon))
        overhauls = float(self.usage @ rates.visits) - rates.called if self.brought_forward else 1 / interval
        return self._repair_cost(rates) + self.overhaul_price * rates.called + price * overhauls * (interval < math.inf)

    @cached_property
    def usage(self) -> np.ndarray:
        """Each truck's share of the fleet's hours."""
        return np.array(self.hours_a_day) / sum(self.hours_a_day)

    @cached_property
    def brought_forward(self) -> bool:
        return bool(self.opportunity or any(mode.warned for mode in self.modes))

    @cached_property
    def horizon(self) -> float:
        """With no services: an age that stands for "never". A warning is certain by then, or else no rate changes."""
        ages = [m.hazard.inverse(np.array(16 / (m.weight * m.warned * min(self.duty)))) for m in self.modes if m.warned]
        return float(min(ages, default=1000.0))

    def achieved(self, planned: float) -> float:
        """The mean interval that results from aiming at `planned`."""
        return 1 / float(self.usage @ self.rates(planned).visits) if self.brought_forward else planned

    def planned_for(self, interval: float) -> float:
        """What to aim at for a mean of `interval`: at most three times it, as warnings may allow no such mean."""
        if self.achieved(interval) >= interval * (1 - 1e-9):
            return interval
        if self.achieved(3 * interval) <= interval:
            return 3 * interval
        return optimize.brentq(lambda planned: self.achieved(planned) - interval, interval, 3 * interval, rtol=1e-6)

    def rates(self, planned: float, visits: Sequence[str] | None = None) -> Rates:
        rates = self._interrupted_rates(planned) if self.brought_forward else self._cycle_rates(planned, visits)
        return rates._replace(failures=rates.failures / (1 - self.rework))

    def tiers(self, visits: Sequence[str] | None = None) -> np.ndarray:
        """The tier of each visit in a cycle."""
        return np.array([list(self.prices).index(name) for name in visits or self.visits] or [0])

    def _repair_cost(self, rates: Rates) -> float:
        return float(
            rates.failures @ [m.cost for m in self.modes] + rates.defects @ [m.defect_cost for m in self.modes]
        )

    def _cycle_rates(self, planned: float, visits: Sequence[str] | None) -> Rates:
        """A sum of gamma intervals is gamma, so each stretch between a mode's resets takes one quadrature."""
        tiers, counts = self.tiers(visits), np.zeros((2, len(self.modes)))
        for column, mode in enumerate(self.modes):
            resets = np.flatnonzero(tiers >= mode.tier)
            if not len(resets):
                counts[0, column] = math.inf
                continue
            for stretch in np.diff(resets, append=resets[0] + len(tiers)):
                nodes, weights = _gamma_nodes(self.scatter / math.sqrt(stretch))
                ages = stretch * planned * nodes
                counts[:, column] += weights @ mode.failures(ages, self.lead), weights @ mode.open_defects(ages)
        failures, defects = counts * (self.usage @ self.duty) / (len(tiers) * planned)
        return Rates(failures, defects, np.full(len(self.duty), 1 / planned), 0.0)

    def _interrupted_rates(self, planned: float) -> Rates:
        """Renewal-reward: every count is ∫ S dΛ, where S is the chance that the visit has not yet been brought forward.

        Arrays are by truck, due time and age.
        """
        nodes, weights = _gamma_nodes(self.scatter)
        due, opens = planned * nodes[:, None], 1 - self.opportunity
        ages = due * np.r_[opens * np.linspace(0, 1, 90) ** 1.5, np.linspace(opens, 1, 30)]
        failures = np.array([mode.failures(ages, self.lead) for mode in self.modes])
        defects = np.array([mode.open_defects(ages) for mode in self.modes])
        warnings = np.sum([mode.warnings(ages + self.lead, self.lead) for mode in self.modes], axis=0)
        opportunities = np.maximum(failures - failures[..., 90:91], 0).sum(axis=0)
        duty, group = np.unique(self.duty, return_inverse=True)
        stops = duty[:, None, None] * (warnings + opportunities)
        survival = weights[:, None] * np.exp(-stops[..., :-1]) * special.exprel(-np.diff(stops))

        def per_visit(cumulative: np.ndarray) -> np.ndarray:
            return np.einsum("tda,...da->...t", survival, np.diff(cumulative))[..., group]

        visits = 1 / per_visit(ages)
        share = self.usage * self.duty * visits
        return Rates(
            per_visit(failures) @ share, per_visit(defects) @ share, visits, float(per_visit(warnings) @ share)
        )
