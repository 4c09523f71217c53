"""The evidence behind a fit."""

import pandas as pd
import streamlit as st

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.analysis import models, trends
from reliability_core.charts import models as charts
from reliability_core.dashboard import controls, display
from reliability_core.dashboard.session import Session
from reliability_core.errors import InputError
from reliability_core.report import tables
from reliability_core.report.cells import headed
from reliability_core.wording.models import history_notes, model_line
from reliability_core.wording.trends import KINDS, trend_verdict
from reliability_core.words import number


def assets(session: Session, assessment: Assessment) -> None:
    """Each asset's multiplier, or why there is none."""
    if assessment.fit.model.frailty < 1e-6:
        tried = any(fit.form.frailty for fit in assessment.selection.candidates)
        raise InputError(
            "No asset is really worse than its fleet: the differences are no more than luck would give."
            if tried
            else (
                "This model treats all assets as alike. It takes three assets to tell; or switch on “Unlike assets” "
                "under Override."
            )
        )
    display.chart(charts.multipliers(models.asset_multipliers(assessment), session.palette))
    display.note("Each multiplier is pulled toward the fleet by as much as luck could explain.")


def checks(session: Session, assessment: Assessment) -> None:
    """Residuals, the backtest, and the slower cross-checks on request."""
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
        st.markdown(
            f"**Goodness of fit:** p = {number(assessment.fit_p_value, 2)}. Under {criteria.POOR_FIT} counts as poor."
        )
        if st.toggle("Cross-check with three global optimisers"):
            found = models.optimiser_check(session.analysis, assessment.subsystem)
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
        display.chart(charts.memory_scan(models.memories(session.analysis, assessment.subsystem)))


def numbers(assessment: Assessment) -> None:
    """The estimates and effects, with their intervals."""
    fit = assessment.fit
    st.markdown(display.plain(model_line(fit)))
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
    display.note(*history_notes(fit.histories))


def ranking(assessment: Assessment) -> None:
    """The candidate models."""
    display.table(tables.ranking(assessment))
    display.note(
        "A lower AIC is better. Within 2 of the lowest, the simplest is chosen. A constant rate stands unless ageing "
        "is clearly shown; a log-linear baseline, a hazard increase, or a repair effect beside PMs must win by more. "
        "ARA: work gives back age. ARI: a repair lowers the failure rate. The number is how many past runs it acts on."
    )


def distributions(session: Session, assessment: Assessment) -> None:
    """Fits to the lives or the repair times."""
    analysis, subsystem = session.analysis, assessment.subsystem
    kind = controls.view("Of", KINDS, "distribution of", buttons=True, label_visibility="collapsed")
    ranked, unit = (
        models.distributions(analysis, subsystem, kind),
        analysis.log.unit if kind == "failures" else "hours",
    )
    if (trend := trends.diagnosis(analysis, subsystem, kind)).finding not in ("no trend", "too few"):
        display.cautions([f"{trend_verdict(trend).headline} So one distribution for all these times can mislead."])
    fits = {fit.name: fit for fit in (ranked.best, *ranked.fits)}
    fit = fits[controls.view("Distribution", list(fits), f"distribution {kind} {subsystem}", width=320)]
    display.beside(
        charts.distribution_fit(ranked.lives, fit, unit),
        charts.survival(models.survival(analysis, ranked.lives), fit, unit),
    )
    display.text_table(
        headed(
            ranked.table(),
            {"distribution": "Distribution", "parameters": "Parameters", "aic": "AIC", "weight": "Akaike weight (%)"},
        )
    )
    display.note(*(f"{name}: no fit. {reason}" for name, reason in ranked.refused.items()))
