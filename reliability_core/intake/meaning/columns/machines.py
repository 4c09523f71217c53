"""The column that names the machine, as against its kind, its model or the row."""

import re

from reliability_core.intake.job_text.machines import names_machine_kind
from reliability_core.intake.meaning.columns import loose_headings as heard
from reliability_core.intake.meaning.columns.roles import Roles
from reliability_core.intake.meaning.values import (
    are_kinds_of_machine,
    are_numbers,
    are_spelled_clocks,
    are_spelled_dates,
    is_known_type,
    matching,
    share_of,
)
from reliability_core.intake.reading.headings import unit_in
from reliability_core.intake.reading.numbers import HOURS_IN
from reliability_core.intake.reading.text import spaced
from reliability_core.words import quoted

_ROW_IDS = re.compile(r"id|item|tag|serial number")
_HOLDS_KINDS = "It holds the kind of machine"
_LIKELY = 3
"""The score of a column with a machine's heading, or with codes such as HT01 that come again and again."""


def machine_ids(guess: Roles) -> list[str]:
    """The free columns that are likely to name machines."""
    return [heading for heading, score in _id_scores(guess).items() if score >= _LIKELY]


def _id_scores(guess: Roles) -> dict[str, int]:
    """The free columns that could name the machine, the likeliest first."""
    scores = {}
    for heading in guess.filled(0.6):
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
    return dict(sorted(scores.items(), key=lambda pair: -pair[1]))


def find_asset(guess: Roles) -> None:
    if "asset" in guess.chosen or not guess.is_timed:
        return
    if "asset" in guess.by_values:
        guess.take_back("asset")
    scores = _id_scores(guess)
    likely = [heading for heading, score in scores.items() if score >= _LIKELY]
    if "asset" not in guess.columns:
        alone = [heading for heading in likely if scores[heading] == max(scores.values())]
        if len(alone) == 1:
            guess.give_by_values("asset", alone)
        elif not guess.give("asset", list(scores), "open", "No heading is known to name the machine") and guess.free():
            guess.doubts["asset"] = ("open", "No column seems to name the machine; with none, all rows are one machine")
        return
    heading = guess.columns["asset"]
    sample = guess.samples[heading]
    if _ROW_IDS.fullmatch(spaced(heading)) and sample.is_unique and len(sample) > 3 and guess.is_dated:
        if likely:
            guess.take_back("asset")
            guess.give("asset", likely, "open", f"{quoted(heading)} differs on every row")
    elif are_kinds_of_machine(sample) or (matching(sample, "[0-9]") < 0.2 and sample.str.len().median() > 2):
        _within_kinds(guess, heading, scores)


def _groups(guess: Roles, kinds: str, machines: str) -> bool:
    """Whether, by these two columns, each machine is of one kind, and a kind has several machines."""
    head = guess.cells.head(5000)
    return (
        head[machines].nunique() > head[kinds].nunique()
        and (head.groupby(machines)[kinds].nunique() == 1).mean() >= 0.9
    )


def _within_kinds(guess: Roles, heading: str, scores: dict[str, int]) -> None:
    """The asset's column holds words, which may be kinds of machine. Look for one that numbers the machines."""
    sample, head = guess.samples[heading], guess.cells.head(5000)
    kinds = are_kinds_of_machine(sample)
    reason = f"{quoted(heading)} seems to hold the kind of machine, as in {quoted(sample.iloc[0])}"
    numbered = [h for h in scores if matching(guess.samples[h], "[0-9]") > 0.9]
    finer = [
        h
        for h in numbered
        if (scores[h] > _LIKELY or not heard.of_other_things(h))
        and scores[h] >= (1 if kinds else _LIKELY)
        and _groups(guess, heading, h)
    ]
    named = [h for h in numbered if "asset" in guess.suggested_by(h) and scores[h] > _LIKELY]
    if finer:
        guess.take_back("asset")
        guess.give("asset", finer, "assumed" if kinds and scores[finer[0]] >= _LIKELY else "open", reason)
        guess.give("fleet", [heading], "assumed", _HOLDS_KINDS)
    elif named and head.groupby(heading)[named[0]].nunique().max() > 1 and guess.wants("site"):
        # Each kind numbers its own machines, so it takes both columns to name one.
        guess.give("site", [guess.take_back("asset")], "assumed", "It tells apart machines that share a number")
        guess.give("asset", named, "open", reason)


def find_class(guess: Roles) -> None:
    """A column headed Type or Class may hold the kind of machine, and not the kind of work."""
    heading = guess.columns.get("event")
    if heading and "event" not in guess.chosen and are_kinds_of_machine(guess.samples[heading]):
        guess.take_back("event")
        guess.give("fleet", [heading], "assumed", _HOLDS_KINDS)
        guess.give("event", guess.headed("event"))
    if "asset" in guess.columns and guess.wants("fleet") and guess.is_dated:
        kinds = [h for h in guess.holding(are_kinds_of_machine, 0.8) if _groups(guess, h, guess.columns["asset"])]
        guess.give("fleet", kinds, "assumed", _HOLDS_KINDS)
