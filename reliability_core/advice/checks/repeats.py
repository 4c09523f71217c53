"""Repeat failures."""

from dataclasses import dataclass

from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt


@dataclass(frozen=True)
class Episodes(Doubt):
    """This share of the failures are repeats. The model is of first failures, and each carries its repeats' cost."""

    share: float


def episodes(assessment: Assessment) -> Episodes | None:
    repeats = len(assessment.screened.repeats[0])
    return Episodes(round(repeats / assessment.failures, 2)) if repeats else None
