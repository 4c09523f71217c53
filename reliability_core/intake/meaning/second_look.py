"""A second look at the columns: what the first guess missed, and where it trusted a heading too far."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.intake.job_text.activity import activity_in
from reliability_core.intake.job_text.machines import names_machine_kind
from reliability_core.intake.meaning import loose_headings as heard
from reliability_core.intake.meaning.columns import BY_VALUES, BY_WORDS, Roles, suits
from reliability_core.intake.meaning.looks import (
    are_categories,
    are_dates,
    are_durations,
    are_flags,
    are_kinds_of_machine,
    are_numbers,
    are_spelled_clocks,
    are_spelled_dates,
    is_known_type,
    matching,
    names_work,
    share_of,
)
from reliability_core.intake.meaning.status_names import status_of
from reliability_core.intake.meaning.type_names import kind_by_name, kind_of_flag
from reliability_core.intake.reading.dates import DAY, read_dates
from reliability_core.intake.reading.headings import is_familiar, unit_in
from reliability_core.intake.reading.numbers import HOURS_IN, read_numbers
from reliability_core.intake.reading.text import key_of, spaced
from reliability_core.words import quoted

_ROW_IDS = re.compile(r"id|item|tag|serial number")


def second_look(guess: Roles, has_types: bool, named_types: Collection[str]) -> Roles:
    """`has_types` is false where the user has said what every row is. `named_types` are those that the recipe names."""
    if not guess.is_event_log:
        holders = [h for h in _filled(guess, 0.5) if named_types and guess.samples[h].isin(named_types).mean() > 0.5]
        guess.give("event", holders if has_types else [], "assumed", "It holds the work types that were named")
        for step in (_start, _clocks, _end, _asset, _status, _job_text, _qualifiers, _downtime, _cost, _class):
            step(guess)
        if has_types:
            _work_type(guess)
    return guess


def _filled(guess: Roles, least: float = 0.0) -> list[str]:
    return [heading for heading in guess.free() if guess.fullness[heading] > least]


def _is_dated(guess: Roles) -> bool:
    return bool({"timestamp", "end"} & set(guess.columns))


def _is_foreign(guess: Roles) -> bool:
    """Whether most headings are in an unknown language, so that an unknown one is no sign of an unimportant column."""
    return share_of([is_familiar(h) or heard.of_other_things(h) or heard.of_other_hours(h) for h in guess.cells]) < 0.5


def _start(guess: Roles) -> None:
    """Of several dates, the start is the one that says it is actual, and is neither a plan nor a finish."""
    if "timestamp" in guess.chosen or "commissioned" in guess.columns:
        return
    if "retired" in guess.columns and "retired" not in guess.chosen and heard.of_actuals(guess.columns["retired"]):
        guess.take_back("retired")
    held = guess.columns.get("timestamp", "")
    dates = [h for h in (*filter(None, [held]), *_filled(guess, 0.15)) if are_spelled_dates(guess.samples[h])]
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
        ranked = [h for h in _filled(guess, 0.7) if matching(guess.samples[h], r"^(20[0-9]{6}|4[0-9]{4})$") > 0.9]
        ranked = [h for h in ranked if are_dates(guess.samples[h]) and not guess.suggested_by(h)]
    guess.give("timestamp", ranked, "assumed" if held or actual else "open", BY_VALUES)
    if not guess.give("end", guess.headed("end")) and not ranked:
        guess.give("end", sorted(dates, key=heard.of_plans), "assumed", BY_WORDS)
    for role in ("start_time", "end_time"):
        guess.give(role, guess.headed(role) if _is_dated(guess) else [])


def _seconds(guess: Roles, heading: str) -> Floats:
    dates = read_dates(guess.cells[heading].head(2000))
    return dates.seconds(dates.open_orders()[0])


def _clocks(guess: Roles) -> None:
    """A time of day stands just after its date, or under the date's own words."""
    order = list(guess.cells)
    for date, clock in (("timestamp", "start_time"), ("end", "end_time")):
        if date not in guess.columns or not guess.wants(clock):
            continue
        own = guess.columns[date]
        clocks = [h for h in _filled(guess) if are_spelled_clocks(guess.samples[h]) and not _names_a_duration(h)]
        alike = [h for h in clocks if set(spaced(own).split()) <= set(spaced(h).split())]
        beside = [h for h in clocks if order.index(h) == order.index(own) + 1]
        worded = list(filter(heard.of_start if clock == "start_time" else heard.of_finish, clocks))
        if not matching(guess.samples[own], r"[1-9][0-9]?:[0-9]{2}"):
            guess.give(
                clock, alike or beside or worded, "assumed", f"It holds times of day, and goes with {quoted(own)}"
            )
    if "start_time" in guess.columns and "end" not in guess.columns:
        beside = order[order.index(guess.columns["start_time"]) + 1 :][:1]
        clocks = [h for h in beside if h in _filled(guess) and are_spelled_clocks(guess.samples[h])]
        finishes = [h for h in _filled(guess) if heard.of_finish(h) and are_spelled_clocks(guess.samples[h])]
        guess.give("end_time", finishes, "assumed", BY_WORDS)
        guess.give("end_time", [h for h in clocks if not _names_a_duration(h)], "open", "It holds a second time of day")


