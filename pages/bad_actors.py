"""Where do downtime and money go?"""

from dataclasses import replace
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from reliability_core.analysis import records
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.codes import CODE, code_headings, coded_log
from reliability_core.charts import records as charts
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.navigation import open_page
from reliability_core.kpis.bad_actors import Measure
from reliability_core.kpis.figures import Grouping
from reliability_core.report import tables
from reliability_core.report.cells import headed
from reliability_core.spreadsheet import to_csv
from reliability_core.wording.records import figure_notes, worst_actors
from reliability_core.words import counted, listed, quoted

session = open_page("bad_actors", "Where do downtime and money go?")
analysis, subsystem, currency = session.analysis, session.subsystem, session.settings.costs.currency
log = analysis.log
headings = tables.figure_headings(log.unit, currency)
axes: dict[Measure, str] = {"failures": "Failures", "downtime": "Downtime (hours)", "cost": f"Cost ({currency})"}
chief = records.chief_measure(analysis)
measures = {name: axes[name] for name in (chief, *axes)}
groups = {by: f"By {by}" for by in records.actor_groupings(analysis)}
if len(set(log.fleets.values())) > 1:
    groups["fleet"] = "By fleet"
deeper = records.job_text_groupings(analysis)
study = session.study
groups |= {f"{CODE} {h}": f"By {quoted(h)}" for h in code_headings(session.cache, study.sources, study.recipe)}


def grouping(key: str, names: dict[Grouping, str]) -> tuple[Analysis, Grouping]:
    """The chosen grouping, and an analysis whose log has it."""
    by = controls.view("Group", names, key, label_visibility="collapsed", width=280)
    if by.startswith(CODE):
        return replace(analysis, log=coded_log(session.cache, study, by.removeprefix(f"{CODE} "))), CODE
    return analysis, by


def clicked_in(figure: go.Figure, names: pd.Series, key: str) -> Any:
    """Draws the chart, and returns the name of the mark that was clicked, or `None`."""
    clicked = display.chart(figure, f"{key} {subsystem}")
    return names.iloc[clicked[0]["point_index"]] if clicked and clicked[0]["point_index"] < len(names) else None


def work_orders(
    coded: Analysis, by: Grouping, names: pd.Series, figure: go.Figure, key: str, failures_only: bool = True
) -> None:
    """Draws the chart, and lists the jobs behind the mark that was clicked."""
    name = clicked_in(figure, names, f"{key} {by} {coded.log.fingerprint}")
    if name is None:
        display.note("Click in the chart to see the work orders behind it.")
        return
    jobs = records.jobs(coded)
    jobs = jobs[(jobs[by] == name) & ((jobs["event"] == "failure") | (not failures_only))]
    listing(f"{name:%B %Y}" if by == "month" else name, jobs)


def listing(title: str, jobs: pd.DataFrame) -> None:
    rows = tables.jobs(jobs.sort_values(chief if chief != "failures" else "age", ascending=False), log.unit, currency)
    st.markdown(f"**{display.plain(title)}**: {counted(len(rows), 'work order')}")
    links.table(rows, "orders")
    display.download("These work orders", lambda: to_csv(rows).encode("utf-8-sig"), "work-orders.csv")


def pareto() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = controls.view("Measure", measures, "pareto measure", buttons=True, label_visibility="collapsed")
        coded, by = grouping("pareto group", groups | {by: f"By {by.replace('_', ' ')}" for by in deeper})
    path: dict[Grouping, str] = {}
    what = measure if measure == "failures" else f"unplanned {measure}"

    def level(by: Grouping) -> None:
        """Draws the shares within the bars clicked so far, and adds the one that is clicked in it."""
        by_order = by in deeper
        table = records.pareto_within(coded, by, measure, path) if by_order else records.pareto(coded, by, measure)
        palette, most = None if by_order else session.palette, 10 if path else 20
        figure = charts.pareto(
            table, f"its {measure}" if path else what, axes[measure], palette, most, narrow=bool(path)
        )
        if (
            name := clicked_in(figure, table["name"], f"pareto {measure} {by} {path} {coded.log.fingerprint}")
        ) is not None:
            path[by] = name

    below = [name for name in deeper if name != by]
    opened = listed([*(f"{name.replace('_', ' ')}s" for name in below), "work orders"])
    display.note(f"Click a bar, and its {opened} open under the chart.")
    level(by)
    if not path:
        return
    if "asset" in path:
        st.button(display.plain(f"Open {path['asset']}"), on_click=links.to_machine, args=(path["asset"],))
    for column, name in zip(st.columns(len(below) or 1, gap="medium"), below, strict=False):
        with column, display.section():
            st.markdown(f"**{display.plain(' › '.join(map(str, path.values())))}**, by {name.replace('_', ' ')}")
            level(name)
    if below:
        display.note("Click a bar to narrow the list, and click it again to undo that.")
    listing(" › ".join(map(str, path.values())), records.failure_orders(coded, path))


def by_group() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        periods: dict[Grouping, str] = {"month": "By month"} if analysis.log.dated else {}
        coded, by = grouping("figures group", groups | periods)
        result = coded.figures(by, subsystem)
        name = controls.view(
            "Figure",
            {key: text for key, text in headings.items() if key in result.table},
            "figure",
            label_visibility="collapsed",
            width=300,
        )
    values = headed(result.table, {name: headings[name]}).iloc[:, 0]
    figure = charts.figure_bars(
        result.table[by], values, headings[name], name.endswith(("availability", "mtbf", "share")), session.palette
    )
    work_orders(coded, by, result.table[by], figure, "bars", failures_only=False)
    table = tables.figures(result, log.unit, currency)
    links.table(
        table if by == "month" else table.loc[result.table[chief].sort_values(ascending=False).index], "figures"
    )
    display.note("These figures are over all the records.", *figure_notes(result))


def jack_knife() -> None:
    coded, by = grouping("knife group", groups)
    knife = records.jack_knife(coded, by)
    work_orders(coded, by, knife.table["name"], charts.jack_knife(knife, session.palette), "knife")


def heat_map() -> None:
    measure = controls.view("Measure", measures, "heat measure", buttons=True, label_visibility="collapsed")
    display.chart(charts.heat_map(records.heat_map(analysis, measure), f"{axes[measure]} per 1,000 {log.unit} run"))


def repeats() -> None:
    within = st.number_input(
        display.plain(f"Soon means within ({log.unit})"),
        0.0001,
        value=records.usual_window(analysis),
        format="%g",
        width=240,
    )
    summary, failures = records.repeat_failures(analysis, within)
    summary = summary.assign(excess=summary["excess"].map({True: "yes", False: ""}))
    display.text_table(
        headed(
            summary,
            {
                "subsystem": "Subsystem",
                "after": "Soon after",
                "failures": "Failures",
                "by_chance": "Chance alone would give",
                "excess": "More than chance",
            },
        )
    )
    links.table(tables.jobs(failures, log.unit, currency, {"after": "Soon after"}), "repeats")


display.answer(*worst_actors(analysis))
display.tabs(
    "bad actor tabs",
    {"Pareto": pareto, "Figures": by_group, "Jack-knife": jack_knife, "Heat map": heat_map, "Repeat failures": repeats},
)
