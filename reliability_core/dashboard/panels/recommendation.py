"""What stands beside a verdict on the policies: the trial's plan, the cycle, and the evidence that needs no model."""

import pandas as pd
import streamlit as st

from reliability_core.advice.comparison import Comparison
from reliability_core.advice.evidence import Evidence
from reliability_core.advice.grades import Grade
from reliability_core.analysis.analysis import Year
from reliability_core.charts import evidence as charts
from reliability_core.dashboard import controls, display
from reliability_core.wording.evidence import past_changes, since_name, trial_plan
from reliability_core.wording.policies import workshop_effect


def what_to_do(comparison: Comparison, year: Year) -> None:
    """For a change or a trial: the plan, the cycle against today's, and the effect on the workshop."""
    advice = comparison.verdict
    if advice.trial:
        display.text_table(pd.DataFrame(trial_plan(advice.trial).items(), columns=["The trial", "Plan"]))
    if advice.grade >= Grade.TRIAL:
        if advice.proposal.policy.tunes_services:
            display.chart(charts.cycle_strip(advice.proposal))
        st.markdown(display.plain(workshop_effect(advice.proposal, comparison.current, year)))


def without_model(found: Evidence | None) -> None:
    """Failures by running since a service, and each past change of schedule."""
    if not found or not (found.profiles or found.spells):
        return
    st.subheader("What the records show, with no model", anchor=False)
    figures, both = [], bool(found.profiles and found.spells)
    if found.profiles:
        names = {
            i: f"Since {since_name(one, found.proposal.machine.current)}" for i, (one, _) in enumerate(found.profiles)
        }
        chosen = (
            controls.view("Running", names, "profile", buttons=True, label_visibility="collapsed")
            if len(names) > 1
            else 0
        )
        figures.append(charts.cost_profile(*found.profiles[chosen], found.proposal, narrow=both))
    display.beside(*figures, *([charts.before_and_after(found, narrow=both)] if found.spells else []))
    for text in past_changes(found, found.proposal.costs.settings):
        st.markdown(display.plain(text))
