"""The cleaning, step by step: mapped tables in; the event log, its ledger and its notes out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.events import FLEET, UNKNOWN_UNIT, EventLog
from reliability_core.intake.cleaning import job_columns, labels
from reliability_core.intake.cleaning.ages import Aged, add_ages
from reliability_core.intake.cleaning.assembly import event_log
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.cleaning.corrections import corrected, note_reading
from reliability_core.intake.cleaning.ledger import KEPT, LEFT_OUT, Ledger
from reliability_core.intake.cleaning.quality import quality_advice
from reliability_core.intake.cleaning.screening import screen
from reliability_core.intake.cleaning.side_files import asset_list, meter_readings, unify_assets
from reliability_core.intake.cleaning.stoppages import stoppages
from reliability_core.intake.cleaning.undated import given_ages
from reliability_core.intake.cleaning.work_rows import work_rows
from reliability_core.intake.cleaning.zeros import without_false_zeros
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.job_text.subsystems import classify
from reliability_core.intake.meaning.fleets import fixed_plant, settle_fleets
from reliability_core.intake.meaning.kinds import KIND_COLUMNS, settle_kinds
from reliability_core.intake.meaning.mapped import WORK_USES, Mapped
from reliability_core.intake.meaning.plausibility import Oddity, oddities
from reliability_core.intake.meaning.questions import Meaning, Meanings
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.headings import unit_in
from reliability_core.intake.reading.numbers import each_distinct
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.recipe import Recipe
from reliability_core.outliers import grubbs_flags
from reliability_core.progress import Progress, silent
from reliability_core.words import counted, listed, lower_first

_JOBS = ["failure", "defect", "pm", "replacement"]


@dataclass(frozen=True, eq=False)
class Intake:
    """`classified` says that subsystems came from the job text. `advice` is what to record better at source.

    `changes` is `reasons` for the rows that were merged or left out, other than the headings. `phrases` is
    `job_columns.commonest_phrases`.
    """

    log: EventLog
    ledger: pd.DataFrame
    changes: pd.DataFrame
    meanings: tuple[Meaning, ...]
    oddities: tuple[Oddity, ...]
    age_basis: str
    classified: bool
    notes: tuple[str, ...]
    advice: tuple[str, ...]
    phrases: pd.DataFrame

    @property
    def types(self) -> list[Meaning]:
        """The work types, the commonest first."""
        return [meaning for meaning in self.meanings if meaning.is_type]

    @property
    def assumptions(self) -> list[str]:
        return [meaning.statement for meaning in self.meanings if meaning.certainty == "assumed"]

    @property
    def warnings(self) -> list[str]:
        """What looks wrong, then what was assumed."""
        return [*(oddity.text for oddity in self.oddities), *self.assumptions]

    def reasons(self) -> pd.DataFrame:
        """How many rows met each outcome for each reason."""
        return _tally(self.ledger)


def _tally(account: pd.DataFrame) -> pd.DataFrame:
    counts = (
        account.astype({"reason": str}).groupby(["outcome", "reason"], observed=True).size().reset_index(name="rows")
    )
    return counts.sort_values(["outcome", "rows"], ascending=[True, False], ignore_index=True)


def _changed(account: pd.DataFrame) -> pd.DataFrame:
    changed = account[account["outcome"] != KEPT]
    return changed[changed["reason"] != Reason.HEADINGS]


def clean(mapped: Sequence[Mapped], meanings: Meanings, progress: Progress = silent) -> Intake:
    recipe, ledger = meanings.recipe, Ledger([m.table for m in mapped])
    by_use: dict[str, list[Cells]] = {"work": [], "readings": [], "assets": [], "ignore": []}
    for i, one in enumerate(mapped):
        rows = np.flatnonzero(ledger.table == i)
        one = replace(one, table=corrected(one.table, rows, recipe.corrections, ledger))
        by_use["work" if one.use in WORK_USES else one.use].append(Cells(one, rows, meanings, ledger))
        note_reading(one, rows, ledger)
    work = by_use["work"]
    if not work:
        raise InputError("None of these tables is marked as work orders or events. Mark at least one.")
    progress(0.05, "Reading dates and numbers")
    rows, further = work_rows(work)
    first = work[0]
    if first.mapped.timing == "timestamp":
        ledger.leave_out(rows.index[rows["asset"] == ""], Reason.NO_ASSET)
    for cells in work:
        cells.refuse("asset", rows.loc[cells.rows, "asset"].to_numpy() == "", "every row must name its asset")
    if not first.mapped.is_event_log:
        rows["asset"] = unify_assets(rows, ledger)
    progress(0.35, "Reading the work types")
    # A row with no date, such as a subtotal, will be left out whatever its type, and so raises no question.
    placed = rows[["start", "other_date", "age"]].notna().any(axis=1) | (first.mapped.timing != "timestamp")
    kinds, unknown = settle_kinds(rows.loc[ledger.live[rows.index] & placed, KIND_COLUMNS], first.mapped, meanings)
    ledger.leave_out(unknown, "Work type of unknown meaning")
    rows["kind"] = kinds.reindex(rows.index, fill_value="ignore").astype("category")
    dated = _needs_ages(first, rows)
    classified = dated and not first.has("subsystem") and _has_job_text(first, rows)
    unit = _unit(first, rows, dated, recipe)
    if dated:
        aged, orders, fleets = _dated_jobs(rows, further, by_use, classified, unit, progress)
    else:
        if by_use["readings"] or by_use["assets"]:
            raise InputError(
                "Meter readings and asset lists go with dated work orders. This file gives its own ages; load it alone."
            )
        if not first.mapped.is_event_log:
            rows = without_false_zeros(rows, first)
        rows["pm_type"] = np.where(rows["kind"] == "pm", labels.pm_types(rows, first), rows["pm_type"])
        aged = given_ages(job_columns.read_orders(rows, np.zeros(len(rows), dtype=bool), recipe), work, ledger)
        orders = aged.jobs
        fleets = settle_fleets(_classes(aged.jobs, further), {}, False, meanings)
    if aged.jobs.empty:
        raise InputError(f"No row is left to analyse: {_commonest_reasons(ledger)}. Check the columns and work types.")
    progress(0.85, "Writing the event log")
    aged = replace(aged, jobs=job_columns.with_orders(aged.jobs, orders, ledger))
    log, event_of_row = event_log(aged, further, fleets, unit, ledger, len(work) > 1)
    _flag_outliers(aged.jobs, ledger)
    account, remarks = ledger.account(event_of_row), ledger.remark_counts()
    notes = (*ledger.notes, *(f"{counted(n, 'row')}: {lower_first(str(text))}." for text, n in remarks.items()))
    reasons, changes = Counter(account["reason"].tolist()), _tally(_changed(account))
    odd, advice = oddities(log, first.mapped, meanings.found, reasons), quality_advice(log, reasons + remarks)
    account["reason"], phrases = each_distinct(account["reason"], str), job_columns.commonest_phrases(orders, recipe)
    return Intake(log, account, changes, meanings.found, odd, aged.basis, classified, notes, advice, phrases)


def _classes(rows: pd.DataFrame, further: pd.DataFrame) -> dict[str, str]:
    """Each asset's fleet as a column of the work orders names it, or ""."""
    return _first_filled(rows["asset"], further[FLEET].loc[rows.index] if FLEET in further else None)


