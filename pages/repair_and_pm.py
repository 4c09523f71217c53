"""How much does a repair, and each PM type, give back?"""

import streamlit as st

from reliability_core.analysis import models, trends
from reliability_core.charts import models as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.navigation import end_page, open_page
from reliability_core.dashboard.panels import model_choice, model_evidence
from reliability_core.errors import InputError
from reliability_core.report import tables
from reliability_core.wording.doubts import cautions
from reliability_core.wording.models import ageing_summary, summary

session = open_page("repair_and_pm", "How much does a repair, and each PM type, give back?")
analysis, subsystem = session.analysis, session.subsystem
several = len(analysis.parts(subsystem)) > 1

try:
    if several:
        assessments = analysis.assessments(None)
        display.answer(*ageing_summary(assessments, analysis.parts(None)))
        display.cautions(cautions(models.doubts(*assessments)))
        display.text_table(tables.subsystem_findings(assessments).drop(columns="Cautions"))
        ordered = models.telling_first(analysis, None)
        names = {a.subject: a.subject for a in ordered} | {"": "All pooled"}
        subsystem = controls.view("Look closer at", names, "closer", buttons=True) or None
    assessment = analysis.assessment(subsystem)
except InputError as error:
    st.info(display.message(error), icon=":material/info:")
    # A choice that caused this must stay within reach.
    for name in dict.fromkeys([subsystem, *analysis.parts(session.subsystem)]):
        if (name or "") in session.settings.models:
            st.button(
                display.plain(f"Go back to the automatic model for {name or 'the whole machine'}"),
                on_click=controls.guarded(session.put, ("settings", "models", name or ""), None),
            )
    end_page()

if not several or subsystem is None:
    display.answer(*summary(assessment))
    display.cautions(cautions(models.doubts(assessment)))
display.cautions(cautions([models.override_doubt(analysis, subsystem)]))
display.note(
    "The file has no routine services, so it cannot say what one gives back." if not analysis.log.has_pms else ""
)
observed = trends.mean_curves(analysis, subsystem)[0][""]
fitted = charts.mean_function(assessment, observed, session.palette, narrow=bool(assessment.effects))
display.beside(*([charts.effects([assessment], session.palette, narrow=True)] if assessment.effects else []), fitted)
display.tabs(
    "model tabs",
    {
        "Numbers": lambda: model_evidence.numbers(assessment),
        "Models ranked": lambda: model_evidence.ranking(assessment),
        "Operating conditions": lambda: model_choice.conditions(session, assessment),
        "Worse assets": lambda: model_evidence.assets(session, assessment),
        "Checks": lambda: model_evidence.checks(session, assessment),
        "Distributions": lambda: model_evidence.distributions(session, assessment),
        "Override": lambda: model_choice.override(session, assessment),
    },
)
