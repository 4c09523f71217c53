"""Which PM policy is cheapest, or loses fewest hours?"""

import streamlit as st

from reliability_core.analysis.findings import advised
from reliability_core.analysis.policies import model_free
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.charts import policies as charts
from reliability_core.dashboard import display
from reliability_core.dashboard.navigation import open_page
from reliability_core.dashboard.panels import costs, decisions, policy_inputs, policy_results, recommendation
from reliability_core.report import decision_tables
from reliability_core.wording.costs import objective_axis, year_basis
from reliability_core.wording.doubts import cautions, grave
from reliability_core.wording.policies import caveats, policy_notes, verdict
from reliability_core.words import counted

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
analysis = TypedAnalysis(settings, session.cache) if typed else session.analysis
key, year = analysis.subsystem, analysis.year()
machine = comparison = None
with top, display.section():
    machine = analysis.machine(key)
    comparison = analysis.comparison(key)
    display.answer(*verdict(comparison), *(caveats(comparison.change) if comparison.change else ()))
    if not typed:
        decisions.offer(session, advised(session.analysis))
    recommendation.what_to_do(comparison, year)
    recommendation.without_model(None if typed else model_free(session.analysis, key))
    display.cautions(serious := cautions(grave(comparison.cautions)))
    if slight := [text for text in cautions(comparison.cautions) if text not in serious]:
        st.expander(f"{counted(len(slight), 'thing')} to bear in mind").markdown(display.bullets(slight))
if machine:
    prices = analysis.costs(key)
    urgent = comparison is None or all(map(prices.is_assumed, machine.failure_keys))
    costs.editor(session, prices, machine.unit, "costs", expanded=urgent)
if comparison and len(comparison.policies) > 1:
    display.chart(charts.comparison_bars(comparison, year.scale, objective_axis(settings.costs, year)))
if comparison:
    table = decision_tables.policies(comparison, year, brief=True)
    display.text_table(table)
    no_loss = not settings.costs.loss_per_hour and settings.costs.objective == "cost"
    display.note(
        year_basis(year),
        "Figures are at the exact best setting, which the rule rounds. A difference under 1% means nothing.",
        "Lost production is not counted; set it under Costs and downtimes." if no_loss else "",
    )
    if notes := policy_notes(comparison):
        st.expander("Why the other policies are not scored, or not advised").markdown(display.bullets(notes))
if machine:
    today, unit = machine.current, machine.unit
    panels = {
        "Your schedule": lambda: policy_inputs.own_schedule(session, key, today, unit, comparison),
        "Limits and options": lambda: policy_inputs.limits(session, key, today, unit),
    }
    display.tabs("policy tabs", policy_results.result_panels(analysis, comparison) | panels)
if session.has_data:
    st.toggle("Use a model that I type in, not the one fitted to the records", key="use typed", persist_state="session")
