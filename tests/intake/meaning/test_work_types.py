"""What a work type means, by its name, its marks and its job texts."""

import pytest
from intake.samples import asked, jobs, table
from plain import read

from reliability_core.intake.meaning.questions import OpenQuestions
from reliability_core.intake.meaning.type_names import guess_by_name


@pytest.mark.slow
def test_an_unknown_code_never_becomes_a_failure():
    text = (
        "Asset,Date,Type,Description\n"
        + "".join(f"A,2024-01-{i:02},CM,Leak\n" for i in range(1, 29))
        + "A,2024-02-01,ZQ7,Bucket\n"
    )
    assert read(text).log.failures == 28
    assert read(text).warnings[0].startswith('Work type "ZQ7" was taken to be not maintenance')
    with pytest.raises(OpenQuestions, match="ZQ7"):
        read(text.replace("CM,Leak", "ZQ7,Job"))
    assert read(text, kinds={"ZQ7": "failure"}).log.failures == 29


@pytest.mark.parametrize(
    ("name", "kind", "certainty"),
    [
        ("Unplanned maintenance", "failure", "sure"),
        ("Mantención no programada", "failure", "sure"),
        ("Аварийный ремонт", "failure", "sure"),
        ("PM02 Correctivo", "failure", "sure"),
        ("Breakdown on night shift", "failure", "assumed"),
        ("Planned change-out", "replacement", "sure"),
        ("Planned repair", "defect", "assumed"),
        ("Scheduled break", "ignore", "assumed"),
        ("Parada operacional no programada", "ignore", "assumed"),
        ("Shift change", "ignore", "sure"),
        ("Process failure", "failure", "open"),
        ("Unscheduled dewatering", "failure", "open"),
        ("Operator damage", "ignore", "open"),
        ("Waiting on mechanic", "ignore", "open"),
    ],
)
def test_one_word_in_a_longer_name_is_only_a_suggestion(name, kind, certainty):
    assert guess_by_name(name)[:2] == (kind, certainty)


@pytest.mark.slow
def test_the_marks_on_an_order_qualify_its_type():
    text = table(
        "Equipo,Fecha,Clase de orden,Clase de actividad,Parada,Plan de mantenimiento",
        "Correctivo,Reparación,X,",
        "Correctivo,Reparación,,",
        "Correctivo,Mejora,,",
        "Correctivo,Inspección,,",
        "Correctivo,Reparación,,77",
        "Avería,Reparación,,",
    )
    kinds = {row: kind for kind, row in jobs(read(text), "event", "source_rows")}
    assert kinds == {"2": "failure", "3": "defect", "5": "pm", "6": "pm", "7": "failure"}
    assert read(text, kinds={"Correctivo (no breakdown mark)": "failure"}).log.failures == 3
    assert read(read(text).log.to_csv()).log.fingerprint == read(text).log.fingerprint


@pytest.mark.parametrize("heading", ["Action", "Found during", "Activity type"])
def test_what_was_done_about_a_breakdown_does_not_undo_it(heading):
    text = table(
        f"Unit,Date,Type,{heading}", "Breakdown,Clean", "Breakdown,Inspection", "Breakdown,Repair", "PM,Service"
    )
    assert read(text).log.failures == 3


def test_a_mark_that_is_seldom_set_is_asked_about():
    text = table("Unit,Date,Type,Breakdown", "CM,X", *["CM,"] * 19)
    assert asked(text) == {("kinds", "CM (no breakdown mark)"): "defect"}


def test_delays_named_after_parts_of_the_machine():
    intake = read(
        "EQUIP_IDENT,START_TIMESTAMP,END_TIMESTAMP,STATUS_DESC\n"
        "T1,2024-01-15 04:00,2024-01-15 06:00,Hydraulic System\n"
        "T1,2024-01-16 12:00,2024-01-16 12:30,Lunch\n"
        "T1,2024-01-19 12:00,2024-01-19 14:30,Tires\n"
    )
    assert jobs(intake, "event", "subsystem") == [["failure", "Hydraulics"], ["failure", "Tyres"]]
    assert {work.name for work in intake.types if work.certainty == "assumed"} == {"Hydraulic System", "Tires"}


def test_start_failure_and_end_as_letters():
    log = read("System ID,Event,Time to Event\n1,S,10\n1,F,120\n1,E,500\n").log
    assert log.frame["event"].tolist() == ["start", "failure", "end"]


def test_operating_delays_are_no_maintenance_and_a_status_can_be_the_work_type():
    rows = [("Down", "Hose blown"), ("Unscheduled Delay", "Wait for shovel"), ("Standby", "Rain")]
    text = "Unit,Start,Status,Reason\n" + "".join(f"A,2024-01-1{i} 08:00,{a},{b}\n" for i, (a, b) in enumerate(rows))
    assert jobs(read(text), "event", "description") == [["failure", "Hose blown"]]


def test_services_among_the_failures_are_told_apart_or_pointed_out():
    text = "Unit,Date,Status,Reason\nA,2024-01-13,Down,Hose blown\nA,2024-01-15,Down,500 HR SERVICE\n"
    assert jobs(read(text), "event") == [["failure"], ["pm"]]
    assert read(text, kinds={"Down": "failure"}).warnings[0].startswith("50% of the failures read as routine services")
