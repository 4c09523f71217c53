"""A policy at the setting that would be advised: which candidate, how it is rounded, and what it saves."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.grades import Doubt, gravest
from reliability_core.advice.practice import Practice
from reliability_core.arrays import Floats, Ints
from reliability_core.events import HOURS_IN_UNIT
from reliability_core.models.schedule import Schedule
from reliability_core.policies.candidates import Candidates
from reliability_core.policies.costs import Costs
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import Options
from reliability_core.policies.policy import Policy
from reliability_core.policies.pricing import Priced, Saving, Totals, price, saving_of_best, totals
from reliability_core.policies.rules import Rule, nearest_schedule


@dataclass(frozen=True, eq=False)
class Proposal:
    """Rates are for one asset, a unit of age. `searched` are the candidates that `best` was picked from.

    `held` says why it stops short of the optimum, at the best of the `allowed` candidates: the optimum is "unsure", or
    lies beyond the "records"; or it is a modest "step" beyond them.
    """

    policy: Policy
    candidates: Candidates
    costs: Costs
    priced: Priced
    today: Priced
    best: int
    searched: Ints
    saving: Saving
    held: Literal["unsure", "records", "step"] | None = None
    allowed: Ints | None = None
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
        return self.held is not None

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

    @cached_property
    def totals(self) -> Totals:
        return totals(self.options, self.best, self.today.options, self.machine, self.costs)

    @property
    def availability(self) -> float | None:
        """Running over running plus downtime. `None` where that would rest on assumed downtimes or an unknown unit."""
        assumed = any(self.costs.prices[key].downtime.origin == "assumed" for key in self.counts)
        hours = HOURS_IN_UNIT.get(self.machine.unit)
        return None if assumed or hours is None else 1 / (1 + self.totals.downtime / hours)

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
        """`None` where the optimum lies beyond the records."""
        known = self.setting and not self.at_records_edge
        return self.priced.setting_interval(self.best, self.policy.open_ended) if known else None

    @property
    def at_records_edge(self) -> bool:
        return self.held in ("records", "step")

    @property
    def curve(self) -> Ints:
        """The candidates that differ from the best only in their setting, as far as the records let it go."""
        curve = self.options.curve_of(self.best)
        return np.intersect1d(curve, self.allowed) if self.at_records_edge and self.allowed is not None else curve

    @cached_property
    def round_setting(self) -> float | None:
        """The roundest number within the searched range that costs next to nothing more."""
        if (exact := self.setting) is None:
            return None
        x = self.options.x[
            self.options.curve_of(self.best)
            if self.allowed is None
            else np.intersect1d(self.allowed, self.options.curve_of(self.best))
        ]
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
        curve = self.curve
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


def propose(
    policy: Policy, options: Options, today: Priced, candidates: Candidates, costs: Costs, practice: Practice | None
) -> Proposal:
    """The candidate with the lowest rate, before any check. With `practice`, services are held to what it has shown.

    Beyond the records, it is the best within them if that surely saves, and otherwise a modest step.
    """
    priced = price(options, today.options, candidates.machine, costs)

    def best_of(allowed: Ints, held: Literal["records", "step"] | None = None) -> Proposal:
        best, searched, steps = _pick(priced, today.rates[:, 0], allowed)
        saving = saving_of_best(priced.rates[:, searched], today.rates[:, 0])
        why = "unsure" if steps is not None and held != "step" else held
        return Proposal(
            policy, candidates, costs, priced, today, best, searched, saving, why, allowed if steps is None else steps
        )

    free = best_of(np.arange(len(options.x)))
    if not (policy.tunes_services and practice):
        return free
    order = list(practice.planned)
    curves = np.zeros(len(options.x), dtype=np.int64) if options.curves is None else options.curves
    units = [nearest_schedule(options.rule(int(first), 1.0)) for first in np.unique(curves, return_index=True)[1]]
    gaps = options.x[:, None] * np.array([[unit.gap(name, order) for name in order] for unit in units])[curves]
    stretch = (gaps / list(practice.planned.values())).max(axis=1)
    if (gaps[priced.rates[0].argmin()] <= list(practice.observed.values())).all() or stretch[
        free.best
    ] <= criteria.AS_PLANNED:
        return free
    inside, near = (np.flatnonzero(stretch <= limit) for limit in (criteria.AS_PLANNED, criteria.TRIAL_STEP * 1.001))
    if len(inside) and (found := best_of(inside, "records")).saving.is_sure and found.saving.share >= criteria.WORTH_IT:
        return found
    step = best_of(near, "step") if len(near) else replace(free, held="step")
    return step if stretch[step.best] > criteria.AS_PLANNED else replace(step, held="records")


def _pick(priced: Priced, today: Floats, allowed: Ints) -> tuple[int, Ints, Ints | None]:
    """The best candidate, those that it was picked from, and the sure steps if it is one of them.

    Today's nesting of services stays unless the draws agree on another. Where the direction of a change is clear but
    how far to go is not, it falls back on a shorter step that saves in 97.5% of the draws, even when rounded.
    """
    rates, familiar = priced.rates, np.intersect1d(priced.options.familiar, allowed)
    best = int(allowed[rates[0, allowed].argmin()])
    if not len(familiar):
        return best, allowed, None
    kept = int(familiar[rates[0, familiar].argmin()])
    if np.mean(rates[:, best] < rates[:, kept]) < criteria.NEW_NESTING_AGREEMENT:
        best, allowed = kept, familiar
    if not saving_of_best(rates[:, allowed], today).is_sure:
        steps = familiar[
            np.quantile(rates[1:, familiar] / today[1:, None], 0.975, axis=0) <= 1 - criteria.ROUNDING_COST
        ]
        if len(steps):
            best = int(steps[rates[0, steps].argmin()])
            return best, np.array([best]), steps
    return best, allowed, None
