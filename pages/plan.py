"""What is due when, did the last change work, and the report for management."""

from collections.abc import Callable

import streamlit as st

from reliability_core.analysis.budget import budget_if_any
from reliability_core.dashboard import display
from reliability_core.dashboard.navigation import open_page
from reliability_core.dashboard.panels import budget, decisions, plan, studies
from reliability_core.report.content import report_of
from reliability_core.report.deck import to_deck
from reliability_core.report.rendering import to_html, to_workbook
from reliability_core.wording.plan import plan_answer, plan_cautions

session = open_page("plan", "What is due when, and did the last change work?")
analysis, study, cache = session.analysis, session.study, session.cache
panels: dict[str, Callable[[], object]] = {}
with display.section():
    found = plan.of(session)
    display.answer(*plan_answer(found, analysis))
    display.cautions(plan_cautions(found, analysis))
    panels = {"Calendar": lambda: plan.weeks(session)} if found.start else {}
    panels["Due list"] = lambda: plan.due_list(session)
with st.container(horizontal=True):
    name = study.name
    display.download("Report for management", lambda: to_html(report_of(cache, study)), f"{name} report.html", True)
    display.download("Slides for PowerPoint", lambda: to_deck(report_of(cache, study)), f"{name} slides.pptx")
    display.download("Workbook of all tables", lambda: to_workbook(report_of(cache, study)), f"{name} tables.xlsx")
if budget_if_any(analysis):
    panels["Major change-outs"] = lambda: budget.timeline(session)
panels |= {
    decisions.REVIEW: lambda: decisions.results(session),
    "PM compliance": lambda: plan.compliance(session),
    "Preview a policy": lambda: plan.preview(session),
}
display.tabs(decisions.PLAN_TABS, panels)

st.divider()
st.subheader("This study", anchor=False)
studies.keeping(session)
display.details("All saved studies", lambda: studies.recent(session))
