"""Each row's kind of event: its type, the meaning of that, and whatever qualifies it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Texts
from reliability_core.errors import InputError
from reliability_core.intake.job_text.activity import activity_in
from reliability_core.intake.meaning import first_release
from reliability_core.intake.meaning.mapped import Mapped
from reliability_core.intake.meaning.qualifiers import FROM_PLAN, OTHER_TEXT, PLAN_CALL, SERVICE_TEXT, subtypes
from reliability_core.intake.meaning.questions import Guess, Meanings
from reliability_core.intake.meaning.type_names import guess_by_name
from reliability_core.intake.meaning.uses import holds_alarms
from reliability_core.intake.meaning.work_types import (
    BLANK_TYPE,
    KINDS,
    Evidence,
    coded_types,
    guess_flag,
    guess_type,
    is_named_after_a_part,
)
from reliability_core.intake.reading.numbers import each_distinct
from reliability_core.intake.recipe import Recipe
from reliability_core.words import quoted

UNMARKED, FLAGGED, NOT_FLAGGED = "(any other row)", "(breakdown)", "(no breakdown)"
UNTYPED = "(all rows)"
"""The first release's name for `UNMARKED`. A recipe that gives it a kind has thereby said what its tables hold."""
LISTED = {"failures": "(listed as failures)", "services": "(listed as services)"}
KIND_COLUMNS = ["asset", "age", "type", "description", "activity", "flagged", "planned"]
# For the types that a table with no work type is given: the guess, and what a study of format 1 took.
_UNNAMED = {
    LISTED["failures"]: (Guess("failure", "sure", "The table is a list of failures"), "failure"),
    LISTED["services"]: (Guess("pm", "sure", "The table is a list of services"), "pm"),
    **dict.fromkeys(
        (UNMARKED, UNTYPED),
        (Guess("failure", "assumed", "The file has no work type, and nothing marks these out"), "failure"),
    ),
    SERVICE_TEXT: (Guess("pm", "assumed", "The job text names a service"), "pm"),
    OTHER_TEXT: (Guess("ignore", "assumed", "The job text names neither a repair nor a service"), "failure"),
    FROM_PLAN: (PLAN_CALL, "failure"),
    FLAGGED: (Guess("failure", "assumed", "The breakdown mark is set"), "failure"),
    NOT_FLAGGED: (Guess("defect", "assumed", "The breakdown mark is not set"), "ignore"),
}
MOST_TYPES = 500
_MOST_UNDECIDED, _MOST_BESIDE_FAILURES = 0.05, 0.2
"""Doubtful types are left out with a note, up to these shares of all rows and of the failures. Past them, it asks."""


def stated_types(mapped: Mapped, recipe: Recipe) -> Texts:
    """Each row's work type as the table gives it; or, with no such column, as its other columns tell."""
    if mapped.use in LISTED:
        return np.full(len(mapped.table.cells), LISTED[mapped.use], dtype=object)
    if "event" in mapped.columns:
        return each_distinct(mapped.texts("event"), lambda text: text.removesuffix(".0") or BLANK_TYPE)
    said = each_distinct(
        mapped.texts("description"), first_release.kind_of_text if recipe.keeps_guesses else activity_in
    )
    other = np.isin(said, ["other", "fitting"]) & (said == "other").any() & (recipe.kinds.get(UNTYPED) != "pm")
    flagged = mapped.flagged()
    tests = [flagged == 1, mapped.planned() == 1, said == "pm", other, flagged == 0]
    rest = UNTYPED if UNTYPED in recipe.kinds else UNMARKED
    return np.select(tests, [FLAGGED, FROM_PLAN, SERVICE_TEXT, OTHER_TEXT, NOT_FLAGGED], rest).astype(object)


@dataclass(eq=False)
class _Type:
    name: str
    evidence: Evidence
    guess: Guess
    released: str | None

    def kind(self, recipe: Recipe) -> str:
        return recipe.answer_at(("kinds", self.name)) or self.guess.value


