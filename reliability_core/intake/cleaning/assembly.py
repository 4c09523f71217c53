"""The last step of the intake: aged jobs and further columns become the event log."""

import numpy as np
import pandas as pd

from reliability_core.arrays import with_columns
from reliability_core.events import COLUMNS, FLEET, TEXT_COLUMNS, EventLog
from reliability_core.intake.cleaning.ages import Aged
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.reading.numbers import is_blank, read_numbers


def event_log(
    aged: Aged, further: pd.DataFrame, fleets: dict[str, str] | None, unit: str, ledger: Ledger, several: bool
) -> tuple[EventLog, np.ndarray]:
    jobs = aged.jobs
    sources = ledger.source_rows(jobs.index.to_numpy(), several)
    if "source_rows" in jobs:
        sources = np.where(jobs["source_rows"].isna(), sources, jobs["source_rows"])
    parts = (with_columns(jobs, source_rows=sources), aged.edges)
    frame = pd.DataFrame(
        {name: np.concatenate([_column(part, name) for part in parts]) for name in COLUMNS}, copy=False
    )
    frame["timestamp"] = frame["timestamp"].to_numpy().astype("datetime64[s]")
    origin = np.r_[jobs.index, np.full(len(aged.edges), -1)]
    for name in further:
        missing = "" if further[name].dtype == object else np.nan
        frame[name] = further[name].reindex(origin, fill_value=missing).to_numpy()
        frame[name] = _settled(frame[name]) if name != FLEET and "source_rows" not in aged.jobs else frame[name]
        if (frame[name].isna() | (frame[name] == "")).all():
            del frame[name]
    if fleets:
        frame[FLEET] = frame["asset"].map(fleets).fillna("")
    elif fleets is not None and FLEET in frame:
        del frame[FLEET]
    # The origin rides along as a further column, to find each row's event after sorting.
    marker = "\0origin"
    frame[marker] = origin
    ordered = EventLog.from_frame(frame, unit).frame
    origin = ordered.pop(marker).to_numpy()
    event_of_row = np.zeros(len(ledger.row), dtype=np.int64)
    event_of_row[origin[origin >= 0]] = np.flatnonzero(origin >= 0) + 1
    return EventLog(ordered, unit), event_of_row


def _column(rows: pd.DataFrame, name: str) -> np.ndarray:
    """The values for this column of the log. `EventLog.from_frame` sees to any missing text."""
    dtype, missing = (object, "") if name in TEXT_COLUMNS else (float, np.nan)
    column = rows.get({"event": "kind", "timestamp": "start"}.get(name, name))
    return np.full(len(rows), missing, dtype) if column is None else column.to_numpy(dtype)


def _settled(column: pd.Series) -> pd.Series:
    """A further column is numeric or not by the rows that were kept, as it will be when the log is read back."""
    if column.dtype != object:
        return column
    texts = column.astype("string[pyarrow]")
    numbers, filled = read_numbers(texts), ~is_blank(texts)
    numeric = filled.any() and np.isfinite(numbers.as_point[filled]).mean() >= 0.9 and not numbers.doubtful.any()
    return pd.Series(numbers.as_point) if numeric else column
