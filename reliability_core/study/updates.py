"""What changed when another export was added to a study."""

from contextlib import suppress

import pandas as pd

from reliability_core.errors import InputError
from reliability_core.models.assessment import Assessment
from reliability_core.study.analysis import Analysis
from reliability_core.words import listed, number


def what_changed(before: Analysis, after: Analysis) -> pd.DataFrame:
    """Each figure and conclusion `before` and `after`, for those that differ."""
    old, new = _facts(before), _facts(after)
    rows = [(name, old.get(name, "-"), new.get(name, "-")) for name in {**new, **old} if old.get(name) != new.get(name)]
    return pd.DataFrame(rows, columns=["What", "Before", "Now"])


def _facts(analysis: Analysis) -> dict[str, str]:
    log, frame = analysis.log, analysis.log.frame
    facts = {
        "Records end": f"{log.windows['last'].max():%d %b %Y}" if log.dated else "-",
        "Assets": listed(log.assets, 30),
        "Failures": f"{log.failures:,}",
        "Planned jobs": f"{frame['event'].isin(['pm', 'replacement']).sum():,}",
    }
    with suppress(InputError):
        histories = analysis.histories(None)
        facts[f"Mean time between failures, {log.unit}"] = number(histories.exposure / max(histories.failures, 1))
        facts |= {assessment.subject: _pattern(assessment) for assessment in analysis.assessments(None)}
        comparison = analysis.comparison(None)
        policy = comparison.policies[comparison.recommended]
        facts["Advice"] = "Keep current practice" if policy.name == "current" else policy.rule
    return facts


def _pattern(assessment: Assessment) -> str:
    return "no wear-out shown" if assessment.ageing == "none shown" else assessment.ageing
