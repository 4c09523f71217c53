"""Which few changes are worth most?"""

from contextlib import suppress
from dataclasses import dataclass

from reliability_core.advice.comparison import Comparison
from reliability_core.advice.findings import Finding, leads, most_worth, overlap, policy_change
from reliability_core.analysis.analysis import Analysis, Year, by_analysis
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
    """For the selection, and for each of its parts that wears and can be decided alone."""
    year = analysis.year()
    try:
        whole = analysis.comparison(analysis.subsystem)
    except InputError as error:
        return Findings((), error, False, year)
    found, use = policy_change(whole, year.scale), {a: 365.25 * day for a, day in (analysis.daily_use() or {}).items()}
    prices = {}
    for one in analysis.assessments(analysis.subsystem):
        if one.subsystem != analysis.subsystem and one.wears and not analysis.services_matter(one):
            with suppress(InputError):
                found += policy_change(analysis.comparison(one.subsystem), year.scale)
        key = failure_key(one.subsystem)
        if one.subsystem != OTHER and not whole.costs.is_assumed(key):
            prices[one] = whole.costs.weight(key)
    found += leads(analysis.log, prices, use, year.scale)
    return Findings(changes := most_worth(found), whole, overlap(changes), year)
