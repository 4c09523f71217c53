"""What is coming, in a line each: this week's jobs, the quarter's failures, and next year's components."""

from collections.abc import Iterator
from contextlib import suppress

import streamlit as st

from reliability_core.analysis import outlook
from reliability_core.analysis.budget import budget
from reliability_core.dashboard import display
from reliability_core.dashboard.panels import plan
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.wording.answer import Answer
from reliability_core.wording.budget import budget_in_brief
from reliability_core.wording.plan import quarter_in_brief, week_in_brief


def _answers(session: Session) -> Iterator[tuple[str, Answer]]:
    analysis = session.analysis
    with suppress(InputError):
        yield "plan", week_in_brief(plan.of(session))
    with suppress(InputError):
        yield "reliability", quarter_in_brief(outlook.quarter(analysis, session.subsystem))
    with suppress(InputError):
        yield "component_life", budget_in_brief(budget(analysis))


def strip(session: Session) -> None:
    """What the records cannot give takes no card."""
    with st.container(key="tiles-coming"):
        for address, (headline, detail) in _answers(session):
            with st.container(border=True, gap=None, height="stretch", key=f"card-{address}"):
                label = f"**{display.plain(headline)}**"
                st.page_link(f"pages/{address}.py", label=label, icon=":material/arrow_forward:", icon_position="right")
                st.markdown(f":small[{display.plain(detail)}]")
