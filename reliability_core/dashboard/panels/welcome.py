"""The first sight, with no data yet."""

import base64

import pandas as pd
import streamlit as st

from reliability_core.charts import overview as charts
from reliability_core.dashboard import ahead, display, hosting, tour
from reliability_core.dashboard.panels import studies
from reliability_core.dashboard.session import Session
from reliability_core.resources import DATA_FOLDER

_PROMISES = (
    ("monitoring", "How are we doing?", "Availability, cost and what breaks most, read from the fitters' own words."),
    (
        "balance",
        "What should we change?",
        "The service plan that costs least, or a plain word that the data cannot tell.",
    ),
    ("event_upcoming", "What is coming?", "Eight weeks of workshop jobs, and next year's major components and budget."),
)


def show(session: Session) -> None:
    """The name, one sentence, and the ways in."""
    icon = base64.b64encode((DATA_FOLDER / "icon.svg").read_bytes()).decode()
    st.html(
        f'<div class="hero"><img alt="" src="data:image/svg+xml;base64,{icon}"><div><h1>Mine<span>Rel</span></h1>'
        "<p>Drop in your CMMS export, and learn what breaks, what is coming due, and which maintenance plan costs "
        "least.</p></div></div>"
    )
    own, demo = st.container(key="pair-welcome").columns([3, 2], gap="medium")
    with own, st.container(key="welcome"):
        studies.ways_in(session, then="overview")
    with demo, st.container(border=True, height="stretch", vertical_alignment="center"):
        st.subheader("New here?", anchor=False)
        st.markdown("Follow a synthetic mine in five steps, from its raw export to the report that management signs.")
        tour.button(session)
        st.caption("Your files stay on the computer that runs MineRel.")
    with st.container(key="tiles-promises"):
        for i, (symbol, question, text) in enumerate(_PROMISES):
            with st.container(border=True, height="stretch", key=f"card-promise-{i}"):
                st.markdown(f":blue[:material/{symbol}:] **{question}**  \n{text}")
    if session.store is None or session.store.recent():
        st.subheader("Recent studies", anchor=False)
        studies.recent(session)
    with st.container(key="unseen"):
        _rehearse()
    if hosting.can_work_ahead(session.store):
        ahead.start(session)


def _rehearse() -> None:
    """Never seen. The browser loads and runs its code for the overview's parts while this page is being read.

    Each is hidden by its own key too, since the next page's container can inherit them until that page has run.
    """
    months = pd.date_range("2020-01-01", periods=12, freq="MS")
    display.chart(charts.machines_by_month(pd.DataFrame(1.0, list("ABCDEF"), months)), "unseen-grid")
    losses = pd.DataFrame(1.0, months, ["planned", "unplanned"])
    display.chart(charts.monthly_losses(losses, "failures", ""), "unseen-bars")
    st.metric("Loading", None)
    st.selectbox("Loading", [], key="unseen-choice")
    st.multiselect("Loading", [], key="unseen-choices")
    st.date_input("Loading", key="unseen-date")
