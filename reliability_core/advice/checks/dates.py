"""What is missing from the records, and what happened to all machines on one date, whatever their ages."""

import math
from dataclasses import dataclass

import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.histories import REPLACEMENT
from reliability_core.models.model import MINIMAL


@dataclass(frozen=True)
class MissingSpans(Doubt):
    """The records seem to be missing between these dates, which are left out."""

    spans: tuple[tuple[pd.Timestamp, pd.Timestamp], ...]


def missing_spans(assessment: Assessment) -> MissingSpans | None:
    spans = tuple((_date(start), _date(end)) for start, end in assessment.screened.silences)
    return MissingSpans(spans) if spans else None


@dataclass(frozen=True)
class UnrecordedServices(Doubt):
    """So many services are missing from the records, and failures dropped when they fell due. They count as done."""

    count: int


def unrecorded_services(assessment: Assessment) -> UnrecordedServices | None:
    return UnrecordedServices(count) if (count := assessment.screened.unrecorded) else None


@dataclass(frozen=True)
class CalendarEffects(Doubt):
    """The rate moved by a ratio on each of these dates, or with no date by season. It is not taken for ageing."""

    changes: tuple[tuple[pd.Timestamp | None, float], ...]


def calendar_effects(assessment: Assessment) -> CalendarEffects | None:
    patterns = sorted(assessment.screened.patterns, key=lambda pattern: pattern.day or math.inf)
    return CalendarEffects(tuple((_date(p.day) if p.day else None, p.ratio) for p in patterns)) if patterns else None


@dataclass(frozen=True)
class AgeOrDate(Doubt):
    """The rise follows the date as well as it follows age, so the two cannot be told apart."""

    allows = Grade.CANNOT_TELL


def age_or_date(assessment: Assessment) -> AgeOrDate | None:
    """Also where ageing counts from the start of the records, and not from new."""
    form = assessment.fit.form
    undone = form.pm != MINIMAL or form.repair != MINIMAL or REPLACEMENT in assessment.fit.histories.action
    from_start = not undone and assessment.intervals.get("entry_share", (0, 1))[1] < criteria.FROM_RECORDS_START
    return AgeOrDate() if assessment.wears and (assessment.screened.calendar_fits or from_start) else None


def _date(day: float) -> pd.Timestamp:
    return pd.Timestamp(day, unit="D").normalize()
