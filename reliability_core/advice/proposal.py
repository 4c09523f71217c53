"""A policy at the setting that would be advised: which candidate, how it is rounded, and what it saves."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.grades import Doubt, gravest
from reliability_core.arrays import Ints
from reliability_core.models.schedule import Schedule
from reliability_core.policies.candidates import Candidates
from reliability_core.policies.costs import Costs
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import Options
from reliability_core.policies.policy import Policy
from reliability_core.policies.pricing import Priced, Saving, price, saving_of_best
from reliability_core.policies.rules import Rule, nearest_schedule


@dataclass(frozen=True, eq=False)
class Proposal:
    """Rates are for one asset, a unit of age. `searched` are the candidates that `best` was picked from.

    `sure` is set where the optimum is too doubtful to act on: `best` is then the best of these shorter steps.
    """

    policy: Policy
    candidates: Candidates
    costs: Costs
    priced: Priced
    today: Priced
    best: int
    searched: Ints
    saving: Saving
    sure: Ints | None = None
    doubts: tuple[Doubt, ...] = ()

    @property
    def name(self) -> str:
        return self.policy.name

    @property
    def machine(self) -> Machine:
        return self.candidates.machine

    @property
    def options(self) -> Options:
        return self.priced.options

    @property
    def stops_short(self) -> bool:
        return self.sure is not None

    @property
    def withheld(self) -> Doubt | None:
        """Why it is shown, but cannot be advised."""
        return gravest(self.doubts)

    @property
    def rate(self) -> float:
        """Of the objective."""
        return float(self.priced.rates[0, self.best])

    @cached_property
    def counts(self) -> dict[str, float]:
        """Failures and jobs, by their price keys."""
        jobs = {self.machine.job_key(job): np.atleast_2d(rate)[0, self.best] for job, rate in self.options.jobs.items()}
        return dict(zip(self.machine.failure_keys, self.options.failures[0, self.best], strict=True)) | jobs

    @property
    def cost_rate(self) -> float:
        return float(sum(count * self.costs.money(key) for key, count in self.counts.items()))

    @property
    def downtime_rate(self) -> float:
        return float(sum(count * self.costs.prices[key].downtime.value for key, count in self.counts.items()))

    @property
    def failure_rate(self) -> float:
        return float(self.options.failures[0, self.best].sum())

    @property
    def age(self) -> float | None:
        """The age at which it overhauls, if it does."""
        return None if self.options.ages is None else float(self.options.ages[self.best])

    @property
    def setting(self) -> float | None:
        """The exact optimum, or the sure step."""
        if not self.policy.setting:
            return None
        return float(self.options.x[self.best]) if self.stops_short else self.priced.exact_setting(self.best)

    @property
    def setting_interval(self) -> tuple[float, float] | None:
        return self.priced.setting_interval(self.best, self.policy.open_ended) if self.setting else None

    @cached_property
    def round_setting(self) -> float | None:
        """The roundest number within the searched range that costs next to nothing more."""
        if (exact := self.setting) is None:
            return None
        x = self.options.x[self.options.curve_of(self.best) if self.sure is None else self.sure]
        for step in 10.0 ** math.floor(math.log10(exact)) / np.array([1, 2, 4, 10, 20, 100]):
            for near in sorted(
                (math.floor(exact / step) * step, math.ceil(exact / step) * step), key=lambda s: abs(s - exact)
            ):
                close = abs(near / exact - 1) < criteria.ROUNDING_REACH and x[0] * 0.999 <= near <= x[-1] * 1.001
                if close and self.priced.rate_at(self.best, near) <= self.rate * (1 + criteria.ROUNDING_COST):
                    return float(f"{near:.4g}")
        return exact

    @property
    def flat_range(self) -> tuple[float, float]:
        """The settings that are as good as the best."""
        curve = self.options.curve_of(self.best)
        rates = self.priced.rates[0, curve]
        good = self.options.x[curve][rates <= rates.min() * (1 + criteria.WORTH_IT)]
        return float(good.min()), float(good.max())

    @cached_property
    def rule(self) -> Rule:
        return self.options.rule(self.best, self.round_setting or 0.0)

    @property
    def schedule(self) -> Schedule:
        return nearest_schedule(self.rule)

    @property
    def runs_to_failure(self) -> bool:
        return self.policy.advisable and self.rule == Schedule()


def propose(policy: Policy, options: Options, today: Priced, candidates: Candidates, costs: Costs) -> Proposal:
    """The candidate with the lowest rate, before any check.

    Today's nesting of services stays unless the draws agree on another. Where the direction of a change is clear but
    how far to go is not, it falls back on a shorter step that saves in 97.5% of the draws, even when rounded.
    """
    priced = price(options, candidates.machine, costs)
    rates, familiar, base = priced.rates, options.familiar, today.rates[:, 0]
    best, searched, sure = int(rates[0].argmin()), np.arange(len(options.x)), None
    if len(familiar):
        kept = int(familiar[rates[0, familiar].argmin()])
        if np.mean(rates[:, best] < rates[:, kept]) < criteria.NEW_NESTING_AGREEMENT:
            best, searched = kept, familiar
        if not saving_of_best(rates[:, searched], base).is_sure:
            steps = familiar[
                np.quantile(rates[1:, familiar] / base[1:, None], 0.975, axis=0) <= 1 - criteria.ROUNDING_COST
            ]
            if len(steps):
                best = int(steps[rates[0, steps].argmin()])
                searched, sure = np.array([best]), steps
    return Proposal(
        policy, candidates, costs, priced, today, best, searched, saving_of_best(rates[:, searched], base), sure
    )
