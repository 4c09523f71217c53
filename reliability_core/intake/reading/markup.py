"""Tables in HTML, MHTML and Excel 2003 XML, which CMMS systems often save under the name .xls."""

import email
import email.policy
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lxml import etree

from reliability_core.errors import InputError
from reliability_core.intake.reading.decoding import decode
from reliability_core.intake.reading.grid import MOST_COLUMNS, Grid, gather


def declared_encoding(data: bytes) -> str | None:
    found = re.search(rb"""<[^>]*(?:charset|encoding)\s*=\s*["']?([A-Za-z][\w-]+)""", data[:4000])
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def is_mhtml(text: str) -> bool:
    head = text[:2000].lower()
    return bool(re.search(r"^mime-version:", head, re.MULTILINE)) and "content-type:" in head


def is_markup(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(re.search(r"<(?:\w+:)?(table|html|\?xml)", text[:200_000], re.I))


def read_mhtml(data: bytes) -> list[Grid]:
    grids = []
    try:
        for part in email.message_from_bytes(data, policy=email.policy.compat32).walk():
            payload = part.get_payload(decode=True)
            if part.get_content_type() == "text/html" and isinstance(payload, bytes):
                grids += _grids(decode(payload, part.get_content_charset() or declared_encoding(payload)).text)
    except RecursionError as error:
        raise InputError("This web archive is nested too deeply to be an export. Save it as CSV or Excel.") from error
    return _named(grids)


def read_markup(text: str) -> list[Grid]:
    return _named(_grids(text))


def _named(grids: list[Grid]) -> list[Grid]:
    if not grids:
        raise InputError("It is a web page or XML file with no table in it. Export the records as CSV or Excel.")
    return grids if len(grids) == 1 else [replace(grid, sheet=f"table {i + 1}") for i, grid in enumerate(grids)]


def _grids(text: str) -> list[Grid]:
    # The HTML parser loads no DTD and expands no entity of the file's own, so it also serves for XML.
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, huge_tree=True)
    if "urn:schemas-microsoft-com:office:spreadsheet" in text[:5000]:
        # HTML has no self-closing tags, and its styles are plain text.
        text = re.sub(r"(?s)<(ss:)?Styles>.*?Styles>", "", text)
        text = re.sub(r"<((?:ss:)?\w+)([^<>]*)/>", r"<\1\2></\1>", text)
    root = etree.fromstring(re.sub(r"(</?)ss:", r"\1", text).encode("utf-8", "replace") or b" ", parser)
    if root is None:
        return []
    etree.strip_elements(root, "script", "style", with_tail=False)
    for line_break in root.iter("br"):
        line_break.tail = f" {line_break.tail or ''}"
    innermost = [table for table in root.iter("table") if table.find(".//table") is None]
    return [grid for table in innermost if not (grid := _grid(table)).cells.empty]


def _grid(table: Any) -> Grid:
    merged: list[tuple[int, int, int]] = []
    cells = gather(_rows(table, merged))[0]
    hidden = table.xpath("../worksheetoptions/visible[contains(., 'Hidden')]")
    return Grid("", cells, merged=merged, hidden=bool(hidden))


def _rows(table: Any, merged: list[tuple[int, int, int]]) -> Iterator[list[str]]:
    """Adds to `merged` each cell that spans rows."""
    hanging: dict[int, tuple[int, str]] = {}
    for number, element in enumerate(table.iter("tr", "row")):
        row = {place: text for place, (_, text) in hanging.items()}
        hanging = {place: (left - 1, text) for place, (left, text) in hanging.items() if left > 1}
        place = 0
        for cell in element.iterchildren("td", "th", "cell"):
            place = max(place, _count(cell, "ss:index") - 1)
            while place in row:
                place += 1
            etree.strip_elements(cell, "comment", with_tail=False)
            row[place] = " ".join("".join(cell.itertext()).split())
            if below := max(_count(cell, "rowspan") - 1, _count(cell, "ss:mergedown")):
                hanging[place] = (below, row[place])
                merged.append((place, number, number + below))
            place += max(_count(cell, "colspan"), _count(cell, "ss:mergeacross") + 1)
        last = max((place for place, text in row.items() if text), default=-1)
        yield [row.get(i, "") for i in range(min(last, MOST_COLUMNS) + 1)]


def _count(cell: Any, attribute: str) -> int:
    value = cell.get(attribute, "")
    return int(value) if re.fullmatch(r"[0-9]{1,7}", value) else 0
