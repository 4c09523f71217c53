"""Summaries, sheets kept by hand, and dates or machines that stand in no single column."""

import pandas as pd
import pytest
from intake.samples import jobs
from plain import read

from reliability_core.errors import InputError
from reliability_core.intake.meaning.locations import split_locations


@pytest.mark.parametrize(
    ("names", "machines"),
    [
        ("1000-MIN-CA101-MOT 1000-MIN-CA101 1000-MIN-CA102-FRE-01", "1000-MIN-CA101 1000-MIN-CA101 1000-MIN-CA102"),
        ("PIT2.DT-07.ENG PIT2.DT-08.XMSN", "PIT2.DT-07 PIT2.DT-08"),
        ("PL1-CV001-MTR01 PL1-CV001-GBX01", "PL1-CV001 PL1-CV001"),
        ("PLANT-AREA1-PMP01 PLANT-AREA2-PMP01", "PLANT-AREA1-PMP01 PLANT-AREA2-PMP01"),
        ("MILL-PU01-A MILL-PU01-B MINE-HAUL", "MILL-PU01-A MILL-PU01-B MINE-HAUL"),
    ],
)
def test_a_location_is_cut_at_its_machine(names, machines):
    assert [machine for machine, _ in split_locations(names.split(), "auto", True).values()] == machines.split()


@pytest.mark.parametrize(
    "text",
    [
        "Equipo;Día;Mes;Año;Tipo\nA;3;febrero;2024;Correctivo\n",
        "Asset,Type,Fecha término,Duración (h)\nA,CM,2024-02-03 06:00,6\n",
        "Asset,Type,Yr,Mo,Dy\nA,CM,24,2,3\n",
        "Asset,Type,Date\nA,CM,2567-02-03\n",
        "Asset,Type,Date\nA,CM,2024年2月3日\n",
        "Asset,Type,Date\nA,CM,3 февраля 2024 г.\n",
        "Asset,Type,Date\nA,CM,2024-02-03T00:00:00-05:00\n",
        "Asset,Type,Date\n" + "".join(f"A,CM,2024-02-0{day}T16:00:00Z\n" for day in (2, 4, 6, 8)),
        "Report\nFecha,Tipo,Detalle,Horas\nEquipo:,A\n2024-02-03,Correctivo,Fuga,\nEquipo:,B\n2024-02-05,Correctivo,Fuga,\n",
    ],
)
@pytest.mark.slow
def test_a_date_or_a_machine_in_another_shape(text):
    assert jobs(read(text), "asset", "timestamp")[0] == ["A", pd.Timestamp("2024-02-03")]


@pytest.mark.parametrize(
    "text",
    [
        "Mes;Equipo;Horas detención;N° de fallas\nEnero;A;12;3\nFebrero;A;4;1\n",
        "Week starting,Unit,Breakdowns,Downtime\n2024-01-15,A,3,12\n2024-01-22,A,1,4\n2024-01-29,A,0,0\n",
        "Kone,Jakso,Käynti,Seisonta,Lkm\n" + "".join(f"K{k},2024-0{m}-01,500,4,2\n" for k in "12" for m in "123"),
    ],
)
def test_totals_by_period_are_refused(text):
    with pytest.raises(InputError, match="is a summary"):
        read(text)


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
