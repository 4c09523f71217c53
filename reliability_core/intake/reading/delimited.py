"""Text with separators, and SAP's framed text lists."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from reliability_core.intake.reading.grid import Grid, check_size, gather, trimmed
from reliability_core.intake.reading.headings import roles_for
from reliability_core.progress import Progress

_SPACE = " "
_SEPARATORS = ("\t", ";", ",", "|", _SPACE)
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")


def read_delimited(text: str, progress: Progress) -> Grid:
    declared = re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE)
    head = [line[:100_000] for line in islice(_lines(text), 200)]
    if sum(line.lstrip().startswith("|") for line in head) > sum(bool(line.strip("-= \r\n")) for line in head) / 3:
        return Grid("", gather(_framed_rows(_lines(text), head))[0], separator="|")
    separator = (
        declared[1] if declared and declared[1] != '"' else max(_SEPARATORS, key=lambda s: _plausibility(head, s))
    )
    total = max(text.count("\n"), text.count("\r"))
    if '"' not in text:
        check_size(total, 1)

    if total > 20_000 and separator != _SPACE and (grid := _read_regular(text, head, separator, total)):
        return grid

    def counted_lines() -> Iterator[str]:
        lines = _lines(text)
        for done in range(0, total + 1, 50_000):
            progress(done / (total + 1), f"Reading row {done:,} of {total:,}")
            yield from islice(lines, 50_000)
        yield from lines

    for escape in (None, "\\") if '\\"' in text else (None,):
        with suppress(csv.Error):
            return Grid("", *gather(_quoted_rows(counted_lines(), separator, escape)), separator)
    note = "The file has a stray quotation mark, so each line was read as one row."
    return Grid("", *gather(_split(line, separator) for line in counted_lines()), separator, [note])


def _read_regular(text: str, head: list[str], separator: str, line_ends: int) -> Grid | None:
    """A long file whose rows after the head are one line each and equally wide is quicker through Arrow."""
    top = "".join(head)
    odd_quotes = '"' in text and any(odd in text for odd in ('\\"', f'{separator} "'))
    if top.count('"') % 2 or not text.startswith(top) or odd_quotes:
        return None
    try:
        cells, widths = gather(_quoted_rows(head, separator, None))
        names = [str(i) for i in range(widths[-1])]
        check_size(line_ends, len(names))
        rest = arrow_csv.read_csv(
            pa.BufferReader(text[len(top) :].encode()),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except (csv.Error, ValueError):
        return None
    if len(names) != cells.shape[1] or len(head) + len(rest) != line_ends + (text[-1] not in "\r\n"):
        return None
    whole = {i: trimmed(pa.concat_arrays([pa.array(cells[i]), *rest[i].chunks])) for i in cells}
    frame = pd.DataFrame({i: pd.arrays.ArrowStringArray(column) for i, column in whole.items()})
    return Grid("", frame, np.r_[widths, np.full(len(rest), len(names))], separator)


def _lines(text: str) -> Iterator[str]:
    return map(re.Match.group, _LINE.finditer(text))


def _quoted_rows(lines: Iterable[str], separator: str, escape: str | None) -> Iterator[list[str]]:
    if separator == _SPACE:
        yield from (_split(line, separator) for line in lines)
        return
    reader = csv.reader(lines, delimiter=separator, escapechar=escape, strict=True, skipinitialspace=True)
    seen = 0
    for row in reader:
        # Two stray quotes can pair up and swallow the rows between them into one cell.
        if reader.line_num > seen + 1 and any(c.count(separator) >= max(len(row) - 1, 2) and "\n" in c for c in row):
            swallowed = max((cell.splitlines() for cell in row), key=len)
            if sum(line.count(separator) for line in swallowed) >= (len(swallowed) - 1) * (len(row) - 1):
                raise csv.Error
        seen = reader.line_num
        yield row


def _split(line: str, separator: str) -> list[str]:
    line = line.rstrip("\r\n")
    if separator == _SPACE:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    try:
        return next(csv.reader([line], delimiter=separator, strict=True, skipinitialspace=True), [])
    except csv.Error:
        return [cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell for cell in line.split(separator)]


def _plausibility(head: list[str], separator: str) -> tuple[bool, int, int]:
    """Whether most lines split alike, then the known headings on one line, then the lines that agree."""
    try:
        rows = [row for row in _quoted_rows(head, separator, None) if any(row)]
    except csv.Error:
        # The head may stop inside a quoted cell, and a wrong separator splits those cells' lines.
        whole = re.sub(r'"[^"]*"', lambda cell: " ".join(cell[0].splitlines()), "".join(head))
        lines = _lines(whole) if re.search(r'(?:^|[,;\t|])"[^"]*\n[^"]*"[,;\t|\r\n]', "".join(head)) else head
        rows = [_split(line, separator) for line in lines if line.strip()]
    width, agreeing = max(Counter(len(row) for row in rows).items(), key=lambda pair: pair[1], default=(1, 0))
    known = max((sum(bool(roles_for(cell.strip())) for cell in row[:500]) for row in rows[:50]), default=0)
    if separator == _SPACE:
        lone = all(len(row) == width for row in rows[len(rows) // 4 :]) and known > 1
        others = any(other in "".join(head[-3:]) for other in "\t;,|")
        return lone and not others, known if lone and not others else -1, 0
    return width > 1 or known > 1, known if width > 1 or known > 1 else 0, agreeing if width > 1 else 0


def _framed_rows(lines: Iterable[str], head: list[str]) -> Iterator[list[str]]:
    """Cut at the bars of the usual line, so that a bar inside job text stays in its cell."""
    layouts = Counter(tuple(m.start() for m in re.finditer(r"\|", line)) for line in head if line.count("|") > 2)
    bars = layouts.most_common(1)[0][0] if layouts else ()
    for raw in lines:
        line = raw.rstrip()
        if not line.strip("|-=+: "):
            yield []
        elif bars and len(line) == bars[-1] + 1 and all(line[at] == "|" for at in bars):
            yield [line[left + 1 : right] for left, right in pairwise(bars)]
        else:
            yield line.strip().removeprefix("|").removesuffix("|").split("|")
