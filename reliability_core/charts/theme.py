"""One palette, one layout, and the few kinds of trace that most charts share."""

import html
import textwrap
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from reliability_core.events import EventLog
from reliability_core.kpis.figures import WHOLE_MACHINE_WORK
from reliability_core.words import WHOLE_MACHINE

# Okabe and Ito's colours for colour-blind readers, extended with some of Paul Tol's. All read on light and dark.
BLUE, ORANGE, GREEN, RED, PINK, SKY = "#1F7FBF", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
GREY, PALE = "#8A8F98", "#B4C2CF"
HEAT = [[0, "#F1F4F7"], [1, "#EE9A55"]]
"""Opaque, so that dark figures on it read the same on a light page and a dark one."""
COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, "#999933", "#8877DD", "#AA4499", "#44AA99", "#A6761D", "#CC6677")
PM_COLOURS = (SKY, BLUE, GREEN, PINK, "#8877DD", "#999933")
MOST_POINTS = 4000


def safe(text: object) -> str:
    """plotly reads some HTML in any label, so a user's text must be escaped to stay text."""
    return html.escape(str(text), quote=False).replace("%{", "%\u2060{")


def labels(texts: Iterable[object]) -> list[str]:
    return [safe(text) for text in texts]


@dataclass(frozen=True)
class Palette:
    """Gives an asset or a subsystem the same colour on every chart, whatever is selected."""

    groups: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(cls, log: EventLog) -> "Palette":
        return cls((log.subsystems, log.assets, tuple(sorted(set(log.fleets.values())))))

    def __call__(self, name: str | None) -> str:
        if name in (None, "", "All", WHOLE_MACHINE, WHOLE_MACHINE_WORK):
            return BLUE if name in (None, "", "All") else GREY
        place = next((group.index(name) for group in self.groups if name in group), zlib.crc32(str(name).encode()))
        return COLOURS[place % len(COLOURS)]


def faint(colour: str, opacity: float = 0.18) -> str:
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:7], 16)},{opacity})"


def chart(title: str, x: str, y: str, height: int = 380, narrow: bool = False, legend: bool = False) -> go.Figure:
    """An empty chart. The title should state the finding; `narrow` wraps it for half a page."""
    lines = textwrap.wrap(title, 46 if narrow else 92)[:3]
    axis = {"automargin": True, "zeroline": False, "separatethousands": True, "exponentformat": "none"}
    layout = {
        "template": {},
        "title": {
            "text": "<br>".join(labels(lines)),
            "x": 0,
            "xref": "container",
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 22, "l": 2},
            "font": {"size": 16},
        },
        "xaxis": axis
        | {"title": {"text": safe(x), "standoff": 8 if x else 0, "font": {"size": 14}}, "tickfont": {"size": 13}},
        "yaxis": axis
        | {"title": {"text": safe(y), "standoff": 8 if y else 0, "font": {"size": 14}}, "tickfont": {"size": 13}},
        "height": height,
        "margin": {"l": 10, "r": 16, "t": 30 + 21 * len(lines), "b": 10},
        "showlegend": legend,
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0, "font": {"size": 13}},
        "hovermode": "closest",
        "barcornerradius": 2,
    }
    return go.Figure(layout=layout)


def evenly(count: int, most: int) -> np.ndarray:
    """Evenly spaced places in a long series, both ends among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def thinned(x: Any, y: Any, most: int = MOST_POINTS) -> tuple[np.ndarray, np.ndarray]:
    kept = evenly(len(x), most)
    return np.asarray(x)[kept], np.asarray(y)[kept]


def line(
    figure: go.Figure,
    x: Any,
    y: Any,
    colour: str,
    name: str = "",
    dash: str = "solid",
    steps: bool = False,
    width: float = 2.5,
    **more: Any,
) -> None:
    style = {"color": colour, "dash": dash, "width": width, "shape": "hv" if steps else "linear"}
    figure.add_scatter(x=x, y=y, mode="lines", line=style, name=safe(name), showlegend=bool(name), **more)


def points(
    figure: go.Figure,
    x: Any,
    y: Any,
    colour: str | Sequence[str],
    name: str = "",
    symbol: str | Sequence[str] = "circle",
    size: float = 7,
    **more: Any,
) -> None:
    marker = {"color": colour, "symbol": symbol, "size": size}
    figure.add_scatter(x=x, y=y, marker=marker, name=safe(name), showlegend=bool(name), **{"mode": "markers"} | more)


def band(figure: go.Figure, x: Any, low: Any, high: Any, colour: str, name: str = "", steps: bool = False) -> None:
    edge = {"mode": "lines", "line": {"width": 0, "shape": "hv" if steps else "linear"}, "hoverinfo": "skip"}
    figure.add_scatter(x=x, y=high, showlegend=False, **edge)
    figure.add_scatter(
        x=x, y=low, fill="tonexty", fillcolor=faint(colour), name=safe(name), showlegend=bool(name), **edge
    )


def whiskers(value: Any, low: Any, high: Any, colour: str = GREY) -> dict[str, Any]:
    above, below = np.subtract(high, value).clip(0), np.subtract(value, low).clip(0)
    return {
        "type": "data",
        "symmetric": False,
        "array": above,
        "arrayminus": below,
        "color": colour,
        "thickness": 2,
        "width": 5,
    }


def rule(figure: go.Figure, x: float | None = None, y: float | None = None, colour: str = GREY) -> None:
    """A dashed reference line right across the chart."""
    place = (
        {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
        if y is None
        else {"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "paper"}
    )
    figure.add_shape(type="line", line={"color": colour, "dash": "dash", "width": 1.5}, **place)


def rows_axis(figure: go.Figure) -> go.Figure:
    """Names down the side, the first at the top."""
    return figure.update_yaxes(type="category", autorange="reversed", showgrid=False, dtick=1)


def rows_height(rows: int, each: int = 28) -> int:
    return int(np.clip(150 + each * rows, 220, 1400))


def diagonal(figure: go.Figure, x: Any, y: Any, colour: str) -> go.Figure:
    """Points that lie on the dashed line if all is well."""
    points(figure, *thinned(x, y, most=1500), colour, size=6)
    ends = [float(min(np.min(x), np.min(y))), float(max(np.max(x), np.max(y)))]
    line(figure, ends, ends, GREY, dash="dash", width=1.5)
    return figure
