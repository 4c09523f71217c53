"""From one component's orders to its change-outs: minor work is set aside, and the orders of one job are joined."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reliability_core.components.edits import OrderKey, Removal
from reliability_core.components.layouts import Layout
from reliability_core.components.orders import FATAL, Order
from reliability_core.components.rules import Rules
from reliability_core.intake.job_text.jobs import names_one_thing
from reliability_core.intake.job_text.remarks import is_assembly

Basis = Literal["user", "text", "cost"]
Reason = Literal["excluded", "too cheap", "not booked", "no replacement named", "unclear component"]
SAID = ("user", "replaced")
"""The claims that say outright that a unit was changed."""


@dataclass(frozen=True)
class ChangeOut:
    """One unit out and another in, at the machine's `age`. `cost` is NaN where none was booked.

    It was in one of `positions`; there are several where its orders do not say which. `basis` is what shows it to be a
    change-out. The first of its `orders` is the one that dates it.
    """

    asset: str
    component: str
    positions: tuple[str, ...]
    age: float
    date: dt.date | None
    outcome: Removal
    cost: float
    basis: Basis
    orders: tuple[Order, ...]

    @property
    def keys(self) -> tuple[OrderKey, ...]:
        """What a `Correction` names it by. An added change-out has none."""
        return tuple(order.key for order in self.orders if order.key)


@dataclass(frozen=True)
class LeftOut:
    """An order that was not counted, though it says "replace" or may well have been a change-out."""

    order: Order
    reason: Reason


@dataclass(frozen=True)
class Habits:
    """How a fleet's orders are kept. Where `plans_lapse`, a planned order with no cost was never done."""

    median_job: float
    plans_lapse: bool


@dataclass
class _Job:
    """A change-out while its orders are gathered. `costs` are their shares for this one unit."""

    positions: tuple[str, ...]
    firm: bool
    orders: list[Order]
    costs: list[float]
    shared_cost: float = np.nan

    @property
    def cost(self) -> float:
        booked = [cost for cost in self.costs if cost > 0]
        return self.shared_cost if self.shared_cost > 0 else sum(booked) or np.nan


def usual_cost(orders: Sequence[Order], layout: Layout, rules: Rules) -> float:
    """The median cost of one unit's change-out, or NaN. Neither many cheap orders nor one huge one can set it."""
    for claims in (SAID, ("renewed",)):
        units = list(_units([order for order in orders if order.claim in claims and order.cost > 0], layout))
        # An order that names no position may be for several units.
        costs = np.sort([cost for _, positions, cost in units if len(positions) == 1] or [cost for *_, cost in units])
        if len(costs):
            by_spend = costs[np.searchsorted(np.cumsum(costs), costs.sum() / 2)]
            dear = min(by_spend, costs[-2]) if len(costs) > 2 else by_spend
            return float(np.median(costs[costs >= rules.minor_cost * dear]))
    return np.nan


def change_outs_of(
    orders: Sequence[Order], layout: Layout, exposure: float, habits: Habits, rules: Rules
) -> tuple[list[ChangeOut], list[LeftOut]]:
    """`exposure` is the running of all the machines."""
    usual = usual_cost(orders, layout, rules)
    price_tells = usual >= rules.major[0] * habits.median_job or any(is_assembly(o.component) for o in orders[:1])
    faults = [order.cost >= rules.full_cost * usual for order in orders if order.claim == "fault" and order.cost > 0]
    never_repaired = len(faults) >= rules.never_repaired[1] and np.mean(faults) >= rules.never_repaired[0]
    by_asset, left_out = defaultdict(list), []
    for order in orders:
        dear = order.cost / len(layout.units_in(order.position)) >= rules.full_cost * usual
        implied = order.claim == "renewed" and (dear or np.isnan(usual))
        implied |= order.claim == "fault" and (never_repaired or (dear and price_tells)) and names_one_thing(order.text)
        implied |= order.claim == "fault" and never_repaired and dear
        if order.claim in SAID or implied:
            by_asset[order.asset].append(order)
        elif dear or order.claim == "excluded" or (np.isnan(usual) and _may_be_fatal(order)):
            left_out.append(LeftOut(order, "excluded" if order.claim == "excluded" else "no replacement named"))
    units = sum(len(layout.units_in(order.position)) for own in by_asset.values() for order in own)
    mean_life = exposure * len(layout.positions) / max(units, 1)
    found = []
    for own in by_asset.values():
        jobs = _jobs(own, layout, usual, mean_life, rules)
        _share_costs(jobs, usual, mean_life, rules)
        for job in jobs:
            if reason := _doubt(job, usual, habits.plans_lapse, rules):
                left_out += [LeftOut(order, reason) for order in job.orders]
            else:
                found.append(_change_out(job))
    counted = {id(order) for one in found for order in one.orders}
    once = {id(one.order): one for one in left_out if id(one.order) not in counted}
    return sorted(found, key=lambda one: (one.asset, one.age, one.positions)), list(once.values())


