"""Files that give ages themselves: event logs, cumulative ages, gaps between events, and the coded layout."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.intake.cleaning.ages import Aged
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.reading.text import key_of


def given_ages(rows: pd.DataFrame, tables: Sequence[Cells], ledger: Ledger) -> Aged:
    """Equal rows within a table are separate events here: two valve seats can go on one day."""
    role = tables[0].mapped.age_role
    for cells in tables:
        ages = rows["age"].reindex(cells.rows).to_numpy()
        cells.refuse(role, np.isnan(ages), f"{'a gap' if role == 'gap' else 'an age'} must be a number")
        cells.refuse(role, ages < 0, f"{'a gap' if role == 'gap' else 'an age'} cannot be negative")
        if cells.has("timestamp"):
            unreadable = rows["start"].reindex(cells.rows).isna().to_numpy() & ~cells.blank_dates("timestamp")
            ledger.remark(cells.rows[unreadable], "Its date cannot be read, and was left empty")
    edges = pd.DataFrame(columns=["asset", "kind", "age"])
    basis = "Operating age is as the file gives it."
    if role == "gap":
        rows = rows.sort_values("start", kind="stable") if rows["start"].notna().all() else rows
        rows = rows.assign(age=rows.groupby("asset")["age"].cumsum().round(9))
        basis = "Operating age is the running total of each asset's gaps, in the order of the file."
    elif len(tables) > 1:
        _merge_overlaps(rows, ledger)
    # A row that is left out still took its time, so gaps are summed first.
    ledger.leave_out(rows.index[rows["kind"] == "ignore"], "Work type ignored")
    rows = ledger.live_of(rows)
    if role == "meter":
        ages = rows[~rows["asset"].isin(rows.loc[rows["kind"] == "start", "asset"])].groupby("asset")["age"]
        gap = (ages.max() - ages.min()).sum() / max((ages.size() - 1).sum(), 1)
        edges = (ages.min() - gap).clip(lower=0).round(6).reset_index().assign(kind="start")
        basis = (
            "Operating age is the meter on each row. With no dates, each history starts one mean gap before its first "
            "event."
        )
    if key_of(tables[0].mapped.columns.get("subsystem", "")) == "mobileelectrical":
        rows = rows.assign(subsystem=rows["subsystem"].replace({"0": "", "1": "Mobile", "2": "Electrical"}))
    if not tables[0].mapped.is_event_log:
        edge = rows["kind"].isin(["start", "end"])
        pm_types = rows["pm_type"].where(rows["kind"] == "pm", "")
        rows = rows.assign(pm_type=pm_types, downtime=rows["downtime"].mask(edge))
    return Aged(rows, edges, basis)


def _merge_overlaps(rows: pd.DataFrame, ledger: Ledger) -> None:
    """An event in several files counts once, and an asset keeps its earliest start and its latest end."""
    rows = ledger.live_of(rows).assign(row=lambda frame: frame.index)
    same = ["asset", "age", "kind", "subsystem", "pm_type"]
    rows["copy"] = rows.groupby([ledger.table[rows.index], *same], observed=True).cumcount()
    into = rows.groupby([*same, "copy"], observed=True)["row"].transform("first")
    for kind, widest in (("start", "first"), ("end", "last")):
        edges = rows[rows["kind"] == kind].sort_values("age", kind="stable")
        into[edges.index] = edges.groupby(["asset", "subsystem"])["row"].transform(widest)
    ledger.merge(rows.index, into, "Also in another file")
