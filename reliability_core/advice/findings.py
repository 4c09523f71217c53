"""The few things worth most: changes of policy, and leads. Savings may overlap, so they are never added up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.advice import checks, criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.grades import Doubt, gravest
from reliability_core.advice.proposal import Proposal
from reliability_core.arrays import Floats
from reliability_core.models.intervals import Z95
from reliability_core.models.prediction import asset_multipliers


@dataclass(frozen=True)
class WorseAssets:
    """These assets fail `ratio` times as often as the rest."""

    assets: tuple[str, ...]
    ratio: float


@dataclass(frozen=True)
class RepeatFailures:
    """So many more failures than chance came within `window` of a repair."""

    window: float
    excess: float


@dataclass(frozen=True, eq=False)
class Finding:
    """`saving` is in the objective, with its 95% range. A lead is a prize to look for, and not a rule."""

    subsystem: str | None
    what: Proposal | WorseAssets | RepeatFailures
    saving: float
    low: float
    high: float
    doubts: tuple[Doubt, ...]

    @property
    def is_lead(self) -> bool:
        return not isinstance(self.what, Proposal)


def policy_change(comparison: Comparison, running: float) -> list[Finding]:
    """The advised change, if any, with its saving over so much running."""
    if (change := comparison.change) is None:
        return []
    shares = (change.saving.share, *(change.saving.interval or (change.saving.share,) * 2))
    saving, low, high = np.multiply(shares, comparison.current.rate * running)
    return [Finding(comparison.machine.subsystem, change, saving, low, high, (*change.doubts, *comparison.cautions))]


def leads(assessment: Assessment, price: float, yearly_use: Mapping[str, float], running: float) -> list[Finding]:
    """What one subsystem's records suggest looking into, at this price of a failure."""
    doubts, found = tuple(checks.of_model(assessment)), []
    for lead in () if gravest(doubts) else (_bad_assets(assessment, yearly_use), _repeats(assessment, running)):
        if lead:
            saving, low, high = price * lead[1]
            found.append(Finding(assessment.subsystem, lead[0], saving, low, high, doubts))
    return found


def most_worth(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Changes of policy first, then leads, each by its saving."""
    return tuple(sorted(findings, key=lambda finding: (finding.is_lead, -finding.saving))[: criteria.MOST_FINDINGS])


def overlap(findings: Sequence[Finding]) -> bool:
    """Whether some of them act on the same failures."""
    touched = [finding.subsystem for finding in findings]
    return len(touched) > 1 and (None in touched or len(set(touched)) < len(touched))


def worse_assets(assessment: Assessment) -> pd.DataFrame:
    """The assets whose multiplier is above 1 even at the low end of its interval."""
    table = asset_multipliers(assessment.track)
    return table[(table["low"] > 1) & (assessment.fit.model.frailty > 1e-6)]


def _bad_assets(assessment: Assessment, use: Mapping[str, float]) -> tuple[WorseAssets, Floats] | None:
    """A multiplier on a renewing part changes its failures less than in proportion, so this goes by the counts."""
    histories, worst = assessment.fit.histories, worse_assets(assessment)
    worst = worst[worst["asset"].isin(use)]
    if worst.empty:
        return None
    names, count = worst["asset"], worst["failures"].sum()
    ran = pd.Series(histories.end - histories.entry, histories.assets)[names].sum()
    others = (histories.failures - count) / max(histories.exposure - ran, 1e-12)
    rates = np.array([count, special.gammaincinv(count, 0.025), special.gammaincinv(count + 1, 0.975)]) / ran
    saved = (rates - others) * names.map(use).sum()
    return (WorseAssets(tuple(names), rates[0] / others), saved) if rates[1] > others else None


def _repeats(assessment: Assessment, running: float) -> tuple[RepeatFailures, Floats] | None:
    """The failures soon after repairs, beyond those that chance puts there."""
    if (again := assessment.screened.rework) is None:
        return None
    excess = (again.share + Z95 * again.error * np.array([0, -1, 1])).clip(0) * (
        assessment.failures - len(assessment.screened.sample.unscored)
    )
    return RepeatFailures(again.window, excess[0]), excess * running / assessment.fit.histories.exposure
