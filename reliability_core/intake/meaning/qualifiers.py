"""The rows of a work type that its other columns show to be something else. Each such group is a type of its own."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools
from reliability_core.intake.job_text.activity import activity_in, is_tiered_service
from reliability_core.intake.meaning.questions import Guess
from reliability_core.intake.meaning.type_names import guess_by_name, names_a_breakdown, names_a_stop, names_a_trade
from reliability_core.intake.meaning.work_types import Evidence, is_named_after_a_part
from reliability_core.intake.reading.numbers import each_distinct
from reliability_core.intake.recipe import Recipe

SERVICE_TEXT, OTHER_TEXT = "(service in the job text)", "(other work in the job text)"
FROM_PLAN = "(raised by a plan)"
PLAN_CALL = Guess("pm", "assumed", "These rows have a maintenance plan's number")
_RARE_MARK = 0.1
"""Where fewer corrective orders than this have the breakdown mark, the site may simply not use it."""


class Subtype(NamedTuple):
    name: str
    rows: Bools
    guess: Guess


def subtypes(value: str, kind: str, evidence: Evidence, marked_share: float, recipe: Recipe) -> Iterator[Subtype]:
    """The likeliest first: a row belongs to the first that takes it. `marked_share` is over all failure types."""
    rows = evidence.rows
    unmarked = (rows["flagged"] != 1).to_numpy()
    # Whatever was done about a breakdown, it was one.
    breakdown = kind == "failure" and names_a_breakdown(value)
    for activity, positions in rows.groupby("activity", sort=False).indices.items():
        if activity and not breakdown and (guess := _by_activity(activity, kind, rows, positions)):
            yield Subtype(f"{value} / {activity}", np.isin(np.arange(len(rows)), positions) & unmarked, guess)
    if kind != "failure":
        return
    stop = names_a_stop(value)
    if not stop:
        yield Subtype(f"{value} {FROM_PLAN}", (rows["planned"] == 1).to_numpy() & unmarked, PLAN_CALL)
    yield from _by_text(value, evidence, unmarked, recipe)
    if marked_share > 0 and not stop:
        reason = f"These rows lack the breakdown mark, which {marked_share:.0%} of corrective orders have"
        guess = Guess("defect", "assumed" if marked_share >= _RARE_MARK else "open", reason)
        yield Subtype(f"{value} (no breakdown mark)", (rows["flagged"] == 0).to_numpy(), guess)


def _by_activity(activity: str, kind: str, rows: pd.DataFrame, positions: np.ndarray) -> Guess | None:
    named = guess_by_name(activity)
    if kind != "failure":
        stopped = kind == "pm" and names_a_stop(activity)
        return Guess("failure", "open", "The order type is planned, but the activity is not") if stopped else None
    if named:
        # On a corrective order, a replacement is how the failure was put right.
        if named.value in ("failure", "replacement", "start", "end"):
            return None
        return Guess(named.value, "open" if named.certainty == "open" else "assumed", "Its activity type says so")
    worded = Evidence(rows.iloc[positions]).by_text
    if worded:
        return worded._replace(certainty="open") if worded.value in ("pm", "ignore") else None
    if names_a_trade(activity) or is_named_after_a_part(activity):
        return None
    if any((other := guess_by_name(name)) and other.value == "failure" for name in rows["activity"].unique()):
        return Guess("failure", "open", "Other activities on these orders are named as repairs, and this one is not")
    return None


def _by_text(value: str, evidence: Evidence, unmarked: Bools, recipe: Recipe) -> Iterator[Subtype]:
    """Texts are weak evidence, so they overrule the user's word on a type only where the user has said so."""
    texts, named = evidence.rows["description"], guess_by_name(value)
    free = recipe.answer_at(("kinds", value)) is None
    services, others = f"{value} {SERVICE_TEXT}", f"{value} {OTHER_TEXT}"
    common = sum(map(is_tiered_service, evidence.texts)) > 0.05 * len(evidence.texts)
    if recipe.answer_at(("kinds", services)) or (free and common):
        guess = Guess("pm", "assumed", "These job texts name a routine service")
        yield Subtype(services, each_distinct(texts, is_tiered_service, bool) & unmarked, guess)
    least = 0.3 if named and named.certainty == "sure" else 0.15
    common = evidence.share("other") > least and evidence.votes["other"] > 1
    if recipe.answer_at(("kinds", others)) or (free and common):
        guess = Guess("ignore", "open", "These job texts read as waiting, cleaning or modifying")
        yield Subtype(others, (each_distinct(texts, activity_in) == "other") & unmarked, guess)
