"""Whether a table holds the lives of components, or the jobs and failures of machines."""

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.intake.lives import headings as says
from reliability_core.intake.lives.columns import LifeColumns
from reliability_core.intake.lives.headings import heading_of
from reliability_core.intake.meaning.questions import Guess
from reliability_core.intake.reading.dates import DAY, likeliest_seconds
from reliability_core.intake.reading.headings import roles_for
from reliability_core.intake.reading.text import key_of
from reliability_core.words import quoted

_OF_JOBS = {"order", "downtime", "pm_type", "breakdown", "plan"}


def guess_use(table: LifeColumns) -> Guess:
    """`lives`, or `work` for an export or a machine's history of failures."""
    columns = table.columns
    if not table.has_lives:
        return Guess("work", "sure", "No column holds lives")
    age = heading_of(columns.get("age", ""))
    is_log = {"asset", "age", "event"} <= set(map(key_of, table.cells)) and table.asset
    if is_log:
        return Guess("work", "sure", "It is an event log")
    if "installed" in columns or says.LIFE(age.text) or says.PART(age.text):
        return Guess("lives", "sure", "Its headings say so")
    if table.dates and not any(heading_of(heading).moment == "installed" for heading in table.dates):
        jobs = any(
            _OF_JOBS & set(roles_for(h)) or "work" in key_of(h) for h in [*table.free(), columns.get("event", "")]
        )
        if "installed_on" in columns:
            days = [likeliest_seconds(table.cells[columns[role]]) / DAY for role in ("installed_on", "removed_on")]
            jobs = jobs or not (days[1] - days[0] > 7).mean() > 0.25
        if jobs:
            return Guess("work", "sure", "It lists dated jobs")
        return Guess("lives", "open", "Its dates may be those of jobs on machines, and not of components' lives")
    if "age" in columns and "entry" not in columns and not says.GAPS(age.text):
        ages = pd.Series(table.values(age.text), table.cells.index)
        machines = ages.groupby(table.cells[table.asset] if table.asset else np.zeros(len(ages)))
        rising = not (machines.diff() < 0).any() and special.gammaln(machines.nunique() + 1).sum() > 3
        if says.CUMULATIVE(age.text) or (rising and table.asset):
            return Guess("work", "open", f"{quoted(age.text)} may be each machine's running total, and not lives")
        if rising and len(columns) == 1:
            return Guess("lives", "assumed", "Its ages only rise, as one machine's failure times would too")
    return Guess("lives", "sure", "Its headings say so")
