"""Records that do not say how old the machines were."""

from dataclasses import dataclass

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records
from reliability_core.models.model import PERFECT


@dataclass(frozen=True)
class UnknownEntryAge(Doubt):
    """The age when the records begin is unknown. It was `fitted` as one for all, or else taken as zero."""

    fitted: bool


def unknown_entry_age(assessment: Assessment) -> UnknownEntryAge | None:
    fit = assessment.fit
    return None if fit.histories.entry_known else UnknownEntryAge("entry_age" in fit.parameters)


@dataclass(frozen=True)
class LateStart(Doubt):
    """Histories read as from new seem to begin mid-life, which would invent wear-out."""

    allows = Grade.CANNOT_TELL


def late_start(assessment: Assessment) -> LateStart | None:
    histories = assessment.fit.histories
    busy = (np.diff(histories.offsets) > 5) & (histories.entry == 0)
    first = histories.age[histories.offsets[:-1]][busy]
    usual = (histories.end[busy] - first) / (np.diff(histories.offsets)[busy] - 1)
    # Steep wear-out also starts slowly, but then the next gaps are long too.
    following = (histories.age[histories.offsets[:-1][busy] + 4] - first) / 4
    late = busy.any() and np.mean(first > criteria.LATE_START * np.maximum(usual, following)) >= 0.5
    return LateStart() if late and histories.entry_known else None


@dataclass(frozen=True)
class NeedsAgeSinceNew(Doubt):
    """An overhaul falls due by age since new, which the records do not give."""

    allows = Grade.CANNOT_TELL


def needs_age_since_new(proposal: Proposal, records: Records) -> NeedsAgeSinceNew | None:
    ages = any(a.wears and a.fit.form.repair != PERFECT for a in records.assessments)
    return NeedsAgeSinceNew() if proposal.age and ages and not records.histories.entry_known else None
