"""Is the fleet doing better or worse than a year ago?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.advice import criteria


@dataclass(frozen=True)
class Direction:
    """The last 12 whole months against the 12 before, or two equal shorter spans. `clear` is beyond monthly noise."""

    now: float
    before: float
    months: int
    clear: bool


def directions(months_table: pd.DataFrame, last: pd.Timestamp) -> dict[str, Direction]:
    """For `availability`, `cost_rate` and `failure_rate`, from the figures by month up to the date `last`."""
    table = months_table[months_table["operating"] > 0].assign(failure_rate=lambda t: t["failures"] / t["operating"])
    table = table[table["month"] + pd.offsets.MonthBegin() <= last + pd.Timedelta(days=3)]
    months, found = min(12, len(table) // 2), {}
    for name in ("availability", "cost_rate", "failure_rate"):
        if months >= criteria.FEWEST_MONTHS and name in table:
            spans = (table.iloc[-months:], table.iloc[-2 * months : -months])
            now, before = (float(np.average(span[name].fillna(0), weights=span["operating"])) for span in spans)
            error = np.sqrt(sum(span[name].var() for span in spans) / months)
            found[name] = Direction(
                now,
                before,
                months,
                bool(abs(now - before) > special.stdtrit(2 * months - 2, 1 - criteria.LEVEL / 2) * error),
            )
    rate, jump = found.get("failure_rate"), criteria.RECORDING_JUMP
    return {} if rate and rate.clear and not rate.before / jump <= rate.now <= rate.before * jump else found
