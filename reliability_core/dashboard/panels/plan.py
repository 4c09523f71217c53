"""The workshop's plan: its calendar, its list, its bays, and how well past services kept time."""

import calendar
import datetime as dt
from typing import Any

import streamlit as st

from reliability_core.analysis.plan import Plan, work_plan
from reliability_core.analysis.reviews import recent_compliance
from reliability_core.charts import plan as charts
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.session import Session
from reliability_core.report import plan_tables as tables
from reliability_core.spreadsheet import to_csv, to_xlsx
from reliability_core.wording.decisions import compliance_answer
from reliability_core.wording.plan import workshop_note
from reliability_core.wording.policies import title

_WORKSHOP = ("settings", "workshop")


def of(session: Session) -> Plan:
    """As of today."""
    return work_plan(session.analysis, dt.date.today())


def _downloads(session: Session, plan: Plan) -> None:
    unit = session.analysis.log.unit
    display.download("Plan for Excel", lambda: to_xlsx(tables.plan_sheets(plan, unit)), "plan.xlsx")
    if plan.start:
        display.download("Calendar (.ics)", lambda: tables.to_ics(plan, unit), "plan.ics")


def weeks(session: Session) -> None:
    """The calendar, with the workshop that it is booked into."""
    plan, typed = of(session), session.settings.workshop
    links.chart(charts.calendar(plan), "calendar")
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Workshop", icon=":material/warehouse:"):
            bays: dict[str, Any] = {"min_value": 1, "max_value": 500, "step": 1}
            controls.bound(st.number_input, "Bays for planned work", (*_WORKSHOP, "bays"), plan.workshop.bays, **bays)
            controls.number(
                "Hours a bay works a day", (*_WORKSHOP, "hours"), typed.hours or plan.workshop.hours, 1.0, 24.0
            )
            controls.bound(
                st.pills,
                "Working days",
                (*_WORKSHOP, "weekdays"),
                list(plan.workshop.weekdays or ()),
                lambda days: tuple(sorted(days)) or None,
                options=range(7),
                format_func=calendar.day_abbr.__getitem__,
                selection_mode="multi",
            )
        _downloads(session, plan)
    display.note(workshop_note(plan, session.analysis))


def due_list(session: Session) -> None:
    """Each machine's next job."""
    plan = of(session)
    rows = tables.jobs(plan.next_jobs, session.analysis.log.unit)
    links.table(rows, "due")
    with st.container(horizontal=True):
        _downloads(session, plan)
        display.download("Due list, CSV", lambda: to_csv(rows).encode("utf-8-sig"), "due-list.csv")


def compliance(session: Session) -> None:
    """The last year, by month and by machine."""
    analysis = session.analysis
    headline, detail = compliance_answer(recent_compliance(analysis, "all").iloc[0])
    st.markdown(f"**{display.plain(headline)}** {display.plain(detail)}")
    months, machines = st.container(key="pair-compliance").columns(2, gap="medium")
    with months:
        display.chart(charts.compliance(recent_compliance(analysis, "month", 730)))
    with machines:
        links.table(tables.compliance(recent_compliance(analysis, "asset"), "Asset"), "compliance", height=320)


def preview(session: Session) -> None:
    """Another policy's plan, before anything is decided."""
    subsystem, comparison = session.subsystem, session.analysis.comparison(session.subsystem)
    others = {
        name: title(one) + " (recommended)" * (one is comparison.change)
        for name, one in comparison.policies.items()
        if one is not comparison.current
    }
    controls.choice(
        "Policy to plan by",
        ("settings", "policies", subsystem or "", "chosen"),
        session.settings.policy(subsystem).chosen or "",
        {"": "Today's practice and your decisions"} | others,
        convert=lambda name: name or None,
        width=360,
        help="The fleet simulation and the report use it too.",
    )
