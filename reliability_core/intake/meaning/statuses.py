"""Whether an order was done, from its status and its dates together."""

import numpy as np
import pandas as pd

from reliability_core.intake.meaning.columns import loose_headings as heard
from reliability_core.intake.meaning.mapped import Mapped
from reliability_core.intake.meaning.questions import Guess, Meanings
from reliability_core.intake.reading.dates import DAY, likeliest_seconds, read_dates
from reliability_core.intake.reading.text import Vocabulary
from reliability_core.words import counted, quoted

_DONE = {"not_done": "not done, and left out", "done": "work that was done"}
_EXPORTED = Vocabulary("export* print* run generated extract* as_at as_of impres* emitido gerado erstellt dynamic_list")
_MOST_STATUSES = 12
_GRACE = 31 * DAY
"""Work can be done this long after the last order was raised, and still be in the export."""


def open_orders(rows: pd.DataFrame, status: pd.Series, mapped: Mapped, meanings: Meanings) -> pd.Index:
    """The orders that nothing shows to have been done: released at most, with no actual date."""
    heading = mapped.columns.get("timestamp", "")
    standby = rows["undated"] & rows["other_date"].notna()
    actual = (~rows["undated"] & heard.of_actuals(heading) & (not heard.of_plans(heading))) | rows["ended"]
    # In any language, a status that never has an actual date, where others do, is that of work not yet done.
    never = ~actual.groupby(rows["status"]).transform("any") & (rows["status"] != "") & actual.any()
    found = ~actual & ((status == "released") | (never & (standby | heard.of_plans(heading)) & (status == "")))
    if not found.any():
        return rows.index[:0]
    reason = (
        f"{counted(int(found.sum()), 'order')} such as {quoted(rows['status'][found].iloc[0])} show no confirmation"
    )
    guess = Guess("not_done", "assumed", reason)
    if found.mean() >= 0.7:
        guess = Guess("done", "open", f"{reason}, but that is most of the file")
    subject = "An open order with no actual date"
    return rows.index[found & (meanings.settle(("open_orders",), subject, _DONE, guess, released="done") == "not_done")]


def unknown_statuses(rows: pd.DataFrame, status: pd.Series, meanings: Meanings) -> pd.Index:
    """The rows whose status is in no list, and which the user says were not done. Otherwise they count."""
    counts = rows["status"][(status == "") & (rows["status"] != "")].value_counts()
    guess, undone = Guess("done", "assumed", "It is no status that is known here"), []
    for name, count in counts.items() if len(counts) <= _MOST_STATUSES else ():
        if meanings.settle(("statuses", name), f"The status {quoted(name)}", _DONE, guess, rows=count) == "not_done":
            undone.append(name)
    return rows.index[rows["status"].isin(undone)]


def export_day(mapped: Mapped) -> float:
    """In seconds: the day that the title states, or else that on which the last order was raised. NaN if unknown."""
    table = mapped.table
    for caption in map(" ".join, list(table.captions.values())[:10]):
        words = pd.Series(caption.split(), dtype="string[pyarrow]")
        words = words[words.str.contains(r"[0-9][-./][0-9]+[-./][0-9]")]
        if len(words) == 1 and _EXPORTED(caption) and np.isfinite(days := read_dates(words).readings[:, :2]).any():
            return float(np.nanmax(days)) + DAY
    for heading in filter(heard.of_creation, table.cells):
        days = likeliest_seconds(table.cells[heading])
        if heading != mapped.columns.get("timestamp") and np.isfinite(days).mean() > 0.8:
            return float(np.nanmax(days)) + _GRACE
    return np.nan


def after_export(rows: pd.DataFrame, day: float, mapped: Mapped, meanings: Meanings) -> pd.Index:
    """The orders dated after `day`, the day of their export, which can only be plans."""
    late = rows["start"] >= day
    # Where most rows are later, the date was not that of this export.
    if not 0 < late.mean() <= 0.5:
        return rows.index[:0]
    last = pd.Timestamp(rows["start"][late].max(), unit="s")
    reason = f"{counted(int(late.sum()), 'order')} run on to {last:%d %b %Y}, well past the day of export"
    if heard.of_plans(mapped.columns.get("timestamp", "")) and not (rows["status"][late] == "done").all():
        guess = Guess("not_done", "assumed", f"{reason}, and their dates are plans")
    else:
        guess = Guess("done", "assumed", f"{reason}. They may be plans, or mistyped")
    subject = "An order dated after the export"
    return rows.index[late & (meanings.settle(("after_export",), subject, _DONE, guess, released="done") == "not_done")]
