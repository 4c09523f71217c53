"""Is it getting worse, and may the gaps be treated as independent?"""

import streamlit as st

from reliability_core.advice import criteria
from reliability_core.analysis import trends
from reliability_core.charts import trends as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.navigation import open_page
from reliability_core.diagnostics.mcf import Measure
from reliability_core.errors import InputError
from reliability_core.report import tables
from reliability_core.report.cells import headed
from reliability_core.wording.answer import joined
from reliability_core.wording.models import history_notes
from reliability_core.wording.trends import KINDS, TESTS, trend_verdict
from reliability_core.words import number

session = open_page("trends", "Is it getting worse, and may the gaps be treated as independent?")
analysis, subsystem = session.analysis, session.subsystem
log, histories = analysis.log, analysis.histories(subsystem)

if "trend cell" in session.requests:
    st.session_state["trend asset"], st.session_state["trend kind"] = session.requests.pop("trend cell"), "failures"
    st.session_state["trend tabs"] = "Curves"
top = st.container()
with st.container(horizontal=True):
    kind = controls.view("Series", KINDS, "trend kind", buttons=True, label_visibility="collapsed")
    asset = (
        controls.view(
            "Asset",
            {"": "All assets"} | {name: name for name in histories.assets},
            "trend asset",
            label_visibility="collapsed",
            width=240,
        )
        or None
    )
result = trends.diagnosis(analysis, subsystem, kind, asset)
unit, noun = (log.unit, "gaps") if kind == "failures" else ("hours", "repair times")
with top:
    laplace = result.tests.get("laplace")
    evidence = (
        f"Laplace statistic {laplace.statistic:.4f}, on {len(result.series.time):,} "
        f"{'failures' if kind == 'failures' else 'repairs'}."
        if laplace
        else ""
    )
    subject, verdict = joined(asset or "", subsystem or ""), trend_verdict(result)
    display.answer(f"{subject}: {verdict.headline}" if subject else verdict.headline, verdict.detail, evidence)
    display.cautions(
        [
            "Age here is time since the records begin. With no meter, a change in use or in record-keeping looks like "
            "a trend."
        ]
        if not log.entry_age_known
        else []
    )


def curves() -> None:
    cumulative = charts.cumulative(result.series, log.unit, session.palette)
    if kind == "failures" and asset is None and histories.failures:
        display.beside(
            cumulative,
            charts.mean_cumulative(trends.mean_curves(analysis, subsystem)[0], "failures", log.unit, session.palette),
        )
    else:
        display.chart(cumulative)
    display.text_table(tables.trend_tests(result))
    display.note(
        "A p-value under 0.05 rules that out. The verdict allows for failures that come in bursts, so it can be more "
        "cautious than one test.",
        *history_notes(histories),
    )


def groups() -> None:
    measures: dict[Measure, str] = {"failures": "Failures", "downtime": "Downtime", "cost": "Cost"}
    columns = {name: name.capitalize() for name in trends.asset_groups(analysis)} | {"": "No groups"}
    with st.container(horizontal=True):
        measure = controls.view("Measure", measures, "mcf measure", buttons=True, label_visibility="collapsed")
        by = controls.view("Groups", columns, "mcf groups", buttons=True, label_visibility="collapsed")
    found, p_value = trends.mean_curves(analysis, subsystem, measure, by or None)
    names = {"failures": "failures", "downtime": "hours down", "cost": f"cost ({session.settings.costs.currency})"}
    display.chart(charts.mean_cumulative(found, names[measure], log.unit, session.palette, narrow=False))
    if p_value is not None:
        st.markdown(
            f"At the same ages, the groups {'differ' if p_value < criteria.LEVEL else 'do not clearly differ'} (p = "
            f"{number(p_value, 2)})."
        )
    missing = sum(curve.missing for curve in found.values())
    display.note(
        "The mean cumulative function (MCF) is the running total of an average asset. Bands are 95%.",
        (f"{missing:,} failures with no value add nothing." if missing else ""),
    )


def independence() -> None:
    if result.correlogram is None:
        raise InputError(f"There are too few {noun} on each asset to look for a link between them.")
    display.chart(charts.correlogram(result.correlogram, noun))
    display.beside(*(charts.lag_scatter(pairs, unit) for pairs in trends.lagged_gaps(result)))
    display.table(
        headed(
            result.correlogram.table,
            {"lag": "Lag", "acf": "Correlation", "t": "t", "q": "Ljung-Box Q", "p_value": "p-value"},
        )
    )
    display.note("The scatter plots pool the assets, so unlike assets raise their r. The correlogram allows for that.")


def grid() -> None:
    cells = trends.verdict_grid(analysis)
    clicked = display.chart(charts.verdict_grid(cells), f"grid {session.epoch}")
    display.note(
        "Times between failures. Click a mark to open it. With so many tests, false alarms are held to 5% of those "
        "raised."
    )
    if clicked:
        cell = cells.loc[clicked[0]["customdata"]]
        session.requests["trend cell"], session.epoch = cell["asset"], session.epoch + 1
        session.put(("settings", "selection", "subsystem"), cell["subsystem"] or None)
        st.rerun()


def per_asset() -> None:
    headings = {"asset": "Asset", "count": "Count", "finding": "Verdict"} | {
        name: f"{title}, p-value" for name, (title, _) in TESTS.items()
    }
    display.table(headed(trends.asset_trends(analysis, subsystem, kind), headings))


def outliers() -> None:
    flagged = trends.outlying_events(analysis, subsystem, kind)
    st.markdown(
        f"Grubbs' test on the log of the {noun} flags {len(flagged):,}. They stay in the analysis; to correct or "
        "exclude one, use its source row on the Upload page."
    )
    if len(flagged):
        display.table(
            tables.jobs(flagged, log.unit, session.settings.costs.currency, {"value": f"Flagged time ({unit})"})
        )


display.tabs(
    "trend tabs",
    {
        "Curves": curves,
        "Independence": independence,
        "Asset and subsystem grid": grid,
        "Compare groups": groups,
        "Tests per asset": per_asset,
        "Outliers": outliers,
    },
)
