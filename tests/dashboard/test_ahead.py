"""The work that is done while the first page is read."""

import os
import subprocess
import sys
import threading

import pytest

from reliability_core.analysis import loading
from reliability_core.analysis.cache import ResultCache
from reliability_core.dashboard import ahead, hosting, sidebar
from reliability_core.dashboard.session import Session
from reliability_core.intake.reading.tables import Source
from reliability_core.report import brief
from reliability_core.study.digests import Digests
from reliability_core.study.files import SUFFIX, Study
from reliability_core.study.store import Store
from reliability_core.study.team import TeamStore, User

pytestmark = pytest.mark.slow
OWN = Study(sources=(Source("own.csv", b"asset,age,event\nA,10,failure\nA,25,failure\nA,70,failure\n"),))


@pytest.fixture
def session(tmp_path):
    return Session(Store(tmp_path / "studies"))


def forbid(monkeypatch, module, name):
    monkeypatch.setattr(module, name, lambda *_: pytest.fail(f"{name} was called"))


def assets_advised_on(session, monkeypatch):
    """The first asset of each study whose advice is asked for."""
    found = []
    monkeypatch.setattr(brief, "advice", lambda analysis, _: found.append(analysis.log.assets[0]))
    monkeypatch.setattr(brief, "coming", lambda *_: None)
    ahead.work(session, threading.Event())
    return found


def test_the_demo_then_opens_with_no_more_work_and_the_same_advice(session, monkeypatch):
    cache = ResultCache()
    expected = brief.advice(loading.analysis_of(loading.opened_demo(cache), cache), Digests(None))
    ahead.work(session, threading.Event())
    assert not session.has_data and not session.store.recent()
    forbid(monkeypatch, loading, "understand")
    forbid(monkeypatch, brief, "findings")
    sidebar.load_demo(session)
    assert brief.advice(session.analysis, session.digests) == expected and expected.lines


def test_the_last_study_comes_first_and_reopens_with_no_reading(session, monkeypatch):
    saved = session.store.save(OWN)
    assert assets_advised_on(session, monkeypatch) == ["A", "HT01"]
    forbid(monkeypatch, loading, "understand")
    session.reopen(saved.key)
    assert session.intake.log.failures == 3


@pytest.mark.parametrize("fault", ["large", "damaged", "empty"])
def test_a_study_that_is_large_damaged_or_empty_is_passed_over(session, monkeypatch, fault):
    saved = session.store.save(Study() if fault == "empty" else OWN)
    if fault == "large":
        monkeypatch.setattr(ahead, "MOST_BYTES", 10)
    if fault == "damaged":
        (session.store.folder / f"{saved.key}{SUFFIX}").write_bytes(b"PK")
    assert assets_advised_on(session, monkeypatch) == ["HT01"]


def test_it_stops_when_the_user_acts_and_keeps_no_half_answer(session, monkeypatch):
    interrupted, findings = threading.Event(), brief.findings
    monkeypatch.setattr(brief, "findings", lambda analysis: interrupted.set() or findings(analysis))
    ahead.work(session, interrupted)
    assert interrupted.is_set() and not list(session.digests.folder.glob("*"))


def test_a_shared_server_does_none(session, monkeypatch, tmp_path):
    monkeypatch.setattr(hosting, "_is_serving", lambda: True)
    stores = session.store, TeamStore.of(tmp_path, User("header ann", "Ann")), None
    assert [hosting.can_work_ahead(store) for store in stores] == [True, False, False]


@pytest.mark.skipif(sys.platform == "win32", reason="there it ends with the server's console")
def test_the_compiling_process_finishes_and_does_not_outlive_its_server(tmp_path):
    command = [sys.executable, "-m", "reliability_core.analysis.warming"]
    subprocess.run([*command, str(os.getpid())], check=True)
    subprocess.run([*command, "0"], check=True, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)})
    assert not list(tmp_path.rglob("*.nbc"))
