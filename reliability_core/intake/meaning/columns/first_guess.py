"""A first guess at each column's role: by its heading, confirmed by its values; else by its values alone."""

from collections.abc import Callable

import pandas as pd

from reliability_core.intake.meaning.columns.loose_headings import LOOSE_ROLES, hints_at, is_part_of_cost
from reliability_core.intake.meaning.columns.roles import QUALIFYING_ROLES, Roles
from reliability_core.intake.meaning.values import (
    CHECKS,
    are_dates,
    are_flags,
    are_numbers,
    are_spelled_dates,
    is_known_type,
    matching,
    names_work,
    share_of,
)
from reliability_core.intake.reading.dates import likeliest_seconds
from reliability_core.intake.reading.headings import ROLES
from reliability_core.intake.reading.numbers import read_numbers

_ORDER_OF_CHOICE = [
    "asset", "timestamp", "end", "start_time", "end_time", "event", "pm_type", "meter", "age", "gap",
]  # fmt: skip


def first_guess(guess: Roles) -> Roles:
    if guess.is_event_log:
        for role, heading in guess.log_columns.items():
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
        assets = head[guess.columns["asset"]].replace("", pd.NA).ffill()
        at, age = likeliest_seconds(head[guess.columns["timestamp"]]), read_numbers(head[heading]).as_point
        steps = pd.DataFrame({"asset": assets, "at": at, "age": age}).sort_values("at").groupby("asset")["age"].diff()
        return share_of(steps.dropna() >= 0) > 0.75
    return True


def _by_values(guess: Roles) -> None:
    """Roles that no heading claimed, where one column plainly looks the part."""

    def offer(role: str, looks: Callable[[pd.Series], bool], fullness: float = 0.7) -> None:
        if guess.wants(role):
            unnamed = [h for h in guess.free() if guess.fullness[h] >= fullness and not guess.suggested_by(h)]
            guess.give_by_values(role, [h for h in unnamed if looks(guess.samples[h])])

    # "Start time" and "Time" may hold whole timestamps.
    for role, clock in (("timestamp", "start_time"), ("end", "end_time")):
        clocks = [h for h in guess.free() if clock in guess.suggested_by(h)]
        guess.give(role, [h for h in clocks if are_spelled_dates(guess.samples[h])])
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
        guess.give_by_words(role, sorted(headings, key=is_part_of_cost))
    # Under a two-row heading such as Down and Up, the date and the time each come twice.
    for start, end in (("timestamp", "end"), ("start_time", "end_time")):
        twin = f"{guess.columns.get(start)} (2)"
        if twin in guess.free() and CHECKS[end](guess.samples[twin]):
            guess.give(end, [twin], "assumed", "It repeats the start's heading")
