"""Policies, prices and scenarios as tables, for the pages, the report and the workbook alike."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability_core.advice.comparison import Comparison
from reliability_core.analysis.analysis import Year
from reliability_core.analysis.limited import Strategies
from reliability_core.analysis.policies import availability_points
from reliability_core.charts.fleet import FIGURES
from reliability_core.policies.pricing import Saving
from reliability_core.report.cells import headed
from reliability_core.wording.answer import joined
from reliability_core.wording.costs import job_name, origin, year_label
from reliability_core.wording.findings import Card
from reliability_core.wording.policies import caveats, describe_saving, rule_of, strategy_name, title, withheld
from reliability_core.words import number, rounded


def policies(comparison: Comparison, year: Year, brief: bool = False) -> pd.DataFrame:
    """A row a policy. A `brief` table, to fit a page, has rounded totals and the saving in one cell."""
    settings, span, rows = comparison.costs.settings, year_label(year), []
    for policy in comparison.policies.values():
        today, advice = policy is comparison.current, comparison.verdict
        label = (
            "recommended"
            if policy is comparison.recommended
            else "to try"
            if advice.trial and policy is advice.proposal
            else ""
        )
        cost, failures = policy.totals.cost * year.scale, policy.totals.failures * year.scale
        points = availability_points(policy, comparison.current, year)
        row: dict[str, object] = {
            "Policy": title(policy) + f" ({label})" * (bool(label) and brief),
            "Rule": rule_of(policy),
            f"Cost {span} ({settings.currency})": rounded(cost) if brief else cost,
            f"Failures {span}": rounded(failures) if brief else failures,
            "Availability gained (points)": math.nan if today or points is None else round(points, 1),
        }
        if brief:
            row[f"Saving in {settings.objective} (95% interval)"] = _saving(policy.saving, settings.objective)
        else:
            shares = (policy.saving.share, *(policy.saving.interval or (math.nan, math.nan)))
            for name, share in zip(("Saving (%)", "95% from (%)", "95% to (%)"), shares, strict=True):
                row[name] = math.nan if today else 100 * share
            row |= {"Advice": label.capitalize() or withheld(policy), "Notes": joined(*caveats(policy))}
        rows.append(row)
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def _saving(saving: Saving, objective: str) -> str | None:
    if saving.share < -0.5:
        return f"None: {number(1 - saving.share, 2)} times today's {objective}"
    return describe_saving(saving) if abs(saving.share) > 1e-9 else None


def prices(comparison: Comparison) -> pd.DataFrame:
    """Each job's cost and downtime, and where they came from."""
    rows = [
        (job_name(key), p.cost.value, origin(p.cost), p.downtime.value, origin(p.downtime))
        for key, p in comparison.costs.prices.items()
    ]
    return pd.DataFrame(
        rows,
        columns=["Job", f"Cost ({comparison.costs.settings.currency})", "Cost is", "Downtime (hours)", "Downtime is"],
    )


def changes(shown: Sequence[Card], axis: str) -> pd.DataFrame:
    """The findings, for the workbook."""
    rows = [(c.title, c.action, c.finding.saving, c.finding.low, c.finding.high, c.outlay, c.sureness) for c in shown]
    return pd.DataFrame(
        rows,
        columns=["Change", "What to do", f"Saving: {axis.lower()}", "95% from", "95% to", "What it takes", "How sure"],
    )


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


def limited_strategies(result: Strategies, comparison: Comparison) -> pd.DataFrame:
    """Each strategy's first intervals, and its cheapest cycle against today."""
    rows = [
        {
            "Strategy": strategy_name(strategy),
            f"First intervals ({comparison.machine.unit})": ", ".join(number(x, 4) for x in cycle.intervals[:4]),
            "Best number of PMs before an overhaul": "more than were tried" if cycle.best is None else str(cycle.best),
            f"Times today's {comparison.costs.settings.objective}": cycle.rates.min() / cycle.today,
        }
        for strategy, cycle in result.items()
    ]
    return pd.DataFrame(rows)
