"""Answers kept on disk."""

import datetime as dt
from dataclasses import replace

import pytest

from reliability_core.analysis.cache import ResultCache
from reliability_core.report import brief
from reliability_core.report.brief import Coming
from reliability_core.study import digests
from reliability_core.study.digests import Digests


def said(text):
    return lambda: Coming(headline=text)


def test_an_answer_is_kept_until_its_inputs_or_the_code_change_or_its_file_is_damaged(tmp_path, monkeypatch):
    kept = Digests(tmp_path / "answers")
    asked = [("x", "first"), ("x", "second"), ("y", "third")]
    assert [kept.get(Coming, key, said(text)).headline for key, text in asked] == ["first", "first", "third"]
    for path in kept.folder.iterdir():
        path.write_bytes(b'{"headl')
    assert kept.get(Coming, "x", said("mended")).headline == "mended"
    monkeypatch.setattr(digests, "code_version", lambda: "next")
    assert kept.get(Coming, "x", said("updated")).headline == "updated"


def test_the_folder_is_bounded_and_may_be_unwritable(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "MOST_FILES", 3)
    for key in "abcdef":
        Digests(tmp_path / "answers").get(Coming, key, said(key))
    assert len(list((tmp_path / "answers").iterdir())) == 3
    (tmp_path / "file").touch()
    assert Digests(tmp_path / "file" / "answers").get(Coming, "x", said("still")).headline == "still"


@pytest.mark.slow
def test_a_reopened_overview_fits_nothing_and_a_new_cost_is_never_stale(demo, tmp_path):
    kept, today = Digests(tmp_path), dt.date(2030, 1, 1)
    first = brief.advice(demo, kept), brief.coming(demo, kept, today)
    saved = type(demo.settings).model_validate_json(demo.settings.model_dump_json())
    reopened = replace(demo, cache=ResultCache(), settings=saved)
    assert (brief.advice(reopened, kept), brief.coming(reopened, kept, today)) == first and len(reopened.cache) == 0
    dearer = replace(demo, settings=demo.settings.changed(costs=demo.settings.costs.changed(loss_per_hour=2000)))
    assert brief.advice(dearer, kept).lines[0].worth != first[0].lines[0].worth
    adopted = replace(demo, settings=demo.settings.changed(decisions=(first[0].lines[0].decision,)))
    assert brief.coming(adopted, kept, today)["plan"] != first[1]["plan"]
