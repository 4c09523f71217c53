"""Reading a list of the units in place, with their ages."""

import re

import numpy as np
import pandas as pd

from reliability_core.components.edits import KnownAge
from reliability_core.errors import InputError
from reliability_core.intake.lives.names import plain_name
from reliability_core.intake.reading.dates import read_dates
from reliability_core.intake.reading.numbers import read_numbers
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.words import listed, quoted

HEADINGS = ("Machine", "Component", "Position", "Age", "Date")
_NAMES = {
    "Machine": r"machine|asset|equipment|unit|truck",
    "Component": r"component|part",
    "Position": r"position|pos|side",
    "Age": r"(component |part )?(age|hours)( ?\(\w+\))?",
    "Date": r"date|as at|as of|reading date",
}


def read_known_ages(source: Source, assets: tuple[str, ...]) -> tuple[KnownAge, ...]:
    """A row for each unit: its machine, component, position if it has one, age, and the date of that age."""
    cells = max(read_tables([source]), key=lambda table: len(table.cells)).cells
    columns = {}
    for role, pattern in _NAMES.items():
        found = [heading for heading in cells if re.fullmatch(pattern, heading.strip().casefold())]
        if len(found) > 1 or (not found and role != "Position"):
            raise InputError(
                f"One column must be headed {role}, and the columns are {listed(map(quoted, cells), 12)}. Head them "
                f"{listed(HEADINGS)}."
            )
        columns[role] = cells[found[0]] if found else pd.Series("", cells.index)
    ages, dates = read_numbers(columns["Age"]), read_dates(columns["Date"])
    orders, mark = dates.open_orders(), next(iter(ages.marks), "point")
    values, seconds = ages.values(mark), dates.seconds(orders[0])
    for role, bad, rule in (
        ("Machine", ~columns["Machine"].isin(assets).to_numpy(), f"Write one of {listed(assets)}"),
        ("Component", (columns["Component"] == "").to_numpy(), "Name the component"),
        ("Age", ~(values >= 0), "Write a number, zero or more"),
        ("Age", ages.doubtful & (len(ages.marks) != 1), "Write it with no mark between the thousands"),
        ("Date", ~np.isfinite(seconds) | (len(orders) > 1), "Write it as year-month-day, such as 2025-01-31"),
    ):
        if bad.any():
            column = columns[role][bad]
            raise InputError(
                f"Row {column.index[0]}, column {quoted(column.name)}, has {quoted(column.iloc[0])}. {rule}."
            )
    days = pd.to_datetime(seconds, unit="s").date
    rows = zip(columns["Machine"], columns["Component"], columns["Position"], values.tolist(), days, strict=True)
    return tuple(
        KnownAge(asset, plain_name(name), position or _position_in(name), age, day)
        for asset, name, position, age, day in rows
    )


def _position_in(name: str) -> str:
    """What the plain name leaves out of "LH final drive"."""
    kept = plain_name(name).split()
    return " ".join(word for word in name.lower().split() if not any(word.startswith(one[:-1] or one) for one in kept))