def _names_a_duration(heading: str) -> bool:
    words = spaced(heading)
    return bool(re.search(r"\b(dur\w*|\w*dauer|\w*downtime|hours|hrs|horas|total|tiempo|tempo|temps|lost)\b", words))


def _end(guess: Roles) -> None:
    """A second date that nearly always comes a little after the first."""
    if "timestamp" not in guess.columns or not guess.wants("end") or "downtime" in guess.columns:
        return
    start = _seconds(guess, guess.columns["timestamp"])
    for heading in _filled(guess, 0.3):
        if guess.suggested_by(heading).keys() - {"end"} or heard.of_plans(heading) or heard.of_creation(heading):
            continue
        if are_spelled_dates(guess.samples[heading]):
            lasted = _seconds(guess, heading) - start
            lasted = lasted[np.isfinite(lasted)]
            named = heard.of_finish(heading)
            if (
                len(lasted)
                and np.mean(lasted >= 0) >= 0.9
                and np.median(lasted) < 7 * DAY
                and (named or _is_foreign(guess))
            ):
                guess.give("end", [heading], "assumed", "Its dates come a little after the start")
                if guess.columns.get("end_time") and "end_time" in guess.doubts:
                    guess.take_back("end_time")
                _clocks(guess)
                return


def machine_ids(guess: Roles, least: int = 0) -> list[str]:
    """The free columns that could name the machine, the likeliest first."""
    return [
        heading for heading, score in sorted(_id_scores(guess).items(), key=lambda pair: -pair[1]) if score >= least
    ]


def _id_scores(guess: Roles) -> dict[str, int]:
    scores = {}
    for heading in _filled(guess, 0.6):
        sample, roles = guess.samples[heading], guess.suggested_by(heading)
        named = ("asset" in roles and not _ROW_IDS.fullmatch(spaced(heading))) or names_machine_kind(heading)
        repeats = sample.nunique() < len(sample) * (1 if len(sample) < 12 else 0.8)
        numbers = are_numbers(sample) and matching(sample, r"^[A-Z]{3} ?[0-9]|^[0-9]+ ?[A-Z]{3}$|^R ") < 0.5
        unfit = (
            (roles and not {"asset", "location", "unit"} & set(roles))
            or sample.str.len().median() > 40
            or (numbers and (matching(sample, r"^[0-9]+$") < 1 or unit_in(heading) in HOURS_IN))
            or are_spelled_dates(sample)
            or are_spelled_clocks(sample)
            or are_kinds_of_machine(sample)
            or share_of([is_known_type(text) for text in sample]) > 0.5
        )
        coded = not numbers and matching(sample, "[0-9]") > 0.9 and matching(sample, r" \S+ ") < 0.5
        if not unfit and (named or ((repeats or coded) and not (heard.of_type(heading) and numbers))):
            scores[heading] = 3 * named + 2 * coded + repeats
    return scores


