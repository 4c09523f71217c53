"""The columns that say when a job began and ended, where headings alone do not settle it."""

import re

import numpy as np
import pandas as pd

from reliability_core.intake.meaning.columns import loose_headings as heard
from reliability_core.intake.meaning.columns.roles import Roles
from reliability_core.intake.meaning.values import are_dates, are_spelled_clocks, are_spelled_dates, matching
from reliability_core.intake.reading.dates import DAY, likeliest_seconds
from reliability_core.intake.reading.numbers import read_numbers
from reliability_core.intake.reading.text import Vocabulary, spaced
from reliability_core.words import quoted

_SINCE_NEW = Vocabulary("age edad idade cum* acumul*")


def find_start(guess: Roles) -> None:
    """Of several dates, the start is the one that says it is actual, and is neither a plan nor a finish."""
    if "timestamp" in guess.chosen or "commissioned" in guess.columns:
        return
    if "retired" in guess.columns and "retired" not in guess.chosen and heard.of_actuals(guess.columns["retired"]):
        guess.take_back("retired")
    held = guess.columns.get("timestamp", "")
    dates = [h for h in (*filter(None, [held]), *guess.filled(0.15)) if are_spelled_dates(guess.samples[h])]
    starts = [h for h in dates if not heard.of_finish(h) and "end" not in guess.suggested_by(h)]
    actual = [h for h in starts if heard.of_actuals(h) and not heard.of_plans(h)]
    if held and "timestamp" not in guess.doubts:
        if actual and (heard.of_plans(held) or heard.of_creation(held)) and held not in actual:
            guess.take_back("timestamp")
            guess.give("timestamp", actual, "assumed", f"It reads as an actual date, which {quoted(held)} is not")
            guess.give("other_date", [held] if guess.fullness[actual[0]] < 1 else [])
        return
    if not held and {"age", "gap"} & set(guess.columns) and not guess.headed("end"):
        return
    full = [h for h in starts if guess.fullness[h] >= 0.7]
    actual = [h for h in actual if guess.fullness[h] >= 0.5]
    ranked = actual or sorted(full or starts, key=lambda h: (heard.of_plans(h), not heard.of_start(h)))
    if held:
        guess.take_back("timestamp")
    if not ranked and not dates:
        ranked = [h for h in guess.filled(0.7) if matching(guess.samples[h], r"^(20[0-9]{6}|4[0-9]{4})$") > 0.9]
        ranked = [h for h in ranked if are_dates(guess.samples[h]) and not guess.suggested_by(h)]
    guess.give_by_values("timestamp", ranked, "assumed" if held or actual else "open")
    if not guess.give("end", guess.headed("end")) and not ranked:
        guess.give_by_words("end", sorted(dates, key=heard.of_plans))
    for role in ("start_time", "end_time"):
        guess.give(role, guess.headed(role) if guess.is_dated else [])


def find_clocks(guess: Roles) -> None:
    """A time of day stands just after its date, or under the date's own words."""
    order = list(guess.cells)
    for date, clock in (("timestamp", "start_time"), ("end", "end_time")):
        if date not in guess.columns or not guess.wants(clock):
            continue
        heading = guess.columns[date]
        clocks = [h for h in guess.holding(are_spelled_clocks) if not _names_a_duration(h)]
        alike = [h for h in clocks if set(spaced(heading).split()) <= set(spaced(h).split())]
        beside = [h for h in clocks if order.index(h) == order.index(heading) + 1]
        worded = list(filter(heard.of_start if clock == "start_time" else heard.of_finish, clocks))
        if not matching(guess.samples[heading], r"[1-9][0-9]?:[0-9]{2}"):
            reason = f"It holds times of day, and goes with {quoted(heading)}"
            guess.give(clock, alike or beside or worded, "assumed", reason)
    if "start_time" in guess.columns and "end" not in guess.columns:
        beside, clocks = order[order.index(guess.columns["start_time"]) + 1 :][:1], guess.holding(are_spelled_clocks)
        guess.give_by_words("end_time", list(filter(heard.of_finish, clocks)))
        second = [h for h in beside if h in clocks and not _names_a_duration(h)]
        guess.give("end_time", second, "open", "It holds a second time of day")


def _names_a_duration(heading: str) -> bool:
    words = spaced(heading)
    return bool(re.search(r"\b(dur\w*|\w*dauer|\w*downtime|hours|hrs|horas|total|tiempo|tempo|temps|lost)\b", words))


def find_end(guess: Roles) -> None:
    """A second date that nearly always comes a little after the first."""
    if "timestamp" not in guess.columns or not guess.wants("end") or "downtime" in guess.columns:
        return
    head = guess.cells.head(2000)
    start = likeliest_seconds(head[guess.columns["timestamp"]])
    for heading in guess.holding(are_spelled_dates, 0.3):
        if guess.suggested_by(heading).keys() - {"end"} or heard.of_plans(heading) or heard.of_creation(heading):
            continue
        lasted = likeliest_seconds(head[heading]) - start
        lasted = lasted[np.isfinite(lasted)]
        follows = len(lasted) and np.mean(lasted >= 0) >= 0.9 and np.median(lasted) < 7 * DAY
        if follows and (heard.of_finish(heading) or guess.is_foreign):
            guess.give("end", [heading], "assumed", "Its dates come a little after the start")
            if guess.columns.get("end_time") and "end_time" in guess.doubts:
                guess.take_back("end_time")
            find_clocks(guess)
            return


def find_gaps(guess: Roles) -> None:
    """With no dates, "Hours" that go up and down on a machine may be gaps, and sorting them would invent a trend."""
    heading = guess.columns.get("age", "")
    if not heading or "age" in guess.chosen or guess.is_dated or _SINCE_NEW(heading) or not guess.wants("gap"):
        return
    head = guess.cells.head(5000)
    keys = [head[guess.columns[role]].replace("", pd.NA).ffill() for role in ("asset",) if role in guess.columns]
    keys += [head[guess.columns[role]] for role in ("subsystem",) if role in guess.columns]
    steps = pd.Series(read_numbers(head[heading]).as_point, head.index).groupby(keys or np.zeros(len(head))).diff()
    newest_first = (steps < 0).sum() > 4 and not (steps > 0).any()
    if (steps < 0).sum() > 0.2 * steps.count() and not newest_first:
        reason = "It does not keep rising, as ages would. It may instead hold ages in no order (--map age=COLUMN)"
        guess.give("gap", [guess.take_back("age")], "open", reason)
