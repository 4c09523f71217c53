"""Synthetic exports in the shapes of real ones, through the command: each is read rightly, or asked about."""

import io
import shlex
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from reliability_core import api
from reliability_core.intake.pipeline import understand
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.intake.recipe import Recipe

FOLDER = Path(__file__).parents[1] / "cases" / "exports"
CASES = tomllib.loads((FOLDER / "expected.toml").read_text(encoding="utf-8"))
READABLE = [name for name, case in CASES.items() if not case.get("refuse")]
ASKED = ["no-type-column", "alarm-log", "plan-calls", "two-files"]


def paths(name):
    return [FOLDER / file for file in CASES[name]["files"]]


def assert_figures(log_csv, case):
    log = pd.read_csv(io.StringIO(log_csv))
    failures = log[log["event"] == "failure"]
    found = {
        "failures": len(failures),
        "planned": log["event"].isin(["pm", "replacement"]).sum(),
        "defects": (log["event"] == "defect").sum(),
        "assets": log["asset"].nunique(),
        "first_day": str(failures["timestamp"].min())[:10] if len(failures) else None,
        **{name: failures[name].sum() for name in ("downtime", "cost")},
        **{f"unknown_{name}": failures[name].isna().sum() for name in ("downtime", "cost")},
    }
    expected = {key: case[key] for key in case.keys() - {"why", "files", "answers", "may_ask", "most_pm_types"}}
    assert {key: found[key] for key in expected} == expected
    assert log["pm_type"].nunique() <= case.get("most_pm_types", 5)


@pytest.mark.parametrize("name", READABLE)
@pytest.mark.slow
def test_a_case_is_read_rightly_with_no_flag_or_with_the_flags_that_it_suggests(minerel, name):
    flags = []
    if name in ASKED:
        assert CASES[name]["may_ask"]
        flags = shlex.split(minerel("events", *paths(name), status=2).splitlines()[-1])
        assert shlex.join(flags) == minerel("read", *paths(name), "--json")["flags"]
    assert_figures(minerel("events", *paths(name), *flags), CASES[name])


@pytest.mark.parametrize("name", [name for name in CASES if "answers" in CASES[name]])
@pytest.mark.slow
def test_a_case_is_read_rightly_with_its_answers(minerel, name):
    assert_figures(minerel("events", *paths(name), *CASES[name]["answers"]), CASES[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", READABLE)
def test_confirming_changes_no_figure_and_leaves_no_doubt(name):
    tables = read_tables([Source.from_path(path) for path in paths(name)])
    guessed = understand(tables, Recipe())
    confirmed = understand(tables, Recipe.from_json(guessed.confirmed().to_json()))
    assert confirmed.intake().log.fingerprint == guessed.outcome.log.fingerprint
    assert confirmed.intake().warnings == guessed.as_confirmed().intake().warnings == []


@pytest.mark.parametrize("command", ["events", "read"])
def test_a_summary_is_refused_with_what_to_export(minerel, command):
    assert "Export the work orders" in minerel(command, *paths("monthly-summary"), status=2)


@pytest.mark.slow
def test_all_questions_come_at_once_and_read_writes_a_recipe_that_answers_them(minerel):
    Path("in.csv").write_text(
        "Rig;Date;Type;Stoppage;Cost\nA;01/02/2024;Z1;90;1.250\nA;03/02/2024;Z2;45;300\nA;05/02/2024;Z1;60;10\n"
    )
    asked = minerel("events", "in.csv", status=2)
    understood = minerel("read", "in.csv", "--json", "--save-recipe", "r.json")
    assert [question["flag"] for question in understood["questions"]] == [
        ["--date-order", "dmy"],
        ["--duration-unit", "minutes"],
        ["--decimal", "comma"],
        ["--kind", "Z1=failure"],
        ["--kind", "Z2=ignore"],
    ]
    assert all(question["question"] in asked for question in understood["questions"])
    assert asked.removeprefix("Error: ") in minerel("read", "in.csv")
    assert api.read("in.csv") == understood
    assert (understood["columns"]["downtime"], understood["unused"]) == ("Stoppage", [])
    assert minerel("read", "in.csv", "--recipe", "r.json", "--json")["questions"] == []


@pytest.mark.slow
def test_a_plain_list_of_failures_needs_no_flag_and_says_what_was_assumed(minerel):
    Path("in.csv").write_text("Unit,Date,Shift\n" + "".join(f"A,2024-0{1 + i // 3}-{13 + i},Day\n" for i in range(12)))
    assert "taken to be a list of failures" in " ".join(minerel("trend", "in.csv", "--json")["warnings"])
    assert "taken to be a list of failures" in " ".join(api.Export("in.csv").notes)
    assert minerel("trend", "in.csv", "--use", "in.csv=failures", "--json")["warnings"] == []
    assert api.Export("in.csv", uses={"in.csv": "services"}).events()["event"].value_counts()["pm"] == 12


@pytest.mark.slow
def test_the_first_releases_name_for_untyped_rows_still_answers_for_them(minerel):
    assert minerel("events", *paths("plan-calls"), "--map", "plan=", "--kind", "(all rows)=pm").count(",pm,") == 4
    assert minerel("events", *paths("two-files")[1:], "--kind", "(all rows)=pm").count(",pm,") == 4


@pytest.mark.slow
def test_events_writes_a_file_for_excel_that_reads_back(minerel):
    log = minerel("events", *paths("downtime-heading"))
    assert minerel("events", *paths("downtime-heading"), "-o", "log.csv") == ""
    assert Path("log.csv").read_bytes() == log.encode("utf-8-sig")
    minerel("events", *paths("downtime-heading"), "-o", "log.xlsx")
    assert minerel("events", "log.csv") == log == minerel("events", "log.xlsx")
    assert "overwrite" in minerel("events", "log.csv", "-o", "log.csv", status=2)


@pytest.mark.slow
def test_zero_costs_can_be_real_and_the_unknown_share_stands_beside_the_price(minerel):
    assert minerel("events", *paths("costs-not-booked"), "--zero-costs", "real").count(",0.0,2025") == 2
    rows = (f"A,2024-{1 + i // 3:02}-{13 + i % 3 * 5},CM,{900 * (i % 4 > 0)}\n" for i in range(32))
    Path("in.csv").write_text("Asset,Date,Type,Cost\n" + "".join(rows))
    result = minerel("policy", "in.csv", "--json")
    assert "no cost on record: Failure 25%." in " ".join(result["warnings"])
    current = result["policies"]["current"]
    assert current["cost_rate"] / current["failure_rate"] == pytest.approx(900)
