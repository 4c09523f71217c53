"""A backtest of the budget from the raw export on: the orders after a date are hidden, and the next year is forecast.

python -m benchmarks.budget [--excavators FILE] [--fleets N]
"""

import argparse
import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.budget import budget
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.analysis.register import register
from reliability_core.components.forecast import TOTAL
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.study.files import Study

SEED = 2031
END = pd.Timestamp("2025-01-01")
PARTS = {
    "engine": (("",), 18_000, 300_000),
    "final drive": (("L/H", "R/H"), 15_000, 120_000),
    "transmission": (("",), 13_000, 150_000),
    "hoist cylinder": (("L/H", "R/H"), 11_000, 25_000),
}
"""By component: its positions, and the middle of the range of its scale in hours and of its cost."""


@dataclass(frozen=True)
class Case:
    """The machines were new between the two `ages` ago, and the last `recorded` years are in the export."""

    machines: int
    ages: tuple[float, float]
    recorded: float
    side_unnamed: float = 0.0
    lognormal: bool = False


CASES = {
    "Watched from new": Case(12, (3, 7), 7),
    "Bought together": Case(12, (4, 4.2), 7),
    "Old machines, 3 years of records": Case(15, (8, 20), 3),
    "Five machines": Case(5, (8, 20), 5),
    "Sides often unnamed": Case(12, (5, 12), 5, side_unnamed=0.4),
    "Lognormal lives": Case(12, (5, 12), 5, lognormal=True),
}


def orders_of(case: Case, rng: np.random.Generator) -> pd.DataFrame:
    """Synthetic orders up to a year past `END`. The column `major` marks the change-outs."""
    laws = {name: (rng.uniform(2.5, 5), rng.uniform(0.8, 1.25) * part[1]) for name, part in PARTS.items()}
    rows = []
    for machine in range(case.machines):
        use, new = rng.uniform(13, 18), -365.25 * rng.uniform(*case.ages)
        jobs = [(day, "Repair hose", 600.0, False) for day in [*np.arange(new + rng.uniform(1, 9), 366, 20), -1]]
        for name, (positions, _, cost) in PARTS.items():
            shape, scale = laws[name]
            for position in positions:
                lives = rng.lognormal(-0.15, 0.4, 40) if case.lognormal else rng.weibull(shape, 40)
                for day in new + np.cumsum(scale * lives) / use:
                    side = position * (rng.random() >= case.side_unnamed)
                    jobs.append((day, f"C/O {side} {name}", cost * rng.gamma(25) / 25, True))
        rows += [
            (f"T{machine}", END + pd.Timedelta(days=np.floor(day)), round((day - new) * use), text, round(cost), major)
            for day, text, cost, major in sorted(jobs)
            if -365.25 * case.recorded <= day < 365
        ]
    table = pd.DataFrame(rows, columns=["Equipment", "Date", "SMU", "Description", "Cost", "major"])
    return table.assign(**{"Work type": "Breakdown"})


def analysed(orders: pd.DataFrame) -> Analysis:
    """With no choice made."""
    return analysis_of(Study(sources=(Source("orders.csv", orders.to_csv(index=False).encode()),)), ResultCache())


def scores(case: Case, fleets: int, rng: np.random.Generator) -> dict[str, float]:
    """Coverage of next year's 90% ranges, and the bias, in percent. The truth has every component, forecast or not."""
    rows = []
    for _ in range(fleets):
        orders = orders_of(case, rng)
        year = budget(analysed(orders[orders["Date"] < END].drop(columns="major"))).next_year.loc[TOTAL]
        came = orders.loc[(orders["Date"] >= END) & orders["major"], "Cost"]
        rows.append(dict(year.drop(["start", "end"])) | {"real units": len(came), "real cost": came.sum()})
    table, found = pd.DataFrame(rows), {}
    for name in ("units", "cost"):
        real = table[f"real {name}"]
        found[f"{name} covered"] = 100 * real.between(table[f"{name}_low"], table[f"{name}_high"]).mean()
        found[f"{name} bias"] = 100 * (table[name].sum() / real.sum() - 1)
    return found


def excavator_years(path: str) -> pd.DataFrame:
    """A row for each year. What came is by the whole file's register, on the machines that were in the forecast."""
    orders, rows = pd.read_csv(path, parse_dates=["BscStartDate"]), []
    majors = [one for part in register(analysed(orders)).major for one in part.change_outs if one.date]
    for year in range(2005, 2012):
        past = analysed(orders[orders["BscStartDate"].dt.year < year])
        try:
            found = budget(past)
        except InputError:
            continue
        last = found.start + dt.timedelta(days=365)
        came = [o for o in majors if o.asset in past.log.in_service and o.date and found.start <= o.date < last]
        own = [one for one in came if one.component in found.lines]
        real = {
            f"{name} {what}": value
            for name, some in (("forecast components'", own), ("all", came))
            for what, value in (("units", len(some)), ("cost", np.nansum([one.cost for one in some])))
        }
        about = {"year": year, "machines": len(past.log.in_service), "components": len(found.lines)}
        rows.append(about | dict(found.next_year.loc[TOTAL].drop(["start", "end", "whole"])) | real)
    return pd.DataFrame(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--excavators", help="the path of excavator-work-orders.csv")
    parser.add_argument("--fleets", type=int, default=100)
    options, rng = parser.parse_args(), np.random.default_rng(SEED)
    if options.excavators:
        print(excavator_years(options.excavators).round(1).to_string(index=False), flush=True)
    found = {name: scores(case, options.fleets, rng) for name, case in CASES.items()}
    print(pd.DataFrame(found).T.round(1).to_string())


if __name__ == "__main__":
    main()
