"""Rules that turn orders into stoppages: each breakdown is one event, and each hour of downtime counts once."""

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools, Floats, Ints, run_starts, with_columns
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.recipe import Recipe

_HOUR = 3600.0
_HANDOVER = 60.0
"""A stoppage that resumes within this many seconds was only cut in two."""
_SAME_BREAKDOWN = 2 * _HOUR
"""Orders on different subsystems are one breakdown only if raised this soon: some orders stay open for weeks."""
_RAN_BETWEEN = 4.0
_LONGEST_OPEN = 90 * DAY


def stoppages(rows: pd.DataFrame, classified: bool, recipe: Recipe, ledger: Ledger) -> pd.DataFrame:
    """One row for each stoppage, in order of asset and start. `classified` says that subsystems came from job text."""
    rows = with_columns(rows, machine=pd.to_numeric(pd.factorize(rows["asset"])[0], downcast="integer"))
    if recipe.applies("same_stoppage"):
        rows = _timed_from_other_files(rows)
    rows = rows.take(np.lexsort((-rows["stop"].fillna(0), rows["start"], rows["machine"])))
    rows = _downtimes(rows, recipe, ledger)
    if recipe.applies("shift_change"):
        rows["timed"] = rows["timed"] | _whole_days_running(rows)
    rows["stop"] = rows["start"] + (rows["downtime"].fillna(0) * _HOUR).round().where(rows["timed"], 0)
    if recipe.applies("overlaps"):
        rows["downtime"] = _without_overlaps(rows, ledger)
    rows = _merge(rows, ["machine", "kind", "pm_type", "subsystem"], rows["stop"].to_numpy(), recipe, ledger)
    if classified and recipe.applies("same_stoppage"):
        # A fitter's texts for one breakdown need not name the same subsystem.
        soon = np.minimum(rows["stop"], rows["start"] + _SAME_BREAKDOWN).to_numpy()
        loose = (rows["timed"] & (rows["kind"] == "failure")).to_numpy()
        rows["alone"] = np.where(loose, -1, np.arange(len(rows)))
        rows = _merge(rows, ["machine", "alone"], soon, recipe.changed(rules_off=["shift_change"]), ledger)
    return rows


