"""The report's first page as a short PowerPoint deck. Its charts and tables are native, so they can be edited."""

import html
import io
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from reliability_core.report.content import Report
from reliability_core.wording.answer import joined

_NAVY, _INK, _QUIET, _WHITE, _BAND = "12293F", "1B2733", "4C5866", "FFFFFF", "F0F4F8"
_WIDTH, _MARGIN = 13.333, 0.6
_FULL = _WIDTH - 2 * _MARGIN


def _clean(text: object) -> str:
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", str(text))


def _cell_text(text: object) -> str:
    """A chart's data go into a workbook, which would take some texts for a formula or a link."""
    return re.sub(r"^(?=[={]|\w+:)", "\u2060", _clean(html.unescape(str(text))))


class _Deck:
    """Sizes are in inches. python-pptx is imported here, since few runs need it."""

    def __init__(self, footer: str) -> None:
        import pptx
        from pptx.dml.color import RGBColor

        self.pptx: Any = pptx
        self.colour, self.footer, self.file = RGBColor.from_string, footer, pptx.Presentation()
        self.file.slide_width, self.file.slide_height = self.at(_WIDTH, 7.5)

    def at(self, *inches: float) -> list[Any]:
        return [self.pptx.util.Inches(value) for value in inches]

    def write(self, frame: Any, lines: Sequence[tuple[str, int, str]]) -> None:
        """Each line has its size and colour. Navy and white ones are bold."""
        frame.word_wrap = True
        for i, (text, size, colour) in enumerate(line for line in lines if line[0]):
            paragraph = frame.add_paragraph() if i else frame.paragraphs[0]
            run, paragraph.alignment = paragraph.add_run(), self.pptx.enum.text.PP_ALIGN.LEFT
            run.text, run.font.size, run.font.color.rgb = _clean(text), self.pptx.util.Pt(size), self.colour(colour)
            paragraph.space_after = self.pptx.util.Pt(size / 2 if size > 15 and size < 24 else 0)
            run.font.bold = colour in (_NAVY, _WHITE)

    def text(self, box: tuple[float, float, float, float], *lines: tuple[str, int, str]) -> Any:
        shape = self.slide.shapes.add_textbox(*self.at(*box))
        self.write(shape.text_frame, lines)
        return shape

    def fill(self, shape: Any, colour: str) -> None:
        shape.fill.solid()
        shape.fill.fore_color.rgb = self.colour(colour.lstrip("#"))

    def start(self, title: str, note: str = "", cover: bool = False) -> None:
        self.slide = self.file.slides.add_slide(self.file.slide_layouts[5])
        head = self.slide.shapes.title
        head.left, head.top, head.width, head.height = self.at(_MARGIN, 2 if cover else 0.3, _FULL, 1.4 if cover else 1)
        self.write(head.text_frame, [(title, 40 if cover else 26, _WHITE if cover else _NAVY)])
        if cover:
            self.fill(self.slide.background, _NAVY)
        else:
            self.text((_MARGIN, 6.45, _FULL, 0.8), (note, 13, _INK), (self.footer, 10, _QUIET))

    def table(self, rows: Sequence[Sequence[str]], widths: Sequence[float]) -> None:
        box = self.at(_MARGIN, 1.45, _FULL, 0.4 * len(rows))
        table = self.slide.shapes.add_table(len(rows), len(widths), *box).table
        for column, width in zip(table.columns, self.at(*(_FULL * w / sum(widths) for w in widths)), strict=True):
            column.width = width
        for i, row in enumerate(rows):
            for j, text in enumerate(row):
                first, _, rest = text.partition("\n")
                self.fill(table.cell(i, j), _BAND if i else _NAVY)
                lines = [(first, 15, _WHITE if not i else _NAVY if rest else _INK), (rest, 13, _QUIET)]
                self.write(table.cell(i, j).text_frame, lines)

    def bars(self, figure: go.Figure, top: float) -> None:
        """A bar chart, stacked if it has several series."""
        from pptx.chart.data import CategoryChartData
        from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_TICK_LABEL_POSITION

        flat, data = figure.data[0].orientation == "h", CategoryChartData(number_format="#,##0")
        names = figure.data[0].y if flat else pd.to_datetime(figure.data[0].x).strftime("%b %y")
        data.categories = list(map(_cell_text, names))
        axis = html.unescape((figure.layout.xaxis if flat else figure.layout.yaxis).title.text)
        for trace in figure.data:
            values = pd.Series(trace.x if flat else trace.y, dtype=float).fillna(0)
            data.add_series(_cell_text(trace.name or axis), values.tolist())
        kind = XL_CHART_TYPE.BAR_CLUSTERED if flat else XL_CHART_TYPE.COLUMN_STACKED
        chart = self.slide.shapes.add_chart(kind, *self.at(_MARGIN, top, _FULL, 6.4 - top), data).chart
        chart.font.size, chart.has_title, chart.has_legend = self.pptx.util.Pt(14 if flat else 12), False, not flat
        chart.category_axis.reverse_order, chart.plots[0].gap_width = flat, 40
        chart.value_axis.major_gridlines.format.line.color.rgb = self.colour("E1E6EB")
        chart.value_axis.tick_labels.number_format = "#,##0"
        chart.value_axis.tick_labels.number_format_is_linked = False
        self.write(chart.value_axis.axis_title.text_frame, [(axis, 12, _QUIET)])
        if flat:
            chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
        else:
            chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
        for series, trace in zip(chart.series, figure.data, strict=True):
            self.fill(series.format, trace.marker.color[0] if flat else trace.marker.color)


