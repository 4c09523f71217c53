"""The whole intake: tables and a recipe in; the event log, its ledger and its notes out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.events import UNKNOWN_UNIT, EventLog
from reliability_core.intake.cleaning.ages import Aged, add_ages
from reliability_core.intake.cleaning.assembly import event_log
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.cleaning.ledger import LEFT_OUT, Ledger
from reliability_core.intake.cleaning.quality import doubts_about, quality_advice
from reliability_core.intake.cleaning.screening import screen
from reliability_core.intake.cleaning.side_files import asset_list, meter_readings, unify_assets
from reliability_core.intake.cleaning.stoppages import stoppages
from reliability_core.intake.cleaning.undated import given_ages
from reliability_core.intake.cleaning.work_rows import work_rows
from reliability_core.intake.job_text import labels
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.job_text.subsystems import classify
from reliability_core.intake.meaning.mapping import Mapped, map_tables
from reliability_core.intake.meaning.work_types import WorkType, suggest
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.headings import ROLES, unit_in
from reliability_core.intake.reading.tables import OVERFLOW, Source, Table, read_tables
from reliability_core.intake.recipe import Correction, Recipe
from reliability_core.outliers import grubbs_flags
from reliability_core.progress import Progress, part_of, silent
from reliability_core.words import counted, listed, lower_first, quoted

MOST_UNDECIDED = 0.05
"""Rows of unknown work types are left out with a note, up to this share. Past it the result would mislead."""


class UndecidedTypes(InputError):
    """Too many rows have a work type of unknown meaning, or none is left. `types` lets the user decide."""

    def __init__(self, message: str, types: Sequence[WorkType]) -> None:
        super().__init__(message)
        self.types = types


@dataclass(frozen=True, eq=False)
class Intake:
    log: EventLog
    ledger: pd.DataFrame
    types: tuple[WorkType, ...]
    age_basis: str
    classified: bool
    notes: tuple[str, ...]
    advice: tuple[str, ...]

    def reasons(self) -> pd.DataFrame:
        """How many rows met each outcome for each reason."""
        counts = self.ledger.groupby(["outcome", "reason"], observed=True).size().reset_index(name="rows")
        return counts.sort_values(["outcome", "rows"], ascending=[True, False], ignore_index=True)


def read_export(sources: Sequence[Source], recipe: Recipe | None = None, progress: Progress = silent) -> Intake:
    recipe = recipe or Recipe()
    tables = read_tables(sources, recipe.encoding, part_of(progress, 0, 0.35))
    return clean(map_tables(tables, recipe), recipe, part_of(progress, 0.35, 1))


def clean(mapped: Sequence[Mapped], recipe: Recipe, progress: Progress = silent) -> Intake:
    ledger = Ledger([m.table for m in mapped])
    by_use: dict[str, list[Cells]] = {"work": [], "readings": [], "assets": [], "ignore": []}
    for i, one in enumerate(mapped):
        rows = np.flatnonzero(ledger.table == i)
        one = replace(one, table=_corrected(one.table, rows, recipe.corrections, ledger))
        by_use[one.use].append(Cells(one, rows, recipe, ledger))
        _note_reading(one, rows, ledger)
    work = by_use["work"]
    if not work:
        raise InputError("None of these tables is marked as work orders or events. Mark at least one.")
    progress(0.05, "Reading dates and numbers")
    rows, further = work_rows(work)
    if work[0].mapped.timing == "timestamp":
        ledger.leave_out(rows.index[rows["asset"] == ""], "No asset")
    for cells in work:
        cells.refuse("asset", rows.loc[cells.rows, "asset"].to_numpy() == "", "every row must name its asset")
    if not work[0].mapped.is_event_log:
        rows["asset"] = unify_assets(rows, ledger)
    progress(0.35, "Reading the work types")
    types = _work_types(rows[ledger.live[rows.index]], work[0], recipe, ledger)
    rows["kind"] = rows["type"].map({t.value: t.kind for t in types}).fillna("ignore")
    dated = _needs_ages(work[0], rows)
    classified = dated and not work[0].has("subsystem") and _has_job_text(work[0], rows)
    unit = _unit(work[0], rows, dated, recipe)
    if dated:
        aged, assets = _dated_jobs(rows, by_use, classified, unit, progress)
    else:
        if by_use["readings"] or by_use["assets"]:
            raise InputError(
                "Meter readings and asset lists go with dated work orders. This file gives its own ages; load it alone."
            )
        rows["pm_type"] = np.where(rows["kind"] == "pm", labels.pm_types(rows, recipe.pm_types), rows["pm_type"])
        aged, assets = given_ages(rows, work, ledger), pd.DataFrame()
    if aged.jobs.empty:
        raise UndecidedTypes(
            f"No row is left to analyse: {_commonest_reasons(ledger)}. Check the columns and work types.", types
        )
    progress(0.85, "Writing the event log")
    log, event_of_row = event_log(aged, further, assets, unit, ledger, len(work) > 1)
    _flag_outliers(aged.jobs, ledger)
    account, remarks = ledger.account(event_of_row), ledger.remark_counts()
    notes = [
        *doubts_about(log),
        *ledger.notes,
        *(f"{counted(n, 'row')}: {lower_first(text)}." for text, n in remarks.items()),
    ]
    return Intake(
        log, account, tuple(types), aged.basis, classified, tuple(notes), quality_advice(log, account, remarks)
    )


def _has_job_text(cells: Cells, rows: pd.DataFrame) -> bool:
    """A delay's name counts only where some name a subsystem."""
    return cells.has("description") or bool((classify(rows["description"].drop_duplicates(), {}) != OTHER).any())


