"""A sheet of text cells, and the limits on what is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliability_core.arrays import Ints
from reliability_core.errors import InputError

MOST_BYTES = 200 * 2**20
MOST_ROWS = 2_000_000
MOST_COLUMNS = 500
MOST_CELLS = 60_000_000
MOST_UNPACKED_BYTES = 1024 * 2**20
LONGEST_GAP = 1000
"""A longer run of blank rows in a workbook is passed over, since one stray cell can stand a million rows down."""

_SPACES = " \t\r\n\u00a0\u202f\ufeff\u200b"


@dataclass(frozen=True, eq=False)
class Grid:
    """Row i of `cells` is row i + 1 of the source, unless `numbers` says otherwise.

    `widths` counts each row's cells, where the format lets that vary. `merged` has the column, the first row and the
    last row of each cell that spans rows. `encodings` are those that read the text equally well, if there are several.
    """

    sheet: str
    cells: pd.DataFrame
    widths: Ints | None = None
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    numbers: Ints | None = None
    merged: Sequence[tuple[int, int, int]] = ()
    hidden: bool = False
    encodings: tuple[str, ...] = ()


def check_size(rows: int, columns: int, laid_out: int = 0) -> None:
    """`laid_out` counts the columns that must be held in memory, empty or not."""
    if rows > MOST_ROWS + 100:
        raise InputError(f"It has more than {MOST_ROWS:,} rows. Export a shorter period or fewer assets.")
    if columns > MOST_COLUMNS:
        raise InputError(f"It has {columns:,} columns; the limit is {MOST_COLUMNS}. Delete those that are not needed.")
    if rows * max(columns, laid_out) > MOST_CELLS:
        raise InputError(f"It has more than {MOST_CELLS:,} cells. Delete the columns that are not needed.")


def trimmed(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim(cells, _SPACES)


def _unpadded(row: Sequence[str]) -> Sequence[str]:
    """A spreadsheet can save thousands of empty columns after the last real one."""
    if not "".join(row[MOST_COLUMNS:]).strip(_SPACES):
        row = row[:MOST_COLUMNS]
    return row[: next((i for i in range(len(row), 0, -1) if row[i - 1].strip(_SPACES)), 0)]


def gather(rows: Iterable[Sequence[str]]) -> tuple[pd.DataFrame, Ints]:
    """Rows of any lengths as trimmed Arrow columns, and each row's length. Batches keep the memory used small."""
    columns: list[list[pa.Array]] = []
    widths: list[int] = []
    iterator = (row if len(row) <= MOST_COLUMNS else _unpadded(row) for row in rows)
    while batch := list(islice(iterator, 2000)):
        before = len(widths)
        widths += map(len, batch)
        width = max(widths[before:])
        check_size(len(widths), max(width, len(columns)))
        columns += [[pa.repeat(pa.scalar("", pa.large_string()), before)] for _ in range(width - len(columns))]
        for column, cells in zip_longest(columns, zip_longest(*batch, fillvalue=""), fillvalue=[""] * len(batch)):
            column.append(trimmed(pa.array(cells, pa.large_string())))
    texts = {i: pd.arrays.ArrowStringArray(pa.concat_arrays(chunks)) for i, chunks in enumerate(columns)}
    return pd.DataFrame(texts, index=pd.RangeIndex(len(widths))), np.array(widths, dtype=np.int64)
