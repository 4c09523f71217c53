"""How the choice of policy moves with the cost of a failure."""

import math

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.checks.assumed_inputs import AssumedPrices
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.grades import Grade
from reliability_core.policies.catalogue.current import CURRENT
from reliability_core.policies.options import NoOptimum, Options
from reliability_core.policies.policy import Policy
from reliability_core.policies.pricing import price


def sensitivity(comparison: Comparison) -> pd.DataFrame:
    """Each policy's best `saving` and its `setting` at `factor` times the failure cost, and which is `cheapest`."""
    factors, rows = np.geomspace(0.1, 10, 81), list[pd.DataFrame]()
    today, machine = comparison.current.priced, comparison.machine
    for policy, options in comparison.candidates.options.items():
        if isinstance(options, Options) and _competes(policy, comparison):
            priced = price(options, today.options, machine, comparison.costs)
            rates = priced.planned[0] + factors[:, None] * priced.unplanned[0]
            saving = 1 - rates.min(axis=1) / (today.planned[0, 0] + factors * today.unplanned[0, 0])
            picks = rates.argmin(axis=1)
            inside = (picks > 0) & (picks < len(options.x) - criteria.SEARCH_EDGE) | (not policy.open_ended)
            score = saving - criteria.WORTH_IT * policy.advisable - criteria.TIE * (policy.setting == "threshold")
            columns = {"factor": factors, "policy": policy.name, "saving": saving, "setting": options.x[picks]}
            rows.append(pd.DataFrame(columns).assign(score=score)[inside])
    table = pd.concat(rows, ignore_index=True)
    cheapest = table.index.isin(table.pop("score").groupby(table["factor"]).idxmax())
    return table.assign(cheapest=cheapest, setting=table["setting"].replace(math.inf, np.nan))


def _competes(policy: Policy, comparison: Comparison) -> bool:
    """Whether other costs could make it the advice."""
    if proposal := comparison.policies.get(policy.name):
        barred = proposal.withheld and proposal.withheld.allows < Grade.TRIAL
        return (policy.advisable or policy == CURRENT) and (not barred or isinstance(proposal.withheld, AssumedPrices))
    unpaid = (NoOptimum.FREE_OVERHAUL, NoOptimum.NO_OVERHAUL_PAYS)
    return comparison.unsupported[policy.name] in unpaid and not comparison.machine.current.tiers


def flips(table: pd.DataFrame) -> list[tuple[float, str, str]]:
    """Where the cheapest policy changes as failures get dearer: the factor, the policy below it and the one above."""
    winners = table[table["cheapest"]].sort_values("factor")
    factors, names = winners["factor"].to_numpy(), winners["policy"].tolist()
    return [
        (math.sqrt(factors[i - 1] * factors[i]), names[i - 1], names[i])
        for i in range(1, len(names))
        if names[i] != names[i - 1]
    ]
