"""Synthetic fleets from known truths, and the true cost of any policy on them. Nothing here imports the product."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cache

import numba
import numpy as np
import pandas as pd

INTERVAL, MULTIPLES, NAMES = 250.0, (1, 2, 4), ("250 h service", "500 h service", "1000 h service")
HOURS_A_DAY = 16.0
QUARTER = 91.3 * HOURS_A_DAY


@dataclass(frozen=True)
class Truth:
    """Λ(v) = floor · v + (v/η)^β in virtual age v.

    With `services`, the θ of each PM type, repairs are minimal. Without, they are Kijima I with θ `repair`, and the
    question is when to overhaul.
    """

    about: str
    beta: float
    eta: float
    services: tuple[float, ...]
    planned_costs: tuple[float, ...]
    failure_cost: float
    repair: float = 1.0
    floor: float = 0.0
    frailty: float = 0.0
    mid_life: bool = False
    dates_only: bool = False
    lax: bool = False
    unrecorded: float = 0.0


_WEAR = Truth("Three PM types; servicing more often would pay", 3.0, 700, (0.9, 0.5, 0.15), (900, 1600, 2600), 8000)
TRUTHS = {
    "constant": replace(
        _WEAR, about="Constant rate; unlike trucks; dates only", beta=1.0, eta=400, frailty=0.1, dates_only=True
    ),
    "already best": replace(
        _WEAR,
        about="Three PM types; today's schedule is the best",
        failure_cost=1800,
        planned_costs=(450, 1900, 3600),
    ),
    "too seldom": _WEAR,
    "too often": replace(_WEAR, about="Three PM types; servicing less often would pay", failure_cost=400),
    "overhaul": Truth("Kijima I repair and no PM; an overhaul would pay", 2.458, 15582, (), (1,), 3, repair=0.471),
    "unlike, mid-life": replace(
        _WEAR, about="As too seldom; unlike trucks; histories start mid-life", frailty=0.15, mid_life=True
    ),
    "poor records": replace(
        _WEAR,
        about="As too seldom; dates only and no meter; late and skipped PMs; 10% of failures unrecorded",
        dates_only=True,
        lax=True,
        unrecorded=0.1,
    ),
    "not a power law": replace(
        _WEAR, about="As too seldom; a constant floor under steep wear", beta=4.5, eta=720, floor=7e-4
    ),
}
FLEETS = {50: 4, 200: 8, 1000: 20}
"""The number of trucks for each size of study, in failures."""


@numba.njit
def _next_visit(lax: bool, interval: float) -> float:
    """Lax sites run up to 30% late and skip one visit in twelve. Either way the mean gap is `interval`."""
    if not lax:
        return interval * np.random.uniform(0.95, 1.05)  # noqa: NPY002 - numba's own generator
    return interval * np.random.uniform(1.0, 1.3) * (1 + (np.random.random() < 1 / 12)) / (1.15 * 13 / 12)  # noqa: NPY002


@numba.njit
def _serviced(
    shape: tuple, thetas: np.ndarray, multiples: np.ndarray, interval: float, lax: bool, until: float, seed: int
) -> np.ndarray:
    """A row for each run between visits: its start, length, opening virtual age, ∫λ, and the tier done at its end."""
    np.random.seed(seed)  # noqa: NPY002
    beta, eta, floor = shape
    now, age = 0.0, 0.0
    rows: list[tuple[float, float, float, float, float]] = []
    while now < until:
        length = _next_visit(lax, interval)
        tier = max([k for k in range(len(multiples)) if (len(rows) + 1) % multiples[k] == 0])
        rows.append(
            (now, length, age, floor * length + ((age + length) / eta) ** beta - (age / eta) ** beta, float(tier))
        )
        now, age = now + length, (age + length) * thetas[tier]
    return np.array(rows)


def _runs(truth: Truth, multiples: tuple[int, ...], interval: float, until: float, seed: int) -> np.ndarray:
    shape = (float(truth.beta), float(truth.eta), float(truth.floor))
    return _serviced(
        shape, np.array(truth.services), np.array(multiples), float(interval), truth.lax, float(until), seed
    )


@cache
def _tiered_curve(truth: Truth, multiples: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    intervals, costs, failures = np.geomspace(100, 620, 120), [], []
    for interval in intervals:
        runs = _runs(truth, multiples, interval, 4900 * interval, 1)[48 : 48 + 4800 // multiples[-1] * multiples[-1]]
        failures.append(runs[:, 3].sum() / runs[:, 1].sum())
        costs.append(
            np.array(truth.planned_costs)[runs[:, 4].astype(int)].sum() / runs[:, 1].sum()
            + truth.failure_cost * failures[-1]
        )
    return intervals, np.array(costs), np.array(failures)


def tiered_cost(truth: Truth, multiples: tuple[int, ...], interval: float) -> float:
    return float(np.interp(interval, *_tiered_curve(truth, multiples)[:2]))


def best_interval(truth: Truth, multiples: tuple[int, ...]) -> float | None:
    """With every service within half to twice today's interval; `None` if this nesting cannot be."""
    stretch = np.array(MULTIPLES) * INTERVAL / multiples
    if stretch.max() / 2 > stretch.min() * 2:
        return None
    return min(np.geomspace(stretch.max() / 2, stretch.min() * 2, 200), key=lambda x: tiered_cost(truth, multiples, x))


