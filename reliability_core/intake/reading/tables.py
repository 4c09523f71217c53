"""Files to tables: tell the format, find the headings, and set aside the rows that are not data."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliability_core.errors import InputError
from reliability_core.intake.reading import markup
from reliability_core.intake.reading.decoding import decode
from reliability_core.intake.reading.delimited import read_delimited
from reliability_core.intake.reading.grid import MOST_BYTES, Grid, check_size
from reliability_core.intake.reading.headings import roles_for
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.reading.spellings import unify_spellings
from reliability_core.intake.reading.workbooks import read_workbook
from reliability_core.progress import Progress, part_of, silent
from reliability_core.words import quoted

_TOO_BIG = f"It is larger than {MOST_BYTES >> 20} MB. Export a shorter period, or split it into several files."
_NOT_TABLES = {
    b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed archive", b"Rar!": "a compressed archive", b"7z\xbc\xaf": "a compressed archive",
    b"{\\rtf": "a text document", b"SQLite format": "a database", b"PAR1": "a Parquet file",
}  # fmt: skip
_TOTAL_WORDS = (
    r"(?:(?:grand|sub|overall|sous|zwischen)[ -]?)?(?:totals?|totale|totaux|totais|sum|summa|suma|soma|summe|gesamt\w*|"
    r"(?:genel |ara )?toplam|average|totaal|razem|jumlah|итого|всего|[合小总總]计|[合小]計|[합소]계)"
)
EXCEL_ERROR = r"^#(?:[¡¿]?[A-ZА-ЯÄÖÜĞİŞÚ/0]{3,12}[!?]|N/[ABD]|NV|YOK|Н/Д|#{3,})$"
_TOTAL = rf"(?i)^(?:\*+(?: .*)?|{_TOTAL_WORDS}(?:[ :]+(?:for |general|geral)?\S*)?:?|\S+ {_TOTAL_WORDS}:?)$"


@dataclass(frozen=True, eq=False)
class Source:
    """One input file's name and bytes. The name is only a label: the format is told from the bytes."""

    name: str
    data: bytes

    @classmethod
    def from_path(cls, path: Path) -> "Source":
        try:
            if path.stat().st_size > MOST_BYTES:
                raise InputError(f"{quoted(path.name)} cannot be read. {_TOO_BIG}")
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(f"{quoted(path)} cannot be opened: {error.strerror}. Check the path.") from error

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of its content."""
        return hashlib.sha256(self.data).hexdigest()

    @property
    def fingerprint(self) -> str:
        return f"{self.digest} {self.name}"


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` holds the data rows as text, and `set_aside` the reason for each other row; both by row number.

    `captions` are the filled cells of its titles and notes. `errors` gives the rows in which a column held an Excel
    error, now emptied, by heading and error. `merged` gives each column's cells that span rows, as first and last row.
    """

    file: str
    sheet: str
    cells: pd.DataFrame
    set_aside: pd.Series
    separator: str
    notes: tuple[str, ...]
    captions: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    errors: Mapping[tuple[str, str], pd.Index] = field(default_factory=dict)
    merged: Mapping[str, list[tuple[int, int]]] = field(default_factory=dict)
    hidden: bool = False
    encodings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.file} / {self.sheet}" if self.sheet else self.file


def read_tables(sources: Sequence[Source], encoding: str | None = None, progress: Progress = silent) -> list[Table]:
    """A table for each sheet that holds anything. `encoding` is used only for text that is not Unicode."""
    tables: list[Table] = []
    for i, source in enumerate(sources):
        earlier = sum(other.name == source.name for other in sources[:i])
        name = f"{source.name} ({earlier + 1})" if earlier else source.name
        try:
            grids = _grids(source.data, encoding, part_of(progress, i / len(sources), (i + 1) / len(sources)))
            found = [_table(name, grid) for grid in grids if not grid.cells.empty]
            if not any(len(table.cells) for table in found):
                raise InputError("It has no rows of data. Check the filter of the export, and export it again.")
            tables += found
            check_size(sum(len(table.cells) for table in tables), 1)
        except InputError as error:
            raise InputError(f"{quoted(source.name)} cannot be read. {error}") from error
    unify_spellings([table.cells for table in tables])
    return tables


