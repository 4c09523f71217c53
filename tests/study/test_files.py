"""Saved studies, recipes and scenarios, of every format version."""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import read

from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.errors import InputError
from reliability_core.fleet.scenario import Scenario
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study, blank_template, demo_study
from reliability_core.wording.policies import verdict

FIXTURES = Path(__file__).parents[1] / "fixtures"


SMALL = Study("Small", (Source("a.csv", b"asset,age,event\nA,1,failure\n"),))


def test_the_template_is_recognised():
    assert read(blank_template()).log.frame["event"].tolist() == ["start", "failure", "pm", "replacement", "end"]


@pytest.mark.slow
def test_a_study_reopens_to_the_same_numbers(demo):
    study = replace(demo_study(), settings=demo.settings)
    reopened = Study.from_bytes(study.to_bytes())
    assert verdict(analysis_of(reopened, ResultCache()).comparison("Tyres")) == verdict(demo.comparison("Tyres"))
    assert reopened.to_bytes() == study.to_bytes()


@pytest.mark.slow
def test_files_of_format_version_1_open_whole():
    data = (FIXTURES / "study-v1.minerel").read_bytes()
    study, stored = Study.from_bytes(data), json.loads(zipfile.ZipFile(io.BytesIO(data)).read("study.json"))

    def within(old, new):
        return (
            all(within(value, new[key]) for key, value in old.items())
            if isinstance(old, dict)
            else all(map(within, old, new))
            if isinstance(old, list)
            else old == new
        )

    assert within(stored["settings"], study.settings.model_dump(mode="json")) and within(
        stored["recipe"] | {"version": 2}, study.recipe.model_dump(mode="json")
    )
    # The shape that the study gave when it was saved.
    assert analysis_of(study, ResultCache()).assessment("Hydraulics").fit.model.beta == pytest.approx(3.28539, rel=1e-4)
    assert Recipe.from_json((FIXTURES / "recipe-v1.json").read_bytes()) == study.recipe.changed(keeps_guesses=False)
    assert Scenario.from_toml((FIXTURES / "scenario-v1.toml").read_bytes()) == study.settings.scenarios["Every feature"]


def test_files_of_format_version_2_open_whole():
    study = Study.from_bytes((FIXTURES / "study-v2.minerel").read_bytes())
    stored = (FIXTURES / "recipe-v2.json").read_bytes()
    assert Recipe.from_json(stored) == study.recipe
    now = study.recipe.model_dump(mode="json")
    assert all(now[key] == value for key, value in json.loads(stored).items() if key != "version")
    log = analysis_of(study, ResultCache()).log
    assert (log.assets, log.frame["event"].value_counts()[["failure", "defect"]].tolist()) == (("HT1",), [1, 1])


@given(st.floats(0, 1), st.binary(min_size=1, max_size=4), st.booleans())
def test_a_damaged_study_is_refused_or_is_whole(share, noise, cut):
    data = SMALL.to_bytes()
    at = int(share * len(data))
    try:
        assert Study.from_bytes(data[:at] + noise + (b"" if cut else data[at + len(noise) :])).to_bytes() == data
    except InputError as error:
        assert "damaged" in str(error)


def test_a_study_from_a_newer_version_says_so():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("study.json", '{"format": "minerel-study", "version": 3}')
    with pytest.raises(InputError, match="newer MineRel"):
        Study.from_bytes(buffer.getvalue())
