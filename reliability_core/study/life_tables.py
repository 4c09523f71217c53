"""Reading a small table of component lives."""

import re

import pandas as pd

from reliability_core.errors import InputError
from reliability_core.intake.meaning.type_names import kind_by_name
from reliability_core.intake.meaning.values import YES
from reliability_core.intake.reading.headings import unit_in
from reliability_core.intake.reading.numbers import is_blank, read_numbers
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.intake.reading.text import plain
from reliability_core.resources import DATA_FOLDER
from reliability_core.study.settings import Life, LifeTable
from reliability_core.words import listed, quoted

MOST_LIVES = 20_000


def example_table() -> LifeTable:
    """The lives of Diaz and others, Table 3."""
    return read_life_table(Source.from_path(DATA_FOLDER / "two-scale-lives.csv"))


def read_life_table(source: Source) -> LifeTable:
    """A row for each life: its age, and optionally a second usage and whether it failed.

    Columns are told by heading.
    """
    cells = max(read_tables([source]), key=lambda table: len(table.cells)).cells
    if len(cells) > MOST_LIVES:
        raise InputError(f"A table of lives can have {MOST_LIVES:,} rows. Load a longer history on the Upload page.")

    def find(pattern: str, *taken: str | None) -> str | None:
        return next((h for h in cells if h not in taken and re.search(pattern, plain(h))), None)

    status = find(r"status|event|failed|censor|state|suspen|outcome")
    age = find(r"hour|hrs|\bh\b|age|life|lives|time|smu|days", status) or find("km|cycle", status)
    age = age or (cells.columns[0] if len(cells.columns) == 1 else None)
    if age is None:
        raise InputError(f"No column holds the lives. Head it Hours or Age; the columns are {listed(cells, 12)}.")
    second = find(r"cycle|load|km|mile|ton|start", status, age)
    failed = [_failed(text, status, row) for row, text in cells[status].items()] if status else [True] * len(cells)
    seconds = _numbers(cells, second) if second else [None] * len(cells)
    rows = tuple(Life(age=a, second=b, failed=c) for a, b, c in zip(_numbers(cells, age), seconds, failed, strict=True))
    units = [
        " ".join(h.split("_")).lower() if re.search("thousand|000", h) else unit_in(h) or default
        for h, default in ((age, "hours"), (second or "", second or "load cycles"))
    ]
    return LifeTable(rows=rows, unit=units[0][:40], second_unit=units[1][:40])


def _numbers(cells: pd.DataFrame, heading: str) -> list[float]:
    column = read_numbers(cells[heading])
    doubtful = (
        column.doubtful & (len(column.marks) != 1) & ~cells[heading].str.contains(".", regex=False).to_numpy(dtype=bool)
    )
    values = column.values(next(iter(column.marks)) if len(column.marks) == 1 else "point")
    for bad, problem in (
        (doubtful, "its comma could mark decimals or thousands. Write it without one"),
        (~(values > 0) | is_blank(cells[heading]), "every row needs a number above zero there"),
    ):
        if bad.any():
            raise InputError(
                f"Row {cells.index[bad][0]}, column {quoted(heading)}, has {quoted(cells[heading][bad].iloc[0])}, but "
                f"{problem}."
            )
    return values.tolist()


def _failed(text: str, heading: str, row: object) -> bool:
    word, negated = text.lower(), bool(re.search("censor|suspen", plain(heading)))
    if word in YES - {"s"} or word in ("0", "n", "no", "false"):
        return (word in YES) != negated
    if word == "f" or kind_by_name(text) == "failure":
        return True
    if word in ("s", "c", "running", "in service") or kind_by_name(text) in ("end", "replacement", "pm"):
        return False
    raise InputError(
        f"Row {row}, column {quoted(heading)}, has {quoted(text)}. Write failed or suspended (or F and S)."
    )
