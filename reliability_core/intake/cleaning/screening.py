"""Rules that decide whether a row of a dated export is a job that was done: duplicates, status, tasks and dates."""

import time
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.arrays import with_columns
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.meaning.status_names import status_of
from reliability_core.intake.meaning.statuses import after_export, export_day, open_orders, unknown_statuses
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.numbers import each_distinct
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.recipe import Recipe
from reliability_core.words import listed, lower_first

_NOT_STARTED = "Order not started"


def screen(rows: pd.DataFrame, tables: Sequence[Cells]) -> pd.DataFrame:
    """The rows that remain, each with a start and with its `status` reduced to one of five words or none."""
    first = tables[0]
    recipe, ledger = first.recipe, first.ledger
    written = rows[["status", "undated", "other_date", "ended"]]
    status = each_distinct(rows["status"], lambda text: status_of(text, recipe.keeps_guesses))
    rows = with_columns(rows, status=pd.Categorical(status))
    if recipe.applies("duplicates"):
        _merge_duplicates(rows, ledger, recipe.keeps_guesses)
    if recipe.applies("cancelled"):
        ledger.leave_out(rows.index[rows["status"] == "cancelled"], "Order cancelled")
    if recipe.applies("not_started"):
        ledger.leave_out(rows.index[rows["status"] == "not started"], _NOT_STARTED)
    if recipe.applies("tasks") and rows["task"].any():
        rows = _merge_tasks(rows, ledger)
    for cells in tables if recipe.applies("not_started") else ():
        live = cells.rows[ledger.live[cells.rows]]
        if cells.has("status"):
            undone = open_orders(written.loc[live], rows["status"][live], cells.mapped, cells.meanings)
            ledger.leave_out(undone, "Order open, with no work confirmed")
            live = live[ledger.live[live]]
            ledger.leave_out(unknown_statuses(written.loc[live], rows["status"][live], cells.meanings), _NOT_STARTED)
    rows = _with_dates_settled(rows, recipe, ledger)
    for cells in tables if recipe.applies("odd_dates") else ():
        if np.isfinite(day := export_day(cells.mapped)):
            late = after_export(rows.loc[cells.rows[ledger.live[cells.rows]]], day, cells.mapped, cells.meanings)
            ledger.leave_out(late, "Dated after the export")
    return ledger.live_of(rows)


def _merge_duplicates(rows: pd.DataFrame, ledger: Ledger, first_release: bool) -> None:
    """Within a table, rows that agree in everything. Across tables, the same order; the latest export has the say."""
    rows, live = with_columns(rows, table=ledger.table[rows.index], row=rows.index), ledger.live[rows.index]
    suspects = rows[live & rows.duplicated(["asset", "start"], keep=False)]
    texts = ["asset", "part", "type", "order", "description", "subsystem", "pm_type", "status"]
    texts += [] if first_release else ["component", "position"]
    numbers = ["start", "stop", "other_date", "downtime", "cost", "age"]
    first = suspects.groupby(["table", *texts, *numbers], dropna=False, sort=False, observed=True)["row"].transform(
        "first"
    )
    ledger.merge(suspects.index, first, Reason.DUPLICATE)
    if rows["table"][live].nunique() <= 1:
        return
    rows = rows[live]
    # An export is as late as its typical last rows; one mistyped year must not decide.
    recency = rows.groupby("table")["start"].quantile(0.98, interpolation="lower").fillna(0).rank(method="first")
    rows = ledger.live_of(rows.assign(recency=rows["table"].map(recency)))
    rows = rows.sort_values("recency", kind="stable")
    numbered = rows["order"] != ""
    rows["order"] = rows["order"].str.lstrip("0")
    for part, key in (
        (rows[numbered], ["asset", "order"]),
        (rows[~numbered], ["asset", "start", "type", "description"]),
    ):
        latest = part.groupby(key, dropna=False, sort=False)[["row", "recency"]].transform("last")
        older = part["recency"] < latest["recency"]
        ledger.merge(part.index[older], latest["row"][older], "Also in a later export")


def _merge_tasks(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """A task repeats its parent, so the parent's values stand. Only a parent with no cost takes its tasks' costs."""
    parents = rows[~rows["task"] & (rows["order"] != "")]
    parents = parents.iloc[np.argsort(~ledger.live[parents.index], kind="stable")].drop_duplicates(["site", "order"])
    tasks = rows[rows["task"] & ledger.live[rows.index]]
    wanted = [tasks["site"], tasks["parent"].where(tasks["parent"] != "", tasks["order"])]
    place = pd.MultiIndex.from_frame(parents[["site", "order"]]).get_indexer(pd.MultiIndex.from_arrays(wanted))
    ledger.remark(tasks.index[place < 0], "A task whose parent order is not in the file")
    tasks, into = tasks[place >= 0], parents.index[place[place >= 0]]
    ledger.merge(tasks.index, into, "Task of another order")
    from_tasks = tasks["cost"].groupby(into.to_numpy()).sum(min_count=1).reindex(rows.index)
    return rows.assign(cost=rows["cost"].mask((rows["cost"].fillna(0) == 0) & from_tasks.notna(), from_tasks))


def _with_dates_settled(rows: pd.DataFrame, recipe: Recipe, ledger: Ledger) -> pd.DataFrame:
    standby = rows["undated"] & rows["other_date"].notna() & ledger.live[rows.index]
    if recipe.applies("not_started"):
        # With a column of actual ends, a row that has neither end nor start, and no status to say otherwise, never ran.
        ledger.leave_out(rows.index[standby & rows["open"] & rows["status"].isin(["", "released"])], _NOT_STARTED)
    ledger.remark(rows.index[standby & ledger.live[rows.index]], "It has no start, so its other date was used")
    rows = with_columns(rows, start=rows["start"].mask(standby, rows["other_date"]))
    ledger.leave_out(rows.index[rows["undated"] & rows["start"].isna()], Reason.NO_DATE)
    ledger.leave_out(rows.index[rows["start"].isna()], Reason.IMPOSSIBLE_DATE)
    if recipe.applies("odd_dates"):
        ledger.leave_out(rows.index[rows["start"] > time.time() + 2 * DAY], Reason.FUTURE_DATE)
        start = rows.loc[ledger.live[rows.index], "start"]
        far = start.index[_stragglers(start.to_numpy())]
        ledger.leave_out(far, "Date far from all the others")
        if len(far):
            named = listed(lower_first(ledger.where(row)) for row in far)
            ledger.note(f"Left out, with any cost, for a date far from all the others: {named}. Correct it to keep it.")
    return rows


def _stragglers(seconds: np.ndarray) -> np.ndarray:
    """A few dates cut off from the rest by a silence that the export as a whole cannot explain.

    That is over three years and half the span of the rest; or, for up to three rows, over half a year and 100 usual
    gaps. Left in, they would stretch every machine's running time over the silence.
    """
    if len(seconds) < 5:
        return np.zeros(len(seconds), dtype=bool)
    ordered, few = np.sort(seconds), max(1, len(seconds) // 50)
    span, gaps = ordered[-few - 1] - ordered[few], np.diff(ordered)
    outermost = np.minimum(np.arange(len(gaps)), np.arange(len(gaps))[::-1]) < 3
    lone = outermost & (gaps > max(183 * DAY, 100 * span / len(seconds)))
    wide = np.flatnonzero(lone | (gaps > max(3 * 365 * DAY, span / 2)))
    first = wide[wide < few].max(initial=-1) + 1
    last = wide[wide >= len(ordered) - 1 - few].min(initial=len(ordered) - 1)
    return (seconds < ordered[first]) | (seconds > ordered[last])
