"""Results as tables with plain headings and units.

Numbers stay numbers; the pages, report and workbook all use these.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.charts.fleet import FIGURES
from reliability_core.diagnostics.trend import TITLES as TEST_TITLES
from reliability_core.diagnostics.verdict import Diagnosis
from reliability_core.intake.pipeline import Intake
from reliability_core.kpis.figures import Figures
from reliability_core.models.assessment import Assessment
from reliability_core.models.cox import CoxResult
from reliability_core.models.explanation import cautions, meaning, summary
from reliability_core.models.intervals import wald_intervals
from reliability_core.policies.comparison import Comparison, Policy, describe_saving
from reliability_core.policies.costs import CostSettings
from reliability_core.policies.menu import TITLES
from reliability_core.study.analysis import Year
from reliability_core.study.findings import Findings
from reliability_core.study.limited import Strategies
from reliability_core.study.outlook import Quarter
from reliability_core.words import listed, lower_first, number, pm_label, rounded

ORIGINS = {"typed": "typed", "log": "from the records", "assumed": "ASSUMED"}


def decimals(column: pd.Series) -> int:
    """Enough places to give a typical value three figures."""
    sizes = column[np.isfinite(column) & (column != 0)].abs()
    if sizes.empty or (sizes % 1 == 0).all():
        return 0
    return int(np.clip(2 - math.floor(math.log10(sizes.median())), 0, 6))


def headed(table: pd.DataFrame, headings: dict[str, str]) -> pd.DataFrame:
    """The named columns that exist, in that order. A heading that ends in (%) turns shares into percentages."""
    present = {name: heading for name, heading in headings.items() if name in table}
    return pd.DataFrame(
        {h: table[name] * 100 if h.endswith("(%)") else table[name] for name, h in present.items()}
    ).reset_index(drop=True)


def figure_headings(unit: str, currency: str) -> dict[str, str]:
    return {
        "availability": "Availability (%)",
        "mechanical_availability": "Mechanical availability (%)",
        "failures": "Failures",
        "mtbf": f"MTBF ({unit})",
        "mttr": "MTTR (hours)",
        "downtime": "Downtime (hours)",
        "planned_share": "Planned share of jobs (%)",
        "cost": f"Cost ({currency})",
        "cost_rate": f"Cost per {unit.removesuffix('s')} run ({currency})",
    }


def figures(result: Figures, unit: str, currency: str) -> pd.DataFrame:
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
        "source_rows": "Source rows",
    }
    table = headed(rows, (first or {}) | headings)
    return table.loc[:, (table.notna() & (table != "")).any() | table.empty]


def trend_tests(diagnosis: Diagnosis) -> pd.DataFrame:
    rows = [
        (*TEST_TITLES[name], test.statistic, test.degrees, test.p_value, "yes" if test.p_value < 0.05 else "no")
        for name, test in diagnosis.tests.items()
    ]
    return pd.DataFrame(
        rows, columns=["Test", "What it can rule out", "Statistic", "Degrees of freedom", "p-value", "Ruled out"]
    )


def subsystem_findings(assessments: Sequence[Assessment]) -> pd.DataFrame:
    rows = [
        (a.subject, a.fit.histories.failures, _without_subject(a), " ".join(c.text for c in cautions(a)))
        for a in assessments
    ]
    return pd.DataFrame(rows, columns=["Subsystem", "Failures", "Finding", "Cautions"])


def parameters(assessment: Assessment, wald: bool = False) -> pd.DataFrame:
    intervals = wald_intervals(assessment.fit) if wald else assessment.intervals
    rows = [
        (meaning(name), value, *intervals.get(name, (np.nan, np.nan)))
        for name, value in assessment.fit.estimates.items()
    ]
    return pd.DataFrame(rows, columns=["Parameter", "Estimate", "95% from", "95% to"])


def effects(assessment: Assessment) -> pd.DataFrame:
    rows = [
        (pm_label(e.name), e.count, 100 * e.gives_back, 100 * e.interval[0], 100 * e.interval[1], e.p_value)
        for e in assessment.effects
    ]
    return pd.DataFrame(
        rows, columns=["Work", "Jobs", "Gives back (%)", "95% from (%)", "95% to (%)", "p-value of no effect"]
    )


def ranking(assessment: Assessment) -> pd.DataFrame:
    table = assessment.selection.ranking()
    headings = {
        "model": "Model",
        "chosen": "Chosen",
        "parameters": "Parameters",
        "log_likelihood": "Log-likelihood",
        "aic": "AIC",
        "bic": "BIC",
        "weight": "Akaike weight (%)",
    }
    return headed(table.assign(chosen=np.where(table["chosen"], "yes", "")), headings)


def objective_axis(settings: CostSettings, label: str) -> str:
    return f"Cost {label} ({settings.currency})" if settings.objective == "cost" else f"Downtime {label} (hours)"


def availability_of(comparison: Comparison, policy: Policy, hours_in_unit: float | None) -> float:
    """Running over running plus downtime. NaN where that would rest on assumed downtimes or an unknown unit."""
    machine = comparison.menu.machine
    used = [*machine.failure_keys, *map(machine.job_key, policy.priced.options.jobs)]
    if hours_in_unit is None or any(comparison.costs.prices[key].downtime.origin == "assumed" for key in used):
        return math.nan
    return 1 / (1 + policy.downtime_rate / hours_in_unit)


def policies(comparison: Comparison, year: Year, hours_in_unit: float | None) -> pd.DataFrame:
    currency, rows = comparison.costs.settings.currency, []
    for policy in comparison.policies.values():
        saving, others = policy.saving, policy.name != "current"
        low, high = saving.interval or (math.nan, math.nan)
        rows.append(
            {
                "Policy": policy.title,
                "Rule": policy.rule,
                f"Cost {year.label} ({currency})": policy.cost_rate * year.scale,
                f"Failures {year.label}": policy.failure_rate * year.scale,
                "Availability (%)": 100 * availability_of(comparison, policy, hours_in_unit),
                **(
                    {"Saving (%)": 100 * saving.share, "95% from (%)": 100 * low, "95% to (%)": 100 * high}
                    if others
                    else {}
                ),
                "Advice": "Recommended" if policy.name == comparison.recommended else policy.withheld,
                "Notes": " ".join(policy.marks),
            }
        )
    order = list(rows[-1])
    return pd.DataFrame(rows, columns=order).dropna(axis=1, how="all")


def policies_in_brief(comparison: Comparison, year: Year, hours_in_unit: float | None) -> pd.DataFrame:
    """The same table with the saving and its interval in one cell, to fit a page."""
    table = policies(comparison, year, hours_in_unit)
    brief = table[
        [name for name in table if name not in ("Advice", "Notes", "Saving (%)", "95% from (%)", "95% to (%)")]
    ].copy()

    for name in brief.columns[2:4]:
        brief[name] = brief[name].map(rounded)

    def saving(policy: Policy) -> str:
        if policy.name == "current" or abs(policy.saving.share) < 1e-9:
            return ""
        return (
            f"{number(1 - policy.saving.share, 2)} times today's"
            if policy.saving.share < -0.5
            else describe_saving(policy.saving).removeprefix("about ")
        )

    brief[f"Saving in {comparison.costs.settings.objective} (95% interval)"] = [
        saving(p) for p in comparison.policies.values()
    ]
    brief["Policy"] = [
        p.title + (" (recommended)" if p.name == comparison.recommended else "") for p in comparison.policies.values()
    ]
    return brief


def policy_notes(comparison: Comparison) -> list[str]:
    """Why a policy is not advised or not scored, and what to bear in mind about its figure."""
    notes = [
        f"{p.title}: {' '.join(filter(None, [p.withheld, *p.marks]))}"
        for p in comparison.policies.values()
        if p.withheld or p.marks
    ]
    return notes + [f"{TITLES[name]} is not scored. {reason}" for name, reason in comparison.unsupported.items()]


def job_name(key: str) -> str:
    kind, _, name = key.partition(":")
    if kind == "pm":
        return pm_label(name)
    return (
        " ".join(filter(None, [name, "failure" if kind == "failure" else "overhaul or planned change"]))
        if name
        else kind.capitalize()
    )


def prices(comparison: Comparison) -> pd.DataFrame:
    rows = [
        (job_name(key), p.cost.value, ORIGINS[p.cost.origin], p.downtime.value, ORIGINS[p.downtime.origin])
        for key, p in comparison.costs.prices.items()
    ]
    return pd.DataFrame(
        rows,
        columns=["Job", f"Cost ({comparison.costs.settings.currency})", "Cost is", "Downtime (hours)", "Downtime is"],
    )


def changes(found: Findings, settings: CostSettings, year: Year) -> pd.DataFrame:
    rows = [(c.title, c.action, c.saving, c.low, c.high, c.sureness) for c in found.changes]
    return pd.DataFrame(
        rows,
        columns=[
            "Change",
            "What to do",
            f"Saving: {objective_axis(settings, year.label).lower()}",
            "95% from",
            "95% to",
            "How sure",
        ],
    )


def risks(table: pd.DataFrame) -> pd.DataFrame:
    headings = {"asset": "Asset", "shift": "Next shift (%)", "week": "Next week (%)", "month": "Next month (%)"}
    return headed(table, headings | ({"likeliest": "Likeliest subsystem"} if table["likeliest"].any() else {}))


def quarter(result: Quarter, currency: str) -> pd.DataFrame:
    names = {"failures": "Failures", "downtime": "Their downtime (hours)", "cost": f"Their direct cost ({currency})"}
    return headed(
        result.table.rename(index=names).reset_index(),
        {"index": "In the coming quarter", "mean": "Expected", "low": "90% from", "high": "90% to"},
    )


def due(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    table = table.assign(overdue=np.where(table["overdue"], "OVERDUE", "")).dropna(axis=1, how="all")
    headings = {
        "asset": "Asset",
        "job": "Next job",
        "overdue": "Status",
        "date": "Expected date",
        "meter_now": f"Age now ({unit})",
        "due_at": f"Due at ({unit})",
        "remaining": f"To go ({unit})",
        "risk": "Risk of failing first (%)",
    }
    return headed(table, headings)


def cell_text(value: object, places: int | None = None) -> str:
    """A cell of a table that is shown as text."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%d %b %Y}"
    if isinstance(value, float | int | np.number) and not isinstance(value, bool):
        return number(float(value), 4) if places is None or not math.isfinite(value) else f"{value:,.{places}f}"
    return str(value)


