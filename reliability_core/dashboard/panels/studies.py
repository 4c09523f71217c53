"""Opening files, the saved studies, and keeping, publishing or feeding the open one."""

from dataclasses import replace
from pathlib import PurePath

import streamlit as st

from reliability_core.dashboard import controls, display, hosting, watching
from reliability_core.dashboard.session import Session
from reliability_core.dashboard.sidebar import demo_button
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import SUFFIX, Study, blank_template, is_study
from reliability_core.study.folders import SETTLING
from reliability_core.study.store import Saved
from reliability_core.study.team import TeamStore

_MOST_LISTED = 50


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
        # A file from someone else must not have this computer read a folder until its user says so.
        base = replace(base, watch=base.watch and base.watch.changed(paused=True))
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
    """The saved studies, to open or delete; then the team's shelf."""
    if session.store is None:
        display.note(
            "This server is shared, so it keeps no studies, and a reload empties the page.",
            "Sign in to have yours kept, or download it from Plan and report."
            if hosting.offers_sign_in()
            else "Download your study from Plan and report to keep it.",
        )
        return
    found = session.store.recent()
    own, shelf = ([saved for saved in found if (saved.publisher is None) == is_own] for is_own in (True, False))
    for saved in own[:_MOST_LISTED]:
        _row(session, saved, "saved", ("Delete", "Delete it for good"))
    if shelf and isinstance(session.store, TeamStore):
        st.markdown("**Team shelf** :gray[read-only]")
        for saved in shelf:
            removal = ("Withdraw", "Take it off the shelf") if session.store.may_delete(saved.key) else None
            _row(session, saved, f"published by {display.plain(saved.publisher)},", removal)


def _row(session: Session, saved: Saved, how: str, removal: tuple[str, str] | None) -> None:
    """`removal` has the labels of the button and of its confirmation."""
    with st.container(horizontal=True, vertical_alignment="center"):
        is_open = session.saved is not None and session.saved.key == saved.key
        st.markdown(f"**{display.plain(saved.name)}** :gray[{how} {saved.saved:%d %b %Y, %H:%M}]", width="stretch")
        st.button(
            "Open", key=f"open {saved.key}", disabled=is_open, on_click=controls.guarded(session.reopen, saved.key)
        )
        if removal:
            with st.popover(removal[0]):
                st.button(
                    removal[1],
                    key=f"delete {saved.key}",
                    type="primary",
                    on_click=controls.guarded(_delete, session, saved.key),
                )


def keeping(session: Session) -> None:
    """The study's name and its download; and, where they are to be had, the team's shelf and a watched folder."""
    study = session.study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.bound(
            st.text_input,
            "Name of the study",
            ("name",),
            study.name,
            lambda name: name.strip() or study.name,
            max_chars=200,
            disabled=session.read_only,
        )
        display.download("Download the study", study.to_bytes, study.name + SUFFIX)
    display.note("A study holds the source files and every choice made here, and reopens to the same numbers.")
    if session.read_only:
        return
    if isinstance(session.store, TeamStore) and session.saved:
        _publishing(session, session.store, session.saved)
    if session.folders and session.has_data:
        _watched_folder(session)


def _publishing(session: Session, store: TeamStore, saved: Saved) -> None:
    def publish() -> None:
        store.publish(session.study, saved)
        st.toast("The team shelf now has this version.")

    published = store.is_published(saved)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        label = "Publish it again" if published else "Publish to the team shelf"
        st.button(label, on_click=controls.guarded(publish), icon=":material/publish:")
        display.note(
            "It is on the team shelf as it was when you last published it."
            if published
            else "Everyone who signs in can then open a read-only copy, with its source files."
        )


def _watched_folder(session: Session) -> None:
    watch, root = session.study.watch, session.folders and session.folders.root
    is_on = watch is not None and not watch.paused
    key = f"watched folder {session.saved and session.saved.key} {watch and watch.folder}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Folder of scheduled exports",
            watch.folder if watch else "",
            key=key,
            max_chars=1000,
            disabled=is_on,
            placeholder=f"A folder under {root}" if root else "The folder's whole path",
        )
        if not is_on:
            st.button("Watch it", on_click=controls.guarded(lambda: watching.start(session, st.session_state[key])))
        if watch:
            st.button("Stop watching" if is_on else "Forget it", on_click=controls.guarded(watching.stop, session))
    display.note(
        f"Whenever you open or use this study, it takes in the exports that have been there for {SETTLING} seconds. "
        "One that raises a question waits for your answer."
    )
