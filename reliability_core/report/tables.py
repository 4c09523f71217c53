"""The records, the diagnostics and the models as tables with plain headings and units. Numbers stay numbers."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.trend import Diagnosis
from reliability_core.analysis import models
from reliability_core.analysis.outlook import Quarter
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.kpis.figures import Figures
from reliability_core.models.cox import CoxResult
from reliability_core.report.cells import headed
from reliability_core.wording.answer import joined
from reliability_core.wording.doubts import cautions
from reliability_core.wording.models import covariate_name, form_name, parameter_name, summary
from reliability_core.wording.trends import TESTS
from reliability_core.words import number, pm_label


def figure_headings(unit: str, currency: str) -> dict[str, str]:
    """By the figure's column, with units."""
    return {
        "availability": "Availability (%)",
        "mechanical_availability": "Mechanical availability (%)",
        "failures": "Failures",
        "mtbf": f"MTBF ({unit})",
        "mttr": "MTTR (hours)",
        "unknown_downtime": "Failures with no downtime (%)",
        "downtime": "Downtime (hours)",
        "planned_share": "Planned share of jobs (%)",
        "cost": f"Cost ({currency})",
        "unknown_cost": "Failures with no cost (%)",
        "cost_rate": f"Cost per {unit.removesuffix('s')} run ({currency})",
    }


def figures(result: Figures, unit: str, currency: str) -> pd.DataFrame:
    """The planner's figures, a row a group."""
    group = result.table.columns[0]
    return headed(result.table, {group: group.capitalize()} | figure_headings(unit, currency))


def jobs(rows: pd.DataFrame, unit: str, currency: str, first: dict[str, str] | None = None) -> pd.DataFrame:
    """Rows of the event log, without the columns that are empty."""
    headings = {
        "asset": "Asset",
        "timestamp": "Date",
        "age": f"Age ({unit})",
        "event": "Event",
        "subsystem": "Subsystem",
        "pm_type": "PM type",
        "description": "Job text",
        "downtime": "Downtime (hours)",
        "cost": f"Cost ({currency})",
        "component": "Component",
        "position": "Position",
        "action": "Action",
        "failure_mode": "Failure mode",
        "source_rows": "Source rows",
    }
    table = headed(rows, (first or {}) | headings)
    return table.loc[:, (table.notna() & (table != "")).any() | table.empty]


def trend_tests(diagnosis: Diagnosis) -> pd.DataFrame:
    """A row a test, with what it rules out."""
    rows = [
        (*TESTS[name], test.statistic, test.degrees, test.p_value, "yes" if test.p_value < criteria.LEVEL else "no")
        for name, test in diagnosis.tests.items()
    ]
    return pd.DataFrame(
        rows, columns=["Test", "What it can rule out", "Statistic", "Degrees of freedom", "p-value", "Ruled out"]
    )


def subsystem_findings(assessments: Sequence[Assessment]) -> pd.DataFrame:
    """A row a part: its summary and cautions. Those that wear out come first, and then those that fail most."""
    assessments = sorted(assessments, key=lambda one: (not one.wears, -one.failures))
    rows = [
        (a.subject, a.failures, str(summary(a, named=False)), joined(*cautions(models.doubts(a)))) for a in assessments
    ]
    return pd.DataFrame(rows, columns=["Subsystem", "Failures", "Finding", "Cautions"])


def parameters(assessment: Assessment, wald: bool = False) -> pd.DataFrame:
    """The estimates, with 95% intervals."""
    intervals = models.intervals(assessment, wald)
    rows = [
        (parameter_name(name), value, *intervals.get(name, (np.nan, np.nan)))
        for name, value in assessment.fit.estimates.items()
    ]
    return pd.DataFrame(rows, columns=["Parameter", "Estimate", "95% from", "95% to"])


def effects(assessment: Assessment) -> pd.DataFrame:
    """What each kind of work gives back."""
    rows = [
        (pm_label(e.name), e.count, 100 * e.gives_back, 100 * e.interval[0], 100 * e.interval[1], e.p_value)
        for e in assessment.effects
    ]
    return pd.DataFrame(
        rows, columns=["Work", "Jobs", "Gives back (%)", "95% from (%)", "95% to (%)", "p-value of no effect"]
    )