def _needs_ages(cells: Cells, rows: pd.DataFrame) -> bool:
    """True for work orders. A file with gaps, or with ages and its own starts or ends, is an event log with dates."""
    has_ages = cells.has("age") or cells.has("meter")
    complete = cells.has("gap") or (has_ages and rows["kind"].isin(["start", "end"]).any())
    return cells.mapped.timing == "timestamp" and not complete


def _corrected(table: Table, rows: np.ndarray, corrections: Sequence[Correction], ledger: Ledger) -> Table:
    cells = table.cells
    for correction in corrections:
        if not {*correction.row, *correction.cells} <= set(cells):
            continue
        match = np.ones(len(cells), dtype=bool)
        for heading, value in correction.row.items():
            match &= (table.cells[heading] == value).to_numpy(dtype=bool)
        if correction.exclude:
            ledger.leave_out(rows[match], "Excluded by the user")
        for heading, value in correction.cells.items():
            cells = cells.assign(**{heading: cells[heading].mask(match, value)})
            ledger.remark(rows[match], f"The user changed {heading} to {quoted(value)}")
    return replace(table, cells=cells)


def _note_reading(mapped: Mapped, rows: np.ndarray, ledger: Ledger) -> None:
    table = mapped.table
    for note in table.notes:
        ledger.note(note)
    if mapped.use == "ignore":
        ledger.leave_out(rows, "In a table that was not used")
        ledger.note(f"{quoted(table.name)} was not used. If it should be, say what it holds (--use NAME=USE).")
        return
    if "asset" not in mapped.columns:
        ledger.note(f"No column of {quoted(table.name)} names the asset, so all its rows were taken as one machine.")
    for role in mapped.by_values:
        ledger.note(
            f"{quoted(mapped.columns[role])} was taken as the {ROLES[role].lower()}, going by its name and values."
        )
    if mapped.cost_parts:
        ledger.note(f"Cost is the sum of {listed(map(quoted, [mapped.columns['cost'], *mapped.cost_parts]))}.")
    if len(shifted := table.set_aside.index[table.set_aside == OVERFLOW]):
        ledger.note(f"Left out for having more cells than headings: row {listed(shifted)} of {quoted(table.name)}.")


def _work_types(rows: pd.DataFrame, cells: Cells, recipe: Recipe, ledger: Ledger) -> list[WorkType]:
    if rows["type"].nunique() > 500:
        raise InputError(
            f"{quoted(cells.mapped.columns['event'])} has too many different values to be the work type. Choose "
            "another column (--map event=COLUMN)."
        )
    by_age = cells.has("age") and rows["type"].nunique() <= 4
    # Starts sort before, and ends after, whatever shares their age; the code 0 can be either.
    rows = rows[["asset", "age", "type", "description"]].fillna(
        {"age": rows["age"].groupby(rows["asset"]).transform("median")}
    )
    zero_is_end = (
        rows["type"].isin(["0", "3", "S", "s"]) & (rows["age"] == rows.groupby("asset")["age"].transform("max"))
        if by_age
        else False
    )
    rows = rows.assign(last=zero_is_end).sort_values(["age", "last", "type"], kind="stable") if by_age else rows
    types = suggest(rows, cells.mapped.columns.get("event", ""), recipe.kinds)
    unknown = [t for t in types if t.kind is None]
    names = listed(f"{quoted(t.value)} ({counted(t.rows, 'row')})" for t in unknown)
    if sum(t.rows for t in unknown) > MOST_UNDECIDED * len(rows):
        raise UndecidedTypes(f"The file does not say what these work types mean: {names}. Say what each one is.", types)
    if unknown:
        ledger.leave_out(rows.index[rows["type"].isin([t.value for t in unknown])], "Work type of unknown meaning")
        ledger.note(f"Left out until their meaning is given: work types {names}.")
    return types


