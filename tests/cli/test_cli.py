"""The commands, as a scheduled job sees them. Their flags and JSON keys are a promise."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

from reliability_core import api
from reliability_core.cli.commands import app
from reliability_core.resources import DATA_FOLDER

ROOT = Path(__file__).parents[2]
DEMO = DATA_FOLDER / "demo-mine.csv"


def test_trend(minerel, reference):
    result = minerel("trend", reference("lhd-single.csv"), "--json")
    assert set(result["tests"]) == {
        "laplace",
        "mil_hdbk_189",
        "anderson_darling",
        "lewis_robinson",
        "mann",
        "ljung_box",
    }
    assert result["tests"]["laplace"] == pytest.approx({"statistic": 0.6051, "p_value": 0.5451}, abs=1e-4)
    assert result["verdict"].startswith("No trend")


def test_fit(minerel, reference):
    result = minerel("fit", reference("dump-trucks.tsv"), "--repair", "ara-inf", "--json")
    keys = ("beta", "eta", "log_likelihood", "aic", "bic", "failures", "assets")
    assert [result[key] for key in keys] == pytest.approx(
        [1.8064, 7.5941, -300.3165, 606.633, 615.212, 129, 5], abs=0.001
    )
    assert result["theta"] == pytest.approx({"repair": 0.5984}, abs=0.001)
    assert result["intervals"]["beta"][0] < result["beta"] < result["intervals"]["beta"][1]
    assert result["warnings"] == []
    assert minerel("fit", reference("cgd.csv"), "--covariates", "treated", "--json")["coefficients"][
        "treated"
    ] == pytest.approx(-1.1, abs=0.1)


@pytest.mark.slow
def test_fit_with_pm_types_for_some_assets(minerel):
    result = minerel(
        "fit", DEMO, "--subsystem", "Hydraulics", "--asset", "HT07", "--asset", "HT08", "--pm", "ara-inf", "--json"
    )
    assert list(result["theta"]) == ["repair", "A service", "B service", "C service"]
    assert (result["assets"], result["theta"]["repair"]) == (2, 1)


@pytest.mark.slow
def test_policy(minerel, reference):
    result = minerel(
        "policy", reference("offroad-engines.csv"), "--pm-cost", 1, "--failure-cost", 3, "--repair", "ara-1", "--json"
    )
    policies = result["policies"]
    assert (policies["periodic"]["interval"], policies["dynamic"]["threshold"]) == pytest.approx((9160, 8779), rel=0.02)
    assert (policies["periodic"]["cost_rate"], policies["dynamic"]["cost_rate"]) == pytest.approx(
        (1.9248e-4, 1.8882e-4), rel=0.003
    )
    assert (result["recommended"], list(result["unsupported"])) == ("dynamic", ["tiered", "reliability_limited"])
    assert policies["current"]["cost_rate"] == policies["run_to_failure"]["cost_rate"]


@pytest.mark.slow
def test_simulate(minerel):
    result = minerel("simulate", DATA_FOLDER / "six-trucks.toml", "--json")
    assert (result["availability"], result["failures"]) == pytest.approx((0.604, 184.1), rel=0.006)
    assert result["cost"] == pytest.approx(sum(result["costs"].values()))


@pytest.mark.slow
def test_events_reads_back_and_a_recipe_repeats_the_flags(minerel):
    Path("in.csv").write_text("Rig,When,Code\nA,01/02/2024,Z1\nA,03/04/2024,Z2\n")
    assert "--kind VALUE=" in minerel("events", "in.csv", "--map", "event=Code", "--date-order", "dmy", status=2)
    flags = ("--map", "event=Code", "--kind", "Z1=failure", "--kind", "Z2=pm")
    assert "Add --date-order dmy or --date-order mdy" in minerel("events", "in.csv", *flags, status=2)
    log = minerel("events", "in.csv", *flags, "--date-order", "dmy", "--save-recipe", "r.json", "--ledger", "l.csv")
    Path("log.csv").write_text(log)
    assert log.startswith("asset,age,event,subsystem,pm_type,downtime,cost,timestamp,description,source_rows,")
    assert minerel("events", "log.csv") == log == minerel("events", "in.csv", "--recipe", "r.json")
    assert len(Path("l.csv").read_text().splitlines()) == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fit missing.csv", "cannot be opened"),
        ("fit two.csv", "has 2 failures"),
        ("trend none.csv", "has no failures"),
        (f"fit '{DEMO}' --repair good", '"good" is not an effect'),
        (f"fit '{DEMO}' --pm ari-1", "repairs only"),
        (f"fit '{DEMO}' --subsystem Wings", "Choose from Attachment, Body"),
        (f"fit '{DEMO}' --asset HT99", 'no asset "HT99"'),
        (f"fit '{DEMO}' --covariates slope", 'no further column "slope"'),
        (f"policy '{DEMO}' --pm-cost -1 --failure-cost 3", "--pm-cost must be a cost above zero"),
        (f"policy '{DEMO}' --pm-cost 1 --failure-cost nan", "--failure-cost must be"),
        ("events two.csv --map colour=age", '--map: "colour" is not one of'),
        ("events two.csv --hours-per-day 30", "--hours-per-day: Input should be less than or equal to 24"),
        ("events two.csv --kind x", "NAME=VALUE"),
        ("simulate bad.toml", "not valid TOML"),
        ("simulate two.csv", "has 2 failures"),
        (f"reliability '{DEMO}' --horizon 0", "--horizon must be above zero"),
        (f"plan '{DEMO}' --policy best", "--policy must be one of current"),
        (f"policy '{DEMO}' --condition Slope=3", '--condition: "Slope" is no term'),
        ("events two.csv --set fleets_from=colour", "--set fleets_from: Input should be"),
    ],
)
def test_bad_input_exits_2_with_one_message(minerel, arguments, message):
    Path("two.csv").write_text("asset,age,event\nA,1,failure\nA,2,failure\n")
    Path("bad.toml").write_text("horizon = ")
    Path("none.csv").write_text("asset,age,event\nA,1,pm\nA,2,end\n")
    (line,) = minerel(*shlex.split(arguments), status=2).splitlines()
    assert message in line


@pytest.mark.slow
def test_the_manuals_examples_run(minerel):
    """Every `minerel` command, Python block, scenario and recipe in the README and the docs."""
    shutil.copytree(DATA_FOLDER, "data")
    pages = "\n".join(
        path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    )
    Path("example.toml").write_text(re.search(r"```toml\n(.*?)```", pages, re.DOTALL)[1])
    commands = re.findall(r"^minerel ([a-z]+ [^#\n]*)", pages, re.MULTILINE)
    assert {command.split()[0] for command in commands} == set(typer.main.get_group(app).commands)
    for command in commands:
        words = shlex.split(command)
        assert minerel(*words) or Path(words[words.index("-o") + 1]).stat().st_size > 1e5
    examples = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})
    Path("example.json").write_text(re.search(r"```json\n(.*?)```", pages, re.DOTALL)[1])
    assert minerel("events", DEMO, "--recipe", "example.json").count(",failure,") == 2679


@pytest.mark.slow
def test_the_python_api_gives_what_the_commands_print(minerel, reference):
    path = reference("dump-trucks.tsv")
    export = api.Export(path)
    assert export.trend() == minerel("trend", path, "--json")
    assert export.fit(repair="ara-1") == minerel("fit", path, "--repair", "ara-1", "--json")
    assert export.policy(pm_cost=1, failure_cost=5) == minerel(
        "policy", path, "--pm-cost", 1, "--failure-cost", 5, "--json"
    )
    assert (export.events()["event"] == "failure").sum() == 129
    with pytest.raises(api.InputError, match="cannot be opened"):
        api.Export("missing.csv")
