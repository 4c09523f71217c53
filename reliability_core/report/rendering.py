"""The report as one HTML file that opens offline, and as an Excel workbook."""

import json
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader
from plotly.offline import get_plotlyjs

from reliability_core.charts.overview import sparkline
from reliability_core.report.cells import as_text
from reliability_core.report.content import Report
from reliability_core.spreadsheet import to_xlsx
from reliability_core.wording.overview import Headline

MOST_PRINTED_ROWS = 40
_SHEET_ROWS = 1_000_000


def _on_paper(chart: go.Figure) -> dict[str, object]:
    content = json.loads(chart.to_json())
    layout = content["layout"]
    layout |= {
        "font": {"family": "Segoe UI, Helvetica, Arial, sans-serif", "color": "#222"},
        "height": round(layout["height"] * 0.88),
    }
    layout["title"]["font"]["size"] = 13
    layout["legend"]["font"]["size"] = 11
    for name in ("xaxis", "yaxis"):
        layout[name] |= {"gridcolor": "#E6E6E6", "tickfont": {"size": 11}, "ticklabelstandoff": 4}
        layout[name]["title"]["font"]["size"] = 11
    return content


def _printed(table: pd.DataFrame) -> dict[str, object]:
    return {
        "headings": list(table),
        "numeric": [table[name].dtype.kind in "fi" for name in table],
        "rows": as_text(table.head(MOST_PRINTED_ROWS)).to_numpy().tolist(),
        "more": max(len(table) - MOST_PRINTED_ROWS, 0),
    }


def _sparkline(headline: Headline) -> str:
    return sparkline(headline.indicator.monthly, headline.indicator.months, headline.indicator.target)


def to_html(report: Report) -> str:
    """One file, with its charts and their code inside."""
    environment = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)
    environment.filters |= {"on_paper": _on_paper, "printed": _printed, "sparkline": _sparkline}
    return environment.get_template("report.html").render(report=report, plotly=get_plotlyjs())


def to_workbook(report: Report) -> bytes:
    """An Excel file with every table, and the text on its first sheet."""
    about = [*report.provenance.items(), ("Covers", report.scope), ("Finding", report.lead)]
    about += [(headline.label, f"{headline.value}. {headline.note}") for headline in report.headlines]
    about += [("Figures cover", report.basis), *([("Budget", str(report.budget))] if report.budget else [])]
    sections = [report.summary, *report.sections]
    about += [(section.title, text) for section in sections for text in (*section.paragraphs, *section.notes) if text]
    sheets = {"About": pd.DataFrame(about, columns=["Item", "Text"])}
    for name, table in (pair for section in sections for pair in section.sheets.items()):
        for first in range(0, max(len(table), 1), _SHEET_ROWS):
            sheets[f"{name} {first // _SHEET_ROWS + 1}" if first else name] = table.iloc[first : first + _SHEET_ROWS]
    return to_xlsx(sheets)
