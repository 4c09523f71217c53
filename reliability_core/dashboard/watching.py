"""Adding a watched folder's new exports to the open study. One that needs an answer waits, and changes nothing."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from reliability_core.dashboard import drafts
from reliability_core.dashboard.session import FolderCheck, Session
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.study.files import MOST_FILES, MOST_UNPACKED, Study, Watch
from reliability_core.study.folders import Arrival, Folders

_EVERY = 60
"""Seconds between two looks at the folder."""


def _folders(session: Session) -> Folders:
    if session.folders is None:
        raise InputError("This server watches no folders. Add the exports under Upload and clean.")
    return session.folders


def start(session: Session, name: str) -> None:
    """Watch this folder, in place of any other."""
    if not name.strip():
        raise InputError("Type the path of the folder in which the exports are left.")
    watch = session.study.watch or Watch(folder=".")
    folder = str(_folders(session).resolved(name))
    session.keep(replace(session.study, watch=watch.changed(folder=folder, paused=False)))
    session.folder_check = None


def stop(session: Session) -> None:
    """The exports that were taken in stay."""
    session.keep(replace(session.study, watch=None))
    session.folder_check = None


def leave_out(session: Session, arrival: Arrival) -> None:
    if watch := session.study.watch:
        session.keep(replace(session.study, watch=watch.changed(left_out=(*watch.left_out, arrival.digest))))
    session.folder_check = None


def answer(session: Session, arrival: Arrival) -> None:
    """Show the waiting file on the confirmation screen."""
    draft = _with(session, [arrival])
    session.propose(draft, is_new=False, arrived=True)
    with suppress(InputError):
        drafts.read_draft(session, draft)
    session.asked, session.going_to = session.asked or session.study.recipe, "upload"


def _with(session: Session, arrivals: Sequence[Arrival]) -> Study:
    study = session.study
    if not set(arrivals) <= set(_folders(session).arrivals(study)):
        raise InputError("The folder has changed since it was last checked. It is checked again within a minute.")
    sources = list(study.sources)
    for arrival in arrivals:
        sources.append(Source.from_path(arrival.path))
        # The margin is for the study's own settings.
        if len(sources) > MOST_FILES or sum(len(source.data) for source in sources) > 0.95 * MOST_UNPACKED:
            raise InputError(
                f"A study holds up to {MOST_FILES} files and {MOST_UNPACKED >> 20:,} MB, and this one is full. Start a "
                "new study from one export of the whole period."
            )
    return replace(study, sources=tuple(sources))


def _take(session: Session, arrivals: Sequence[Arrival]) -> str:
    """Add them all, or else none and say why."""
    try:
        drafts.accept_unasked(session, _with(session, arrivals))
    except InputError as error:
        return str(error)
    return ""


def check(session: Session) -> bool:
    """Look at the folder if that is due. True if the study has changed."""
    study, last = session.study, session.folder_check
    if study.watch is None or study.watch.paused or session.draft:
        return False
    if last and last.sources == study.sources and time.monotonic() - last.time < _EVERY:
        return False
    waiting: list[Arrival] = []
    try:
        waiting = _folders(session).arrivals(study)
        if waiting and session.store and session.saved and not session.store.is_latest(session.saved):
            raise InputError("Another window has changed this study. Reload this page to take in the new exports.")
    except InputError as error:
        session.folder_check = FolderCheck(study.sources, time.monotonic(), problem=str(error))
        return False
    if len(waiting) > 1 and not _take(session, waiting):
        waiting = []
    problem = ""
    # Those after a waiting file wait too: its missing weeks would pass for weeks with no failures.
    while waiting and not (problem := _take(session, waiting[:1])):
        del waiting[0]
    taken = tuple(source.name for source in session.study.sources[len(study.sources) :])
    if taken:
        session.before = study
    session.folder_check = FolderCheck(session.study.sources, time.monotonic(), taken, tuple(waiting), problem)
    return bool(taken)
