"""The cleaning rules, corrections, and the ledger that accounts for them."""

import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from intake.samples import jobs, reasons
from plain import read

from reliability_core.errors import InputError
from reliability_core.intake.recipe import RULES, Correction

MESSY = (
    "Order,Equipment,Start,End,Type,Status,ISTASK,PARENT,Description,Cost,Hour meter\n"
    "1,A,2024-01-13 08:00,2024-01-13 12:00,CM,COMP,0,,Hose blown,100,1000\n"
    "1,A,2024-01-13 08:00,2024-01-13 12:00,CM,COMP,0,,Hose blown,100,1000\n"
    "2,A,2024-01-13 09:00,2024-01-13 13:00,CM,COMP,0,,Clean up spill,20,1000\n"
    "3,A,2024-01-20 08:00,2024-01-20 09:00,CM,CAN,0,,Horn,0,1100\n"
    "4,A,2024-01-21 08:00,2024-01-21 09:00,CM,WAPPR,0,,Horn,0,1120\n"
    "5,A,2024-01-25 08:00,2024-01-25 09:00,CM,COMP,1,1,Order hose,0,1180\n"
    "6,A,2024-02-01 16:00,2024-02-01 18:00,CM,COMP,0,,Turbo,5,1300\n"
    "7,A,2024-02-01 18:00,2024-02-01 19:00,CM,COMP,0,,Turbo,5,1300\n"
    "8,A,2024-02-10 08:00,2024-02-09 09:00,CM,COMP,0,,Lights,5,14500\n"
    "9,A,2024-02-20 08:00,,CM,INPRG,0,,Brakes,5,1600\n"
    "10,A,2004-02-20 08:00,2004-02-20 09:00,CM,COMP,0,,Seat,5,\n"
    + "".join(f"2{i},B,2024-0{1 + i}-21 08:00,2024-0{1 + i}-21 09:00,CM,COMP,0,,Seat,5,\n" for i in range(4))
    + "".join(f"3{i},C,2024-01-1{i} 08:00,2024-01-1{i} 09:00,CM,COMP,0,,Seat,5,\n" for i in range(4))
)


def test_cleaning():
    intake = read(MESSY)
    assert jobs(intake, "subsystem", "downtime", "cost", "source_rows")[:2] == [
        ["Hydraulics", 5, 120, "2;3;4;7"],
        ["Engine", 3, 10, "8;9"],
    ]
    assert jobs(intake, "age")[2][0] == pytest.approx(1300 + 300 * 208 / 448)
    assert intake.log.windows.loc["C", "last"] == pd.Timestamp("2024-01-14")
    assert intake.log.frame.iloc[intake.ledger.set_index("row").loc[4, "event"] - 1]["description"] == "Hose blown"


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.slow
def test_each_rule_can_be_switched_off(rule):
    if rule == "meter":
        with pytest.raises(InputError, match="Row 11 has the meter reading 1,600"):
            read(MESSY, rules_off=[rule])
    else:
        assert not read(MESSY, rules_off=[rule]).log.frame.equals(read(MESSY).log.frame)


def test_a_row_can_be_corrected_or_excluded_by_its_content():
    corrections = [
        Correction(row={"Order": "8"}, cells={"Hour meter": "1450"}),
        Correction(row={"Order": "9"}, exclude=True),
    ]
    intake = read(MESSY, corrections=corrections)
    assert jobs(intake, "asset", "age")[2] == ["A", 1450]
    assert reasons(intake)[11] == "Excluded by the user"


cells = st.tuples(
    st.sampled_from(["1", "2", "3", ""]),
    st.sampled_from(["A", "a", "B", ""]),
    st.sampled_from(["2024-01-13 08:00", "2024-01-13 09:00", "2024-02-01 10:00", "2024-13-45", ""]),
    st.sampled_from(["2024-01-13 09:00", "2024-02-02 10:00", ""]),
    st.sampled_from(["CM", "CM", "PM", "Meal"]),
    st.sampled_from(["COMP", "COMP", "CAN", ""]),
    st.sampled_from("001"),
    st.sampled_from(["", "1"]),
    st.sampled_from(["Hose", "Horn", "=1+1", ""]),
    st.sampled_from(["5", "x", ""]),
    st.sampled_from(["", "10", "500", "-4"]),
)


@pytest.mark.slow
@given(
    st.lists(st.lists(cells, max_size=14), min_size=1, max_size=2),
    st.sets(st.sampled_from([rule for rule in RULES if rule != "meter"])),
)
def test_the_ledger_accounts_for_every_row_and_the_log_reads_back(files, rules_off):
    texts = ["\n".join([*MESSY.splitlines()[:2], *MESSY.splitlines()[7:9], *map(",".join, rows)]) for rows in files]
    intake = read(*texts, rules_off=tuple(rules_off))
    ledger, frame = intake.ledger, intake.log.frame
    assert ledger.groupby("source")["row"].agg(list).tolist() == [list(range(1, len(rows) + 5)) for rows in files]
    assert ((ledger["outcome"] == "kept") == (ledger["reason"] == "")).all()
    assert ((ledger["outcome"] == "left out") == ledger["event"].isna()).all()
    assert (ledger["outcome"] == "kept").sum() == len(jobs(intake, "age"))
    for row in ledger.dropna().itertuples():
        assert (f"{row.source}:{row.row}" if len(files) > 1 else str(row.row)) in frame["source_rows"][
            row.event - 1
        ].split(";")
    pd.testing.assert_frame_equal(read(intake.log.to_csv()).log.frame, frame)


@pytest.mark.slow
def test_overlapping_exports_keep_the_later_word():
    head = "Order,Equipment,Date,Type,Status,Cost\n"
    january, february = (
        head + "1,007,2024-01-13,CM,COMP,5\n2,007,2024-01-30,CM,WAPPR,0\n",
        head + "2,7,2024-01-30,CM,COMP,80\n3,7,2024-02-14,CM,COMP,9\n",
    )
    for files in ((january, february), (february, january)):
        assert jobs(read(*files), "cost") == [[5], [80], [9]]


@pytest.mark.slow
def test_the_excavators(reference):
    intake = read(reference("excavator-work-orders.csv").read_bytes())
    assert len(intake.ledger) == 5486
    assert (pd.Series([name for (name,) in jobs(intake, "subsystem")]) == "Other").mean() <= 0.25
    assert {work.name: work.value for work in intake.types[:2]} == {"PM01": "failure", "PM02": "replacement"}
    assert not intake.log.entry_age_known
    # One order is dated a year after all the others. Kept, it would show that year as all but free of failures.
    assert (intake.ledger["reason"] == "Date far from all the others").sum() == 1
    assert intake.log.in_service == ("C", "D", "E")
    assert read(intake.log.to_csv()).log.fingerprint == intake.log.fingerprint


@pytest.mark.slow
@given(
    st.text(min_size=1, max_size=20).map(lambda text: " ".join(re.sub(r"[\x00-\x1f\ufeff\u200b]", "", text).split())),
    st.sampled_from(["=", "'=", "+", "-", "@", ""]),
)
def test_job_text_is_never_a_formula_in_a_download_and_comes_back_whole(text, start):
    log = read("asset,age,event,description\nA,1,failure,x\n").log
    log = type(log)(log.frame.assign(description=start + text))
    assert not log.to_csv().splitlines()[1].split(",", 8)[8].lstrip('"').startswith(("=", "+", "-", "@"))
    assert read(log.to_csv()).log.frame["description"][0] == start + text
