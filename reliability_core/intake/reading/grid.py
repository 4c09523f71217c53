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

_SPACES = " \t\r\n\u00a0\u202f\ufeff\u200b"


@dataclass(frozen=True, eq=False)
class Grid:
    """Row i of `cells` is row i + 1 of the source.

    `widths` counts each row's cells, where the format lets that vary.
    """

    sheet: str
    cells: pd.DataFrame
    widths: Ints | None = None
    separator: str = ""
    notes: list[str] = field(default_factory=list)


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS + 100:
        raise InputError(f"It has more than {MOST_ROWS:,} rows. Export a shorter period or fewer assets.")
    if columns > MOST_COLUMNS:
        raise InputError(f"It has {columns:,} columns; the limit is {MOST_COLUMNS}. Delete those that are not needed.")
    if rows * columns > MOST_CELLS:
        raise InputError(f"It has more than {MOST_CELLS:,} cells. Delete the columns that are not needed.")


def trimmed(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim(cells, _SPACES)


def gather(rows: Iterable[Sequence[str]]) -> tuple[pd.DataFrame, Ints]:
    """Rows of any lengths as trimmed Arrow columns, and each row's length. Batches keep the memory used small."""
    columns: list[list[pa.Array]] = []
    widths: list[int] = []
    iterator = iter(rows)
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
