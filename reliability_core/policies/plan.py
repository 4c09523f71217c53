"""The due list: each asset's next job under a rule, and the risk of failing before it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import FIRST_PM, Histories, histories_of
from reliability_core.models.forecast import chance_of_no_failure
from reliability_core.models.prediction import Track
from reliability_core.models.schedule import OVERHAUL, Job, Schedule, last_done
from reliability_core.policies.catalogue.dynamic import wait_for
from reliability_core.policies.machine import Machine
from reliability_core.policies.rules import Intervals, Rule, Threshold, nearest_schedule
from reliability_core.words import pm_label


def due_list(
    log: EventLog, machine: Machine, rule: Rule, tracks: Sequence[Track], days_ahead: float = 0.0
) -> pd.DataFrame:
    """The next job of each asset in service, overdue first; with `days_ahead`, also its further jobs in that time.

    Dates run on from the end of each asset's records at its usual daily use. `risk` is the chance of a failure before
    the next job, and is given for that job only.
    """
    histories = histories_of(log, machine.subsystem)
    if rule is None or rule == Schedule():
        raise InputError("This policy has no scheduled work, so nothing falls due.")
    rows, waits, active = [], np.zeros(len(histories.assets)), set(log.in_service)
    for i, asset in enumerate(histories.assets):
        if asset not in active:
            continue
        now, use = float(histories.end[i]), float(log.daily_use[asset])
        jobs = _jobs(histories, i, rule, machine, tracks, days_ahead * use if math.isfinite(use) else 0.0)
        waits[i] = max(jobs[0][0] - now, 0.0)
        for age, name in jobs:
            days = (age - now) / use
            date = log.windows.at[asset, "last"] + pd.Timedelta(days=round(days)) if abs(days) < 30_000 else pd.NaT
            rows.append((asset, pm_label(name), age < now, now, age, age - now, date, i if age == jobs[0][0] else -1))
    horizons = pd.Series(waits, histories.assets)
    survival = np.prod([_chances(track, horizons) for track in tracks], axis=0)
    table = pd.DataFrame(rows, columns=["asset", "job", "overdue", "meter_now", "due_at", "remaining", "date", "risk"])
    table["risk"] = np.where((table["risk"] >= 0) & ~table["overdue"], 1 - survival[table["risk"]], np.nan)
    table["date"] = pd.to_datetime(table["date"]).dt.normalize()
    return table.sort_values(["overdue", "date", "remaining"], ascending=[False, True, True], ignore_index=True)


def _chances(track: Track, horizons: pd.Series) -> np.ndarray:
    """Of no failure of this part, for each asset in `horizons`. It is 1 where the asset has no such part."""
    assets = list(track.fit.histories.assets)
    chances = chance_of_no_failure(track, Schedule(), horizons.reindex(assets, fill_value=0.0).to_numpy())
    return pd.Series(chances, assets).reindex(horizons.index, fill_value=1.0).to_numpy()


def _jobs(
    histories: Histories, asset: int, rule: Rule, machine: Machine, tracks: Sequence[Track], ahead: float
) -> list[Job]:
    now, schedule = float(histories.end[asset]), nearest_schedule(rule)
    if isinstance(rule, Threshold):
        return [(now + wait_for(tracks[0].fit.model, tracks[0].states[asset], rule.virtual_age), OVERHAUL)]
    last = last_done(histories, asset, replace(schedule, tiers=schedule.tiers + machine.current.tiers))
    if isinstance(rule, Intervals):
        span, lengths = histories.span(asset), np.diff(rule.ages, prepend=0)
        serviced = histories.action[span] == FIRST_PM + histories.pm_types.index(rule.pm_type)
        done = min(int((serviced & (histories.age[span] > last[OVERHAUL])).sum()), len(lengths) - 1)
        since = max(last[OVERHAUL], last[rule.pm_type] if done else 0.0)
        return [(since + float(lengths[done]), OVERHAUL if done == len(lengths) - 1 else rule.pm_type)]
    jobs = schedule.upcoming(now, last, max(ahead, min(schedule.overhaul, schedule.interval * schedule.visits)))
    return [job for job in jobs if job[0] <= max(now + ahead, jobs[0][0])]
