"""The user's own table of lives: loading a file, answering what it leaves open, and typing."""

from collections.abc import Mapping, Sequence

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


def _answer(session: Session, answers: Sequence[tuple[Place, object]]) -> None:
    if session.life_file:
        source, recipe = session.life_file
        taken = {value for place, value in answers if place[0] == "columns" and value}
        kept = {role: heading for role, heading in recipe.columns.items() if heading not in taken}
        _take(session, source, recipe.changed(columns=kept).answered(answers))


def _discard(session: Session) -> None:
    session.life_file = None


def _choice(
    session: Session, label: str, place: Place, value: str, names: Mapping[str, str], key: str, shown: bool
) -> None:
    key = "/".join(("life file", key, *place))
    st.session_state[key] = value
    st.selectbox(
        display.plain(label),
        list(names),
        format_func=lambda name: names[name][:1].upper() + names[name][1:],
        key=key,
        on_change=controls.guarded(lambda: _answer(session, [(place, st.session_state[key])])),
        label_visibility="visible" if shown else "collapsed",
        accept_new_options=place == ("running_until",),
    )


def _meanings(session: Session, meanings: Sequence[Meaning]) -> None:
    for meaning in meanings[:_MOST_ROWS]:
        name, choice, why = st.columns([3, 2.5, 4], vertical_alignment="center")
        rows = f" :gray[{counted(meaning.rows, 'row')}]" if meaning.rows else ""
        name.markdown(f"**{display.plain(meaning.subject)}**{rows}")
        with choice:
            _choice(session, meaning.subject, meaning.place, meaning.value, meaning.options, "meaning", False)
        examples = f"For example: {'; '.join(map(quoted, meaning.examples))}." if meaning.examples else ""
        why.caption(display.plain(f"{without_flags(meaning.guess.reason)}. {examples}"))
    if len(meanings) > _MOST_ROWS:
        display.note(f"{len(meanings) - _MOST_ROWS} more are not shown.")


def _columns(session: Session, reading: LifeReading) -> None:
    used = {meaning.name: meaning.value for meaning in reading.meanings if meaning.place[0] == "columns"}
    names = {"": "none"} | {heading: quoted(heading) for heading in reading.headings}
    places = st.columns(3)
    for i, (role, label) in enumerate(LIFE_ROLES.items()):
        with places[i % 3]:
            _choice(session, label, ("columns", role), used.get(role, ""), names, "column", True)


def _questions(session: Session, source: Source, reading: LifeReading) -> None:
    if reading.questions:
        count = counted(len(reading.questions), "question")
        display.answer(f"{quoted(source.name)} leaves {count} open.", "The likeliest answers are chosen. Check each.")
    if isinstance(reading.outcome, InputError):
        st.error(display.message(reading.outcome), icon=":material/error:")
    _meanings(session, [meaning for meaning in reading.meanings if meaning.guess.certainty == "open"])
    with st.container(horizontal=True):
        if reading.questions:
            answers = [(meaning.place, meaning.value) for meaning in reading.questions[:_MOST_ROWS]]
            st.button("Confirm and analyse", type="primary", on_click=controls.guarded(_answer, session, answers))
        st.button("Discard", on_click=_discard, args=(session,), icon=":material/close:")
    display.details("What each column holds", lambda: _columns(session, reading))


def ready(session: Session, bar: DeltaGenerator) -> bool:
    """Draw the file picker, in the `bar` once it has been used. Returns whether there are lives to analyse."""
    table, file = session.settings.component.table, session.life_file
    key = f"lives file {session.epoch}"
    with bar.popover("Load another file", icon=":material/upload:") if table.rows or file else st.container():
        st.file_uploader(
            "A row for each life: its hours, or the readings or dates at installation and removal, and how it ended",
            key=key,
            on_change=controls.guarded(_load, session, key),
        )
    return bool(table.rows) and (file is None or _is_whole(_reading(session, file)))


def waiting(session: Session) -> None:
    """What stands in place of the results: a file's questions, or else an empty table to type in."""
    if file := session.life_file:
        _questions(session, file[0], _reading(session, file))
    else:
        display.note("Or type the lives here.")
        _editor(session, session.settings.component.table)


def review(session: Session) -> None:
    """Under the results: the boxes that change how the file is read, and the table itself."""
    table = session.settings.component.table
    if file := session.life_file:
        reading = _reading(session, file)

        def how_it_was_read() -> None:
            _meanings(session, [m for m in reading.meanings if m.is_type or m.guess.certainty != "sure"])
            _columns(session, reading)

        display.details(f"How {display.plain(quoted(file[0].name))} was read", how_it_was_read, "life file reading")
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