def _asset(guess: Roles) -> None:
    if "asset" in guess.chosen or not {"timestamp", "end", "age", "meter", "gap"} & set(guess.columns):
        return
    if guess.doubts.get("asset", ("", ""))[1] == BY_VALUES:
        guess.take_back("asset")
    scores, ranked = _id_scores(guess), machine_ids(guess)
    if "asset" not in guess.columns:
        best = [heading for heading in ranked if scores[heading] >= max(3, scores[ranked[0]])]
        reason = BY_VALUES if len(best) == 1 else "No heading is known to name the machine"
        if not guess.give("asset", ranked, "assumed" if len(best) == 1 else "open", reason) and guess.free():
            guess.doubts["asset"] = ("open", "No column seems to name the machine; with none, all rows are one machine")
        return
    heading = guess.columns["asset"]
    sample, head = guess.samples[heading], guess.cells.head(5000)
    if _ROW_IDS.fullmatch(spaced(heading)) and sample.is_unique and len(sample) > 3 and _is_dated(guess):
        finer, reason = [h for h in ranked if scores[h] >= 3], f"{quoted(heading)} differs on every row"
    else:
        kinds = are_kinds_of_machine(sample)
        wordy = matching(sample, "[0-9]") < 0.2 and sample.str.len().median() > 2
        # Each machine is of one kind, and a kind has several machines.
        finer = [
            h
            for h in ranked
            if (kinds or wordy)
            and scores[h] >= (4 if not (kinds or _is_foreign(guess)) else 3 if len(sample) > 11 else 2)
            and matching(guess.samples[h], "[0-9]") > 0.9
            and head[h].nunique() > head[heading].nunique()
            and (head.groupby(h)[heading].nunique() == 1).mean() >= 0.9
        ]
        reason = f"{quoted(heading)} seems to hold the kind of machine, as in {quoted(sample.iloc[0])}"
        numbers = [h for h in ranked if "asset" in guess.suggested_by(h) and scores[h] >= 4 and wordy and not finer]
        if numbers and head.groupby(heading)[numbers[0]].nunique().max() > 1 and guess.wants("site"):
            # Each kind numbers its own machines, so it takes both columns to name one.
            guess.give("site", [guess.take_back("asset")], "assumed", "It tells apart machines that share a number")
            guess.give("asset", numbers, "open", reason)
    if finer:
        plain = scores[finer[0]] >= 3 and are_kinds_of_machine(sample)
        guess.take_back("asset")
        guess.give("asset", finer, "assumed" if plain else "open", reason)
        guess.give("fleet", [] if sample.is_unique else [heading], "assumed", "It holds the kind of machine")


def _status(guess: Roles) -> None:
    for heading in _filled(guess, 0.8) if _is_dated(guess) and guess.wants("status") else ():
        sample = guess.samples[heading]
        if not guess.suggested_by(heading) and sample.nunique() <= 200:
            found = [status_of(text) for text in sample]
            if "done" in found and share_of([bool(status) for status in found]) >= 0.8:
                guess.give("status", [heading], "assumed", BY_VALUES)


