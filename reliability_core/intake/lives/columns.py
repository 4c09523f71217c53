"""The role of each column in a table of lives, and whether the table is one at all."""

import re
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.arrays import Floats
from reliability_core.intake.lives import endings
from reliability_core.intake.lives import headings as says
from reliability_core.intake.lives.headings import USAGES, Heading, heading_of
from reliability_core.intake.lives.names import plain_name
from reliability_core.intake.meaning.questions import Certainty, Guess
from reliability_core.intake.meaning.values import are_dates, are_numbers, are_spelled_dates
from reliability_core.intake.reading.dates import DAY, likeliest_seconds
from reliability_core.intake.reading.headings import roles_for
from reliability_core.intake.reading.numbers import is_blank, read_numbers
from reliability_core.intake.reading.text import Vocabulary, key_of
from reliability_core.words import quoted

_MAYBE_PART = Vocabulary(
    "subset* item assembly subsystem system description group type name conjunto grupo tipo descri* subsistema sistema"
)
_MAYBE_COUNT = Vocabulary("n no nr num number units unidades numero")
_ENOUGH = ({"age"}, {"installed", "removed"}, {"installed", "current"}, {"installed_on", "removed_on"})
_OF_JOBS = {"order", "downtime", "pm_type", "breakdown", "plan"}


