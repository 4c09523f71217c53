"""The demo's tour: one story in five steps, from the state of the fleet to the signed report."""

import streamlit as st

from reliability_core.dashboard import controls, links
from reliability_core.dashboard.session import Session
from reliability_core.dashboard.sidebar import load_demo

_STEP = "tour step"
STEPS = {
    "overview": "**How is the fleet doing?** All of this came from one raw export, with no typing. Much of the "
    "downtime is unplanned. Where does it come from?",
    "bad_actors": "**What breaks?** A few subsystems take most of the money. Click a bar to reach the fitters' own "
    "words. Could servicing prevent some of it?",
    "policies": "**What should change?** Failures rise with the hours since a service, so another schedule costs less. "
    "Press **Adopt** to put it in the plan.",
    "component_life": "**What is coming?** The same job texts give each major component's life, and so next year's "
    "change-outs and their budget.",
    "plan": "**Who does what, and who signs?** The next eight weeks fit the workshop's bays. Download the **Report** "
    "for management. The next export will show whether the change paid.",
}


def _go(session: Session, step: int | None) -> None:
    st.session_state[_STEP] = step
    if step is not None:
        session.going_to = list(STEPS)[step]
        st.session_state.pop(links.COMPONENT_TABS, None)


def _start(session: Session) -> None:
    load_demo(session)
    _go(session, 0)


def button(session: Session) -> None:
    """Opens the demo at the first step."""
    st.button("Take the tour", on_click=controls.guarded(_start, session), icon=":material/tour:", type="primary")


def guide(session: Session, address: str) -> None:
    """The step's words and buttons, while a tour of the demo is under way."""
    step = st.session_state.get(_STEP)
    if step is None or not session.study.synthetic:
        return
    here = address in STEPS
    st.session_state[_STEP] = step = list(STEPS).index(address) if here else step
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False, key="card-tour"):
        text = STEPS[address] if here else "This page is not on the tour."
        st.markdown(f":blue-badge[Step {step + 1} of {len(STEPS)}] {text}", width="stretch")
        if not here:
            st.button("Back to the tour", on_click=_go, args=(session, step), type="primary")
        elif step + 1 < len(STEPS):
            st.button("Next", on_click=_go, args=(session, step + 1), type="primary")
        st.button("End the tour", on_click=_go, args=(session, None), type="tertiary")
