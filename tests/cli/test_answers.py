"""The figures, the outlook, the plan and the simulation of an export, by command and by API."""

import math
from pathlib import Path

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from reliability_core import api
from reliability_core.resources import DATA_FOLDER

DEMO = DATA_FOLDER / "demo-mine.csv"
ORDERS = pd.DataFrame(
    {
        "Rig": ["A", "A", "B", "B"],
        "When": pd.to_datetime(["2024-01-01 06:00", "2024-01-20 06:00", "2024-02-10 06:00", "2024-02-29 06:00"]),
        "Code": [7, 8, 7, 7],
        "Downtime (h)": [2.125, 4, 6.875, None],
        "Cost": [100, 50, 300, 150],
    }
)
ANSWERS = {"columns": {"event": "Code"}, "kinds": {7: "failure", 8: "pm"}}


@pytest.mark.slow
def test_the_figures_of_a_data_frame_match_a_count_by_hand(minerel):
    complete = ORDERS.fillna(3)
    result, calendar = api.Export(complete, **ANSWERS).kpis(), 2 * 60 * 24
    expected = {"availability": 1 - 16 / calendar, "mtbf": (calendar - 16) / 3, "mttr": 4, "failures": 3}
    assert {name: result[name] for name in expected} == pytest.approx(expected)
    assert result["cost_per_hour"] == pytest.approx(600 / (calendar - 16))
    assert [month["failures"] for month in result["months"].values()] == [1, 2]
    assert (list(result["months"]), result["assets"]["A"]["mttr"]) == (["2024-01", "2024-02"], 2.125)
    complete.to_csv("in.csv", index=False)
    assert (
        minerel("kpis", "in.csv", "--json", "--map", "event=Code", "--kind", "7=failure", "--kind", "8=pm")["mtbf"]
        == result["mtbf"]
    )
    patchy = api.Export(ORDERS, **ANSWERS).kpis()
    assert (patchy["availability"], patchy["mttr"], patchy["unknown_downtime"]) == (None, 4.5, pytest.approx(1 / 3))


@pytest.mark.slow
def test_errors_of_the_api_name_arguments_and_no_flags():
    with pytest.raises(api.InputError, match=r"kinds=\{'7': 'failure', '8': 'ignore'\}") as question:
        api.Export(ORDERS, columns={"event": "Code"})
    with pytest.raises(api.InputError, match=r"^pm_cost must be a cost above zero") as cost:
        api.Export(ORDERS, **ANSWERS).policy(pm_cost=-1)
    with pytest.raises(api.InputError, match="no column that says when") as undated:
        api.Export(ORDERS[["Rig", "Code"]])
    assert not any("--" in str(error.value) for error in (question, cost, undated))
    assert api.Export(ORDERS, **ANSWERS, answers={"hours_per_day": 12}).events()["age"].iloc[1] == 3


def test_reliability_under_minimal_repair_is_the_closed_form(minerel, reference):
    flags = (reference("lhd-single.csv"), "--repair", "minimal", "--json")
    model, (asset,) = minerel("fit", *flags), minerel("reliability", *flags, "--horizon", 100)["assets"].values()
    hazard = (2100 / model["eta"]) ** model["beta"] - (2000 / model["eta"]) ** model["beta"]
    assert (asset["expected_failures"], asset["reliability"]) == pytest.approx((hazard, math.exp(-hazard)))
    assert asset["next_service"] is None


@pytest.mark.slow
def test_the_plan_the_outlook_and_the_simulation_agree(minerel, one_fleet_file):
    export = api.Export(one_fleet_file)
    plan, outlook = (
        minerel("plan", one_fleet_file, "--policy", "current", "--json", "-o", "plan.xlsx"),
        export.reliability(),
    )
    assert plan == export.plan(policy="current") and len(plan["jobs"]) == 12
    for job in (job for job in plan["jobs"] if not job["overdue"]):
        own = outlook["assets"][job["asset"]]
        assert (job["remaining"], job["risk"]) == pytest.approx((own["next_service"], 1 - own["reliability"]))
    assert len(CalamineWorkbook.from_path(Path("plan.xlsx")).get_sheet_by_name("Due list").to_python()) == 13
    assert export.simulate(replications=200)["asset_availability"] == pytest.approx(
        export.kpis()["availability"], abs=0.005
    )


@pytest.mark.slow
def test_the_four_strategies_of_reliability_limited_pm(minerel):
    flags = (DEMO, "--subsystem", "Hydraulics", "--covariates", "Route", "--pm", "ara-inf", "--json")
    model = minerel("fit", *flags)
    choices = ("--target-reliability", 0.9, "--pm-factors", "basic", "--condition", "Route=Ramp=1")
    strategies = minerel("policy", *flags, *choices)["strategies"]
    assert list(strategies) == ["perfect", "imperfect", "perfect_with_covariates", "imperfect_with_covariates"]
    first = model["eta"] * (-math.log(0.9) / math.exp(model["coefficients"]["Route=Ramp"])) ** (1 / model["beta"])
    assert strategies["perfect_with_covariates"]["intervals"][:3] == pytest.approx([first] * 3)
    assert strategies["imperfect_with_covariates"]["intervals"][1] < first
