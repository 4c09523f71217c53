"""A mapped table's columns as typed values, asking where a column can be read in two ways."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools, Floats, Ints
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.meaning.mapping import Mapped
from reliability_core.intake.reading.dates import DAY, Dates, read_dates, time_of_day
from reliability_core.intake.reading.headings import UNIT_WORDS, key_of, roles_for, unit_in
from reliability_core.intake.reading.numbers import HOURS_IN, each_distinct, is_blank, read_numbers, spelled_hours
from reliability_core.intake.recipe import Question, Recipe
from reliability_core.words import listed, number, quoted

_DATE_ROLES = ("timestamp", "end", "other_date", "commissioned", "retired")
_CURRENCY = ("currency", "waers", "moneda", "moeda", "devise", "wahrung")
ORDER_NAMES = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}


def _is_estimate(heading: str) -> bool:
    """A bare "Duration" is often the planner's estimate, as in Maximo."""
    return bool(re.fullmatch(r"duration|duracion|duracao|duree|dauer|sure", key_of(heading)))


def _agreement(hours: Floats, elapsed: Floats) -> float:
    return float(np.mean(np.abs(np.log(hours / elapsed)) < 0.1))


@dataclass(frozen=True, eq=False)
class Cells:
    """`rows` are the table's rows in the ledger."""

    mapped: Mapped
    rows: Ints
    recipe: Recipe
    ledger: Ledger

    def has(self, role: str) -> bool:
        return role in self.mapped.columns

    def describe(self, role: str, at: int) -> str:
        """A cell as a message names it."""
        heading, value = self.mapped.columns[role], self.mapped.texts(role).iloc[at]
        return f"{self.ledger.where(self.rows[at])}, column {quoted(heading)}, has {quoted(value)}"

    def refuse(self, role: str, bad: Bools, problem: str) -> None:
        bad = bad & self.ledger.live[self.rows]
        if bad.any():
            others = f" {bad.sum() - 1:,} more rows are like it." if bad.sum() > 1 else ""
            raise InputError(
                f"{self.describe(role, int(bad.argmax()))}, but {problem}. Correct that row or leave it out.{others}"
            )

    def numbers(self, role: str) -> Floats:
        return self.numbers_in(self.mapped.columns[role]) if self.has(role) else np.full(len(self.rows), np.nan)

    def numbers_in(self, heading: str) -> Floats:
        texts = self.mapped.table.cells[heading]
        column = read_numbers(texts)
        if not column.doubtful.any():
            return column.as_point
        if len(column.marks) == 1:
            return column.values(next(iter(column.marks)))
        return column.values(self.recipe.decimal or self._decimal_mark(heading, int(column.doubtful.argmax())))

    def _decimal_mark(self, heading: str, at: int) -> str:
        """From the table's other columns; else from the way that the file was saved."""
        table = self.mapped.table
        head = table.cells.head(3000)
        numeric = [c for h in head if np.isfinite((c := read_numbers(head[h])).as_point).mean() > 0.5]
        marks = {mark for column in numeric for mark in column.marks}
        if len(marks) == 1:
            return marks.pop()
        text = table.cells[heading].iloc[at]
        european = any(self._dates[role].dotted for role in self._dates)
        if "." in text and table.separator != ";" and not european:
            return "point"
        if "," in text and table.separator == "," and not european:
            self.ledger.note(f"In {quoted(heading)}, a comma as in {quoted(text)} was read as marking thousands.")
            return "point"
        point, comma = (
            number(reading[0], 7)
            for reading in (read_numbers(table.cells[heading].iloc[[at]]).values(m) for m in ("point", "comma"))
        )
        raise Question(
            f"{self.ledger.where(self.rows[at])}, column {quoted(heading)}, has {quoted(text)}, which is {point} if "
            f"the decimal mark is a point and {comma} if it is a comma. Which is it?",
            "decimal",
            {"point": "A point", "comma": "A comma"},
        )

    def amounts(self, role: str) -> Floats:
        """Numbers that a row can do without: an unreadable one is left empty, with a remark."""
        values = self.numbers(role)
        self._remark_unreadable(role, values)
        return values

    def costs(self) -> Floats:
        values = self.amounts("cost")
        if not self.has("cost"):
            return values
        for heading in self.mapped.cost_parts:
            values = pd.Series(values).add(self.numbers_in(heading), fill_value=0).to_numpy()
        for heading, texts in self.mapped.table.cells.items():
            if key_of(heading) in _CURRENCY and len(found := texts[texts != ""].unique()) > 1:
                self.ledger.note(f"Costs in {listed(found)} were added up as they stand. Convert them to one currency.")
        if re.search(r"[$€£'’]000s?\b|thousand", self.mapped.columns["cost"], re.IGNORECASE):
            self.ledger.note(f"{quoted(self.mapped.columns['cost'])} was read as thousands.")
            return values * 1000
        return values

    def _remark_unreadable(self, role: str, values: Floats) -> None:
        missing = np.flatnonzero(np.isnan(values))
        unreadable = missing[~is_blank(self.mapped.texts(role).iloc[missing])]
        self.ledger.remark(self.rows[unreadable], f"Its {role} is not a number, and was left empty")

    @cached_property
    def _dates(self) -> dict[str, Dates]:
        return {role: read_dates(self.mapped.texts(role)) for role in _DATE_ROLES if self.has(role)}

    def blank_dates(self, role: str) -> Bools:
        return self._dates[role].blank if self.has(role) else np.ones(len(self.rows), dtype=bool)

    def dates(self, role: str, clock_role: str = "") -> Floats:
        """Seconds since 1970, NaN where empty or unreadable. The order of day and month is decided once a column."""
        if not self.has(role):
            return np.full(len(self.rows), np.nan)
        seconds = self._dates[role].seconds(self._date_order(role))
        if not self.has(clock_role):
            return seconds
        clock = self.clock(clock_role)
        self.ledger.remark(
            self.rows[np.isnan(clock) & ~is_blank(self.mapped.texts(clock_role))],
            "Its time of day cannot be read, and was left out",
        )
        return np.where(np.isnan(clock), seconds, np.floor(seconds / DAY) * DAY + clock)

    def clock(self, role: str) -> Floats:
        return each_distinct(self.mapped.texts(role), time_of_day, float)

    def _date_order(self, role: str) -> str:
        column = self._dates[role]
        orders = column.open_orders()
        stated = self.recipe.date_order
        if stated and (len(orders) > 1 or np.isfinite(column.seconds(stated)).sum() >= column.readable().max()):
            return stated
        if len(orders) == 1:
            return orders[0]
        settled = {
            other.open_orders()[0]
            for other in self._dates.values()
            if len(other.open_orders()) == 1 and other.readable()[0] != other.readable()[1]
        }
        if len(settled) == 1 and settled <= set(orders):
            return settled.pop()
        first, second = column.seconds(orders[0]), column.seconds(orders[1])
        at = int(np.argmax((first != second) & (np.isfinite(first) | np.isfinite(second))))
        raise Question(
            f"{self.describe(role, at)}, and the column does not settle whether the day or the month comes first.",
            "date_order",
            {order: ORDER_NAMES[order] for order in sorted(orders)},
        )

    def downtime(self, elapsed: Floats) -> Floats:
        """Hours from the downtime column. `elapsed` is each row's hours from start to end, which can prove its unit."""
        if not self.has("downtime"):
            return np.full(len(self.rows), np.nan)
        texts, heading = self.mapped.texts("downtime"), self.mapped.columns["downtime"]
        spelled = np.full(len(texts), np.nan)
        worded = texts.str.contains(r"[:A-Za-z]").to_numpy(dtype=bool)
        spelled[worded] = each_distinct(texts[worded], spelled_hours, float)
        both = (spelled > 0) & (elapsed > 0)
        if _is_estimate(heading) and both.any() and _agreement(spelled[both], elapsed[both]) < 0.9:
            self._note_estimate(heading)
            return np.full(len(texts), np.nan)
        bare = np.where(np.isnan(spelled), self.numbers("downtime"), np.nan)
        factor = each_distinct(
            self.mapped.texts("unit"), lambda t: HOURS_IN.get(UNIT_WORDS.get(key_of(t), ""), np.nan), float
        )
        if (np.isnan(factor) & (bare > 0)).any():
            unit = self._duration_unit(heading, bare, elapsed)
            if unit is None:
                return spelled
            factor = np.where(np.isnan(factor), HOURS_IN[unit], factor)
        hours = np.where(np.isnan(spelled), np.where(bare == 0, 0, bare * factor), spelled)
        self._remark_unreadable("downtime", hours)
        self.ledger.remark(self.rows[hours < 0], "Its downtime is negative, and was left empty")
        return np.where(hours < 0, np.nan, hours)

    def _duration_unit(self, heading: str, values: Floats, elapsed: Floats) -> str | None:
        """`None` where the column is only an estimate, and the clock times are better."""
        if self.recipe.duration_unit:
            return self.recipe.duration_unit
        if (stated := unit_in(heading)) in HOURS_IN or self.mapped.is_event_log:
            return stated if stated in HOURS_IN else "hours"
        both = (values > 0) & (elapsed > 0)
        if both.any():
            agreement = {unit: _agreement(values[both] * size, elapsed[both]) for unit, size in HOURS_IN.items()}
            best, estimate = max(agreement, key=lambda unit: agreement[unit]), _is_estimate(heading)
            if agreement[best] >= (0.9 if estimate else 0.5):
                return best
            if estimate:
                self._note_estimate(heading)
                return None
        positive = values[values > 0]
        middle = float(np.median(positive))
        if middle <= 12 or (middle <= 30 and np.mean(positive % 1 != 0) > 0.2):
            self.ledger.note(
                f"{quoted(heading)} states no unit. Its typical value is {number(middle)}, so it was read as hours."
            )
            return "hours"
        raise Question(
            f"The column {quoted(heading)} states no unit, and its typical value of {number(middle)} could be minutes "
            "or hours. Which is it?",
            "duration_unit",
            {"minutes": "Minutes", "hours": "Hours", "seconds": "Seconds"},
        )

    def _note_estimate(self, heading: str) -> None:
        self.ledger.note(f"{quoted(heading)} disagrees with the start and end times, so downtime comes from those.")

    def _restates_age(self, heading: str) -> bool:
        return not self.mapped.is_event_log and "gap" in roles_for(heading)

    def further_columns(self) -> pd.DataFrame:
        """The columns that have no role, as numbers where nine in ten are numbers, else as text."""
        cells, columns = self.mapped.table.cells, {}
        for heading in cells:
            if (
                heading in (*self.mapped.columns.values(), *self.mapped.cost_parts)
                or key_of(heading) == "sourcerows"
                or self._restates_age(heading)
            ):
                continue
            blank = is_blank(cells[heading])
            sample = cells[heading][~blank].head(2000)
            if len(sample) and np.isfinite(read_numbers(sample).as_point).mean() >= 0.9:
                try:
                    columns[heading] = self.numbers_in(heading)
                except Question:
                    columns[heading] = cells[heading].to_numpy(dtype=object)
                    continue
                self.ledger.remark(
                    self.rows[np.isnan(columns[heading]) & ~blank], f"Its {heading} is not a number, and was left empty"
                )
            elif self.mapped.is_event_log or (
                len(sample) and sample.nunique() <= 50 and not np.isfinite(read_dates(sample).readings).any()
            ):
                columns[heading] = each_distinct(cells[heading], str)
        return pd.DataFrame(columns, index=self.rows)
