"""The role of each column in a table of lives, and whether the table is one at all."""

import re
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.arrays import Floats
from reliability_core.intake.job_text.subsystems import names_a_part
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
_COUNT_OR_NUMBER = Vocabulary("n num number units items pieces unidades numero")
_NUMBERING = Vocabulary("n no nr num number numero")
_ENOUGH = ({"age"}, {"installed", "removed"}, {"installed", "current"}, {"installed_on", "removed_on"})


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

    def values(self, heading: str) -> Floats:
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
        values = self.values(heading)
        return bool(not np.nansum(values % 1) and np.nanmin(values) >= 0)

    def _tallies(self) -> None:
        """Failures and suspensions side by side: their numbers beside an age, or else two lists of ages."""
        numeric = [h for h in self.free(self.numeric) if not says.BESIDE_THE_POINT(h) and not says.SERIAL(h)]
        failed = [h for h in numeric if says.FAILED(h) and not says.SUSPENDED(h)]
        others = [h for h in numeric if says.SUSPENDED(h) and not says.FAILED(h)]
        tallies = [h for h in failed + others if not heading_of(h).is_usage]
        if not any(heading_of(h).is_measure for h in numeric if h not in tallies and h not in failed + others):
            listed = [h for h in failed + others if np.nanmin(self.values(h)) > 0 and self.filled[h].nunique() > 1]
            if set(listed) & set(failed) and (
                ages := [h for h in others if h in listed and "running" not in key_of(h)]
            ):
                self._give("age", [h for h in failed if h in listed])
                self._give("suspended_age", ages)
                return
        tallies = [h for h in tallies if self._are_counts(h) and not endings.REASON(h)]
        worded = any(endings.STATUS(h) for h in self.free() if h not in self.numeric and h not in self.dates)
        if len(tallies) == len(numeric) or not any(np.nanmax(self.values(h)) > 1 for h in tallies):
            return
        if worded and len(tallies) == 1:
            self._give("count", tallies, "open", "It may count the lives in each row")
        else:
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
            if heading in self.numeric and (not coded or np.nanmax(self.values(heading)) > 9):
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
        found = [one for one in found if one.unit or not (says.SERIAL(one.text) or _NUMBERING(one.text))]
        given = [heading_of(self.columns[role]) for role in ("age", "removed") if role in self.columns]
        ends = given or [one for one in found if one.moment in ("", "end", "current")]
        units = sorted((one.unit for one in ends), key=lambda unit: (unit in USAGES, unit != "hours", not unit))
        timed = (one.unit for one in found if one.unit == "hours")
        first = (units[0] if units else "") or next(timed, "")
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
        if (self.cells[texts(at("end"))] == "*").any(axis=None):
            self._give("inspected", texts(at("start")), "assumed", "A * for no end is how Minitab writes inspections")
        self._give("entry", texts([one for one in at("entry") if not one.is_of_machine]))
        self._give("entry", texts(at("entry")), "open", "It may be the machine's reading, and not the component's age")
        self._give("installed", texts([o for o in at("installed") if not o.is_of_component]))
        self._give("installed", texts([o for o in at("start") if o.is_of_machine]))
        aged = [one for one in at("start") if one.is_of_component]
        self._give("entry", texts(aged), "assumed", "It is an age, so the unit was already running by then")
        if "installed" in self.columns:
            self._give("entry", texts(at("installed")), "assumed", "The unit had run before it was installed")
        elif any(np.nansum(self.values(one.text)) for one in at("installed", "start")):
            plain = not at("installed") and any(map(says.MACHINE, self.cells))
            why = (
                "It may instead be the component's own age when its records begin (--map entry=COLUMN), or when it "
                "was last seen working (--map inspected=COLUMN)"
            )
            self._give("installed", texts(at("installed", "start")), "assumed" if plain else "open", why)
        if "installed" in self.columns:
            ends, own_start = at("end"), heading_of(self.columns["installed"]).is_of_component
            self._give("removed", texts([one for one in ends if one.is_of_component == own_start] or ends * own_start))
            self._give("current", texts([o for o in at("current") if not o.is_of_component]))
        ends = at("", "end")
        own = [one for one in ends if one.is_of_component]
        ages = own or [one for one in ends if not one.is_of_machine]
        if {"installed", "removed"} <= set(self.columns):
            return self._beside_readings(texts(ages), bool(own))
        lone = "installed" in self.columns and not own and len(ends) == 1
        if lone and not (self.values(ends[0].text) < self.values(self.columns["installed"])).any():
            return self._give("removed", texts(ends), "open", "It may instead be the life (--map age=COLUMN)")
        if not own and ages and ages[0].moment and self.asset:
            self._give("age", texts(ages), "open", "It may be the machine's reading, and not the component's life")
        if not own and ages and ages[0].unit == "hours" and self._outruns_dates(ages[0].text):
            self._give("age", texts(ages), "open", "It is more than the hours between the dates, so it may be a meter")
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

    def _outruns_dates(self, heading: str) -> bool:
        dates = {heading_of(h).moment: likeliest_seconds(self.cells[h]) for h in self.dates}
        between = (dates.get("end", np.nan) - dates.get("installed", np.nan) + DAY) / 3600
        return bool((self.values(heading) > between).mean() > 0.2)

    def _run(self) -> Floats:
        return self.values(self.columns["removed"]) - self.values(self.columns["installed"])

    def _beside_readings(self, ages: list[str], is_life: bool) -> None:
        """A column of lives that repeats the two readings' difference adds nothing. One that differs is a question."""
        run = self._run()
        for heading in ages:
            lives = self.values(heading)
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
        worded = (
            says.PART(heading)
            and not says.SERIAL(heading)
            and not any(re.search("[0-9]", plain_name(text)) for text in values.unique())
        )
        return count if worded or count <= max(0.7 * len(values), 1) else 0

    def _follows_status(self, heading: str) -> bool:
        """As a failure mode does, which the suspensions lack. Weibull++ sheets often keep that as the subset."""
        if says.FAILED(heading):
            return True
        status = self.cells.get(self.columns.get("event", ""))
        return (
            status is not None and status.nunique() > 1 and (status.groupby(self.cells[heading]).nunique() == 1).all()
        )

    def _component(self) -> None:
        free = [h for h in self.free() if h not in self.dates and self._kinds(h) and not heading_of(h).is_measure]
        named = [h for h in free if says.PART(h) and not says.BESIDE_THE_POINT(h) and not endings.REASON(h)]
        named = named or [h for h in free if says.PART(h) and not says.BESIDE_THE_POINT(h)]
        worded = [h for h in named if h not in self.numeric and not says.SERIAL(h) and not _NUMBERING(h)]
        tagged = [h for h in worded if all(re.search("[0-9]", plain_name(text)) for text in self.filled[h].unique())]
        self._give("component", [h for h in worded if h not in tagged][:1])
        self._give(
            "component",
            (worded or named)[:1],
            "assumed",
            "Its values repeat, as part numbers do and serial numbers do not",
        )
        maybe = [
            h
            for h in free
            if _MAYBE_PART(h) and not (says.MACHINE(h) and "asset" in roles_for(h)) and self._kinds(h) > 1
        ]
        maybe = [heading for heading in maybe if not self._follows_status(heading)]
        self._give("component", maybe[:1], "assumed", "It sorts the lives into a few kinds")

    def _left_over(self) -> None:
        """A column that nothing explains, and that would change the answer if it had one of these roles."""
        for heading in self.free() if self.has_lives else ():
            if heading in self.dates or says.BESIDE_THE_POINT(heading) or says.SERIAL(heading):
                continue
            if heading not in self.numeric:
                self._maybe_ending(heading)
                self._maybe_component(heading)
            elif not (says.MACHINE(heading) or says.PART(heading) or "asset" in roles_for(heading)):
                self._maybe_ending(heading)
                self._maybe_count_or_entry(heading)

    def _maybe_ending(self, heading: str) -> None:
        values = self.filled[heading].unique().tolist()[:300]
        if {"event", "failures", "suspensions", "suspended_age"} & set(self.columns) or says.MACHINE(heading):
            return
        varies = len(values) + (len(self.filled[heading]) < len(self.cells)) > 1
        letters = len(values) <= 3 and max(map(len, values)) == 1 and heading not in self.numeric
        if varies and (letters or endings.are_flags(values) or any(map(endings.says_not_failed, values))):
            self._give("event", [heading], "open", "Its values may say which of the units failed")

    def _maybe_component(self, heading: str) -> None:
        """Pooling a few kinds whose lives differ widely would hide their wear-out."""
        if "component" in self.columns or not 1 < self._kinds(heading) <= 12 or self._follows_status(heading):
            return
        if all(
            names_a_part(text) and not re.search("[0-9]", plain_name(text)) for text in self.filled[heading].unique()
        ):
            self._give("component", [heading], "assumed", "Its values are the names of components")
        elif "age" in self.columns or {"installed", "removed"} <= set(self.columns):
            ages = self.values(self.columns["age"]) if "age" in self.columns else self._run()
            logs = pd.Series(np.log(np.where(ages > 0, ages, np.nan)), self.cells.index).dropna()
            means = logs.groupby(self.cells[heading]).transform("mean")
            kinds, within = means.nunique(), ((logs - means) ** 2).sum()
            if 1 < kinds < len(logs) and within and np.ptp(means) > np.log(1.5):
                ratio = ((means - logs.mean()) ** 2).sum() / (kinds - 1) / (within / (len(logs) - kinds))
                if special.fdtrc(kinds - 1, len(logs) - kinds, ratio) < 0.002:
                    why = (
                        "Lives differ widely between its values, so they may be unlike units that should not be pooled"
                    )
                    self._give("component", [heading], "open", why)

    def _maybe_count_or_entry(self, heading: str) -> None:
        numbers, repeats = self.values(heading), not self.filled[heading].is_unique
        if len(numbers) < 2 or (np.diff(numbers) == 1).mean() > 0.7:
            return
        if (
            self._are_counts(heading)
            and np.nanmax(numbers) > 1
            and np.nanmin(numbers) <= 5
            and not heading_of(heading).is_usage
        ):
            if _COUNT_OR_NUMBER(heading) and repeats and np.nanmin(numbers):
                self._give("count", [heading], "assumed", "Its small numbers repeat, as counts do")
            if not {"failures", "suspensions"} & set(self.columns):
                self._give("count", [heading], "open", "It may count the lives in each row")
        elif "age" in self.columns and "installed" not in self.columns:
            shares = numbers / np.fmax(self.values(self.columns["age"]), 1e-9)
            same_unit = heading_of(heading).unit in ("", heading_of(self.columns["age"]).unit or "hours")
            if same_unit and not says.LIFE(heading) and not (shares > 1).any() and (shares[shares < 1] > 0.1).any():
                self._give("entry", [heading], "open", "Its heading is not known, and it is always under the age")
