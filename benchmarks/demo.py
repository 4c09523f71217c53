"""Is the advice on the synthetic demo mine right? `python -m benchmarks.demo [SEEDS]`.

Each seed gives another history of the same mine. Its advice is priced by running the generator for many years.
"""

import datetime as dt
import sys
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from data import make_demo
from data.demo import truth
from data.demo.running import Job, jobs_of
from reliability_core.advice.evidence import evidence
from reliability_core.advice.findings import WorseAsset
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.budget import budget
from reliability_core.analysis.findings import findings
from reliability_core.analysis.register import life_of, tracked
from reliability_core.analysis.request import Request
from reliability_core.components.forecast import TOTAL
from reliability_core.intake.reading.tables import Source

TRUCKS = [machine for machine in truth.MACHINES if machine.fleet is truth.HAUL_TRUCKS]
TYRE = truth.HAUL_TRUCKS.components["tyre"]
INTERVALS, TYRE_AGES = range(200, 301, 25), range(3750, 5251, 250)
"""The true optimum is sought among these."""
_CHANGE_OUTS = ("failed", "caught", "target")
_LONG_RUN = dt.date(2062, 1, 1)


def _rate(fleet: truth.Fleet, counted: Collection[tuple[str, str] | str]) -> float:
    """The long-run cost an hour of the jobs of these kinds, or of these pairs of a kind and a component."""
    runs = [jobs_of(replace(truck, fleet=fleet), _LONG_RUN, (), seed=0) for truck in TRUCKS]
    cost = sum(
        job.price.cost for jobs in runs for job in jobs if job.kind in counted or (job.kind, job.what) in counted
    )
    return cost / sum(jobs[-1].meter - jobs[0].machine.meter for jobs in runs)


@cache
def true_rate(schedule: truth.Schedule) -> float:
    """The haul trucks' cost an hour of services and failures, which is what a comparison of policies counts."""
    return _rate(replace(truth.HAUL_TRUCKS, schedule=schedule), ("service", "fault", "repeat", "failed"))


@cache
def true_tyre_rate(age: float) -> float:
    """A haul truck's cost an hour of tyres, if they are changed out at this age."""
    fleet = replace(truth.HAUL_TRUCKS, components={"tyre": replace(TYRE, target=age)})
    return _rate(fleet, [(kind, "tyre") for kind in _CHANGE_OUTS])


def change_outs(seed: int, first: dt.date, end: dt.date) -> list[Job]:
    """Those that the haul trucks truly have between two days, under today's practice."""
    jobs = (job for truck in TRUCKS for job in jobs_of(truck, end, [truth.STRETCH], seed))
    return [job for job in jobs if job.kind in _CHANGE_OUTS and job.start.date() >= first]


def spent_next_year(seed: int) -> float:
    """What the haul trucks' change-outs truly come to in the year after the export."""
    return sum(job.price.cost for job in change_outs(seed, truth.END, truth.END.replace(truth.END.year + 1)))


@dataclass(frozen=True)
class Advised:
    """One piece of advice beside the truth. Savings are shares of today's cost; `best` is the most to be had."""

    grade: str
    setting: float
    claimed: float
    interval: tuple[float, float]
    true: float
    best: float


def analysis_of_seed(seed: int) -> Analysis:
    """As a command opens the export: with no answers, on its costliest fleet."""
    return Request([Source("demo-mine.csv", make_demo.export(seed).encode())]).analysis()


def services(analysis: Analysis) -> Advised:
    verdict, today = analysis.comparison(None).verdict, true_rate(truth.STRETCH.schedule)
    advised, saving = verdict.proposal.schedule, verdict.proposal.saving
    visits = max(tier.multiple for tier in advised.tiers)
    cycle = tuple(name for _, name in advised.jobs((visits + 0.5) * advised.interval))
    true = 1 - true_rate(truth.Schedule(advised.interval, cycle)) / today
    best = 1 - min(true_rate(truth.Schedule(interval)) for interval in INTERVALS) / today
    return Advised(verdict.grade.name, advised.interval, saving.share, saving.interval or (0, 0), true, best)


def tyres(analysis: Analysis) -> Advised:
    life, today = life_of(analysis, tracked(analysis)["tyre"]), true_tyre_rate(TYRE.target)
    if not (life and life.verdict.age and (saving := life.verdict.saving)):
        raise ValueError("No change-out age was found for the tyres.")
    true, best = 1 - true_tyre_rate(life.verdict.age) / today, 1 - min(map(true_tyre_rate, TYRE_AGES)) / today
    return Advised(life.verdict.grade.name, life.verdict.age, saving.share, saving.interval or (0, 0), true, best)


def past_changes(analysis: Analysis) -> list[str]:
    """How each past change of schedule is judged."""
    comparison = analysis.comparison(None)
    return list(evidence(comparison.recommended, comparison.records).outcomes) if comparison.records else []


def worse_assets(analysis: Analysis) -> list[str]:
    """Those that the overview names."""
    return [one.what.asset for one in findings(analysis).changes if isinstance(one.what, WorseAsset)]


def main(seeds: int) -> None:
    rows = {}
    for seed in (make_demo.SEED, *range(1, seeds)):
        analysis, row = analysis_of_seed(seed), dict[str, object]()
        for name, one in (("services", services(analysis)), ("tyres", tyres(analysis))):
            row[name] = (
                f"{one.grade} {one.setting:.0f}: {one.claimed:.1%} ({one.interval[0]:.1%} to {one.interval[1]:.1%})"
            )
            row[f"{name}, true"] = f"{one.true:.1%} of {one.best:.1%}"
        row |= {"stretch": past_changes(analysis), "worse": worse_assets(analysis)}
        year = budget(analysis).next_year.loc[TOTAL]
        row["budget"] = f"{year['cost_low'] / 1e6:.2f} to {year['cost_high'] / 1e6:.2f}"
        rows[seed] = row | {"spent": f"{spent_next_year(seed) / 1e6:.2f}"}
    print(pd.DataFrame(rows).T.to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 12)
