"""Error cells, merged cells and long gaps in workbooks."""

import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from intake.samples import jobs, table
from plain import read

from reliability_core.intake.reading.archives import Squeeze


def workbook(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("Orders")
        for i, row in enumerate(table("Asset,Date,Type,Cost", "CM,5", "CM,6", "CM,7").splitlines()):
            sheet.write_row(i, 0, row.split(","))
        fill(sheet)
    return buffer.getvalue()


def test_an_excel_error_is_named_in_the_ledger():
    data = workbook(lambda sheet: sheet.write_formula(2, 3, "=1/0", None, "#DIV/0!"))
    assert b't="e"' in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    for source, error in ((data, "#DIV/0!"), (table("Asset,Date,Type,Cost", "CM,5", "CM,#¡VALOR!"), "#¡VALOR!")):
        remark = read(source).ledger.set_index("row").loc[3, "remark"]
        assert remark == f'Its "Cost" is the Excel error {error}, and was left empty'


def test_rows_after_a_long_gap_keep_their_numbers():
    def fill(sheet):
        sheet.write_row(500_000, 0, ["T3", "2024-01-20", "CM", 8])
        sheet.write_row(500_001, 0, ["T3", "2024-01-22", "CM"])
        sheet.merge_range(500_000, 3, 500_001, 3, 8)

    intake = read(workbook(fill))
    assert jobs(intake, "source_rows", "cost")[-2:] == [["500001", 4], ["500002", 4]]
    assert len(intake.ledger) < 10


@given(st.sets(st.integers(1, 200), min_size=1), st.integers(2, 20))
@pytest.mark.slow
def test_squeezing_keeps_the_order_and_can_be_undone(filled, gap):
    squeeze, places = Squeeze.of(filled, gap), sorted(filled)
    moved = pd.Series([squeeze(place) for place in places])
    assert squeeze.originals(moved.to_numpy()).tolist() == places
    assert moved.diff().fillna(moved[0]).between(1, gap).all()
