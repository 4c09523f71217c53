"""What was read, as what, and what was changed or left out?"""

import streamlit as st

from reliability_core.analysis.updates import before_and_after
from reliability_core.charts.records import timeline
from reliability_core.dashboard import controls, display, drafts
from reliability_core.dashboard.navigation import link, open_page
from reliability_core.dashboard.panels import cleaning, confirmation, decisions, fleets, phrases, reading, studies
from reliability_core.events import UNKNOWN_UNIT
from reliability_core.wording.reading import rows_accounted, what_it_holds
from reliability_core.wording.updates import what_changed

session = open_page("upload", "What was read, as what, and what was changed or left out?", needs_data=False)
study = session.draft or session.study
choices = {
    "Columns": lambda: reading.columns(session, study),
    "Fleets": lambda: fleets.fleets(session, study),
    "Units and formats": lambda: reading.units(study),
    "Cleaning rules": lambda: cleaning.rules(study),
    "Correct a row": lambda: cleaning.corrections(session, study),
}


def result() -> None:
    intake = session.intake
    log = intake.log
    by_date = log.dated and controls.view(
        "Axis", {True: "By date", False: "By age"}, "timeline axis", buttons=True, label_visibility="collapsed"
    )
    display.chart(session.cache.get(timeline, session.analysis.log, by_date))
    for heading, texts in (
        ("What was assumed or noticed", [*intake.assumptions, *intake.notes]),
        ("What to record better at source", intake.advice),
    ):
        if texts:
            st.markdown(f"**{heading}**\n\n{display.bullets(texts)}")


def work_types() -> None:
    confirmation.meanings(session.intake.types)
    reading.pm_names(session, session.intake)


if session.draft:
    confirmation.settle(session, session.draft)
    study = session.draft or study
    if reading.can_be_mended(session, study):
        display.tabs("draft tabs", choices)
    studies.uploader(session, "Or load another file")
elif not session.has_data:
    studies.ways_in(session)
else:
    display.answer(*what_it_holds(session.intake.log), f"{rows_accounted(session.intake)} {session.intake.age_basis}")
    confirmation.oddities(session, session.intake.oddities)
    if session.intake.log.unit == UNKNOWN_UNIT:
        display.note("The file does not say what its ages are measured in. Set that under Units and formats.")
    if session.before:
        if session.settings.decisions:
            decisions.in_brief(session)
        st.markdown("**What the added export changed**")
        display.text_table(what_changed(*before_and_after(session.before, session.study, session.cache)))
    with st.container(horizontal=True, vertical_alignment="center"):
        cleaning.downloads(session, session.intake)
        st.button("Review the reading", on_click=drafts.review, args=(session,), icon=":material/fact_check:")
        link("overview", "Go to the overview")
    results = {
        "Timeline": result,
        "Work types": work_types,
        "Subsystems": lambda: reading.subsystems(session, session.intake),
        "Components": lambda: phrases.components(session, session.intake),
    }
    display.tabs("upload tabs", results | {"Ledger": lambda: cleaning.ledger(session.intake)} | choices)
    st.divider()
    new, more = st.columns(2)
    with new:
        studies.ways_in(session)
    with more:
        studies.uploader(
            session, "Add to this study: next month's export, meter readings or an asset list", adding=True
        )
