"""`minerel life`, and the same through the API."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest

from reliability_core import api
from reliability_core.resources import DATA_FOLDER
from reliability_core.study.files import Study
from reliability_core.study.life_tables import example_table
from reliability_core.study.settings import ComponentSetting, Settings

CASES = Path(__file__).parents[1] / "cases" / "lives"
EXPECTED = json.loads((CASES / "expected.json").read_text())
pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", EXPECTED)
def test_the_cases_need_no_flag(minerel, name):
    result = minerel("life", CASES / name, "--json")
    assert result == api.Export(CASES / name).life()
    assert set(result["components"]) == set(EXPECTED[name])
    for component, expected in EXPECTED[name].items():
        found = result["components"][component]
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-4)
        assert found["advice"] == "cannot_tell" and "assumed costs" in result["warnings"][0]


def test_costs_and_one_component(minerel):
    costs = ("--pm-cost", 1, "--failure-cost", 4)
    assert "The same costs were used" in minerel("life", CASES / "two-components.csv", *costs)
    result = minerel("life", CASES / "two-components.csv", "--json", "--subsystem", "Pumps", *costs)
    assert list(result["components"]) == ["pump"] and result["components"]["pump"]["advice"] == "change"
    assert "--subsystem must be one of pump and motor" in minerel(
        "life", CASES / "two-components.csv", "--subsystem", "x", status=2
    )
    assert "--pm-cost must be a cost above zero" in minerel("life", CASES / "counts.csv", "--pm-cost", 0, status=2)


def test_the_flags_that_a_question_offers_answer_it(minerel, tmp_path):
    (path := tmp_path / "x.csv").write_text("Start,End,Why\n5,30,Failed\n8,50,Worn\n1,44,Failed\n")
    message = minerel("life", path, status=2)
    assert "2 questions" in message and "--map entry=COLUMN" in message and "end still running" in message
    found = minerel("life", path, "--json", *shlex.split(message.splitlines()[-1]))
    assert found["components"]["all"]["failures"] == 3
    with pytest.raises(api.InputError, match="Worn"):
        api.Export(pd.read_csv(path))
    export = api.Export(pd.read_csv(path), columns={"entry": "Start"}, kinds={"Worn": "replacement"})
    assert export.life()["components"]["all"]["beta"] is None


def test_exports_and_lives_are_not_taken_for_each_other(minerel):
    components = minerel("life", DATA_FOLDER / "demo-mine.csv", "--json")["components"]
    assert set(components) == {"tyre", "engine", "transmission", "final drive", "hoist cylinder"}
    assert "minerel life" in minerel("fit", CASES / "counts.csv", "--use", "counts=lives", status=2)
    both = minerel("life", DATA_FOLDER / "demo-mine.csv", CASES / "counts.csv", "--use", "counts.csv=lives", "--json")
    assert both["components"]["all"]["failures"] == 45


def test_a_study_gives_its_own_table(minerel, tmp_path):
    study = Study(settings=Settings(component=ComponentSetting(table=example_table())))
    (path := tmp_path / "x.minerel").write_bytes(study.to_bytes())
    assert minerel("life", path, "--json")["components"]["all"]["alpha"] == pytest.approx(0.826, abs=0.001)
    assert api.Export(path).life()["components"]["all"]["failures"] == 15
