"""A backtest of the change-out forecast on synthetic fleets: the future is hidden, forecast, and then counted.

python -m benchmarks.change_outs [--fleets N]
"""

import argparse
import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.components.forecast import Component, Position, forecast
from reliability_core.models.distributions import Lives
from reliability_core.models.weibull import weibull_draws

SEED = 2027
START = dt.date(2025, 1, 1)
YEARS, LEAD_TIME, COST, COST_SD = 3, 90.0, 100.0, 30.0


@dataclass(frozen=True)
class Case:
    """`life` draws one in hours. Machines are new `in_service` years ago, and the last `recorded` years are known."""

    life: Callable[[np.random.Generator], float]
    positions: int
    in_service: tuple[float, float] = (2, 7)
    recorded: float = 7
    target: float = np.inf


CASES = {
    "Small fleet": Case(lambda rng: 16_000 * rng.weibull(4), 10),
    "Large fleet": Case(lambda rng: 16_000 * rng.weibull(4), 60),
    "Records begin mid-life": Case(lambda rng: 16_000 * rng.weibull(4), 40, (12, 25), 4),
    "Removed at a target": Case(lambda rng: 16_000 * rng.weibull(3), 30, target=14_000),
    "Lognormal lives": Case(lambda rng: rng.lognormal(np.log(14_000), 0.4), 30),
}


def backtest(case: Case, rng: np.random.Generator) -> dict[str, float] | None:
    """One fleet's scores; `None` if it has too few removals for a fit."""
    ended: list[float] = []
    positions, future, nexts = [], [], []
    for i in range(case.positions):
        use, fitted = rng.uniform(12, 18), -365 * rng.uniform(*case.in_service)
        while (removed := fitted + min(case.life(rng), case.target) / use) < 0:
            ended += [(removed - fitted) * use] * (fitted >= -365 * case.recorded)
            fitted = removed
        known = fitted >= -365 * case.recorded
        positions.append(Position(f"T{i}", "", -max(fitted, -365 * case.recorded) * use, use, known))
        nexts.append(removed)
        while removed < 365 * YEARS:
            future.append(removed)
            removed += min(case.life(rng), case.target) / use
    running = [position.age for position in positions if position.age_known]
    ages = np.round([*ended, *running], 6)
    # With the target given to the forecast, a removal at the target is a suspension of the life that it cut short.
    observed = (np.arange(len(ages)) < len(ended)) & (ages < case.target)
    if observed.sum() < 3:
        return None
    paid = rng.gamma((COST / COST_SD) ** 2, COST_SD**2 / COST, len(ended) + len(future))
    past, coming = paid[: len(ended)], paid[len(ended) :]
    error = past.std(ddof=1) / np.sqrt(len(past)) / past.mean()
    life = weibull_draws(Lives(ages, observed))
    component = Component("engine", life, positions, case.target, past.mean(), past.std(ddof=1), error, LEAD_TIME)
    found, days = forecast([component], START, YEARS, runs=1000), np.array(future)
    scores = {"removals": len(ended), "units": len(days), "forecast": found.years_ahead["units"][:YEARS].sum()}
    for name, table in (("quarter", found.quarters), ("year", found.years_ahead)):
        table = table[table["component"] == "engine"]
        edges = np.r_[0, (table["end"] - pd.Timestamp(START)).dt.days]
        for what, weights in (("units", None), ("cost", coming)):
            real = np.histogram(days, edges, weights=weights)[0]
            scores[f"{what} by {name}"] = np.mean((table[f"{what}_low"] <= real) & (real <= table[f"{what}_high"]))
    low, high = ((found.positions[f"next_date_{end}"] - pd.Timestamp(START)).dt.days for end in ("low", "high"))
    scores["next date"] = np.mean((low <= np.floor(nexts)) & (np.floor(nexts) <= high.fillna(np.inf)))
    on_order = ((days[:, None] > days) & (days[:, None] - days < LEAD_TIME)).sum(axis=1)
    return scores | {"found a spare": (on_order < found.spares["hold"][0]).sum()}


def scores(case: Case, fleets: int, rng: np.random.Generator) -> dict[str, float]:
    """Coverage of the 90% ranges, bias and fill rate, in percent."""
    table = pd.DataFrame(filter(None, (backtest(case, rng) for _ in range(fleets))))
    total = table.sum()
    shares = table.drop(columns=["removals", "units", "forecast", "found a spare"]).mean()
    ratios = {"bias": total["forecast"] / total["units"] - 1, "found a spare": total["found a spare"] / total["units"]}
    counts = {"fleets": len(table), "removals": table["removals"].median()}
    return counts | {name: 100 * share for name, share in (dict(shares) | ratios).items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=150)
    fleets, rng = parser.parse_args().fleets, np.random.default_rng(SEED)
    print(pd.DataFrame({name: scores(case, fleets, rng) for name, case in CASES.items()}).T.round(1).to_string())


if __name__ == "__main__":
    main()
