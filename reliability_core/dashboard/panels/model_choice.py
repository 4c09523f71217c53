"""The expert's choices: the form of the model, and its operating conditions."""

import streamlit as st

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.analysis import models
from reliability_core.charts import models as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.panels.model_evidence import numbers
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.models.cox import BY_FAILURE_NUMBER
from reliability_core.models.model import BASELINES
from reliability_core.report import tables
from reliability_core.study.settings import NamedForm
from reliability_core.wording.models import TERM_WORDS
from reliability_core.words import listed, number

_EFFECTS = {
    "minimal": "Minimal: as bad as old",
    "perfect": "Perfect: as good as new",
    "ara": "ARA: gives back age",
    "ari": "ARI: lowers the failure rate",
}


def _place(subsystem: str | None, *more: str) -> tuple[str, ...]:
    return ("settings", "models", subsystem or "", *more)


def override(session: Session, assessment: Assessment) -> None:
    """Controls that set the form of the model."""
    subsystem, start = assessment.subsystem, NamedForm.of(assessment.fit.form)
    form = session.settings.model(subsystem).form
    controls.bound(
        st.toggle,
        "Choose the model myself",
        _place(subsystem, "form"),
        form is not None,
        lambda on: start if on else None,
    )
    if form is None:
        return
    columns = st.columns(5)
    for (name, label), kind, memory in zip(
        (("repair", "Repairs"), ("pm", "PMs")), columns[:4:2], columns[1::2], strict=True
    ):
        family, _, length = getattr(form, name).partition("-")
        with kind:
            names = {key: text for key, text in _EFFECTS.items() if name == "repair" or key != "ari"}
            controls.choice(
                label,
                _place(subsystem, "form", name),
                family,
                names,
                convert=lambda key: f"{key}-inf" if key.startswith("ar") else key,
            )
        with memory:
            shown = float(length) if length.isdigit() else None
            controls.number(
                "Memory m",
                _place(subsystem, "form", name),
                shown,
                1.0,
                1000.0,
                key="m",
                placeholder="All",
                disabled=not length,
                convert=lambda m, family=family: f"{family}-{int(m) if m else 'inf'}",
                help="How many past runs it acts on. 1 is Kijima I; all is Kijima II.",
            )
    with columns[4]:
        controls.choice(
            "Baseline",
            _place(subsystem, "form", "baseline"),
            form.baseline,
            {name: name.capitalize() for name in BASELINES},
        )
    for column, (name, (label, text)) in zip(st.columns(len(TERM_WORDS)), TERM_WORDS.items(), strict=True):
        with column:
            controls.bound(
                st.checkbox, label.capitalize(), _place(subsystem, "form", name), getattr(form, name), help=text
            )
    numbers(assessment)


def covariate_choice(session: Session, subsystem: str | None) -> None:
    setting, columns = session.settings.model(subsystem), session.analysis.log.extra_columns
    if not (columns or setting.covariates):
        raise InputError(
            "The file has no further columns. Add route, shift, load or the like to the export to see their effect."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.bound(
            st.multiselect,
            "Operating conditions",
            _place(subsystem, "covariates"),
            list(setting.covariates),
            options=list(dict.fromkeys([*columns, *setting.covariates])),
            help="A value on a job counts for the running that led up to that job.",
        )
        controls.bound(
            st.checkbox,
            "Drop those with no effect",
            _place(subsystem, "drop_weak_covariates"),
            setting.drop_weak_covariates,
            help="Backward selection at 5%.",
        )


def conditions(session: Session, assessment: Assessment) -> None:
    """The choice of covariates, and their hazard ratios."""
    subsystem, covariates = assessment.subsystem, assessment.fit.problem.covariates
    covariate_choice(session, subsystem)
    display.note(*(f"{name} was dropped (p = {number(p, 2)})." for name, p in assessment.dropped_covariates.items()))
    if not covariates.terms:
        return
    levelled = dict.fromkeys(term.column for term in covariates.terms if term.name != term.column)
    strata = controls.view(
        "Stratify the Cox model by",
        {"": "Nothing", BY_FAILURE_NUMBER: "Failure number"} | {c: c for c in levelled},
        "strata",
        width=300,
    )
    cox = None
    with display.section():
        cox = models.cox_model(session.analysis, subsystem, strata or None)
    display.chart(charts.hazard_ratios(assessment, cox))
    display.text_table(tables.hazard_ratios(assessment, cox))
    if cox and len(changing := cox.table.loc[cox.table["proportional_p"] < criteria.LEVEL, "term"]):
        display.cautions(
            [f"The effect of {listed(changing)} changes with age, so one hazard ratio is only an average."]
        )
    display.note(
        "The Cox model is a second opinion that assumes nothing about ageing. Its intervals treat every failure as "
        "independent."
    )
