"""What happens in a synthetic world, job by job, and the export that its workshop would keep of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from benchmarks.world_model import Mode, World

YEAR = 365.25
FEWEST_BREAKDOWNS = 200
FAILURE, BACKLOG, DEFECT, VISIT = range(4)


@dataclass(frozen=True)
class Records:
    """How a world is recorded. None of it changes what happens."""

    start: str = "2022-01-01"
    years: float = 3.0
    entry_ages: tuple[float, float] = (2000.0, 30000.0)
    cost_scatter: float = 0.3
    downtime: bool = False
    dates_only: bool = False
    unrecorded: float = 0.0
    """The share of failures left out until the share `improved_at` of the records had passed."""
    improved_at: float = 0.0
    unrecorded_services: float = 0.0
    missing_months: tuple[int, ...] = ()
    """Counted from the month of `start`, which is 0."""

    @property
    def days(self) -> float:
        return self.years * YEAR


class _Faults(NamedTuple):
    """One mode's faults: the run between visits in which each arises, and the hours into it of arising and failing."""

    run: np.ndarray
    arises: np.ndarray
    fails: np.ndarray
    warned: np.ndarray


def _due(world: World, truck: int, rng: np.random.Generator) -> tuple[float, np.ndarray]:
    """A start well before the records, and the hours after which each visit falls due, to well past their end."""
    span = world.records.days * world.hours_a_day[truck]

    def runs(planned: float, hours: float) -> tuple[np.ndarray, float]:
        mean = 1 / world.rates(planned).visits[truck] if world.brought_forward else planned
        count = int(1.3 * hours / mean) + 40
        scatter = rng.gamma(world.scatter**-2, world.scatter**2, count) if world.scatter else np.ones(count)
        return planned * scatter, mean

    due, mean = runs(world.planned or world.horizon, span)
    start = -mean * rng.uniform(4, 12)
    if world.earlier:
        before, mean = runs(world.earlier, span)
        ends = start + np.cumsum(before) * mean / world.earlier
        due = np.r_[before[: np.searchsorted(ends, world.changed_at * span) + 1], due]
    return start, due


def _faults(world: World, mode: Mode, truck: int, due: np.ndarray, rng: np.random.Generator) -> _Faults:
    """At the rate of the season's peak, and as if no visit were brought forward."""
    starts = np.cumsum(due) - due
    reset = np.roll(np.resize(world.tiers(), len(due)) >= mode.tier, 1)
    opening = starts - np.maximum.accumulate(starts * reset)
    low, high = mode.hazard.cumulative(opening), mode.hazard.cumulative(opening + due + world.lead)
    counts = rng.poisson(mode.weight * world.duty[truck] * (1 + world.season) * (high - low))
    run = np.repeat(np.arange(len(due)), counts)
    arises = mode.hazard.inverse(rng.uniform(low[run], high[run])) - opening[run]
    fails = arises + (np.inf if mode.backlog else 0)
    if mode.delay:
        fails = arises + mode.delay.inverse(rng.exponential(size=len(run)))
    return _Faults(run, arises, fails, (rng.random(len(run)) < mode.warned) & (fails > world.lead))


def _runs(world: World, truck: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, list[_Faults]]:
    """The start and length of each run between visits, and each mode's faults."""
    start, due = _due(world, truck, rng)
    faults, lengths = [_faults(world, mode, truck, due, rng) for mode in world.modes], due.copy()
    for run, _, fails, warned in faults:
        stops = np.where(fails > (1 - world.opportunity) * due[run], fails, np.inf)
        np.minimum.at(lengths, run, np.where(warned, fails - world.lead, stops))
    return start + np.cumsum(lengths) - lengths, lengths, faults


def intervals(world: World, rng: np.random.Generator) -> np.ndarray:
    """The hours between visits in one history of the fleet."""
    achieved = []
    for truck, hours_a_day in enumerate(world.hours_a_day):
        starts, lengths, _ = _runs(world, truck, rng)
        achieved.append(lengths[(starts > 0) & (starts + lengths < world.records.days * hours_a_day)])
    return np.concatenate(achieved)


def _jobs(world: World, truck: int, rng: np.random.Generator) -> list[tuple[np.ndarray, int, int, float]]:
    """Batches of like jobs: their hours into the records, their kind, their mode or tier, and their mean cost."""
    starts, lengths, faults = _runs(world, truck, rng)
    ends, jobs = starts + lengths, []
    for index, (mode, (run, arises, fails, _)) in enumerate(zip(world.modes, faults, strict=True)):
        day = (starts[run] + arises) / world.hours_a_day[truck]
        season = 1 + world.season * np.cos(2 * np.pi * (day - world.season_peak) / YEAR)
        happens = (rng.uniform(0, 1 + world.season, len(run)) < season) & (arises <= lengths[run])
        failures = (starts[run] + fails)[happens & (fails <= lengths[run])]
        while len(failures):
            jobs.append((failures, FAILURE, index, mode.cost))
            failures = failures[rng.random(len(failures)) < world.rework]
            failures = failures + rng.exponential(world.rework_hours, len(failures))
        found = run[happens & (fails > lengths[run])]
        fixed = ends[found] - mode.backlog * lengths[found] * rng.random(len(found))
        jobs.append((fixed, BACKLOG if mode.backlog else DEFECT, index, mode.defect_cost))
    tiers = np.resize(world.tiers(), len(ends))
    jobs += [(ends[tiers == tier], VISIT, tier, price) for tier, price in enumerate(world.prices.values())]
    if world.planned is None and world.brought_forward:
        jobs.append((ends, VISIT, 0, world.overhaul_price))
    return jobs


