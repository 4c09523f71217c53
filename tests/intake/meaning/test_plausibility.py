"""What a planner would notice in a result that was misread."""

import pytest
from intake.samples import reading, table
from plain import read

from reliability_core.intake.pipeline import read_export
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe

MODELS = "Equipment,Date,Type\n" + "".join(f"CAT 793F,2024-01-{day},CM\n" for day in (13, 14))
BURSTS = "Unit,Start,Type\n" + "".join(f"A,2024-01-13 {h:02}:00,{'Down' if h else 'CM'}\n" for h in range(24))


@pytest.mark.parametrize(
    ("text", "name", "fixable"),
    [
        (table("Unit,Date,Type,Job class", *["Repair,Z1", "Repair,Z2"] * 10), "all failures", True),
        (BURSTS, "many a day", True),
        (table("Unit,Date,Type,Downtime (min)", "CM,2", "CM,4", "CM,1.5"), "mttr", True),
        (table("Unit,Date,Type,Downtime (days)", "CM,90", "CM,45", "CM,120"), "mttr", True),
        (table("Unit,Date,Type,Downtime,Hrs lost", "CM,0,2", "CM,0,3", "CM,0,4.5"), "no downtime", True),
        (MODELS, "model names", False),
        ("Printed 2024-01-14\n" + table("Unit,Date,Type", "CM", "CM", "CM"), "after export", True),
        (table("Unit,Date,Type,PM type", *(f"PM,Job {i}" for i in range(20))), "pm types", True),
        ("Unit,Date,Type\nA,2024-01-13,CM\n" + "".join(f"A{i},,CM\n" for i in range(3)), "no date", False),
    ],
)
@pytest.mark.slow
def test_what_a_planner_would_notice_is_said_and_its_fix_mends_it(text, name, fixable):
    found = {oddity.name: oddity for oddity in reading(text).outcome.oddities}
    assert found[name].text in reading(text).outcome.warnings
    if fixable:
        mended = read_export([Source("export.csv", text.encode())], Recipe().answered(found[name].fixes[0].answers))
        assert name not in [oddity.name for oddity in mended.oddities]


def test_a_hole_in_the_export_is_named():
    text = "Asset,Date,Type\n" + "".join(f"A,{year}-01-{day},CM\n" for year in (2022, 2024) for day in range(10, 20))
    assert read(text).warnings[0].startswith("No machine has a record from 2022-01-19 to 2024-01-10")
