"""The plan, the decisions and PM compliance: as tables, as JSON, and as a calendar file."""

import datetime as dt
import hashlib
import math
from collections.abc import Sequence

import pandas as pd
from icalendar import Calendar, Event

from reliability_core.analysis.plan import WEEKS, Plan
from reliability_core.analysis.reviews import Review
from reliability_core.errors import InputError
from reliability_core.report.cells import headed
from reliability_core.wording import decisions
from reliability_core.wording.plan import job_status, job_title
from reliability_core.words import number


def _worded(jobs: pd.DataFrame) -> pd.DataFrame:
    rows = list(jobs.itertuples())
    return jobs.assign(job=list(map(job_title, rows)), status=list(map(job_status, rows)))


def jobs(rows: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Some rows of `Plan.jobs`."""
    headings = {"date": "Date", "asset": "Asset", "job": "Job", "status": "Status", "hours": "Bay hours"}
    headings |= {"due_at": f"Due at ({unit})", "remaining": f"To go ({unit})", "risk": "Risk of failing first (%)"}
    table = _worded(rows)
    table = table.round({"hours": 1} | ({"due_at": 0, "remaining": 0} if (table["due_at"] > 100).all() else {}))
    return headed(table.dropna(axis=1, how="all") if len(table) else table, headings)


def plan_sheets(plan: Plan, unit: str) -> dict[str, pd.DataFrame]:
    """The workbook of the plan."""
    sheets = {"Due list": jobs(plan.next_jobs, unit)}
    if plan.start:
        sheets[f"Next {WEEKS} weeks"] = jobs(plan.booked, unit)
        headings = {"date": "Date", "hours": "Bay hours booked", "capacity": "Capacity (hours)"}
        sheets["Workshop load"] = headed(plan.load.round({"hours": 1}), headings)
    return sheets


def to_ics(plan: Plan, unit: str) -> bytes:
    """The booked jobs as all-day events. Within one plan a job keeps its id, so a second import updates it."""
    if plan.start is None:
        raise InputError("The records have no dates, so there is no calendar. Write the due list to a workbook.")
    calendar, booked = Calendar(), _worded(plan.booked)
    calendar.add("prodid", "-//MineRel//Plan//EN")
    calendar.add("version", "2.0")
    for row, nth in zip(booked.itertuples(), booked.groupby(["asset", "job"]).cumcount(), strict=True):
        event, name = Event(), repr((plan.start, row.asset, row.job, nth)).encode()
        event.add("uid", f"{hashlib.sha256(name).hexdigest()[:24]}-minerel")
        event.add("dtstamp", dt.datetime.now(dt.UTC))
        event.add("dtstart", row.date.date())
        event.add("dtend", row.date.date() + dt.timedelta(days=1))
        event.add("summary", f"{row.asset}: {row.job}")
        event.add("description", f"Due at {number(row.due_at)} {unit}. About {row.hours:.1f} bay hours. {row.status}")
        calendar.add_component(event)
    return calendar.to_ical()


def reviews(found: Sequence[Review], unit: str, currency: str) -> pd.DataFrame:
    """A row for each decision."""
    rows = [
        (
            decisions.decision_title(one.decision, unit),
            decisions.decided(one.decision),
            decisions.OUTCOMES[one.outcome],
            decisions.followed(one),
            f"{decisions.review_answer(one, currency).detail} {decisions.failures_moved(one)}".strip(),
        )
        for one in found
    ]
    return pd.DataFrame(rows, columns=["Decision", "When", "Result", "Followed?", "Predicted and seen"])


def compliance(table: pd.DataFrame, first: str) -> pd.DataFrame:
    """From `recent_compliance`. The group that is most often late is first."""
    headings = {table.columns[0]: first, "services": "Services", "on time": "On time (%)", "late": "Late (%)"}
    return headed(table.sort_values("late", ascending=False, kind="stable"), headings | {"early": "Early (%)"}).round()


def jobs_json(rows: pd.DataFrame) -> list[dict[str, object]]:
    """Some rows of `Plan.jobs`. The keys are public."""
    keys = ["asset", "job", "overdue", "phase_in", "meter_now", "due_at", "remaining", "date", "hours", "risk"]
    return _worded(rows).assign(date=pd.to_datetime(rows["date"]).dt.strftime("%Y-%m-%d"))[keys].to_dict("records")


def review_json(review: Review, unit: str, currency: str) -> dict[str, object]:
    """Savings are a year's, on the decision's machines. The keys are public."""
    one, effect, scale = review.decision, review.effect, review.yearly_use
    return {
        "title": decisions.decision_title(one, unit),
        "date": one.date.isoformat(),
        "assets": one.assets,
        "controls": one.controls,
        "followed": review.adherence.followed.name.lower(),
        "outcome": review.outcome.name.lower(),
        "predicted_saving": one.promise.saving * scale,
        "saving": effect.saving * scale if effect else math.nan,
        "saving_interval": effect and [effect.low * scale, effect.high * scale],
        "summary": str(decisions.review_answer(review, currency)),
    }