def _grids(data: bytes, encoding: str | None, progress: Progress) -> list[Grid]:
    if len(data) > MOST_BYTES:
        raise InputError(_TOO_BIG)
    for mark, kind in _NOT_TABLES.items():
        if data.startswith(mark):
            raise InputError(f"It is {kind}, not a table. Export the records as CSV or Excel.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(data, progress)
    text, note, encodings = decode(data, encoding or markup.declared_encoding(data))
    if not text or text.isspace():
        raise InputError("It is empty. Export the records again.")
    if markup.is_mhtml(text):
        return markup.read_mhtml(text.encode() if b"\x00" in data[:8] else data.removeprefix(b"\xef\xbb\xbf"))
    if re.match(r'\s*(\[\s*)?\{\s*"', text[:1000]):
        raise InputError("It is JSON, not a table. Export the records as CSV or Excel; a recipe has its own place.")
    grids = markup.read_markup(text) if markup.is_markup(text) else [read_delimited(text, progress)]
    return [replace(grid, notes=[*grid.notes, *filter(None, [note])], encodings=encodings) for grid in grids]


def _table(file: str, grid: Grid) -> Table:
    cells = grid.cells
    filled = np.column_stack([(cells[column] != "").to_numpy(dtype=bool) for column in cells])
    counts = filled.sum(axis=1)
    header = _header_row(cells.head(60), counts)
    headings = [" ".join(cell.split()) for cell in cells.iloc[header]] if header >= 0 else [""] * cells.shape[1]
    reason = np.full(len(cells), "", dtype=object)
    named = np.flatnonzero([bool(heading) for heading in headings])
    if header >= 0:
        if grid.widths is not None:
            reason[filled[:, grid.widths[header] :].any(axis=1)] = Reason.OVERFLOW
        repeated = np.ones(len(cells), dtype=bool)
        for column in named[:3]:
            repeated &= (cells[column] == cells.iat[header, column]).to_numpy(dtype=bool)
        reason[repeated] = "Repeated headings"
        reason[:header], reason[header] = Reason.TITLE, Reason.HEADINGS
    leading = filled.argmax(axis=1)
    for column in range(min(cells.shape[1], 4)):
        # A total has gaps, and its label is the first thing in it.
        sparse = np.flatnonzero((leading == column) & (counts < len(named)))
        sparse = sparse[reason[sparse] == ""]
        if len(sparse):
            labelled = cells[column].iloc[sparse].str.contains(_TOTAL).to_numpy(dtype=bool)
            short = counts[sparse] < 0.7 * np.median(counts[counts > 0])
            reason[sparse[labelled & (short | (column == 0))]] = "Total"
    if len(named) > 2:
        reason[(counts == 1) & (reason == "")] = Reason.NOTE
    reason[(reason == "") & cells[0].str.startswith("# ").to_numpy(dtype=bool)] = Reason.NOTE
    reason[counts == 0] = "Blank row"
    data = reason == ""
    if (reason == Reason.OVERFLOW).sum() > max(data.sum() / 4, 1):
        first = int(np.argmax(reason == Reason.OVERFLOW)) + 1
        raise InputError(
            f"Row {first} and many others have more cells than there are headings. Give every column a heading, and "
            f"put quotes around values that contain {quoted(grid.separator)}."
        )
    used = [i for i, heading in enumerate(headings) if heading or filled[data, i].any()]
    names = dict(zip(used, _distinct([headings[i] or f"Column {i + 1}" for i in used]), strict=True))
    numbers = np.arange(1, len(cells) + 1) if grid.numbers is None else grid.numbers
    at = np.flatnonzero(data)
    # A slice copies nothing.
    body = cells.iloc[slice(at[0], at[-1] + 1) if len(at) and np.ptp(at) < len(at) else at]
    table, errors = _without_errors(body[used].rename(columns=names).set_axis(numbers[data]))
    captioned = np.flatnonzero((reason == Reason.TITLE) | (reason == Reason.NOTE))
    captions = zip(numbers[captioned].tolist(), cells.iloc[captioned].to_numpy(dtype=object), strict=True)
    merged: dict[str, list[tuple[int, int]]] = {}
    for column, top, bottom in grid.merged:
        if column in names:
            merged.setdefault(names[column], []).append((numbers[top], numbers[min(bottom, len(numbers) - 1)]))
    return Table(
        file,
        grid.sheet,
        table,
        pd.Series(reason[~data], index=numbers[~data]),
        grid.separator,
        tuple(grid.notes),
        {number: tuple(filter(None, row)) for number, row in captions},
        errors,
        merged,
        grid.hidden,
        grid.encodings,
    )


def _without_errors(table: pd.DataFrame) -> tuple[pd.DataFrame, dict[tuple[str, str], pd.Index]]:
    errors: dict[tuple[str, str], pd.Index] = {}
    for heading in table:
        suspects = pc.starts_with(pa.array(table[heading]), "#")
        if pc.any(suspects).as_py():
            marked = table[heading][table[heading].str.contains(EXCEL_ERROR)]
            errors |= {(heading, error): rows for error, rows in marked.groupby(marked).groups.items()}
            table[heading] = table[heading].mask(table.index.isin(marked.index), "")
    return table, errors


def _header_row(head: pd.DataFrame, counts: np.ndarray) -> int:
    """The row with most known headings, else the first full row of words; -1 if the data start at once."""
    usual = np.median(counts[counts > 0]) if counts.any() else 0
    best, best_known = -1, -1
    for i, row in enumerate(head.to_numpy(dtype=object)):
        texts = [cell for cell in row if cell]
        if not texts or len(texts) < min(0.6 * usual, usual - 1) or (len(texts) == 1 and usual > 1):
            continue
        known = sum(bool(roles_for(cell)) for cell in texts)
        wordy = not any(re.fullmatch(r"[-+]?[0-9][0-9.,:/ T-]*", cell) for cell in texts)
        margin = best >= 0 and counts[best] >= len(texts)
        if (wordy or known > max(len(texts) / 2, 1)) and known > best_known + margin:
            best, best_known = i, known
        elif not wordy and len(texts) >= usual and (best_known > 1 or counts[i + 1 : i + 3].min(initial=1) > 0):
            break
    return best


def _distinct(headings: list[str]) -> list[str]:
    names: list[str] = []
    for heading in headings:
        name, copy = heading, 1
        while name in names:
            copy += 1
            name = f"{heading} ({copy})"
        names.append(name)
    return names
