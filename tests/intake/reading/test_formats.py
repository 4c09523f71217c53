"""A file saved another way gives the same event log; anything else gives a plain error."""

import datetime as dt
import io
import quopri
import zipfile
from contextlib import suppress
from html import escape

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from intake.samples import CLEAN, HEAD, ROWS, delimited
from plain import read

from reliability_core.errors import InputError
from reliability_core.intake.reading import archives, grid, tables


def respelled(date_format, comma=False):
    numbers = (lambda text: f"{float(text):,.2f}".translate(str.maketrans(",.", ".,"))) if comma else str
    return [
        HEAD,
        *(
            [a, f"{dt.datetime.fromisoformat(when):{date_format}}", k, t, numbers(d), numbers(c)]
            for a, when, k, t, d, c in ROWS
        ),
    ]


def html(rows):
    cells = "".join("<tr>" + "".join(f"<td> {escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return (
        "<html><head><meta "
        f"charset=windows-1252></head><body><table><tr><td>Report</td></tr></table><table>{cells}</table></body></html>"
    )


def xlsx(fill=None):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        book.add_worksheet("Notes").write_column(0, 0, ["Exported by the planner", "for the meeting"])
        for name, rows in (("Jan", ROWS[:2]), ("Feb", ROWS[2:])):
            sheet = book.add_worksheet(name)
            sheet.write(0, 0, "Work orders")
            sheet.write_row(2, 1, HEAD)
            for i, (asset, when, kind, text, down, cost) in enumerate(rows, 3):
                sheet.write_row(i, 1, [asset, None, kind, text, float(down), float(cost)])
                sheet.write_datetime(
                    i, 2, dt.datetime.fromisoformat(when), book.add_format({"num_format": "d/m/yy h:mm"})
                )
            sheet.merge_range(3, 1, 4, 1, rows[0][0])
            sheet.write_row(5, 1, ["Total", None, None, None, 9, 9])
        if fill:
            sheet.write(*fill)
    return buffer.getvalue()


def ods(rows, repeat=1):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeat}">'
        + "".join(cell.format(escape(c)) for c in row)
        + "</table:table-row>"
        for row in rows
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            "<office:document-content><office:body><office:spreadsheet><table:table "
            f'table:name="A">{body}</table:table></office:spreadsheet></office:body></office:document-content>',
        )
    return buffer.getvalue()


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Orders")
    for i, j in np.ndindex(len(rows), len(HEAD)):
        sheet.write(i, j, rows[i][j])
    book.save(buffer)
    return buffer.getvalue()


def sap_list():
    def line(row):
        return "|" + "|".join(cell.ljust(26) for cell in row) + "|"

    head = ["13.03.2024   Dynamic List Display   1", "", "-" * 160, line(HEAD), "|" + "-" * 158 + "|"]
    rows = [line(row) for row in respelled("%d.%m.%Y %H:%M:%S", comma=True)[1:]]
    return "\r\n".join(
        [*head, *rows[:2], "-" * 160, *head, *rows[2:], line(["*", "", "", "", "23,75", "25.450,50"]), "-" * 160]
    )