def settle_kinds(rows: pd.DataFrame, mapped: Mapped, meanings: Meanings) -> tuple[pd.Series, pd.Index]:
    """Each row's kind; and the rows that a study of format 1 left out at once, as of unknown meaning.

    `rows` has the `KIND_COLUMNS`.
    """
    recipe, heading = meanings.recipe, mapped.columns.get("event", "")
    if rows["type"].nunique() > MOST_TYPES:
        raise InputError(
            f"{quoted(heading)} has too many different values to be the work type. Choose another column "
            "(--map event=COLUMN)."
        )
    coded = coded_types(rows, heading, "age" in mapped.columns)
    groups = rows.groupby("type", sort=False, observed=True)
    types = [_guessed(value, Evidence(group), coded, mapped, recipe) for value, group in groups]
    if not mapped.is_event_log:
        _need_failures(types, recipe)
        types = _qualified(types, recipe)
    doubtful = [t for t in types if t.guess.certainty == "open" and recipe.answer_at(("kinds", t.name)) is None]
    failures = sum(len(t.evidence.rows) for t in types if t.kind(recipe) == "failure" and t not in doubtful)
    most = min(_MOST_UNDECIDED * len(rows), _MOST_BESIDE_FAILURES * failures)
    few = sum(len(t.evidence.rows) for t in doubtful) <= most
    kinds, unknown = pd.Series("ignore", rows.index, object), rows.index[:0]
    for one in sorted(types, key=lambda t: (-len(t.evidence.rows), t.name)):
        index, guess = one.evidence.rows.index, one.guess
        if few and one in doubtful:
            named = guess_by_name(one.name) is not None
            guess = Guess(guess.value if named else "ignore", "assumed", f"{guess.reason}, and its rows are few")
        subject = "A row with no other sign" if one.name in (UNMARKED, UNTYPED) else f"Work type {quoted(one.name)}"
        place, examples = ("kinds", one.name), one.evidence.examples
        kind = meanings.settle(place, subject, KINDS, guess, released=one.released, rows=len(index), examples=examples)
        kinds[index] = kind
        if recipe.keeps_guesses and kind == "ignore" and one in doubtful and not first_release.kind_by_name(one.name):
            unknown = unknown.append(index)
    return kinds, unknown


def _guessed(value: str, evidence: Evidence, coded: Mapping[str, str], mapped: Mapped, recipe: Recipe) -> _Type:
    if value in _UNNAMED:
        return _Type(value, evidence, *_UNNAMED[value])
    if value.lower() in coded:
        guess = Guess(coded[value.lower()], "sure", "The codes stand where such codes must")
        return _Type(value, evidence, guess, None)
    released = None
    if recipe.keeps_guesses:
        part = is_named_after_a_part(value)
        released = "ignore" if value == BLANK_TYPE else first_release.kind_of_type(value, evidence.texts, part)
    guess = guess_flag(value, mapped.columns.get("event", "")) or guess_type(value, evidence, holds_alarms(mapped))
    return _Type(value, evidence, guess, released)


def _need_failures(types: list[_Type], recipe: Recipe) -> None:
    """Where no type is a failure, the likeliest one to be so is put forward, as a question."""
    if any(one.kind(recipe) == "failure" for one in types):
        return
    unanswered = [one for one in types if one.name not in _UNNAMED and not recipe.answer_at(("kinds", one.name))]
    defects = [one for one in unanswered if one.guess.value == "defect"]
    if likely := defects or [one for one in unanswered if one.guess.basis == "no evidence"]:
        commonest = max(likely, key=lambda one: len(one.evidence.rows))
        commonest.guess = Guess("failure", "open", "No other type reads as a failure, so this is only a guess")


def _qualified(types: list[_Type], recipe: Recipe) -> list[_Type]:
    marks = [one.evidence.rows["flagged"] for one in types if one.kind(recipe) == "failure"]
    marked_share = float(np.nan_to_num(pd.concat(marks).mean())) if marks else 0.0
    found = []
    for one in types:
        rows, rest = one.evidence.rows, np.ones(len(one.evidence.rows), dtype=bool)
        released = recipe.answer_at(("kinds", one.name)) or one.released
        subs = () if one.name in _UNNAMED else subtypes(one.name, one.kind(recipe), one.evidence, marked_share, recipe)
        for sub in subs:
            if (taken := sub.rows & rest).any():
                found.append(_Type(sub.name, Evidence(rows[taken]), sub.guess, released))
                rest &= ~taken
        if rest.any():
            found.append(one if rest.all() else _Type(one.name, Evidence(rows[rest]), one.guess, one.released))
    return found
