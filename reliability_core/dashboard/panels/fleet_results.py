"""The fleet simulation's results, tab by tab."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from reliability_core.advice.scenarios import Contest
from reliability_core.analysis import simulation
from reliability_core.analysis.cache import fingerprint
from reliability_core.analysis.fleet_model import fleet_from_records
from reliability_core.charts import fault_tree as tree_charts
from reliability_core.charts import fleet as charts
from reliability_core.charts.theme import Palette
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.fleet.comparing import Question
from reliability_core.fleet.results import FleetResult
from reliability_core.fleet.scenario import TOP
from reliability_core.report import decision_tables
from reliability_core.report.cells import headed
from reliability_core.wording.fleet import (
    MARGINS,
    NO_LOSS,
    PRESET_VALUES,
    agreement,
    assumed_resources,
    not_simulated,
    sweep_answer,
)
from reliability_core.words import number, percent, quoted

_QUESTIONS: dict[Question, str] = {
    "inspection": "How often should we inspect?",
    "spares": "How many spares?",
    "crews": "How many crews?",
    "assets": "How many trucks?",
}


def compared(contest: Contest, currency: str) -> None:
    """The scenarios side by side."""
    results, table = contest.results, simulation.side_by_side(contest)
    display.text_table(decision_tables.scenarios_in_brief(table))
    if len(results) > 1:
        display.note(MARGINS)
        display.chart(
            charts.differences(
                table,
                controls.view("Compare", charts.FIGURES, "compared figure", buttons=True, label_visibility="collapsed"),
            )
        )
    display.beside(
        charts.split(results, charts.ACTIVITIES, "Asset-hours down"),
        charts.split(results, charts.COSTS, f"Cost ({currency})"),
    )


def availability(result: FleetResult) -> None:
    """Over time, over the runs, and by asset."""
    first = {name: result.median_first(name) for name in ("first_failure", "first_fleet_failure")}
    texts = {name: "Beyond the horizon" if hours is None else f"{number(hours)} h" for name, hours in first.items()}
    display.metrics(
        [
            (
                f"Chance of meeting {percent(result.scenario.fleet.target)}",
                percent(result.chance_of_target()),
                "The share of runs in which fleet availability reaches the target.",
            ),
            ("Failures", number(result.mean("failures").value), "Of all blocks, in a run."),
            ("First failure", texts["first_failure"], "The median time until any block fails."),
            (
                "First fleet failure",
                texts["first_fleet_failure"],
                "The median time until a failure leaves too few assets up.",
            ),
        ]
    )
    display.beside(charts.over_time(result), charts.distribution(result))
    display.table(headed(result.assets, {"asset": "Asset", "availability": "Availability (%)"}))


def criticality(result: FleetResult) -> None:
    """Which subsystems and blocks stop the fleet."""
    names = {
        "criticality": "Share of fleet failures caused",
        "failures": "Failures in a run",
        "downtime": "Hours down in a run",
    }
    measure = controls.view("Rank by", names, "ranked by", buttons=True, label_visibility="collapsed")
    palette = Palette((tuple(sorted(result.blocks["subsystem"].unique())),))
    display.beside(
        *(charts.ranking(table, measure, names[measure], palette) for table in (result.subsystems(), result.blocks))
    )


def tree(result: FleetResult) -> None:
    """The fault tree, and reliability with no maintenance."""
    top = controls.view(
        "Show", {TOP: "The whole fleet"} | {name: name for name in result.scenario.asset_names}, "tree top", width=300
    )
    display.chart(tree_charts.fault_tree(result, top))
    display.note("Darker is more critical: the share of fleet failures that it caused.")
    display.chart(tree_charts.unmaintained(result.scenario))


def one_run(result: FleetResult) -> None:
    """The first run's timeline, and how the mean converges."""
    horizon = result.scenario.horizon
    share = controls.view(
        "Span",
        {0.1: "First tenth", 0.3: "First 30%", 1.0: "Whole run"},
        "run span",
        buttons=True,
        label_visibility="collapsed",
    )
    display.chart(charts.up_and_down(result, share * horizon))
    display.chart(charts.convergence(result))


def sweeps(session: Session, result: FleetResult) -> None:
    """How many spares, crews or assets; how often to inspect."""
    scenario = result.scenario.changed(replications=min(result.scenario.replications, 1000))
    question = controls.view("Question", _QUESTIONS, "sweep", buttons=True, label_visibility="collapsed")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        subsystem = (
            controls.view("Spares for", list(dict.fromkeys(b.subsystem for b in scenario.blocks)), "sweep subsystem")
            if question == "spares"
            else ""
        )
        text = st.text_input(
            "Values to try", ", ".join(f"{value:g}" for value in simulation.usual_values(scenario, question))
        )
        try:
            # Where commas part the values with a space, one with none marks thousands.
            spaced = re.sub(r",(?=[0-9]{3}\b)" if ", " in text else r",(?=000\b)", "", text).replace(",", " ")
            values = tuple(sorted({float(part) for part in spaced.split()}))
        except ValueError as error:
            raise InputError(f"{quoted(text)} is not a list of numbers. Separate them with commas.") from error
        request = fingerprint((scenario, question, values, subsystem))
        if st.button("Find out", type="primary"):
            session.requests["sweep"] = request
    if session.requests.get("sweep") == request:
        with stoppable("Stop the sweep", lambda: session.requests.pop("sweep", None)):
            found, enough = simulation.swept(session.cache, scenario, question, values, subsystem)
        display.answer(*sweep_answer(found, enough), "" if scenario.fleet.loss_per_hour else NO_LOSS)
        display.beside(
            charts.sweep(found, "availability" if question == "assets" else "asset_availability"),
            charts.sweep(found, "cost"),
        )
    if question in ("inspection", "spares"):
        display.note(f"Where the scenario does not say, this assumes: {PRESET_VALUES}")


@contextmanager
def stoppable(label: str, keep_stopped: Callable[[], object]) -> Iterator[None]:
    """Pressing any button ends the work in hand, at its next report of progress.

    `keep_stopped` must prevent a restart.
    """
    holder = st.empty()
    holder.button(label, icon=":material/stop:", on_click=controls.guarded(keep_stopped))
    try:
        yield
    finally:
        holder.empty()


def validation(session: Session) -> None:
    """Current practice as simulated, against the records."""
    built, table = fleet_from_records(session.analysis), simulation.validation(session.analysis)
    agrees, names = (
        table["agrees"].all(),
        {"availability": "Availability of a machine, %", "failures": "Failures a year"},
    )
    display.cautions([] if agrees else [agreement(agrees)])
    headings = {
        "figure": "Current practice",
        "log": "Recorded, as on the overview",
        "simulated": "Simulated",
        "low": "95% of years, from",
        "high": "to",
    }
    display.text_table(headed(table.assign(figure=table["figure"].map(names)), headings), mixed=True)
    display.note(
        agreement(agrees) * int(agrees), not_simulated(table["left_out"].sum()), assumed_resources(built.scenario)
    )
