"""A model that does not describe the records."""

from dataclasses import dataclass, field

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt, Grade


@dataclass(frozen=True)
class FailedFit(Doubt):
    """The search found no peak, or no finite best value for the `runaway` parameters."""

    runaway: tuple[str, ...]
    allows = Grade.CANNOT_TELL


def failed_fit(assessment: Assessment) -> FailedFit | None:
    fit = assessment.fit
    return FailedFit(fit.runaway) if fit.runaway or not fit.converged else None


@dataclass(frozen=True)
class PoorFit(Doubt):
    """Failures are spaced or timed differently from what the model expects. A very poor fit bars advice."""

    allows: Grade = field(compare=False)


def poor_fit(assessment: Assessment) -> PoorFit | None:
    grade = Grade.CANNOT_TELL if assessment.fit_p_value < criteria.VERY_POOR_FIT else Grade.CHANGE
    return None if assessment.fits_well else PoorFit(grade)


@dataclass(frozen=True)
class FailedBacktest(Doubt):
    """The model predicted the last 30% of failures no better than a constant rate."""


def failed_backtest(assessment: Assessment) -> FailedBacktest | None:
    test = assessment.backtest
    return FailedBacktest() if assessment.fit.form.baseline != "constant" and test and test.gain <= 0 else None
