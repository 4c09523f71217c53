"""How is the fleet doing, and which few changes are worth most?"""

import streamlit as st

from reliability_core.analysis.findings import Change, findings
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.navigation import link, open_page
from reliability_core.dashboard.panels import confirmation, studies
from reliability_core.report.content import overview_charts
from reliability_core.report.headlines import headlines, lead, saving_range, scope

session = open_page("overview", needs_data=False)


def welcome() -> None:
    st.markdown("#### From a raw CMMS export to the PM policy that costs least", anchors=False)
    st.markdown(
        "MineRel finds what breaks, whether it is getting worse, how much each repair and each service gives back, and "
        "when each machine should come in. When the data cannot tell, it says so. It sends your data nowhere."
    )
    studies.ways_in(session, then="overview")
    if session.store is None or session.store.recent():
        st.subheader("Recent studies", anchor=False)
        studies.recent(session)


def show_evidence(change: Change) -> None:
    session.put(("settings", "selection", "subsystem"), change.subsystem)
    session.going_to = change.evidence


def overview() -> None:
    analysis = session.analysis
    confirmation.oddities(session, session.intake.oddities)
    top = st.container()
    for column, headline in zip(st.columns(3), headlines(analysis), strict=True):
        with column.container(border=True, height="stretch", gap=None):
            st.metric(display.plain(headline.label), display.plain(headline.value))
            colour = {True: "green", False: "red", None: "gray"}[headline.better]
            st.markdown(f":{colour}[:small[{display.plain(headline.note)}]]")
    found = findings(analysis)
    with top:
        display.answer(lead(found, analysis), f"From {scope(analysis)}")
    left, right = st.columns([3, 2], gap="medium")
    with left:
        for i, change in enumerate(found.changes):
            with st.container(border=True, gap="xsmall"):
                badge = ":gray-badge[Lead]" if change.is_lead else ":green-badge[Recommended]"
                st.markdown(
                    f"{badge} **{display.plain(change.title)}**  \n"
                    f"**{display.plain(saving_range(change, analysis))}.** {display.plain(change.action)}"
                )
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.caption(display.plain(" ".join([change.sureness, *change.cautions[:2]])), width="stretch")
                    st.button("Evidence", key=f"evidence {i}", on_click=controls.guarded(show_evidence, change))
        display.note(found.overlap)
        if all(change.is_lead for change in found.changes):
            st.markdown(f"**Why no change of policy.** {display.plain(found.verdict)}")
            st.markdown(
                "**What to start recording**\n\n"
                + display.bullets(
                    session.intake.advice or ["Keep recording: more failures on record will narrow the intervals."]
                )
            )
        link("plan", "Make the report")
    with right:
        for drawn in overview_charts(analysis, session.palette):
            if isinstance(drawn, str):
                st.info(display.message(drawn))
            else:
                display.chart(drawn)


if session.has_data:
    overview()
else:
    welcome()
