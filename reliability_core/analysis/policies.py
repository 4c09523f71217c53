"""What follows from a comparison of policies: other costs, the limits, and the evidence."""

import pandas as pd

from reliability_core.advice import sensitivity
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.evidence import Evidence, evidence
from reliability_core.advice.proposal import Proposal
from reliability_core.analysis.analysis import Analysis, Year, by_analysis
from reliability_core.models.schedule import Schedule
from reliability_core.policies.catalogue.tiered import limits_for


def at_other_costs(comparison: Comparison) -> pd.DataFrame:
    """Each policy's saving, from a tenth to ten times the cost of a failure."""
    return sensitivity.sensitivity(comparison)


@by_analysis
def model_free(analysis: Analysis, subsystem: str | None, own_visits: bool = False) -> Evidence | None:
    """What the records show without a model, about the policy that the verdict is on."""
    comparison = analysis.comparison(subsystem, own_visits)
    return evidence(comparison.verdict.proposal, comparison.records) if comparison.records else None


def availability_points(proposal: Proposal, today: Proposal, year: Year) -> float | None:
    """The gain in availability, in points. They are of calendar time, as on the overview, if a year's use is known."""
    if not (today.availability and proposal.availability):
        return None
    if year.origin is None:
        return 100 * (proposal.availability - today.availability)
    return 100 * (today.totals.downtime - proposal.totals.downtime) * year.scale / year.assets / (24 * 365.25)


def usual_limits(current: Schedule) -> dict[str, tuple[float, float]]:
    """The shortest and longest interval of each service, unless the user types others."""
    return limits_for(current, {})
