"""Saves that meet a virus scanner, another window or a kill."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from test_store import SMALL

from reliability_core.errors import InputError
from reliability_core.study import disk
from reliability_core.study.store import Store


def held(monkeypatch, owner, name, times):
    """Make a call fail as it does on Windows while another program has the file."""
    real, left = getattr(owner, name), [times]

    def call(*arguments, **options):
        left[0] -= 1
        if left[0] >= 0:
            raise PermissionError(errno.EACCES, "The process cannot access the file")
        return real(*arguments, **options)

    monkeypatch.setattr(disk.time, "sleep", lambda _: None)
    monkeypatch.setattr(owner, name, call)


def test_a_file_that_is_held_for_a_moment_is_saved_opened_and_deleted(tmp_path, monkeypatch):
    store = Store(tmp_path)
    saved = store.save(SMALL)
    held(monkeypatch, os, "replace", len(disk.PAUSES))
    store.save(replace(SMALL, name="Later"), saved)
    held(monkeypatch, Path, "read_bytes", 2)
    assert store.load(saved.key)[0].name == "Later"
    held(monkeypatch, Path, "unlink", 2)
    store.delete(saved.key)
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_stays_held_is_unharmed_and_the_next_save_goes_to_it(tmp_path, monkeypatch):
    store = Store(tmp_path)
    saved = store.save(SMALL)
    held(monkeypatch, os, "replace", len(disk.PAUSES) + 1)
    with pytest.raises(InputError, match=r"virus scanner or OneDrive.*Download the study"):
        store.save(replace(SMALL, name="Later"), saved)
    assert store.load(saved.key)[0].name == "Small" and len(list(tmp_path.iterdir())) == 1
    assert store.save(replace(SMALL, name="Later"), saved).key == saved.key


def test_windows_that_save_at_once_lose_no_version(tmp_path):
    store, names = Store(tmp_path), set("ABCDEFGH")
    saved = store.save(SMALL)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: store.save(replace(SMALL, name=name), saved), names))
    assert {one.name for one in store.recent()} == names


STALLED = """
import os, sys
from dataclasses import replace
from pathlib import Path
from reliability_core.study.store import Store

def stall(descriptor):
    os.ftruncate(descriptor, 100)
    print("half written", flush=True)
    sys.stdin.read()

store, os.fsync = Store(Path(sys.argv[1])), stall
study, saved = store.load(sys.argv[2])
store.save(replace(study, name="Lost"), saved)
"""


@pytest.mark.slow
def test_a_kill_during_a_save_leaves_the_last_good_study_and_the_scrap_is_cleared_later(tmp_path):
    store = Store(tmp_path)
    saved = store.save(SMALL)
    command = [sys.executable, "-c", STALLED, tmp_path, saved.key]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as saving:
        assert saving.stdout.readline() == "half written\n"
        saving.kill()
    assert store.recent() == [saved] and store.load(saved.key)[0].to_bytes() == SMALL.to_bytes()
    (scrap,) = tmp_path.glob("*.part")
    os.utime(scrap, (0, 0))
    store.save(SMALL, saved)
    assert not scrap.exists()
