"""Orders and delays joined into stoppages, and their downtime."""

from intake.samples import jobs, reasons, table
from plain import read

DELAYS = (
    "EQUIP_IDENT,START_TIMESTAMP,END_TIMESTAMP,STATUS_DESC\n"
    "T1,2024-01-13 16:00,2024-01-13 18:00,Breakdown\n"
    "T1,2024-01-13 18:00,2024-01-13 21:00,Breakdown\n"
    "T1,2024-01-13 20:00,2024-01-13 23:00,Scheduled service\n"
    "T1,2024-01-14 12:00,2024-01-14 13:00,Meal break\n"
    "T1,2024-01-15 12:00,2024-01-15 09:00,Breakdown\n"
    "T2,2024-01-15 02:00,,Breakdown\n"
    "T2,2024-02-31 02:00,2024-02-31 03:00,Breakdown\n"
    "T1,2042-01-15 02:00,2042-01-15 03:00,Breakdown\n"
)


def test_a_delay_log():
    intake = read(DELAYS)
    assert jobs(intake, "asset", "age", "event", "downtime") == [
        ["T1", 16, "failure", 5],
        ["T1", 16, "pm", 2],
        ["T1", 53, "failure", -1],
        ["T2", 50, "failure", 10],
    ]
    assert reasons(intake) == {
        3: "The same stoppage, continued in the next shift",
        5: "Work type ignored",
        8: "Impossible date",
        9: "Date in the future",
    }


def test_units_beside_the_amounts():
    text = table("Unit,Date,Type,Downtime,Unit of time,Cost (k$)", "CM,90,MIN,2", "CM,2,DAY,0.5")
    assert jobs(read(text), "downtime", "cost") == [[1.5, 2000], [48, 500]]


def test_an_estimated_duration_gives_way_to_the_clock():
    text = "Asset,Work Type,Actual Start,Actual Finish,Duration\nA,EM,2024-01-15 07:00,2024-01-15 10:00,2:00\n"
    assert jobs(read(text), "downtime") == [[3]]


def test_an_order_and_a_delay_for_one_breakdown_count_once_and_daily_hours_are_no_failures():
    orders = "Equipment,Date,Type,Description,Cost ($000)\nA,2024-01-13,Breakdown,Engine overheating,2.5\n"
    delays = "Equipment,Start,Finish,Type,Reason\nA,2024-01-13 14:30,2024-01-13 20:30,Breakdown,Engine hot\n"
    hours = "Unit,Date,Operating hours\nA,2024-01-01,15\nA,2024-01-02,14\nA,2024-01-03,12\n"
    assert jobs(read(orders, delays, hours), "downtime", "cost") == [[6, 2500]]


def test_a_stoppage_logged_once_a_day_under_ditto_marks():
    text = "Unit,Date,Type,Hrs down\nA,2024-03-13,Breakdown,24\n〃,2024-03-14,Breakdown,24\n〃,2024-03-15,Breakdown,5\n"
    assert jobs(read(text), "asset", "downtime") == [["A", 53]]


def test_an_order_that_stood_open_while_the_meter_moved_on_swallows_no_other():
    intake = read(
        "Asset,Start date,Work type,Hour meter,Downtime (h)\n"
        "T1,2024-01-01 06:00,Breakdown,1000,300\n"
        "T1,2024-01-01 07:00,Breakdown,1012,2\n"
        "T1,2024-01-10 06:00,Breakdown,1160,2\n"
    )
    assert jobs(intake, "age", "event") == [[1000, "failure"], [1160, "failure"]]
