"""The one badge behind which every page keeps what was assumed, left out or doubted."""

from contextlib import suppress

import streamlit as st

from reliability_core.analysis import models
from reliability_core.dashboard import display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.wording.doubts import cautions
from reliability_core.wording.reading import rows_accounted
from reliability_core.wording.records import figure_notes


def badge(session: Session) -> None:
    """Its list is worked out only when it is open."""
    intake = session.intake
    state = f": {len(intake.oddities)} to check" if intake.oddities else f": {len(intake.assumptions)} assumed"
    icon = ":material/warning:" if intake.oddities else ":material/fact_check:"
    popover = st.popover("Data quality" + state * bool(intake.warnings), icon=icon, key="quality", on_change="rerun")
    if not popover.open:
        return
    groups = {"Looks wrong": [one.text for one in intake.oddities], "Assumed": intake.assumptions}
    groups["Read and cleaned"] = [rows_accounted(intake), intake.age_basis, *intake.notes]
    with suppress(InputError):
        analysis = session.analysis
        groups["Missing from the figures"] = figure_notes(analysis.figures("all", session.subsystem))
        groups["Limits of the models"] = cautions(models.doubts(*analysis.assessments(session.subsystem)))
    with popover:
        for heading, texts in (groups | {"To record better": list(intake.advice)}).items():
            if texts:
                st.markdown(f"**{heading}**\n\n" + "\n".join(f"- {display.message(text)}" for text in texts))
        st.page_link("pages/upload.py", label="Change how the file is read", icon=":material/arrow_forward:")
