"""The change-outs to come: the budget, the timeline, and the spares."""

import calendar

import pandas as pd
import streamlit as st

from reliability_core.analysis.budget import budget
from reliability_core.analysis.register import tracked
from reliability_core.charts import budget as charts
from reliability_core.components.forecast import MOST_YEARS
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.session import Session
from reliability_core.report import budget_tables as tables
from reliability_core.wording.budget import budget_notes
from reliability_core.wording.components import component_title
from reliability_core.words import counted

_PLACE = ("settings", "positions")


def by_period(session: Session) -> None:
    """Each component's life and next year, then the quarters and the years."""
    analysis, setting = session.analysis, session.settings.positions
    found = budget(analysis)
    display.chart(charts.by_quarter(found))
    links.table(tables.components(found), "components", height="content")
    st.caption(display.bullets(budget_notes(found)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        spans = {years: counted(years, "year") for years in range(1, MOST_YEARS + 1)}
        controls.choice("Look ahead", (*_PLACE, "years"), setting.years, spans, width=160)
        months = dict(enumerate(calendar.month_name[1:], 1))
        controls.choice("Financial year begins in", (*_PLACE, "first_month"), setting.first_month, months, width=200)
        display.download("Budget for Excel", lambda: tables.workbook(analysis), "budget.xlsx")
    display.text_table(tables.years(found))


def timeline(session: Session) -> None:
    """What is in each position, and when it comes due."""
    found = budget(session.analysis)
    rows = found.positions
    if rows.empty:
        st.info("The change-outs name too few positions to say which unit is next. Name them under Register.")
        return
    machines = {"": "All, the soonest first"} | {asset: asset for asset in rows["asset"].unique()}
    asset = controls.view("Machine", machines, "timeline machine", width=240)
    rows = rows[rows["asset"] == asset] if asset else rows
    shown = rows if asset else rows.sort_values("next_date").head(20)
    links.chart(charts.timeline(found, shown, bool(asset)), "timeline")
    links.table(tables.positions(found, rows), "positions")


def targets_and_spares(session: Session) -> None:
    """The user's target lives and lead times, and the stock that follows."""
    setting, names = session.settings.positions, list(tracked(session.analysis))
    life, lead = f"Target life ({session.analysis.log.unit})", "Own lead time (days)"
    typed = {life: setting.targets, lead: setting.lead_times}
    rows = pd.DataFrame({heading: pd.Series(values, dtype=float).reindex(names) for heading, values in typed.items()})
    rows = rows.reset_index(drop=True)
    rows.insert(0, "Component", list(map(component_title, names)))

    def write(edited: pd.DataFrame) -> None:
        targets, lead_times = (
            {name: value for name, value in values.items() if name not in names}
            | edited[heading].set_axis(names).dropna().to_dict()
            for heading, values in typed.items()
        )
        session.put(_PLACE, setting.changed(targets=targets, lead_times=lead_times))

    with st.container(horizontal=True):
        controls.number("Usual lead time (days)", (*_PLACE, "lead_time"), setting.lead_time, step=10.0, width=200)
        levels = {level: f"{level:.0%}" for level in sorted({0.8, 0.9, 0.95, 0.98, 0.99, setting.service_level})}
        label = "Change-outs that should find a spare"
        controls.choice(label, (*_PLACE, "service_level"), setting.service_level, levels, width=280)
    with display.section():
        display.text_table(tables.spares(budget(session.analysis)))
        display.note("A spare is reordered as soon as it is used. The lead time is assumed until you set it.")
    st.subheader("Your targets", anchor=False)
    display.note("A target stands in for a component's life where lives are few. Otherwise units are changed at it.")
    controls.editor("targets", rows, write, disabled=["Component"], placeholder="")
