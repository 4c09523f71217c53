"""A study that takes in the exports left in a folder."""

import os
import shutil
import time

import pytest
from streamlit.testing.v1 import AppTest
from test_pages import press, ran, text, upload

from reliability_core.dashboard import drafts, hosting, watching
from reliability_core.dashboard.navigation import file_of
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.resources import APP_FOLDER
from reliability_core.study.files import Study
from reliability_core.study.folders import Folders
from reliability_core.study.store import Store
from reliability_core.study.team import TeamStore, User


def export(*weeks, kind="Breakdown"):
    """One order a week."""
    rows = (f"W{week},T1,2024-01-{7 * week:02},{kind},Hose burst,3\n" for week in weeks)
    return ("Work order,Asset,Start date,Work type,Description,Downtime (h)\n" + "".join(rows)).encode()


@pytest.fixture
def folder(tmp_path):
    (path := tmp_path / "exports").mkdir()
    return path


def leave(folder, name, data, hours_ago=1):
    (folder / name).write_bytes(data)
    os.utime(folder / name, (time.time() - 3600 * hours_ago,) * 2)


@pytest.fixture
def session(folder):
    session = Session(Store.usual(), folders=Folders())
    session.propose(study := Study("Pit", (Source("first.csv", export(1, 2)),)), is_new=True, arrived=True)
    drafts.accept(session, study, confirmed=True)
    leave(folder, "first.csv", export(1, 2), hours_ago=9)
    watching.start(session, f'"{folder}"')
    return session


def on_monday(session):
    """The study, opened in a new window."""
    later = Session(session.store, folders=session.folders)
    later.reopen(session.saved.key)
    watching.check(later)
    return later


def stored(session):
    return session.store.load(session.saved.key)[0].to_bytes()


@pytest.mark.slow
def test_new_exports_are_taken_in_once_oldest_first_and_an_overlap_counts_once(session, folder):
    leave(folder, "b.csv", export(2, 3), hours_ago=2)
    leave(folder, "a.CSV", export(3, 4))
    leave(folder, "copy.csv", export(3, 4), hours_ago=0.5)
    monday = on_monday(session)
    assert (monday.folder_check.taken, monday.intake.log.failures) == (("b.csv", "a.CSV"), 4)
    assert len(monday.before.sources) == 1 and stored(monday) == monday.study.to_bytes()
    assert on_monday(monday).folder_check.taken == () and len(session.store.recent()) == 1


@pytest.mark.slow
def test_a_job_that_writes_over_one_file_loses_no_week(session, folder):
    for week in (3, 4):
        leave(folder, "first.csv", export(week), hours_ago=5 - week)
        session = on_monday(session)
    assert session.intake.log.failures == 4


def test_what_is_no_finished_export_is_passed_over(session, folder, tmp_path):
    for name in ("~$open.xlsx", ".hidden.csv", "next.csv.tmp", "job.log"):
        leave(folder, name, export(3))
    leave(folder, "empty.csv", b"")
    leave(folder, "being written.csv", export(3), hours_ago=0)
    (folder / "old.csv").mkdir()
    found = on_monday(session).folder_check
    assert (found.taken, found.waiting, found.problem) == ((), (), "")


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (export(3, kind="Z9"), 'work type "Z9"'),
        (export(3).replace(b"Downtime (h)", b"Cost"), "headings are not those"),
        (b"%PDF-1.7", "a PDF"),
    ],
)
@pytest.mark.slow
def test_a_file_in_doubt_changes_nothing_and_holds_up_later_ones_until_it_is_left_out(session, folder, data, reason):
    leave(folder, "odd.csv", data, hours_ago=2)
    leave(folder, "later.csv", export(4))
    before, monday = stored(session), on_monday(session)
    waiting = monday.folder_check.waiting
    assert [one.path.name for one in waiting] == ["odd.csv", "later.csv"] and reason in monday.folder_check.problem
    assert stored(monday) == monday.study.to_bytes() == before and monday.draft is None
    watching.leave_out(monday, waiting[0])
    assert watching.check(monday) and monday.intake.log.failures == 3
    assert on_monday(monday).folder_check.waiting == ()


