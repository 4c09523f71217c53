"""One machine's story: its timeline, its components' ages, its risk and its next jobs."""

import datetime as dt
from contextlib import suppress

import pandas as pd
import streamlit as st

from reliability_core.analysis import machine, outlook, records
from reliability_core.analysis.plan import work_plan
from reliability_core.charts import machine as charts
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.navigation import open_page
from reliability_core.errors import InputError
from reliability_core.report import plan_tables, tables
from reliability_core.wording.machine import machine_answer, risk_in_a_week
from reliability_core.wording.overview import MEANINGS, figure_label, figure_text

session = open_page("machine", "How is this machine doing, and what is next for it?")
log, currency = session.analysis.log, session.settings.costs.currency
names = {name: name + " (retired)" * (name not in log.in_service) for name in (*log.in_service, *log.assets)}
choice, top = st.container(key="pair-machine").columns([1, 5], gap="small", vertical_alignment="center")
with choice:
    asset = controls.view("Machine", names, links.MACHINE)
analysis = machine.own_fleet(session.analysis, asset)
standing, jobs = machine.standing(analysis, asset), machine.history(analysis, asset)
with st.container(key="tiles"):
    for name in standing.names:
        with st.container(border=True, gap=None, height="stretch", key=f"tile-{name}"):
            label, value = figure_label(name, log.unit), figure_text(name, standing.own[name], log.unit, currency)
            st.metric(display.plain(label), display.plain(value), help=MEANINGS[name])
            if standing.fleet is not None and pd.notna(usual := standing.fleet.get(name)):
                display.note(f"Rest of its fleet: {figure_text(name, usual, log.unit, currency)}")
if len(jobs):
    display.chart(charts.story(jobs, log.unit, records.chief_measure(analysis)))

units, coming, risk = machine.units_in(analysis, asset), pd.DataFrame(), ""
with suppress(InputError):
    coming = work_plan(machine.whole_machines(session.analysis), dt.date.today()).jobs.query("asset == @asset")
with suppress(InputError):
    risk = risk_in_a_week(outlook.risks(analysis, None), asset)
with top:
    display.answer(*machine_answer(asset, standing, coming, units, asset not in log.in_service), risk)
parts, plan = st.container(key="pair-parts").columns(2, gap="medium")
with parts:
    if len(units):
        links.chart(charts.ages(units, log.unit), "ages")
        display.note(f"Labels are ages in {log.unit}. Click a bar for that component's lives.")
    else:
        display.note("The job text names no major component in this machine whose age can be followed.")
with plan:
    st.subheader("Its next jobs", anchor=False)
    if len(coming):
        rows = plan_tables.jobs(coming.head(8), log.unit)
        rows = rows.filter(["Date", "Job", "Status", f"Due at ({log.unit})"])
        display.text_table(rows.loc[:, (rows != "").any()])
    else:
        display.note("No work is scheduled for it: the records show no regular services.")
display.details("All its work orders", lambda: display.table(tables.jobs(jobs, log.unit, currency)))
