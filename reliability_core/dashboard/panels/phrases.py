"""The Upload page's Components tab: the site's own columns, and the phrases that components were read from."""

import pandas as pd
import streamlit as st

from reliability_core.analysis.loading import reading_of
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.words import counted, percent, quoted

_PLACE = ("recipe", "phrases")


def components(session: Session, intake: Intake) -> None:
    """Draw the choice of columns and the table of phrases. Raises `InputError` with no job text to read."""
    study = session.study
    first = reading_of(session.cache, study.sources, study.recipe).work[0]
    if first.job_columns:
        raise InputError("This event log names its components itself. Correct them in the file.")
    sources = {"": "The job text"} | {heading: f"The column {quoted(heading)}" for heading in first.table.cells}
    with st.container(horizontal=True):
        for role in ("component", "position"):
            place, held = ("recipe", "columns", first.prefix + role), first.columns.get(role, "")
            controls.choice(f"Take the {role}s from", place, held, sources, key="phrases", width=320)
    if intake.phrases.empty:
        raise InputError("No component was read from job text, so there is no phrase to correct.")
    orders = intake.log.orders
    repairs = orders[orders["event"] != "pm"]
    st.markdown(
        f"**{percent((repairs['component'] != '').mean())}** of the repairs and change-outs name a component. These "
        "are the phrases that matter most. Type over a component to correct its orders, now and in later exports."
    )
    _editor(session, intake)
    if study.recipe.phrases:
        label = f"Forget my {counted(len(study.recipe.phrases), 'correction')}"
        st.button(label, on_click=controls.guarded(session.put, _PLACE, {}), icon=":material/undo:")


def _editor(session: Session, intake: Intake) -> None:
    held, cost = session.study.recipe.phrases, f"Cost ({session.settings.costs.currency})"
    headings = {"phrase": "Phrase", "component": "Component", "subsystem": "Subsystem", "orders": "Orders"}
    headings |= {"cost": cost, "example": "Dearest order"}
    absent = ["subsystem"] * (not intake.classified) + ["cost"] * bool(intake.phrases["cost"].isna().all())
    rows = intake.phrases[list(headings)].drop(columns=absent).rename(columns=headings)

    def write(edited: pd.DataFrame) -> None:
        phrases = {phrase: meaning.model_dump() for phrase, meaning in held.items()}
        shown = rows.set_index("Phrase")
        for row in edited.to_dict("records"):
            before = shown.loc[row["Phrase"]]
            typed = {name.lower(): (row[name] or "").strip() for name in ("Component", "Subsystem") if name in row}
            if changes := {name: text for name, text in typed.items() if text.lower() != before[name.title()].lower()}:
                phrases[row["Phrase"]] = phrases.get(row["Phrase"], {}) | {"component": typed["component"]} | changes
        session.put(_PLACE, phrases)

    names = list(dict.fromkeys([*intake.log.subsystems, OTHER]))
    formats = display.column_formats(rows) | {"Subsystem": st.column_config.SelectboxColumn(options=names)}
    fixed = [name for name in rows if name not in ("Component", "Subsystem")]
    controls.editor("phrases", rows, write, disabled=fixed, column_config=formats, height=420, placeholder="")
