"""Policies, prices, due lists and scenarios as tables, for the pages, the report and the workbook alike."""

import math

import numpy as np
import pandas as pd

from reliability_core.analysis.analysis import Analysis, Year
from reliability_core.analysis.details import due_jobs
from reliability_core.analysis.findings import Findings
from reliability_core.analysis.limited import Strategies
from reliability_core.charts.fleet import FIGURES
from reliability_core.policies.candidates import TITLES
from reliability_core.policies.comparison import Comparison, Policy, describe_saving
from reliability_core.policies.costs import Amount, Costs, CostSettings
from reliability_core.report.cells import headed
from reliability_core.words import listed, number, percent, pm_label, rounded

ORIGINS = {"typed": "typed", "log": "from the records", "assumed": "ASSUMED"}


def objective_axis(settings: CostSettings, label: str) -> str:
    return f"Cost {label} ({settings.currency})" if settings.objective == "cost" else f"Downtime {label} (hours)"


def availability_of(comparison: Comparison, policy: Policy, hours_in_unit: float | None) -> float:
    """Running over running plus downtime. NaN where that would rest on assumed downtimes or an unknown unit."""
    machine = comparison.candidates.machine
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
                "Mechanical availability (%)": 100 * availability_of(comparison, policy, hours_in_unit),
                **(
                    {"Saving (%)": 100 * saving.share, "95% from (%)": 100 * low, "95% to (%)": 100 * high}
                    if others
                    else {}
                ),
                "Advice": "Recommended" if policy.name == comparison.recommended else policy.withheld,
                "Notes": " ".join(policy.caveats),
            }
        )
    order = list(rows[-1])
    return pd.DataFrame(rows, columns=order).dropna(axis=1, how="all")


def policies_in_brief(comparison: Comparison, year: Year, hours_in_unit: float | None) -> pd.DataFrame:
    """The same table with the saving and its interval in one cell, to fit a page."""
    table, objective = policies(comparison, year, hours_in_unit), comparison.costs.settings.objective
    brief = table.drop(columns=["Advice", "Notes", "Saving (%)", "95% from (%)", "95% to (%)"], errors="ignore")
    for name in brief.columns[2:4]:
        brief[name] = brief[name].map(rounded)

    def saving(policy: Policy) -> str:
        if policy.name == "current" or abs(policy.saving.share) < 1e-9:
            return ""
        if policy.saving.share < -0.5:
            return f"None: {number(1 - policy.saving.share, 2)} times today's {objective}"
        return describe_saving(policy.saving).removeprefix("about ")

    if any(savings := [saving(policy) for policy in comparison.policies.values()]):
        brief[f"Saving in {objective} (95% interval)"] = savings
    brief["Policy"] = [
        p.title + (" (recommended)" if p.name == comparison.recommended else "") for p in comparison.policies.values()
    ]
    return brief


def policy_notes(comparison: Comparison) -> list[str]:
    """Why a policy is not advised or not scored, and what to bear in mind about its figure."""
    notes = [
        f"{p.title}: {' '.join(filter(None, [p.withheld, *p.caveats]))}"
        for p in comparison.policies.values()
        if p.withheld or p.caveats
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


def origin(amount: Amount) -> str:
    return ORIGINS[amount.origin] + (f"; {percent(amount.unknown)} unknown" if amount.unknown else "")


def price_cautions(costs: Costs) -> list[str]:
    """The prices of failures that rest on only some of them."""
    measure = costs.settings.objective
    shares = {key: getattr(price, measure).unknown for key, price in costs.prices.items() if key.startswith("failure:")}
    named = [f"{job_name(key)} {percent(share)}" for key, share in shares.items() if share]
    text = f"The price of a failure leaves out those with no {measure} on record: {listed(named, 12)}."
    return [text] if named else []


def prices(comparison: Comparison) -> pd.DataFrame:
    rows = [
        (job_name(key), p.cost.value, origin(p.cost), p.downtime.value, origin(p.downtime))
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


def due_sheets(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The workbook of the plan."""
    subsystem, spans = analysis.settings.selection.subsystem, {"Due list": 0.0, "Next 13 weeks": 91.0}
    return {name: due(due_jobs(analysis, subsystem, days), analysis.log.unit) for name, days in spans.items()}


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


SCENARIO_MARGINS = (
    "In brackets: the change from the first scenario, with its 95% margin. All scenarios meet the same luck. The "
    "margin is the simulation's own; it leaves out any doubt about the lives and costs that were put in."
)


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


def limited_strategies(result: Strategies, comparison: Comparison) -> pd.DataFrame:
    unit, today = comparison.candidates.machine.unit, comparison.policies["current"].rate
    rows = [
        (
            name,
            ", ".join(number(length, 4) for length in cycle.intervals[:4]),
            "more than were tried" if cycle.best is None else str(cycle.best),
            cycle.rates.min() / today,
        )
        for name, cycle in result.items()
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
