"""The expert's overrides of the model, and the evidence behind a fit."""

import pandas as pd
import streamlit as st

from reliability_core.charts import models as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.diagnostics.series import Kind
from reliability_core.errors import InputError
from reliability_core.models.assessment import Assessment
from reliability_core.models.cox import BY_FAILURE_NUMBER
from reliability_core.models.distributions import kaplan_meier
from reliability_core.models.model import BASELINES
from reliability_core.models.prediction import asset_multipliers
from reliability_core.report import tables
from reliability_core.report.cells import headed
from reliability_core.study import details
from reliability_core.study.settings import NamedForm
from reliability_core.words import listed, number

_EFFECTS = {
    "minimal": "Minimal: as bad as old",
    "perfect": "Perfect: as good as new",
    "ara": "ARA: gives back age",
    "ari": "ARI: lowers the failure rate",
}
_SWITCHES = {
    "frailty": (
        "Assets differ (frailty)",
        "Gives each asset a multiplier of its own, so that unlike machines do not pass for a repair effect.",
    ),
    "fitted_entry": (
        "Fit the age at entry",
        "Histories that start mid-life begin at a fitted share of the meter reading; with no meter, at a fitted age.",
    ),
    "hazard_increase": (
        "Each PM raises the failure rate",
        "A factor that builds up with every PM until a replacement.",
    ),
    "partial_replacement": ("Replacements are not as new", "Fits what a planned replacement gives back."),
}


def _place(subsystem: str | None, *more: str) -> tuple[str, ...]:
    return ("settings", "models", subsystem or "", *more)


def override(session: Session, assessment: Assessment) -> None:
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
    for column, (name, (label, text)) in zip(st.columns(4), _SWITCHES.items(), strict=True):
        with column:
            controls.bound(st.checkbox, label, _place(subsystem, "form", name), getattr(form, name), help=text)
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
        cox = details.cox_model(session.analysis, subsystem, strata or None)
    display.chart(charts.hazard_ratios(assessment, cox))
    display.text_table(tables.hazard_ratios(assessment, cox))
    if cox and len(changing := cox.table.loc[cox.table["proportional_p"] < 0.05, "term"]):
        display.cautions(
            [f"The effect of {listed(changing)} changes with age, so one hazard ratio is only an average."]
        )
    display.note(
        "The Cox model is a second opinion that assumes nothing about ageing. Its intervals treat every failure as "
        "independent."
    )


def assets(session: Session, assessment: Assessment) -> None:
    if assessment.fit.model.frailty < 1e-6:
        tried = any(fit.form.frailty for fit in assessment.selection.candidates)
        raise InputError(
            "No asset is really worse than its fleet: the differences are no more than luck would give."
            if tried
            else (
                "This model treats all assets as alike. It takes three assets to tell; or switch on “Assets differ” "
                "under Override."
            )
        )
    display.chart(charts.multipliers(asset_multipliers(assessment.track), session.palette))
    display.note("Each multiplier is pulled toward the fleet by as much as luck could explain.")


def checks(session: Session, assessment: Assessment) -> None:
    left, right = st.columns(2)
    with left:
        display.chart(charts.residuals(assessment))
    with right:
        test, unit = assessment.backtest, assessment.fit.histories.unit
        st.markdown("**Backtest**")
        if test:
            verdict = "better than" if test.gain > 1e-6 else "no better than"
            st.markdown(
                display.plain(
                    f"Fitted on each asset's first {number(test.cut)} {unit} on record, the model expected "
                    f"{test.predicted:,.0f} later failures, and a constant rate {test.predicted_constant:,.0f}. There "
                    f"were {test.observed:,}. Scored failure by failure, it did {verdict} the constant rate "
                    f"(log-likelihood {test.gain:+.1f})."
                )
            )
        else:
            st.markdown("There are too few failures to hold some back.")
        st.markdown(f"**Goodness of fit:** p = {number(assessment.fit_p_value, 2)}. Under 0.01 counts as poor.")
        if st.toggle("Cross-check with three global optimisers"):
            found = details.optimiser_check(session.analysis, assessment.subsystem)
            display.text_table(
                pd.DataFrame(
                    [("This fit", assessment.fit.log_likelihood), *found.items()], columns=["Search", "Log-likelihood"]
                ).map(lambda v: f"{v:.3f}" if isinstance(v, float) else v)
            )
            better = max(found.values(), default=-1e300) > assessment.fit.log_likelihood + 0.01
            display.cautions(
                ["A global search found a higher likelihood than this fit. Treat the fit with doubt."] if better else []
            )
    if st.toggle("Scan the memory m of repairs"):
        display.chart(charts.memory_scan(details.memories(session.analysis, assessment.subsystem)))


def numbers(assessment: Assessment) -> None:
    fit = assessment.fit
    st.markdown(
        display.plain(
            f"Model: {fit.form}. Log-likelihood {fit.log_likelihood:.4f}, AIC {fit.aic:.2f}, from "
            f"{fit.histories.failures:,} failures."
        )
    )
    wald = controls.view(
        "Intervals",
        {False: "Profile likelihood", True: "Wald, as in the papers"},
        "wald",
        buttons=True,
        label_visibility="collapsed",
    )
    display.text_table(tables.parameters(assessment, wald), mixed=True)
    if assessment.effects:
        display.text_table(tables.effects(assessment))
    late = "The records begin mid-life, which makes these intervals somewhat too narrow."
    display.note(*fit.histories.notes, late if fit.form.fitted_entry else "")


def ranking(assessment: Assessment) -> None:
    display.table(tables.ranking(assessment))
    display.note(
        "A lower AIC is better. Within 2 of the lowest, the simplest is chosen; and a constant rate stands unless "
        "ageing is clearly shown. ARA: work gives back age. ARI: a repair lowers the failure rate. The number is how "
        "many past runs it acts on."
    )


def distributions(session: Session, assessment: Assessment) -> None:
    analysis, subsystem = session.analysis, assessment.subsystem
    kinds: dict[Kind, str] = {"failures": "Times between failures", "repair times": "Repair times"}
    kind = controls.view("Of", kinds, "distribution of", buttons=True, label_visibility="collapsed")
    ranked, unit = (
        details.distributions(analysis, subsystem, kind),
        analysis.log.unit if kind == "failures" else "hours",
    )
    if (trend := details.diagnosis(analysis, subsystem, kind)).finding not in ("no trend", "too few"):
        display.cautions([f"{trend.headline}, so one distribution for all these times can mislead."])
    fits = {fit.name: fit for fit in (ranked.best, *ranked.fits)}
    fit = fits[controls.view("Distribution", list(fits), f"distribution {kind} {subsystem}", width=320)]
    display.beside(
        charts.distribution_fit(ranked.lives, fit, unit),
        charts.survival(analysis.cache.get(kaplan_meier, ranked.lives), fit, unit),
    )
    display.text_table(
        headed(
            ranked.table(),
            {"distribution": "Distribution", "parameters": "Parameters", "aic": "AIC", "weight": "Akaike weight (%)"},
        )
    )
    display.note(*(f"{name}: no fit. {reason}" for name, reason in ranked.refused.items()))
