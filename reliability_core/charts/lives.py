"""Charts of component life."""

import numpy as np
import plotly.graph_objects as go

from reliability_core.advice.grades import Grade
from reliability_core.analysis.components import ComponentLife, ComponentLives, TwoScaleAnswer
from reliability_core.charts.theme import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    band,
    chart,
    faint,
    line,
    points,
    rule,
    thinned,
)
from reliability_core.models.distributions import plotting_positions
from reliability_core.policies.age_replacement import AgeReplacement
from reliability_core.policies.two_scales import TwoLimits, weibull_plot
from reliability_core.words import number, percent, rounded

_SHARES = np.array([0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.99])


def _on_paper(shares: np.ndarray) -> np.ndarray:
    return np.log(-np.log1p(-shares))


def _paper(figure: go.Figure, ages: np.ndarray) -> go.Figure:
    """Weibull axes, with a few round ages marked."""
    low, high = np.log10([ages.min() / 1.15, ages.max() * 1.15])
    steps = [1] if high - low > 2.4 else [1, 2, 5] if high - low > 1.1 else [1, 1.5, 2, 3, 4, 5, 7]
    ticks = np.outer(10.0 ** np.arange(np.floor(low), high), steps).ravel()
    ticks = (
        ticks
        if high - low > 0.45
        else np.unique([float(f"{x:.{2 if high - low > 0.15 else 3}g}") for x in np.logspace(low, high, 6)[1:-1]])
    )
    figure.update_xaxes(type="log", range=[low, high], tickvals=ticks, ticktext=[number(tick) for tick in ticks])
    return figure.update_yaxes(tickvals=_on_paper(_SHARES), ticktext=[percent(share) for share in _SHARES])


def probability_plot(found: ComponentLife) -> go.Figure:
    """The failures on Weibull paper with their fit and its band, and every removal where some were planned."""
    lives, unit = found.data.lives, found.data.unit
    shown = [(lives, found.to_failure, BLUE, "Failures")] if found.to_failure else []
    if found.achieved and lives.planned.any():
        shown.append((lives.achieved, found.achieved, GREY, "All removals"))
    first, verb = shown[0][1], "failed" if found.to_failure else "been removed"
    title = f"Half have {verb} by about {rounded(first.estimate.life(0.5))} {unit}"
    figure = chart(title, f"Age ({unit}, log scale)", f"Share that have {verb}", narrow=True, legend=True)
    positions = [plotting_positions(some) for some, *_ in shown]
    ages, ranks = (np.concatenate(values) for values in zip(*positions, strict=True))
    heights = np.linspace(min(_on_paper(ranks).min(), -2.3) - 0.4, max(_on_paper(ranks).max(), 0) + 0.4, 30)
    shares = -np.expm1(-np.exp(heights))
    along = np.geomspace(ages.min() / 1.15, ages.max() * 1.15, 40)
    ends = np.quantile(first.betas[:, None] * np.log(along / first.etas[:, None]), [0.025, 0.975], axis=0)
    band(figure, along, ends[0], ends[1], shown[0][2], "95% band")
    for (_, life, colour, name), (times, rank) in zip(shown, positions, strict=True):
        line(figure, [life.estimate.life(share) for share in shares], heights, colour, width=1.5, hoverinfo="skip")
        symbol = "circle" if colour == BLUE else "circle-open"
        points(figure, *thinned(times, _on_paper(rank), most=1000), colour, name, symbol, hoverinfo="x")
    return _paper(figure, ages).update_yaxes(range=[heights[0], heights[-1]])


def replacement_curve(found: ComponentLife, result: AgeReplacement, objective: str) -> go.Figure:
    """The rate against the change-out age, as a percentage of today's. It stops a little past the oldest life."""
    unit, age = found.data.unit, found.verdict.age
    if found.verdict.grade >= Grade.TRIAL and age and found.verdict.saving:
        title = f"A change-out at {number(age)} {unit} may save {percent(found.verdict.saving.share)}"
    elif found.prices.assumed:
        title = f"{objective.capitalize()} by change-out age, on assumed prices"
    else:
        title = "No change-out age is shown to beat today's practice"
    figure = chart(
        title, f"Change-out age ({unit})", f"{objective.capitalize()} (% of today's)", narrow=True, legend=True
    )
    oldest = max(found.data.lives.times.max(), age or 0, result.ages[1])
    kept = result.ages <= 1.1 * oldest
    ages = result.ages[kept]
    band(figure, ages, 100 * result.band[0][kept], 100 * result.band[1][kept], BLUE, "95% band")
    line(figure, ages, 100 * result.ratios[kept], BLUE, "With a limit")
    name = "Today" if found.practice.planned else "Today: run to failure"
    line(figure, [0, ages[-1]], [100, 100], GREY, name, "dash", width=1.5)
    if found.verdict.grade >= Grade.TRIAL and age and found.verdict.saving:
        points(figure, [age], [100 * (1 - found.verdict.saving.share)], BLUE, symbol="star", size=15)
    return figure.update_yaxes(range=[0, 200]).update_xaxes(range=[0, ages[-1]])