def ranking(assessment: Assessment) -> pd.DataFrame:
    """The candidate models, by AIC."""
    rows = [
        (
            form_name(fit.form),
            "yes" * (fit.form == assessment.fit.form),
            fit.size,
            fit.log_likelihood,
            fit.aic,
            fit.bic,
            100 * weight,
        )
        for fit, weight in models.ranking(assessment)
    ]
    return pd.DataFrame(
        rows, columns=["Model", "Chosen", "Parameters", "Log-likelihood", "AIC", "BIC", "Akaike weight (%)"]
    )


def risks(table: pd.DataFrame) -> pd.DataFrame:
    """Each asset's chance of a failure in the next shift, week and month."""
    headings = {"asset": "Asset", "shift": "Next shift (%)", "week": "Next week (%)", "month": "Next month (%)"}
    return headed(table, headings | ({"likeliest": "Likeliest subsystem"} if table["likeliest"].any() else {}))


def asset_outlook(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Each asset's chance of reaching its next service."""
    headings = {
        "asset": "Asset",
        "next_job": "Next service",
        "next_service": f"To go ({unit})",
        "horizon": f"Over ({unit})",
        "reliability": "Chance of no failure (%)",
        "expected_failures": "Expected failures",
    }
    return headed(table.dropna(axis=1, how="all").rename_axis("asset").reset_index(), headings)


def quarter(result: Quarter, currency: str) -> pd.DataFrame:
    """The coming quarter's totals, with 90% ranges."""
    names = {"failures": "Failures", "downtime": "Their downtime (hours)", "cost": f"Their direct cost ({currency})"}
    return headed(
        result.table.rename(index=names).reset_index(),
        {"index": "In the coming quarter", "mean": "Expected", "low": "90% from", "high": "90% to"},
    )


def row_outcomes(intake: Intake) -> pd.DataFrame:
    """How many source rows were kept, merged or left out, and why."""
    return headed(
        intake.reasons().astype({"outcome": str}), {"outcome": "Source rows", "reason": "Why", "rows": "Rows"}
    )


def hazard_ratios(assessment: Assessment, cox: CoxResult | None) -> pd.DataFrame:
    """Of each covariate, beside the Cox model's."""

    def ratio(step: float, *logs: float) -> str:
        estimate, low, high = (number(math.exp(min(step * value, 700))) for value in logs)
        return f"{estimate} ({low} to {high})"

    rows, second = [], cox.table.set_index("term") if cox else pd.DataFrame()
    for term in assessment.fit.problem.covariates.terms:
        key = f"coefficient.{term.name}"
        row = {
            "Condition": covariate_name(term),
            "Hazard ratio (95%)": ratio(term.step, assessment.fit.estimates[key], *assessment.intervals[key]),
        }
        if term.name in second.index:
            row["Cox hazard ratio (95%)"] = ratio(term.step, *second.loc[term.name, ["coefficient", "low", "high"]])
            row["p-value of a steady effect"] = second.at[term.name, "proportional_p"]
        rows.append(row)
    return pd.DataFrame(rows)


def best_and_worst(intervals: pd.DataFrame, unit: str) -> dict[str, pd.DataFrame]:
    """Of the intervals that ran their course, by the chance of getting through with no failure."""
    whole = intervals[intervals["complete"]]
    ranked = (whole if len(whole) else intervals).sort_values("reliability", kind="stable")
    ranked = ranked.assign(after=ranked["after"].map(pm_label), length=ranked["end"] - ranked["start"])
    headings = {
        "start": f"From ({unit})",
        "length": "Length",
        "after": "After",
        "reliability": "Reliability (%)",
        "expected": "Expected failures",
        "observed": "Recorded",
    }
    return {
        "Best intervals": headed(ranked[::-1].head(3), headings),
        "Worst intervals": headed(ranked.head(3), headings),
    }
