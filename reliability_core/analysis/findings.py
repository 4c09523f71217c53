"""Which few changes are worth most?"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.findings import (
    ChangeOutAge,
    Finding,
    change_out_age,
    leads,
    most_worth,
    overlap,
    policy_change,
)
from reliability_core.analysis.analysis import Analysis, Year, by_analysis
from reliability_core.analysis.register import life_of, tracked
from reliability_core.errors import InputError
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.policies.costs import failure_key


@dataclass(frozen=True, eq=False)
class Findings:
    """Savings are over `year`. `whole` is the comparison for the selection, or the reason why there is none."""

    changes: tuple[Finding, ...]
    whole: Comparison | InputError
    overlap: bool
    year: Year


@by_analysis
def findings(analysis: Analysis) -> Findings:
    """For the selection, each of its parts that wears and can be decided alone, and each major component."""
    year, use = analysis.year(), {asset: 365.25 * day for asset, day in (analysis.daily_use() or {}).items()}
    found = [age for name in tracked(analysis) if (age := advised_age(analysis, name))]
    covered = one_component_subsystems(analysis)
    try:
        whole = analysis.comparison(analysis.subsystem)
    except InputError as error:
        return Findings(most_worth(found), error, False, year)
    found += policy_change(whole, year.scale) if analysis.subsystem not in covered else []
    prices = {}
    for one in analysis.assessments(analysis.subsystem):
        if one.subsystem not in (analysis.subsystem, *covered) and one.wears and not analysis.services_matter(one):
            with suppress(InputError):
                found += policy_change(analysis.comparison(one.subsystem), year.scale)
        key = failure_key(one.subsystem)
        if one.subsystem != OTHER and not whole.costs.is_assumed(key):
            prices[one] = whole.costs.weight(key)
    found += leads(analysis.log, prices, use, year.scale)
    return Findings(changes := most_worth(found), whole, overlap(changes), year)


def one_component_subsystems(analysis: Analysis) -> dict[str, str]:
    """The subsystems whose failures are nearly all change-outs of one component, as with tyres; and that component."""
    failures, found = analysis.log.frame.query("event == 'failure'")["subsystem"].value_counts(), {}
    for name, one in tracked(analysis).items():
        failed = sum(change_out.outcome == "failure" for change_out in one.component.change_outs)
        if one.component.subsystem and failed >= criteria.ONE_COMPONENT * failures.get(one.component.subsystem, 1):
            found[one.component.subsystem] = name
    return found


def advised(analysis: Analysis) -> Finding | None:
    """The change or trial of policy for the selection, if any."""
    return next(iter(policy_change(analysis.comparison(analysis.subsystem), analysis.year().scale)), None)


def advised_age(analysis: Analysis, name: str) -> Finding | None:
    """The change or trial of this major component's change-out age, if any."""
    one, use = tracked(analysis)[name], analysis.daily_use()
    enough = one.whole and one.whole.lives.observed.sum() >= criteria.FEWEST_LIVES
    if not (enough and (life := life_of(analysis, one)) and life.replacement and life.to_failure and life.verdict.age):
        return None
    assets, lives = {each.asset for each in one.component.lives}, life.data.lives
    running = 365.25 * sum(day for asset, day in use.items() if asset in assets) if use else analysis.year().scale
    running *= len(one.component.positions)
    fit, ages = life.to_failure.estimate, np.linspace(0, life.verdict.age, 200)
    survival = np.exp(-((ages / fit.eta) ** fit.beta))
    today = lives.planned.sum() / sum(x.length - x.entry for x in one.component.lives if x.usable)
    outlay = life.prices.planned * (survival[-1] / np.trapezoid(survival, ages) - today) * running
    what, total = ChangeOutAge(name, life.verdict, life.practice.on_condition), life.replacement.today[0] * running
    return change_out_age(what, one.component.subsystem or None, total, outlay)
