"""Charts of a fitted model: its effects, its checks, and each asset's course through its PM intervals."""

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
    band,
    chart,
    diagonal,
    evenly,
    faint,
    labels,
    line,
    points,
    rows_axis,
    rows_height,
    rule,
    thinned,
    whiskers,
)
from reliability_core.diagnostics.mcf import Mcf
from reliability_core.models.assessment import Assessment
from reliability_core.models.checking import fitted_mean_function, rescaled_gaps
from reliability_core.models.cox import CoxResult
from reliability_core.models.distributions import Distribution, Lives, probability_plot
from reliability_core.models.prediction import Track, reliability_curve, virtual_age_curve
from reliability_core.words import chance, listed, number, percent, pm_label


def effects(assessments: Sequence[Assessment], palette: Palette, narrow: bool = False) -> go.Figure:
    rows = [(a, effect) for a in assessments for effect in a.effects]
    useful = [(a, e) for a, e in rows if e.shown and e.identified and a.ageing == "wears out"]
    title = "No repair or PM has a benefit that these data can measure"
    if useful:
        assessment, best = max(useful, key=lambda row: row[1].gives_back)
        title = f"{pm_label(best.name)} gives back most: about {percent(best.gives_back)}" + (
            f", on {assessment.subject}" if len(assessments) > 1 else ""
        )
    figure = chart(
        title,
        "Share given back, with its 95% interval (hollow: no effect shown)",
        "",
        max(rows_height(len(rows)), 380 * narrow),
        narrow,
    )
    for assessment, effect in rows:
        name = (f"{assessment.subject}: " if len(assessments) > 1 else "") + pm_label(effect.name)
        colour = palette(assessment.subsystem)
        points(
            figure,
            [effect.gives_back],
            labels([name]),
            colour,
            symbol="circle" if effect.shown else "circle-open",
            size=12,
            error_x=whiskers([effect.gives_back], [effect.interval[0]], [effect.interval[1]], colour),
            hovertemplate="%{y}: %{x:.0%}<extra></extra>",
        )
    return rows_axis(figure).update_xaxes(range=[-0.03, 1.03], tickformat=".0%", showgrid=True)


def mean_function(assessment: Assessment, observed: Mcf, palette: Palette, narrow: bool = True) -> go.Figure:
    title = (
        "the model follows the failures"
        if assessment.fit_p_value >= 0.01
        else "the model does not fit all of the pattern"
    )
    figure = chart(
        f"{assessment.subject}: {title}",
        f"Age ({assessment.fit.histories.unit})",
        "Mean cumulative failures",
        380,
        narrow,
        legend=True,
    )
    if edges := observed.band():
        band(figure, observed.age, *edges, GREY, steps=True)
    line(figure, observed.age, observed.mean, GREY, "Recorded, with 95% band", steps=True, width=2)
    line(figure, *fitted_mean_function(assessment.track), palette(assessment.subsystem), "Model")
    return figure


def residuals(assessment: Assessment) -> go.Figure:
    figure = chart(
        "On the line, the gaps are spread as the model expects",
        "Gap, in failures that the model expected in it",
        "The same, as observed",
        narrow=True,
    )
    return diagonal(figure, *rescaled_gaps(assessment.track).plot_points(), BLUE)


def memory_scan(table: pd.DataFrame) -> go.Figure:
    best = table.loc[table["log_likelihood"].idxmax()]
    close = (table["log_likelihood"] > best["log_likelihood"] - 1).mean()
    names = [f"{memory:.0f}" if np.isfinite(memory) else "all" for memory in table["memory"]]
    title = f"{best['family']} with a memory of {names[best.name]} fits best" + (
        "; most memories fit about as well" if close > 0.5 else ""
    )
    figure = chart(
        title, "Memory m: how many past runs a repair acts on", "Log-likelihood (higher is better)", legend=True
    )
    for family, colour, meaning in (
        ("ARA", BLUE, "ARA: repairs cut age"),
        ("ARI", ORANGE, "ARI: repairs cut the failure rate"),
    ):
        own = (table["family"] == family).to_numpy()
        points(figure, np.array(names)[own], table["log_likelihood"][own], colour, meaning, mode="lines+markers")
    return figure.update_xaxes(type="category")