def as_text(table: pd.DataFrame, mixed: bool = False) -> pd.DataFrame:
    """With `mixed`, a column holds unlike quantities, and each number keeps its own four figures."""
    places = {name: decimals(table[name]) if table[name].dtype.kind in "fi" and not mixed else None for name in table}
    text = pd.DataFrame({name: [cell_text(value, places[name]) for value in table[name]] for name in table})
    for name in (name for name in table if "p-value" in name):
        text[name] = ["" if pd.isna(p) else "under 0.001" if p < 0.001 else f"{p:.3f}" for p in table[name]]
    return text


def _without_subject(assessment: Assessment) -> str:
    text = summary(assessment).removeprefix(f"{assessment.subject}: ")
    return text[0].upper() + text[1:]


def grouped_cautions(assessments: Sequence[Assessment]) -> list[str]:
    """Each caution once, naming the subsystems that it applies to unless it applies to all."""
    subjects: dict[str, list[str]] = {}
    for assessment in assessments:
        for caution in cautions(assessment):
            subjects.setdefault(caution.text, []).append(assessment.subject)
    return [
        text if len(names) == len(assessments) else f"{listed(names)}: {lower_first(text)}"
        for text, names in subjects.items()
    ]


def scenarios(table: pd.DataFrame, currency: str) -> pd.DataFrame:
    names = FIGURES | {
        "availability": "Fleet availability (%)",
        "asset_availability": "Mean asset availability (%)",
        "cost": f"Cost ({currency})",
    }
    values = table[["mean", "margin", "change", "change_margin"]].mul(
        np.where(table["figure"].str.endswith("availability"), 100, 1), axis=0
    )
    headings = {
        "scenario": "Scenario",
        "figure": "Figure",
        "mean": "Mean",
        "margin": "± (95%)",
        "change": "Change from the first",
        "change_margin": "± of the change (95%)",
    }
    return headed(values.assign(scenario=table["scenario"], figure=table["figure"].map(names)), headings)


