"""What every page says first: who is signed in, that a study is read-only, and what its folder has brought."""

import streamlit as st

from reliability_core.dashboard import controls, display, hosting, watching
from reliability_core.dashboard.session import FolderCheck, Session
from reliability_core.study.team import TeamStore
from reliability_core.words import counted, listed, quoted


def draw(session: Session) -> None:
    _account(session)
    if watching.check(session):
        st.rerun()
    if session.saved and session.read_only:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            by = f"Published by {session.saved.publisher} on {session.saved.saved:%d %b %Y}."
            st.info(display.plain(f"Read-only. {by}"), icon=":material/lock:")
            st.button("Make my own copy", on_click=controls.guarded(session.make_own_copy))
    watch = session.study.watch
    if watch and watch.paused and session.folders:
        display.note("This study names a folder, which is not being watched. Start that under Plan and report.")
    elif watch and session.folder_check and not session.draft:
        _folder(session, session.folder_check)


def _account(session: Session) -> None:
    if isinstance(session.store, TeamStore):
        st.sidebar.caption(f"Signed in as {display.plain(session.store.user.name)}")
        if hosting.offers_sign_in():
            st.sidebar.button("Sign out", on_click=st.logout, icon=":material/logout:")
    elif hosting.offers_sign_in():
        st.sidebar.button("Sign in", on_click=st.login, type="primary", icon=":material/login:")
        first = "Signing in empties the page, so download this study first." if session.has_data else ""
        st.sidebar.caption(f"To keep your studies, and open the team's. {first}")


def _folder(session: Session, found: FolderCheck) -> None:
    if found.taken:
        st.success(
            display.plain(f"Taken in from the watched folder: {listed(map(quoted, found.taken))}."),
            icon=":material/sync:",
        )
    if found.waiting:
        first, *later = found.waiting
        behind = f" Behind it: {counted(len(later), 'later file')}." if later else ""
        text = f"{quoted(first.path.name)} in the watched folder is not in these figures. {found.problem}{behind}"
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(display.message(text), icon=":material/pending:")
            st.button("Check it", on_click=controls.guarded(watching.answer, session, first))
            st.button("Leave it out", on_click=controls.guarded(watching.leave_out, session, first))
    elif found.problem:
        st.warning(display.message(f"These figures may be out of date. {found.problem}"), icon=":material/warning:")