@pytest.mark.slow
def test_a_full_study_a_lost_folder_and_a_stale_window_are_reported(session, folder, monkeypatch):
    leave(folder, "next.csv", export(3))
    with monkeypatch.context() as patch:
        patch.setattr(watching, "MOST_FILES", 1)
        assert "this one is full" in on_monday(session).folder_check.problem
    monday = on_monday(session)
    assert not watching.check(session) and "Another window" in session.folder_check.problem
    shutil.rmtree(folder)
    assert "cannot be read" in on_monday(monday).folder_check.problem and len(session.store.recent()) == 1


@pytest.mark.slow
def test_a_server_reads_only_under_its_root(session, folder, tmp_path, monkeypatch):
    (root := tmp_path / "export").mkdir()
    (root / "pit").mkdir()
    user = TeamStore.of(tmp_path, User("planner", "planner"))
    assert hosting.folders_for(user) is None
    monkeypatch.setenv("_MINEREL_WATCH_ROOT", str(root))
    allowed = hosting.folders_for(user)
    assert hosting.folders_for(None) is None and allowed.resolved("pit") == allowed.resolved(str(root / "pit"))
    for name in (folder, "../exports", "pit/../..", tmp_path / "missing"):
        with pytest.raises(InputError, match="watches only folders under"):
            allowed.resolved(str(name))
    leave(folder, "next.csv", export(3))
    for session.folders, reason in ((allowed, "only folders under"), (None, "watches no folders")):
        assert reason in on_monday(session).folder_check.problem


@pytest.mark.skipif(os.name == "nt", reason="making a link needs a privilege there")
def test_a_link_does_not_lead_out_of_the_root(session, folder, tmp_path):
    leave(tmp_path, "private.csv", export(3))
    (folder / "link.csv").symlink_to(tmp_path / "private.csv")
    (folder / "out").symlink_to(tmp_path)
    assert Folders(folder).arrivals(session.study) == []
    with pytest.raises(InputError, match="only folders under"):
        Folders(folder).resolved("out")


@pytest.mark.parametrize(("name", "message"), [(" ", "Type the path"), ("exports", "whole path"), ("\0", "path")])
@pytest.mark.slow
def test_a_bad_folder_is_refused_and_the_old_one_stays(session, name, message):
    before = session.study.watch
    with pytest.raises(InputError, match=message):
        watching.start(session, name)
    assert session.study.watch == before


def upload_page(session):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=240)
    app.session_state["minerel"] = session
    session.going_to = "upload"
    return ran(ran(app).switch_page(file_of("upload")))


@pytest.mark.slow
def test_the_page_asks_and_the_answer_lets_the_later_files_in(session, folder):
    leave(folder, "odd.csv", export(3, kind="Z9"), hours_ago=2)
    leave(folder, "later.csv", export(4, kind="Z9"))
    app = upload_page(session)
    assert '"odd.csv" in the watched folder is not in these figures' in text(app)
    ran(press(app, "Check it").selectbox(key="recipe/kinds/Z9/meaning").set_value("failure").run())
    assert session.intake.log.failures == 2
    assert 'Taken in from the watched folder: "later.csv"' in text(press(app, "Confirm"))
    assert session.intake.log.failures == 4


@pytest.mark.slow
def test_a_study_file_that_is_dropped_in_reads_no_folder_until_asked(session, folder):
    leave(folder, "next.csv", export(3))
    other = Session(Store.usual(), folders=Folders())
    app = upload(upload_page(other), ("pit.minerel", session.study.to_bytes()))
    assert "not being watched" in text(app) and other.intake.log.failures == 2
    press(ran(app.switch_page(file_of("plan"))), "Watch it")
    assert other.intake.log.failures == 3
