"""One machine: its jobs over time, and its components' ages."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.charts import theme
from reliability_core.wording.components import component_title
from reliability_core.words import counted, listed

_MOST_LANES, MOST_UNITS = 10, 16


def story(jobs: pd.DataFrame, unit: str, measure: str) -> go.Figure:
    """Rows of `history`, in a lane for each subsystem. A failure's size is its `measure`."""
    dated = jobs["timestamp"].notna().all()
    planned, changed, failed = jobs["event"] == "pm", jobs["change_out"] != "", jobs["event"] == "failure"
    parts = jobs["subsystem"].replace("", "Other")
    named = parts[~planned].value_counts().index[:_MOST_LANES]
    lanes = parts.where(parts.isin(named), "Other").mask(planned, "Services")
    order = list(dict.fromkeys(["Services"] * bool(planned.any()) + [*named, *lanes]))
    counts = {"failure": failed.sum(), "service": planned.sum(), "major change-out": changed.sum()}
    title = listed(counted(int(count), noun) for noun, count in counts.items() if count) or "Its planned work"
    figure = theme.chart(title, "" if dated else f"Age ({unit})", "", 130 + 27 * max(len(order), 3), legend=True)
    amounts = jobs[measure].fillna(0) if measure in jobs else pd.Series(0, jobs.index)
    sizes = 7 + 13 * np.sqrt((amounts / (amounts[failed].quantile(0.95) or 1)).fillna(0).clip(0, 1))
    what = f"Failure (size: its {measure})" if measure in jobs else "Failure"
    for rows, colour, name, symbol, size in (
        (planned, theme.GREY, "Service", "line-ns-open", 11),
        (failed & ~changed, theme.faint(theme.BLUE, 0.6), what, "circle", sizes[failed & ~changed]),
        (~failed & ~planned & ~changed, theme.GREY, "Other planned work", "circle-open", 7),
        (changed, theme.ORANGE, "Major change-out", "diamond", 13),
    ):
        if rows.any():
            own = jobs[rows]
            text = theme.labels(own["description"].where(own["description"] != "", own["pm_type"]).str.slice(0, 70))
            places = own["timestamp" if dated else "age"], theme.labels(lanes[rows])
            theme.points(
                figure, *places, colour, name, symbol, size, text=text, hovertemplate="%{x}: %{text}<extra></extra>"
            )
    return theme.rows_axis(figure).update_yaxes(categoryorder="array", categoryarray=theme.labels(order), showgrid=True)


def ages(units: pd.DataFrame, unit: str) -> go.Figure:
    """Rows of `units_in`: each unit's age as a share of its target or mean life."""
    late, shown = int(units["past_target"].sum()), units.head(MOST_UNITS)
    title = f"{counted(late, 'component')} past the target or mean life" if late else "No component is past its life"
    figure = theme.chart(title, "Share of its life used", "", theme.rows_height(len(shown), 21) - 40, narrow=True)
    rows = list(shown.itertuples())
    figure.add_bar(
        y=theme.labels(f"{component_title(row.component)} {row.position}".strip() for row in rows),
        x=shown["used"],
        orientation="h",
        marker_color=np.where(shown["past_target"], theme.RED, np.where(shown["age_known"], theme.BLUE, theme.PALE)),
        text=[f"{'' if row.age_known else 'at least '}{row.age:,.0f}" for row in rows],
        textposition="outside",
        cliponaxis=False,
        customdata=shown["limit"],
        hovertemplate=f"%{{y}}: %{{text}} of %{{customdata:,.0f}} {theme.safe(unit)}<extra></extra>",
    )
    theme.rule(figure, x=1)
    return theme.rows_axis(figure).update_xaxes(tickformat=".0%", range=[0, max(shown["used"].max() * 1.35, 1.2)])
