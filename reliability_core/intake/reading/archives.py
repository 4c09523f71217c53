"""XLSX and ODS archives, checked and made ready before the workbook reader sees them.

That reader lays out a full rectangle, however few of its cells are filled, and gives an error cell as an empty one.
"""

import io
import re
import zipfile
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np
from lxml import etree
from xlsxwriter.utility import xl_col_to_name

from reliability_core.arrays import Ints
from reliability_core.errors import InputError
from reliability_core.intake.reading.grid import LONGEST_GAP, MOST_UNPACKED_BYTES, check_size

_WIDEST_GAP = 30
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^>]*)\bt="e"')
_REFERENCE = re.compile(rb'((?:[ :]r|ref)="|(?<=[0-9]):)([A-Z]*)([0-9]+)(?=["(:])')
_ADDRESSED_TAG = re.compile(rb"<(?:\w+:)?(?:c|row|mergeCell|dimension) [^>]*>")
_EMPTY_ODS_ROWS = re.compile(rb'(?<=rows-repeated=")[0-9]{4,}(?="[^>]*>(?:<[^>]*/>)*</table:table-row>)')


@dataclass(frozen=True)
class Squeeze:
    """Rows or columns, counted from 1, with the long empty stretches taken out. Stretch i resumes at `resumes[i]`."""

    resumes: tuple[int, ...]
    moved_to: tuple[int, ...]

    @classmethod
    def of(cls, filled: Iterable[int], longest_gap: int) -> "Squeeze":
        resumes, moved_to, last = [1], [1], 0
        for place in sorted(filled):
            if place - last > longest_gap:
                moved_to.append(last - resumes[-1] + moved_to[-1] + 2)
                resumes.append(place)
            last = place
        return cls((*resumes, last + 1), (*moved_to, last + 1 - resumes[-1] + moved_to[-1]))

    @property
    def needed(self) -> bool:
        return len(self.resumes) > 2

    def __call__(self, place: int) -> int:
        i = min(bisect_right(self.resumes, max(place, 1)), len(self.resumes) - 1) - 1
        return min(place - self.resumes[i] + self.moved_to[i], max(self.moved_to[i + 1] - 1, 1))

    def originals(self, places: Ints) -> Ints:
        i = np.searchsorted(self.moved_to, places, side="right") - 1
        return places + (np.array(self.resumes) - self.moved_to)[i]


def prepared(data: bytes) -> tuple[bytes, dict[str, Squeeze]]:
    """The archive with its errors as text and its long gaps closed; and how each squeezed sheet's rows have moved."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"It unpacks to more than {MOST_UNPACKED_BYTES >> 20:,} MB. Save the records as CSV.")
        if not any(name.lower().startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise InputError("It is a ZIP archive or a document, not a workbook. Give the CSV or Excel file itself.")
        rewritten, moved = {}, {}
        for name in archive.namelist():
            if name == "content.xml":
                with archive.open(name) as member:
                    check_size(*_ods_extent(member))
                rewritten[name] = _EMPTY_ODS_ROWS.sub(b"%d" % LONGEST_GAP, archive.read(name))
            elif re.search(r"worksheets/[^/]+\.xml$", name):
                with archive.open(name) as member:
                    rows, columns, errors = _xlsx_extent(member)
                check_size(rows.moved_to[-1] - 1, 1, laid_out=columns.moved_to[-1] - 1)
                if errors or rows.needed or columns.needed:
                    rewritten[name] = _squeezed(_ERROR_CELL.sub(rb'\1t="str"', archive.read(name)), rows, columns)
                if rows.needed:
                    moved[_sheet_name(archive, name)] = rows
        return (_repacked(archive, rewritten) if rewritten else data), moved


def _blocks(member: IO[bytes]) -> Iterator[bytes]:
    tail = b""
    while block := member.read(2**24):
        yield tail + block
        tail = block[-400:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters[:6])))


def _xlsx_extent(member: IO[bytes]) -> tuple[Squeeze, Squeeze, bool]:
    rows, columns, errors = set[bytes](), set[bytes](), False
    for block in _blocks(member):
        filled = re.findall(rb'[ :]r="([A-Z]+)([0-9]+)"[^>]*(?<!/)>', block)
        columns.update(letters for letters, _ in filled)
        rows.update(row for _, row in filled)
        errors |= b't="e"' in block
    return Squeeze.of(map(int, rows), LONGEST_GAP), Squeeze.of(map(_column_number, columns), _WIDEST_GAP), errors


def _squeezed(sheet: bytes, rows: Squeeze, columns: Squeeze) -> bytes:
    def moved(reference: re.Match[bytes]) -> bytes:
        letters = xl_col_to_name(columns(_column_number(reference[2])) - 1) if reference[2] else ""
        return reference[1] + f"{letters}{rows(int(reference[3]))}".encode()

    if not (rows.needed or columns.needed):
        return sheet
    return _ADDRESSED_TAG.sub(lambda tag: _REFERENCE.sub(moved, tag[0]), sheet)


def _sheet_name(archive: zipfile.ZipFile, member: str) -> str:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    book, links = (
        etree.fromstring(archive.read(f"xl/{n}"), parser) for n in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    link = next((one.get("Id") for one in links if member.endswith(one.get("Target", "?").lstrip("/"))), None)
    return next((sheet.get("name") for sheet in book.iter("{*}sheet") if link in sheet.values()), "")


def _ods_extent(member: IO[bytes]) -> tuple[int, int]:
    """The largest repeats of a row or a cell that holds something. Repeats of empty ones only pad a sheet."""
    rows = columns = 1
    for block in _blocks(member):
        filled_rows = re.findall(rb'rows-repeated="([0-9]+)"[^>]*>(?:<[^>]*/>)*<[^>/]*value-type', block)
        filled_cells = re.findall(rb'columns-repeated="([0-9]+)"[^>]*(?<!/)><text:', block)
        rows, columns = max([rows, *map(int, filled_rows)]), max([columns, *map(int, filled_cells)])
    return rows, columns


def _repacked(archive: zipfile.ZipFile, rewritten: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, rewritten[name] if name in rewritten else archive.read(name))
    return buffer.getvalue()