@cache
def best_cost(truth: Truth) -> float:
    if not truth.services:
        return float(_overhaul_curves(truth)["dynamic"].min())
    nestings = [(1, a, b) for a, b in itertools.product(range(1, 9), range(1, 17)) if b % a == 0]
    return min(tiered_cost(truth, m, x) for m in nestings if (x := best_interval(truth, m)))


def _kijima_failures(truth: Truth, count: int, until: float, rng: np.random.Generator) -> np.ndarray:
    """Failure ages, shape (count, failures), each row running past `until`."""
    ages = [np.zeros(count)]
    while ages[-1].min() < until:
        kept = truth.repair * ages[-1]
        ages.append(
            ages[-1]
            - kept
            + truth.eta * ((kept / truth.eta) ** truth.beta + rng.exponential(size=count)) ** (1 / truth.beta)
        )
    return np.column_stack(ages[1:])


@cache
def _overhaul_curves(truth: Truth) -> dict[str, np.ndarray]:
    """By counting failures in 400,000 plain simulated lives."""
    grid, ages = np.geomspace(2000, 45000, 250), _kijima_failures(truth, 400_000, 45000, np.random.default_rng(1))
    mean = np.searchsorted(np.sort(ages[ages < 45000]), grid) / len(ages)
    # The virtual age just before each failure, and the age that the repairs so far have taken off.
    removed = (1 - truth.repair) * np.column_stack([np.zeros(len(ages)), ages[:, :-1]])
    peaks, dynamic = np.maximum.accumulate((ages - removed)[:, :12], axis=1), []
    for threshold in grid[grid < 16000]:
        failures = (peaks < threshold).sum(axis=1)
        dynamic.append(
            (truth.planned_costs[0] + truth.failure_cost * failures.mean())
            / (threshold + removed[np.arange(len(ages)), failures].mean())
        )
    return {
        "ages": grid,
        "mean": mean,
        "periodic": (truth.planned_costs[0] + truth.failure_cost * mean) / grid,
        "dynamic": np.array(dynamic),
    }


def overhaul_cost(truth: Truth, policy: str, setting: float) -> float:
    """`policy` is periodic, dynamic, or "none" for the mean rate up to the age `setting`."""
    curves = _overhaul_curves(truth)
    rates = truth.failure_cost * curves["mean"] / curves["ages"] if policy == "none" else curves[policy]
    return float(np.interp(setting, curves["ages"][: len(rates)], rates))


