"""The first sight, with no data yet."""

import base64

import streamlit as st

from reliability_core.dashboard import tour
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
    # Never seen. It has the browser load its code for charts and figures while this page is being read.
    with st.container(key="unseen"):
        st.plotly_chart({"data": [{"type": "bar"}]})
        st.metric("Loading", None)