def _may_be_fatal(order: Order) -> bool:
    """With no costs to go by, such a fault cannot be told from a change-out."""
    return order.claim == "fault" and order.failure_mode in ("", *FATAL)


def _near(first: Order, second: Order, window: tuple[float, float], mean_life: float) -> bool:
    if abs(first.age - second.age) > window[1] * mean_life:
        return False
    return not (first.date and second.date) or abs((first.date - second.date).days) <= window[0]


def _units(orders: Sequence[Order], layout: Layout) -> Iterator[tuple[Order, tuple[str, ...], float]]:
    for order in orders:
        units = layout.units_in(order.position)
        yield from ((order, positions, order.cost / len(units)) for positions in units)


def _jobs(orders: Sequence[Order], layout: Layout, usual: float, mean_life: float, rules: Rules) -> list[_Job]:
    """The best-attested orders found the jobs, and the rest join the nearest that can be in the same position."""

    def is_firm(order: Order, cost: float) -> bool:
        full = np.isnan(usual) or cost >= rules.full_cost * usual or order.paid_elsewhere
        return order.claim == "user" or (order.claim in SAID and full)

    def rank(unit: tuple[Order, tuple[str, ...], float]) -> tuple[object, ...]:
        order, positions, cost = unit
        return len(positions), order.claim != "user", not is_firm(order, cost), -(cost if cost > 0 else 0), order.age

    jobs: list[_Job] = []
    for order, positions, cost in sorted(_units(orders, layout), key=rank):
        firm = is_firm(order, cost)
        near = (job for job in jobs if _belongs(order, positions, firm, job, mean_life, rules))
        if job := min(near, key=lambda job: abs(job.orders[0].age - order.age), default=None):
            job.orders.append(order)
            job.costs.append(cost)
            job.firm |= firm
        else:
            jobs.append(_Job(positions, firm, [order], [cost]))
    return jobs


def _belongs(order: Order, positions: tuple[str, ...], firm: bool, job: _Job, mean_life: float, rules: Rules) -> bool:
    """A second unit that was paid for is a second change-out, unless it is at once and surely in the same position."""
    first = job.orders[0]
    paid = firm or (order.claim == "fault" and order.age > first.age)
    paid_twice = paid and (job.firm or first.claim == "fault")
    if not _near(order, first, rules.same_job if paid_twice else rules.same_job_loosely, mean_life):
        return False
    fits = set(job.positions) <= set(positions) and not (paid_twice and len(positions) > 1)
    return fits and not any(order is other for other in job.orders)


def _share_costs(jobs: Sequence[_Job], usual: float, mean_life: float, rules: Rules) -> None:
    """Where a pair was changed together, one order vouches for the other, and often carries the cost of both."""
    for job in (job for job in jobs if usual > 0 and not job.cost >= rules.minor_cost * usual):
        together = [other for other in jobs if _near(job.orders[0], other.orders[0], rules.same_job, mean_life)]
        each = np.nansum([other.cost for other in together]) / len(together)
        job.firm |= any(other.firm for other in together) and names_one_thing(job.orders[0].text)
        if each >= (1 + rules.full_cost) / 2 * usual:
            for other in together:
                other.shared_cost = float(each)


def _doubt(job: _Job, usual: float, plans_lapse: bool, rules: Rules) -> Reason | None:
    if job.firm or job.cost >= rules.minor_cost * usual:
        return None
    plain = [order for order in job.orders if names_one_thing(order.text)]
    if job.cost > 0:
        return None if plain and job.cost >= rules.labour_cost * usual else "too cheap"
    return None if any(order.outcome == "failure" or not plans_lapse for order in plain) else "not booked"


def _change_out(job: _Job) -> ChangeOut:
    """It is a failure if its chief order, or an earlier one, was a breakdown."""
    ranks = [(o.claim != "user", -(cost if cost > 0 else 0)) for o, cost in zip(job.orders, job.costs, strict=True)]
    chief = job.orders[ranks.index(min(ranks))]
    others = sorted((order for order in job.orders if order is not chief), key=lambda order: order.age)
    broke_down = chief.claim != "user" and any(o.outcome == "failure" and o.age <= chief.age for o in others)
    claims = {order.claim for order in job.orders}
    basis: Basis = "user" if "user" in claims else "cost" if claims == {"fault"} else "text"
    outcome: Removal = "failure" if broke_down else chief.outcome
    return ChangeOut(
        chief.asset, chief.component, job.positions, chief.age, chief.date, outcome, job.cost, basis, (chief, *others)
    )
