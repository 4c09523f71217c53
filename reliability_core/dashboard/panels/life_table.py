"""The user's own table of lives: loading a file, answering what it leaves open, and typing."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from reliability_core.analysis.loading import life_reading_of
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError, without_flags
from reliability_core.intake.lives.headings import LIFE_ROLES
from reliability_core.intake.lives.reading import LifeReading
from reliability_core.intake.meaning.questions import Meaning
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Place, Recipe
from reliability_core.study.life_tables import life_table
from reliability_core.study.settings import Life, LifeTable
from reliability_core.words import counted, quoted

_PLACE = ("settings", "component", "table")
_ENDED = ("Failed", "Removed by plan", "Running")
_MOST_ROWS = 40
Answers = Sequence[tuple[Place, str]]


def _reading(session: Session, file: tuple[Source, Recipe]) -> LifeReading:
    return life_reading_of(session.cache, file[:1], file[1])


def _is_whole(reading: LifeReading) -> bool:
    return not reading.questions and not isinstance(reading.outcome, InputError)


def _take(session: Session, source: Source, recipe: Recipe) -> None:
    """The study's table is replaced only by one that reads with no question open."""
    reading = _reading(session, (source, recipe))
    session.life_file = (source, recipe)
    if _is_whole(reading):
        session.put(_PLACE, life_table(reading))


def _load(session: Session, key: str) -> None:
    if file := st.session_state[key]:
        session.epoch += 1
        _take(session, Source(file.name, file.getvalue()), Recipe())


def _answer(session: Session, answers: Answers) -> None:
    if session.life_file:
        source, recipe = session.life_file
        taken = {value for place, value in answers if place[0] == "columns" and value}
        kept = {role: heading for role, heading in recipe.columns.items() if heading not in taken}
        _take(session, source, recipe.changed(columns=kept).answered(answers))


def _discard(session: Session) -> None:
    session.life_file = None


def _row(
    session: Session,
    key: str,
    title: str,
    value: str,
    names: Mapping[str, str],
    answers: Callable[[str], Answers],
    why: str,
    **options: Any,
) -> None:
    """A box between its title and its reason. `answers` turns the chosen value into those for the recipe."""
    name, choice, reason = st.columns([3, 3, 4], vertical_alignment="center")
    name.markdown(f"**{display.plain(title)}**")
    st.session_state[key := f"life file/{key}"] = value
    choice.selectbox(
        display.plain(title),
        list(names),
        format_func=lambda name: names.get(name, name)[:1].upper() + names.get(name, name)[1:],
        key=key,
        on_change=controls.guarded(lambda: _answer(session, answers(st.session_state[key]))),
        label_visibility="collapsed",
        **options,
    )
    reason.caption(display.plain(without_flags(why)))


def _column(session: Session, heading: str, meaning: Meaning | None) -> None:
    def answers(role: str) -> Answers:
        return [*([(meaning.place, "")] if meaning else []), *([(("columns", role), heading)] if role else [])]

    why = f"{meaning.reason}. For example: {'; '.join(map(quoted, meaning.examples))}." if meaning else ""
    names, role = {"": "not used"} | LIFE_ROLES, meaning.name if meaning else ""
    _row(session, f"column/{heading}", f"The column {quoted(heading)}", role, names, answers, why)


def _meaning(session: Session, meaning: Meaning) -> None:
    _row(
        session,
        "/".join(meaning.place),
        meaning.subject + f" ({counted(meaning.rows, 'row')})" * bool(meaning.rows),
        meaning.value,
        meaning.options,
        lambda value: [(meaning.place, value)],
        f"{meaning.guess.reason}.",
        accept_new_options=meaning.place == ("running_until",),
    )


