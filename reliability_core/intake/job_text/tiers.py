"""Service tiers, as job texts name them: by their interval, or by the meter reading that they fall due at."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.intake.reading.text import plain
from reliability_core.words import tier_name

_TIER = re.compile(
    r"(?<![0-9.,a-z-])(?:pm ?-?)?([1-9][0-9]?[,. ][0-9]{3}|[1-9][0-9]{1,4}|[1-9][0-9]?k) ?-?"
    r"(?:h|hs|hrs?|hours?|hourly|horas?|heures?|std|stunden|saat\w*|smu)\b"
    r"|\bpm ?-?([1-9][0-9]{2,4})\b|\b([1-9][0-9]{0,3}[05]0|[1-9][05]0) (?:service|svc|pm)\b"
)
_READING = re.compile(
    r"(?:(?<![\w.,-])|(?<=\bp[sm])|(?<=\bp[sm]-)|(?<=\b(?:то|mp)-)|(?<=[\u1100-\u9fff]))"
    r"([1-9][0-9]{0,2}[,. ][0-9]{3}|[1-9][0-9]{2,5})(?![0-9]|[.,/-][0-9]| ?km)"
)
_LADDERS = ((250, 500, 1000, 2000), (300, 600, 1200, 2400), (200, 400, 800, 1600), (125, 250, 500, 1000, 2000))
_USUAL = {50, 100, 150, 1500, 2500, 3000, 4000, 5000, 6000, 8000, 10_000, 12_000}.union(*_LADDERS)


def pm_tier(text: str) -> str:
    """The tier that a text such as "500 HR SERVICE" or "PM1000" names, or an empty string."""
    match = _TIER.search(plain(text[:200]))
    if not match:
        return ""
    hours = int(re.sub(r"[,. ]", "", match[1] or match[2] or match[3]).replace("k", "000"))
    return tier_name(hours) if hours >= 50 and hours % 25 == 0 else ""


def round_hours(text: str) -> float:
    """The largest round number in a service's name, with or without a unit, as in "PS 12750". NaN with none."""
    found = (int(re.sub(r"[,. ]", "", digits)) for digits in _READING.findall(plain(text[:200])))
    return max((hours for hours in found if hours % 50 == 0 or hours % 125 == 0), default=np.nan)


def tiers_by_meter(assets: pd.Series, hours: Floats, surely: bool = False) -> Floats:
    """Each service's interval, for machines whose services are named by the meter; NaN for the others.

    Those numbers are no usual intervals, such as 750 or 12,250. The tier is the largest usual one that divides them.
    """
    tiers, odd = np.full(len(hours), np.nan), np.isfinite(hours) & ~np.isin(hours, list(_USUAL))
    distinct = np.unique(hours[odd])
    if len(distinct) + (distinct > 5000).any() < (1 if surely else 3):
        return tiers
    for rows in assets.groupby(assets.to_numpy()).indices.values():
        rows = rows[np.isfinite(hours[rows])]
        # An interval comes round again and again; a reading comes once, or once in a cycle of many.
        values = len(np.unique(hours[rows]))
        readings = values >= 0.8 * len(rows) or (odd[rows].any() and (surely or values >= 6))
        if not (len(rows) and readings):
            continue
        ladder: Sequence[int] = next((steps for steps in _LADDERS if np.mean(hours[rows] % steps[0] == 0) >= 0.8), ())
        for step in ladder:
            tiers[rows[(hours[rows] % step == 0) | (step == ladder[0])]] = step
    return tiers
