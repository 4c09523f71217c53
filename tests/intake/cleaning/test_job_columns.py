"""The job text's columns in the event log: the site's own, the user's phrases, and merged orders."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from intake.samples import jobs
from plain import read

from reliability_core.errors import InputError
from reliability_core.events import JOB_COLUMNS
from reliability_core.histories import histories_of
from reliability_core.intake.recipe import Recipe
from reliability_core.models.covariates import covariates_of


def export(*rows, more=""):
    lines = (f"HT1,2024-01-{row}" for row in rows)
    return "\n".join([f"Asset,Date,Work type,Description,Cost{more}", *lines])


def test_orders_of_one_day_are_one_failure_and_none_is_lost():
    rows = ("Repair boom hose,400", "C/O LH boom cyl,30000", "C/O RH boom cyl,31000")
    log = read(export(*(f"13,Breakdown,{row}" for row in rows))).log
    event = log.frame[log.frame["event"] == "failure"]
    assert event[["description", "cost", "position"]].to_numpy().tolist() == [["C/O RH boom cyl", 61_400, "right"]]
    assert log.orders[["component", "position", "cost", "chief"]].to_numpy().tolist() == [
        ["boom cylinder", "right", 31_000, True],
        ["boom cylinder", "left", 30_000, False],
        ["boom hose", "", 400, False],
    ]
    assert log.extra_columns == ()
    headings, body = log.to_csv().split("\n", 1)
    retyped = read(f"{headings.replace('_', ' ').title()}\n{body}").log
    assert retyped.orders["cost"].tolist() == [31_000, 30_000, 400]


TEXTS = ['=1+1 "hose" U/S', "C/O LH engine & transmission", "pos 3 tyre", "Cambio motor, ñ", "-x; y\\", "", "500 hr"]


@pytest.mark.slow
@given(
    st.lists(st.tuples(st.integers(13, 15), st.sampled_from(TEXTS), st.sampled_from(["", "0.1", "950"])), min_size=1)
)
def test_the_log_reads_back_the_same_and_its_orders_add_up(rows):
    quoted = (f'{day},Breakdown,"{text.replace(chr(34), 2 * chr(34))}",{cost}' for day, text, cost in rows)
    log = read(export("12,Breakdown,Repair hose,5", *quoted)).log
    again = read(log.to_csv())
    pd.testing.assert_frame_equal(again.log.frame, log.frame)
    assert not [note for note in again.notes if "not a number" in note]
    assert log.orders["cost"].sum() == pytest.approx(log.frame["cost"].sum())
    assert log.orders["chief"].sum() == log.failures


@pytest.mark.slow
def test_the_sites_own_columns_win():
    rows = (
        "13,Breakdown,Replace motor LH,1,Wheel Motors,RR",
        "14,Breakdown,Replace air filter,1,Engine,",
        "15,Breakdown,Replace LH final drive,1,Drivetrain,",
        "16,Breakdown,Changeout,1,RH Swing Box,",
        "17,Breakdown,Replace slew gearbox,1,,A2",
        "18,Breakdown,Replace unit,1,X-200,2",
    )
    intake = read(export(*rows, more=",Component,Position"))
    assert jobs(intake, *JOB_COLUMNS[:3]) == [
        ["wheel motor", "right rear", "replace"],
        ["engine", "", "repair"],
        ["final drive", "left", "replace"],
        ["swing box", "right", "replace"],
        ["swing box", "a2", "replace"],
        ["x-200", "2", "replace"],
    ]
    assert "Wheel Motors" in intake.log.subsystems
    pd.testing.assert_frame_equal(read(intake.log.to_csv()).log.frame, intake.log.frame)


def test_a_column_of_job_titles_is_no_position():
    rows = (f"{13 + i},Breakdown,Replace LH strut,1,{title}" for i, title in enumerate(["Diesel fitter", "Supervisor"]))
    assert jobs(read(export(*rows, more=",Position")), "position") == [["left"], ["left"]]


def test_a_log_written_by_hand_gains_the_columns_and_keeps_its_own():
    log = read("asset,age,event,description,action\nA,5,failure,C/O LH strut,minimal\n").log
    assert log.frame.loc[0, [*JOB_COLUMNS[:3], "action (source)"]].tolist() == ["strut", "left", "replace", "minimal"]


def test_a_covariate_that_has_the_name_of_a_job_column_is_still_found():
    rows = "".join(f"{asset},{age},failure,{asset}\n" for asset in ("in", "out") for age in (5, 9, 14))
    log = read(f"asset,age,event,position\n{rows}").log
    assert log.extra_columns == ("position (source)",)
    assert covariates_of(log, histories_of(log, None), ["position"]).matrix.std() > 0


def test_a_phrase_is_corrected_once_in_the_recipe():
    text = export("13,Breakdown,BCS U/S,900", "14,Breakdown,C/O LH backhoe ram,30000", "15,Breakdown,bcs fault,50")
    assert read(text).phrases[["phrase", "orders", "cost"]].to_numpy().tolist() == [
        ["backhoe ram", 1, 30_000],
        ["bcs", 2, 950],
    ]
    phrases = {"Backhoe ram": {"component": "Stick cylinder"}, "bcs": {"component": "screen", "subsystem": "Controls"}}
    assert Recipe.from_json(Recipe(phrases=phrases).to_json()) == Recipe(phrases=phrases)
    assert jobs(read(text, phrases=phrases), "component", "position", "subsystem") == [
        ["screen", "", "Controls"],
        ["stick cylinder", "left", "Hydraulics"],
        ["screen", "", "Controls"],
    ]


@pytest.mark.slow
def test_the_component_gives_the_subsystem_unless_the_user_or_an_old_study_says_otherwise():
    text = export("13,Breakdown,Boom grease line broken,1", "14,Breakdown,Engine bay light,1", "15,PM,Grease round,1")
    assert jobs(read(text), "subsystem") == [["Lubrication"], ["Electrical"], [""]]
    assert jobs(read(text, keywords={"bay": "Bays"}), "subsystem")[1] == ["Bays"]
    assert jobs(read(text, keeps_guesses=True), "subsystem") == [["Attachment"], ["Engine"], [""]]


def test_a_damaged_list_of_orders_is_named():
    log = read("asset,age,event,component,position,action,failure_mode,merged_orders\nA,5,failure,,,,,[[1]]\n").log
    with pytest.raises(InputError, match=r'"A" at age 5, column "merged_orders", has "\[\[1\]\]".*Empty that cell'):
        _ = log.orders
