"""The change-outs to come: by quarter, and by machine."""

import pandas as pd
import plotly.graph_objects as go

from reliability_core.analysis.budget import Budget
from reliability_core.charts import theme
from reliability_core.components.forecast import TOTAL
from reliability_core.wording.components import component_title
from reliability_core.wording.costs import money
from reliability_core.words import counted, day

_MOST_NAMED = 6
MOST_ROWS = 45


def by_quarter(found: Budget) -> go.Figure:
    """Money, or units where none has a cost. The largest components are named, and the whiskers are the total's."""
    table = found.forecast.quarters
    measure = "cost" if table["cost"].notna().any() else "units"
    total = table[table["component"] == TOTAL]
    parts = table[table["component"] != TOTAL].pivot(index="start", columns="component", values=measure).fillna(0)
    parts = parts[parts.sum().sort_values(ascending=False).index]
    peak = total.loc[total[measure].idxmax()]
    amount = money(peak[measure], found.currency, 2) if measure == "cost" else f"{peak[measure]:.1f} change-outs"
    title = f"The heaviest quarter begins in {peak['start']:%b %Y}, at about {amount}"
    axis = f"Cost a quarter ({found.currency})" if measure == "cost" else "Change-outs a quarter"
    figure = theme.chart(title, "", axis, 400, legend=True)
    names = [f"{start:%b %Y}" + " (part)" * (not whole) for start, whole in total[["start", "whole"]].to_numpy()]
    for name, colour in zip(parts.columns[:_MOST_NAMED], theme.COLOURS, strict=False):
        figure.add_bar(x=names, y=parts[name], name=theme.safe(component_title(name)), marker_color=colour)
    if len(parts.columns) > _MOST_NAMED:
        rest = parts.iloc[:, _MOST_NAMED:].sum(axis=1)
        figure.add_bar(x=names, y=rest, name="The rest", marker_color=theme.faint(theme.GREY, 0.5))
    spread = theme.whiskers(total[measure], total[f"{measure}_low"], total[f"{measure}_high"]) | {"thickness": 1}
    theme.points(figure, names, total[measure], theme.GREY, "Total, with its 90% range", size=5, error_y=spread)
    return figure.update_layout(barmode="stack", legend_traceorder="normal").update_xaxes(type="category")


def next_year(found: Budget, height: int) -> go.Figure:
    """The components that take most of next year's money, or of its change-outs where none has a cost."""
    rows = found.next_year.drop(TOTAL)
    measure = "cost" if rows["cost"].notna().any() else "units"
    values = rows[measure].dropna().sort_values(ascending=False).rename(component_title)
    if len(values) > _MOST_NAMED:
        values = pd.concat(
            [values.iloc[: _MOST_NAMED - 1], pd.Series({"The rest": values.iloc[_MOST_NAMED - 1 :].sum()})]
        )
    amounts = [money(value, found.currency, 2) if measure == "cost" else f"{value:.1f}" for value in values]
    axis = f"Cost ({found.currency})" if measure == "cost" else "Change-outs"
    figure = theme.chart(f"Major change-outs in the year from {day(found.start)}", axis, "", height, narrow=True)
    figure.add_bar(
        y=theme.labels(values.index),
        x=values,
        orientation="h",
        marker_color=[theme.PALE if name == "The rest" else theme.BLUE for name in values.index],
        text=theme.labels(amounts),
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{y}: %{text}<extra></extra>",
    )
    return theme.rows_axis(figure).update_xaxes(range=[0, 1.4 * values.max()], visible=False)


def timeline(found: Budget, rows: pd.DataFrame, one_machine: bool) -> go.Figure:
    """For some rows of `Budget.positions`, the soonest first: past change-outs, and the next with its 90% range."""
    rows = rows.sort_values("next_date", kind="stable").head(MOST_ROWS)
    end = pd.Timestamp(found.start) + pd.DateOffset(years=found.setting.years)
    names = [
        theme.safe(f"{'' if one_machine else f'{row.asset}: '}{component_title(row.component)} {row.position}".strip())
        for row in rows.itertuples()
    ]
    soon = counted(int((rows["chance_in_year"] > 0.5).sum()), "unit")
    title = f"{soon} here will more likely than not be changed within a year of {day(found.start)}"
    figure = theme.chart(title, "", "", theme.rows_height(len(rows), 22), legend=True)
    past = [
        (name, life.end_date, life.outcome)
        for name, row in zip(names, rows.itertuples(), strict=True)
        for life in found.lines[row.component].tracked.component.lives
        if (life.asset, life.position) == (row.asset, row.position) and life.removed
    ]
    spans = zip(names, rows["next_date_low"].clip(upper=end), rows["next_date_high"].fillna(end), strict=True)
    x, y = zip(*((at, name) for name, low, high in spans for at in (low, min(high, end), None)), strict=True)
    theme.line(figure, x, y, theme.faint(theme.BLUE, 0.3), "Its 90% range", width=9, hoverinfo="skip")
    for outcome, label, symbol in (("failure", "Failed", "x"), ("planned", "Removed by plan", "circle")):
        own = [(date, name) for name, date, ended in past if ended == outcome]
        if own:
            dates, places = zip(*own, strict=True)
            theme.points(figure, dates, places, theme.GREY, label, symbol, 8)
    for late, label, colour in ((False, "Next change-out", theme.BLUE), (True, "Past its life now", theme.RED)):
        shown = ((rows["past_target"] == late) & (rows["next_date"] <= end)).to_numpy()
        if shown.any():
            theme.points(figure, rows["next_date"][shown], pd.Series(names)[shown], colour, label, "diamond", 11)
    theme.rule(figure, x=found.start)  # type: ignore[arg-type]
    return theme.rows_axis(figure).update_yaxes(categoryorder="array", categoryarray=names)
