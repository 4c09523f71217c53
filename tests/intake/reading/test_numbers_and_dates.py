"""Numbers, durations and dates as they are written, and those that can be read in two ways."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import read

from reliability_core.intake.meaning.questions import OpenQuestions
from reliability_core.intake.reading.dates import read_dates
from reliability_core.intake.reading.numbers import read_numbers, spelled_hours


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.000,00-", -1000),
        ("1 234,5", 1234.5),
        ("$1,234.50", 1234.5),
        ("(300)", -300),
        ("-$5.00", -5),
        ("R$ 1.234.567", 1234567),
        ("1'234.5", 1234.5),
        ("1,5E+03", 1500),
        ("0,125", 0.125),
        ("12 AUD", 12),
    ],
)
def test_numbers(text, value):
    assert read_numbers(pd.Series([text], dtype="string[pyarrow]")).as_point[0] == value


@pytest.mark.parametrize(
    ("text", "hours"), [("3:30", 3.5), ("36:00:00", 36), ("1 day, 2:15:00", 26.25), ("2h 30m", 2.5), ("45 min", 0.75)]
)
def test_durations(text, hours):
    assert spelled_hours(text) == hours


@pytest.mark.parametrize(
    "text",
    [
        "20240314",
        "45365",
        "2024-03-13 24:00:00",
        "2024-03-14T10:00:00+10:00",
        "14 mars 2024",
        "March 14, 2024",
        "14/03/2024 12:00:00 AM",
        "2024/3/14",
    ],
)
def test_dates(text):
    dates = read_dates(pd.Series([text, "00000000"], dtype="string[pyarrow]"))
    assert dates.seconds(dates.open_orders()[0])[0] == pd.Timestamp("2024-03-14").timestamp()
    assert dates.blank.tolist() == [False, True]


@pytest.mark.parametrize(
    ("text", "setting", "option", "column", "value"),
    [
        (
            "Asset,Date,Type\nA,01/02/2024,CM\nA,03/04/2024,CM\n",
            "date_order",
            "mdy",
            "timestamp",
            pd.Timestamp("2024-01-02"),
        ),
        (
            "Asset,Date,Type,Duration\nA,2024-01-02,CM,90\nA,2024-02-02,CM,45\n",
            "duration_unit",
            "minutes",
            "downtime",
            1.5,
        ),
        ("Asset;Date;Type;Cost\nA;2024-01-02;CM;1.250\nA;2024-02-02;CM;300\n", "decimal", "comma", "cost", 1250),
    ],
)
def test_what_is_truly_ambiguous_is_asked(text, setting, option, column, value):
    with pytest.raises(OpenQuestions) as asked:
        read(text)
    (question,) = asked.value.questions
    assert (question.place, option in question.options) == ((setting,), True)
    assert read(text, **{setting: option}).log.frame.query("event == 'failure'")[column].iloc[0] == value


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["", "03/04/2024", "2024-04-03", "3.4.24", "45385", "20240403", "3 Apr 2024", "-"]),
            st.sampled_from(["", " 7:05", " 07:05:30", " 7:05 PM", " 23:59 +02:00", "T07:05", ", 7h05", " 070500"]),
        ).map("".join),
        min_size=1,
        max_size=4,
    )
)
def test_a_date_reads_the_same_whatever_stands_beside_it(texts):
    """A column of plain cells is split in a quicker way than one with a spelled month."""
    alone, beside = (
        read_dates(pd.Series(cells, dtype="string[pyarrow]")) for cells in (texts, [*texts, "3 April 2024 07:05"])
    )
    np.testing.assert_array_equal(alone.readings, beside.readings[:-1])
    assert alone.blank.tolist() == beside.blank[:-1].tolist()
