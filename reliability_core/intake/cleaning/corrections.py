"""What is done to a table before its rows are read: the user's corrections, and the notes on how it was read."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliability_core.arrays import Ints
from reliability_core.intake.cleaning.ledger import Ledger
from reliability_core.intake.meaning.columns.unused import LOOKS
from reliability_core.intake.meaning.mapped import Mapped
from reliability_core.intake.reading.reasons import Reason
from reliability_core.intake.reading.tables import EXCEL_ERROR, Table
from reliability_core.intake.recipe import Correction
from reliability_core.words import listed, quoted


def corrected(table: Table, rows: Ints, corrections: Sequence[Correction], ledger: Ledger) -> Table:
    cells = table.cells
    for correction in corrections:
        if not {*correction.row, *correction.cells} <= set(cells):
            continue
        match = np.ones(len(cells), dtype=bool)
        for heading, value in correction.row.items():
            match &= (table.cells[heading] == re.sub(EXCEL_ERROR, "", value)).to_numpy(dtype=bool)
        if correction.exclude:
            ledger.leave_out(rows[match], "Excluded by the user")
        for heading, value in correction.cells.items():
            cells = cells.assign(**{heading: cells[heading].mask(match, value)})
            ledger.remark(rows[match], f"The user changed {heading} to {quoted(value)}")
    return replace(table, cells=cells)


def note_reading(mapped: Mapped, rows: Ints, ledger: Ledger) -> None:
    table = mapped.table
    for note in table.notes:
        ledger.note(note)
    if mapped.use == "ignore":
        ledger.leave_out(rows, "In a table that was not used")
        return
    for (heading, error), numbers in table.errors.items():
        remark = f"Its {quoted(heading)} is the Excel error {error}, and was left empty"
        ledger.remark(rows[table.cells.index.isin(numbers)], remark)
    if "asset" not in mapped.columns:
        ledger.note(f"No column of {quoted(table.name)} names the asset, so all its rows were taken as one machine.")
    if mapped.cost_parts:
        ledger.note(f"Cost is the sum of {listed(map(quoted, [mapped.columns['cost'], *mapped.cost_parts]))}.")
    if unused := [f"{quoted(one.heading)} ({LOOKS[one.role]})" for one in mapped.unused if one.role]:
        ledger.note(f"Not used, with what each looks like: {listed(unused, 12)}.")
    if len(shifted := table.set_aside.index[table.set_aside == Reason.OVERFLOW]):
        ledger.note(f"Left out for having more cells than headings: row {listed(shifted)} of {quoted(table.name)}.")
