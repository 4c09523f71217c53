"""Operating ages for dated jobs, and the window in which each asset was watched."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats, with_columns
from reliability_core.errors import InputError
from reliability_core.events import UNKNOWN_ENTRY_AGE
from reliability_core.intake.cleaning import meters
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.recipe import Recipe
from reliability_core.words import counted, listed, number, quoted

_SILENCE = 8.0
"""A silence of this many of an asset's mean gaps at either end of the export means that it was not there."""


@dataclass(frozen=True, eq=False)
class Aged:
    """The jobs with their ages; a `start` and an `end` row for each asset; and where the ages came from, in words."""

    jobs: pd.DataFrame
    edges: pd.DataFrame
    basis: str


def add_ages(
    jobs: pd.DataFrame,
    period: tuple[float, float],
    readings: pd.DataFrame,
    assets: pd.DataFrame,
    unit: str,
    recipe: Recipe,
    ledger: Ledger,
) -> Aged:
    """`period` is the first and last moment of the export. A job with a date only is placed at noon."""
    jobs = with_columns(jobs, at=jobs["start"] + np.where(jobs["timed"], 0, DAY / 2))
    jobs = _within_service(jobs, assets, ledger)
    if recipe.applies("meter"):
        ledger.remark(np.r_[jobs.index[jobs["age"] < 0], readings.index[readings["age"] < 0]], Reason.METER_TYPO)
        jobs, readings = with_columns(jobs, age=jobs["age"].where(jobs["age"] >= 0)), readings[readings["age"] >= 0]
    jobs_of, readings_of = jobs.groupby("asset", sort=False).indices, readings.groupby("asset", sort=False).indices
    at, meter = jobs["at"].to_numpy(), jobs["age"].to_numpy()
    # The clock shows the whole of a stoppage, even where its downtime was cut to count an overlap once.
    down = np.where(jobs["timed"], (jobs["stop"] - jobs["start"]) / 3600, jobs["downtime"])
    read_at, read = (readings[name].to_numpy(dtype=float) for name in ("start", "age"))
    ages, edges, used = np.zeros(len(jobs)), [], defaultdict(list)
    service = dict(zip(assets.index, assets[["commissioned", "retired"]].to_numpy(dtype=float), strict=True))
    none = np.zeros(0, dtype=np.int64)
    for asset in dict.fromkeys([*jobs_of, *assets.index]):
        mine, theirs = jobs_of.get(asset, none), readings_of.get(asset, none)
        born, retired = service.get(asset, (np.nan, np.nan))
        signs = np.r_[at[mine], at[mine] + np.nan_to_num(down[mine]) * 3600, read_at[theirs]]
        trim = recipe.applies("silent_assets") and asset not in service
        first, last = _window(at[mine], signs, period, born, retired, trim)
        if last <= first:
            used["outside"].append(asset)
            continue
        if (np.isnan(born) and first > period[0]) or (np.isnan(retired) and last < period[1]):
            used["silent"].append(asset)
        moments = np.r_[first, at[mine], last]
        known = mine[np.isfinite(meter[mine])]
        if len(known) + len(theirs):
            rows = np.r_[jobs.index[known], readings.index[theirs]]
            scale, exact = _meter_scale(
                np.r_[at[known], read_at[theirs]], np.r_[meter[known], read[theirs]], rows, asset, unit, recipe, ledger
            )
            found = scale.ages_at(moments)
            stated = np.isfinite(exact[: len(known)])
            found[1:-1][np.flatnonzero(np.isfinite(meter[mine]))[stated]] = exact[: len(known)][stated]
            found[0] = 0.0 if born >= period[0] else min(found.min(), found[0])
            found[-1] = found.max()
            first = max(first, min(scale.new_at, moments[1]))
            used["meter" if len(known) else "readings"].append(asset)
        else:
            found = _calendar_ages(moments, at[mine], down[mine], born) * recipe.hours_per_day / 24
            used["calendar"].append(asset)
        ages[mine] = found[1:-1]
        unknown = not len(known) + len(theirs) and np.isnan(born)
        edges.append((asset, "start", found[0], first, UNKNOWN_ENTRY_AGE if unknown else ""))
        edges.append((asset, "end", found[-1], last, ""))
        used["idle"] += [asset] if not len(mine) else []
    _note_windows(used, ledger)
    table = pd.DataFrame(edges, columns=["asset", "kind", "age", "start", "description"])
    return Aged(with_columns(jobs, age=ages.round(6)), table.assign(age=table["age"].round(6)), _basis(used, recipe))


