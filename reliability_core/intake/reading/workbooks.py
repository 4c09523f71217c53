"""XLSX, XLSB, XLS and ODS workbooks."""

import datetime as dt
import io
import re
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reliability_core.errors import InputError
from reliability_core.intake.reading.archives import Squeeze, prepared
from reliability_core.intake.reading.grid import LONGEST_GAP, Grid, check_size, gather
from reliability_core.progress import Progress

_DAMAGED = (
    "It is damaged, protected by a password, or not a workbook. Open it in Excel and save it again as XLSX or CSV."
)


def read_workbook(data: bytes, progress: Progress) -> list[Grid]:
    try:
        data, moved = prepared(data) if data.startswith(b"PK") else (data, {})
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            (book.get_sheet_by_name(sheet.name), sheet.visible != SheetVisibleEnum.Visible)
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(_DAMAGED) from error
    grids = []
    for i, (sheet, hidden) in enumerate(sheets):
        progress(i / len(sheets), "Reading the sheets")
        if sheet.end is not None:
            check_size(sheet.end[0] + 1, 1, laid_out=sheet.end[1] + 1)
            grids.append(_grid(sheet, hidden, moved.get(sheet.name)))
    return grids


def _grid(sheet: Any, hidden: bool, moved: Squeeze | None) -> Grid:
    try:
        rows = sheet.to_python(skip_empty_area=False)
    except (ValueError, OverflowError) as error:
        raise InputError(_DAMAGED) from error
    # A cell merged down several rows, as an asset's name often is, belongs to each of them.
    merged = []
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < min(bottom, len(rows)) and left < len(rows[top]):
            merged.append((left, top, min(bottom, len(rows) - 1)))
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    kept = Squeeze.of((i for i, row in enumerate(rows, 1) if row.count("") < len(row)), LONGEST_GAP)
    places = kept.originals(np.arange(1, kept.moved_to[-1]))
    cells = gather([_text(cell) for cell in rows[place - 1]] for place in places.tolist())[0]
    merged = [(column, kept(top + 1) - 1, kept(bottom + 1) - 1) for column, top, bottom in merged]
    return Grid(sheet.name, cells, numbers=moved.originals(places) if moved else places, merged=merged, hidden=hidden)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        # A duration of a day or more comes as PT30H00M00S from ODS, and as a date in 1900 from Excel.
        lasted = cell[:2] == "PT" and re.fullmatch(r"PT([0-9]+)H([0-9]{2})M([0-9]{2})(?:\.[0-9]+)?S", cell)
        return ":".join(lasted.groups()) if lasted else cell
    if isinstance(cell, dt.datetime) and cell < dt.datetime(1900, 3, 1):
        cell = cell - dt.datetime(1899, 12, 31)
    elif type(cell) is dt.date and cell < dt.date(1900, 3, 1):
        cell = cell - dt.date(1899, 12, 31)
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(cell)
    if isinstance(cell, dt.datetime):
        return (cell + dt.timedelta(milliseconds=500) if cell.year < 9999 else cell).isoformat(" ", "seconds")
    if isinstance(cell, dt.time):
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
        return f"{'-' if cell.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
