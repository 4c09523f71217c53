"""A first guess at each column's role: by its heading, confirmed by its values; else by its values alone."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import pandas as pd

from reliability_core.events import COLUMNS, FLEET
from reliability_core.intake.meaning.first_release import kind_by_name as first_kind_by_name
from reliability_core.intake.meaning.looks import (
    CHECKS,
    Namer,
    are_dates,
    are_flags,
    are_numbers,
    are_spelled_dates,
    is_known_type,
    matching,
    names_work,
    share_of,
)
from reliability_core.intake.meaning.loose_headings import LOOSE_ROLES, hints_at, is_part_of_cost
from reliability_core.intake.meaning.questions import Certainty
from reliability_core.intake.meaning.type_names import kind_by_name
from reliability_core.intake.reading.dates import read_dates
from reliability_core.intake.reading.headings import ROLES, roles_for
from reliability_core.intake.reading.numbers import is_blank, read_numbers
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.reading.text import key_of

QUALIFYING_ROLES = ("activity", "plan", "location")
"""A column with one of these roles also stays in the event log, as a further column."""
BY_VALUES = "No known heading names it, but its values look the part"
BY_WORDS = "A word in its heading suggests it, and its values allow it"
_ORDER_OF_CHOICE = [
    "asset", "timestamp", "end", "start_time", "end_time", "event", "pm_type", "meter", "age", "gap",
]  # fmt: skip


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
    """

    def __init__(self, table: Table, samples: Samples, chosen: Mapping[str, str], first_release: bool = False) -> None:
        self.table, self.cells, self.samples, self.fullness = table, table.cells, samples, samples.fullness
        self.chosen, self.first_release = chosen, first_release
        self.columns = {role: heading for role, heading in chosen.items() if heading}
        self.kind_of: Namer = first_kind_by_name if first_release else kind_by_name
        self.doubts: dict[str, tuple[Certainty, str]] = {}

    @cached_property
    def own_columns(self) -> dict[str, str]:
        return {name: found for name in (*COLUMNS[:-1], FLEET) if (found := find_heading(self.table, name))}

    @cached_property
    def is_event_log(self) -> bool:
        own = self.own_columns
        return all(role in own and (self.chosen.get(role) or own[role]) == own[role] for role in COLUMNS[:3])

    def suggested_by(self, heading: str) -> dict[str, int]:
        return roles_for(heading, self.first_release)

    def wants(self, role: str) -> bool:
        return role not in self.columns and role not in self.chosen

    def free(self) -> list[str]:
        return [heading for heading in self.samples if heading not in self.columns.values()]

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

    def take_back(self, role: str) -> str:
        self.doubts.pop(role, None)
        return self.columns.pop(role)


def find_heading(table: Table, heading: str) -> str | None:
    if heading in table.cells:
        return heading
    return next((h for h in table.cells if key_of(h) == key_of(heading) != ""), None)


def first_guess(guess: Roles) -> Roles:
    if guess.is_event_log:
        for role, heading in guess.own_columns.items():
            guess.give(role, [heading] if heading in guess.free() else [])
    timed = {"age", "meter", "gap"}
    for role in dict.fromkeys([*_ORDER_OF_CHOICE, *ROLES]):
        dated = "timestamp" in guess.columns
        skip = (
            not guess.wants(role)
            or role in QUALIFYING_ROLES
            or (guess.is_event_log and role not in ("downtime", "cost", "subsystem", "pm_type"))
            or (role in timed and bool(timed & set(guess.columns)))
            or (role in ("start_time", "end_time", "end") and not dated)
        )
        if not skip:
            guess.give(role, [h for h in guess.headed(role) if suits(role, h, guess)])
        if role == "event":
            # A heading such as PMType holds work types where no other column does.
            guess.give(role, guess.headed("pm_type"))
    if "status" in guess.columns and guess.wants("event") and "status" not in guess.chosen:
        # Down or Standby in a delay log; Failed or Suspended in a table of lives.
        sample = guess.samples[guess.columns["status"]]
        if names_work(sample, guess.kind_of) or {"f"} <= set(sample.str.lower()) <= {"f", "s", "suspended"}:
            guess.columns["event"] = guess.columns.pop("status")
    if not guess.is_event_log:
        _by_values(guess)
        if "timestamp" in guess.columns:
            gappy = (guess.cells[guess.columns["timestamp"]].str.strip("0./- ") == "").any()
            guess.give("other_date", guess.headed("timestamp") if gappy else [])
    return guess


