"""What each work type means, from its name and from the evidence of its rows."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from reliability_core.intake.job_text.activity import activity_in
from reliability_core.intake.job_text.subsystems import names_a_part
from reliability_core.intake.meaning.questions import Guess
from reliability_core.intake.meaning.type_names import guess_by_name, kind_of_flag
from reliability_core.intake.meaning.values import NO, YES
from reliability_core.intake.reading.text import key_of
from reliability_core.words import quoted

KINDS = {
    "failure": "a failure",
    "defect": "a defect, fixed before it stopped the machine",
    "pm": "a service (PM)",
    "replacement": "a planned replacement (as new)",
    "ignore": "not maintenance, and left out",
    "start": "the start of records",
    "end": "the end of records",
}
BLANK_TYPE = "(blank)"
_VOTES = {"failure": "repairs", "pm": "services", "replacement": "change-outs", "other": "neither repairs nor services"}


class Evidence:
    """Some rows of one type. They have `description`, and `flagged` and `planned` (NaN with no such column)."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows
        self.texts = [text for text in rows["description"].iloc[:: len(rows) // 400 + 1].tolist() if text]

    @cached_property
    def votes(self) -> Counter[str]:
        return Counter(activity for activity in map(activity_in, self.texts) if activity in _VOTES)

    def share(self, activity: str) -> float:
        return self.votes[activity] / max(len(self.texts), 1)

    def said(self, activity: str) -> str:
        return f"{self.share(activity):.0%} of its job texts read as {_VOTES[activity]}"

    @property
    def examples(self) -> list[str]:
        return [text for text, _ in Counter(self.texts).most_common(3)]

    @cached_property
    def by_text(self) -> Guess | None:
        for activity, count in self.votes.most_common(1):
            if count >= max(0.3 * len(self.texts), 0.6 * self.votes.total()):
                return Guess("ignore" if activity == "other" else activity, "assumed", self.said(activity))
        return None

    @property
    def by_marks(self) -> Guess | None:
        if (share := self.rows["planned"].mean()) >= 0.8:
            return Guess("pm", "assumed", f"{share:.0%} of its rows were raised by a maintenance plan")
        if (share := self.rows["flagged"].mean()) >= 0.2:
            return Guess("failure", "assumed", f"{share:.0%} of its rows have the breakdown mark")
        return None


def guess_type(value: str, evidence: Evidence, of_alarms: bool) -> Guess:
    """`of_alarms` says that the rows are alarms, whose texts name faults whether or not the machine stopped."""
    named, worded = guess_by_name(value), evidence.by_text
    if value == BLANK_TYPE:
        return evidence.by_marks or Guess(worded.value if worded else "ignore", "open", "These rows have no work type")
    if of_alarms and not (named and named.certainty == "sure"):
        return Guess(named.value if named else "ignore", "open", "In an alarm log, only some rows stop the machine")
    if named:
        return _with_text(named, evidence)
    marked = evidence.by_marks
    if marked and worded and worded.value != marked.value:
        if worded.value == "replacement" and marked.value == "pm":
            return worded
        return marked._replace(certainty="assumed" if marked.value == "pm" else "open")
    if found := marked or worded:
        return found
    if is_named_after_a_part(value):
        return Guess("failure", "assumed", "It names a part of the machine")
    for activity, _ in evidence.votes.most_common(1):
        return Guess("ignore" if activity == "other" else activity, "open", f"Only {evidence.said(activity)}")
    return Guess("ignore", "open", "Neither its name nor its job text says what it is", "no evidence")


def _with_text(named: Guess, evidence: Evidence) -> Guess:
    """The job texts bear out a name that only suggests, or speak against it."""
    worded = evidence.by_text
    if worded is None:
        return named
    if worded.value == named.value and named.certainty != "sure":
        return Guess(named.value, "assumed", f"Its name suggests it, and {worded.reason}")
    against = "other" if named.value == "failure" else "failure" if named.value in ("pm", "ignore") else None
    if named.certainty == "sure" and (named.value != "failure" or len(evidence.texts) < 4):
        return named
    if against and evidence.share(against) > 0.5:
        return Guess(named.value, "open", f"Its name suggests it, but {evidence.said(against)}")
    return named


def guess_flag(value: str, heading: str) -> Guess | None:
    """For a yes or a no under a heading that names a kind of work."""
    kind, word = kind_of_flag(heading), value.lower()
    if kind is None or not (word in YES | NO or value == BLANK_TYPE):
        return None
    kind, answer = (kind, "yes") if word in YES else ("pm" if kind == "failure" else "failure", "no")
    return Guess(kind, "assumed", f"It is a {answer} under {quoted(heading)}")


def is_named_after_a_part(value: str) -> bool:
    return len(re.findall(r"[^\W_]+", value)) <= 3 and len(value) > 4 and names_a_part(value)


def coded_types(rows: pd.DataFrame, heading: str, by_age: bool) -> Mapping[str, str]:
    """Numeric or one-letter codes, taken only when the start and end codes stand where starts and ends must."""
    present = {value.lower() for value in rows["type"].unique()}
    if len(present) > 4 or any(len(value) > 1 for value in present):
        return {}
    if by_age:
        # Starts sort before, and ends after, whatever shares their age; the code 0 can be either.
        age = rows["age"].fillna(rows["age"].groupby(rows["asset"]).transform("median"))
        closes = rows["type"].isin(["0", "3", "S", "s"]) & (age == age.groupby(rows["asset"]).transform("max"))
        rows = rows.assign(age=age, closes=closes).sort_values(["age", "closes", "type"], kind="stable")
    codes = rows["type"].astype(str).str.lower()
    first, last = ~rows["asset"].duplicated(), ~rows["asset"].duplicated(keep="last")

    def only_on(code: str, edge: pd.Series) -> bool:
        return bool(np.all(edge[codes == code]))

    if {"0"} <= present <= set("0123") and only_on("0", first) and only_on("3", last) and not only_on("0", last):
        return {"0": "start", "1": "failure", "2": "pm", "3": "end"}
    if present == {"s", "f", "e"} and only_on("s", first) and only_on("e", last):
        return {"s": "start", "f": "failure", "e": "end"}
    pairs = [("0", "1")] if key_of(heading).startswith("censor") else [("1", "0"), ("f", "s"), ("f", "e"), ("f", "c")]
    for failure, end in pairs:
        if present <= {failure, end} and only_on(end, last):
            return {failure: "failure", end: "end"}
    return {}