def _job_text(guess: Roles) -> None:
    """With no known heading, the job text is the column of words that most often reads as work."""
    for role in ("event", "description"):
        long = role == "description" or (
            role in guess.columns and guess.samples[guess.columns[role]].str.len().median() > 45
        )
        if guess.doubts.get(role, ("", ""))[1] == BY_VALUES and long and _is_dated(guess):
            guess.take_back(role)
    if not (guess.wants("description") and _is_dated(guess)):
        return
    ranks = {}
    for heading in _filled(guess, 0.3):
        sample = guess.samples[heading]
        worded = matching(sample, r"\pL \pL\pL|[\p{Han}\p{Hangul}]{4}") > 0.5
        if (
            worded
            and not guess.suggested_by(heading)
            and not (are_kinds_of_machine(sample) or are_spelled_dates(sample))
        ):
            work = share_of([bool(activity_in(text)) for text in sample.head(100)])
            varied = sample.nunique() > min(len(sample) / 2, 12)
            if varied or (not heard.of_type(heading) and (work > 0.3 or not heard.of_other_things(heading))):
                ranks[heading] = (varied and work > 0.1, work > 0.1, sample.nunique())
    guess.give("description", sorted(ranks, key=lambda heading: ranks[heading], reverse=True), "assumed", BY_VALUES)


def _qualifiers(guess: Roles) -> None:
    if not _is_dated(guess):
        return
    guess.give("location", guess.headed("location"))
    guess.give("plan", guess.headed("plan"))
    plans = [h for h in _filled(guess) if heard.is_plan_number(h) and matching(guess.samples[h], "[0-9]") > 0.9]
    guess.give("plan", [h for h in plans if not are_spelled_dates(guess.samples[h])], "assumed", BY_WORDS)
    flags = [h for h in _filled(guess) if are_flags(guess.samples[h]) and not guess.suggested_by(h)]
    guess.give(
        "breakdown",
        [h for h in flags if heard.of_breakdown(h) and not heard.of_other_hours(h)],
        "assumed",
        BY_WORDS,
    )
    if _is_foreign(guess):
        marks = [h for h in flags if guess.samples[h].nunique() == 1 and guess.fullness[h] < 1]
        guess.give("breakdown", marks, "open", "It marks some rows, as a breakdown indicator does")


def looks_like_durations(guess: Roles, heading: str) -> bool:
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
    return heard.of_stoppage(heading) or bool(plausible and not counts and _is_foreign(guess))


def _downtime(guess: Roles) -> None:
    """With nothing else to give the downtime, a column of durations is never passed over in silence."""
    timed = "end_time" in guess.columns or (
        {"timestamp", "end"} <= set(guess.columns)
        and matching(guess.samples[guess.columns["end"]], r"[1-9][0-9]?:") > 0
    )
    if key_of(guess.columns.get("downtime", "")) == "duration" and "downtime" not in guess.chosen and not timed:
        guess.doubts["downtime"] = ("assumed", "In some systems it is only the planner's estimate")
    if not guess.wants("downtime") or not _is_dated(guess) or (timed and "timestamp" in guess.columns):
        return
    found = [
        heading
        for heading in _filled(guess)
        if looks_like_durations(guess, heading)
        and not guess.suggested_by(heading).keys()
        - {"age", "downtime", "start_time", "breakdown", "description", "end"}
        and not (heard.of_other_hours(heading) and not heard.of_stoppage(heading))
        and not (heard.of_other_things(heading) and unit_in(heading) not in HOURS_IN)
        and not are_flags(guess.samples[heading])
        and not rises(guess, heading)
    ]
    named = [h for h in found if heard.of_stoppage(h) and not heard.of_other_hours(h)]
    timely = [h for h in named if unit_in(h) in HOURS_IN or heard.of_duration(h)]
    if not guess.give("downtime", timely if len(timely) == 1 else [], "assumed", BY_WORDS):
        guess.give(
            "downtime", named or found, "open", "It looks like a duration, and no other column gives the downtime"
        )


def rises(guess: Roles, heading: str) -> bool:
    """Whether a column climbs with time on each machine, as a meter does."""
    values = read_numbers(guess.samples[heading]).as_point
    large = np.isfinite(values).any() and np.nanmedian(values) > 500
    return bool(large) and {"timestamp", "asset"} <= set(guess.columns) and suits("age", heading, guess)


def looks_like_costs(guess: Roles, heading: str) -> bool:
    sample = guess.samples[heading]
    worded = heard.of_money(heading) or re.search(r"[$€£¥₽]", heading)
    return len(sample) > 0 and are_numbers(sample) and bool(worded or matching(sample, "[$€£¥]") > 0.5)


