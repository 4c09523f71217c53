"""Tables and a recipe in; what they were taken to mean, and the lives, out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.intake.lives.columns import LifeColumns
from reliability_core.intake.lives.headings import LIFE_ROLES, heading_of
from reliability_core.intake.lives.names import plain_name
from reliability_core.intake.lives.rows import LifeRows
from reliability_core.intake.lives.uses import guess_use
from reliability_core.intake.meaning.columns.roles import find_heading
from reliability_core.intake.meaning.questions import Guess, Meaning, Meanings, OpenQuestions
from reliability_core.intake.meaning.uses import stated_use, table_key
from reliability_core.intake.meaning.values import are_spelled_dates
from reliability_core.intake.reading.dates import read_dates
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.reading.text import Vocabulary, spaced
from reliability_core.intake.recipe import Recipe
from reliability_core.words import listed, lower_first, quoted

MOST_LIVES = 20_000
USES = {"lives": "a table of component lives", "work": "a record of jobs on machines", "ignore": "of no use here"}
_SUMMARY = Vocabulary("total* subtotal grand_total sum average avg mean median mtbf mttf promedio media suma soma")
_SAME_ROLE = {"status": "event", "subsystem": "component", "gap": "age"}


class NoLifeTable(InputError):
    """None of the tables holds lives."""


@dataclass(frozen=True, eq=False)
class LifeReading:
    """What was understood of some tables of lives, on today's guesses.

    `outcome` has a row for each kind of life (`component`, `age`, `entry`, `second`, `kind`, `count`), or is what
    stopped the reading. `headings` are those of all the tables that were read, and `notes` what was changed or unused.
    """

    meanings: tuple[Meaning, ...]
    outcome: pd.DataFrame | InputError
    unit: str = ""
    second_unit: str = ""
    headings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def questions(self) -> list[Meaning]:
        return [meaning for meaning in self.meanings if meaning.certainty == "open"]

    @property
    def assumptions(self) -> list[Meaning]:
        return [meaning for meaning in self.meanings if meaning.certainty == "assumed"]

    def lives(self) -> pd.DataFrame:
        """Raises `OpenQuestions` while there are any."""
        if self.questions:
            raise OpenQuestions(self.questions)
        if isinstance(self.outcome, InputError):
            raise self.outcome.with_traceback(None)
        return self.outcome


def _without_summaries(table: Table) -> Table:
    """A total or an average under the lives is no life."""
    last = table.cells.tail(6)
    rows = [row for row, *cells in last.itertuples() if _SUMMARY.pattern.match(spaced(next(filter(None, cells), "")))]
    aside = pd.concat([table.set_aside, pd.Series("Total", rows, dtype=object)]) if rows else table.set_aside
    return replace(table, cells=table.cells.drop(rows), set_aside=aside)


def _with_lone_dates(table: Table) -> Table:
    """A row with nothing but its date of installation is a unit still running, though an export's would be a note."""
    noted = table.set_aside.index[table.set_aside == Reason.NOTE]
    lone = pd.Series({row: table.captions[row][0] for row in noted if table.captions.get(row)}, dtype="string[pyarrow]")
    first = next(
        (h for h in table.cells if heading_of(h).moment == "installed" and are_spelled_dates(table.cells[h])), None
    )
    if not first or not len(lone) or not len(dates := lone[np.isfinite(read_dates(lone).readings).any(axis=1)]):
        return table
    cells = pd.concat([table.cells, dates.to_frame(first)]).fillna("").sort_index()
    return replace(table, cells=cells, set_aside=table.set_aside.drop(dates.index))


def _chosen(table: Table, recipe: Recipe) -> dict[str, str]:
    chosen = {}
    for key, heading in recipe.columns.items():
        prefix, _, role = key.rpartition(".")
        role, found = _SAME_ROLE.get(role, role), find_heading(table, heading) if heading else ""
        if prefix in ("", table_key(table)) and role in LIFE_ROLES and found is not None:
            chosen[role] = found
    return chosen


def _settled(columns: LifeColumns, meanings: Meanings) -> dict[str, str]:
    """What would have been guessed without the user's choices keeps a question in its place once it is answered."""
    options = {heading: quoted(heading) for heading in columns.cells} | {"": "none"}
    unaided = LifeColumns(columns.cells, {}) if columns.chosen else columns
    for role in (role for role in LIFE_ROLES if role in {*columns.guesses, *columns.chosen}):
        guess = (unaided if role in columns.chosen else columns).guesses.get(role, Guess("", "sure", "No heading"))
        heading = columns.chosen.get(role, guess.value)
        meanings.settle(
            ("columns", role),
            f"The column for the {lower_first(LIFE_ROLES[role])}",
            options,
            guess,
            answer=columns.chosen.get(role),
            examples=columns.filled[heading].drop_duplicates().head(3).tolist() if heading in columns.filled else (),
        )
    return columns.columns


