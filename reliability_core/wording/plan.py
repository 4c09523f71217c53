"""The workshop's plan."""

import calendar
import datetime as dt
from typing import Any

import pandas as pd

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.decisions import after_records
from reliability_core.analysis.outlook import Quarter
from reliability_core.analysis.plan import WEEKS, Plan
from reliability_core.models.schedule import OVERHAUL
from reliability_core.wording.answer import Answer, joined
from reliability_core.wording.policies import rule_of, title, withheld
from reliability_core.words import counted, day, listed, lower_first, percent, pm_label


def job_title(row: Any) -> str:
    """For a row of `Plan.jobs`. A component's name is in lower case, and a subsystem's is not."""
    if row.jobs == (OVERHAUL,) and row.part:
        return f"Change out {row.part} {row.position}".strip() if row.part.islower() else f"Overhaul {row.part}"
    return " + ".join(map(pm_label, row.jobs))


def job_status(row: Any) -> str:
    """Empty for a job that is simply due."""
    return "Overdue" if row.overdue else "Phase-in" if row.phase_in else "Waits for a bay" if row.days_late > 0 else ""


def plan_cautions(plan: Plan, analysis: Analysis) -> list[str]:
    """About a policy that is only previewed, and the period that the plan starts from."""
    selection, found = analysis.settings.selection, []
    if chosen := plan.preview:
        found.append(
            joined(f"This is a preview of {lower_first(title(chosen))}, which nobody has adopted.", rule_of(chosen))
        )
        found += [withheld(chosen)] if chosen.withheld else []
    if selection.first or selection.last:
        found.append(
            "The period is narrowed, so today's schedule and the last services are read from that period alone."
        )
    return found


def first_week(plan: Plan) -> pd.DataFrame:
    """The jobs booked in the plan's first seven days."""
    jobs = plan.booked
    return jobs[jobs["date"] < pd.Timestamp(plan.start) + pd.Timedelta(days=7)] if plan.start else jobs


def plan_answer(plan: Plan, analysis: Analysis) -> Answer:
    """This week's work, what is overdue, and whether it all fits."""
    jobs = plan.jobs
    overdue = jobs.loc[jobs["overdue"], "asset"].unique()
    late = f"{listed(overdue, 4)} {'is' if len(overdue) == 1 else 'are'} overdue." if len(overdue) else ""
    if plan.start is None:
        first = late or f"Nothing is overdue; {jobs['asset'].iloc[0]} is next."
        return Answer(first, "The file has no dates, so jobs are due by age and there is no calendar.")
    week, moved = first_week(plan), jobs[jobs["phase_in"]]
    waiting, used = jobs[jobs["days_late"] > 0], plan.load["hours"].sum() / plan.load["capacity"].sum()
    phased = ""
    if len(moved):
        ends = f"is done by {day(moved['date'].max())}" if moved["booked"].all() else f"takes over {WEEKS} weeks"
        phased = f"Phasing in brings {counted(len(moved), 'job')} forward, riskiest first, and {ends}."
    waits = (
        f"{counted(len(waiting), 'job')} must wait, up to {counted(int(waiting['days_late'].max()), 'day')}."
        if len(waiting)
        else ""
    )
    return Answer(
        joined(f"{counted(len(week), 'job')} this week.", late or "Nothing is overdue."),
        joined(phased, f"The {WEEKS} weeks take {percent(used)} of the bays' time.", waits, this_week(plan, analysis)),
    )


def this_week(plan: Plan, analysis: Analysis) -> str:
    """Which week is meant, where it is not the real one."""
    if not (plan.start and plan.old_export):
        return ""
    last = after_records(analysis) - dt.timedelta(days=1)
    return f'The records end on {day(last)}, so "this week" is the week after that.'


def workshop_note(plan: Plan, analysis: Analysis) -> str:
    """What the load rests on."""
    shop, typed = plan.workshop, analysis.settings.workshop
    days = (
        "every day" if len(shop.weekdays or ()) == 7 else listed((calendar.day_abbr[d] for d in shop.weekdays or ()), 7)
    )
    return joined(
        f"{counted(shop.bays or 1, 'bay')} for planned work, {shop.hours:g} hours a day, {days}.",
        "That is assumed: set yours under Workshop." * (typed.bays is None),
        "The hours of some jobs are assumed." * plan.hours_assumed,
        "Breakdowns take bays too, and are not in this load.",
    )


def week_in_brief(plan: Plan) -> Answer:
    """For the overview."""
    overdue = plan.jobs.loc[plan.jobs["overdue"], "asset"].unique()
    late = f"Overdue: {listed(overdue, 2)}." if len(overdue) else "Nothing is overdue."
    if plan.start is None:
        return Answer(f"Next job: {plan.jobs['asset'].iloc[0]}", late)
    which = f"The week from {day(plan.start)}." * plan.old_export
    return Answer(f"This week: {counted(len(first_week(plan)), 'planned job')}", joined(late, which))


def quarter_in_brief(quarter: Quarter) -> Answer:
    """For the overview."""
    mean, low, high = quarter.table.loc["failures"].round()
    return Answer(
        f"This quarter: about {counted(int(mean), 'failure')}",
        f"Nine times in ten, {low:,.0f} to {high:,.0f}, on today's schedule.",
    )
