"""A published study stays as it is, and all users' results share one bound."""

import gc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from test_pages import TINY

from reliability_core.analysis.loading import reading_of, tables_of
from reliability_core.dashboard import drafts
from reliability_core.dashboard.memory import READERS, ResultPool
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.study.files import Study
from reliability_core.study.settings import Settings
from reliability_core.study.team import TeamStore, User

STUDY = Study("Pit", (Source("log.csv", TINY),))


@pytest.fixture(params=["manager", "planner"])
def reader(request, tmp_path):
    planner = TeamStore.of(tmp_path, User("planner", "planner"))
    key = planner.publish(STUDY, planner.save(STUDY)).key
    session = Session(TeamStore.of(tmp_path, User(request.param, request.param)))
    session.reopen(key)
    return session


def on_disk(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_published_study_can_be_looked_through_and_not_changed(reader, tmp_path):
    before = on_disk(tmp_path)
    reader.put(("settings", "selection", "assets"), ["A"])
    reader.put(("settings", "component", "source"), "log")
    for change in (
        lambda: reader.put(("settings", "costs", "loss_per_hour"), 5000),
        lambda: reader.put(("settings",), Settings(seed=2)),
        lambda: reader.put(("name",), "Mine"),
        lambda: reader.put(("recipe", "date_order"), "dmy"),
        lambda: reader.propose(STUDY, is_new=False),
        lambda: reader.accept_draft(STUDY),
    ):
        with pytest.raises(InputError, match="read-only"):
            change()
    drafts.review(reader)
    assert "read-only" in reader.notice and reader.draft is None
    assert reader.analysis.log.assets == ("A",) and on_disk(tmp_path) == before


def test_a_copy_or_a_new_study_is_the_readers_own(reader, tmp_path):
    before, key = on_disk(tmp_path / "team" / "shelf"), reader.saved.key
    reader.make_own_copy()
    reader.put(("settings", "seed"), 2)
    copy = reader.store.load(reader.saved.key)[0]
    assert (copy.name, copy.settings.seed) == ("Copy of Pit", 2)
    reader.reopen(key)
    reader.propose(replace(STUDY, name="New"), is_new=True)
    reader.put(("recipe", "date_order"), "dmy")
    reader.accept_draft(reader.draft)
    assert not reader.read_only and reader.store.load(reader.saved.key)[0].name == "New"
    assert on_disk(tmp_path / "team" / "shelf") == before


def megabyte(number):
    return np.full(2**17, float(number))


def test_ten_users_results_stay_within_one_total():
    pool = ResultPool(8 * 2**20)
    shares = [pool.share_for(f"user{i}") for i in range(10)]
    assert [share.get(megabyte, i)[0] for i in range(3) for share in shares] == [0] * 10 + [1] * 10 + [2] * 10
    assert len(pool) == 8


def test_results_outlast_a_reload_are_never_anothers_and_leave_with_an_unknown_visitor():
    pool = ResultPool(2**30)
    mine, visitor = pool.share_for("me").get(megabyte, 1), pool.share_for(None)
    theirs = visitor.get(megabyte, 1)
    assert pool.share_for("me").get(megabyte, 1) is mine and visitor.get(megabyte, 1) is theirs
    assert len({id(mine), id(theirs), id(pool.share_for("you").get(megabyte, 1))}) == len(pool) == 3
    del visitor
    gc.collect()
    pool.share_for(None)
    assert len(pool) == 2


@pytest.mark.slow
def test_only_new_readings_wait_their_turn_and_a_failed_one_gives_its_turn_back():
    pool, told = ResultPool(2**30), Event()
    early, late = pool.share_for("early"), pool.share_for("late")
    known = reading_of(early, STUDY.sources, STUDY.recipe)
    with pytest.raises(InputError):
        tables_of(early, (Source("a.pdf", b"%PDF-1.7"),), None)
    assert all(pool.readers.acquire(blocking=False) for _ in range(READERS))

    def read():
        late.report_to(lambda _, doing: "Waiting" in doing and told.set())
        return reading_of(late, STUDY.sources, STUDY.recipe)

    with ThreadPoolExecutor(1) as threads:
        waiting = threads.submit(read)
        try:
            assert told.wait(60) and not waiting.done()
            assert reading_of(early, STUDY.sources, STUDY.recipe) is known and late.get(megabyte, 1)[0] == 1
        finally:
            pool.readers.release()
    assert waiting.result().intake().log.failures == known.intake().log.failures
