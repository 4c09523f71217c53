"""How the choice of policy moves with the cost of a failure."""

import math

import numpy as np
import pandas as pd

from reliability_core.policies.comparison import OVERHAULS, WORTH_IT, Comparison
from reliability_core.policies.options import Options
from reliability_core.policies.pricing import price


def sensitivity(comparison: Comparison) -> pd.DataFrame:
    """Each policy's best `saving` and its `setting` at `factor` times the failure cost, and which is `cheapest`."""
    factors, rows = np.geomspace(0.1, 10, 81), []
    today = comparison.policies["current"].priced
    allowed = {name for name, p in comparison.policies.items() if not p.withheld or "assumed" in p.withheld}
    for name, options in comparison.candidates.options.items():
        if (
            isinstance(options, Options)
            and name != "own"
            and (
                name in allowed or (name in comparison.unsupported and not comparison.candidates.machine.current.tiers)
            )
        ):
            priced = price(options, comparison.candidates.machine, comparison.costs)
            rates = priced.planned[0] + factors[:, None] * priced.unplanned[0]
            saving = 1 - rates.min(axis=1) / (today.planned[0, 0] + factors * today.unplanned[0, 0])
            picks = rates.argmin(axis=1)
            inside = (
                (picks > 0) & (picks < len(options.x) - 6) if name in OVERHAULS else np.ones(len(picks), dtype=bool)
            )
            rows.append(
                pd.DataFrame({"factor": factors, "policy": name, "saving": saving, "setting": options.x[picks]})[inside]
            )
    table = pd.concat(rows, ignore_index=True)
    handicap = table["saving"] - WORTH_IT * (table["policy"] != "current") - 0.001 * (table["policy"] == "dynamic")
    return table.assign(
        cheapest=table.index.isin(handicap.groupby(table["factor"]).idxmax()),
        setting=table["setting"].replace(math.inf, np.nan),
    )


def flips(table: pd.DataFrame) -> list[tuple[float, str, str]]:
    """Where the cheapest policy changes as failures get dearer: the factor, the policy below it and the one above."""
    winners = table[table["cheapest"]].sort_values("factor")
    factors, names = winners["factor"].to_numpy(), winners["policy"].tolist()
    return [
        (math.sqrt(factors[i - 1] * factors[i]), names[i - 1], names[i])
        for i in range(1, len(names))
        if names[i] != names[i - 1]
    ]