def _timed_from_other_files(rows: pd.DataFrame) -> pd.DataFrame:
    """An order with only a date starts when a delay log's like stoppage of that day does, and so merges with it."""
    if rows["timed"].nunique() < 2:
        return rows
    keys = [rows["machine"], rows["kind"], rows["subsystem"], rows["start"] // DAY]
    clocked = rows["start"].where(rows["timed"]).groupby(keys, observed=True).transform("first")
    return rows.assign(start=rows["start"].where(rows["timed"] | clocked.isna(), clocked))


def _whole_days_running(rows: pd.DataFrame) -> pd.Series:
    """The rows of a stoppage that is logged once a day, as 24 hours on each day but its last."""
    before = rows[["machine", "start", "downtime"]].shift()
    follows = (
        (before["machine"] == rows["machine"]) & (before["start"] + DAY == rows["start"]) & (before["downtime"] == 24)
    )
    return follows | follows.shift(-1, fill_value=False)


def _downtimes(rows: pd.DataFrame, recipe: Recipe, ledger: Ledger) -> pd.DataFrame:
    """The downtime column where it has a value, else the time from start to end."""
    backward = rows["stop"] < rows["start"]
    if recipe.applies("end_before_start"):
        ledger.remark(rows.index[backward], "It ends before it starts, so its end was not used")
    else:
        ledger.leave_out(rows.index[backward], "Ends before it starts")
    elapsed = ((rows["stop"] - rows["start"]) / _HOUR).where(~backward)
    endless = elapsed > 365 * 24
    ledger.remark(rows.index[endless], "It ends over a year after it starts, so its end was not used")
    # SAP writes a duration of zero wherever the breakdown flag is not set.
    downtime = rows["downtime"].where(rows["downtime"] > 0).fillna(elapsed.where(~endless)).fillna(rows["downtime"])
    if recipe.applies("still_down") and len(rows):
        horizon = (rows["start"] + downtime.fillna(0) * _HOUR).max()
        latest = rows["start"] == rows.groupby("machine")["start"].transform("max")
        down = rows["open"] & rows["timed"] & latest & ~(downtime > 0) & (rows["status"] != "done")
        down &= horizon - rows["start"] < _LONGEST_OPEN
        # Where ends are often left empty, an empty one does not show that the machine is down.
        left_empty = (rows["open"] & ~latest & (rows["status"] != "done")).sum()
        down &= recipe.keeps_guesses or left_empty <= max(0.05 * len(rows), 1)
        ledger.remark(rows.index[down], "Still down: downtime runs to the end of the export")
        downtime = downtime.mask(down, ((horizon - rows["start"]) / _HOUR).replace(0, np.nan))
    return ledger.live_of(with_columns(rows, downtime=downtime))


def _reach_before(stop: Floats, first: Bools) -> Floats:
    """The latest stop among the earlier rows of the same run; minus infinity on a run's first row."""
    reach = pd.Series(stop).groupby(np.cumsum(first)).cummax().to_numpy()
    return np.where(first, -np.inf, np.roll(reach, 1))


def _without_overlaps(rows: pd.DataFrame, ledger: Ledger) -> Floats:
    start, stop = rows["start"].to_numpy(), rows["stop"].to_numpy()
    reach = _reach_before(stop, run_starts(rows["machine"].to_numpy()))
    overlapping = (reach > start) & (stop > start)
    ledger.remark(rows.index[overlapping], "Its downtime overlaps an earlier job's, and was counted once")
    return np.where(overlapping, np.maximum(stop - reach, 0) / _HOUR, rows["downtime"])


def _merge(rows: pd.DataFrame, keys: list[str], stop: Floats, recipe: Recipe, ledger: Ledger) -> pd.DataFrame:
    """Chain the rows that agree in `keys` and that overlap, start together or follow on at once."""
    if rows.empty:
        return rows
    group = rows.groupby(keys, sort=False, observed=True).ngroup().to_numpy()
    order = np.argsort(group, kind="stable")
    start, first = rows["start"].to_numpy()[order], run_starts(group[order])
    reach = _reach_before(stop[order], first)
    together = (start < reach) | (~first & (start == np.roll(start, 1)))
    resumed = ~together & (start <= reach + _HANDOVER) & (reach > np.roll(start, 1))
    # A meter that has moved on, in the time between two orders, shows that the machine ran however long one stood open.
    moved = np.diff(rows["age"].to_numpy()[order], prepend=0)
    in_time = (moved > 0) & (moved <= np.diff(start, prepend=0) / _HOUR) & (not recipe.keeps_guesses)
    together &= ~((np.abs(moved) > _RAN_BETWEEN) & (in_time | ~rows["timed"].to_numpy()[order]))
    together &= recipe.applies("same_stoppage")
    resumed &= recipe.applies("shift_change")
    joined = together | resumed
    if not joined.any():
        return rows
    chain = np.cumsum(~joined) - 1
    shared = np.bincount(chain)[chain] > 1
    members, chain, together, resumed = order[shared], chain[shared], together[shared], resumed[shared]
    leaders: Ints = members[run_starts(chain)]
    into = rows.index[leaders][np.cumsum(run_starts(chain)) - 1]
    ledger.merge(rows.index[members[together]], into[together], Reason.SAME_STOPPAGE)
    ledger.merge(rows.index[members[resumed]], into[resumed], "The same stoppage, continued in the next shift")
    parts = rows.iloc[members]
    totals = _totals(parts, chain, recipe)
    merged = {name: rows[name].to_numpy(copy=True) for name in totals}
    for name, values in merged.items():
        values[leaders] = totals[name]
    return ledger.live_of(with_columns(rows, **merged))


def _totals(parts: pd.DataFrame, chain: Ints, recipe: Recipe) -> pd.DataFrame:
    by_chain = parts.groupby(chain)
    # With dates only, the orders of one stoppage each state its whole length.
    once = by_chain["timed"].all() | (not recipe.applies("overlaps"))
    return pd.DataFrame(
        {
            "stop": by_chain["stop"].max(),
            "cost": by_chain["cost"].sum(min_count=1),
            "downtime": by_chain["downtime"].sum(min_count=1).where(once, by_chain["downtime"].max()),
            "age": by_chain["age"].first(),
            "subsystem": parts["subsystem"].where(parts["subsystem"] != OTHER).groupby(chain).first().fillna(OTHER),
        }
    )
