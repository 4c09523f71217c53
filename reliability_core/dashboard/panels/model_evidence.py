"""The evidence behind a fit."""

import pandas as pd
import streamlit as st

from reliability_core.analysis import details
from reliability_core.charts import models as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.diagnostics.series import KINDS
from reliability_core.errors import InputError
from reliability_core.models.assessment import Assessment
from reliability_core.models.distributions import kaplan_meier
from reliability_core.models.prediction import asset_multipliers
from reliability_core.report import tables
from reliability_core.report.cells import headed
from reliability_core.words import number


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
    display.note(*fit.histories.notes)


def ranking(assessment: Assessment) -> None:
    display.table(tables.ranking(assessment))
    display.note(
        "A lower AIC is better. Within 2 of the lowest, the simplest is chosen. A constant rate stands unless ageing "
        "is clearly shown; a log-linear baseline, a hazard increase, or a repair effect beside PMs must win by more. "
        "ARA: work gives back age. ARI: a repair lowers the failure rate. The number is how many past runs it acts on."
    )


def distributions(session: Session, assessment: Assessment) -> None:
    analysis, subsystem = session.analysis, assessment.subsystem
    kind = controls.view("Of", KINDS, "distribution of", buttons=True, label_visibility="collapsed")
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