class LifeColumns:
    """One table's columns. `chosen` are the user's, with "" for none; `guesses` holds those for the other roles."""

    def __init__(self, cells: pd.DataFrame, chosen: dict[str, str]) -> None:
        self.cells, self.chosen = cells, chosen
        self.guesses: dict[str, Guess] = {}
        filled = {heading: cells[heading][~is_blank(cells[heading]) & (cells[heading] != "*")] for heading in cells}
        self.filled = {heading: values for heading, values in filled.items() if len(values)}
        self.dates = [
            heading
            for heading, values in self.filled.items()
            if are_spelled_dates(values) or (says.DATE(heading) and not heading_of(heading).unit and are_dates(values))
        ]
        self.numeric = [h for h, values in self.filled.items() if h not in self.dates and are_numbers(values)]
        for step in (self._tallies, self._count, self._endings, self._measures, self._dates, self._component):
            step()
        self._left_over()

    @property
    def columns(self) -> dict[str, str]:
        found = {role: guess.value for role, guess in self.guesses.items()} | self.chosen
        return {role: heading for role, heading in found.items() if heading}

    @property
    def has_lives(self) -> bool:
        return any(roles <= set(self.columns) for roles in _ENOUGH)

    @cached_property
    def asset(self) -> str | None:
        """The column that names machines, each of which has several rows."""
        named = (h for h in self.filled if "asset" in roles_for(h) or (says.MACHINE(h) and h not in self.numeric))
        used = [heading for role, heading in self.columns.items() if role != "component" or says.PART(heading)]
        return next((h for h in named if not self.filled[h].is_unique and h not in used), None)

    def free(self, headings: list[str] | None = None) -> list[str]:
        taken = self.columns.values()
        return [h for h in (self.filled if headings is None else headings) if h not in taken]

    def _values(self, heading: str) -> Floats:
        """Only to judge a column by: a lone mark before three digits is taken for thousands."""
        column = read_numbers(self.cells[heading])
        return column.values(*column.marks) if len(column.marks) == 1 else np.fmax(column.as_point, column.as_comma)

    def _give(
        self, role: str, found: list[str], certainty: Certainty = "sure", why: str = "Its heading says so"
    ) -> None:
        """The first of those found, which is a question if there are several."""
        if role not in self.chosen and role not in self.guesses and (found := self.free(found)):
            if len(found) > 1:
                certainty, why = "open", f"{quoted(found[0])} and {quoted(found[1])} could both be it"
            self.guesses[role] = Guess(found[0], certainty, why)

    def _are_counts(self, heading: str) -> bool:
        values = self._values(heading)
        return bool(not np.nansum(values % 1) and np.nanmin(values) >= 0)

    def _tallies(self) -> None:
        """Failures and suspensions side by side: their numbers beside an age, or else two lists of ages."""
        numeric = [h for h in self.free(self.numeric) if not says.BESIDE_THE_POINT(h) and not says.SERIAL(h)]
        failed = [h for h in numeric if says.FAILED(h) and not says.SUSPENDED(h)]
        others = [h for h in numeric if says.SUSPENDED(h) and not says.FAILED(h)]
        tallies = [h for h in failed + others if not heading_of(h).is_usage]
        if not any(heading_of(h).is_measure for h in numeric if h not in tallies and h not in failed + others):
            listed = [h for h in failed + others if np.nanmin(self._values(h)) > 0 and self.filled[h].nunique() > 1]
            if set(listed) & set(failed) and (
                ages := [h for h in others if h in listed and "running" not in key_of(h)]
            ):
                self._give("age", [h for h in failed if h in listed])
                self._give("suspended_age", ages)
                return
        tallies = [h for h in tallies if self._are_counts(h) and not endings.REASON(h)]
        if len(tallies) < len(numeric) and any(np.nanmax(self._values(h)) > 1 for h in tallies):
            codes = len(tallies) == 1 and not re.search(r"s\b|numb|count|qty|no\b", tallies[0].lower())
            self._give("failures", [h for h in failed if h in tallies and not codes])
            self._give("suspensions", [h for h in others if h in tallies and not codes])

    def _count(self) -> None:
        named = [h for h in self.numeric if says.COUNT(h) and not heading_of(h).unit]
        self._give("count", [h for h in named if not says.BESIDE_THE_POINT(h) and not says.FAILED(h)])

    def _endings(self) -> None:
        """The column whose values are best understood, and a second that may say more."""
        if {"failures", "suspensions", "suspended_age"} & set(self.columns):
            return
        scores = {}
        for heading in (h for h in self.free() if h not in self.dates):
            shares = self.filled[heading].value_counts(normalize=True).head(200)
            values, headed = shares.index.tolist(), endings.STATUS(heading) or endings.REASON(heading)
            headed = headed or (endings.are_flags(values) and bool(endings.senses_of(heading)))
            coded = headed and len(values) <= 4 and not heading_of(heading).is_usage
            if heading in self.numeric and (not coded or np.nanmax(self._values(heading)) > 9):
                continue
            known = sum(shares[v] for v in values if endings.guess_ending(v, heading, values).certainty != "open")
            named = headed and (known or not (_MAYBE_PART(heading) or says.PART(heading)))
            if named or (known > 0.6 and not says.PART(heading)):
                scores[heading] = (known > 0.6, endings.STATUS(heading) and not endings.REASON(heading), known)
        for role in ("event", "reason"):
            self._give(role, sorted(self.free(list(scores)), key=scores.__getitem__, reverse=True)[:1])

    def _measures(self) -> None:
        """Running time is the first scale. With none, the first other usage is."""
        found = [one for one in map(heading_of, self.free(self.numeric)) if one.is_measure]
        found = [one for one in found if one.unit or not (says.SERIAL(one.text) or _MAYBE_COUNT(one.text))]
        given = [heading_of(self.columns[role]) for role in ("age", "removed") if role in self.columns]
        ends = given or [one for one in found if one.moment in ("", "end", "current")]
        units = sorted((one.unit for one in ends), key=lambda unit: (unit in USAGES, unit != "hours", not unit))
        first = units[0] if units else ""
        self._first_scale([one for one in found if one.unit in (first, "")])
        usage = next((one.unit for one in found if one.unit in USAGES and one.unit != first), None)
        second = [one for one in found if one.unit == usage]
        at_end = [one for one in second if one.moment in ("", "end")]
        totals = [one.text for one in at_end if not one.moment and not one.is_of_machine]
        starts = [one.text for one in second if one.moment in ("installed", "start")]
        if totals or not starts:
            self._give("second", totals or [one.text for one in at_end if not one.is_of_machine])
        elif at_end:
            self._give("second", [one.text for one in at_end])
            self._give("second_installed", starts)
            self._give("second_current", [one.text for one in second if one.moment == "current"])
        if not self.has_lives and not found and len(numeric := self.free(self.numeric)) == 1 and not self.dates:
            self._give("age", numeric, "assumed" if self.cells.shape[1] <= 2 else "open", "No other column has numbers")

    def _first_scale(self, found: list[Heading]) -> None:
        def at(*moments: str) -> list[Heading]:
            return [one for one in found if one.moment in moments and one.text in self.free()]

        def texts(ones: list[Heading]) -> list[str]:
            return [one.text for one in ones]

        self._give("inspected", texts(at("inspected")))
        self._give("entry", texts([one for one in at("entry") if not one.is_of_machine]))
        self._give("entry", texts(at("entry")), "open", "It may be the machine's reading, and not the component's age")
        self._give("installed", texts([o for o in at("installed") if not o.is_of_component]))
        self._give("installed", texts([o for o in at("start") if o.is_of_machine]))
        aged = [one for one in at("start") if one.is_of_component]
        self._give("entry", texts(aged), "assumed", "It is an age, so the unit was already running by then")
        if "installed" in self.columns:
            self._give("entry", texts(at("installed")), "assumed", "The unit had run before it was installed")
        elif any(np.nansum(self._values(one.text)) for one in at("installed", "start")):
            gaps = any(len(self.filled[one.text]) < len(self.cells) for one in at("start"))
            plain = self.asset and not at("installed") and not gaps
            why = (
                "It may instead be the component's own age when its records begin (--map entry=COLUMN), or when it "
                "was last seen working (--map inspected=COLUMN)"
            )
            self._give("installed", texts(at("installed", "start")), "assumed" if plain else "open", why)
        if "installed" in self.columns:
            ends = at("end")
            self._give("removed", texts([one for one in ends if not one.is_of_component] or ends))
            self._give("current", texts([o for o in at("current") if not o.is_of_component]))
        ends = at("", "end")
        own = [one for one in ends if one.is_of_component]
        ages = own or [one for one in ends if not one.is_of_machine]
        if {"installed", "removed"} <= set(self.columns):
            return self._beside_readings(texts(ages), bool(own))
        lone = "installed" in self.columns and not own and len(ends) == 1
        if lone and not (self._values(ends[0].text) < self._values(self.columns["installed"])).any():
            return self._give("removed", texts(ends), "open", "It may instead be the life (--map age=COLUMN)")
        if not own and ages and ages[0].moment and self.asset:
            self._give("age", texts(ages), "open", "It may be the machine's reading, and not the component's life")
        if ages and says.GAPS(ages[0].text):
            self._give("age", texts(ages), "assumed", "Times between failures are lives only if each left it as new")
        self._give("age", texts(ages))
        if "age" in self.columns and "installed" not in self.columns:
            self._give("current", texts([one for one in at("current") if not one.is_of_machine]))
        self._give(
            "age", texts([one for one in at("current") if not one.is_of_machine and "current" not in self.columns])
        )
        if not self.dates:
            self._give("age", texts(ends), "open", "It may be the machine's reading, and not the component's life")
        return None

    def _beside_readings(self, ages: list[str], is_life: bool) -> None:
        """A column of lives that repeats the two readings' difference adds nothing. One that differs is a question."""
        run = self._values(self.columns["removed"]) - self._values(self.columns["installed"])
        for heading in ages:
            lives = self._values(heading)
            both = np.isfinite(run + lives)
            if not both.any() or np.isclose(run[both], lives[both], rtol=0.01, atol=1).all():
                self._give("age", [heading])
        if is_life:
            self._give("age", ages[:1], "open", "It differs from the reading at removal less that at installation")

    def _dates(self) -> None:
        if self.has_lives:
            return
        dates = [heading_of(heading) for heading in self.dates]
        self._give("installed_on", [one.text for one in dates if one.moment == "installed"])
        self._give("installed_on", [one.text for one in dates if one.moment == "start"])
        self._give("removed_on", [one.text for one in dates if one.moment == "end"])

    def _kinds(self, heading: str) -> int:
        """How many different things a column names, or 0 if it names nearly every row apart."""
        values = self.filled[heading]
        count = len({plain_name(text) for text in values.unique()})
        tallied = bool({"count", "failures"} & set(self.columns)) and heading not in self.numeric
        return count if count <= max(len(values) * (0.9 if tallied else 0.7), 1) else 0

    def _component(self) -> None:
        free = [h for h in self.free() if h not in self.dates and self._kinds(h) and not heading_of(h).is_measure]
        named = [h for h in free if says.PART(h) and not says.BESIDE_THE_POINT(h) and not endings.REASON(h)]
        named = named or [h for h in free if says.PART(h) and not says.BESIDE_THE_POINT(h)]
        worded = [h for h in named if h not in self.numeric and not says.SERIAL(h) and not _MAYBE_COUNT(h)]
        self._give("component", worded[:1])
        self._give("component", named[:1], "assumed", "Its values repeat, as part numbers do and serial numbers do not")
        maybe = [
            h
            for h in free
            if _MAYBE_PART(h) and not (says.MACHINE(h) and "asset" in roles_for(h)) and self._kinds(h) > 1
        ]
        if maybe and "event" in self.columns:
            # In a Weibull++ sheet the subset is often the failure mode, which the suspensions lack.
            mixed = self.cells.groupby(maybe[0])[self.columns["event"]].nunique() > 1
            if not mixed.any() and self.cells[self.columns["event"]].nunique() > 1:
                return
        self._give("component", maybe[:1], "assumed", "It sorts the lives into a few kinds")

    def _left_over(self) -> None:
        """A column that nothing explains, and that would change the answer if it had one of these roles."""
        for heading in self.free():
            values = self.filled[heading]
            if heading in self.dates or values.nunique() < 2 or not self.has_lives or heading == self.asset:
                continue
            if says.BESIDE_THE_POINT(heading) or says.SERIAL(heading) or says.MACHINE(heading) or says.PART(heading):
                continue
            ended = {"event", "failures", "suspensions", "suspended_age"} & set(self.columns)
            letters = values.nunique() <= 3 and values.str.len().max() == 1 and heading not in self.numeric
            if not ended and (endings.are_flags(values.unique().tolist()) or letters):
                self._give("event", [heading], "open", "Its values look like a mark for failed or not")
            elif heading in self.numeric and not heading_of(heading).unit:
                numbers = self._values(heading)
                numbered = np.isin(np.diff(numbers), (0, 1)).mean() > 0.7 or "asset" in roles_for(heading)
                if self._are_counts(heading) and _MAYBE_COUNT(heading) and not numbered and not values.is_unique:
                    self._give("count", [heading], "open", "It may count the lives in each row, or only number them")
                elif "age" in self.columns and "installed" not in self.columns and not numbered:
                    shares = numbers / np.fmax(self._values(self.columns["age"]), 1e-9)
                    if not (shares >= 1).any() and (shares > 0.1).any():
                        self._give(
                            "entry", [heading], "open", "Its heading is not known, and it is always under the age"
                        )

    def guess_use(self) -> Guess:
        """`lives`, or `work` for an export or a machine's history of failures."""
        columns = self.columns
        if not self.has_lives:
            return Guess("work", "sure", "No column holds lives")
        age = heading_of(columns.get("age", ""))
        is_log = {"asset", "age", "event"} <= set(map(key_of, self.cells)) and self.asset
        if is_log:
            return Guess("work", "sure", "It is an event log")
        if "installed" in columns or says.LIFE(age.text) or says.PART(age.text):
            return Guess("lives", "sure", "Its headings say so")
        if self.dates and not any(heading_of(heading).moment == "installed" for heading in self.dates):
            jobs = any(
                _OF_JOBS & set(roles_for(h)) or "work" in key_of(h) for h in [*self.free(), columns.get("event", "")]
            )
            if "installed_on" in columns:
                days = [likeliest_seconds(self.cells[columns[role]]) / DAY for role in ("installed_on", "removed_on")]
                jobs = jobs or not (days[1] - days[0] > 7).mean() > 0.25
            if jobs:
                return Guess("work", "sure", "It lists dated jobs")
            return Guess("lives", "open", "Its dates may be those of jobs on machines, and not of components' lives")
        if "age" in columns and "entry" not in columns and not says.GAPS(age.text):
            ages = pd.Series(self._values(age.text), self.cells.index)
            machines = ages.groupby(self.cells[self.asset] if self.asset else np.zeros(len(ages)))
            rising = not (machines.diff() < 0).any() and special.gammaln(machines.nunique() + 1).sum() > 3
            if says.CUMULATIVE(age.text) or (rising and self.asset):
                return Guess("work", "open", f"{quoted(age.text)} may be each machine's running total, and not lives")
            if rising and len(columns) == 1:
                return Guess("lives", "assumed", "Its ages only rise, as one machine's failure times would too")
        return Guess("lives", "sure", "Its headings say so")
