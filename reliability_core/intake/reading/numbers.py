"""Numbers and durations as people and systems write them."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.intake.reading.headings import UNIT_WORDS

HOURS_IN = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600, "days": 24.0}
BLANKS = (
    "",
    "-",
    "--",
    "—",
    "–",
    "?",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "(blank)",
    "#value!",
    "#ref!",
    "\\n",
)

_PLAIN = r"^-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,3})?$"
_EITHER = r"^-?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_TRIMMINGS = re.compile(r"^(?:[A-Z]{3} |[A-Z]{0,2}\$|[€£¥₺]|R |')|(?:[$€£¥₺]| ?[A-Z]{3}| TL| ?(?i:h|hrs?|hours?|km))$")
_FORMS = (
    (re.compile(r"[0-9]+|[0-9]+[eE][-+]?[0-9]{1,3}"), ""),
    (
        re.compile(r"[0-9]{1,3}(?:,[0-9]{2,3})*,[0-9]{3}(?:\.[0-9]*)?|[0-9]*\.[0-9]+(?:[eE][-+]?[0-9]{1,3})?|[0-9]+\."),
        "point",
    ),
    (re.compile(r"[0-9]{1,3}(?:\.[0-9]{3})+(?:,[0-9]*)?|[0-9]*,[0-9]+(?:[eE][-+]?[0-9]{1,3})?"), "comma"),
)


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column under both readings of a value such as 1,234. `marks` are the decimal marks that other values prove."""

    as_point: Floats
    as_comma: Floats
    marks: frozenset[str]

    @property
    def doubtful(self) -> np.ndarray:
        return np.isfinite(self.as_point) & (self.as_point != self.as_comma)

    def values(self, mark: str) -> Floats:
        return self.as_comma if mark == "comma" else self.as_point


def each_distinct(texts: pd.Series, convert: Callable[[str], object], dtype: object = object) -> np.ndarray:
    """Convert every cell, calling `convert` once for each different text."""
    codes, distinct = pd.factorize(texts)
    return np.array([convert(text) for text in distinct.tolist()], dtype=dtype)[codes]  # type: ignore[call-overload]


def is_blank(texts: pd.Series) -> np.ndarray:
    """Whether each cell is empty, or holds a mark for nothing such as - or N/A."""
    return texts.str.lower().isin(BLANKS).to_numpy(dtype=bool)


def read_numbers(texts: pd.Series) -> Numbers:
    """NaN where a cell is no number."""
    codes, found = pd.factorize(texts)
    distinct = pd.Series(found)
    simple = (distinct.str.contains(_PLAIN) & ~distinct.str.contains(_EITHER)).to_numpy(dtype=bool)
    both = np.full((len(distinct), 2), np.nan)
    both[simple] = distinct[simple].astype("float64[pyarrow]").to_numpy(dtype=float)[:, None]
    marks = {"point"} if distinct[simple].str.contains(".", regex=False).any() else set()
    others = [_number(text) for text in distinct[~simple].tolist()]
    both[~simple] = np.array([other[:2] for other in others], dtype=float).reshape(-1, 2)
    marks |= {mark for _, _, mark in others if mark}
    both[np.isinf(both)] = np.nan
    return Numbers(both[codes, 0], both[codes, 1], frozenset(marks))


def _number(text: str) -> tuple[float, float, str]:
    """The value if the decimal mark is a point, the value if it is a comma, and the mark that this text proves."""
    if len(text) > 40:
        return math.nan, math.nan, ""
    body = unicodedata.normalize("NFKC", text).replace("\u2212", "-").removeprefix('="').removesuffix('"')
    negative = False
    for _ in range(2):
        body = _TRIMMINGS.sub("", body).strip()
        negative |= body.startswith(("-", "(")) or body.endswith("-")
        body = re.sub(r"^\((.*)\)$|^[-+](.*)$|^(.*)-$", r"\1\2\3", body).strip()
    body, spaced = re.subn(r"(?<=[0-9])[ '’\u00a0\u202f\u2009](?=[0-9]{3}(?![0-9]))", "", body)
    sign = -1 if negative else 1
    if re.match(_EITHER, body) and not spaced:
        return sign * float(body.replace(",", "")), sign * float(body.replace(".", "").replace(",", ".")), ""
    if re.fullmatch(r"0,[0-9]+", body):
        return (sign * float(body.replace(",", ".")),) * 2 + ("comma",)
    for form, mark in _FORMS:
        if form.fullmatch(body):
            value = sign * float(body.replace(".", "").replace(",", ".") if mark == "comma" else body.replace(",", ""))
            return value, value, mark
    return math.nan, math.nan, ""


def spelled_hours(text: str) -> float:
    """A duration that carries its own unit, such as 3:30, 2 d 4 h or 45 min; else NaN."""
    if clock := re.fullmatch(r"(-?)(?:([0-9]{1,4})(?:\.| days?,? ))?([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?", text):
        days, hours, minutes, seconds = (int(part or 0) for part in clock.groups()[1:])
        return (-1 if clock[1] else 1) * (24 * days + hours + minutes / 60 + seconds / 3600)
    part = r"([0-9]{1,9}(?:[.,][0-9]{1,9})?) ?([a-z]+) ?"
    if len(text) > 40 or not re.fullmatch(f"(?:{part})+", text.lower()):
        return math.nan
    units = UNIT_WORDS | {"m": "minutes"}
    pieces = re.findall(part, text.lower())
    return sum(float(amount.replace(",", ".")) * HOURS_IN.get(units.get(unit, ""), math.nan) for amount, unit in pieces)
