"""What follows from a comparison of policies: other costs, the limits, and the due list."""

import pandas as pd

from reliability_core.advice import sensitivity
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.evidence import Evidence, evidence
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.models.schedule import Schedule
from reliability_core.policies.catalogue.tiered import limits_for
from reliability_core.policies.plan import due_list


def at_other_costs(comparison: Comparison) -> pd.DataFrame:
    """Each policy's saving, from a tenth to ten times the cost of a failure."""
    return sensitivity.sensitivity(comparison)


@by_analysis
def model_free(analysis: Analysis, subsystem: str | None, own_visits: bool = False) -> Evidence | None:
    """What the records show without a model, about the policy that the verdict is on."""
    comparison = analysis.comparison(subsystem, own_visits)
    return evidence(comparison.verdict.proposal, comparison.records) if comparison.records else None


def usual_limits(current: Schedule) -> dict[str, tuple[float, float]]:
    """The shortest and longest interval of each service, unless the user types others."""
    return limits_for(current, {})


@by_analysis
def due_jobs(analysis: Analysis, subsystem: str | None, days_ahead: float = 0.0) -> pd.DataFrame:
    """Each asset's next jobs, under the policy chosen to plan by."""
    tracks, chosen = [one.track for one in analysis.assessments(subsystem)], analysis.chosen_policy(subsystem)
    return due_list(analysis.log, chosen.machine, chosen.rule, tracks, days_ahead)
