"""Which assets, subsystems and components do the damage."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import FAILURE, FIRST_PM, histories_of
from reliability_core.kpis.figures import Grouping, jobs_of
from reliability_core.words import WHOLE_MACHINE

Measure = Literal["failures", "downtime", "cost"]
DRILL = ("subsystem", "component", "failure_mode")
"""The groupings that lead from a fleet to its orders."""
NOT_NAMED = "Not named"


def failures_of(log: EventLog, subsystem: str | None, measure: Measure = "failures") -> pd.DataFrame:
    """The failures, with the measure in the column `value`."""
    jobs = jobs_of(log, subsystem)
    failures = jobs[jobs["event"] == "failure"]
    values = pd.Series(1.0, failures.index) if measure == "failures" else failures[measure]
    if not values.sum() > 0:
        raise InputError("There are no failures here." if failures.empty else f"No failure here records a {measure}.")
    return failures.assign(value=values)


def failure_orders(log: EventLog, subsystem: str | None, within: Mapping[Grouping, str]) -> pd.DataFrame:
    """The orders of the failures that have these values. A text that gives no component or mode has `NOT_NAMED`."""
    orders = jobs_of(log, subsystem, by_order=True)
    orders = orders[orders["event"] == "failure"].replace({name: {"": NOT_NAMED} for name in DRILL[1:]})
    for by, name in within.items():
        orders = orders[orders[by] == name]
    return orders


def pareto(log: EventLog, by: Grouping, measure: Measure, subsystem: str | None = None) -> pd.DataFrame:
    """`name`, `value`, `share` and `cumulative` share of unplanned work, largest first."""
    return _ranked(failures_of(log, subsystem, measure).groupby(by)["value"].sum(min_count=1).dropna())


def pareto_within(
    log: EventLog, by: Grouping, measure: Measure, subsystem: str | None, within: Mapping[Grouping, str]
) -> pd.DataFrame:
    """As `pareto`, for `failure_orders`. Each order has its own cost; a stoppage and its downtime go to the dearest."""
    orders = failure_orders(log, subsystem, within)
    totals = orders.groupby(by)["chief" if measure == "failures" else measure].sum()
    if not totals.sum() > 0:
        lack = "is a stoppage of its own" if measure == "failures" else f"records a {measure} of its own"
        raise InputError(f"No order here {lack}.")
    return _ranked(totals[totals > 0].astype(float).rename("value"))


def _ranked(totals: pd.Series) -> pd.DataFrame:
    table = totals.sort_values(ascending=False, kind="stable").rename_axis("name").reset_index()
    return table.assign(share=table["value"] / totals.sum(), cumulative=table["value"].cumsum() / totals.sum())


def heat_map(log: EventLog, measure: Measure) -> pd.DataFrame:
    """Assets by subsystems, per 1,000 units of running, so that a machine watched for longer does not look worse."""
    groups = failures_of(log, None, measure).groupby(["asset", "subsystem"])["value"]
    totals = groups.sum(min_count=1).unstack(fill_value=0).reindex(log.assets, fill_value=0)
    running = log.windows["end"] - log.windows["start"]
    return 1000 * totals.div(running.where(running > 0), axis=0)


@dataclass(frozen=True, eq=False)
class JackKnife:
    """`table` has `name`, `failures`, `mttr` and `zone`. Acute is above `mttr`; chronic is beyond `failures`."""

    table: pd.DataFrame
    mttr: float
    failures: float


def jack_knife(log: EventLog, by: Grouping, subsystem: str | None = None) -> JackKnife:
    """Each group's failures and mean hours to repair, with the fleet's means as the limits of the zones."""
    failures = failures_of(log, subsystem, "downtime")
    table = failures.groupby(by)["value"].agg(failures="size", mttr="mean").rename_axis("name").reset_index()
    mttr, count = float(failures["value"].mean()), float(table["failures"].mean())
    table = table[table["mttr"] > 0]
    acute, chronic = table["mttr"] > mttr, table["failures"] > count
    zone = np.select([acute & chronic, acute, chronic], ["Acute and chronic", "Acute", "Chronic"], "Neither")
    return JackKnife(table.assign(zone=zone), mttr, count)


def repeat_failures(log: EventLog, within: float, subsystem: str | None = None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Failures soon after a repair of the same subsystem, or after a PM, beside the number that chance would give.

    Chance is each asset's own mean rate. Returns the summary, and the failures themselves.
    """
    summary, found = [], []
    for name in [subsystem] if subsystem or not log.subsystems else log.subsystems:
        histories = histories_of(log, name)
        rate = (histories.counts / (histories.end - histories.entry))[histories.owner]
        for after, trigger in (("a repair", histories.action == FAILURE), ("a PM", histories.action >= FIRST_PM)):
            if not (trigger.any() and histories.failures):
                continue
            flags, exposed = histories.soon_after(trigger, within)
            soon, expected = histories.rows[flags], float(rate @ exposed)
            p_value = float(special.gammainc(len(soon), expected)) if len(soon) else 1.0
            summary.append((name or WHOLE_MACHINE, after, len(soon), expected, p_value))
            found.append(log.frame.iloc[soon].assign(after=after))
    table = pd.DataFrame(summary, columns=["subsystem", "after", "failures", "by_chance", "p_value"])
    return table.sort_values("p_value", kind="stable"), pd.concat(found) if found else log.frame.iloc[:0].assign(
        after=""
    )
