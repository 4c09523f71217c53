"""Dates and times of day as people and systems write them."""

import datetime as dt
import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliability_core.arrays import Bools, Floats, Ints
from reliability_core.intake.reading.numbers import BLANKS
from reliability_core.intake.reading.text import plain

DAY = 86_400.0
ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = (
    "jan ene oca janv gen sty янв", "feb fev sub lut фев", "mar mrz maer mrt мар", "apr abr avr nis kwi апр",
    "may mai mag mei maj маи мая", "jun juin haz giu cze июн", "jul juil tem lug lip июл",
    "aug ago aou agu agt sie авг", "sep set eyl wrz сен", "oct okt out eki ott paz окт", "nov kas lis ноя",
    "dec dez dic ara des gru дек",
)  # fmt: skip
_MONTH_OF = {stem: month for month, stems in enumerate(_MONTHS, 1) for stem in stems.split()}
_TIME = re.compile(
    r"([0-9]{1,2})[:h]([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))? ?(?:([ap])\.? ?m\.?)? ?"
    r"(z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?"
)
_ZONE = r"(?i) ?(?:z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)$"
_BEFORE_CLOCK = r"(?:[ ,]+|T)((?:[上下]午 ?|오[전후] ?)?[0-9]{1,2}[:h][0-9]{2})"
_PLAIN_DAY, _PLAIN_CLOCK = re.compile(r"[-0-9./]*"), re.compile(r"(?:[0-9]{1,2}:[0-9]{2}[^\t]*)?")
_EXCEL_EPOCH = 25_569
Readings = tuple[float, float, float]
_UNREADABLE: Readings = (math.nan,) * 3


@dataclass(frozen=True, eq=False)
class Dates:
    """A column in seconds since 1970 under each of `ORDERS`, shape (rows, 3); NaN where an order cannot read a cell.

    `dotted` says that it is written 01.02.2024, which no country reads month first. `midnights` is the same column
    as dates, if all its times are local midnight with an offset from UTC, or converted to UTC.
    """

    readings: Floats
    blank: Bools
    dotted: bool
    midnights: Floats | None = None

    def readable(self) -> np.ndarray:
        """How many cells each order reads."""
        return np.isfinite(self.readings).sum(axis=0)

    def open_orders(self) -> list[str]:
        """The orders that the column allows and that read it differently. One means that the column settles it.

        An order must read all but a stray typo of what the best order reads, and such a typo needs a clear majority.
        """
        counts, finite = self.readable(), np.isfinite(self.readings)
        best = int(counts.argmax())
        orders: list[int] = []
        for i in [best, *(i for i in range(3) if i != best)]:
            alone, against = (finite[:, i] & ~finite[:, best]).sum(), (finite[:, best] & ~finite[:, i]).sum()
            differs = all(not np.array_equal(self.readings[:, i], self.readings[:, j], equal_nan=True) for j in orders)
            if differs and against <= 4 * alone:
                orders.append(i)
        names = [ORDERS[i] for i in orders]
        # Year first with two digits is rare, and is taken only where nothing else reads the column.
        names = [name for name in names if name != "ymd"] or names
        return ["dmy"] if self.dotted and "dmy" in names else names

    def seconds(self, order: str) -> Floats:
        return self.readings[:, ORDERS.index(order)]


def read_dates(texts: pd.Series) -> Dates:
    """The date and the time are read apart, since a million timestamps hold only a few thousand of each."""
    (codes, spelled), (clock_codes, clocks) = _days_and_clocks(pa.array(texts))
    readings = np.array([_day(text) for text in spelled], dtype=float).reshape(-1, 3)[codes]
    blank = np.array([t.lower() in BLANKS or not t.strip("0./- ") for t in spelled], dtype=bool)[codes]
    times = np.array([time_of_day(text) if text else 0.0 for text in clocks], dtype=float)[clock_codes, None]
    midnights = _midnights(readings, times, [text for text in clocks[:8] if text])
    dotted = any(re.match(r"[0-9]{1,2}\. ?[0-9]{1,2}\.", text) for text in spelled[:50])
    return Dates(np.round(readings + times), blank, dotted, midnights)


def _days_and_clocks(texts: pa.Array) -> list[tuple[Ints, list[str]]]:
    """For each of the two: every cell's code, and the different texts."""
    # Usually a space parts them, which is found several times quicker than the pattern.
    (_, days), (_, clocks) = halves = _halves(texts, " ")
    if all(map(_PLAIN_DAY.fullmatch, days)) and all(map(_PLAIN_CLOCK.fullmatch, clocks)):
        return halves
    return _halves(pc.replace_substring_regex(texts, _BEFORE_CLOCK, "\t\\1", max_replacements=1), "\t")


def _halves(texts: pa.Array, mark: str) -> list[tuple[Ints, list[str]]]:
    closed = pc.binary_join_element_wise(texts, pa.scalar("", texts.type), pa.scalar(mark, texts.type))
    parts = pc.split_pattern(closed, mark, max_splits=1)
    found = (pd.factorize(pd.arrays.ArrowStringArray(pc.list_element(parts, i))) for i in (0, 1))
    (day_codes, days), (clock_codes, clocks) = found
    return [(day_codes, days.tolist()), (clock_codes, [text.removesuffix(mark) for text in clocks.tolist()])]


