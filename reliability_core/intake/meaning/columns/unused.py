"""The columns that were given no role, and what each looks like."""

from collections.abc import Sequence
from typing import NamedTuple

from reliability_core.intake.meaning.columns import loose_headings as heard
from reliability_core.intake.meaning.columns.amounts import looks_like_costs, looks_like_durations, rises
from reliability_core.intake.meaning.columns.machines import machine_ids
from reliability_core.intake.meaning.columns.roles import Roles
from reliability_core.intake.meaning.columns.work import type_candidates
from reliability_core.intake.meaning.values import are_numbers, are_spelled_clocks, are_spelled_dates

LOOKS = {
    "downtime": "durations",
    "timestamp": "dates",
    "start_time": "times of day",
    "cost": "costs",
    "meter": "a meter",
    "event": "a work type",
    "asset": "machines",
}


class Unused(NamedTuple):
    """`role` is the one of `LOOKS` that the column could have, or empty."""

    heading: str
    role: str
    examples: tuple[str, ...]


def _looks_like_a_meter(guess: Roles, heading: str) -> bool:
    if not are_numbers(guess.samples[heading]):
        return False
    named = "meter" in guess.suggested_by(heading) or heard.hints_at(heading, "meter")
    return named or (looks_like_durations(guess, heading) and rises(guess, heading))


def unused_columns(guess: Roles, headings: Sequence[str]) -> tuple[Unused, ...]:
    if guess.is_event_log:
        return ()
    types, ids = type_candidates(guess), machine_ids(guess)
    untimed = guess.is_dated and not {"downtime", "end", "end_time"} & set(guess.columns)

    def role_of(heading: str) -> str:
        sample = guess.samples[heading]
        tests = {
            "timestamp": lambda: are_spelled_dates(sample),
            "start_time": lambda: are_spelled_clocks(sample) and not heard.of_duration(heading),
            "cost": lambda: looks_like_costs(guess, heading),
            "meter": lambda: _looks_like_a_meter(guess, heading),
            "downtime": lambda: looks_like_durations(guess, heading, untimed and not heard.of_other_things(heading)),
            "event": lambda: heading in types,
            "asset": lambda: heading in ids,
        }
        return next((role for role, test in tests.items() if len(sample) and test()), "")

    return tuple(Unused(h, role_of(h), tuple(guess.samples[h].drop_duplicates().head(3))) for h in headings)
