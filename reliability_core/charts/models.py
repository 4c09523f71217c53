"""Charts of a fitted model: its effects and its checks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.advice.assessment import Assessment
from reliability_core.charts.theme import (
    BLUE,
    GREY,
    ORANGE,
    Palette,
    band,
    chart,
    diagonal,
    evenly,
    labels,
    line,
    points,
    rows_axis,
    rows_height,
    rule,
    whiskers,
)
from reliability_core.diagnostics.mcf import Mcf
from reliability_core.models.checking import fitted_mean_function, rescaled_gaps
from reliability_core.models.cox import CoxResult
from reliability_core.models.distributions import Distribution, Lives, probability_plot
from reliability_core.wording.models import covariate_name
from reliability_core.words import listed, number, percent, pm_label


def effects(assessments: Sequence[Assessment], palette: Palette, narrow: bool = False) -> go.Figure:
    """What each kind of work gives back."""
    rows = [(a, effect) for a in assessments for effect in a.effects]
    useful = [(a, e) for a, e in rows if e.shown and e.identified and a.wears]
    title = "No work on record has a benefit that these data can measure"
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
    """The model's mean function over the MCF."""
    title = "the model follows the failures" if assessment.fits_well else "the model does not fit all of the pattern"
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
    ages, episodes = fitted_mean_function(assessment.track)
    line(
        figure,
        ages,
        episodes * assessment.failures / assessment.fit.histories.failures,
        palette(assessment.subsystem),
        "Model",
    )
    return figure


def residuals(assessment: Assessment) -> go.Figure:
    """Rescaled gaps against the unit exponential."""
    figure = chart(
        "On the line, the gaps are spread as the model expects",
        "Gap, in failures that the model expected in it",
        "The same, as observed",
        narrow=True,
    )
    return diagonal(figure, *rescaled_gaps(assessment.track).plot_points(), BLUE)


def memory_scan(table: pd.DataFrame) -> go.Figure:
    """The log-likelihood against the memory of repairs."""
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
        rows = (table["family"] == family).to_numpy()
        points(figure, np.array(names)[rows], table["log_likelihood"][rows], colour, meaning, mode="lines+markers")
    return figure.update_xaxes(type="category")


def hazard_ratios(assessment: Assessment, cox: CoxResult | None) -> go.Figure:
    """Of each covariate, beside the Cox model's."""
    terms, rows = assessment.fit.problem.covariates.terms, []
    for term in terms:
        key = f"coefficient.{term.name}"
        rows.append((term.name, assessment.fit.estimates[key], *assessment.intervals[key]))
    fitted = pd.DataFrame(rows, columns=["term", "coefficient", "low", "high"])
    clear = fitted.loc[(fitted["low"] > 0) | (fitted["high"] < 0), "term"]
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
        ("This model", fitted, BLUE, -0.12),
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
        ticktext=labels(covariate_name(term) for term in terms),
        range=[len(terms) - 0.4, -0.6],
        showgrid=False,
    )


def multipliers(table: pd.DataFrame, palette: Palette) -> go.Figure:
    """Each asset's failure rate against its fleet."""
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
    """A probability plot."""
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
    """Kaplan-Meier, with the fit over it."""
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