def weibull_paper(answer: TwoScaleAnswer, unit: str, alpha: float = 0.0) -> go.Figure:
    """By age, or with `alpha` by equivalent age, with the least-squares line."""
    plot, scale = weibull_plot(answer.lives.equivalent(alpha)), "Equivalent age" if alpha else "Age"
    title = f"Weibull plot by {scale.lower()}: R² {plot.r_squared:.3f}, where 1 is a straight line"
    figure = chart(title, f"{scale} ({unit}, log scale)", "Share that have failed", narrow=True)
    points(figure, *thinned(np.exp(plot.x), plot.y, most=1000), BLUE if alpha else GREY, hoverinfo="x")
    ends = plot.x[[0, -1]]
    line(figure, np.exp(ends), plot.life.beta * (ends - np.log(plot.life.eta)), GREY, dash="dash", width=1.5)
    return _paper(figure, np.exp(plot.x))


def alpha_scan(answer: TwoScaleAnswer, data: ComponentLives) -> go.Figure:
    """The criterion against the weight of the second scale."""
    age = answer.age
    names = {
        "r_squared": "R² of the Weibull plot",
        "likelihood": "Log-likelihood",
        "variation": "Coefficient of variation",
    }
    figure = chart(
        f"Best fit: age is {data.unit} + {number(age.alpha)} × {data.second_unit}"
        if age.alpha
        else f"Best fit: {data.second_unit} add no age",
        f"Weight α of the {data.second_unit}",
        names[age.method],
        440,
        narrow=True,
    )
    shown = age.alphas <= max(4 * age.alpha, age.alphas[60])
    line(figure, age.alphas[shown], age.scores[shown], BLUE)
    rule(figure, x=age.alpha)
    return figure


def usage_plane(answer: TwoScaleAnswer, data: ComponentLives) -> go.Figure:
    """Each life on both scales, with the limits as a box."""
    lives, cycles_run = answer.lives.lives, answer.lives.cycles
    limits = answer.limits if isinstance(answer.limits, TwoLimits) else None
    figure = chart(
        "A unit would be due where its usage line leaves the box" if limits else "No limit pays",
        data.unit.capitalize(),
        data.second_unit.capitalize(),
        440,
        narrow=True,
        legend=True,
    )
    right, top = 1.1 * lives.times.max(), 1.1 * cycles_run.max()
    rates = (
        answer.usage.rates
        if len(answer.usage.rates) <= 8
        else np.quantile(answer.usage.rates, [0.02, 0.25, 0.5, 0.75, 0.98])
    )
    for i, rate in enumerate(rates):
        line(
            figure,
            [0, right],
            [0, right * rate],
            faint(GREY, 0.7),
            ("Usage rates" if i == 0 else ""),
            "dot",
            width=1.3,
            hoverinfo="skip",
        )
    for chosen, name, colour, symbol in (
        (lives.observed, "Failed", RED, "x"),
        (~lives.observed, "Not failed", GREEN, "circle-open"),
    ):
        if chosen.any():
            points(figure, *thinned(lives.times[chosen], cycles_run[chosen], most=1500), colour, name, symbol)
    if limits:
        hours, cycles = min(limits.hours, 2 * right), min(limits.cycles, 2 * top)
        line(
            figure,
            [0, hours, hours],
            [cycles, cycles, 0],
            BLUE,
            "Both limits" if limits.cycles < np.inf else "The limit",
            width=3,
        )
        if limits.cycles < np.inf:
            line(figure, [limits.best_hours.hours] * 2, [0, top], ORANGE, "Best single limit", "dash", width=2)
    return figure.update_xaxes(range=[0, right]).update_yaxes(range=[0, top])
