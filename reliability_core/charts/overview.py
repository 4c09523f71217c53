"""The fleet over time: small trends, monthly losses, and machines by month."""

import base64

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.charts import theme
from reliability_core.words import percent

_WIDTH, _HEIGHT = 200, 30
MOST_MACHINES = 24
_HALF_MONTH = pd.Timedelta(days=16)


def sparkline(monthly: pd.Series, recent: int | None, target: float | None) -> str:
    """An SVG image's address. The `recent` months have the accent, and a target is dashed. Empty under three months."""
    values = monthly.to_numpy(dtype=float)
    known = np.isfinite(values)
    if known.sum() < 3:
        return ""
    low, high = (edge([*values[known], *([target] if target else [])]) for edge in (min, max))

    def height(value: float) -> float:
        return _HEIGHT - 3 - (_HEIGHT - 6) * ((value - low) / (high - low) if high > low else 0.5)

    def line(points: list[tuple[float, float]], colour: str, more: str = "") -> str:
        path = " ".join(f"{x:.1f},{height(y):.1f}" for x, y in points)
        return f'<polyline points="{path}" stroke="{colour}" vector-effect="non-scaling-stroke" {more}/>'

    x, start = np.linspace(1, _WIDTH - 1, len(values)), len(values) - (recent or len(values))
    parts = (
        [line([(0, target), (_WIDTH, target)], theme.GREY, 'stroke-dasharray="4 3" stroke-width="1"')] if target else []
    )
    for span, colour in ((slice(0, start + 1), theme.GREY), (slice(start, None), theme.BLUE)):
        parts.append(line(list(zip(x[span][known[span]], values[span][known[span]], strict=True)), colour))
    image = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="none" '
        f'fill="none" stroke-width="2" stroke-linejoin="round">{"".join(parts)}</svg>'
    )
    return "data:image/svg+xml;base64," + base64.b64encode(image.encode()).decode()


def losses_title(table: pd.DataFrame, measure: str) -> str:
    """The share of the last year's `measure` that was unplanned."""
    year, what = table.tail(12).sum(), "jobs" if measure == "failures" else measure
    span = "in the last year" if len(table) >= 12 else "so far"
    share = percent(year["unplanned"] / (year.sum() or 1))
    return f"{share} of {what} {span} {'were' if what == 'jobs' else 'was'} unplanned"


def losses_axis(measure: str, currency: str) -> str:
    """For `planned_and_unplanned`."""
    return {"downtime": "Hours down a month", "cost": f"Cost a month ({currency})"}.get(measure, "Jobs a month")


def monthly_losses(table: pd.DataFrame, measure: str, currency: str, height: int = 280) -> go.Figure:
    """Planned against unplanned."""
    figure = theme.chart(losses_title(table, measure), "", losses_axis(measure, currency), height, True, legend=True)
    for name, colour in (("unplanned", theme.BLUE), ("planned", theme.PALE)):
        hover = f"%{{x|%b %Y}}: %{{y:,.0f}} {name}<extra></extra>"
        figure.add_bar(x=table.index, y=table[name], name=name.capitalize(), marker_color=colour, hovertemplate=hover)
    figure.update_layout(barmode="stack", bargap=0.25, legend_traceorder="normal")
    return figure.update_xaxes(tickformat="%b<br>%Y", nticks=6, tickangle=0).update_yaxes(nticks=5)


def machines_by_month(table: pd.DataFrame) -> go.Figure:
    """Failures. The cells are bars, since a click on a heat map does not reach the page."""
    totals = table.iloc[:, -12:].sum(axis=1).sort_values(ascending=False, kind="stable")
    cells = (
        table.loc[totals.index[:MOST_MACHINES]].stack().rename("count").rename_axis(["asset", "month"]).reset_index()
    )
    some = f" The worst {MOST_MACHINES} of {len(table)} are shown." * (len(table) > MOST_MACHINES)
    title = f"Failures by month: {totals.index[0]} had the most in the last year, {totals.iloc[0]:,.0f}.{some}"
    figure = theme.chart(title, "", "", 90 + 24 * cells["asset"].nunique())
    figure.add_bar(
        y=theme.labels(cells["asset"]),
        base=cells["month"] - pd.Timedelta(days=14),
        x=np.full(len(cells), 28 * 86_400_000),
        orientation="h",
        marker={"color": cells["count"], "colorscale": theme.HEAT, "cmin": 0, "cmax": max(cells["count"].max(), 4)},
        hovertemplate="%{y}, %{base|%b %Y}: %{marker.color} failures<extra></extra>",
    )
    # The browser would measure a bar's own text to fit it, which takes longer than all the rest of the page.
    some_failed = cells[cells["count"] > 0]
    figure.add_scatter(
        x=some_failed["month"],
        y=theme.labels(some_failed["asset"]),
        text=[f"{count:.0f}" for count in some_failed["count"]],
        mode="text",
        textfont={"color": "#1B2733", "size": 12},
        hoverinfo="skip",
    )
    # With room enough from the start, it is not drawn a second time to make some.
    room = {"l": 30 + 9 * min(cells["asset"].str.len().max(), 20), "b": 50}
    figure.update_layout(bargap=0.1, barmode="overlay", margin=room).update_xaxes(
        type="date",
        tickformat="%b %Y",
        showgrid=False,
        range=[table.columns[0] - _HALF_MONTH, table.columns[-1] + _HALF_MONTH],
    )
    return theme.rows_axis(figure)