def best_overhaul(truth: Truth, policy: str) -> float:
    curves = _overhaul_curves(truth)
    near = np.flatnonzero(curves[policy] < 1.02 * curves[policy].min())
    curve = np.polyfit(np.log(curves["ages"][near]), curves[policy][near], 2)
    return math.exp(-curve[1] / curve[0] / 2)


def fleet(truth: Truth, size: int, rng: np.random.Generator) -> tuple[str, int]:
    """An export with about `size` failures, as CSV; and the failures recorded in the quarter after it."""
    return _truck_export(truth, size, rng) if truth.services else _engine_export(truth, size, rng)


def _engine_export(truth: Truth, size: int, rng: np.random.Generator) -> tuple[str, int]:
    ends = rng.uniform(12000, 30000, round(size / 1.7))
    ages = _kijima_failures(truth, len(ends), 32000, rng)
    engine, number = np.nonzero(ages < ends[:, None])
    rows = pd.DataFrame(
        {"asset": np.r_[engine, np.arange(len(ends))], "age": np.r_[ages[engine, number], ends].round(1)}
    )
    rows["event"] = ["failure"] * len(engine) + ["end"] * len(ends)
    return rows.to_csv(index=False), int(((ages >= ends[:, None]) & (ages < ends[:, None] + QUARTER)).sum())


def _truck_export(truth: Truth, size: int, rng: np.random.Generator) -> tuple[str, int]:
    rate = float(np.interp(INTERVAL, *_tiered_curve(truth, MULTIPLES)[::2])) * (1 - truth.unrecorded)
    watched, parts, later = round(size / FLEETS[size] / rate / HOURS_A_DAY) * HOURS_A_DAY, [], 0
    for truck in range(FLEETS[size]):
        entry = rng.uniform(3000, 25000) if truth.mid_life else 0.0
        start, length, age, hazard, tier = _runs(
            truth, MULTIPLES, INTERVAL, entry + watched + QUARTER, int(rng.integers(2**31))
        ).T
        frailty = rng.gamma(1 / truth.frailty, truth.frailty) if truth.frailty else 1.0
        # Under minimal repair the floor and the wear are two independent Poisson streams within each run.
        worn = np.repeat(np.arange(len(start)), rng.poisson(frailty * (hazard - truth.floor * length)))
        reached = rng.uniform(age[worn] ** truth.beta, (age + length)[worn] ** truth.beta) ** (1 / truth.beta)
        total = length.sum()
        failures = np.r_[
            start[worn] + reached - age[worn], rng.uniform(0, total, rng.poisson(frailty * truth.floor * total))
        ]
        failures = failures[rng.random(len(failures)) >= truth.unrecorded]
        later += int(((failures >= entry + watched) & (failures < entry + watched + QUARTER)).sum())
        jobs = pd.DataFrame(
            {"Hour meter": np.r_[failures, start + length], "tier": np.r_[np.full(len(failures), -1), tier].astype(int)}
        )
        jobs = jobs[(jobs["Hour meter"] > entry) & (jobs["Hour meter"] < entry + watched)]
        parts.append(jobs.assign(Equipment=f"T{truck}", days=(jobs["Hour meter"] - entry) / HOURS_A_DAY))
    rows = pd.concat(parts)
    tiers = rows.pop("tier").to_numpy()
    dates = pd.Timestamp("2008-01-01") + pd.to_timedelta(rows.pop("days"), unit="D")
    rows["Start date"] = dates.dt.floor("D" if truth.dates_only else "min")
    rows["Work type"] = np.where(tiers < 0, "CM", "PM")
    rows["Description"] = np.array(["250 HR SERVICE", "500 HR SERVICE", "1000 HR SERVICE", "Hose blown"])[tiers]
    spread = np.where(tiers < 0, 0.5, 0.1)
    rows["Cost"] = (
        np.array([*truth.planned_costs, truth.failure_cost])[tiers] * rng.lognormal(-(spread**2) / 2, spread)
    ).round(2)
    return rows.drop(columns=["Hour meter"] if truth.dates_only else []).round({"Hour meter": 1}).to_csv(
        index=False
    ), later
