"""Where do downtime and money go? Each answer is for the selected subsystem."""

from collections.abc import Mapping

import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice import directions as change
from reliability_core.advice.directions import Direction
from reliability_core.analysis.analysis import Analysis
from reliability_core.kpis import bad_actors, figures
from reliability_core.kpis.figures import Grouping


def actor_groupings(analysis: Analysis) -> list[Grouping]:
    """What to blame failures on, the most telling first."""
    return ["subsystem", "asset"] if len(analysis.log.subsystems) > 1 and not analysis.subsystem else ["asset"]


def chief_measure(analysis: Analysis) -> bad_actors.Measure:
    """What to rank bad actors by: cost if it is known, else downtime, else the count."""
    absent = analysis.figures("all", analysis.subsystem).absent
    return "cost" if "cost" not in absent else "failures" if "downtime" in absent else "downtime"


def jobs(analysis: Analysis) -> pd.DataFrame:
    """The failures and planned jobs, with a column for each grouping."""
    return analysis.cache.get(figures.jobs_of, analysis.log, analysis.subsystem)


def pareto(analysis: Analysis, by: Grouping, measure: bad_actors.Measure) -> pd.DataFrame:
    """Each group's share of unplanned work, largest first."""
    return analysis.cache.get(bad_actors.pareto, analysis.log, by, measure, analysis.subsystem)


def job_text_groupings(analysis: Analysis) -> list[Grouping]:
    """Component and failure mode, where some failure names one."""
    failures = analysis.log.frame[analysis.log.frame["event"] == "failure"]
    return [by for by in bad_actors.DRILL[1:] if (failures[by] != "").any()]


def pareto_within(
    analysis: Analysis, by: Grouping, measure: bad_actors.Measure, within: Mapping[Grouping, str]
) -> pd.DataFrame:
    """Each group's share of the unplanned work that has these values, order by order."""
    return analysis.cache.get(bad_actors.pareto_within, analysis.log, by, measure, analysis.subsystem, within)


def failure_orders(analysis: Analysis, within: Mapping[Grouping, str]) -> pd.DataFrame:
    """The orders of the failures that have these values, with merged ones set apart."""
    return analysis.cache.get(bad_actors.failure_orders, analysis.log, analysis.subsystem, within)


def jack_knife(analysis: Analysis, by: Grouping) -> bad_actors.JackKnife:
    """Each group's failures against its mean time to repair."""
    return analysis.cache.get(bad_actors.jack_knife, analysis.log, by, analysis.subsystem)


def heat_map(analysis: Analysis, measure: bad_actors.Measure) -> pd.DataFrame:
    """Assets by all subsystems, per 1,000 units of running."""
    return analysis.cache.get(bad_actors.heat_map, analysis.log, measure)


def usual_window(analysis: Analysis) -> float:
    """What counts as soon after a job: two days of running, or with no hours a fifth of the MTBF."""
    log = analysis.log
    running = (log.windows["end"] - log.windows["start"]).sum()
    return 48 / log.hours_in_unit if log.hours_in_unit else float(f"{running / max(log.failures, 1) / 5:.1g}") or 1.0


def repeat_failures(analysis: Analysis, within: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Counts of failures soon after work, with whether each is an `excess` over chance; and the failures."""
    table, failures = analysis.cache.get(bad_actors.repeat_failures, analysis.log, within, analysis.subsystem)
    return table.assign(excess=table["p_value"] < criteria.LEVEL / max(len(table), 1)), failures


def directions(analysis: Analysis) -> dict[str, Direction]:
    """The last year against the one before. Empty with no dates."""
    if not analysis.log.dated:
        return {}
    return change.directions(analysis.figures("month", analysis.subsystem).table, analysis.log.windows["last"].max())