def likeliest_seconds(texts: pd.Series) -> Floats:
    """A column of dates under the order that reads most of it, for a look that asks no question."""
    dates = read_dates(texts)
    return dates.seconds(dates.open_orders()[0])


def _midnights(days: Floats, times: Floats, clocks: list[str]) -> Floats | None:
    """The local dates, if the column's different `clocks` all stand for local midnight."""
    if not 0 < len(clocks) <= 6 or not all(re.search(_ZONE, text) for text in clocks):
        return None
    if not any(time_of_day(re.sub(_ZONE, "", text)) for text in clocks):
        return days
    # Midnight converted to another zone is one time on every row, give or take summer time.
    utc = np.array([time_of_day(text) for text in clocks]) % DAY
    converted = len(days) >= 4 and np.ptp(utc) in (0, 3600) and not any(utc % 1800)
    return np.floor((days + times + 13 * 3600) / DAY) * DAY if converted else None


def month_of(text: str) -> int | None:
    """The month that a text names in words, the last if there are several."""
    stems = (_MONTH_OF.get(word[:4]) or _MONTH_OF.get(word[:3]) for word in re.findall(r"[^\W\d_]{3,}", plain(text)))
    return next(reversed([month for month in stems if month]), None)


def time_of_day(text: str) -> float:
    """Seconds after midnight, less any offset from UTC: 14:30, 2:30 PM, 24:00:00, 143000 or Excel's 0.604. Else NaN."""
    if half := re.fullmatch(r"(?:([上下])午|오([전후])) ?(.*)", text):
        text = half[3] + (" am" if (half[1] or half[2]) in "上전" else " pm")
    if re.fullmatch(r"0?[.,][0-9]+", text):
        return round(float(text.replace(",", ".")) * DAY)
    if re.fullmatch(r"[0-9]{1,2}\.[0-5][0-9]", text):
        text = text.replace(".", ":")
    if re.fullmatch(r"[0-9]{1,6}", text):
        digits = text.zfill(6) if len(text) > 4 else text.zfill(4) + "00"
        text = f"{digits[:2]}:{digits[2:4]}:{digits[4:]}"
    match = _TIME.fullmatch(re.sub(r"^1(899|900|970)-[0-9-]{5}[ t]", "", " ".join(text.lower().split())))
    if not match or (match[4] and int(match[1]) > 12):
        return math.nan
    hours = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1])
    seconds = 3600 * hours + 60 * int(match[2]) + float((match[3] or "0").replace(",", "."))
    zone = (match[5] or "").replace(":", "")
    offset = int(f"{zone[0]}1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:] or 0)) if zone[:1] in ("+", "-") else 0
    return seconds - offset if seconds <= DAY else math.nan


def _seconds(year: int, month: int, day: int) -> float:
    year += 0 if year > 99 else 2000 if year < 70 else 1900
    year -= 543 * (2520 < year < 2600)  # The Buddhist era, as Thai systems write it.
    try:
        return (dt.date(year, month, day) - dt.date(1970, 1, 1)).days * DAY if 1950 <= year <= 2200 else math.nan
    except ValueError:
        return math.nan


def _day(text: str) -> Readings:
    text = text.lstrip("'")
    if len(text) > 40:
        return _UNREADABLE
    if not text.isascii():
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
        text = re.sub(r"^([0-9]{4}) ?[年년] ?([0-9]{1,2}) ?[月월] ?([0-9]{1,2}) ?[日일]?$", r"\1-\2-\3", text)
        text = re.sub(r" ?г\.?$", "", text)
    text = re.sub(r"(?<=^[0-9]{4}-[0-9]{2}-[0-9]{2})(Z| ?[-+][0-9]{2}:?[0-9]{2})$", "", text)
    if re.fullmatch(r"[2-7][0-9]{4}(?:[.,][0-9]+)?", text):
        return ((float(text.replace(",", ".")) - _EXCEL_EPOCH) * DAY,) * 3
    if compact := re.fullmatch(r"((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})(?:[ T]?([0-9]{6})|\.0)?", text):
        return (_seconds(*map(int, compact.groups()[:3])) + time_of_day(compact[4] or "0"),) * 3
    if numeric := re.fullmatch(r"(?:[A-Za-z]+,? )?([0-9]{1,4})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{1,4})\.?", text):
        a, b, c = int(numeric[1]), int(numeric[3]), int(numeric[4])
        if len(numeric[1]) > 2:
            return (_seconds(a, b, c) if len(numeric[1]) == 4 else math.nan,) * 3
        if len(numeric[4]) in (2, 4):
            return _seconds(c, b, a), _seconds(c, a, b), _seconds(a, b, c)
        return _UNREADABLE
    numbers, month = re.findall(r"[0-9]+", text), month_of(text)
    if not month or len(numbers) != 2 or max(map(len, numbers)) > 4:
        return _UNREADABLE
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return (_seconds(int(year), month, int(day)),) * 3
