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
    assert sum("was taken as" in note for note in intake.notes) == 7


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
    assert {work.value for work in intake.types if work.basis == "suggested"} == {"Hydraulic System", "Tires"}


def test_start_failure_and_end_as_letters():
    log = read("System ID,Event,Time to Event\n1,S,10\n1,F,120\n1,E,500\n").log
    assert log.frame["event"].tolist() == ["start", "failure", "end"]
