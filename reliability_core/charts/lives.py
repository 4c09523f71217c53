"""Charts of component life."""

import numpy as np
import plotly.graph_objects as go

from reliability_core.analysis.components import ComponentLives, TwoScaleAnswer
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
from reliability_core.models.distributions import Lives
from reliability_core.policies.age_replacement import AgeReplacement
from reliability_core.policies.two_scales import TwoLimits, weibull_plot
from reliability_core.words import number, percent


def replacement_curve(result: AgeReplacement, unit: str, axis: str) -> go.Figure:
    """The rate against the replacement age."""
    title = (
        f"The rate is lowest at {number(result.best)} {unit}"
        if isinstance(result.best, float)
        else "No replacement age beats running to failure"
    )
    figure = chart(title, f"Replacement age ({unit})", axis, narrow=True, legend=True)
    band(figure, result.ages, result.band[0], result.band[1], BLUE, "95% band")
    line(figure, result.ages, result.rates, BLUE, "With an age limit")
    line(figure, result.ages[[0, -1]], [result.run_to_failure] * 2, GREY, "Run to failure", "dash", width=1.5)
    if isinstance(result.best, float):
        points(figure, [result.best], [result.rates.min()], BLUE, symbol="star", size=15)
    return figure.update_yaxes(range=[0, 2 * result.run_to_failure])


def weibull_paper(data: ComponentLives, alpha: float = 0.0) -> go.Figure:
    """By age, or with `alpha` by equivalent age."""
    lives = data.lives if data.second is None else Lives(data.lives.times + alpha * data.second, data.lives.observed)
    plot, scale = weibull_plot(lives), "Equivalent age" if alpha else "Age"
    figure = chart(
        f"Weibull plot by {scale.lower()}: R² {plot.r_squared:.3f}",
        f"{scale} ({data.unit}, log scale)",
        "Share failed",
        narrow=True,
    )
    points(figure, *thinned(np.exp(plot.x), plot.y, most=1000), BLUE if alpha else ORANGE, hoverinfo="x")
    line(
        figure,
        np.exp(plot.x[[0, -1]]),
        plot.life.beta * (plot.x[[0, -1]] - np.log(plot.life.eta)),
        GREY,
        dash="dash",
        width=1.5,
    )
    shares = np.array([0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.99])
    figure.update_xaxes(type="log", minorloglabels="complete", dtick="D2" if np.ptp(plot.x) > 1.3 else None)
    return figure.update_yaxes(tickvals=np.log(-np.log1p(-shares)), ticktext=[percent(share) for share in shares])


def alpha_scan(answer: TwoScaleAnswer, data: ComponentLives) -> go.Figure:
    """The criterion against the weight of the second scale."""
    age = answer.age
    names = {
        "r_squared": "R² of the Weibull plot",
        "likelihood": "Log-likelihood",
        "variation": "Coefficient of variation",
    }
    figure = chart(
        f"Each of the {data.second_unit} ages it as much as {number(age.alpha)} {data.unit}",
        f"α: {data.unit} of age for each of the {data.second_unit}",
        names[age.method],
        narrow=True,
    )
    shown = age.alphas <= max(4 * age.alpha, age.alphas[60])
    line(figure, age.alphas[shown], age.scores[shown], BLUE)
    rule(figure, x=age.alpha)
    return figure


def usage_plane(answer: TwoScaleAnswer, data: ComponentLives) -> go.Figure:
    """Each life on both scales, with the limits as a box."""
    lives, limits = answer.lives, answer.limits if isinstance(answer.limits, TwoLimits) else None
    figure = chart(
        "Change it out where its usage line leaves the box" if limits else "No limit pays",
        data.unit.capitalize(),
        data.second_unit.capitalize(),
        440,
        narrow=True,
        legend=True,
    )
    right, top = 1.1 * lives.hours.max(), 1.1 * lives.cycles.max()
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
            points(figure, *thinned(lives.hours[chosen], lives.cycles[chosen], most=1500), colour, name, symbol)
    if limits:
        hours, cycles = min(limits.hours, 2 * right), min(limits.cycles, 2 * top)
        line(figure, [0, hours, hours], [cycles, cycles, 0], BLUE, "Both limits", width=3)
        if np.isfinite(limits.hours_only):
            line(figure, [limits.hours_only] * 2, [0, top], ORANGE, "One limit", "dash", width=2)
    return figure.update_xaxes(range=[0, right]).update_yaxes(range=[0, top])