def _within_service(jobs: pd.DataFrame, assets: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    if not len(assets):
        return jobs
    born, retired = (jobs["asset"].map(assets[edge]) for edge in ("commissioned", "retired"))
    ledger.leave_out(jobs.index[jobs["at"] < born], "Before the asset was commissioned")
    ledger.leave_out(jobs.index[jobs["at"] >= retired + DAY], "After the asset was retired")
    return ledger.live_of(jobs)


def _window(
    at: Floats, signs: Floats, period: tuple[float, float], born: float, retired: float, trim: bool
) -> tuple[float, float]:
    """The export's period, less the time before an asset came and after it went. `signs` are all its traces."""
    first, last = float(np.fmax(period[0], born)), float(np.fmin(period[1], retired + DAY))
    if trim and len(at) >= 4:
        limit = max(_SILENCE * np.ptp(at) / (len(at) - 1), 60 * DAY)
        if signs.min() - first > limit:
            first = np.floor(signs.min() / DAY) * DAY
        if last - signs.max() > limit:
            last = np.floor(signs.max() / DAY + 1) * DAY
    return first, last


@dataclass(frozen=True, eq=False)
class _Scale:
    """Good readings in order of time. Between them age is interpolated, and beyond them it runs at `rate` a second."""

    at: Floats
    age: Floats
    rate: float

    def ages_at(self, moments: Floats) -> Floats:
        beyond = moments - np.clip(moments, self.at[0], self.at[-1])
        return np.maximum(np.interp(moments, self.at, self.age) + self.rate * beyond, 0)

    @property
    def new_at(self) -> float:
        return float(np.floor(self.at[0] - self.age[0] / self.rate)) if self.rate > 0 else -np.inf


def _meter_scale(
    at: Floats, readings: Floats, rows: np.ndarray, asset: str, unit: str, recipe: Recipe, ledger: Ledger
) -> tuple[_Scale, Floats]:
    """Also returns each reading as repaired, NaN where it was dropped."""
    order = np.lexsort((readings, at))
    days, ages = at[order] / DAY, readings[order]
    usual = meters.usual_rate(days, ages)
    fastest = 24.0 if unit == "hours" else 5 * usual if np.isfinite(usual) else np.inf
    usual = usual if usual <= fastest else recipe.hours_per_day
    if recipe.applies("meter"):
        repaired = meters.repair(days, ages, fastest, usual)
        ledger.remark(rows[order][repaired.typos], Reason.METER_TYPO)
        ledger.remark(rows[order][repaired.stalls], Reason.METER_STALL)
        ledger.remark(rows[order][repaired.resets], Reason.METER_RESET)
        ages = repaired.ages
    elif (bad := (ages < 0) | np.r_[False, np.diff(ages) < 0]).any():
        raise InputError(
            f"{ledger.where(rows[order][bad.argmax()])} has the meter reading "
            f"{number(readings[order][bad.argmax()], 7)} for {quoted(asset)}, but a meter cannot be negative or run "
            "backward. Correct that row, or let the meter be repaired."
        )
    good = np.isfinite(ages)
    span = np.ptp(days[good])
    rate = min(np.ptp(ages[good]) / span, fastest) if span >= 1 else usual
    exact = np.empty(len(ages))
    exact[order] = ages
    return _Scale(at[order][good], ages[good], rate / DAY), exact


def _calendar_ages(moments: Floats, at: Floats, downtime: Floats, born: float) -> Floats:
    """Hours since commissioning, or since the first moment, less the time spent down. `at` rises."""
    stop = at + np.nan_to_num(downtime) * 3600
    reach = np.maximum.accumulate(np.r_[moments[0], stop])
    lost = np.r_[0, np.cumsum(np.maximum(stop - np.maximum(at, reach[:-1]), 0))]
    # A moment inside a stoppage has the age at which the stoppage began.
    running = np.r_[moments[0], np.maximum(moments[1:], reach) - lost]
    return (running - (moments[0] if np.isnan(born) else born)) / 3600


def _note_windows(used: dict[str, list[str]], ledger: Ledger) -> None:
    notes = {
        "silent": "Watched only from their first to their last record, being long silent at an end of the export: {}. "
        "An asset list with commissioning and retirement dates would settle it.",
        "idle": "In the asset list with no failure or PM, and counted as running all the while: {}.",
        "outside": "In the asset list, but not in service during the export: {}.",
    }
    for key, text in notes.items():
        if used[key]:
            ledger.note(text.format(listed(used[key])))


def _basis(used: dict[str, list[str]], recipe: Recipe) -> str:
    sources = {
        "meter": "the meter on each row, interpolated where it is missing",
        "readings": "meter readings interpolated in time",
        "calendar": f"calendar time less any downtime, at {number(recipe.hours_per_day)} operating hours a day",
    }
    present = [key for key in sources if used[key]]
    parts = [sources[key] + (f" ({counted(len(used[key]), 'asset')})" if len(present) > 1 else "") for key in present]
    return f"Operating age is {'; '.join(parts)}."
