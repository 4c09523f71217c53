"""Headings and cells of a result table: units, decimal places and text."""

import math

import numpy as np
import pandas as pd

from reliability_core.words import number

_PLACES = {"Log-likelihood": 2, "AIC": 1, "BIC": 1, "Akaike weight (%)": 1, "Units next year": 1}
"""Columns that are read by their differences, however large they are."""


def decimals(column: pd.Series) -> int:
    """Enough places to give a typical value three figures."""
    if column.name in _PLACES:
        return _PLACES[column.name]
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
