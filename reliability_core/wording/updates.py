"""What an added export changed."""

from contextlib import suppress

import pandas as pd

from reliability_core.analysis.analysis import Analysis
from reliability_core.errors import InputError
from reliability_core.wording.policies import rule_of
from reliability_core.words import day, listed, number


def what_changed(before: Analysis, after: Analysis) -> pd.DataFrame:
    """Each figure and conclusion that differs."""
    old, new = _facts(before), _facts(after)
    rows = [(name, old.get(name, "-"), new.get(name, "-")) for name in {**new, **old} if old.get(name) != new.get(name)]
    return pd.DataFrame(rows, columns=["What", "Before", "Now"])


def _facts(analysis: Analysis) -> dict[str, str]:
    log, frame = analysis.log, analysis.log.frame
    facts = {
        "Records end": day(log.windows["last"].max() - pd.Timedelta(seconds=1)) if log.dated else "-",
        "Assets": listed(log.assets, 30),
        "Failures": f"{log.failures:,}",
        "Planned jobs": f"{frame['event'].isin(['pm', 'replacement']).sum():,}",
    }
    with suppress(InputError):
        histories = analysis.histories(None)
        facts[f"Mean time between failures, {log.unit}"] = number(histories.exposure / max(histories.failures, 1))
        facts |= {
            a.subject: "no wear-out shown" if a.ageing == "none shown" else a.ageing for a in analysis.assessments(None)
        }
        change = analysis.comparison(None).change
        facts["Advice"] = rule_of(change) if change else "Keep current practice"
    return facts