def suits(role: str, heading: str, guess: Roles) -> bool:
    sample = guess.samples[heading]
    if role == "downtime":
        # Maximo's Downtime is a yes/no flag.
        return not (are_flags(sample) and (len(sample) > 8 or "end" in guess.columns))
    if role == "age" and "timestamp" in guess.columns and "asset" in guess.columns:
        # Beside a date, "Hours" is as likely to be labour or downtime. An age keeps rising, or else keeps falling.
        head = guess.cells.head(5000)
        dates = read_dates(head[guess.columns["timestamp"]])
        rows = pd.DataFrame({"asset": head[guess.columns["asset"]], "age": read_numbers(head[heading]).as_point})
        rows["asset"] = rows["asset"].replace("", pd.NA).ffill()
        steps = (
            rows.assign(at=dates.seconds(dates.open_orders()[0]))
            .sort_values("at")
            .groupby("asset")["age"]
            .diff()
            .dropna()
        )
        return share_of((steps >= 0).to_numpy()) > 0.75
    return True


def _by_values(guess: Roles) -> None:
    """Roles that no heading claimed, where one column plainly looks the part."""

    def offer(role: str, looks: Callable[[pd.Series], bool], fullness: float = 0.7) -> None:
        if guess.wants(role):
            unnamed = [h for h in guess.free() if guess.fullness[h] >= fullness and not guess.suggested_by(h)]
            guess.give(role, [h for h in unnamed if looks(guess.samples[h])], "assumed", BY_VALUES)

    # "Start time" and "Time" may hold whole timestamps.
    for role, clock in (("timestamp", "start_time"), ("end", "end_time")):
        guess.give(
            role, [h for h in guess.free() if clock in guess.suggested_by(h) and are_spelled_dates(guess.samples[h])]
        )
    if "commissioned" not in guess.columns:
        offer("timestamp", are_spelled_dates)
    _by_words(guess)
    offer("event", lambda s: s.nunique() <= 20 and share_of([is_known_type(text, guess.kind_of) for text in s]) >= 0.6)
    offer("description", lambda s: matching(s, r"[^0-9 ] [^ ]") > 0.6 and s.nunique() > min(len(s) / 2, 12))
    offer(
        "asset",
        lambda s: s.nunique() <= 0.6 * len(s) and not (are_numbers(s) or are_dates(s)) and matching(s, "[0-9]") > 0.9,
        0.9,
    )


def _by_words(guess: Roles) -> None:
    dated = "timestamp" in guess.columns
    for role in LOOSE_ROLES:
        if (role == "meter" and {"age", "gap"} & set(guess.columns)) or (role == "end" and not dated):
            continue
        headings = [
            heading
            for heading in guess.free()
            if hints_at(heading, role)
            and len(guess.samples[heading])
            and CHECKS[role](guess.samples[heading])
            and suits("age" if role == "meter" else role, heading, guess)
        ]
        guess.give(role, sorted(headings, key=is_part_of_cost), "assumed", BY_WORDS)
    # Under a two-row heading such as Down and Up, the date and the time each come twice.
    for start, end in (("timestamp", "end"), ("start_time", "end_time")):
        twin = f"{guess.columns.get(start)} (2)"
        if twin in guess.free() and CHECKS[end](guess.samples[twin]):
            guess.give(end, [twin], "assumed", "It repeats the start's heading")
