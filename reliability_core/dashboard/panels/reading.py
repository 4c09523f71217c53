"""The Upload page's choices: what each table, column, work type and word means."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.cells import ORDER_NAMES
from reliability_core.intake.job_text.keywords import BUILT_IN, OTHER, SUBSYSTEMS
from reliability_core.intake.job_text.subsystems import commonest_words
from reliability_core.intake.meaning.work_types import WorkType
from reliability_core.intake.pipeline import Intake, UndecidedTypes
from reliability_core.intake.reading.headings import ROLES
from reliability_core.intake.recipe import Question
from reliability_core.study.files import Study
from reliability_core.study.loading import intake_of, mapping_of
from reliability_core.words import counted, percent, quoted

_KINDS = {
    "failure": "Failure",
    "pm": "PM (a service)",
    "replacement": "Planned replacement (as new)",
    "ignore": "Ignore",
    "start": "Start of records",
    "end": "End of records",
}
_USES = {"work": "Work orders or events", "readings": "Meter readings", "assets": "Asset list", "ignore": "Do not use"}
_MAIN_ROLES = 11
_AGE_UNITS = ("hours", "days", "weeks", "km", "cycles")
_ENCODINGS = ("cp1252", "cp1250", "cp1251", "cp1254", "cp850", "mac_roman", "gb18030", "cp932")


def settle_draft(session: Session, draft: Study) -> None:
    """Load the draft if nothing about it is in doubt; else show what has to be decided."""
    types: Sequence[WorkType] = ()
    try:
        types = intake_of(session.cache, draft.sources, draft.recipe).types if draft.sources else ()
        if not any(work.basis == "suggested" for work in types):
            session.accept_draft()
            session.going_to, session.after_upload = session.after_upload, ""
            st.rerun()
        display.answer("Check what each work type means. Codes differ from site to site, so these are suggestions.")
        confirmed = draft.recipe.kinds | {work.value: work.kind for work in types if work.kind}
        st.button(
            "Confirm and analyse",
            type="primary",
            on_click=controls.guarded(session.put, ("recipe", "kinds"), confirmed),
        )
    except Question as question:
        st.warning(display.message(question), icon=":material/help:")
        with st.container(horizontal=True):
            for option, label in question.options.items():
                st.button(label, on_click=controls.guarded(session.put, ("recipe", question.setting), option))
    except InputError as error:
        st.error(display.message(error), icon=":material/error:")
        types = error.types if isinstance(error, UndecidedTypes) else types
    if types:
        work_types(types)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Discard", on_click=_discard, args=(session,), icon=":material/close:")
        if session.has_data:
            display.note(f"Until this is settled, every page still shows {quoted(session.study.name)} as it was.")


def _discard(session: Session) -> None:
    session.draft, session.draft_is_new, session.after_upload = None, False, ""


def can_be_read(session: Session, study: Study) -> bool:
    try:
        return bool(study.sources and mapping_of(session.cache, study.sources, study.recipe.changed(columns={})))
    except InputError:
        return False


def work_types(types: Sequence[WorkType]) -> None:
    for work in types[:60]:
        name, meaning, samples = st.columns([2, 2.2, 5], vertical_alignment="center")
        name.markdown(f"**{display.plain(work.value)}** :gray[{counted(work.rows, 'row')}]")
        with meaning:
            names = _KINDS if work.kind else {"": "Not decided: left out"} | _KINDS
            controls.choice(
                f"Meaning of {work.value}",
                ("recipe", "kinds", work.value),
                work.kind or "",
                names,
                convert=lambda kind: kind or None,
                label_visibility="collapsed",
            )
        examples = " For example: " + "; ".join(map(quoted, work.samples)) if work.samples else ""
        samples.caption(display.plain(f"{work.reason}.{examples}"))
    display.note(f"{len(types) - 60} rarer types are not shown; a recipe file can set them." if len(types) > 60 else "")


def pm_names(session: Session, intake: Intake) -> None:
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
    try:
        mapped = mapping_of(session.cache, study.sources, study.recipe)
    except InputError:
        st.button("Guess the columns afresh", on_click=controls.guarded(session.put, ("recipe", "columns"), {}))
        return
    for i, one in enumerate(mapped if len(mapped) > 1 else ()):
        controls.choice(
            one.table.name, ("recipe", "uses", one.table.sheet or one.table.file), one.use, _USES, key=str(i), width=420
        )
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
                prefix = "" if one.use in ("work", "ignore") else f"{one.use}."
                controls.choice(ROLES[role], ("recipe", "columns", prefix + role), one.columns.get(role, ""), headings)
    display.note(
        "Columns with no role are kept as operating conditions, if they hold numbers or up to 50 different values."
    )
    st.dataframe(one.table.cells.head(8))


def units(study: Study) -> None:
    recipe, automatic = study.recipe, {"": "From the file"}
    first, second, third = st.columns(3)
    ages = {name: name for name in (*_AGE_UNITS, recipe.age_unit) if name}
    encodings = {name: name for name in (*_ENCODINGS, recipe.encoding) if name}
    options = (
        (first, "Unit of the age or meter column", "age_unit", ages),
        (second, "Unit of downtime", "duration_unit", {name: name for name in ("hours", "minutes", "seconds", "days")}),
        (third, "Dates", "date_order", ORDER_NAMES),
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
    with first:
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
    if not intake.classified:
        raise InputError("Subsystems are read from job text only for dated work orders that have no subsystem column.")
    own, texts = session.study.recipe.keywords, _unplaced(intake)
    st.markdown(
        f"Subsystems were read from the job text. **{percent(len(texts) / max(intake.log.failures, 1))}** of failures "
        "matched no keyword and are under Other."
    )
    names = list(dict.fromkeys([*SUBSYSTEMS[:-1], *filter(None, own.values())]))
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
    display.note("The dictionary. Your own entries come first and outrank the rest; delete a row to drop a keyword.")
    built_in = {word.rstrip("?"): name for word, name in BUILT_IN.items()}
    entries = {word: name for word, name in (own | built_in | own).items() if name}

    def write(edited: pd.DataFrame) -> None:
        wanted = {word.strip().lower(): name for word, name in edited.dropna().to_numpy() if word.strip()}
        changes = {word: name for word, name in wanted.items() if built_in.get(word) != name or own.get(word) == name}
        if (changes := changes | dict.fromkeys([word for word in built_in if word not in wanted], "")) != own:
            session.put(("recipe", "keywords"), changes)

    controls.editor(
        "keywords",
        pd.DataFrame(entries.items(), columns=["Keyword", "Subsystem"]),
        write,
        num_rows="dynamic",
        height=300,
    )
