"""Will this machine reach its next service?"""

import streamlit as st

from reliability_core.analysis import outlook
from reliability_core.charts import reliability as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.navigation import open_page
from reliability_core.models.assessment import most_telling_first
from reliability_core.models.explanation import grouped_cautions
from reliability_core.models.prediction import pm_intervals
from reliability_core.report import tables
from reliability_core.words import chance, number

session = open_page("reliability", "Will this machine reach its next service?")
analysis, subsystem = session.analysis, session.subsystem
log, unit = analysis.log, analysis.log.unit
assessments, histories = analysis.assessments(subsystem), analysis.histories(subsystem)
services = outlook.next_services(analysis, subsystem)
top = st.container()


def one_asset() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        asset = controls.view(
            "Asset",
            sorted(histories.assets, key=lambda name: name not in log.in_service),
            "reliability asset",
            width=200,
        )
        ordered = {a.subject: a for a in most_telling_first(assessments) if asset in a.fit.histories.assets}
        assessment = ordered[
            controls.view("Charts for", list(ordered), "reliability part", width=200)
            if len(ordered) > 1
            else next(iter(ordered))
        ]
        usual = (
            services[asset].remaining
            if asset in services and services[asset].remaining > 0
            else outlook.usual_horizon(histories)
        )
        ahead = st.number_input(
            display.plain(f"Look ahead ({unit})"), 0.0, value=None, placeholder=number(usual), format="%g", width=170
        )
        recent = controls.view(
            "Span",
            {True: "Last 24 intervals", False: "Whole history"},
            "reliability span",
            buttons=True,
            label_visibility="collapsed",
        )
    with top:
        verdict(asset, ahead, usual)
    track, place = assessment.track, assessment.fit.histories.assets.index(asset)
    intervals = pm_intervals(track, place)
    shown = intervals.tail(24) if recent else intervals
    window = (shown["start"].iloc[0] - 0.01 * (shown["end"].iloc[-1] - shown["start"].iloc[0]), shown["end"].iloc[-1])
    display.chart(charts.reliability(track, shown, place, window))
    display.note(
        "This asset has no planned work on record, so the intervals run from repair to repair."
        if intervals["after"].isin(["Failure", "Start of records"]).all()
        else ""
    )
    display.beside(charts.virtual_age(track, place, window), charts.expected_and_observed(shown, unit, window))
    display.note(
        (
            "In this model a repair lowers the failure rate directly, so the virtual age does not show it."
            if assessment.fit.form.repair.family == "ari"
            else ""
        ),
        (
            "This subsystem shows no ageing, so its virtual age does not matter."
            if assessment.ageing == "none shown"
            else ""
        ),
    )
    for column, (title, rows) in zip(st.columns(2), tables.best_and_worst(intervals, unit).items(), strict=True):
        with column:
            st.markdown(f"**{title}**")
            display.text_table(rows)


def verdict(asset: str, ahead: float | None, usual: float) -> None:
    what, service = f"no {subsystem} failure" if subsystem else "no failure", services.get(asset)
    if ahead is None and service and service.remaining > 0:
        text = (
            f"The chance that {asset} reaches its next service with {what} is {chance(service.chance)}. That is the "
            f"{service.name}, {number(service.remaining)} {unit} after its records end."
        )
    else:
        span = usual if ahead is None else ahead
        text = (
            f"The chance that {asset} runs {number(span)} more {unit} with {what} is "
            f"{chance(outlook.chance_over(analysis, subsystem, {asset: span})[asset])}. "
        )
        text += (
            "The records show no regular services, so there is no next one to reach."
            if service is None
            else (f"Its {service.name} is overdue." if service.remaining <= 0 else "")
        )
    display.answer(
        text,
        f"Its records stop in {log.windows.at[asset, 'last']:%B %Y}, so it may have been retired."
        if asset not in log.in_service
        else "",
    )
    display.cautions(grouped_cautions(assessments))


def fleet() -> None:
    with top:
        display.cautions(grouped_cautions(assessments))
    risks = outlook.risks(analysis, subsystem)
    span = controls.view(
        "Within",
        {name: f"Next {name}" for name in ("week", "shift", "month")},
        "risk span",
        buttons=True,
        label_visibility="collapsed",
    )
    left, right = st.columns(2, gap="medium")
    with left:
        display.chart(charts.risks(risks, span, session.palette, narrow=True))
    with right:
        quarter = outlook.quarter(analysis, subsystem)
        display.text_table(tables.quarter(quarter, session.settings.costs.currency).round())
        display.note(
            "Nine quarters in ten should fall in that range.",
            *(f"The records have no {name} to forecast." for name in quarter.absent),
            analysis.year().basis,
        )
        display.table(tables.risks(risks))


display.tabs("reliability tabs", {"One asset": one_asset, "Fleet forecast": fleet})
