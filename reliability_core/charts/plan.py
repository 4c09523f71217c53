"""The plan as a calendar, and how past services and decisions went."""

import pandas as pd
import plotly.graph_objects as go

from reliability_core.analysis.plan import WEEKS, Plan
from reliability_core.analysis.reviews import Review
from reliability_core.charts import theme
from reliability_core.wording.plan import job_status, job_title
from reliability_core.words import counted, day, natural_key

MOST_MACHINES = 30
_SYMBOLS = ("square", "circle", "diamond", "triangle-up", "star", "hexagon")


def calendar(plan: Plan) -> go.Figure:
    """Machines by days, above each day's load against the workshop's capacity."""
    jobs, load = plan.booked, plan.load
    title = f"{counted(len(jobs), 'job')} in the {WEEKS} weeks from {day(load['date'].iloc[0])}"
    assets = jobs["asset"].unique()
    title += f"; the first {MOST_MACHINES} machines of {len(assets)} are shown" * (len(assets) > MOST_MACHINES)
    assets = sorted(assets[:MOST_MACHINES], key=natural_key)
    jobs, rows = jobs[jobs["asset"].isin(assets)], 22 * max(len(assets), 2)
    figure = theme.chart(title, "", "", rows + 235, legend=True)
    kinds = [job_title(row._replace(position="")) for row in jobs.itertuples()]
    hover = "%{y}, %{x|%a %e %b}: %{text}<extra></extra>"
    groups = sorted(jobs.groupby(kinds) if kinds else (), key=lambda group: natural_key(group[0]))
    for i, (name, own) in enumerate(groups):
        text = theme.labels(f"{job_title(row)}. {job_status(row)}" for row in own.itertuples())
        style = theme.PM_COLOURS[i % len(theme.PM_COLOURS)], name, _SYMBOLS[i % len(_SYMBOLS)], 12
        theme.points(figure, own["date"], theme.labels(own["asset"]), *style, text=text, hovertemplate=hover)
    for column, name, colour in (("overdue", "Overdue", theme.RED), ("phase_in", "Phase-in", theme.GREY)):
        if len(own := jobs[jobs[column] & (jobs["overdue"] == (column == "overdue"))]):
            places = own["date"], theme.labels(own["asset"])
            theme.points(figure, *places, colour, name, "circle-open", 21, hoverinfo="skip")
    figure.add_bar(
        x=load["date"],
        y=load["hours"],
        yaxis="y2",
        marker_color=theme.PALE,
        name="Bay hours booked",
        hovertemplate="%{x|%a %e %b}: %{y:.0f} hours<extra></extra>",
    )
    theme.line(figure, load["date"], load["capacity"], theme.GREY, "Capacity", "dash", width=1.5, yaxis="y2")
    figure.data[-1].line.shape = "hvh"
    split, ends = 95 / (rows + 110), load["date"].iloc[[0, -1]] + pd.to_timedelta([-1, 1], unit="D")
    monday = load["date"][load["date"].dt.dayofweek == 0].iloc[0]
    theme.rows_axis(figure).update_layout(
        yaxis={"domain": [split, 1], "categoryorder": "array", "categoryarray": theme.labels(assets), "showgrid": True},
        yaxis2={"domain": [0, 0.8 * split], "title": "Hours", "rangemode": "tozero", "nticks": 3, "automargin": True},
        xaxis={"anchor": "y2", "tick0": monday, "dtick": 7 * 86_400_000, "tickformat": "%a %e %b", "showgrid": True},
    )
    return figure.update_xaxes(range=ends.tolist())


def compliance(months: pd.DataFrame) -> go.Figure:
    """From `recent_compliance` month."""
    figure = theme.chart("Services on time, month by month", "", "Share of services", 320, narrow=True, legend=True)
    for name, colour in (("on time", theme.BLUE), ("early", theme.PALE), ("late", theme.RED)):
        hover = f"%{{x|%b %Y}}: %{{y:.0%}} {name}<extra></extra>"
        figure.add_bar(
            x=months["month"], y=months[name], name=name.capitalize(), marker_color=colour, hovertemplate=hover
        )
    return figure.update_layout(barmode="stack", legend_traceorder="normal").update_yaxes(tickformat=".0%")


def before_and_after(review: Review, axis: str) -> go.Figure:
    """The rate on the changed machines and on any controls, with what was predicted."""
    spells = review.effect.spells if review.effect else ()
    groups = ["Changed machines", "Left as they were"][: len(spells) // 2]
    figure = theme.chart("Before and since the decision", "", axis, 270, narrow=True, legend=True)
    for name, own, colour in (("Before", spells[::2], theme.PALE), ("Since", spells[1::2], theme.BLUE)):
        rates = [one.rate for one in own]
        labelled = {"texttemplate": "%{y:,.3~r}", "textposition": "inside", "insidetextanchor": "start"}
        figure.add_bar(x=groups, y=rates, name=name, marker_color=colour, offsetgroup=name, **labelled)
    if review.effect:
        predicted = spells[1].rate + review.effect.saving - review.decision.promise.saving
        theme.points(figure, groups[:1], [predicted], theme.ORANGE, "Predicted", "diamond", 14, offsetgroup="Since")
    return figure.update_layout(scattermode="group", bargap=0.45)
