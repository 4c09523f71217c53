"""A table with its use and the role of each column."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.events import JOB_COLUMNS, ORDERS
from reliability_core.intake.meaning.columns.loose_headings import is_part_of_cost
from reliability_core.intake.meaning.columns.roles import find_heading
from reliability_core.intake.meaning.columns.unused import Unused
from reliability_core.intake.meaning.status_names import status_of
from reliability_core.intake.meaning.values import NO, YES, are_flags
from reliability_core.intake.reading.numbers import is_blank
from reliability_core.intake.reading.tables import Table

WORK_USES = ("work", "failures", "services")


@dataclass(frozen=True, eq=False)
class Mapped:
    """`columns` gives the heading for each role. `prefix` goes before a role to name it in a recipe."""

    table: Table
    use: str
    columns: dict[str, str]
    is_event_log: bool = False
    prefix: str = ""
    unused: tuple[Unused, ...] = ()

    def texts(self, role: str) -> pd.Series:
        cells = self.table.cells
        return cells[self.columns[role]] if role in self.columns else pd.Series("", cells.index, "string[pyarrow]")

    def flagged(self) -> Floats:
        """1 where the breakdown mark is set, else 0; NaN with no such column."""
        if "breakdown" not in self.columns:
            return np.full(len(self.table.cells), np.nan)
        marks = self.texts("breakdown")
        return (~(is_blank(marks) | marks.str.lower().isin(NO).to_numpy(dtype=bool))).astype(float)

    def statuses(self) -> pd.Series:
        """A yes or no under a heading such as Cancelled or Done is put into words."""
        texts, meaning = self.texts("status"), status_of(self.columns.get("status", ""))
        if meaning not in ("done", "cancelled") or not are_flags(texts[texts != ""].head(300)):
            return texts
        yes = texts.str.lower().isin(YES)
        return texts.mask(yes, meaning).where(yes, "not started" if meaning == "done" else "")

    def planned(self) -> Floats:
        """1 where a maintenance plan raised the row, else 0; NaN with no such column."""
        if "plan" not in self.columns:
            return np.full(len(self.table.cells), np.nan)
        return (~is_blank(self.texts("plan").str.lstrip("0"))).astype(float)

    @property
    def cost_parts(self) -> list[str]:
        """With no column of totals, the further columns that add to the cost, such as parts to labour."""
        if not is_part_of_cost(self.columns.get("cost", "")):
            return []
        return [h for h in self.table.cells if is_part_of_cost(h) and h not in self.columns.values()]

    @property
    def job_columns(self) -> dict[str, str]:
        """In an event log that has all the job text's columns already, their headings. They stand as they are."""
        held = {name: found for name in (*JOB_COLUMNS, ORDERS) if (found := find_heading(self.table, name))}
        return held if self.is_event_log and set(JOB_COLUMNS) <= set(held) else {}

    @property
    def spare(self) -> list[str]:
        """The headings that have no role."""
        used = {*self.columns.values(), *self.cost_parts, *self.job_columns.values()}
        return [heading for heading in self.table.cells if heading not in used]

    @property
    def age_role(self) -> str:
        """The role that gives operating time: "age", "meter", "gap", or "" with none."""
        return next((role for role in ("age", "meter", "gap") if role in self.columns), "")

    @property
    def timing(self) -> str | None:
        """The role that places events in time. A finish alone dates a job too."""
        roles = ("age",) if self.is_event_log else ("timestamp", "end", "age", "meter", "gap")
        found = next((role for role in roles if role in self.columns), None)
        return "timestamp" if found == "end" else found
