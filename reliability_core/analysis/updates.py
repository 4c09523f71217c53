"""What changed when another export was added to a study."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.errors import InputError
from reliability_core.models.assessment import Assessment
from reliability_core.study.files import Study
from reliability_core.study.settings import Selection
from reliability_core.words import listed, number


def what_changed(before: Study, after: Study, cache: ResultCache) -> pd.DataFrame:
    """Each figure and conclusion that differs. Both sides take today's choices, so that only the export counts."""
    whole = replace(after, settings=after.settings.changed(selection=Selection()))
    try:
        old = _facts(analysis_of(replace(whole, sources=before.sources), cache))
    except InputError:
        old = _facts(analysis_of(replace(before, settings=whole.settings), cache))
    new = _facts(analysis_of(whole, cache))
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
