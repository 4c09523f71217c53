"""The Upload page's account of the cleaning: the rules, the ledger, and corrections to single rows."""

from functools import partial

import streamlit as st

from reliability_core.analysis.loading import tables_of
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.intake.cleaning.ledger import KEPT
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.recipe import RULES, Correction
from reliability_core.report import tables
from reliability_core.spreadsheet import to_csv
from reliability_core.study.files import Study
from reliability_core.words import listed, quoted


def rules(study: Study) -> None:
    """Draw a switch for each cleaning rule."""
    off = study.recipe.rules_off
    halves = st.columns(2)
    for i, (rule, text) in enumerate(RULES.items()):
        with halves[2 * i // len(RULES)]:
            controls.bound(
                st.toggle, text, ("recipe", "rules_off"), rule not in off, partial(_switched, off, rule), rule
            )


def _switched(off: tuple[str, ...], rule: str, on: bool) -> list[str]:
    return [name for name in RULES if (not on if name == rule else name in off)]


def ledger(intake: Intake) -> None:
    """Draw what became of the source rows. Those kept unchanged are listed only on request."""
    display.text_table(tables.row_outcomes(intake))
    rows = intake.ledger
    if not st.toggle("List the rows that were kept unchanged too"):
        rows = rows[(rows["outcome"] != KEPT) | (rows["remark"] != "")]
    display.table(rows.rename(columns=str.capitalize))
    display.note("Event is the row's number in the cleaned log.")


def downloads(session: Session, intake: Intake) -> None:
    """Draw the buttons that save the event log, the ledger and the recipe."""
    with st.container(horizontal=True):
        display.download("Cleaned event log", lambda: intake.log.to_csv().encode("utf-8-sig"), "event-log.csv")
        display.download("Ledger", lambda: to_csv(intake.ledger).encode("utf-8-sig"), "ledger.csv")
        display.download("Recipe", session.study.recipe.to_json, "recipe.json")


def corrections(session: Session, study: Study) -> None:
    """Draw the form that changes or leaves out one source row, and the corrections made so far."""
    found = [table for table in tables_of(session.cache, study.sources, study.recipe.encoding) if len(table.cells)]
    made = study.recipe.corrections
    with st.container(horizontal=True):
        table = found[
            controls.view("Table", dict(enumerate(t.name for t in found)), "corrected table") if len(found) > 1 else 0
        ]
        row = st.number_input("Row number in the file", 1, value=int(table.cells.index[0]), width=220)
    if row not in table.cells.index:
        reason = str(table.set_aside.get(row, "it is past the end"))
        st.info(display.plain(f"Row {row} is not a row of data: {reason.lower()}."))
    else:
        cells = table.cells.loc[row].to_dict()
        others = tuple(correction for correction in made if correction.row != cells)
        edit = next((correction for correction in made if correction.row == cells), Correction(row=cells))
        with st.form(f"correct {table.name} {row} {len(made)}"):
            columns, changed = st.columns(4), {}
            for i, (heading, value) in enumerate((cells | edit.cells).items()):
                changed[heading] = columns[i % 4].text_input(display.plain(heading), value).strip()
            exclude = st.checkbox("Leave this row out", edit.exclude)
            if st.form_submit_button("Apply"):
                edit = edit.changed(exclude=exclude, cells={h: text for h, text in changed.items() if text != cells[h]})
                session.put(("recipe", "corrections"), (*others, edit) if edit.exclude or edit.cells else others)
                st.rerun()
    for i, correction in enumerate(made):
        with st.container(horizontal=True, vertical_alignment="center"):
            change = (
                "left out"
                if correction.exclude
                else listed(f"{h} set to {quoted(value)}" for h, value in correction.cells.items())
            )
            st.markdown(
                display.plain(f"The row {quoted(', '.join(filter(None, correction.row.values())))}: {change}."),
                width="stretch",
            )
            st.button(
                "Undo",
                key=f"undo {i}",
                on_click=controls.guarded(session.put, ("recipe", "corrections"), made[:i] + made[i + 1 :]),
            )
    display.note(
        "A correction follows the row's content, so it still applies when next month's export repeats the row."
    )
