"""From a raw export to the components' lives and the budget."""

import datetime as dt
import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.budget import CASES, END, Case, analysed, orders_of, scores
from reliability_core import api
from reliability_core.advice.budget import Basis
from reliability_core.analysis.budget import budget
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.analysis.register import tracked
from reliability_core.components.edits import Addition, Correction, Edits
from reliability_core.components.expected_life import expected_life
from reliability_core.components.forecast import TOTAL
from reliability_core.components.lives import Life
from reliability_core.errors import InputError
from reliability_core.intake.reading.tables import Source
from reliability_core.report.budget_tables import workbook
from reliability_core.study.files import Study
from reliability_core.study.known_ages import read_known_ages
from reliability_core.study.settings import PositionSetting, Settings
from reliability_core.wording.budget import budget_answer, component_cautions

CASE = Path(__file__).parents[1] / "cases" / "orders"


def past(case, seed=1):
    orders = orders_of(case, np.random.default_rng(seed))
    return orders[orders["Date"] < END].drop(columns="major")


@pytest.mark.slow
def test_the_order_history_gives_its_known_lives_with_no_flag(minerel, tmp_path):
    result = minerel("life", CASE / "orders.csv", "--json", "-o", tmp_path / "budget.xlsx")
    known = json.loads((CASE / "expected.json").read_text())
    for name, expected in known.get("orders.csv", known).items():
        assert {key: result["components"][name][key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert result == api.Export(CASE / "orders.csv").life()
    forecast = result["forecast"]
    for period in (forecast["next_year"], *forecast["quarters"]):
        assert period["cost"] == pytest.approx(sum(one["cost"] for one in period["components"].values()))
    assert sum(q["units"] for q in forecast["quarters"]) == pytest.approx(sum(y["units"] for y in forecast["years"]))
    years = pd.read_excel(tmp_path / "budget.xlsx", "Budget by year", engine="calamine").query("Component == 'All'")
    assert years["Cost ($)"].tolist() == pytest.approx([year["cost"] for year in forecast["years"]], rel=0.006)


def test_first_units_of_unknown_age_give_the_mean_life():
    """Positions long renewed are watched for half a life, so next to no life is whole. The true mean is 9,064."""
    rng, lives = np.random.default_rng(3), []
    for _ in range(400):
        ends = np.cumsum(10_000 * rng.weibull(4, 40)) - 200_000
        first = ends[ends > 0][0]
        removed = type("ChangeOut", (), {"positions": ("",)}) if first < 4500 else None
        outcome = "failure" if removed else "in place"
        lives.append(Life("A", "", 0, None, min(first, 4500), None, outcome, False, 0, None, removed))
    low, high = expected_life(lives, False, (1.5, 8)).life.intervals["mean"]
    assert low < 9064 < high < 1.4 * low


@pytest.mark.slow
def test_next_years_range_holds_on_old_machines():
    """Of 12 fleets, 90% ranges cover fewer than 8 about once in 230 tries."""
    found = scores(CASES["Old machines, 3 years of records"], 12, np.random.default_rng(5))
    assert found["cost covered"] > 66 and abs(found["cost bias"]) < 15


@pytest.mark.slow
def test_a_target_stands_in_for_thin_data_and_caps_the_lives_otherwise():
    analysis = analysed(past(Case(4, (8, 20), 4)))
    assert budget(analysis).lines["engine"].basis is Basis.FEW_LIVES
    aimed = replace(analysis, settings=Settings(positions=PositionSetting(targets={"engine": 2000})))
    found, running = budget(aimed), analysis.year().scale
    assert found.lines["engine"].basis is Basis.TARGET
    units = found.forecast.years_ahead.query("component == 'engine'")["units"]
    assert units.iloc[2:].mean() == pytest.approx(running / 2000, rel=0.1)


@pytest.mark.slow
def test_edits_are_saved_with_the_study_and_move_the_register():
    source = Source("orders.csv", past(CASES["Watched from new"]).to_csv(index=False).encode())
    engines = tracked(analysis_of(Study(sources=(source,)), ResultCache()))["engine"].component.change_outs
    ages = b"Truck,Part,Hours,As at\nT1,LH final drive,123,2024-12-31\n"
    edits = Edits(
        (Correction(engines[0].keys, exclude=True), Correction(engines[1].keys, outcome="planned")),
        (Addition("T2", "engine", date=dt.date(2024, 12, 20), cost=1e5),),
        read_known_ages(Source("ages.csv", ages), ("T1",)),
    )
    study = Study(sources=(source,), settings=Settings(positions=PositionSetting(edits=edits)))
    reopened = Study.from_bytes(study.to_bytes())
    assert reopened.settings == study.settings
    analysis = analysis_of(reopened, ResultCache())
    after = tracked(analysis)["engine"].component.change_outs
    assert len(after) == len(engines) and sum(one.outcome == "planned" for one in after) == 1
    rows = budget(analysis).positions.set_index(["asset", "component", "position"])
    assert rows.at[("T1", "final drive", "left"), "age"] == pytest.approx(123, abs=20)
    assert rows.at[("T2", "engine", ""), "age"] < 250


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("T9,Engine,5,2024-01-31", 'column "Machine", has "T9"'),
        ("T1,Engine,-5,2024-01-31", 'column "Age", has "-5"'),
        ("T1,Engine,5,03/04/2024", "year-month-day"),
    ],
)
def test_a_bad_known_age_is_named(row, message):
    with pytest.raises(InputError, match=message):
        read_known_ages(Source("ages.csv", f"Machine,Component,Age,Date\n{row}\n".encode()), ("T1",))


@pytest.mark.slow
def test_one_hard_position_is_not_taken_for_the_fleet():
    """One engine bay in twelve eats an engine every 100 days, and the other eleven never need one."""
    orders = past(Case(12, (9, 10), 4)).query("Description == 'Repair hose'")
    hard = orders[orders["Equipment"] == "T3"].iloc[::5].assign(Description="C/O engine", Cost=250_000)
    analysis = analysed(pd.concat([orders, hard]))
    found = budget(analysis)
    assert found.next_year.at[TOTAL, "units"] == pytest.approx(3.65, rel=0.2)
    assert "were on T3" in budget_answer(found).detail
    assert "not those of the whole fleet" in component_cautions(tracked(analysis)["engine"])[0]
    usual = analysed(past(CASES["Watched from new"]))
    assert budget(usual).dominant is None and not any(one.sooner_again for one in tracked(usual).values())


@pytest.mark.slow
def test_job_text_stays_text_in_the_budget_workbook():
    orders = past(CASES["Watched from new"]).assign(Equipment=lambda table: "=" + table["Equipment"])
    table = pd.read_excel(io.BytesIO(workbook(analysed(orders))), "Positions", engine="calamine")
    assert (table["Machine"] == "=T1").sum() == 6
