"""Charts of the diagnostics."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.advice import criteria
from reliability_core.charts.theme import (
    BLUE,
    GREEN,
    GREY,
    MOST_POINTS,
    ORANGE,
    PINK,
    RED,
    Palette,
    band,
    chart,
    faint,
    labels,
    line,
    points,
    rows_axis,
    rows_height,
    thinned,
)
from reliability_core.diagnostics.correlation import Correlogram, LagPairs
from reliability_core.diagnostics.mcf import Mcf
from reliability_core.diagnostics.series import Series
from reliability_core.words import WHOLE_MACHINE, counted, number

MOST_LINES = 30
_FINDINGS = {
    "worsening": (RED, "triangle-up"),
    "improving": (GREEN, "triangle-down"),
    "correlated": (PINK, "diamond"),
    "no trend": (BLUE, "circle"),
    "too few": (GREY, "circle-open"),
}


def cumulative(series: Series, unit: str, palette: Palette) -> go.Figure:
    """Each asset's running count."""
    failures = series.kind == "failures"
    title = (
        "A line that bends upward is failing faster"
        if failures
        else "A line that bends upward is taking longer to repair"
    )
    shown = np.argsort(-np.bincount(series.owner, minlength=len(series.assets)), kind="stable")[:MOST_LINES]
    title += f" (the {MOST_LINES} busiest assets)" if len(series.assets) > MOST_LINES else ""
    axes = (f"Age ({unit})", "Failures so far") if failures else ("Repair number", "Hours of repair so far")
    figure = chart(title, *axes, 420, narrow=True, legend=len(shown) <= 12)
    for asset in np.sort(shown):
        one = series.only(asset)
        time, count = np.r_[one.start, one.time, one.end], np.r_[0 : len(one.time) + 1, len(one.time)]
        x, y = thinned(*((time, count) if failures else (count, time)), most=min(400, MOST_POINTS // len(shown)))
        line(figure, x, y, palette(one.assets[0]), one.assets[0], steps=failures, width=1.6)
    return figure


def mean_cumulative(
    curves: Mapping[str, Mcf], measure: str, unit: str, palette: Palette, narrow: bool = True
) -> go.Figure:
    """An MCF for each group."""
    if len(curves) == 1:
        curve = next(iter(curves.values()))
        title = f"An average asset reaches {number(curve.mean[-1])} {measure} by {number(curve.age[-1])} {unit}"
    else:
        common = min(curve.age[-1] for curve in curves.values())
        slopes = {name: curve.mean[-1] / max(np.ptp(curve.age), common / 100) for name, curve in curves.items()}
        title = f"The steepest curve is that of {max(slopes, key=lambda name: slopes[name])}"
    figure = chart(title, f"Age ({unit})", f"Mean cumulative {measure}", 420, narrow, legend=True)
    for name, curve in curves.items():
        if edges := curve.band():
            band(figure, curve.age, *edges, palette(name), ("95% band" if len(curves) == 1 else ""), steps=True)
        line(figure, curve.age, curve.mean, palette(name), name or "Mean cumulative function (MCF)", steps=True)
    return figure


def correlogram(result: Correlogram, noun: str) -> go.Figure:
    """The correlation at each lag, with the range of chance."""
    table, test = result.table, result.ljung_box
    finding = (
        f"Successive {noun} are related" if test.p_value < criteria.LEVEL else f"No link between successive {noun}"
    )
    figure = chart(
        f"{finding} (Ljung-Box p = {number(test.p_value, 2)})",
        f"Lag: how many {noun} apart",
        "Correlation",
        320,
        legend=True,
    )
    lags, limits = np.r_[0.5, table["lag"], len(table) + 0.5], np.pad(table["band"], 1, mode="edge")
    band(figure, lags, -limits, limits, GREY, "95% range of chance")
    figure.add_bar(
        x=table["lag"],
        y=table["acf"],
        width=0.35,
        marker_color=np.where(table["acf"].abs() > table["band"], ORANGE, BLUE),
        showlegend=False,
    )
    return figure.update_xaxes(dtick=1)


def lag_scatter(lagged: LagPairs, unit: str) -> go.Figure:
    """Each gap against a later one."""
    test = (
        f"r = {lagged.pearson.statistic:.2f}, p = {number(lagged.pearson.p_value, 2)}"
        if lagged.pearson
        else "too few pairs"
    )
    figure = chart(f"Lag {lagged.lag}: {test}", f"Earlier ({unit})", f"Later ({unit})", 300, narrow=True)
    points(figure, *thinned(lagged.earlier, lagged.later, most=1500), faint(BLUE, 0.55), size=5)
    return figure


def verdict_grid(grid: pd.DataFrame) -> go.Figure:
    """Each mark carries its row of the grid, for a click to find."""
    worsening = int((grid["finding"] == "worsening").sum())
    title = (
        f"Getting worse in {counted(worsening, 'place')}"
        if worsening
        else "No asset or subsystem is clearly getting worse"
    )
    concern = grid["finding"].isin(["worsening", "correlated"]).groupby(grid["asset"], sort=False).sum()
    assets = concern.index[concern.index.isin(concern.nlargest(40).index)]
    title += " (the 40 assets of most concern)" if len(concern) > 40 else ""
    grid = grid[grid["asset"].isin(assets)].assign(subsystem=lambda g: g["subsystem"].replace("", WHOLE_MACHINE))
    figure = chart(title, "", "", rows_height(len(assets), 30) + 30, legend=True)
    for finding, (colour, symbol) in _FINDINGS.items():
        cells = grid[grid["finding"] == finding]
        if len(cells):
            points(
                figure,
                labels(cells["subsystem"]),
                labels(cells["asset"]),
                colour,
                finding.capitalize(),
                symbol,
                17,
                customdata=cells.index.tolist(),
                text=cells["count"],
                hovertemplate="%{y}, %{x}: %{text} failures",
            )
    figure.update_xaxes(type="category", categoryarray=labels(grid["subsystem"].unique()), showgrid=False)
    return rows_axis(figure).update_yaxes(categoryarray=labels(assets))