def _cost(guess: Roles) -> None:
    found = [h for h in _filled(guess) if looks_like_costs(guess, h) and heard.could_be_spent(h)]
    guess.give("cost", found if len(found) == 1 and _is_dated(guess) else [], "assumed", "It holds sums of money")


def _class(guess: Roles) -> None:
    """A column headed Type or Class may hold the kind of machine, and not the kind of work."""
    heading = guess.columns.get("event")
    if heading and "event" not in guess.chosen and are_kinds_of_machine(guess.samples[heading]):
        guess.take_back("event")
        guess.give("fleet", [heading], "assumed", "It holds the kind of machine")
        guess.give("event", guess.headed("event"))
    if "asset" in guess.columns and guess.wants("fleet") and _is_dated(guess):
        head = guess.cells.head(5000)
        kinds = [
            h
            for h in _filled(guess, 0.8)
            if are_kinds_of_machine(guess.samples[h])
            and head[h].nunique() < head[guess.columns["asset"]].nunique()
            and (head.groupby(guess.columns["asset"])[h].nunique() == 1).mean() >= 0.9
        ]
        guess.give("fleet", kinds, "assumed", "It holds the kind of machine")


def type_candidates(guess: Roles) -> list[str]:
    """The free columns of codes that may be a work type, the likeliest first."""
    ranks = {}
    for heading in _filled(guess, 0.5):
        sample, roles = guess.samples[heading], guess.suggested_by(heading)
        named = share_of([kind_by_name(text) in ("failure", "defect", "pm", "replacement") for text in sample])
        headed = bool({"event", "activity"} & set(roles)) or (
            heard.of_type(heading) and not heard.of_other_things(heading)
        )
        if are_flags(sample):
            # A column headed Planned or Preventive says yes or no.
            ranks |= {heading: (-1.0, False, 2)} if kind_of_flag(heading) and _is_dated(guess) else {}
            continue
        few = len(sample) < 8 or sample.nunique() == 1
        if not are_categories(sample, 40 if headed else 12) and not (
            few and (named > 0.3 or (headed and _is_dated(guess)))
        ):
            continue
        unexplained = not roles and not heard.of_other_things(heading) and not are_numbers(sample)
        coded = matching(sample, r"^[A-Z]{1,4}[-_ ]?[0-9]{0,3}$") > 0.9 and sample.str.len().max() > 1
        if headed or named > 0.3 or (unexplained and _is_dated(guess) and (coded or _is_foreign(guess))):
            ranks[heading] = (-named, not headed, sample.nunique())
    return sorted(ranks, key=lambda heading: ranks[heading])


def _work_type(guess: Roles) -> None:
    status = guess.samples.get(guess.columns.get("status", ""))
    if status is not None and guess.wants("event") and "status" not in guess.chosen:
        named = share_of([kind_by_name(text) in ("failure", "ignore") and not status_of(text) for text in status])
        if named >= 0.8:
            guess.give("event", [guess.take_back("status")], "assumed", "Its values say whether the machine stopped")
    found = type_candidates(guess)
    if guess.wants("event") and not {"breakdown", "plan"} & set(guess.columns):
        sample = guess.samples[found[0]] if found else None
        plain = sample is not None and (names_work(sample) or are_flags(sample) or heard.of_work_type(found[0]))
        guess.give("event", found, "assumed" if plain else "open", "Its codes may say which rows are failures")
    if "event" in guess.columns and _is_dated(guess):
        guess.give("activity", guess.headed("activity"))
        second = [
            h
            for h in type_candidates(guess)
            if not (heard.of_other_things(h) or are_flags(guess.samples[h]))
            and (_is_foreign(guess) or share_of([kind_by_name(text) is not None for text in guess.samples[h]]) >= 0.5)
        ]
        guess.give("activity", second, "assumed", "It also says what kind of work each row was")
