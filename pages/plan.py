"""What is due when? And the report for management."""

import streamlit as st

from reliability_core.analysis.policies import due_jobs
from reliability_core.charts.policies import calendar
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.navigation import open_page
from reliability_core.dashboard.panels import studies
from reliability_core.report import decision_tables
from reliability_core.report.content import report_of
from reliability_core.report.rendering import to_html, to_workbook
from reliability_core.spreadsheet import to_csv, to_xlsx
from reliability_core.wording.plan import due_summary, plan_cautions
from reliability_core.wording.policies import rule_of, title

session = open_page("plan", "What is due when, and the report for management.")
analysis, subsystem, study, cache = session.analysis, session.subsystem, session.study, session.cache
unit = analysis.log.unit
top = st.container()
with st.container(horizontal=True):
    display.download(
        "Report for management", lambda: to_html(report_of(cache, study)), f"{study.name} report.html", primary=True
    )
    display.download(
        "Workbook of all tables", lambda: to_workbook(report_of(cache, study)), f"{study.name} tables.xlsx"
    )

with display.section():
    comparison, policy = analysis.comparison(subsystem), analysis.chosen_policy(subsystem)
    names = {
        name: title(one) + " (recommended)" * (one is comparison.recommended)
        for name, one in comparison.policies.items()
    }
    controls.choice(
        "Policy to plan by",
        ("settings", "policies", subsystem or "", "chosen"),
        policy.name,
        names,
        width=360,
        help="The fleet simulation and the report use it too.",
    )
    with top:
        display.cautions(plan_cautions(analysis))
    due = due_jobs(analysis, subsystem)
    rows, ahead = decision_tables.due(due, unit), due_jobs(analysis, subsystem, 91.0)
    with top:
        display.answer(*due_summary(due, analysis), rule_of(policy))
    display.tabs(
        "plan tabs", {"Due list": lambda: display.table(rows), "Calendar": lambda: display.chart(calendar(ahead))}
    )
    with st.container(horizontal=True):
        display.download(
            "Due list, Excel",
            lambda: to_xlsx(decision_tables.due_sheets(analysis)),
            "due-list.xlsx",
        )
        display.download("Due list, CSV", lambda: to_csv(rows).encode("utf-8-sig"), "due-list.csv")

st.subheader("This study", anchor=False)
studies.keeping(session)
display.details("All studies on this computer", lambda: studies.recent(session))
