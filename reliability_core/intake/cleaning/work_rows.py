"""The work tables as one typed frame, indexed by the rows of the ledger."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.events import COLUMNS, FLEET
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.meaning.work_types import (
    BLANK_TYPE,
    FLAGGED,
    NOT_FLAGGED,
    UNTYPED,
    UNTYPED_SERVICE,
    YES,
    reads_as_service,
)
from reliability_core.intake.reading.dates import DAY
from reliability_core.intake.reading.headings import key_of
from reliability_core.intake.reading.numbers import each_distinct, is_blank
from reliability_core.spreadsheet import unguard
from reliability_core.words import listed, quoted

_TEXT_ROLES = ("description", "subsystem", "pm_type", "order", "parent", "status", "site")
_DITTO = ('"', "'", "”", "〃", "ditto", "Ditto")
_DELAY_NAMES = ("delayclassname", "statusdesc")


def work_rows(tables: Sequence[Cells]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The columns that have a role, and the further columns."""
    for cells in tables:
        _check(cells, tables[0])
    rows = pd.concat([_typed(cells) for cells in tables])
    further = pd.concat([_further(cells) for cells in tables])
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
    spare = set(mapped.table.cells) - set(mapped.columns.values())
    if not cells.has("asset") and spare and "asset" not in cells.recipe.columns:
        raise InputError(
            f"{name} has no column that names the asset. {headings} Choose one (--map asset=COLUMN), or say that it is "
            "all one machine (--map asset=)."
        )


def _typed(cells: Cells) -> pd.DataFrame:
    mapped = cells.mapped
    texts = {role: mapped.texts(role).array for role in _TEXT_ROLES}
    rows = pd.DataFrame(texts, index=cells.rows)
    lone = mapped.table.sheet if len(cells.ledger.tables) > 1 and mapped.table.sheet else "Asset"
    rows["asset"] = (
        each_distinct(mapped.texts("asset"), _asset_name if not mapped.is_event_log else unguard)
        if cells.has("asset")
        else lone
    )
    if not mapped.is_event_log:
        rows["asset"], rows["description"] = _filled_down(rows["asset"], cells), _job_text(cells).array
    rows["type"] = _types(cells)
    rows["task"] = mapped.texts("task").str.lower().isin(YES).to_numpy(dtype=bool)
    rows["start"], rows["undated"] = cells.dates("timestamp", "start_time"), cells.blank_dates("timestamp")
    rows["other_date"] = cells.dates("other_date")
    rows["stop"], rows["open"] = _stop(cells, rows["start"].to_numpy())
    rows["timed"] = bool((rows["start"] % DAY > 0).any())
    rows["stop"] = rows["stop"].where(rows["timed"] | (rows["stop"] < rows["start"]))
    rows["downtime"] = cells.downtime(((rows["stop"] - rows["start"]) / 3600).to_numpy())
    rows["cost"] = cells.costs()
    role = next((role for role in ("age", "meter", "gap") if cells.has(role)), "age")
    rows["age"] = cells.amounts(role) if mapped.timing == "timestamp" and role != "gap" else cells.numbers(role)
    if mapped.is_event_log:
        own = next((heading for heading in mapped.table.cells if key_of(heading) == "sourcerows"), None)
        rows["source_rows"] = mapped.table.cells[own].to_numpy(dtype=object) if own else None
        for name in ("description", "subsystem", "pm_type", *(["source_rows"] if own else [])):
            rows[name] = each_distinct(rows[name], unguard)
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


def _types(cells: Cells) -> np.ndarray:
    mapped = cells.mapped
    if cells.has("event"):
        return each_distinct(mapped.texts("event"), lambda text: text.removesuffix(".0") or BLANK_TYPE)
    service = each_distinct(mapped.texts("description"), reads_as_service, bool)
    if cells.has("breakdown"):
        flagged = mapped.texts("breakdown").str.lower().isin(YES).to_numpy(dtype=bool)
        return np.select([flagged, service], [FLAGGED, UNTYPED_SERVICE], NOT_FLAGGED).astype(object)
    return np.where(service, UNTYPED_SERVICE, UNTYPED).astype(object)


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
    further = further.rename(
        columns=lambda name: f"{name} (source)" if key_of(name) in map(key_of, (*COLUMNS, FLEET)) else name
    )
    for role in ("site", FLEET):
        if cells.has(role):
            further[role] = each_distinct(cells.mapped.texts(role), unguard)
    return further
