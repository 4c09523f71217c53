"""Text with separators: stray quotes, rows that are too wide, and long files."""

import pytest
from intake.samples import CLEAN
from plain import read


def test_stray_quotes_swallow_no_rows():
    text = (
        'Asset\tDate\tType\tDescription\nA\t2024-01-13\tCM\t"big leak\nA\t2024-01-14\tCM\thorn\n'
        'A\t2024-01-15\tCM\those 2"\n'
    )
    assert read(text).log.failures == 3


def test_a_row_with_too_many_cells_is_named():
    intake = read(CLEAN + "012,2024-03-09 01:00,CM,hose, again,1,5\n")
    assert "more cells than headings: row 6" in " ".join(intake.notes)


@pytest.mark.parametrize(
    "last", ['A,30000,failure,"a, ""b"""', 'A,30000,failure,"two\nlines"', 'A,30000,failure,"stray', "A,30000,failure"]
)
@pytest.mark.slow
def test_a_long_file_reads_as_a_short_one_does(last):
    rows = [f"A,{age},failure, job {age}" for age in range(1, 21_000)]
    long, short = (
        read("\n".join(["Report", "asset,age,event,description", *rows[:count], last, "B,1,failure,x"])).log.frame
        for count in (21_000, 5)
    )
    assert len(long) == 21_001
    assert long["description"].iloc[[0, -2, -1]].tolist() == short["description"].iloc[[0, -2, -1]].tolist()
