"""Opening files, and the studies saved on this computer."""

from dataclasses import replace
from pathlib import PurePath

import streamlit as st

from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.dashboard.sidebar import demo_button
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import SUFFIX, Study, blank_template, is_study


def _take(session: Session, key: str, adding: bool, then: str) -> None:
    """Files are told by content: exports, a recipe for them, or a saved study."""
    files = [Source(file.name, file.getvalue()) for file in st.session_state[key]]
    session.epoch += 1
    studies, recipes = (
        [f for f in files if is_study(f)],
        [f for f in files if b'"minerel-recipe"' in f.data[:2000] and not is_study(f)],
    )
    exports = tuple(file for file in files if file not in studies and file not in recipes)
    is_new = bool(studies) or not (adding or (recipes and not exports))
    if studies:
        base = Study.from_bytes(studies[0].data)
    else:
        base = Study(PurePath(exports[0].name).stem) if exports and is_new else session.draft or session.study
    fresh = tuple(file for file in exports if all(file.data != known.data for known in base.sources))
    if exports and not fresh and not studies and not recipes:
        raise InputError("That file is already in this study.")
    if not (base.sources or fresh or studies):
        raise InputError("A recipe says how to read an export. Drop it here together with the export.")
    study = replace(
        base, sources=base.sources + fresh, recipe=Recipe.from_json(recipes[0].data) if recipes else base.recipe
    )
    session.propose(study, is_new or (session.draft_is_new and session.draft is not None), arrived=bool(fresh))
    session.going_to, session.after_upload = "upload" if then else "", then


def uploader(session: Session, label: str, adding: bool = False, then: str = "") -> None:
    """The drop zone, for a new study or for `adding` to this one."""
    key = f"files {adding} {session.epoch}"
    text = "CSV, text, Excel, ODS or HTML. Meter readings, an asset list, a recipe or a saved study can go in with it."
    st.file_uploader(
        label,
        accept_multiple_files=True,
        key=key,
        help=text,
        on_change=controls.guarded(_take, session, key, adding, then),
    )


def ways_in(session: Session, then: str = "") -> None:
    """The drop zone, the demo and the template."""
    uploader(session, "Drop in a CMMS export, or a saved study", then=then)
    with st.container(horizontal=True):
        demo_button(session)
        display.download("Blank template", blank_template, "minerel-template.csv")


def _delete(session: Session, key: str) -> None:
    if session.store:
        session.store.delete(key)
    if session.saved and session.saved.key == key:
        session.study, session.saved, session.before = Study(), None, None


def recent(session: Session) -> None:
    """The saved studies, to open or delete."""
    if session.store is None:
        display.note(
            "This server is shared, so it keeps no studies, and a reload empties the page. Download your study from "
            "Plan and report to keep it."
        )
        return
    for saved in session.store.recent()[:50]:
        with st.container(horizontal=True, vertical_alignment="center"):
            is_open = session.saved is not None and session.saved.key == saved.key
            st.markdown(f"**{display.plain(saved.name)}** :gray[saved {saved.saved:%d %b %Y, %H:%M}]", width="stretch")
            st.button(
                "Open", key=f"open {saved.key}", disabled=is_open, on_click=controls.guarded(session.reopen, saved.key)
            )
            with st.popover("Delete"):
                st.button(
                    "Delete it for good",
                    key=f"delete {saved.key}",
                    type="primary",
                    on_click=controls.guarded(_delete, session, saved.key),
                )


def keeping(session: Session) -> None:
    """The study's name, and its downloads."""
    study = session.study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.bound(
            st.text_input,
            "Name of the study",
            ("name",),
            study.name,
            lambda name: name.strip() or study.name,
            max_chars=200,
        )
        display.download("Download the study", study.to_bytes, study.name + SUFFIX)
    display.note("A study holds the source files and every choice made here, and reopens to the same numbers.")
