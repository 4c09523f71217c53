"""How is the fleet doing, and which few changes are worth most?"""

import streamlit as st

from reliability_core.advice.findings import ChangeOutAge, Finding
from reliability_core.advice.grades import Grade
from reliability_core.analysis.budget import budget_if_any
from reliability_core.analysis.findings import findings
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.navigation import link, open_page
from reliability_core.dashboard.panels import confirmation, register, studies
from reliability_core.report.content import overview_charts
from reliability_core.wording.budget import budget_answer
from reliability_core.wording.findings import cards, lead, overlap_note, why_no_change
from reliability_core.wording.overview import headlines, scope

session = open_page("overview", needs_data=False)
BADGES = {Grade.CHANGE: "green", Grade.TRIAL: "blue", None: "gray"}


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


def show_evidence(change: Finding) -> None:
    if isinstance(change.what, ChangeOutAge):
        register.open_on(session, change.what.component)
    else:
        session.put(("settings", "selection", "subsystem"), change.subsystem)
        session.going_to = "repair_and_pm" if change.is_lead else "policies"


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
    shown = cards(found, session.settings.costs)
    with top:
        display.answer(*lead(shown), f"From {scope(analysis)}")
    left, right = st.columns([3, 2], gap="medium")
    with left:
        for i, card in enumerate(shown):
            with st.container(border=True, gap="xsmall"):
                badge = f":{BADGES[card.finding.grade]}-badge[{card.grade}]"
                st.markdown(
                    f"{badge} **{display.plain(card.title)}**  \n"
                    f"**{display.plain(card.saving)}.** {display.plain(card.action)}"
                )
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.caption(display.plain(" ".join([card.sureness, *card.cautions[:2]])), width="stretch")
                    st.button("Evidence", key=f"evidence {i}", on_click=controls.guarded(show_evidence, card.finding))
        display.note(overlap_note(found))
        if all(change.is_lead for change in found.changes):
            st.markdown(f"**Why no change of policy.** {display.plain(why_no_change(found))}")
            st.markdown(
                "**What to start recording**\n\n"
                + display.bullets(
                    session.intake.advice or ["Keep recording: more failures on record will narrow the intervals."]
                )
            )
        link("plan", "Make the report")
    with right:
        if coming := budget_if_any(analysis):
            with st.container(border=True, gap="xsmall"):
                line, more = budget_answer(coming)
                st.markdown(f"**{display.plain(line)}** {display.plain(more)}")
                link("component_life", "Components and their budget")
        for drawn in overview_charts(analysis, session.palette):
            if isinstance(drawn, str):
                st.info(display.message(drawn))
            else:
                display.chart(drawn)


if session.has_data:
    overview()
else:
    welcome()
