"""Is the fleet doing better or worse than a year ago?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.kpis.figures import figures


@dataclass(frozen=True)
class Direction:
    """The last 12 whole months against the 12 before, or two equal shorter spans. `clear` is beyond monthly noise."""

    now: float
    before: float
    months: int
    clear: bool


@by_analysis
def directions(analysis: Analysis) -> dict[str, Direction]:
    """For `availability`, `cost_rate` and `failure_rate`, where the log has dates and the figure.

    A fleet does not fail four times as often, or a quarter as often, within a year: that is a change in the records.
    """
    if not analysis.log.dated:
        return {}
    table = figures(analysis.log, "month", analysis.settings.selection.subsystem).table
    table = table[table["operating"] > 0].assign(failure_rate=lambda t: t["failures"] / t["operating"])
    last = analysis.log.windows["last"].max()
    table = table[table["month"] + pd.offsets.MonthBegin() <= last + pd.Timedelta(days=3)]
    months, found = min(12, len(table) // 2), {}
    for name in ("availability", "cost_rate", "failure_rate"):
        if months >= 3 and name in table:
            spans = (table.iloc[-months:], table.iloc[-2 * months : -months])
            now, before = (float(np.average(span[name].fillna(0), weights=span["operating"])) for span in spans)
            error = np.sqrt(sum(span[name].var() for span in spans) / months)
            found[name] = Direction(
                now, before, months, bool(abs(now - before) > special.stdtrit(2 * months - 2, 0.975) * error)
            )
    rate = found.get("failure_rate")
    return {} if rate and rate.clear and not rate.before / 4 <= rate.now <= rate.before * 4 else found
