"""How are we doing, what should we do, and what is coming?"""

from contextlib import suppress

import streamlit as st

from reliability_core.analysis import scorecard
from reliability_core.analysis.budget import budget_if_any
from reliability_core.charts import budget as budget_charts
from reliability_core.charts import overview as charts
from reliability_core.dashboard import display, links
from reliability_core.dashboard.navigation import open_page
from reliability_core.dashboard.panels import brief, confirmation, decisions, tiles, welcome
from reliability_core.dashboard.session import current
from reliability_core.errors import InputError
from reliability_core.report.content import worst_actors_chart
from reliability_core.wording.overview import basis, headlines, scope

session = open_page("overview", scope(current().analysis) if current().has_data else "", needs_data=False)


def overview() -> None:
    """All that needs no model is drawn first, and the advice then fills the places kept for it."""
    analysis = session.analysis
    confirmation.oddities(session, session.intake.oddities)
    with st.container(gap="xxsmall"):
        tiles.row(shown := headlines(analysis))
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(display.plain(basis(shown, analysis)), width="stretch")
            if not session.subsystem:
                tiles.targets(session, shown)
        to_do, trend = st.container(key="pair-overview").columns([11, 9], gap="medium")
        with to_do.container(gap="xsmall"):
            st.subheader("What should we do?", anchor=False)
            advice = st.empty()
        with trend, display.section():
            if len(months := scorecard.planned_and_unplanned(analysis)) > 1:
                measure, currency = scorecard.lost_measure(analysis), session.settings.costs.currency
                display.chart(charts.monthly_losses(months, measure, currency))
            else:
                links.chart(worst_actors_chart(analysis), "actors")
        ahead = st.empty()
    results = st.container()
    if len(months) > 1 and (table := scorecard.machines_by_month(analysis)).notna().any(axis=None):
        links.chart(charts.machines_by_month(table), "months")
    with advice.container(gap="xsmall"):
        if not brief.advice(session) and len(months) > 1:
            with suppress(InputError):
                links.chart(worst_actors_chart(analysis), "actors")
    with ahead.container(gap="xsmall"):
        brief.coming(session)
    with results:
        decisions.in_brief(session)
    if (budget := budget_if_any(analysis)) and len(budget.positions):
        soonest = budget.positions.sort_values(["next_date"], kind="stable").groupby("component").head(3).head(12)
        links.chart(budget_charts.timeline(budget, soonest, False), "change-outs")
    display.note("Click a machine in a chart to open its page.")


if session.has_data:
    overview()
else:
    welcome.show(session)
