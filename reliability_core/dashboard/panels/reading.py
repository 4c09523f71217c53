"""The Upload page's choices: what each table, column and word means."""

import pandas as pd
import streamlit as st

from reliability_core.analysis.codes import code_headings
from reliability_core.analysis.loading import reading_of
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.cells import ORDER_NAMES
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.job_text.keywords import BUILT_IN, OTHER, SUBSYSTEMS
from reliability_core.intake.job_text.subsystems import commonest_words
from reliability_core.intake.meaning.uses import USES, table_key
from reliability_core.intake.reading.headings import ROLES
from reliability_core.study.files import Study
from reliability_core.words import percent, quoted

_MAIN_ROLES = 11
_AGE_UNITS = ("hours", "days", "weeks", "km", "cycles")
_ENCODINGS = ("cp1252", "cp1250", "cp1251", "cp1254", "cp850", "mac_roman", "gb18030", "cp932", "cp949", "cp950")


def can_be_mended(session: Session, study: Study) -> bool:
    """Whether a choice on this page could change how the files are read."""
    try:
        return bool(study.sources and reading_of(session.cache, study.sources, study.recipe))
    except InputError:
        return bool(study.recipe.columns or study.recipe.encoding)


def pm_names(session: Session, intake: Intake) -> None:
    """Draw the editor that renames and merges PM types; nothing if the log has no PM."""
    frame, renamed = intake.log.frame, session.study.recipe.pm_types
    counts = frame.loc[frame["event"] == "pm", "pm_type"].value_counts()
    if len(counts):
        display.note("PM types. Give two the same name to count them as one.")
        found = [*renamed, *(name for name in counts.index if name not in renamed.values() and name not in renamed)]
        rows = pd.DataFrame({"Read as": found, "Name": [renamed.get(name, name) for name in found]})
        controls.editor(
            "pm names",
            rows,
            lambda edited: session.put(("recipe", "pm_types"), {a: b for a, b in edited.to_numpy() if b and a != b}),
            disabled=["Read as"],
        )


def columns(session: Session, study: Study) -> None:
    """Draw the choice of each table's use and each role's column; only a reset if the recipe's columns fail."""
    try:
        mapped = reading_of(session.cache, study.sources, study.recipe).tables
    except InputError:
        if study.recipe.columns:
            st.button("Guess the columns afresh", on_click=controls.guarded(session.put, ("recipe", "columns"), {}))
        return
    uses = {use: label.capitalize() for use, label in USES.items()}
    for i, one in enumerate(mapped):
        controls.choice(one.table.name, ("recipe", "uses", table_key(one.table)), one.use, uses, key=str(i), width=420)
    place = (
        controls.view("Columns of", {i: m.table.name for i, m in enumerate(mapped)}, "table") if len(mapped) > 1 else 0
    )
    one = mapped[place]
    headings = {"": "(none)"} | {heading: heading for heading in one.table.cells}
    every = st.toggle("Show the rarer roles")
    roles = [role for i, role in enumerate(ROLES) if every or i < _MAIN_ROLES or role in one.columns]
    for first in range(0, len(roles), 4):
        for column, role in zip(st.columns(4), roles[first : first + 4], strict=False):
            with column:
                controls.choice(
                    ROLES[role], ("recipe", "columns", one.prefix + role), one.columns.get(role, ""), headings
                )
    display.note(
        "Columns with no role are kept as operating conditions, if they hold numbers or up to 50 different values."
    )
    st.dataframe(one.table.cells.head(8))


