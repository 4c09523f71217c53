"""One table's columns while their roles are being handed out."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import pandas as pd

from reliability_core.events import COLUMNS, FIRST_COLUMNS, FLEET
from reliability_core.intake.meaning.columns.loose_headings import of_other_hours, of_other_things
from reliability_core.intake.meaning.first_release import kind_by_name as first_kind_by_name
from reliability_core.intake.meaning.questions import Certainty
from reliability_core.intake.meaning.type_names import kind_by_name
from reliability_core.intake.meaning.values import CHECKS, Namer, are_numbers, is_known_type, names_work, share_of
from reliability_core.intake.reading.headings import is_familiar, roles_for
from reliability_core.intake.reading.numbers import is_blank
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.reading.text import key_of

QUALIFYING_ROLES = ("activity", "plan", "location", "component", "position")
"""A column with one of these roles also stays in the event log, as a further column."""


class Samples(dict[str, pd.Series]):
    """Some filled cells of each column, from all through a table; and the share of each column that is filled."""

    def __init__(self, cells: pd.DataFrame) -> None:
        spread = cells.iloc[:: len(cells) // 5000 + 1]
        filled = {heading: spread[heading][~is_blank(spread[heading])] for heading in spread}
        filled = {
            h: v if set(v.iloc[:99]) <= {"0"} else v[~v.str.contains(r"^0[0./ -]{7,}$")] for h, v in filled.items()
        }
        super().__init__({heading: values.iloc[:: len(values) // 300 + 1] for heading, values in filled.items()})
        self.fullness = {heading: len(values) / max(len(spread), 1) for heading, values in filled.items()}


class Roles:
    """The columns of one table, while roles are being handed out.

    `chosen` are the user's, with "" for none. `doubts` has the certainty and the reason for each that is not sure.
    `by_values` are the roles that rest on a column's values alone.
    """

    def __init__(self, table: Table, samples: Samples, chosen: Mapping[str, str], first_release: bool = False) -> None:
        self.table, self.cells, self.samples, self.fullness = table, table.cells, samples, samples.fullness
        self.chosen, self.first_release = chosen, first_release
        self.columns = {role: heading for role, heading in chosen.items() if heading}
        self.kind_of: Namer = first_kind_by_name if first_release else kind_by_name
        self.doubts: dict[str, tuple[Certainty, str]] = {}
        self.by_values: set[str] = set()

    @cached_property
    def log_columns(self) -> dict[str, str]:
        return {name: found for name in (*FIRST_COLUMNS[:-1], FLEET) if (found := find_heading(self.table, name))}

    @cached_property
    def is_event_log(self) -> bool:
        found = self.log_columns
        return all(role in found and (self.chosen.get(role) or found[role]) == found[role] for role in COLUMNS[:3])

    def suggested_by(self, heading: str) -> dict[str, int]:
        return roles_for(heading, self.first_release)

    def wants(self, role: str) -> bool:
        return role not in self.columns and role not in self.chosen

    def free(self) -> list[str]:
        return [heading for heading in self.samples if heading not in self.columns.values()]

    def filled(self, least: float = 0.0) -> list[str]:
        """The free columns in which more than this share of the rows hold something."""
        return [heading for heading in self.free() if self.fullness[heading] > least]

    def holding(self, look: Callable[[pd.Series], bool], least: float = 0.0) -> list[str]:
        """Those of `filled` whose values have this look."""
        return [heading for heading in self.filled(least) if look(self.samples[heading])]

    @property
    def is_dated(self) -> bool:
        return bool({"timestamp", "end"} & set(self.columns))

    @property
    def is_timed(self) -> bool:
        """Whether anything places the events in time. Until something does, no other question is worth asking."""
        return self.is_dated or bool({"age", "meter", "gap"} & set(self.columns))

    @cached_property
    def is_foreign(self) -> bool:
        """Whether most headings are in an unknown language. An unknown one is then no sign of an unimportant column."""
        return share_of([is_familiar(h) or of_other_things(h) or of_other_hours(h) for h in self.cells]) < 0.5

    def headed(self, role: str) -> list[str]:
        """The free columns whose heading suggests the role and whose values allow it, the likeliest first."""
        # A delay class can serve as the subsystem, and still say what the work was.
        shared = self.chosen.get("subsystem") if not self.first_release else None
        also = shared and (role == "description" or (role == "event" and names_work(self.samples[shared])))
        free = [*self.free(), *([shared] if shared and also else [])]
        ranks = {heading: self.suggested_by(heading)[role] for heading in free if role in self.suggested_by(heading)}
        allowed = [h for h in ranks if len(self.samples[h]) and CHECKS.get(role, lambda _: True)(self.samples[h])]
        if role == "description":
            # "Description" can head the job, the equipment and the location. The job's varies most.
            return sorted(
                allowed, key=lambda h: (are_numbers(self.samples[h]), ranks[h] > 8, -self.samples[h].nunique())
            )
        needed = 0.5 if role in ("asset", "event", "order") else 0.15
        ordered = sorted(allowed, key=lambda heading: (self.fullness[heading] < needed, ranks[heading]))
        if role == "event" and len(ordered) > 1:
            # An order type may be one code for all, or name the trade, while another column says what the work was.
            first = self.samples[ordered[0]]
            if first.nunique() == 1 or share_of([is_known_type(text, self.kind_of) for text in first]) < 0.3:
                ordered.sort(key=lambda heading: not names_work(self.samples[heading], self.kind_of))
        return ordered

    def give(self, role: str, candidates: Sequence[str], certainty: Certainty = "sure", reason: str = "") -> bool:
        if not (self.wants(role) and candidates):
            return False
        self.columns[role] = candidates[0]
        if certainty != "sure":
            self.doubts[role] = (certainty, reason)
        return True

    def give_by_words(self, role: str, candidates: Sequence[str]) -> bool:
        return self.give(role, candidates, "assumed", "A word in its heading suggests it, and its values allow it")

    def give_by_values(self, role: str, candidates: Sequence[str], certainty: Certainty = "assumed") -> None:
        if self.give(role, candidates, certainty, "No known heading names it, but its values look the part"):
            self.by_values.add(role)

    def take_back(self, role: str) -> str:
        self.by_values.discard(role)
        self.doubts.pop(role, None)
        return self.columns.pop(role)


def find_heading(table: Table, heading: str) -> str | None:
    if heading in table.cells:
        return heading
    return next((h for h in table.cells if key_of(h) == key_of(heading) != ""), None)
