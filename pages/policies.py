"""Which PM policy is cheapest, or loses fewest hours?"""

import streamlit as st

from reliability_core.analysis.analysis import TYPED, typed_comparison, typed_year
from reliability_core.charts import policies as charts
from reliability_core.dashboard import display
from reliability_core.dashboard.navigation import open_page
from reliability_core.dashboard.panels import costs, policy_inputs, policy_results
from reliability_core.errors import InputError
from reliability_core.policies.comparison import Comparison
from reliability_core.policies.costs import costs_for
from reliability_core.report import decision_tables

session = open_page("policies", "Which PM policy is cheapest, or loses fewest hours?", needs_data=False)
settings = session.settings
top = st.container()
if not session.has_data:
    top.info(
        "No records are loaded, so this is about the model below, which starts as an example. Type in your own, or "
        "upload an export to fit one.",
        icon=":material/info:",
    )
typed = not session.has_data or st.session_state.get("use typed", False)
if typed:
    with st.expander("The model, from a manufacturer or a paper", expanded=True):
        policy_inputs.typed_model(session)
key = TYPED if typed else session.subsystem
machine = settings.typed_machine.machine() if typed else None
comparison: Comparison | None = None
try:
    with top:
        machine = machine or session.analysis.machine(key)
        comparison = typed_comparison(session.cache, settings) if typed else session.analysis.comparison(key)
except InputError as error:
    top.info(display.message(error), icon=":material/info:")
year = typed_year(settings) if typed else session.analysis.year()

if comparison:
    with top:
        display.answer(
            comparison.verdict,
            (
                " ".join(comparison.policies[comparison.recommended].caveats)
                if comparison.recommended != "current"
                else ""
            ),
        )
        display.cautions(comparison.candidates.machine.cautions)
if machine:
    prices = (
        comparison.costs
        if comparison
        else costs_for(None if typed else session.analysis.log, machine.price_keys, settings.costs)
    )
    urgent = comparison is None or all(map(prices.is_assumed, machine.failure_keys))
    costs.editor(session, prices, machine.unit, "costs", expanded=urgent)
if comparison and machine:
    hours = 1.0 if typed else session.analysis.log.hours_in_unit
    display.chart(
        charts.comparison_bars(comparison, year.scale, decision_tables.objective_axis(settings.costs, year.label))
    )
    table = decision_tables.policies_in_brief(comparison, year, hours)
    display.text_table(table)
    display.note(
        year.basis,
        "Figures are at the exact best setting, which the rule rounds. A difference under 1% means nothing.",
        (
            "Lost production is not counted; set it under Costs and downtimes."
            if not settings.costs.loss_per_hour and settings.costs.objective == "cost"
            else ""
        ),
        "Mechanical availability is running time over running plus downtime; it leaves out idle time."
        if "Mechanical availability (%)" in table
        else "",
    )
    st.caption(display.bullets(decision_tables.policy_notes(comparison)))
if machine:
    today, unit = machine.current, machine.unit
    panels = {
        "Your schedule": lambda: policy_inputs.own_schedule(session, key, today, unit, comparison),
        "Limits and options": lambda: policy_inputs.limits(session, key, today, unit),
    }
    display.tabs("policy tabs", policy_results.result_panels(session, key, comparison, year) | panels)
if session.has_data:
    st.toggle("Use a model that I type in, not the one fitted to the records", key="use typed", persist_state="session")