def history(world: World, rng: np.random.Generator) -> pd.DataFrame:
    """Every job, recorded or not, in order: its truck, hours, day, kind, source (a mode or a tier) and cost."""
    batches = [(truck, *batch) for truck in range(len(world.duty)) for batch in _jobs(world, truck, rng)]
    trucks, hours, kinds, sources, costs = zip(*batches, strict=True)
    sizes = [len(batch) for batch in hours]
    columns = {"truck": trucks, "kind": kinds, "source": sources, "cost": costs}
    jobs = pd.DataFrame({name: np.repeat(values, sizes) for name, values in columns.items()})
    jobs["hours"] = np.concatenate(hours)
    jobs["day"] = jobs["hours"] / np.array(world.hours_a_day)[jobs["truck"]]
    jobs["cost"] *= _lognormal(world.records.cost_scatter, len(jobs), rng)
    return jobs[jobs["day"].between(0, world.records.days)].sort_values(["day", "kind"], ignore_index=True)


def _lognormal(variation: float, count: int, rng: np.random.Generator) -> np.ndarray:
    """With mean 1 and this coefficient of variation."""
    variance = np.log1p(variation**2)
    return rng.lognormal(-variance / 2, np.sqrt(variance), count)


def _recorded(world: World, rng: np.random.Generator) -> pd.DataFrame:
    """The jobs that reach the export, with their dates. A history with too few breakdowns is drawn again."""
    records, start = world.records, pd.Timestamp(world.records.start)
    for _ in range(100):
        jobs = history(world, rng)
        jobs["date"] = start + pd.to_timedelta(jobs["day"], unit="D")
        month = 12 * (jobs["date"].dt.year - start.year) + jobs["date"].dt.month - start.month
        early = (jobs["kind"] == FAILURE) & (jobs["day"] < records.improved_at * records.days)
        jobs = jobs[~(early & (rng.random(len(jobs)) < records.unrecorded)) & ~month.isin(records.missing_months)]
        if records.unrecorded_services:
            jobs = jobs[(jobs["kind"] != VISIT) | (rng.random(len(jobs)) > records.unrecorded_services)]
        if jobs["kind"].isin([FAILURE, BACKLOG]).sum() >= FEWEST_BREAKDOWNS:
            return jobs
    raise ValueError(f"This world has too few trucks or years for {FEWEST_BREAKDOWNS} breakdowns.")


def _labels(world: World, kind: int, source: int) -> tuple[str, str]:
    """The work type and the description."""
    if kind != VISIT:
        return "Defect" if kind == DEFECT else "Breakdown", f"Repair {world.modes[source].part}"
    if world.planned is None:
        part = next(mode.part for mode in world.modes if mode.warned)
        return "Replacement", "Planned change-out" if part == "fault" else f"Change out {part}"
    if len(world.prices) == 1:
        return "Service", "Routine service"
    return "Service", list(world.prices)[source].replace(" h ", " hr ").upper()


def export(world: World, rng: np.random.Generator) -> str:
    """One history as the workshop's CSV."""
    records, jobs = world.records, _recorded(world, rng)
    labelled = jobs.groupby(["kind", "source"])
    work_types, descriptions = np.array([_labels(world, *key) for key in labelled.size().index])[labelled.ngroup()].T
    dates = np.datetime_as_string(jobs["date"].to_numpy(), "D" if records.dates_only else "m")
    entry_ages = rng.uniform(*records.entry_ages, len(world.duty))
    rows = pd.DataFrame(
        {
            "Start date": np.char.replace(dates, "T", " "),
            "Asset": [f"HT{truck + 1:02}" for truck in jobs["truck"]],
            "Work type": work_types,
            "Description": descriptions,
            "Hour meter": (jobs["hours"] + entry_ages[jobs["truck"]]).round(1),
            "Cost": jobs["cost"].round().clip(lower=1).astype(int),
        }
    )
    if records.downtime:
        rows["Downtime (h)"] = (jobs["cost"] / 1000 * _lognormal(0.4, len(jobs), rng)).round(1).clip(lower=0.1)
    return rows.to_csv(index=False)
