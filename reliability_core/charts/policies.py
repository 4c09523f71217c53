"""Charts of the policies, and of the plan that follows from one."""

import itertools

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.advice import criteria
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.grades import Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.sensitivity import flips
from reliability_core.analysis.limited import Strategies, Strategy
from reliability_core.charts.theme import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    RED,
    SKY,
    band,
    chart,
    faint,
    labels,
    line,
    points,
    rows_axis,
    rows_height,
    rule,
    whiskers,
)
from reliability_core.policies.catalogue import POLICIES
from reliability_core.wording.policies import TITLES, setting_name, strategy_name, title, verdict
from reliability_core.words import lower_first, number, percent, rounded

POLICY_COLOURS = dict(zip(POLICIES, itertools.cycle((GREY, RED, ORANGE, GREEN, BLUE, PINK, SKY))))


def comparison_bars(comparison: Comparison, scale: float, axis: str) -> go.Figure:
    """A policy far dearer than today's is cut short, so that the close ones can be told apart."""
    policies, today = list(comparison.policies.values()), comparison.current.rate * scale
    change = comparison.change
    finding = (
        f"{title(change)} saves about {percent(change.saving.share)}"
        if change
        else verdict(comparison).headline.rstrip(".")
    )
    figure = chart(finding, axis, "", rows_height(len(policies), 38) + 30, legend=True)
    names = labels(
        title(p)
        + (
            " (not advised)"
            if p.withheld and p.withheld.allows < Grade.TRIAL and p.saving.share > criteria.ROUNDING_COST
            else ""
        )
        for p in policies
    )
    totals = np.array([policy.rate for policy in policies]) * scale
    limit = min(totals.max(), 2.5 * today)
    shown = np.minimum(totals, limit)
    planned = np.array([p.priced.planned[0, p.best] / p.rate for p in policies]) * shown
    low, high = (
        today * (1 - np.array([(p.saving.interval or (p.saving.share,) * 2)[end] for p in policies])) for end in (1, 0)
    )
    errors = whiskers(shown, np.where(totals > limit, shown, low), np.minimum(high, 1.05 * limit))
    figure.add_bar(y=names, x=planned, orientation="h", marker_color=BLUE, name="Planned work", hoverinfo="skip")
    figure.add_bar(
        y=names,
        x=shown - planned,
        orientation="h",
        marker_color=faint(RED, 0.8),
        name="Failures",
        hoverinfo="skip",
        error_x=errors | {"width": 0},
    )
    texts = [f"  {rounded(total)}" + (" (off the scale)" if total > limit else "") for total in totals]
    figure.add_scatter(
        y=names,
        x=np.maximum(shown + errors["array"], today),
        text=texts,
        mode="text",
        textposition="middle right",
        showlegend=False,
        hoverinfo="skip",
        cliponaxis=False,
    )
    rule(figure, x=today)
    return (
        rows_axis(figure)
        .update_layout(barmode="stack", legend_traceorder="normal")
        .update_xaxes(range=[0, 1.4 * limit])
    )


def cost_curve(comparison: Comparison, policy: Proposal, scale: float, axis: str) -> go.Figure:
    """A tuned policy's rate against its setting. `scale` is the running that the axis is for."""
    priced, unit, colour = policy.priced, comparison.machine.unit, POLICY_COLOURS[policy.name]
    curve, best, (low, high) = policy.curve, policy.setting or 0.0, policy.flat_range
    curve = curve[(priced.options.x[curve] > best / 4) & (priced.options.x[curve] < best * 3.5)]
    x, rates = priced.options.x[curve], priced.rates[:, curve] * scale
    figure = chart(
        f"{title(policy)}: the cost is still falling where the records end"
        if policy.at_records_edge
        else f"{title(policy)}: anything from {number(low)} to {number(high)} {unit} is within "
        f"{percent(criteria.WORTH_IT)} of the best",
        f"{setting_name(policy)} ({unit})",
        axis,
        legend=True,
    )
    if len(rates) > 1:
        band(
            figure, x, np.quantile(rates[1:], 0.025, axis=0), np.quantile(rates[1:], 0.975, axis=0), colour, "95% band"
        )
    line(figure, x, rates[0], colour, title(policy))
    today = comparison.current.rate * scale
    line(figure, x[[0, -1]], [today, today], GREY, "Current practice", "dash", width=1.5)
    points(
        figure,
        [best],
        [policy.rate * scale],
        colour,
        f"{'Step' if policy.stops_short else 'Best'}: {number(best)}",
        "star",
        15,
    )
    return figure.update_yaxes(range=[0, min(max(rates[0].max(), today), 3 * policy.rate * scale) * 1.15])


def sensitivity(table: pd.DataFrame) -> go.Figure:
    """Each policy's saving against the cost of a failure."""
    changes = sorted(flips(table), key=lambda flip: abs(np.log(flip[0])))
    finding = "The choice does not change from a tenth to ten times the cost of a failure"
    if changes:
        factor, below, above = changes[0]
        finding = (
            f"The choice flips from {lower_first(TITLES[below])} to {lower_first(TITLES[above])} at "
            f"{number(factor, 2)} times the cost of a failure"
        )
    figure = chart(
        finding,
        "Cost of a failure, as a multiple of the value used (log scale)",
        "Saving against current practice",
        legend=True,
    )
    for name, rows in table.groupby("policy", sort=False):
        line(
            figure,
            rows["factor"],
            rows["saving"],
            POLICY_COLOURS[name],
            TITLES[name],
            customdata=rows["setting"],
            hovertemplate="%{x:.2g} times: saves %{y:.0%}, best at %{customdata:,.3~r}",
        )
    rule(figure, x=1)
    figure.update_xaxes(type="log", tickvals=[0.1, 0.2, 0.5, 1, 2, 5, 10])
    return figure.update_yaxes(
        tickformat=".0%", range=[max(table["saving"].min(), -0.3) - 0.02, table["saving"].max() + 0.05]
    )


def limited_schedules(cycles: Strategies, unit: str) -> go.Figure:
    """Each strategy's first intervals."""
    intervals = cycles[Strategy(perfect=False, with_covariates=False)].intervals[:15]
    figure = chart(
        f"With imperfect PM, the interval goes from {number(intervals[0])} to {number(intervals[-1])} {unit}",
        "Interval number since overhaul",
        f"Length ({unit})",
        legend=True,
    )
    for colour, (name, cycle) in zip(COLOURS, cycles.items(), strict=False):
        points(figure, np.arange(1, 16), cycle.intervals[:15], colour, strategy_name(name), mode="lines+markers")
    return figure.update_yaxes(rangemode="tozero").update_xaxes(dtick=1)