SAVED_AS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": delimited([HEAD, *ROWS], "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows code page": CLEAN.encode("cp1252"),
    "dos code page": CLEAN.encode("cp850"),
    "old mac": delimited([HEAD, *ROWS], ending="\r").encode("mac_roman"),
    "european": delimited(respelled("%d.%m.%y %H:%M", comma=True), ";"),
    "declared separator": "sep=;\n" + delimited([HEAD, *ROWS], ";"),
    "bars": delimited([HEAD, *ROWS], "|"),
    "american": delimited(respelled("%m/%d/%Y %I:%M %p")),
    "month names": delimited(respelled("%d-%b-%y %H:%M")),
    "titles and totals": delimited(
        [
            ["Site report"],
            ["Printed:", "2024-04-01"],
            [],
            HEAD,
            ROWS[0],
            [""] * 6,
            HEAD,
            *ROWS[1:],
            ["Grand Total", "", "", "", "24", "9"],
            ["Page 1"],
        ]
    ),
    "shuffled": delimited([row[::-1] for row in (HEAD, *ROWS[::-1])]),
    "backslash quotes": CLEAN.replace('""', '\\"'),
    "html": html([HEAD, *ROWS]).encode("cp1252"),
    "mhtml": (
        b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="b"\r\n\r\n--b\r\nContent-Type: '
        b'text/html; charset="windows-1252"\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n'
    )
    + quopri.encodestring(html([HEAD, *ROWS]).encode("cp1252"))
    + b"\r\n--b--",
    "excel xml": '<?xml version="1.0"?><Workbook><Worksheet><Table>'
    + "".join(
        "<Row>" + "".join(f"<Cell><Data>{escape(c)}</Data></Cell>" for c in row) + "</Row>" for row in (HEAD, *ROWS)
    )
    + "</Table></Worksheet></Workbook>",
    "sap list": sap_list(),
    "xlsx": xlsx(),
    "xlsx with a far cell": xlsx((1_000_000, 16_000, "far away")),
    "padded columns": CLEAN.replace("\n", "," * 16_000 + "\n"),
    "xls": xls([HEAD, *ROWS]),
    "ods": ods([HEAD, *ROWS]),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_saved_another_way_gives_the_same_log(form):
    expected, found = (read(data).log.frame.drop(columns="source_rows") for data in (CLEAN, SAVED_AS[form]))
    assert expected["cost"].sum() == 25450.5
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "It is empty"),
        (b"%PDF-1.7\n...", "It is a PDF"),
        (b"asset,age,event\n", "no rows of data"),
        (bytes(range(256)) * 9, "binary data"),
        (xlsx()[:900], "damaged"),
        (
            b"asset,age,event\nA,5,failure\nA,-3,failure\n",
            'Row 3, column "age", has "-3", but an age cannot be negative',
        ),
        (b"asset,age,event\nA,5,failure\nA,soon,failure\n", 'Row 3, column "age", has "soon"'),
        (b"asset,age,event\nA,5,end\nA,9,failure\n", "after the asset's end"),
        (b"Colour,Size\nred,1\nblue,2\n", "no column that says when"),
        (b",".join(b"c%d" % i for i in range(600)) + b"\n1", "the limit is 500"),
        (ods([HEAD], repeat=900_000_000), "more than 2,000,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_get_a_plain_reason(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("module", "limit", "data", "message"),
    [
        (tables, "MOST_BYTES", CLEAN * 99, "larger than"),
        (grid, "MOST_ROWS", CLEAN * 99, "more than 200 rows"),
        (archives, "MOST_UNPACKED_BYTES", xlsx(), "unpacks"),
    ],
    ids=["bytes", "rows", "unpacked"],
)
def test_limits(monkeypatch, module, limit, data, message):
    monkeypatch.setattr(module, limit, 200)
    with pytest.raises(InputError, match=message):
        read(data)


def table_or_plain_error(data):
    with suppress(InputError):
        intake = read(data)
        assert intake.ledger["event"].dropna().between(1, len(intake.log.frame)).all()
        assert ((intake.ledger["outcome"] == "kept") == (intake.ledger["reason"] == "")).all()


@pytest.mark.slow
@settings(max_examples=150)
@given(st.binary(max_size=200) | st.text(',;\t|"\n\r 019.:-/<>aé*', max_size=120).map(str.encode))
def test_any_bytes_give_a_table_or_a_plain_error(data):
    table_or_plain_error(data)


@pytest.mark.slow
@settings(max_examples=200)
@given(
    st.sampled_from([form for form in SAVED_AS if form != "xls"]),
    st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 30),
            st.binary(max_size=6) | st.sampled_from([b'"', b"\n", b",", b"-1", b"9e99"]),
        ),
        min_size=1,
        max_size=4,
    ),
)
def test_any_damage_gives_a_table_or_a_plain_error(form, edits):
    data = SAVED_AS[form] if isinstance(SAVED_AS[form], bytes) else SAVED_AS[form].encode()
    for share, length, insert in edits:
        at = int(share * len(data))
        data = data[:at] + insert + data[at + length :]
    table_or_plain_error(data)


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
