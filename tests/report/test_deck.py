"""The deck has the report's own figures, in native charts."""

import io
import zipfile

import pandas as pd
import pptx
import pytest

from reliability_core.analysis.cache import ResultCache
from reliability_core.intake.reading.tables import Source
from reliability_core.report.content import report_of
from reliability_core.report.deck import to_deck
from reliability_core.study.files import Study

pytestmark = pytest.mark.slow
NAMES = ('=HYPERLINK("x")', "<b>Pump & hose</b>", "http://example.invalid")


def test_the_charts_hold_the_records_own_totals_and_names_stay_text():
    days = pd.date_range("2023-01-02", "2024-12-31", freq="3D")
    rows = [("T1", 15 * i, "failure", NAMES[i % 3], 2.0, 100 * (1 + i % 3), day) for i, day in enumerate(days, 1)]
    rows += [("T1", 0, "start", "", None, None, "2023-01-01"), ("T1", 4000, "end", "", None, None, "2025-01-01")]
    table = pd.DataFrame(rows, columns=["asset", "age", "event", "subsystem", "downtime", "cost", "timestamp"])
    report = report_of(ResultCache(), Study("A & <B>", (Source("log.csv", table.to_csv(index=False).encode()),)))
    data = to_deck(report)
    slides = list(pptx.Presentation(io.BytesIO(data)).slides)
    months, actors = (shape.chart for slide in slides for shape in slide.shapes if shape.has_chart)
    assert slides[0].shapes.title.text == "A & <B>"
    assert list(months.series[0].values) == pytest.approx(
        2 * days.to_period("M").value_counts().sort_index().to_numpy()
    )
    shown = dict(
        zip((name.lstrip("\u2060") for name in actors.plots[0].categories), actors.series[0].values, strict=True)
    )
    assert shown == table.groupby("subsystem")["cost"].sum().drop("").to_dict()
    texts = [shape.text_frame.text for shape in slides[1].shapes if shape.has_text_frame]
    assert all(any(headline.value in text for text in texts) for headline in report.headlines)
    book = zipfile.ZipFile(io.BytesIO(actors.part.chart_workbook.xlsx_part.blob))
    assert not any(tag in book.read("xl/worksheets/sheet1.xml") for tag in (b"<f>", b"<hyperlink"))