def hazard_ratios(assessment: Assessment, cox: CoxResult | None) -> go.Figure:
    terms, rows = assessment.fit.problem.covariates.terms, []
    for term in terms:
        key = f"coefficient.{term.name}"
        rows.append((term.name, assessment.fit.estimates[key], *assessment.intervals[key]))
    own = pd.DataFrame(rows, columns=["term", "coefficient", "low", "high"])
    clear = own.loc[(own["low"] > 0) | (own["high"] < 0), "term"]
    title = (
        f"{listed(clear, 3)} changes the failure rate"
        if len(clear)
        else "No condition has an effect that these data can show"
    )
    figure = chart(
        title,
        "Hazard ratio: times the failure rate (log scale), with its 95% interval",
        "",
        rows_height(len(terms), 44) + 40,
        legend=True,
    )
    places = {term.name: i for i, term in enumerate(terms)}
    for name, table, colour, shift in (
        ("This model", own, BLUE, -0.12),
        *([("Cox model", cox.table, ORANGE, 0.12)] if cox else []),
    ):
        steps = table["term"].map({term.name: term.step for term in terms})
        ratio, low, high = (np.exp((steps * table[column]).clip(-20, 20)) for column in ("coefficient", "low", "high"))
        points(
            figure,
            ratio,
            table["term"].map(places) + shift,
            colour,
            name,
            size=11,
            error_x=whiskers(ratio, low, high, colour),
            hovertemplate="%{x:.3g}",
        )
    rule(figure, x=1)
    figure.update_xaxes(type="log", minorloglabels="complete")
    return figure.update_yaxes(
        tickvals=list(places.values()),
        ticktext=labels(term.meaning for term in terms),
        range=[len(terms) - 0.4, -0.6],
        showgrid=False,
    )


def multipliers(table: pd.DataFrame, palette: Palette) -> go.Figure:
    worse, top = table.loc[table["low"] > 1, "asset"], table.head(30)
    title = (
        f"Really worse than the fleet: {listed(worse, 4)}" if len(worse) else "No asset is clearly worse than the fleet"
    )
    figure = chart(title, "Times the fleet's failure rate, with its 95% interval", "", rows_height(len(top), 24))
    points(
        figure,
        top["multiplier"],
        labels(top["asset"]),
        [palette(name) for name in top["asset"]],
        size=11,
        error_x=whiskers(top["multiplier"], top["low"], top["high"]),
    )
    rule(figure, x=1)
    return rows_axis(figure)


def distribution_fit(lives: Lives, fit: Distribution, unit: str) -> go.Figure:
    expected, seen = probability_plot(lives, fit)
    figure = chart(
        f"{fit.name}: it fits where the points follow the line",
        f"Expected at that rank ({unit})",
        f"Recorded ({unit})",
        narrow=True,
    )
    if (expected > 0).all():
        figure.update_xaxes(type="log", dtick=1).update_yaxes(type="log", dtick=1)
    return diagonal(figure, expected, seen, BLUE)


def survival(table: pd.DataFrame, fit: Distribution, unit: str) -> go.Figure:
    time, level, low, high = table[["time", "survival", "low", "high"]].to_numpy()[evenly(len(table), 800)].T
    figure = chart(
        f"Half last longer than {number(fit.frozen().median())} {unit}",
        f"Time ({unit})",
        "Share that last longer",
        narrow=True,
        legend=True,
    )
    band(figure, time, low, high, GREY, steps=True)
    line(figure, time, level, GREY, "Kaplan-Meier, with 95% band", steps=True, width=2)
    grid = np.linspace(0, time[-1], 300)
    line(figure, grid, fit.frozen().sf(grid), BLUE, fit.name)
    return figure.update_yaxes(tickformat=".0%")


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