def _unit(cells: Cells, rows: pd.DataFrame, dated: bool, recipe: Recipe) -> str:
    heading = next((cells.mapped.columns[role] for role in ("age", "meter", "gap") if cells.has(role)), "")
    if stated := (recipe.age_unit if heading else None) or unit_in(heading):
        return stated
    if dated or cells.has("meter"):
        return "hours"
    spans = rows[rows["start"].notna()].groupby("asset")[["age", "start"]].agg(["min", "max"]).to_numpy()
    gained, elapsed = (spans[:, 1] - spans[:, 0]).sum(), (spans[:, 3] - spans[:, 2]).sum() / DAY
    return "hours" if elapsed > 0 and 1.5 < gained / elapsed <= 24.5 else UNKNOWN_UNIT


def _dated_jobs(
    rows: pd.DataFrame, by_use: dict[str, list[Cells]], classified: bool, unit: str, progress: Progress
) -> tuple[Aged, pd.DataFrame]:
    first = by_use["work"][0]
    recipe, ledger = first.recipe, first.ledger
    rows = screen(rows, recipe, ledger)
    known = rows["asset"].unique().tolist()
    assets = asset_list(by_use["assets"], known)
    readings = meter_readings(by_use["readings"], [*known, *assets.index])
    # A row that is no event still shows that its machine was there, and may carry a meter reading.
    idle = rows[~rows["kind"].isin(["failure", "pm", "replacement"])]
    assets = _with_stated_edges(assets, idle)
    ledger.leave_out(idle.index[idle["kind"] == "ignore"], "Work type ignored")
    jobs = rows.drop(idle.index)
    if jobs.empty:
        return Aged(jobs, jobs, ""), assets
    progress(0.5, "Reading the job text")
    jobs["pm_type"] = labels.pm_types(jobs, recipe.pm_types)
    if classified:
        jobs["subsystem"] = labels.classified_subsystems(jobs, recipe.keywords)
    else:
        jobs["subsystem"] = labels.stated_subsystems(jobs) if first.has("subsystem") else ""
    progress(0.65, "Joining orders into stoppages")
    jobs = stoppages(
        jobs.drop(columns=["order", "parent", "site", "type", "task", "undated", "other_date"]),
        classified,
        recipe,
        ledger,
    )
    progress(0.75, "Working out operating ages")
    latest = max(rows["start"].max(), jobs["stop"].max() - 1)
    period = (np.floor(rows["start"].min() / DAY) * DAY, np.floor(latest / DAY + 1) * DAY)
    spare = idle.loc[idle["age"].notna(), ["asset", "start", "age"]]
    spare["start"] += np.where(idle.loc[spare.index, "timed"], 0, DAY / 2)
    readings = pd.concat([part for part in (readings, spare) if len(part)] or [readings])
    return add_ages(jobs, period, readings, assets, unit, recipe, ledger), assets


def _with_stated_edges(assets: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Dated start and end rows say what an asset list would."""
    starts, ends = (rows[rows["kind"] == kind].groupby("asset")["start"] for kind in ("start", "end"))
    stated = pd.DataFrame({"commissioned": starts.min(), "retired": np.floor(ends.max() / DAY) * DAY})
    return assets if stated.empty else stated.assign(fleet="") if assets.empty else assets.combine_first(stated)


def _commonest_reasons(ledger: Ledger) -> str:
    account = ledger.account(np.zeros(len(ledger.row), dtype=np.int64))
    counts = account.loc[(account["outcome"] == LEFT_OUT) & (account["reason"] != "Headings"), "reason"].value_counts()
    return listed((f"{reason.lower()} ({counted(count, 'row')})" for reason, count in counts.items()), 3)


def _flag_outliers(jobs: pd.DataFrame, ledger: Ledger) -> None:
    failures = jobs.loc[jobs["kind"] == "failure", ["downtime", "cost"]]
    for name in failures:
        flags = grubbs_flags(failures[name].to_numpy())
        ledger.remark(failures.index[flags], f"Its {name} is an outlier among the repairs; it was kept")
