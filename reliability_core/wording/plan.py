"""The due list."""

import datetime as dt

import pandas as pd

from reliability_core.analysis.analysis import Analysis
from reliability_core.wording.answer import Answer
from reliability_core.wording.doubts import cautions
from reliability_core.wording.policies import title, withheld
from reliability_core.words import counted, listed, lower_first


def plan_cautions(analysis: Analysis) -> list[str]:
    """About the policy that the plan follows, and the period that it starts from."""
    chosen, comparison = analysis.chosen_policy(analysis.subsystem), analysis.comparison(analysis.subsystem)
    selection, found = analysis.settings.selection, []
    if chosen is not comparison.current and chosen.rule != comparison.recommended.rule:
        reason = withheld(chosen) or f"The advice is: {lower_first(title(comparison.recommended))}."
        found.append(f"This policy is not the recommended one. {reason}")
    if selection.first or selection.last:
        found.append(
            "The period is narrowed, so today's schedule and the last services are read from that period alone."
        )
    return [*found, *cautions(comparison.cautions)]


def due_summary(due: pd.DataFrame, analysis: Analysis) -> Answer:
    """What is overdue or next."""
    overdue, log = due.loc[due["overdue"], "asset"].unique(), analysis.log
    first = (
        f"{counted(len(overdue), 'asset')} overdue under this policy: {listed(overdue, 4)}."
        if len(overdue)
        else f"Nothing is overdue; {due['asset'].iloc[0]} is next."
    )
    return Answer(
        first,
        f"Dates run on from the end of the records, {log.windows['last'].max() - dt.timedelta(seconds=1):%d %B %Y}."
        if log.dated
        else "The file has no dates, so jobs are due by age.",
    )
