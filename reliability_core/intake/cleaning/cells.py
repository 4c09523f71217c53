"""A mapped table's columns as typed values, asking where a column can be read in two ways."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools, Floats, Ints
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.meaning.columns.roles import QUALIFYING_ROLES
from reliability_core.intake.meaning.mapped import Mapped
from reliability_core.intake.meaning.questions import Guess, Meanings
from reliability_core.intake.reading.dates import DAY, Dates, read_dates, time_of_day
from reliability_core.intake.reading.headings import UNIT_WORDS, roles_for, unit_in
from reliability_core.intake.reading.numbers import (
    HOURS_IN,
    Numbers,
    each_distinct,
    is_blank,
    read_numbers,
    spelled_hours,
)
from reliability_core.intake.reading.text import key_of
from reliability_core.intake.recipe import Recipe
from reliability_core.words import listed, number, quoted

_DATE_ROLES = ("timestamp", "end", "other_date", "commissioned", "retired")
_CURRENCY = ("currency", "waers", "moneda", "moeda", "devise", "wahrung")
_THOUSANDS = re.compile(r"(?i)[$€£'’]000s?\b|thousand|\bk ?([$€£]|usd|aud|eur)|[$€£] ?k\b|\bmiles\b|тыс")
_LONGEST_DOWNTIME = 1e6
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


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
    meanings: Meanings
    ledger: Ledger

    @property
    def recipe(self) -> Recipe:
        return self.meanings.recipe

    def has(self, role: str) -> bool:
        return role in self.mapped.columns

    def describe(self, heading: str, at: int) -> str:
        """A cell as a message names it."""
        value = self.mapped.table.cells[heading].iloc[at]
        return f"{self.ledger.where(self.rows[at])}, column {quoted(heading)}, has {quoted(value)}"

    def remark(self, which: Bools | Ints, remark: str) -> None:
        self.ledger.remark(self.rows[which], remark)

    def refuse(self, role: str, bad: Bools, problem: str) -> None:
        bad = bad & self.ledger.live[self.rows]
        if bad.any():
            others = f" {bad.sum() - 1:,} more rows are like it." if bad.sum() > 1 else ""
            cell = self.describe(self.mapped.columns[role], int(bad.argmax()))
            raise InputError(f"{cell}, but {problem}. Correct that row or leave it out.{others}")

    def numbers(self, role: str) -> Floats:
        return self.numbers_in(self.mapped.columns[role]) if self.has(role) else np.full(len(self.rows), np.nan)

    def numbers_in(self, heading: str) -> Floats:
        column = read_numbers(self.mapped.table.cells[heading])
        guess = self._decimal_mark(heading, column)
        if guess.certainty == "sure":
            return column.values(guess.value)
        options = {"point": "a point", "comma": "a comma"}
        return column.values(self.meanings.settle(("decimal",), "The decimal mark", options, guess))

    def _decimal_mark(self, heading: str, column: Numbers) -> Guess:
        """From the column itself; else from the table's other columns; else from the way that the file was saved."""
        if not column.doubtful.any() or len(column.marks) == 1:
            return Guess(next(iter(column.marks), "point"), "sure", "")
        at = int(column.doubtful.argmax())
        table = self.mapped.table
        head = table.cells.head(3000)
        numeric = [c for h in head if np.isfinite((c := read_numbers(head[h])).as_point).mean() > 0.5]
        marks = {mark for column in numeric for mark in column.marks}
        if len(marks) == 1:
            return Guess(self.recipe.decimal or marks.pop(), "sure", "")
        text = table.cells[heading].iloc[at]
        european = any(self._dates[role].dotted for role in self._dates)
        if "." in text and table.separator != ";" and not european:
            return Guess(self.recipe.decimal or "point", "sure", "")
        if "," in text and table.separator == "," and not european:
            return Guess("point", "assumed", f"In {quoted(heading)}, a comma as in {quoted(text)} then marks thousands")
        point, comma = (number(column.values(mark)[at], 7) for mark in ("point", "comma"))
        either = f"{point} if the decimal mark is a point and {comma} if it is a comma"
        return Guess("comma" if "." in text else "point", "open", f"{self.describe(heading, at)}, which is {either}")

    def amounts(self, role: str) -> Floats:
        """Numbers that a row can do without: an unreadable one is left empty, with a remark."""
        values = self.numbers(role)
        self._remark_unreadable(role, values)
        return values

    def costs(self) -> Floats:
        if not self.has("cost"):
            return self.amounts("cost")
        values = self._shared(self.mapped.columns["cost"], self.amounts("cost"))
        for heading in self.mapped.cost_parts:
            values = pd.Series(values).add(self._shared(heading, self.numbers_in(heading)), fill_value=0).to_numpy()
        for heading, texts in self.mapped.table.cells.items():
            if key_of(heading) in _CURRENCY and len(found := texts[texts != ""].unique()) > 1:
                self.ledger.note(f"Costs in {listed(found)} were added up as they stand. Convert them to one currency.")
        if _THOUSANDS.search(self.mapped.columns["cost"]):
            self.ledger.note(f"{quoted(self.mapped.columns['cost'])} was read as thousands.")
            return values * 1000
        return values

    def _shared(self, heading: str, amounts: Floats, evenly: bool = True) -> Floats:
        """An amount in a cell that is merged over several rows counts once."""
        table = self.mapped.table
        for first, last in table.merged.get(heading, ()):
            if len(spanned := np.arange(*table.cells.index.searchsorted([first, last + 1]))) > 1:
                if evenly:
                    amounts[spanned] /= len(spanned)
                else:
                    amounts[spanned[1:]] = np.nan
                self.remark(spanned, f"Its {quoted(heading)} is merged over several rows, and counts once")
        return amounts

    def _remark_unreadable(self, role: str, values: Floats) -> None:
        missing = np.flatnonzero(np.isnan(values))
        unreadable = missing[~is_blank(self.mapped.texts(role).iloc[missing])]
        self.remark(unreadable, f"Its {role} is not a number, and was left empty")

    @cached_property
    def _dates(self) -> dict[str, Dates]:
        found = {role: read_dates(self.mapped.texts(role)) for role in _DATE_ROLES if self.has(role)}
        starts_and_ends = (found[role] for role in ("timestamp", "end") if role in found)
        if any(dates.midnights is None and dates.readable().any() for dates in starts_and_ends):
            return found
        return {role: d if d.midnights is None else replace(d, readings=d.midnights) for role, d in found.items()}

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
        unreadable = np.isnan(clock) & ~is_blank(self.mapped.texts(clock_role))
        self.remark(unreadable, "Its time of day cannot be read, and was left out")
        return np.where(np.isnan(clock), seconds, np.floor(seconds / DAY) * DAY + clock)

    def clock(self, role: str) -> Floats:
        return each_distinct(self.mapped.texts(role), time_of_day, float)

    def _date_order(self, role: str) -> str:
        column = self._dates[role]
        orders = column.open_orders()
        stated = self.recipe.date_order
        if len(orders) == 1:
            fits = stated and np.isfinite(column.seconds(stated)).sum() >= column.readable().max()
            return stated if stated and fits else orders[0]
        settled = {
            other.open_orders()[0]
            for other in self._dates.values()
            if len(other.open_orders()) == 1 and other.readable()[0] != other.readable()[1]
        }
        if len(settled) == 1 and settled <= set(orders):
            return stated or settled.pop()
        first, second = column.seconds(orders[0]), column.seconds(orders[1])
        at = int(np.argmax((first != second) & (np.isfinite(first) | np.isfinite(second))))
        # Exports mostly run in order of date, and without long holes.
        likelier = min(sorted(orders), key=lambda order: np.nansum(np.abs(np.diff(column.seconds(order)))))
        cell = self.describe(self.mapped.columns[role], at)
        reason = f"{cell}, and the column does not settle whether the day or the month comes first"
        options = {order: ORDER_NAMES[order] for order in sorted(orders)}
        return self.meanings.settle(("date_order",), "The order of a date", options, Guess(likelier, "open", reason))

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
        hours[hours > _LONGEST_DOWNTIME] = np.nan
        self._remark_unreadable("downtime", hours)
        hours = self._shared(heading, hours, evenly=False)
        self.remark(hours < 0, "Its downtime is negative, and was left empty")
        return np.where(hours < 0, np.nan, hours)

    def _duration_unit(self, heading: str, values: Floats, elapsed: Floats) -> str | None:
        """`None` where the column is only an estimate, and the clock times are better."""
        chosen = self.recipe.duration_unit
        if (stated := unit_in(heading)) in HOURS_IN or self.mapped.is_event_log:
            # Among tables of several layouts, the recipe's one unit is for those that state none.
            overruled = chosen and not (self.mapped.prefix and stated in HOURS_IN)
            return chosen if overruled else stated if stated in HOURS_IN else "hours"
        both = (values > 0) & (elapsed > 0)
        if both.any():
            agreement = {unit: _agreement(values[both] * size, elapsed[both]) for unit, size in HOURS_IN.items()}
            best, estimate = max(agreement, key=lambda unit: agreement[unit]), _is_estimate(heading)
            if agreement[best] >= (0.9 if estimate else 0.5):
                return chosen or best
            if estimate and not chosen:
                self._note_estimate(heading)
                return None
        positive = values[values > 0]
        middle = float(np.median(positive))
        reason = f"It states none, and its typical value is {number(middle)}"
        if re.search(r"(?i)\b(shifts?|turnos?|weeks?|months?)\b", heading):
            guess = Guess(
                "hours", "open", "Its heading names a unit that cannot be converted. Give the column in hours"
            )
        elif middle <= 12 or (middle <= 30 and np.mean(positive % 1 != 0) > 0.2):
            guess = Guess("hours", "assumed", reason)
        else:
            guess = Guess("seconds" if middle > 1500 else "minutes" if middle > 24 else "hours", "open", reason)
        options = {unit: unit for unit in HOURS_IN}
        return self.meanings.settle(("duration_unit",), f"The unit of {quoted(heading)}", options, guess)

    def _note_estimate(self, heading: str) -> None:
        self.ledger.note(f"{quoted(heading)} disagrees with the start and end times, so downtime comes from those.")

    def further_columns(self) -> pd.DataFrame:
        """The columns that have no role, as numbers where nine in ten are numbers, else as text."""
        cells, columns = self.mapped.table.cells, {}
        # A column that qualifies others can still be an operating condition.
        taken = [
            heading
            for role, heading in self.mapped.columns.items()
            if role not in QUALIFYING_ROLES and (role != "fleet" or role in roles_for(heading, first_release=True))
        ]
        taken += [*self.mapped.cost_parts, *self.mapped.job_columns.values()]
        for heading in cells:
            restates_age = not self.mapped.is_event_log and "gap" in roles_for(heading)
            if heading in taken or key_of(heading) == "sourcerows" or restates_age:
                continue
            blank = is_blank(cells[heading])
            sample = cells[heading][~blank].head(2000)
            if len(sample) and np.isfinite(read_numbers(sample).as_point).mean() >= 0.9:
                column = read_numbers(cells[heading])
                mark = self._decimal_mark(heading, column)
                if mark.certainty == "open" and not self.recipe.decimal:
                    columns[heading] = cells[heading].to_numpy(dtype=object)
                    continue
                chosen = None if mark.certainty == "sure" else self.recipe.decimal
                columns[heading] = column.values(chosen or mark.value)
                self.remark(np.isnan(columns[heading]) & ~blank, f"Its {heading} is not a number, and was left empty")
            elif self.mapped.is_event_log or (
                len(sample) and sample.nunique() <= 50 and not np.isfinite(read_dates(sample).readings).any()
            ):
                columns[heading] = each_distinct(cells[heading], str)
        return pd.DataFrame(columns, index=self.rows)
