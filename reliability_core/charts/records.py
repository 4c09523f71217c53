"""Charts of the records themselves: the timeline, and the bad actors."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliability_core.charts.theme import (
    BLUE,
    GREY,
    HEAT,
    ORANGE,
    PM_COLOURS,
    RED,
    Palette,
    chart,
    labels,
    line,
    points,
    rows_axis,
    rows_height,
    rule,
    safe,
)
from reliability_core.events import EventLog
from reliability_core.kpis.bad_actors import JackKnife
from reliability_core.words import counted, listed, natural_key, number, percent, pm_label

MOST_ROWS = 40


def timeline(log: EventLog, by_date: bool) -> go.Figure:
    """Marks that would land on the same spot are drawn once, which keeps a long log quick."""
    assets = log.assets[:MOST_ROWS]
    frame, axis = log.frame[log.frame["asset"].isin(assets)], "timestamp" if by_date else "age"
    frame = frame[frame[axis].notna() & ~frame["event"].isin(["start", "end"])]
    shown = f"; the first {MOST_ROWS} are shown" if len(log.assets) > MOST_ROWS else ""
    title = f"{counted(log.failures, 'failure')} on {counted(len(log.assets), 'asset')}{shown}"
    figure = chart(title, "" if by_date else f"Age ({log.unit})", "", rows_height(len(assets), 30) + 30, legend=True)
    rows = pd.Series(range(len(assets)), assets)
    frame = frame.assign(x=_positions(frame[axis]), y=frame["asset"].map(rows))
    spots = min(1000, 3000 // len(assets))
    frame["spot"] = ((frame["x"] - frame["x"].min()) / max(frame["x"].max() - frame["x"].min(), 1e-9) * spots).round()
    serviced = frame[frame["event"] == "pm"]
    for i, name in enumerate(sorted(serviced["pm_type"].unique(), key=natural_key)[:12]):
        _comb(figure, serviced[serviced["pm_type"] == name], pm_label(name), PM_COLOURS[i % len(PM_COLOURS)], 0.3)
    _comb(figure, frame[frame["event"] == "defect"], "Defect", GREY, -0.2)
    _comb(figure, frame[frame["event"] == "failure"], "Failure", RED, -0.36)
    windows = log.windows.loc[list(assets), ["first", "last"] if by_date else ["start", "end"]].apply(_positions)
    line(figure, windows.assign(gap=np.nan).to_numpy().ravel(), rows.repeat(3), GREY, "Watched", hoverinfo="skip")
    if len(replaced := frame[frame["event"] == "replacement"].drop_duplicates(["y", "spot"])):
        points(
            figure,
            replaced["x"],
            replaced["y"],
            ORANGE,
            "Replacement",
            "diamond",
            9,
            text=_captions(replaced),
            hoverinfo="text",
        )
    figure.update_xaxes(type="date" if by_date else "linear")
    return figure.update_yaxes(
        tickvals=rows.to_numpy(), ticktext=labels(assets), range=[len(assets) - 0.4, -0.6], showgrid=False
    )


def _positions(column: pd.Series) -> pd.Series:
    """Ages as they are, and dates in milliseconds, which a browser reads far quicker than text."""
    return (column - pd.Timestamp(0)) / pd.Timedelta(milliseconds=1) if column.dtype.kind == "M" else column


def _captions(jobs: pd.DataFrame) -> list[str]:
    """The date is spelled out, since plotly would shift a date in milliseconds into the browser's time zone."""
    when = jobs["timestamp"].dt.strftime("%d %b %Y").fillna("Age " + jobs["age"].map(number))
    return labels((when + ", " + jobs["asset"] + " " + jobs["subsystem"] + " " + jobs["description"]).str.slice(0, 80))


def _comb(figure: go.Figure, jobs: pd.DataFrame, name: str, colour: str, height: float) -> None:
    """A tooth for each job. One unbroken line an asset draws far quicker than thousands of markers."""
    jobs = jobs.drop_duplicates(["y", "spot"])
    if len(jobs):
        last = np.flatnonzero(np.diff(jobs["y"])) * 3 + 3
        y = np.insert((jobs["y"].to_numpy()[:, None] + [0, height, 0]).ravel(), last, np.nan)
        x, text = (
            np.insert(jobs["x"].to_numpy().repeat(3), last, np.nan),
            np.insert(np.repeat(_captions(jobs), 3), last, ""),
        )
        line(figure, x, y, colour, name, width=1.3, text=text, hoverinfo="text")
        figure.data[-1].line.simplify = False


