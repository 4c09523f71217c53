"""Columns of downtime and cost under headings that are in no list."""

import re

import numpy as np
import pandas as pd

from reliability_core.intake.meaning.columns import loose_headings as heard
from reliability_core.intake.meaning.columns.first_guess import suits
from reliability_core.intake.meaning.columns.roles import Roles
from reliability_core.intake.meaning.values import are_durations, are_flags, are_numbers, matching
from reliability_core.intake.reading.headings import UNIT_WORDS, unit_in
from reliability_core.intake.reading.numbers import HOURS_IN, read_numbers
from reliability_core.intake.reading.text import key_of


def looks_like_durations(guess: Roles, heading: str, by_values: bool = False) -> bool:
    """Under a heading that says nothing, values are enough only in an unknown language, or `by_values`."""
    sample = guess.samples[heading]
    if heard.of_numbering(heading) or (len(sample) > 8 and are_flags(sample)):
        return False
    if not len(sample) or not are_durations(sample) or heard.of_money(heading) or heard.hints_at(heading, "cost"):
        return False
    if unit_in(heading) in HOURS_IN or heard.of_duration(heading) or not are_numbers(sample):
        return True
    values = read_numbers(sample).as_point
    plausible = np.nanmin(values) >= 0 and np.nanmedian(values) <= 48 and not are_flags(sample)
    counts = not np.nansum(values % 1) and (np.nanmax(values) <= 5 or pd.Series(values).is_monotonic_increasing)
    return heard.of_stoppage(heading) or bool(plausible and not counts and (guess.is_foreign or by_values))


def find_downtime(guess: Roles) -> None:
    """With nothing else to give the downtime, a column of durations is never passed over in silence."""
    timed = "end_time" in guess.columns or (
        {"timestamp", "end"} <= set(guess.columns)
        and matching(guess.samples[guess.columns["end"]], r"[1-9][0-9]?:") > 0
    )
    if key_of(guess.columns.get("downtime", "")) == "duration" and "downtime" not in guess.chosen and not timed:
        guess.doubts["downtime"] = ("assumed", "In some systems it is only the planner's estimate")
    units = [h for h in guess.filled(0.5) if all(UNIT_WORDS.get(key_of(text)) in HOURS_IN for text in guess.samples[h])]
    guess.give_by_values("unit", [h for h in units if guess.samples[h].nunique() > 1 and not heard.of_other_things(h)])
    if not guess.wants("downtime") or not guess.is_dated or (timed and "timestamp" in guess.columns):
        return
    found = [
        heading
        for heading in guess.filled()
        if looks_like_durations(guess, heading)
        and not guess.suggested_by(heading).keys()
        - {"age", "downtime", "start_time", "breakdown", "description", "end"}
        and not (heard.of_other_hours(heading) and not heard.of_stoppage(heading))
        and not (heard.of_other_things(heading) and unit_in(heading) not in HOURS_IN)
        and not (are_flags(guess.samples[heading]) or heard.of_elapsed(heading))
        and not rises(guess, heading)
    ]
    named = [h for h in found if heard.of_stoppage(h) and not heard.of_other_hours(h)]
    timely = [h for h in named if unit_in(h) in HOURS_IN or heard.of_duration(h)]
    if not guess.give_by_words("downtime", timely if len(timely) == 1 else []):
        reason = "It looks like a duration, and no other column gives the downtime"
        guess.give("downtime", named or found, "open", reason)


def rises(guess: Roles, heading: str) -> bool:
    """Whether a column climbs with time on each machine, as a meter does."""
    values = read_numbers(guess.samples[heading]).as_point
    large = np.isfinite(values).any() and np.nanmedian(values) > 500
    return bool(large) and {"timestamp", "asset"} <= set(guess.columns) and suits("age", heading, guess)


def looks_like_costs(guess: Roles, heading: str) -> bool:
    sample = guess.samples[heading]
    worded = heard.of_money(heading) or re.search(r"[$€£¥₽]", heading)
    return len(sample) > 0 and are_numbers(sample) and bool(worded or matching(sample, "[$€£¥]") > 0.5)


def find_cost(guess: Roles) -> None:
    found = [h for h in guess.filled() if looks_like_costs(guess, h) and heard.could_be_spent(h)]
    guess.give("cost", found if len(found) == 1 else [], "assumed", "It holds sums of money")
