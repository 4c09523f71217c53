"""The work tables as one typed frame, indexed by the rows of the ledger."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.events import COLUMNS, FIRST_COLUMNS, FLEET
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.meaning.columns.loose_headings import of_plans
from reliability_core.intake.meaning.kinds import stated_types
from reliability_core.intake.meaning.locations import settle_locations
from reliability_core.intake.meaning.values import YES
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.numbers import each_distinct, is_blank
from reliability_core.intake.reading.text import key_of
from reliability_core.spreadsheet import unguard
from reliability_core.words import listed, quoted

_TEXT_ROLES = (
    "description", "subsystem", "pm_type", "order", "parent", "status", "site", "activity", "location", "component",
    "position",
)  # fmt: skip
_DITTO = ('"', "'", "”", "〃", "ditto", "Ditto", "-do-", "-DO-", "do.", "idem", "Idem", "-//-")
_DELAY_NAMES = ("delayclassname", "statusdesc")


def work_rows(tables: Sequence[Cells]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The columns that have a role, and the further columns."""
    for cells in tables:
        _check(cells, tables[0])
    rows = pd.concat([_typed(cells) for cells in tables], copy=False)
    further = pd.concat([_further(cells) for cells in tables])
    rows["part"], first = "", tables[0]
    if first.has("asset") and first.mapped.timing == "timestamp":
        split = settle_locations(rows["asset"].unique().tolist(), first.mapped.columns["asset"], first.meanings)
        for name, i in (("part", 1), ("asset", 0)) if split else ():
            rows[name] = rows["asset"].map({whole: pair[i] for whole, pair in split.items()}).fillna(rows[name])
    for name in further.select_dtypes(object):
        further[name] = further[name].fillna("").astype(str)
    return rows, further


def _check(cells: Cells, first: Cells) -> None:
    mapped, name = cells.mapped, quoted(cells.mapped.table.name)
    headings = f"Its columns are {listed(mapped.table.cells, 30)}."
    if mapped.timing is None:
        raise InputError(
            f"{name} has no column that says when each event happened. {headings} Choose one as the date, the age or "
            "the gap (--map timestamp=COLUMN, age=COLUMN or gap=COLUMN)."
        )
    if (mapped.timing, mapped.is_event_log) != (first.mapped.timing, first.mapped.is_event_log):
        raise InputError(f"{name} and {quoted(first.mapped.table.name)} have different layouts. Load one at a time.")


def _typed(cells: Cells) -> pd.DataFrame:
    mapped = cells.mapped
    texts = {role: mapped.texts(role).array for role in _TEXT_ROLES}
    rows = pd.DataFrame(texts, index=cells.rows, copy=False)
    lone = mapped.table.sheet if len(cells.ledger.tables) > 1 and mapped.table.sheet else "Asset"
    name_of = unguard if mapped.is_event_log else _asset_name
    rows["asset"] = each_distinct(mapped.texts("asset"), name_of) if cells.has("asset") else lone
    if not mapped.is_event_log:
        rows["asset"], rows["description"] = _filled_down(rows["asset"], cells), _job_text(cells).array
    rows["type"] = stated_types(mapped, cells.recipe)
    rows["status"] = mapped.statuses().array
    rows["flagged"], rows["planned"] = mapped.flagged(), mapped.planned()
    rows["task"] = mapped.texts("task").str.lower().isin(YES).to_numpy(dtype=bool)
    rows["start"], rows["undated"] = cells.dates("timestamp", "start_time"), cells.blank_dates("timestamp")
    rows["other_date"] = cells.dates("other_date")
    rows["stop"], rows["open"] = _stop(cells, rows["start"].to_numpy())
    rows["ended"] = rows["stop"].notna() & (not of_plans(mapped.columns.get("end", "")))
    by_finish = cells.has("end") and not cells.has("timestamp")
    rows["timed"] = bool((rows["stop" if by_finish else "start"] % DAY > 0).any())
    finish, rows["stop"] = rows["stop"], rows["stop"].where(rows["timed"] | (rows["stop"] < rows["start"]))
    rows["downtime"] = cells.downtime(((rows["stop"] - rows["start"]) / 3600).to_numpy())
    if by_finish:
        lasted = (rows["downtime"].fillna(0) * 3600).round()
        rows["start"], rows["undated"] = finish - lasted.where(rows["timed"], lasted // DAY * DAY), rows["open"]
        rows["stop"], rows["open"] = np.nan, False
        cells.ledger.note(
            f"The only date is the finish, {quoted(mapped.columns['end'])}. A job starts its downtime before that."
        )
    rows["cost"] = cells.costs()
    role = mapped.age_role
    rows["age"] = cells.amounts(role) if mapped.timing == "timestamp" and role != "gap" else cells.numbers(role)
    if mapped.is_event_log:
        sources = next((heading for heading in mapped.table.cells if key_of(heading) == "sourcerows"), None)
        rows["source_rows"] = mapped.table.cells[sources].to_numpy(dtype=object) if sources else None
        for name in ("description", "subsystem", "pm_type", *(["source_rows"] if sources else [])):
            rows[name] = each_distinct(rows[name], unguard)
        for name, heading in mapped.job_columns.items():
            rows[name] = each_distinct(mapped.table.cells[heading], unguard)
    return rows


def _filled_down(assets: pd.Series, cells: Cells) -> pd.Series:
    """A hand-kept sheet names each machine once, on the first of its rows, and leaves the rest empty or dittoed."""
    blank = (assets == "").to_numpy()
    if blank.mean() < 0.3 or assets[~blank].duplicated().any():
        blank = assets.isin(_DITTO).to_numpy()
    if not blank.any() or blank[0]:
        return assets
    cells.ledger.remark(assets.index[blank], "It names no asset, so the one above was used")
    return assets.mask(blank).ffill()


def _job_text(cells: Cells) -> pd.Series:
    """In a delay log the name of the delay says what was worked on, where the comment is often empty."""
    mapped, text = cells.mapped, cells.mapped.texts("description")
    for heading in mapped.table.cells:
        if key_of(heading) in _DELAY_NAMES and heading != mapped.columns.get("description"):
            text = (mapped.table.cells[heading] + ": " + text).str.strip(": ")
    return text


def _asset_name(text: str) -> str:
    """Without the marks that keep a spreadsheet from dropping leading zeros."""
    name = text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
    return " ".join(name.split())


def _stop(cells: Cells, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """When each job ended, and whether the file leaves that empty."""
    if cells.has("end") or not cells.has("end_time"):
        return cells.dates("end", "end_time"), cells.blank_dates("end") & cells.has("end")
    stop = np.floor(start / DAY) * DAY + cells.clock("end_time")
    # With one date for both times, an earlier end is on the next day.
    return np.where(stop < start, stop + DAY, stop), is_blank(cells.mapped.texts("end_time"))


def _further(cells: Cells) -> pd.DataFrame:
    further = cells.further_columns()
    if cells.mapped.is_event_log:
        further = further.rename(columns=unguard)
        for name in further.select_dtypes(object):
            further[name] = each_distinct(further[name], unguard)
    reserved = set(map(key_of, (*FIRST_COLUMNS, FLEET)))
    clashing = [name for name in further if key_of(name) in reserved or name in COLUMNS]
    further = further.rename(columns={name: f"{name} (source)" for name in clashing})
    for role in ("site", FLEET):
        if cells.has(role):
            further[role] = each_distinct(cells.mapped.texts(role), unguard)
    return further