def _left_out(table: Table, columns: LifeColumns) -> list[str]:
    aside = table.set_aside
    if len(shifted := aside.index[aside == Reason.OVERFLOW]):
        raise InputError(f"Row {shifted[0]} has more cells than there are headings. Correct it, or delete it.")
    rows = aside.index[aside.isin([Reason.NOTE, "Total"])]
    notes = [f"Rows that hold a total or only one cell are left out: {listed(rows, 10)}."] if len(rows) else []
    if unused := columns.free():
        notes.append(f"Columns that were not used: {listed(map(quoted, unused), 12)}.")
    return [*table.notes, *notes]


def _of_lives(tables: Sequence[Table], meanings: Meanings) -> list[tuple[Table, LifeColumns]]:
    recipe, found = meanings.recipe, []
    stated = [table for table in tables if stated_use(table, recipe) == "lives"]
    for table in stated or [table for table in tables if not table.hidden and len(table.cells)]:
        columns = LifeColumns(table.cells.head(MOST_LIVES), _chosen(table, recipe))
        guess = Guess("lives", "sure", "") if {"age", "removed"} & set(columns.chosen) else guess_use(columns)
        subject = f"The {'sheet' if table.sheet else 'file'} {quoted(table_key(table))}"
        use = meanings.settle(("uses", table_key(table)), subject, USES, guess, answer=stated_use(table, recipe))
        found += [(table, columns)] if use == "lives" else []
    return found


def _no_lives(tables: Sequence[Table]) -> NoLifeTable:
    headings = listed(map(quoted, max(tables, key=lambda table: len(table.cells)).cells), 20)
    return NoLifeTable(
        "This is not a table of lives: it has no column of lives, nor two of readings or dates at installation and "
        "removal. Give a row for each life, or name the column that "
        f"holds them (--map age=COLUMN). The columns are {headings}."
    )


def _read(tables: Sequence[Table], meanings: Meanings) -> LifeReading:
    found = _of_lives(tables, meanings)
    if not found:
        raise _no_lives(tables)
    headings = tuple(dict.fromkeys(heading for table, _ in found for heading in table.cells))
    for role, heading in meanings.recipe.columns.items():
        if heading and not any(find_heading(table, heading) for table in tables):
            raise InputError(
                f"There is no column {quoted(heading)} for {role}. The columns are {listed(headings, 40)}."
            )
    read = [table for table, _ in found]
    notes = [f"{quoted(t.name)} holds no lives, and is left out." for t in tables if t not in read and len(t.cells)]
    frames = []
    units: dict[str, str] = {}
    for table, columns in found:
        if table.encodings:
            guess = Guess(table.encodings[0], "open", f"{quoted(table.file)} does not state it, and reads as either")
            meanings.settle(("encoding",), "The encoding", {name: name for name in table.encodings}, guess)
        rows = LifeRows(table, _settled(columns, meanings), meanings, _left_out(table, columns))
        if not columns.has_lives:
            raise _no_lives([table])
        lives = rows.lives()
        if len(found) > 1 and "component" not in rows.columns:
            lives = lives.assign(component=plain_name(table.sheet or PurePath(table.file).stem))
            rows.notes.append("Each sheet or file that names no component is taken as one, under its own name.")
        unit, second_unit = rows.units()
        units[unit] = units.get(unit) or second_unit
        if len(units) > 1 or second_unit not in ("", units[unit]):
            raise InputError(f"{quoted(table.name)} is in other units than the table before it. Load each alone.")
        frames.append(lives)
        notes += rows.notes
    lives = pd.concat(frames, ignore_index=True)
    if max(lives["count"].sum(), *(len(table.cells) for table in read)) > MOST_LIVES:
        raise InputError(f"A table can have {MOST_LIVES:,} lives. Load one component or one period at a time.")
    if lives.empty:
        raise InputError("The table has no life above zero. Check its columns.")
    if not (lives["kind"] == "end").any():
        notes.append("No unit in the table is still running. If some are, add them, or the life will come out short.")
    return LifeReading(meanings.found, lives, unit, units[unit], headings, tuple(dict.fromkeys(notes)))


def read_lives(tables: Sequence[Table], recipe: Recipe) -> LifeReading:
    """The reading on the likeliest answers. An error is its outcome, so that earlier questions can be answered."""
    meanings, tables = Meanings(recipe), [_without_summaries(_with_lone_dates(table)) for table in tables]
    try:
        return _read(tables, meanings)
    except InputError as error:
        return LifeReading(meanings.found, error, headings=tuple(dict.fromkeys(h for t in tables for h in t.cells)))