def _first_filled(assets: pd.Series, values: pd.Series | None) -> dict[str, str]:
    found = {} if values is None else values[values != ""].groupby(assets).first().to_dict()
    return dict.fromkeys(assets.unique(), "") | found


def _has_job_text(cells: Cells, rows: pd.DataFrame) -> bool:
    """A delay's name counts only where some name a subsystem."""
    return (
        cells.has("description")
        or (rows["part"] != "").any()
        or bool((classify(rows["description"].drop_duplicates(), {}) != OTHER).any())
    )


def _needs_ages(cells: Cells, rows: pd.DataFrame) -> bool:
    """True for work orders. A file with gaps, or with ages and its own starts or ends, is an event log with dates."""
    has_ages = cells.has("age") or cells.has("meter")
    complete = cells.has("gap") or (has_ages and rows["kind"].isin(["start", "end"]).any())
    return cells.mapped.timing == "timestamp" and not complete


def _unit(cells: Cells, rows: pd.DataFrame, dated: bool, recipe: Recipe) -> str:
    heading = cells.mapped.columns.get(cells.mapped.age_role, "")
    if stated := (recipe.age_unit if heading else None) or unit_in(heading):
        return stated
    if dated or cells.has("meter"):
        return "hours"
    spans = rows[rows["start"].notna()].groupby("asset")[["age", "start"]].agg(["min", "max"]).to_numpy()
    gained, elapsed = (spans[:, 1] - spans[:, 0]).sum(), (spans[:, 3] - spans[:, 2]).sum() / DAY
    return "hours" if elapsed > 0 and 1.5 < gained / elapsed <= 24.5 else UNKNOWN_UNIT


