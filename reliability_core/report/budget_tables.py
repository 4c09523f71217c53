"""The register and the budget as tables, and as JSON. The keys are public: add to them, and never rename one."""

import math

import numpy as np
import pandas as pd

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.budget import Budget, budget
from reliability_core.analysis.register import tracked
from reliability_core.components.forecast import TOTAL
from reliability_core.components.register import Component
from reliability_core.report.answers import Json
from reliability_core.report.cells import headed
from reliability_core.spreadsheet import to_xlsx
from reliability_core.wording.budget import BASES, LEFT_OUT, OUTCOMES, budget_answer, budget_notes, orders_text
from reliability_core.wording.components import component_title, span


def _figures(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def components(found: Budget) -> pd.DataFrame:
    """A row for each, the dearest in the next year first."""
    year, unit, currency = found.next_year, found.unit, found.currency
    rows = [
        {
            "Component": component_title(name),
            "Changed so far": len(line.tracked.component.change_outs),
            f"Mean life ({unit})": _figures(line.expected.life.estimate.mean, 2),
            "95% interval": span(line.expected.life.intervals["mean"], 2),
            "From": BASES[line.basis],
            f"Cost of one ({currency})": _figures(line.cost),
            "Units next year": round(year.at[name, "units"], 1),
            f"Cost next year ({currency})": _figures(year.at[name, "cost"], 2),
        }
        for name, line in found.lines.items()
    ]
    return pd.DataFrame(rows).sort_values(f"Cost next year ({currency})", ascending=False, kind="stable")


def _periods(table: pd.DataFrame, currency: str) -> pd.DataFrame:
    names = table["component"].map(lambda name: component_title(name) or "All")
    table = table.assign(component=names, end=table["end"] - pd.Timedelta(days=1), units=table["units"].round(2))
    money = {"cost": "Cost", "cost_low": "Cost, 90% from", "cost_high": "Cost, 90% to"}
    headings = {"component": "Component", "start": "From", "end": "To", "units": "Units"}
    headings |= {"units_low": "Units, 90% from", "units_high": "Units, 90% to"}
    table[list(money)] = table[list(money)].map(_figures)
    return headed(table, headings | {name: f"{heading} ({currency})" for name, heading in money.items()})


def years(found: Budget) -> pd.DataFrame:
    """The total for each financial year, or the part of it that is forecast."""
    table = found.forecast.years
    return _periods(table[table["component"] == TOTAL], found.currency).drop(columns="Component").round({"Units": 1})


def positions(found: Budget, rows: pd.DataFrame) -> pd.DataFrame:
    """Some rows of `Budget.positions`: what is in each, and its next change-out. The soonest is first."""
    table = rows.sort_values("next_date", kind="stable")
    status = np.select([table["past_target"], ~table["age_known"]], ["Past its life", "May be older"], "")
    table = table.assign(component=table["component"].map(component_title), status=status, age=table["age"].round())
    headings = {"asset": "Machine", "component": "Component", "position": "Position", "fitted": "Fitted"}
    headings |= {"age": f"Age ({found.unit})", "limit": "Target or mean life", "status": "Note"}
    headings |= {"next_date": "Next change-out", "next_date_low": "90% from", "next_date_high": "90% to"}
    return headed(table.assign(limit=table["limit"].map(_figures)), headings | {"chance_in_year": "In a year (%)"})


def spares(found: Budget) -> pd.DataFrame:
    """The stock to hold of each component."""
    table = found.forecast.spares
    headings = {"component": "Component", "lead_time": "Lead time (days)", "demand": "Used in a lead time"}
    headings |= {"hold": "Spares to hold", "fill_rate": "Change-outs that find one (%)"}
    return headed(table.assign(component=table["component"].map(component_title)), headings)


def lives(component: Component, unit: str, currency: str) -> pd.DataFrame:
    """Each life, with the orders of the change-out that ended it."""
    rows = [
        {
            "Machine": life.asset,
            "Position": life.position,
            "From": pd.Timestamp(life.start_date),
            "To": pd.Timestamp(life.end_date),
            f"Life ({unit})": float(f"{life.length:.5g}"),
            "Start": "Known" if life.start_known else "Unknown",
            "Ended": OUTCOMES[life.outcome],
            f"Cost ({currency})": life.removed.cost if life.removed else math.nan,
            "Orders": orders_text(life.removed.orders) if life.removed else "",
        }
        for life in component.lives
    ]
    return pd.DataFrame(rows)


def left_out(component: Component, currency: str) -> pd.DataFrame:
    """The orders that were not counted as change-outs, and why."""
    rows = [(o.order.asset, orders_text([o.order]), o.order.cost, LEFT_OUT[o.reason]) for o in component.left_out]
    return pd.DataFrame(rows, columns=["Machine", "Order", f"Cost ({currency})", "Why"])


def register_sheets(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The lives of every major component, and the orders that were left out."""
    unit, currency = analysis.log.unit, analysis.settings.costs.currency
    parts = {component_title(name): one.component for name, one in tracked(analysis).items()}
    sheets = {
        "Component lives": {name: lives(part, unit, currency) for name, part in parts.items()},
        "Not change-outs": {name: left_out(part, currency) for name, part in parts.items() if part.left_out},
    }
    return {name: pd.concat(tables, names=["Component"]).reset_index(0) for name, tables in sheets.items() if tables}


def budget_sheets(found: Budget) -> dict[str, pd.DataFrame]:
    """For the budget's workbook."""
    return {
        "Budget by year": _periods(found.forecast.years, found.currency),
        "Budget by quarter": _periods(found.forecast.quarters, found.currency),
        "Components": components(found),
        "Positions": positions(found, found.positions),
        "Spares": spares(found),
        "Budget assumptions": pd.DataFrame({"Text": [str(budget_answer(found)), *budget_notes(found)]}),
    }


def workbook(analysis: Analysis) -> bytes:
    """The budget and the register, for Excel."""
    return to_xlsx(budget_sheets(budget(analysis)) | register_sheets(analysis))


def _records(table: pd.DataFrame) -> list[Json]:
    dates = {name: table[name].dt.strftime("%Y-%m-%d") for name in table if table[name].dtype.kind == "M"}
    return table.assign(**dates).to_dict("records")


def forecast_json(found: Budget) -> Json:
    """The `forecast` of `minerel life`. Each period has the total, and the same figures for each component."""

    def periods(table: pd.DataFrame) -> list[Json]:
        figures = table.drop(columns=["start", "end", "whole"]).set_index("component")
        parts = [rows.drop(TOTAL).to_dict("index") for _, rows in figures.groupby(table["start"].to_numpy())]
        totals = _records(table[table["component"] == TOTAL].drop(columns="component"))
        return [total | {"components": own} for total, own in zip(totals, parts, strict=True)]

    result = found.forecast
    return {
        "start": found.start.isoformat(),
        "summary": str(budget_answer(found)),
        "next_year": periods(result.years_ahead)[0],
        "years": periods(result.years),
        "quarters": periods(result.quarters),
        "lives": {
            name: {"mean": (life := line.expected.life).estimate.mean, "interval": life.intervals["mean"]}
            | {"basis": line.basis.name.lower(), "cost": line.cost, "target": line.target}
            for name, line in found.lines.items()
        },
        "positions": _records(found.positions),
        "spares": result.spares.set_index("component").to_dict("index"),
        "warnings": budget_notes(found),
    }