def scenarios_in_brief(table: pd.DataFrame) -> pd.DataFrame:
    """Each figure with, in brackets, its change from the first scenario and that change's 95% margin."""

    def cell(row: pd.Series) -> str:
        share = row["figure"].endswith("availability")
        value = f"{row['mean']:.1%}" if share else number(row["mean"])
        change = (
            f"{100 * row['change']:+.2f} ± {100 * row['change_margin']:.2f}"
            if share
            else f"{'+' if row['change'] > 0 else ''}{number(row['change'], 2)} ± {number(row['change_margin'], 2)}"
        )
        return value if row["scenario"] == table["scenario"].iloc[0] else f"{value} ({change})"

    cells = table.assign(cell=table.apply(cell, axis=1)).pivot(index="scenario", columns="figure", values="cell")
    return (
        cells.loc[table["scenario"].unique(), list(FIGURES)]
        .rename(columns=FIGURES)
        .rename_axis("Scenario")
        .reset_index()
    )


def row_outcomes(intake: Intake) -> pd.DataFrame:
    return headed(
        intake.reasons().astype({"outcome": str}), {"outcome": "Source rows", "reason": "Why", "rows": "Rows"}
    )


def hazard_ratios(assessment: Assessment, cox: CoxResult | None) -> pd.DataFrame:
    def ratio(*logs: float) -> str:
        estimate, low, high = (number(math.exp(min(value, 700))) for value in logs)
        return f"{estimate} ({low} to {high})"

    rows, second = [], cox.table.set_index("term") if cox else pd.DataFrame()
    for term in assessment.fit.problem.covariates.terms:
        key = f"coefficient.{term.name}"
        row = {
            "Condition": term.meaning,
            "Hazard ratio (95%)": ratio(assessment.fit.estimates[key], *assessment.intervals[key]),
        }
        if term.name in second.index:
            row["Cox hazard ratio (95%)"] = ratio(*second.loc[term.name, ["coefficient", "low", "high"]])
            row["p-value of a steady effect"] = second.at[term.name, "proportional_p"]
        rows.append(row)
    return pd.DataFrame(rows)


def limited_strategies(result: Strategies, comparison: Comparison) -> pd.DataFrame:
    unit, today = comparison.menu.machine.unit, comparison.policies["current"].rate
    rows = [
        (
            name,
            ", ".join(number(length, 4) for length in cycle.intervals[:4]),
            "more than were tried" if cycle.best is None else str(cycle.best),
            cycle.rates.min() / today,
        )
        for name, cycle in result.cycles.items()
    ]
    return pd.DataFrame(
        rows,
        columns=[
            "Strategy",
            f"First intervals ({unit})",
            "Best number of PMs before an overhaul",
            f"Times today's {comparison.costs.settings.objective}",
        ],
    )


def best_and_worst(intervals: pd.DataFrame, unit: str) -> dict[str, pd.DataFrame]:
    """Of the intervals that ran their course, by the chance of getting through with no failure."""
    whole = intervals[(intervals["until"] != "End of records") & (intervals["after"] != "Start of records")]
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
