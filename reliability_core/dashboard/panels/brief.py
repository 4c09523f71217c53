"""The overview's advice, and what is coming."""

import datetime as dt

import streamlit as st

from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.navigation import file_of
from reliability_core.dashboard.panels import decisions
from reliability_core.dashboard.session import Session
from reliability_core.report import brief

_GRADES = {"Change": "green", "Trial": "blue"}


def _show_evidence(session: Session, line: brief.Line) -> None:
    if line.component:
        links.to_component(line.component)
    elif line.asset:
        links.to_machine(line.asset)
    else:
        session.put(("settings", "selection", "subsystem"), line.subsystem)
        session.going_to = "repair_and_pm" if line.is_lead else "policies"


def advice(session: Session) -> int:
    """The few changes worth most: a line, a sum of money and a grade for each. Returns how many."""
    with st.spinner("Fitting the models. The figures are ready to read."):
        found = brief.advice(session.analysis, session.digests)
    if found.keep:
        with st.container(border=True, key="card-keep"):
            st.markdown(display.plain(found.keep))
    for i, line in enumerate(found.lines):
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False, key=f"card-{i}"):
            st.markdown(
                f"**{display.plain(line.title)}**  \n:{_GRADES.get(line.grade, 'gray')}-badge[{line.grade}] "
                f"**{display.plain(line.worth)}** :gray[:small[{display.plain(line.range)}]]",
                width="stretch",
            )
            evidence = controls.guarded(_show_evidence, session, line)
            st.button("Evidence", f"evidence {i}", display.plain(line.action), on_click=evidence, type="tertiary")
            if line.decision:
                decisions.button(session, line.decision, str(i))
    display.note(found.note)
    return len(found.lines)


def coming(session: Session) -> None:
    """What the records cannot give takes no card."""
    found = brief.coming(session.analysis, session.digests, dt.date.today())
    if found:
        st.subheader("What is coming?", anchor=False)
    with st.container(key="tiles-coming"):
        for address, one in found.items():
            with st.container(border=True, gap=None, height="stretch", key=f"card-{address}"):
                label = f"**{display.plain(one.headline)}**"
                st.page_link(file_of(address), label=label, icon=":material/arrow_forward:", icon_position="right")
                st.markdown(f":small[{display.plain(one.detail)}]")