def units(study: Study) -> None:
    """Draw the choices of units and formats. One left at "From the file" is guessed."""
    recipe, automatic = study.recipe, {"": "From the file"}
    first, second, third = st.columns(3)
    ages = {name: name for name in (*_AGE_UNITS, recipe.age_unit) if name}
    encodings = {name: name for name in (*_ENCODINGS, recipe.encoding) if name}
    options = (
        (first, "Unit of the age or meter column", "age_unit", ages),
        (second, "Unit of downtime", "duration_unit", {name: name for name in ("hours", "minutes", "seconds", "days")}),
        (third, "Dates", "date_order", {order: name.capitalize() for order, name in ORDER_NAMES.items()}),
        (first, "A cost of 0", "zero_costs", {"unknown": "Not booked", "real": "Real"}),
        (second, "A downtime of 0", "zero_downtime", {"unknown": "Not recorded", "real": "Real"}),
        (second, "Decimal mark", "decimal", {"point": "Point", "comma": "Comma"}),
        (third, "Encoding", "encoding", encodings),
    )
    for column, label, name, names in options:
        with column:
            controls.choice(
                label,
                ("recipe", name),
                getattr(recipe, name) or "",
                automatic | names,
                convert=lambda value: value or None,
            )
    with third:
        controls.number(
            "Operating hours a day",
            ("recipe", "hours_per_day"),
            recipe.hours_per_day,
            0.1,
            24.0,
            help="Used only for assets with no meter readings.",
        )


def _unplaced(intake: Intake) -> pd.Series:
    frame = intake.log.frame
    return frame.loc[(frame["event"] == "failure") & (frame["subsystem"] == OTHER), "description"]


def subsystems(session: Session, intake: Intake) -> None:
    """Draw the choice of subsystem column, or the keywords. Raises `InputError` with no job text to read."""
    study = session.study
    first = reading_of(session.cache, study.sources, study.recipe).work[0]
    held = first.columns.get("subsystem", "")
    codes = {
        heading: f"The column {quoted(heading)}"
        for heading in (*code_headings(session.cache, study.sources, study.recipe), held)
        if heading
    }
    place = ("recipe", "columns", f"{first.prefix}subsystem")
    controls.choice("Take the subsystems from", place, held, {"": "The job text"} | codes, key="codes", width=420)
    if held:
        return
    if not intake.classified:
        raise InputError("Subsystems can be read from job text only for dated work orders that have some.")
    custom, texts = session.study.recipe.keywords, _unplaced(intake)
    st.markdown(
        f"Subsystems were read from the job text. **{percent(len(texts) / max(intake.log.failures, 1))}** of failures "
        "name no part that is known, and are under Other."
    )
    names = list(dict.fromkeys([*SUBSYSTEMS[:-1], *intake.log.subsystems, *filter(None, custom.values())]))
    names = [name for name in names if name != OTHER]
    target = st.selectbox(
        "Click a word to put it under",
        names,
        accept_new_options=True,
        width=320,
        help="Type a name to make a new subsystem.",
    )
    with st.container(horizontal=True, gap="xsmall"):
        for word, count in commonest_words(texts).items():
            st.button(
                f"{display.plain(word)} ({count})",
                key=f"word {word}",
                on_click=controls.guarded(session.put, ("recipe", "keywords", word), target),
            )
    display.note(
        "A job takes the subsystem of its component. These keywords serve where it names none. Your own come first "
        "and outrank the component; delete a row to drop a keyword."
    )
    built_in = {word.rstrip("?"): name for word, name in BUILT_IN.items()}
    entries = {word: name for word, name in (custom | built_in | custom).items() if name}

    def write(edited: pd.DataFrame) -> None:
        wanted = {word.strip().lower(): name for word, name in edited.dropna().to_numpy() if word.strip()}
        changes = {
            word: name for word, name in wanted.items() if built_in.get(word) != name or custom.get(word) == name
        }
        if (changes := changes | dict.fromkeys([word for word in built_in if word not in wanted], "")) != custom:
            session.put(("recipe", "keywords"), changes)

    controls.editor(
        "keywords",
        pd.DataFrame(entries.items(), columns=["Keyword", "Subsystem"]),
        write,
        num_rows="dynamic",
        height=300,
    )
