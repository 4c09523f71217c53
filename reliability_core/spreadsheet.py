"""Tables as files that a spreadsheet opens without running anything in them."""

import io
import re
from collections.abc import Mapping

import pandas as pd

# Quotes already in front of a formula get one more, so that removing one always restores the text.
_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])")
_GUARD = re.compile(r"^'(?='*[=+\-@\t\r])")


def _guard(value: object) -> object:
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def unguard(text: str) -> str:
    """Undo the quote that `to_csv` puts before text that looks like a formula."""
    return _GUARD.sub("", text)


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which text that a spreadsheet would run as a formula starts with a quote."""
    safe = table.copy()
    for column in safe.select_dtypes(["object", "category", "string"]):
        values = safe[column].astype(object)
        safe[column] = values.map({value: _guard(value) for value in values.unique()})
    return safe.rename(columns=_guard).to_csv(index=False, lineterminator="\n", date_format="%Y-%m-%d %H:%M:%S")


def to_xlsx(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook with real numbers and dates, in which text is never a formula or a link."""
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="xlsxwriter", datetime_format="yyyy-mm-dd hh:mm") as writer:
        for name, table in sheets.items():
            sheet = writer.book.add_worksheet(name)
            sheet.add_write_handler(str, lambda to, *cell: to.write_string(*cell) if cell[2] else to.write_blank(*cell))
            table.to_excel(writer, sheet_name=name, index=False, freeze_panes=(1, 0))
            sheet.set_column(0, max(len(table.columns) - 1, 0), 20)
    return buffer.getvalue()