def _dated_jobs(
    rows: pd.DataFrame,
    further: pd.DataFrame,
    by_use: dict[str, list[Cells]],
    classified: bool,
    unit: str,
    progress: Progress,
) -> tuple[Aged, pd.DataFrame, dict[str, str] | None]:
    """Also returns the orders before they were joined, and each asset's fleet unless a column gives it as it is."""
    first = by_use["work"][0]
    recipe, ledger = first.recipe, first.ledger
    rows = screen(rows, by_use["work"])
    known = rows["asset"].unique().tolist()
    assets = asset_list(by_use["assets"], known)
    readings = meter_readings(by_use["readings"], [*known, *assets.index])
    on_list = assets[FLEET].fillna("").to_dict() if (assets[FLEET].fillna("") != "").any() else None
    classes = dict.fromkeys([*known, *assets.index], "") | (on_list or _classes(rows, further))
    fleets = settle_fleets(classes, _first_filled(rows["asset"], rows["location"]), True, first.meanings)
    fleets = on_list if fleets is None else fleets
    # A row that is no event still shows that its machine was there, and may carry a meter reading.
    idle = rows[~rows["kind"].isin(_JOBS)]
    assets = _with_stated_edges(assets, idle)
    ledger.leave_out(idle.index[idle["kind"] == "ignore"], "Work type ignored")
    jobs = rows.drop(idle.index) if len(idle) else rows
    if jobs.empty:
        return Aged(jobs, jobs, ""), jobs, fleets
    progress(0.5, "Reading the job text")
    jobs = without_false_zeros(jobs, first)
    jobs["pm_type"] = labels.pm_types(jobs, first)
    # With the site's own subsystems, too little rests on the kind of equipment to ask about it.
    plant = fixed_plant(jobs, fleets or classes, first.meanings if classified else Meanings(recipe)).to_numpy()
    orders = jobs = job_columns.read_orders(jobs, plant, recipe)
    if classified:
        jobs["subsystem"] = labels.classified_subsystems(jobs, recipe, plant)
    else:
        jobs["subsystem"] = labels.stated_subsystems(jobs) if first.has("subsystem") else ""
    progress(0.65, "Joining orders into stoppages")
    kept = ["asset", "kind", "start", "stop", "timed", "open", "status", "age", "downtime", "cost"]
    jobs = stoppages(jobs[[*kept, "subsystem", "pm_type"]], classified, recipe, ledger)
    progress(0.75, "Working out operating ages")
    latest = max(rows["start"].max(), jobs["stop"].max() - 1)
    period = (np.floor(rows["start"].min() / DAY) * DAY, np.floor(latest / DAY + 1) * DAY)
    spare = idle.loc[idle["age"].notna(), ["asset", "start", "age"]]
    spare["start"] += np.where(idle.loc[spare.index, "timed"], 0, DAY / 2)
    readings = pd.concat([part for part in (readings, spare) if len(part)] or [readings])
    return add_ages(jobs, period, readings, assets, unit, recipe, ledger), orders, fleets


def _with_stated_edges(assets: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Dated start and end rows say what an asset list would."""
    starts, ends = (rows[rows["kind"] == kind].groupby("asset")["start"] for kind in ("start", "end"))
    stated = pd.DataFrame({"commissioned": starts.min(), "retired": np.floor(ends.max() / DAY) * DAY})
    return assets if stated.empty else stated.assign(fleet="") if assets.empty else assets.combine_first(stated)


def _commonest_reasons(ledger: Ledger) -> str:
    changed = _changed(ledger.account(np.zeros(len(ledger.row), dtype=np.int64)))
    counts = changed.loc[changed["outcome"] == LEFT_OUT, "reason"].astype(str).value_counts()
    return listed((f"{reason.lower()} ({counted(count, 'row')})" for reason, count in counts.items()), 3)


def _flag_outliers(jobs: pd.DataFrame, ledger: Ledger) -> None:
    failures = jobs.loc[jobs["kind"] == "failure", ["downtime", "cost"]]
    for name in failures:
        flags = grubbs_flags(failures[name].to_numpy())
        ledger.remark(failures.index[flags], f"Its {name} is an outlier among the repairs; it was kept")
