"""The account of every source row: kept, merged into another, or left out and why."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from reliability_core.arrays import Bools, Ints, Texts, run_starts
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.reading.tables import Table

KEPT, MERGED, LEFT_OUT = "kept", "merged", "left out"


class Ledger:
    """Follows the data rows of some tables, numbered end to end, while they are cleaned. It also gathers the notes."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.tables = tables
        self.table = np.repeat(np.arange(len(tables)), [len(table.cells) for table in tables])
        self.row = np.concatenate([table.cells.index.to_numpy(dtype=np.int64) for table in tables])
        self.notes: list[str] = []
        self._into = np.arange(len(self.row))
        self._reasons: list[Reason | str] = [""]
        self._reason = np.zeros(len(self.row), dtype=np.int32)
        self._remarks: list[tuple[Ints, Reason | str]] = []

    @property
    def live(self) -> Bools:
        """The rows that still stand for themselves."""
        return self._into == np.arange(len(self._into))

    def live_of(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Those of these rows that still stand for themselves. They may share their values with `rows`."""
        live = self.live[rows.index]
        return rows.copy(deep=False) if live.all() else rows.take(np.flatnonzero(live))

    def where(self, row: int) -> str:
        """A row as a message names it."""
        several = len(self.tables) > 1
        return f"Row {self.row[row]}" + (f" of {self.tables[self.table[row]].name}" if several else "")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def leave_out(self, rows: Ints, reason: Reason | str) -> None:
        self.merge(rows, np.full(len(rows), -1), reason)

    def merge(self, rows: Ints, into: Ints, reason: Reason | str) -> None:
        """Rows that are already merged or left out keep their first reason. None is merged into itself."""
        rows, into = np.asarray(rows, dtype=np.int64), np.asarray(into, dtype=np.int64)
        standing = (self._into[rows] == rows) & (into != rows)
        self._reasons.append(reason)
        self._into[rows[standing]] = into[standing]
        self._reason[rows[standing]] = len(self._reasons) - 1

    def remark(self, rows: Ints, remark: Reason | str) -> None:
        """Record a change or a doubt about rows, without changing what becomes of them."""
        if len(rows):
            self._remarks.append((np.asarray(rows, dtype=np.int64), remark))

    def remark_counts(self) -> Counter[Reason | str]:
        return sum((Counter({remark: len(rows)}) for rows, remark in self._remarks), Counter())

    def final_rows(self) -> Ints:
        """The live row that stands for each row, or -1."""
        final = self._into
        while not np.array_equal(further := np.where(final >= 0, final[final], -1), final):
            final = further
        return final

    def source_rows(self, live: Ints, named: bool) -> Texts:
        """For each of these live rows, the source rows that it stands for: "12;13", or "jan.csv:12" if `named`."""
        labels = pd.Series(pd.arrays.ArrowStringArray(pa.array(self.row).cast(pa.large_string())))
        if named:
            names = pd.array([f"{table.name}:" for table in self.tables], dtype="string[pyarrow]")
            labels = pd.Series(names.take(self.table)) + labels
        final, result = self.final_rows(), labels.to_numpy(dtype=object)
        shared = np.flatnonzero((final >= 0) & (np.bincount(final + 1)[final + 1] > 1))
        shared = shared[np.argsort(final[shared], kind="stable")]
        if len(shared):
            starts = run_starts(final[shared])
            pieces = np.where(starts, result[shared], ";" + result[shared])
            result[final[shared][starts]] = np.add.reduceat(pieces, np.flatnonzero(starts))
        return result[live]

    def account(self, event_of_row: Ints) -> pd.DataFrame:
        """One line for every row of every table.

        `event` counts from 1 in the event log; 0 in `event_of_row` is none. `reason` is a `Reason` or a text.
        """
        final = self.final_rows()
        outcome = np.where(self.live, 0, np.where(final >= 0, 1, 2))
        remarks = np.full(len(final), "", dtype=object)
        for rows, remark in self._remarks:
            remarks[rows] = np.where(remarks[rows] == "", str(remark), remarks[rows] + f". {remark}")
        aside = pd.concat([table.set_aside for table in self.tables])
        extra = np.zeros(len(aside), dtype=np.int64)
        table = np.r_[self.table, np.repeat(np.arange(len(self.tables)), [len(t.set_aside) for t in self.tables])]
        row = np.r_[self.row, aside.index.to_numpy(dtype=np.int64)]
        event = np.r_[np.where(final >= 0, event_of_row[final], 0), extra]
        order = np.lexsort((row, table))
        columns = {
            "source": np.array([t.name for t in self.tables], dtype=object)[table],
            "row": row,
            "outcome": pd.Categorical.from_codes(np.r_[outcome, extra + 2], [KEPT, MERGED, LEFT_OUT]),
            "reason": np.r_[np.array(self._reasons, dtype=object)[self._reason], aside.to_numpy(dtype=object)],
            "event": pd.arrays.IntegerArray(event, event == 0),
            "remark": np.r_[remarks, np.full(len(aside), "", dtype=object)],
        }
        return pd.DataFrame({name: values[order] for name, values in columns.items()}, copy=False)
