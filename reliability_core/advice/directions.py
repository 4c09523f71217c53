"""Is the fleet doing better or worse than a year ago?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.advice import criteria

_WEIGHTS = {
    "availability": "calendar",
    "cost_rate": "operating",
    "failure_rate": "operating",
    "mttr": "failures",
    "planned_share": "jobs",
}


@dataclass(frozen=True)
class Direction:
    """The last 12 whole months against the 12 before, or two equal shorter spans. `clear` is beyond monthly noise."""

    now: float
    before: float
    months: int
    clear: bool


def whole_months(months_table: pd.DataFrame, last: pd.Timestamp) -> pd.DataFrame:
    """Those with some running, which had ended by the date `last`. A first month that is mostly missing is left out."""
    hours = months_table["calendar"].to_numpy()
    months_table = months_table.iloc[int(len(hours) > 1 and hours[0] < hours[1] / 2) :]
    ended = months_table["month"] + pd.offsets.MonthBegin() <= last + pd.Timedelta(days=3)
    return months_table[ended & (months_table["operating"] > 0)]


def against_peers(own: tuple[int, float], peers: tuple[int, float]) -> int:
    """From failures and running: 1 if a machine fails more often than its peers beyond chance, -1 if less, else 0."""
    share = own[1] / (own[1] + peers[1])
    more = special.betainc(own[0], peers[0] + 1, share) if own[0] else 1.0
    fewer = special.betainc(peers[0], own[0] + 1, 1 - share) if peers[0] else 1.0
    return int(more < criteria.STRICT_LEVEL / 2) - int(fewer < criteria.STRICT_LEVEL / 2)


def directions(months_table: pd.DataFrame, last: pd.Timestamp) -> dict[str, Direction]:
    """For each figure of `_WEIGHTS` that is known, from the figures by month up to the date `last`."""
    table = whole_months(months_table, last).assign(failure_rate=lambda t: t["failures"] / t["operating"])
    months, found = min(12, len(table) // 2), {}
    for name, weight in _WEIGHTS.items():
        if months >= criteria.FEWEST_MONTHS and name in table:
            spans = [span.dropna(subset=name) for span in (table.iloc[-months:], table.iloc[-2 * months : -months])]
            if not all(span[weight].sum() > 0 for span in spans):
                continue
            now, before = (float(np.average(span[name], weights=span[weight])) for span in spans)
            error = np.sqrt(sum(span[name].var() / len(span) for span in spans))
            found[name] = Direction(
                now,
                before,
                months,
                bool(abs(now - before) > special.stdtrit(2 * months - 2, 1 - criteria.LEVEL / 2) * error),
            )
    rate, jump = found.get("failure_rate"), criteria.RECORDING_JUMP
    return {} if rate and rate.clear and not rate.before / jump <= rate.now <= rate.before * jump else found
