"""The folder of saved studies."""

import os
from dataclasses import replace

import pytest

from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.study.files import Study
from reliability_core.study.store import Store

SMALL = Study("Small", (Source("a.csv", b"asset,age,event\nA,1,failure\n"),))


def test_the_store_saves_lists_and_deletes(tmp_path):
    store = Store(tmp_path)
    first = store.save(SMALL)
    second = store.save(replace(SMALL, name="Renamed"), first)
    assert [(saved.key, saved.name) for saved in store.recent()] == [(first.key, "Renamed")]
    other_window = store.save(replace(SMALL, name="Other"), first)
    assert {saved.name for saved in store.recent()} == {"Renamed", "Other"}
    store.delete(other_window.key)
    assert [saved.key for saved in store.recent()] == [second.key]
    with pytest.raises(InputError, match="no such study"):
        store.load("../outside")


def test_a_save_that_fails_half_way_leaves_the_old_study(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    store = Store(tmp_path)
    saved = store.save(SMALL)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        store.save(replace(SMALL, name="Lost"), saved)
    assert store.load(saved.key)[0].name == "Small"
    assert len(list(tmp_path.iterdir())) == 1
