"""XLSX, XLSB, XLS and ODS workbooks."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from reliability_core.errors import InputError
from reliability_core.intake.reading.grid import MOST_UNPACKED_BYTES, Grid, check_size, gather
from reliability_core.progress import Progress

_DAMAGED = (
    "It is damaged, protected by a password, or not a workbook. Open it in Excel and save it again as XLSX or CSV."
)


def read_workbook(data: bytes, progress: Progress) -> list[Grid]:
    sheets = []
    try:
        if data.startswith(b"PK"):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(m.name) for m in book.sheets_metadata if m.typ == SheetTypeEnum.WorkSheet]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(_DAMAGED) from error
    grids = []
    for i, sheet in enumerate(sheets):
        progress(i / len(sheets), "Reading the sheets")
        if sheet.end is not None:
            check_size(sheet.end[0] + 1, sheet.end[1] + 1)
            grids.append(Grid(sheet.name, gather(_rows(sheet))[0]))
    return grids


def _check_archive(data: bytes) -> None:
    """Refuse before unpacking: the reader lays out a full rectangle, however few of its cells are filled."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"It unpacks to more than {MOST_UNPACKED_BYTES >> 20:,} MB. Save the records as CSV.")
        if not any(name.lower().startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise InputError("It is a ZIP archive or a document, not a workbook. Give the CSV or Excel file itself.")
        for name in archive.namelist():
            if re.search(r"worksheets/[^/]+\.xml$|^content\.xml$", name):
                with archive.open(name) as member:
                    check_size(*(_ods_extent(member) if name == "content.xml" else _xlsx_extent(member)))


def _blocks(member: IO[bytes]) -> Iterator[bytes]:
    tail = b""
    while block := member.read(2**24):
        yield tail + block
        tail = block[-400:]


def _xlsx_extent(member: IO[bytes]) -> tuple[int, int]:
    rows = columns = 0
    for block in _blocks(member):
        filled = re.findall(rb'[ :]r="([A-Z]+)([0-9]+)"[^>]*(?<!/)>', block)
        rows = max([rows, *map(int, {row for _, row in filled})])
        for letters in {letters for letters, _ in filled}:
            columns = max(columns, sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters[:6]))))
    return rows, columns


def _ods_extent(member: IO[bytes]) -> tuple[int, int]:
    """The largest repeats of a row or a cell that holds something. Repeats of empty ones only pad a sheet."""
    rows = columns = 1
    for block in _blocks(member):
        filled_rows = re.findall(rb'rows-repeated="([0-9]+)"[^>]*>(?:<[^>]*/>)*<[^>/]*value-type', block)
        filled_cells = re.findall(rb'columns-repeated="([0-9]+)"[^>]*(?<!/)><text:', block)
        rows, columns = max([rows, *map(int, filled_rows)]), max([columns, *map(int, filled_cells)])
    return rows, columns


def _rows(sheet: Any) -> Iterator[list[str]]:
    try:
        rows = sheet.to_python(skip_empty_area=False)
    except (ValueError, OverflowError) as error:
        raise InputError(_DAMAGED) from error
    # A cell merged down several rows, as an asset's name often is, belongs to each of them.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return ([_text(cell) for cell in row] for row in rows)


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
