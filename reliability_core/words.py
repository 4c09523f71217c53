"""Numbers and lists as they read in a sentence."""

import datetime as dt
import math
import re
from collections.abc import Iterable

WHOLE_MACHINE = "Whole machine"


def number(value: float, digits: int = 3) -> str:
    """Round to significant digits, keeping every whole digit: 16,715 and 0.0242."""
    if not math.isfinite(value):
        return "not known" if math.isnan(value) else "no limit"
    if value == 0:
        return "0"
    if not 1e-7 <= abs(value) < 1e13:
        return f"{value:.{digits - 1}e}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: float, digits: int = 3) -> str:
    """For an estimate, whose further digits would claim too much: 4,020,000."""
    return number(float(f"{value:.{digits}g}"), digits)


def percent(share: float) -> str:
    """Whole percent, with one decimal where rounding would turn a small share into none or all."""
    return f"{share:.1%}" if 0.0005 <= share < 0.01 or 0.99 < share < 0.9995 else f"{share:.0%}".replace("-0%", "0%")


def chance(probability: float) -> str:
    """A probability from a model, which is never certain."""
    return "under 1%" if probability < 0.01 else "over 99%" if probability > 0.99 else f"{probability:.0%}"


def day(date: dt.date) -> str:
    """Such as "5 Mar 2024"."""
    return f"{date.day} {date:%b %Y}"


def counted(count: int, noun: str) -> str:
    """Such as "1 failure" or "1,200 failures"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Iterable[object], most: int = 6) -> str:
    """Join as "A, B and C", cutting a long list short."""
    names = [str(item) for item in items]
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return names[0] if len(names) == 1 else " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(value: object) -> str:
    """A user's value inside a message: quoted, on one line and of bounded length."""
    text = " ".join(str(value).split())
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def lower_first(text: str) -> str:
    """A title as it stands inside a sentence. An initialism keeps its capitals."""
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]


def pm_label(pm_type: str) -> str:
    """A bare code such as "2" or "III" does not read as a name."""
    return f"PM {pm_type}" if len(pm_type) <= 4 and not pm_type.upper().startswith("PM") else pm_type


def tier_name(hours: int) -> str:
    """The PM type of a service that is due every so many hours."""
    return f"{hours} h service"


def tier_hours(pm_type: str) -> int | None:
    """The hours that a name such as `tier_name`'s begins with."""
    match = re.match(r"([0-9]{1,9}) h\b", pm_type)
    return int(match[1]) if match else None


def natural_key(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sort "T2" before "T10" and "250 h" before "1,000 h"."""
    parts = re.split(r"([0-9]+)", re.sub(r"(?<=[0-9]),(?=[0-9]{3})", "", name).casefold())
    return [(len(part.lstrip("0")), part.lstrip("0")) if i % 2 else (0, part) for i, part in enumerate(parts)], name