def _meanings(session: Session, reading: LifeReading, recipe: Recipe, asked: bool) -> None:
    """The boxes for the questions, or else for all the rest."""
    roles = {meaning.value: meaning for meaning in reading.meanings if meaning.place[0] == "columns"}
    for heading in reading.headings[:_MOST_ROWS]:
        if (heading in roles and roles[heading].certainty == "open") == asked:
            _column(session, heading, roles.get(heading))
    others = [m for m in reading.meanings if m.place[0] != "columns" and (m.is_type or m.guess.certainty != "sure")]
    for meaning in [m for m in others if (m.certainty == "open") == asked][:_MOST_ROWS]:
        _meaning(session, meaning)
    if not asked and any(meaning.name == "installed_on" for meaning in roles.values()):
        names = {"24": "count calendar days"} | {str(hours): f"{hours} hours a day" for hours in range(23, 0, -1)}
        value, why = f"{recipe.hours_per_day:g}", "It turns the days between the dates into hours."
        _row(session, "hours", "The machines' running", value, names, lambda hours: [(("hours_per_day",), hours)], why)


def _questions(session: Session, source: Source, recipe: Recipe) -> None:
    reading = _reading(session, (source, recipe))
    if reading.questions:
        count = counted(len(reading.questions), "question")
        display.answer(f"{quoted(source.name)} leaves {count} open.", "The likeliest answers are chosen. Check each.")
    if isinstance(reading.outcome, InputError):
        st.error(display.message(reading.outcome), icon=":material/error:")
    _meanings(session, reading, recipe, True)
    with st.container(horizontal=True):
        if reading.questions:
            answers = [(meaning.place, meaning.value) for meaning in reading.questions[:_MOST_ROWS]]
            st.button("Confirm and analyse", type="primary", on_click=controls.guarded(_answer, session, answers))
        st.button("Discard", on_click=_discard, args=(session,), icon=":material/close:")
    display.details("How the rest was read", lambda: _meanings(session, reading, recipe, False))


def ready(session: Session, bar: DeltaGenerator) -> bool:
    """Draw the file picker, in the `bar` once it has been used. Returns whether there are lives to analyse."""
    table, file = session.settings.component.table, session.life_file
    key = f"lives file {session.epoch}"
    with (
        bar.popover("Load another file", icon=":material/upload:", key=f"{key} picker")
        if table.rows or file
        else st.container()
    ):
        st.file_uploader(
            "A row for each life: its hours, or the readings or dates at installation and removal, and how it ended",
            key=key,
            on_change=controls.guarded(_load, session, key),
        )
    return bool(table.rows) and (file is None or _is_whole(_reading(session, file)))


def waiting(session: Session) -> None:
    """What stands in place of the results: a file's questions, or else an empty table to type in."""
    if file := session.life_file:
        _questions(session, *file)
    else:
        display.note("Or type the lives here.")
        _editor(session, session.settings.component.table)


def review(session: Session) -> None:
    """Under the results: the boxes that change how the file is read, and the table itself."""
    table = session.settings.component.table
    if file := session.life_file:
        label = f"How {display.plain(quoted(file[0].name))} was read"
        display.details(label, lambda: _meanings(session, _reading(session, file), file[1], False), "life file reading")
    display.details("The table of lives", lambda: _editor(session, table), expanded=not table.notes and not file)


def _editor(session: Session, table: LifeTable) -> None:
    rows = pd.DataFrame([dict(row) for row in table.rows], columns=list(Life.model_fields))
    rows = rows.assign(ended=[_ENDED[0 if row.failed else 1 if row.planned else 2] for row in table.rows])
    types = {"age": float, "ended": "string", "component": "string", "count": float, "entry": float, "second": float}

    def write(edited: pd.DataFrame) -> None:
        filled = edited.dropna(subset="age").fillna({"ended": _ENDED[0], "component": "", "count": 1, "entry": 0})
        filled = filled.assign(failed=filled["ended"] == _ENDED[0], planned=filled["ended"] == _ENDED[1])
        lives = filled.drop(columns="ended").astype(object).where(filled.notna(), None).to_dict("records")
        session.put(_PLACE, table.changed(rows=lives))
        session.life_file = None

    config = {
        "age": f"Life ({table.unit})",
        "ended": st.column_config.SelectboxColumn("How it ended", options=_ENDED, default=_ENDED[0]),
        "component": "Component (optional)",
        "count": st.column_config.NumberColumn("Number of such lives", default=1, min_value=1, step=1),
        "entry": st.column_config.NumberColumn("Age when its records begin", default=0),
        "second": f"{table.second_unit.capitalize()} (optional)",
    }
    controls.editor(
        "lives", rows[list(types)].astype(types), write, num_rows="dynamic", height=280, column_config=config
    )
