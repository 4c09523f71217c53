"""Exports whose headings are in no list, and sheets kept by hand."""

from plain import read
from test_intake import jobs


def test_unlisted_headings_are_read_by_their_words_and_noted():
    intake = read(
        "plant_item,failure_timestamp,repair_end_timestamp,maintenance_category,component_name,"
        "operating_hours_at_failure,estimated_cost,labour_cost,parts_cost\n"
        "EX1,2024-01-05 08:00,2024-01-05 12:00,Unplanned,Engine,5000,9999,100,250\n"
        "EX1,2024-01-25 08:00,2024-01-25 10:00,Unplanned,Boom,5300,9999,50,\n"
    )
    assert jobs(intake, "asset", "age", "subsystem", "downtime", "cost") == [
        ["EX1", 5000, "Engine", 4, 350],
        ["EX1", 5300, "Boom", 2, 50],
    ]
    assert 'Cost is the sum of "labour_cost" and "parts_cost".' in intake.notes
    assert sum(text.startswith("The column for") for text in intake.warnings) == 6


def test_a_total_is_not_added_to_its_parts():
    text = "Asset,Date,Labour cost,Parts cost,Job cost overall\nA,2024-01-15,1,2,3\n"
    assert jobs(read(text), "cost") == [[3]]


def test_a_hand_kept_sheet_with_two_rows_of_headings_and_each_machine_named_once():
    intake = read(
        ",,Down,,Up,,\nUnit #,Problem,Date,Time,Date,Time,Hrs Meter\n"
        "T1,Blown hose,14/01/2024,06:30,14/01/2024,09:00,12000\n"
        ",Flat tyre,20/01/2024,22:00,21/01/2024,02:00,12100\n"
        "T2,Engine overheating,15/01/2024,10:00,15/01/2024,18:00,8000\n"
        ",Alternator,25/01/2024,10:00,25/01/2024,12:00,8150\n"
    )
    assert jobs(intake, "asset", "age", "downtime") == [
        ["T1", 12000, 2.5],
        ["T1", 12100, 4],
        ["T2", 8000, 8],
        ["T2", 8150, 2],
    ]
    assert (intake.ledger["remark"] == "It names no asset, so the one above was used").sum() == 2


def test_an_estimated_duration_gives_way_to_the_clock():
    text = "Asset,Work Type,Actual Start,Actual Finish,Duration\nA,EM,2024-01-15 07:00,2024-01-15 10:00,2:00\n"
    assert jobs(read(text), "downtime") == [[3]]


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


def test_the_type_column_that_says_what_the_work_was_is_preferred():
    text = "EQUIP_NO,WO_TYPE,MAINT_TYPE,RAISED_DATE\nA,EL,CM,20240113\nA,ME,PM,20240115\n"
    assert jobs(read(text), "event") == [["failure"], ["pm"]]


def test_an_order_and_a_delay_for_one_breakdown_count_once_and_daily_hours_are_no_failures():
    orders = "Equipment,Date,Type,Description,Cost ($000)\nA,2024-01-13,Breakdown,Engine overheating,2.5\n"
    delays = "Equipment,Start,Finish,Type,Reason\nA,2024-01-13 14:30,2024-01-13 20:30,Breakdown,Engine hot\n"
    hours = "Unit,Date,Operating hours\nA,2024-01-01,15\nA,2024-01-02,14\nA,2024-01-03,12\n"
    assert jobs(read(orders, delays, hours), "downtime", "cost") == [[6, 2500]]


def test_a_stoppage_logged_once_a_day_under_ditto_marks():
    text = "Unit,Date,Type,Hrs down\nA,2024-03-13,Breakdown,24\n〃,2024-03-14,Breakdown,24\n〃,2024-03-15,Breakdown,5\n"
    assert jobs(read(text), "asset", "downtime") == [["A", 53]]


def test_a_hole_in_the_export_is_named():
    text = "Asset,Date,Type\n" + "".join(f"A,{year}-01-{day},CM\n" for year in (2022, 2024) for day in range(10, 20))
    assert read(text).warnings[0].startswith("No machine has a record from 2022-01-19 to 2024-01-10")


def test_services_among_the_failures_are_told_apart_or_pointed_out():
    text = "Unit,Date,Status,Reason\nA,2024-01-13,Down,Hose blown\nA,2024-01-15,Down,500 HR SERVICE\n"
    assert jobs(read(text), "event") == [["failure"], ["pm"]]
    assert read(text, kinds={"Down": "failure"}).warnings[0].startswith("50% of the failures read as routine services")