def pareto(
    table: pd.DataFrame, measure: str, axis: str, palette: Palette | None, most: int = 20, narrow: bool = False
) -> go.Figure:
    """A bar's position is its row in the table, which is how a click finds its work orders.

    With no palette the names are components or failure modes, and those that make up half have the accent.
    """
    few, top = int((table["cumulative"] < 0.5).sum()) + 1, table.head(most)
    title = f"{listed(table['name'][:few], 3)}: {percent(table['cumulative'].iloc[few - 1])} of {measure}"
    figure = chart(title if palette else title[:1].upper() + title[1:], axis, "", rows_height(len(top)), narrow)
    texts = [
        percent(share) if narrow else f"{percent(share)} (so far {percent(total)})"
        for share, total in zip(top["share"], top["cumulative"], strict=True)
    ]
    figure.add_bar(
        y=labels(top["name"]),
        x=top["value"],
        orientation="h",
        marker_color=[palette(name) if palette else BLUE if i < few else GREY for i, name in enumerate(top["name"])],
        text=texts,
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{y}: %{x:,.0f}<extra></extra>",
    )
    return rows_axis(figure).update_xaxes(range=[0, top["value"].max() * 1.22], nticks=4 if narrow else 0)


def figure_bars(
    names: pd.Series, values: pd.Series, axis: str, low_is_bad: bool, palette: Palette, narrow: bool = False
) -> go.Figure:
    """One figure for each group."""
    monthly = names.dtype.kind == "M"
    texts = names.dt.strftime("%b %Y") if monthly else names
    worst = texts[values.idxmin() if low_is_bad else values.idxmax()] if values.notna().any() else "none"
    figure = chart(
        f"{axis}: {'lowest' if low_is_bad else 'highest'} {'in' if monthly else 'for'} {worst}", "", axis, 340, narrow
    )
    figure.add_bar(
        x=names if monthly else labels(names),
        y=values,
        marker_color=BLUE if monthly else [palette(name) for name in names],
        texttemplate="%{y:,.3~r}" if len(names) <= 20 else "",
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{x}: %{y:,.4~r}<extra></extra>",
    )
    return figure if monthly else figure.update_xaxes(type="category")


def jack_knife(knife: JackKnife, palette: Palette) -> go.Figure:
    """Failures against repair time, in four zones."""
    table = knife.table
    both = table.loc[table["zone"] == "Acute and chronic", "name"]
    title = (
        f"Both frequent and slow to repair: {listed(both, 4)}"
        if len(both)
        else "Nothing is both frequent and slow to repair"
    )
    figure = chart(title, "Failures (log scale)", "Mean hours to repair (log scale)", 440)
    points(
        figure,
        table["failures"],
        table["mttr"],
        [palette(name) for name in table["name"]],
        size=14,
        text=labels(table["name"]),
        mode="markers+text" if len(table) <= 25 else "markers",
        textposition="top center",
        cliponaxis=False,
        hovertemplate="%{text}: %{x} failures, %{y:.1f} h<extra></extra>",
    )
    rule(figure, x=knife.failures)
    rule(figure, y=knife.mttr)
    for x, y, text in ((0, 1, "Acute: slow to repair"), (1, 1, "Acute and chronic"), (1, 0, "Chronic: frequent")):
        figure.add_annotation(
            x=x, y=y, xref="paper", yref="paper", text=text, showarrow=False, font={"color": GREY, "size": 13}
        )
    ranges = [[np.log10(table[name].min()) - 0.12, np.log10(table[name].max()) + 0.15] for name in ("failures", "mttr")]
    return figure.update_xaxes(type="log", range=ranges[0], minorloglabels="complete").update_yaxes(
        type="log", range=ranges[1], minorloglabels="complete"
    )


def heat_map(table: pd.DataFrame, axis: str) -> go.Figure:
    """Assets by subsystems."""
    table = table.loc[
        table.sum(axis=1).nlargest(MOST_ROWS).index.sort_values(key=lambda names: table.index.get_indexer(names))
    ]
    asset, subsystem = table.stack().idxmax()
    figure = chart(f"The worst spot is {subsystem} on {asset}. {axis}", "", "", rows_height(len(table), 30))
    figure.add_heatmap(
        z=table.to_numpy(),
        x=labels(table.columns),
        y=labels(table.index),
        colorscale=HEAT,
        showscale=False,
        texttemplate="%{z:,.3~r}",
        textfont={"size": 13, "color": "#222"},
        xgap=2,
        ygap=2,
        hovertemplate=f"%{{y}}, %{{x}}: %{{z:,.3~r}}<extra>{safe(axis)}</extra>",
    )
    return rows_axis(figure).update_xaxes(type="category", showgrid=False)