def _title_of(figure: go.Figure) -> str:
    return html.unescape(figure.layout.title.text.replace("<br>", " "))


def to_deck(report: Report) -> bytes:
    """Six slides at most. One that the records cannot fill is left out."""
    deck, charts = _Deck(f"{report.title[:80]}. Data: {report.provenance['Data'][:90]}."), report.charts
    deck.file.core_properties.title, deck.file.core_properties.last_modified_by = _clean(report.title), "MineRel"
    deck.file.core_properties.comments = ""
    deck.start(report.title, cover=True)
    deck.text(
        (_MARGIN, 3.5, _FULL, 2), (report.lead, 22, "F5B335"), (report.scope, 16, _BAND), (deck.footer, 12, _BAND)
    )

    deck.start(_title_of(charts["losses"]) if "losses" in charts else "The state of the fleet", report.basis)
    width = _FULL / max(len(report.headlines), 3)
    for i, one in enumerate(report.headlines):
        colour = {True: "0B6640", False: "A8320A", None: _QUIET}[one.better]
        lines = (one.label, 14, _INK), (one.value, 28, _NAVY), (one.note, 13, colour), (one.target, 13, _QUIET)
        deck.fill(deck.text((_MARGIN + i * width, 1.3, width - 0.12, 1.3), *lines), _BAND)
    if "losses" in charts:
        deck.bars(charts["losses"], 2.7)
    if "actors" in charts:
        deck.start(_title_of(charts["actors"]), "Over all the records.")
        deck.bars(charts["actors"], 1.3)

    notes = joined(*report.summary.paragraphs, *report.summary.notes[:1])
    deck.start(report.lead, notes if report.changes else "")
    if report.changes:
        rows = [
            (f"{c.title}\n{c.action}", c.grade, f"{c.worth}\n{c.range}", c.outlay, c.sureness)
            for c in report.leading_changes
        ]
        deck.table([("To decide", "Grade", "Worth, net", "It takes", "Risk"), *rows], (4, 1.2, 2.3, 2, 2.7))
    else:
        deck.text((_MARGIN, 1.5, _FULL, 4), *((text, 18, _INK) for text in report.summary.paragraphs))
    if report.budget:
        deck.start(*report.budget)
        deck.bars(charts["budget"], 1.3)
    if len(report.decisions):
        deck.start("How our earlier decisions did")
        past = report.decisions.head(3).to_numpy()
        done = [(f"{what}\n{when}", f"{result}\n{followed}", seen) for what, when, result, followed, seen in past]
        deck.table([("Decision", "Result", "Predicted and seen"), *done], (3.5, 3, 5))
    buffer = io.BytesIO()
    deck.file.save(buffer)
    return buffer.getvalue()
