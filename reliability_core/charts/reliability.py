"""Charts of each asset's course through its PM intervals, and of its risk ahead."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.charts.theme import (
    BLUE,
    GREY,
    ORANGE,
    PM_COLOURS,
    RED,
    Palette,
    chart,
    evenly,
    faint,
    labels,
    line,
    points,
    rows_axis,
    rows_height,
    thinned,
)
from reliability_core.models.prediction import Track, reliability_curve, virtual_age_curve
from reliability_core.words import chance, number, percent, pm_label


def _job_marks(figure: go.Figure, track: Track, intervals: pd.DataFrame, heights: np.ndarray) -> None:
    names = track.fit.histories.pm_types
    for name, rows in intervals.groupby("after", sort=False).indices.items():
        if name != "Start of records":
            colour = (
                PM_COLOURS[names.index(name) % len(PM_COLOURS)]
                if name in names
                else ORANGE
                if name == "Replacement"
                else RED
            )
            symbol = ("circle", "square", "triangle-up", "star")[names.index(name) % 4] if name in names else "diamond"
            points(
                figure,
                *thinned(intervals["start"].iloc[rows], heights[rows], most=1000),
                colour,
                "Repair" if name == "Failure" else pm_label(name),
                symbol,
                8,
            )


def reliability(track: Track, intervals: pd.DataFrame, asset: int, window: Sequence[float]) -> go.Figure:
    """One asset's chance of no failure, through each interval."""
    histories = track.fit.histories
    title = (
        f"{histories.assets[asset]} gets through a typical interval with no failure "
        f"{percent(intervals['reliability'].median())} of the time"
    )
    figure = chart(title, f"Age ({histories.unit})", "Chance of no failure so far", legend=True)
    line(
        figure,
        *reliability_curve(track, intervals),
        GREY,
        width=1.8,
        hovertemplate="%{x:,.0f}: %{y:.0%}<extra></extra>",
    )
    _job_marks(figure, track, intervals, np.ones(len(intervals)))
    failures = histories.age[histories.span(asset)][histories.failed[histories.span(asset)]]
    points(figure, *thinned(failures, np.zeros(len(failures)), most=2000), RED, "Failure", "x", 7)
    return figure.update_yaxes(tickformat=".0%", range=[-0.05, 1.06]).update_xaxes(range=list(window))


def virtual_age(track: Track, asset: int, window: Sequence[float]) -> go.Figure:
    """One asset's virtual age against its real age."""
    histories = track.fit.histories
    real, virtual = virtual_age_curve(track, asset)
    title = f"At {number(real[-1])} {histories.unit}, it fails like one that has run {number(virtual[-1])}"
    figure = chart(title, f"Real age ({histories.unit})", f"Virtual age ({histories.unit})", narrow=True, legend=True)
    inside = np.flatnonzero((real >= window[0]) & (real <= window[1]))
    shown = slice(max(inside.min(initial=len(real)) - 2, 0), inside.max(initial=0) + 3)
    line(figure, real[[0, -1]], real[[0, -1]], GREY, "If nothing gave age back", "dash", width=1.5)
    line(figure, *thinned(real[shown], virtual[shown]), BLUE, "Virtual age", width=2)
    return figure.update_xaxes(range=list(window)).update_yaxes(range=[0, 1.25 * virtual[shown].max(initial=1e-9)])


def expected_and_observed(intervals: pd.DataFrame, unit: str, window: Sequence[float]) -> go.Figure:
    """Failures in each interval."""
    title = f"{intervals['observed'].sum():,} failures recorded, {intervals['expected'].sum():,.1f} expected"
    figure = chart(title, f"Age ({unit})", "Failures in the interval", narrow=True, legend=True)
    start, end, expected, observed = (
        intervals[["start", "end", "expected", "observed"]].to_numpy()[evenly(len(intervals), 1500)].T
    )
    figure.add_bar(
        x=(start + end) / 2, y=expected, width=0.85 * (end - start), marker_color=faint(BLUE, 0.6), name="Expected"
    )
    points(figure, (start + end) / 2, observed, RED, "Recorded", size=6)
    return figure.update_xaxes(range=list(window))


def risks(table: pd.DataFrame, span: str, palette: Palette, most: int = 20, narrow: bool = False) -> go.Figure:
    """The assets most likely to fail within the span."""
    top = table.sort_values(span, ascending=False, kind="stable").head(most)
    alike = top[span].iloc[0] - table[span].min() < 0.02 and len(table) > 1
    title = (
        f"All assets are about equally at risk this {span}"
        if alike
        else f"{top['asset'].iloc[0]} is most at risk this {span}"
    )
    figure = chart(title, f"Chance of a failure in the next {span}", "", rows_height(len(top)), narrow)
    figure.add_bar(
        y=labels(top["asset"]),
        x=top[span],
        orientation="h",
        marker_color=[palette(name) for name in top["asset"]],
        text=[chance(p) for p in top[span]],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return rows_axis(figure).update_xaxes(tickformat=".0%", range=[0, min(top[span].max() * 1.25, 1.12)], nticks=6)
