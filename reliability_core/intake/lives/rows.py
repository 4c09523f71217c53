"""The lives in one table, once its columns have their roles."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools, Floats, Texts
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.cells import ORDER_NAMES
from reliability_core.intake.lives import endings
from reliability_core.intake.lives.endings import BLANK, ENDINGS, EVERY_ROW
from reliability_core.intake.lives.headings import FAILED, REMOVAL, USAGES, heading_of
from reliability_core.intake.lives.names import plain_name
from reliability_core.intake.meaning.questions import Guess, Meanings
from reliability_core.intake.reading.dates import DAY, read_dates
from reliability_core.intake.reading.numbers import is_blank, read_numbers
from reliability_core.intake.reading.tables import Table
from reliability_core.words import counted, day, listed, number, quoted

_SAME_KIND = {"pm": "replacement", "defect": "replacement", "start": "ignore"}


@dataclass
class LifeRows:
    """Reads one table. What it assumes goes through `meanings`, and what it changes or leaves out into `notes`."""

    table: Table
    columns: dict[str, str]
    meanings: Meanings
    notes: list[str] = field(default_factory=list)

    def _texts(self, role: str) -> pd.Series:
        cells = self.table.cells
        texts = cells[self.columns[role]] if role in self.columns else pd.Series("", cells.index, "string[pyarrow]")
        return texts.mask(is_blank(texts) | (texts == "*"), "")

    def _cell(self, role: str, at: int) -> str:
        cells, heading = self.table.cells, self.columns[role]
        sheet = f" of {quoted(self.table.sheet)}" if self.table.sheet else ""
        value = quoted(text) if (text := cells[heading].iloc[at]) else "nothing"
        return f"Row {cells.index[at]}{sheet}, column {quoted(heading)}, has {value}"

    def _refuse(self, role: str, bad: Bools, problem: str) -> None:
        if bad.any():
            raise InputError(f"{self._cell(role, int(bad.argmax()))}, but {problem}.")

    def _numbers(self, role: str, wanted: Bools) -> Floats:
        """NaN where a cell is empty, or holds a word for still running."""
        if role not in self.columns:
            return np.full(len(wanted), np.nan)
        texts = self._texts(role)
        column = read_numbers(texts)
        marks = set(column.marks)
        if column.doubtful.any() and not marks:
            marks = {mark for _, cells in self.table.cells.items() for mark in read_numbers(cells).marks}
        mark: str = self.meanings.recipe.decimal or (next(iter(marks)) if len(marks) == 1 else "point")
        if column.doubtful.any() and len(marks) != 1:
            at = int(column.doubtful.argmax())
            either = " or ".join(number(column.values(one)[at], 7) for one in ("point", "comma"))
            commas = "," in texts.iloc[at] and self.table.separator == ","
            reason = f"{self._cell(role, at)}, which may be {either}"
            guess = Guess("comma" if "." in texts.iloc[at] else "point", "assumed" if commas else "open", reason)
            mark = self.meanings.settle(
                ("decimal",), "The decimal mark", {"point": "a point", "comma": "a comma"}, guess
            )
        values = column.values(mark)
        self._refuse(role, wanted & np.isnan(values) & ~self._unended(role), "it must be a number. Correct that cell")
        self._refuse(role, wanted & (values < 0), "it cannot be negative. Correct that cell")
        self._refuse(role, wanted & (values > 1e12), "nothing runs so long. Correct that cell")
        return values

    def _unended(self, role: str) -> Bools:
        texts = self._texts(role)
        running = [text for text in texts.unique() if not text or endings.senses_of(text) == {"running"}]
        return texts.isin(running).to_numpy(dtype=bool)

    def _days(self, wanted: Bools) -> tuple[Floats, Floats]:
        """The dates of installation and removal, in days. One order of day and month serves both columns."""
        texts = pd.concat([self._texts("installed_on"), self._texts("removed_on")], ignore_index=True)
        dates = read_dates(texts)
        orders = dates.open_orders()
        order = self.meanings.recipe.date_order or orders[0]
        if len(orders) > 1:
            guess = Guess(orders[0], "open", "The dates do not settle whether the day or the month comes first")
            options = {one: ORDER_NAMES[one] for one in orders}
            order = self.meanings.settle(
                ("date_order",), "The order of a date", options, guess, examples=texts[:2].tolist()
            )
        start, end = np.split(dates.seconds(order) / DAY, 2)
        self._refuse("installed_on", wanted & np.isnan(start), "it must be a date. Correct it, or delete the row")
        self._refuse("removed_on", wanted & np.isnan(end) & ~self._unended("removed_on"), "it must be a date, or empty")
        return start, end

    def _endings(self) -> Texts:
        """Each row's kind. With two readings or dates, a row that has no removal is still running."""
        closing = next((role for role in ("removed", "removed_on") if role in self.columns), "age")
        open_ended = self._unended(closing) & (closing != "age" or "current" in self.columns)
        rows = pd.DataFrame({role: self._texts(role).to_numpy(dtype=object) for role in ("event", "reason")})
        values = {role: rows[role].unique().tolist() for role in rows}
        guesses, names = {}, np.full(len(rows), "", dtype=object)
        for (status, reason, unended), at in rows.assign(open=open_ended).groupby([*rows, "open"]).indices.items():
            if unended and not status and not reason:
                continue
            name, guess = status or BLANK, self._guess(status, "event", values["event"])
            if reason and (both := endings.combined(guess, self._guess(reason, "reason", values["reason"]))):
                name, guess = " / ".join(filter(None, [status, reason])), both
            if "event" not in self.columns and not reason:
                name, guess = EVERY_ROW, self._unmarked(closing)
            if guess.value == "end" and endings.is_vague(guess) and guess.certainty != "open":
                if unended:
                    continue
                if (closing != "age" and open_ended.any()) or self._names_removals(closing):
                    guess = Guess("replacement", "assumed", "It did not fail, and the table gives its removal")
            names[at], guesses[name] = name, guess
        kinds = np.full(len(rows), "end", dtype=object)
        for name, guess in guesses.items():
            subject = {EVERY_ROW: "Every life that ended", BLANK: "A life with no status"}.get(name)
            kind = self.meanings.settle(
                ("kinds", name), subject or f"A life marked {quoted(name)}", ENDINGS, guess, rows=(names == name).sum()
            )
            kinds[names == name] = _SAME_KIND.get(kind, kind)
        if closing in self.columns:
            ended = np.isin(kinds, ["failure", "replacement"]) & open_ended
            if "current" not in self.columns or closing == "removed":
                self._refuse(closing, ended & self._unended("age"), "its status says that it was removed. Fill it in")
        return kinds

    def _names_removals(self, role: str) -> bool:
        heading = self.columns.get(role, "")
        return REMOVAL(heading) and not re.search(r"(?i)/|\b(or|o|ou)\b", heading)

    def _guess(self, text: str, role: str, values: list[str]) -> Guess:
        return endings.guess_ending(text, self.columns.get(role, ""), values)

    def _unmarked(self, closing: str) -> Guess:
        heading = self.columns.get(closing, "")
        if FAILED(heading) or "inspected" in self.columns:
            return Guess("failure", "sure", "Its heading says so")
        if heading_of(heading).moment:
            return Guess("failure", "open", "No column says which of them failed and which were removed by plan")
        return Guess("failure", "assumed", "No column says otherwise")

    def _ages(self, wanted: Bools) -> tuple[Floats, Floats, str]:
        """Each row's age at its end and at its entry, and the role to blame for a bad one."""
        ages, entry = self._numbers("age", wanted), np.nan_to_num(self._numbers("entry", wanted))
        now = self._numbers("current", wanted)
        if "installed" in self.columns and {"removed", "current"} & set(self.columns):
            role = "removed" if "removed" in self.columns else "current"
            start, end = self._numbers("installed", wanted), self._numbers("removed", wanted)
            lacking, end = wanted & np.isnan(ages), np.where(np.isnan(end), now, end)
            self._refuse(
                "installed", lacking & np.isnan(start), "a life needs it. Fill it in: 0 if it came with the machine"
            )
            self._refuse(
                role, lacking & np.isnan(end), 'a unit that still runs needs a reading. Add a column "Current hours"'
            )
            self._refuse(
                role,
                lacking & (end < start),
                "that is less than at installation. If the meter was changed, add the old meter's last reading to it",
            )
            return np.where(lacking, entry + end - start, ages), entry, role
        if "age" in self.columns:
            return np.where(np.isnan(ages), now, ages), entry, "age"
        start, end = self._days(wanted)
        if (wanted & np.isnan(end)).any():
            latest = pd.Timestamp(np.nanmax([start, end]), unit="D").date()
            guess = Guess(str(latest), "assumed", "It is the table's last date")
            given, options = self.meanings.recipe.running_until, {str(latest): day(latest)}
            subject = "The day up to which the units in place have run"
            until = self.meanings.settle(
                ("running_until",), subject, options, guess, answer=str(given) if given else None
            )
            end = np.where(np.isnan(end), (pd.Timestamp(until) - pd.Timestamp(0)).days, end)
        self._refuse("removed_on", wanted & (end < start), "that is before its installation. Correct one of the dates")
        hours = self.meanings.recipe.hours_per_day
        if hours == 24:
            self.notes.append("Lives are in calendar days, since the table has dates and no hours (--hours-per-day N).")
        return entry + (end - start) * (1 if hours == 24 else hours), entry, "removed_on"

    def _between_inspections(self, ages: Floats, kinds: Texts) -> tuple[Floats, Texts]:
        """A failure that was found at an inspection is put midway since the one before."""
        seen = self._numbers("inspected", kinds != "ignore")
        seen = np.where(np.isnan(seen) & (self.table.cells[self.columns["inspected"]] == "*").to_numpy(bool), 0, seen)
        if "event" not in self.columns:
            kinds = np.where(np.isnan(ages), "end", kinds)
        ages = np.where(np.isnan(ages) & (kinds != "failure"), seen, ages)
        self._refuse("inspected", seen > ages, "that is after the end of the life. Correct one of the two")
        found = (kinds == "failure") & (seen < ages)
        if found.any():
            middle = np.where(found, (seen + ages) / 2, ages)
            if np.median((ages - seen)[found]) > 1.5 * middle[kinds == "failure"].std():
                raise InputError(
                    f"The inspections in {quoted(self.columns['inspected'])} are too far apart to show when the units "
                    "failed. Give each failure's own age."
                )
            self.notes.append("A failure found at an inspection is put midway since the one before, which is rough.")
            return middle, kinds
        return ages, kinds

    def _second(self, wanted: Bools) -> Floats:
        usage = self._numbers("second", wanted)
        if "second_installed" in self.columns:
            usage = np.where(np.isnan(usage), self._numbers("second_current", wanted), usage)
            usage = usage - self._numbers("second_installed", wanted)
            self._refuse("second", wanted & (usage < 0), "that is less than at installation. Correct one of the two")
        return usage

    def _counts(self, role: str, wanted: Bools) -> Floats:
        counts = self._numbers(role, wanted)
        if role == "count" and role in self.columns:
            self._refuse(role, wanted & np.isnan(counts), "every row needs its number of lives. Fill it in")
        self._refuse(role, wanted & (counts % 1 > 0), "a number of lives must be whole. Correct that cell")
        return np.nan_to_num(counts, nan=float(role == "count"))

    def _components(self) -> Texts:
        texts = self._texts("component")
        named = texts[texts != ""]
        if len(named) < len(texts) and len(named) and named.is_unique and texts.iloc[0]:
            self.notes.append(f"Rows with nothing under {quoted(self.columns['component'])} take the name above them.")
            texts = texts.mask(texts == "").ffill()
        names = {text: plain_name(text) or "not named" * bool(len(named)) for text in texts.unique()}
        for name in dict.fromkeys(names.values()):
            pooled = {text.lower(): quoted(text) for text, plain in names.items() if plain == name}
            self.notes += [f"{listed(pooled.values())} are pooled as {quoted(name)}."] * (len(pooled) > 1)
        return texts.map(names).to_numpy(dtype=object)

    def units(self) -> tuple[str, str]:
        """Of the ages, and of the second usage."""
        named = [
            heading_of(self.columns[role]) for role in ("age", "removed", "installed", "entry") if role in self.columns
        ]
        unit = next((one.full_unit for one in named if one.unit), "")
        if "installed_on" in self.columns and not {"age", "installed"} & set(self.columns):
            unit = "days" if self.meanings.recipe.hours_per_day == 24 else "hours"
        elif not unit:
            options = {name: name for name in ("hours", "days", "months", *USAGES)}
            guess = Guess("hours", "assumed", "No heading names one")
            unit = self.meanings.settle(("age_unit",), "The unit of the lives", options, guess)
        else:
            unit = self.meanings.recipe.age_unit or unit
        second = self.columns.get("second", "")
        return unit, heading_of(second).full_unit or second.lower()

    def lives(self) -> pd.DataFrame:
        """A row for each kind of life: `component`, `age`, `entry`, `second`, `kind` and `count`."""
        tallied = {"failures", "suspensions", "suspended_age"} & set(self.columns)
        kinds = np.full(len(self.table.cells), "failure", dtype=object) if tallied else self._endings()
        wanted = kinds != "ignore"
        if not wanted.all():
            self.notes.append(f"{counted((~wanted).sum(), 'row')} left out, as you chose.")
        ages, entry, role = self._ages(wanted)
        if "inspected" in self.columns:
            ages, kinds = self._between_inspections(ages, kinds)
        counts = self._counts("failures" if "failures" in tallied else "count", wanted)
        if "suspended_age" in tallied:
            counts = np.where(np.isnan(ages), 0, counts)
        wanted &= counts > 0
        self._refuse(role, wanted & np.isnan(ages), "every life needs a number there. Fill it in, or delete the row")
        self._refuse(
            role,
            wanted & (ages == 0) & (kinds == "failure"),
            "a failure needs an age above zero. Give the hours that it ran, or delete the row",
        )
        if "entry" in self.columns:
            late = (entry > ages) | ((entry == ages) & (kinds == "failure"))
            self._refuse("entry", wanted & late, "the life must end later than that. Correct one of the two")
        columns = {"component": self._components(), "age": ages, "entry": entry, "second": self._second(wanted)}
        lives = pd.DataFrame(columns | {"kind": kinds, "count": counts * wanted})
        if tallied - {"failures"}:
            heading = self.columns.get("suspensions") or self.columns["suspended_age"]
            guess = endings.guess_ending("suspended", "", ())
            kind = self.meanings.settle(("kinds", heading), f"A life under {quoted(heading)}", ENDINGS, guess)
            others = lives.assign(kind=_SAME_KIND.get(kind, kind), count=self._counts("suspensions", wanted | True))
            if "suspended_age" in tallied:
                others["age"] = self._numbers("suspended_age", wanted | True)
                others["count"] = others["age"].notna().astype(float)
            self._refuse(
                role, (others["age"].isna() & (others["count"] > 0)).to_numpy(), "every life needs a number there"
            )
            lives = pd.concat([lives, others[others["kind"] != "ignore"]], ignore_index=True)
        lives = lives[lives["count"] > 0]
        if unrun := int(lives["count"][lives["age"] <= lives["entry"]].sum()):
            self.notes.append(f"Units with no running on record are left out: {unrun:,}.")
        return lives[lives["age"] > lives["entry"]]
