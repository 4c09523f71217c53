"""Synthetic fleets whose failures come from outside the product's models, each against its known truth."""

import re
from functools import cache
from pathlib import Path

import pytest

from reliability_core import api

pytestmark = pytest.mark.slow


@cache
def export(name):
    return api.Export(Path(__file__).parents[1] / "cases" / "advice" / f"{name}.csv")


@cache
def advice(name):
    return export(name).policy()


@pytest.mark.parametrize(("name", "saving"), [("wear", 0.33), ("rework", 0.37)])
def test_real_wear_gets_a_firm_change(name, saving):
    found = advice(name)
    assert (found["advice"], found["recommended"], found["trial"]) == ("change", "tiered", None)
    assert found["policies"]["tiered"]["interval"] == pytest.approx(125)
    assert found["policies"]["tiered"]["saving"] == pytest.approx(saving, abs=0.08)
    assert {"run_to_failure", "periodic", "dynamic"} <= set(found["unsupported"])


def test_rework_is_reported_and_does_not_bend_the_wear():
    """Three failures in ten come back once, within 20 h."""
    fit = export("rework").fit()
    assert fit["rework"]["share"] == pytest.approx(0.3 / 1.3, abs=0.05)
    assert fit["intervals"]["beta"][0] < 2.2 < fit["intervals"]["beta"][1]
    assert fit["failures"] == export("rework").kpis()["failures"] > fit["episodes"]
    assert export("wear").fit()["rework"] is None


@pytest.mark.parametrize("name", ["cheap-wear", "backlog", "oil"])
def test_no_change_that_would_cost_more(name):
    assert advice(name)["recommended"] == "current" and advice(name)["advice"] != "change"


def test_defects_before_a_service_are_no_wear_out():
    assert "no wear-out" in advice("backlog")["verdict"]
    assert any("booked as breakdowns" in text for text in advice("backlog")["warnings"])


def test_a_floor_is_found_and_the_claim_stays_small():
    """185 h truly saves 6%."""
    assert export("floor").fit()["floor"] == pytest.approx(0.01, rel=0.1)
    low, high = advice("floor")["policies"]["tiered"]["saving_interval"]
    assert low < 0.055 < high < 0.12


def test_an_interval_beyond_the_records_is_a_trial_of_a_small_step():
    trial = advice("oil")["trial"]
    assert advice("oil")["advice"] == "trial" and 250 < trial["interval"] <= 300
    assert 0 < len(trial["assets"]) < len(trial["controls"]) and not {*trial["assets"]} & {*trial["controls"]}
    assert trial["ratios"]["expected"] < trial["ratios"]["break_even"] < trial["ratios"]["stop_at"]
    assert trial["running"] >= 4 * trial["interval"] and len(trial["plan"]) == 6


def test_todays_schedule_is_the_latest_and_the_change_is_judged():
    found = advice("new-schedule")
    assert found["policies"]["current"]["interval"] == pytest.approx(150, rel=0.02)
    assert [(round(one["interval"], -1), one["outcome"]) for one in found["schedules"]] == [
        (300, None),
        (150, "better"),
    ]
    assert found["policies"]["tiered"]["saving"] < 0.06 and "The change worked" in found["evidence"][0]


def test_better_records_are_named_by_their_date_and_bring_no_overhaul():
    found = export("better-records").policy(overhaul_cost=20_000)
    assert found["recommended"] == "current" and "periodic" in found["unsupported"]
    assert any(re.search(r"recorded failures rose by \d+% around \d+ Jul 2022", text) for text in found["warnings"])
