"""While the first page is being read, work out the overview that is likely to be asked for next."""

import datetime as dt
import threading
from collections.abc import Iterator
from contextlib import suppress

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.loading import analysis_of, opened_demo
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.report import brief

MOST_BYTES = 20 * 2**20
"""A larger export takes too much memory to be read on a guess."""


class _Stopped(Exception):
    pass


def start(session: Session) -> None:
    """In the background, until the user does anything. Finished steps stay in the session's cache."""
    session.interrupted = threading.Event()
    threading.Thread(target=work, args=(session, session.interrupted), name="ahead", daemon=True).start()


def work(session: Session, interrupted: threading.Event) -> None:
    """All the readings come before any advice, since the figures need nothing more."""

    def check(*_: object) -> None:
        if interrupted.is_set():
            raise _Stopped

    session.cache.report_to(check)
    with suppress(_Stopped):
        for analysis in list(_likely(session)):
            with suppress(InputError):
                check()
                brief.advice(analysis, session.digests)
                check()
                brief.coming(analysis, session.digests, dt.date.today())


def _likely(session: Session) -> Iterator[Analysis]:
    """Of the study that was saved last, and of the demo. One that cannot be read says why when it is opened."""
    if session.store and (saved := session.store.recent()):
        with suppress(InputError):
            study, _ = session.store.load(saved[0].key)
            if 0 < sum(len(source.data) for source in study.sources) <= MOST_BYTES:
                yield analysis_of(study, session.cache)
    yield analysis_of(opened_demo(session.cache), session.cache)
