"""Operating ages, from meters, side files or the file's own figures."""

import pandas as pd
import pytest
from intake.samples import jobs
from plain import read

from reliability_core.resources import DATA_FOLDER


def test_readings_and_an_asset_list():
    orders = (
        "Equipment,Date,Type\n0042,2024-01-11 00:00,CM\n0042,2024-01-21 12:00,CM\nOLD,2024-01-02 00:00,CM\n"
        "OLD,2024-01-20 00:00,CM\n"
    )
    readings = (
        "Equipment,Measuring point,Date,Meas/TotCtrRdg,CharactUnit\n42,1,2024-01-01 00:00,5000,H\n42,1,"
        "2024-01-31 12:00,5610,H\n42,2,2024-01-05 00:00,90000,KM\n"
    )
    assets = (
        "Equipment,Fleet,Commissioning date,Retirement date\n42,Trucks,2020-01-01,\nOLD,Dozers,2023-12-23,"
        "2024-01-10\nSPARE,Trucks,2024-01-12,\n"
    )
    intake = read(readings, orders, assets, hours_per_day=12)
    assert jobs(intake, "asset", "age", "fleet") == [
        ["0042", 5200, "Trucks"],
        ["0042", 5410, "Trucks"],
        ["OLD", 120, "Dozers"],
    ]
    assert intake.log.windows[["start", "end"]].to_numpy().tolist() == [[5020, 5420], [120, 228], [0, 120]]
    assert intake.log.entry_age_known
    assert "meter readings interpolated in time (1 asset); calendar time" in intake.age_basis
    assert "After the asset was retired" in intake.ledger["reason"].tolist()


@pytest.mark.parametrize(
    "readings",
    [
        "1000 1100 12000 1300 1400 1500 1600 1700",
        "1000 1100 120 1300 1400 1500 1600 1700",
        "10000 1100 1200 1300 1400 1500 1600 1700",
        "1000 1100 1200 1300 1400 1500 1600 17000",
        "1000 1100 1200 1300 1400 1500 1600 170",
        "1000 1100 1320 1300 1400 1500 1600 1700",
        "1000 1100 1200 1300 0 100 200 300",
        "1000 1100 1200 1300 8400 8500 8600 8700",
        "1000 1100 1100 1100 1400 1500 1600 1700",
        "1000 1100 - 0 0 1500 -1 1700",
    ],
)
@pytest.mark.slow
def test_meter_typos_stalls_resets_and_replacements(readings):
    rows = [
        f"A,{pd.Timestamp('2024-01-01') + pd.Timedelta(days=10 * i):%F},CM,{value}"
        for i, value in enumerate(readings.split())
    ]
    intake = read("Asset,Date,Type,SMU\n" + "\n".join(rows))
    assert [age for (age,) in jobs(intake, "age")] == pytest.approx(range(1000, 1800, 100))
    assert "meter" in " ".join(intake.notes)


def test_the_coded_layout():
    intake = read((DATA_FOLDER / "coded-layout-sample.csv").read_bytes())
    assert jobs(intake, "age", "event", "subsystem", "pm_type", "downtime")[:2] == [
        [2163, "failure", "Electrical", "", 1],
        [2226, "pm", "Mobile", "1", 10.5],
    ]
    assert intake.log.windows["start"].tolist() == [2000] * 4


@pytest.mark.slow
def test_gaps_cumulative_ages_and_an_event_log_agree():
    layouts = (
        "machine,gap_hours\nA,10\nB,7\nA,5\n",
        "Unit,Age (hours)\nA,15\nB,7\nA,10\n",
        "asset,age,event\nA,10,failure\nA,15,Failure\nB,7,FAILURE\n",
        "System Time Event\nA 10 1\nA 15 1\nB 7 1\n",
    )
    assert [jobs(read(text), "asset", "age", "event") for text in layouts] == [
        [["A", 10, "failure"], ["A", 15, "failure"], ["B", 7, "failure"]]
    ] * 4
