"""What do inspections, spares and crews do to the fleet?"""

import streamlit as st

from reliability_core.analysis import models, simulation
from reliability_core.analysis.fleet_model import CURRENT, fleet_from_records, is_stale
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.navigation import end_page, open_page
from reliability_core.dashboard.panels import fleet_results, scenario_editor, scenarios
from reliability_core.wording.doubts import cautions, grave
from reliability_core.wording.fleet import (
    STALE,
    assumed_downtimes,
    contest_cautions,
    contest_finding,
)

session = open_page("fleet_simulation", "What do inspections, spares and crews do to the fleet?", needs_data=False)
top = st.container()
with display.section():
    scenarios.starting_points(session)
named = session.settings.scenarios
if not named:
    top.info(
        "Build the fleet from your data in one click, or start from the example. Then add variations to compare.",
        icon=":material/info:",
    )
    end_page()

contest = None
with top, display.section():
    if "stopped" in session.requests:
        st.info("The simulation was stopped. Change the scenario below if you like, then run it again.")
        st.button("Run", type="primary", on_click=controls.guarded(session.requests.pop, "stopped", None))
    else:
        with fleet_results.stoppable("Stop", lambda: session.requests.update(stopped="yes")):
            contest = simulation.contest(session.cache, named)
        if session.has_data and is_stale(session.analysis):
            st.error(STALE, icon=":material/history:")
        built = fleet_from_records(session.analysis) if CURRENT in named and session.has_data else None
        display.answer(*contest_finding(contest, built))
        doubts = contest_cautions(contest)
        if built:
            fleet_results.validation(session)
            doubts += [*assumed_downtimes(built), *cautions(grave(models.doubts(*session.analysis.assessments(None))))]
        display.cautions(doubts)

name = controls.view("Scenario to look at or edit", list(named), "scenario", width=360)
panels = {"Edit": lambda: scenario_editor.edit(session, name)}
if contest:
    result = contest.results[name]
    panels = {
        "Side by side": lambda: fleet_results.compared(contest, session.settings.costs.currency),
        "Availability": lambda: fleet_results.availability(result),
        "Criticality": lambda: fleet_results.criticality(result),
        "Fault tree": lambda: fleet_results.tree(result),
        "One run": lambda: fleet_results.one_run(result),
        "How many, how often": lambda: fleet_results.sweeps(session, result),
    } | panels
display.tabs("fleet tabs", panels)
