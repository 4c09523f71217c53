"""Will this machine reach its next service?"""

import streamlit as st

from reliability_core.analysis import models, outlook
from reliability_core.charts import reliability as charts
from reliability_core.dashboard import controls, display, links
from reliability_core.dashboard.navigation import open_page
from reliability_core.report import tables
from reliability_core.wording.costs import year_basis
from reliability_core.wording.doubts import cautions, grave
from reliability_core.words import chance, number

session = open_page("reliability", "Will this machine reach its next service?")
analysis, subsystem = session.analysis, session.subsystem
log, unit = analysis.log, analysis.log.unit
assessments, histories = models.telling_first(analysis, subsystem), analysis.histories(subsystem)
services = outlook.next_services(analysis, subsystem)
top, doubts = st.container(), cautions(grave(models.doubts(*analysis.assessments(subsystem))))


def one_asset() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        asset = controls.view(
            "Asset",
            sorted(histories.assets, key=lambda name: name not in log.in_service),
            "reliability asset",
            width=200,
        )
        ordered = {a.subject: a for a in assessments if asset in a.fit.histories.assets}
        assessment = ordered[
            controls.view("Subsystem in the charts", list(ordered), "reliability part", width=200)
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
        verdict(asset, ahead, usual, assessment.subsystem)
    track, place = assessment.track, assessment.fit.histories.assets.index(asset)
    intervals = models.pm_intervals(assessment, asset)
    shown = intervals.tail(24) if recent else intervals
    window = (shown["start"].iloc[0] - 0.01 * (shown["end"].iloc[-1] - shown["start"].iloc[0]), shown["end"].iloc[-1])
    display.chart(charts.reliability(track, shown, place, window))
    display.note(
        "This asset has no planned work on record, so the intervals run from repair to repair."
        if not intervals["planned"].any()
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


def verdict(asset: str, ahead: float | None, usual: float, charted: str | None) -> None:
    what, service = f"no {subsystem} failure" if subsystem else "no failure", services.get(asset)
    if ahead is None and service and service.remaining > 0:
        text = f"The chance that {asset} reaches its next service with {what} is {chance(service.chance)}."
        more = f"That is the {service.name}, {number(service.remaining)} {unit} after its records end."
    else:
        span = usual if ahead is None else ahead
        odds = chance(outlook.chance_over(analysis, subsystem, {asset: span})[asset])
        text = f"The chance that {asset} runs {number(span)} more {unit} with {what} is {odds}."
        more = "" if service else "The records show no regular services, so there is no next one to reach."
        more += f"Its {service.name} is overdue." if service and service.remaining <= 0 else ""
    if charted != subsystem:
        span = usual if ahead is None else ahead
        alone = chance(outlook.chance_over(analysis, charted, {asset: span})[asset])
        more += (
            f" That is for the whole machine. The charts below are for {charted} alone, whose own chance is {alone}."
        )
    display.answer(
        text,
        more,
        f"Its records stop in {log.windows.at[asset, 'last']:%B %Y}, so it may have been retired."
        if asset not in log.in_service
        else "",
    )
    display.cautions(doubts)


def fleet() -> None:
    with top:
        display.cautions(doubts)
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
        links.chart(charts.risks(risks, span, session.palette, narrow=True), "risks")
    with right:
        quarter = outlook.quarter(analysis, subsystem)
        display.text_table(tables.quarter(quarter, session.settings.costs.currency).round())
        display.note(
            "Nine quarters in ten should fall in that range.",
            *(f"The records have no {name} to forecast." for name in quarter.absent),
            year_basis(analysis.year()),
        )
        links.table(tables.risks(risks), "risks")


display.tabs("reliability tabs", {"One asset": one_asset, "Fleet forecast": fleet})
