"""Too few failures."""

from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.records import Records


@dataclass(frozen=True)
class FewFailures(Doubt):
    """Too few failures to rely on, for a model of this size."""

    failures: int
    needed: int
    allows = Grade.CANNOT_TELL


def few_for_model(assessment: Assessment) -> FewFailures | None:
    fit = assessment.fit
    needed = max(criteria.ENOUGH_FAILURES, criteria.FAILURES_A_PARAMETER * fit.size)
    return FewFailures(fit.histories.failures, needed) if fit.histories.failures < needed else None


def few_for_machine(records: Records) -> FewFailures | None:
    failures = records.histories.failures
    return FewFailures(failures, criteria.ENOUGH_FAILURES) if failures < criteria.ENOUGH_FAILURES else None
