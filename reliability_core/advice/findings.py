"""The few things worth most: changes of policy, and leads. Savings may overlap, so they are never added up."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.advice import checks, criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.comparison import Comparison
from reliability_core.advice.components import LifeVerdict
from reliability_core.advice.grades import Doubt, Grade, gravest
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.trial import Trial
from reliability_core.arrays import Floats
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models.calendar import Calendar
from reliability_core.models.intervals import Z95
from reliability_core.models.prediction import asset_multipliers


@dataclass(frozen=True)
class WorseAsset:
    """An asset fails `ratio` times as often, in these subsystems, as the others in service did at the same time."""

    asset: str
    ratio: float
    subsystems: tuple[str | None, ...]


@dataclass(frozen=True)
class RepeatFailures:
    """So many more failures than chance came within `window` of a repair."""

    window: float
    excess: float
    subsystems: tuple[str | None, ...]


@dataclass(frozen=True)
class ChangeOutAge:
    """A change or a trial of the age at which a component is changed out. Many may be changed `on_condition` today."""

    component: str
    verdict: LifeVerdict
    on_condition: bool


@dataclass(frozen=True, eq=False)
class Finding:
    """`saving` is in the objective, with its 95% range. A lead is a prize to look for, and not a rule.

    `outlay` is the rise in planned work, in the objective, that the saving is net of.
    """

    subsystem: str | None
    what: Proposal | Trial | ChangeOutAge | WorseAsset | RepeatFailures
    saving: float
    low: float
    high: float
    doubts: tuple[Doubt, ...]
    outlay: float = math.nan

    @property
    def grade(self) -> Grade | None:
        """`None` for a lead."""
        if isinstance(self.what, ChangeOutAge):
            return self.what.verdict.grade
        return {Proposal: Grade.CHANGE, Trial: Grade.TRIAL}.get(type(self.what))

    @property
    def is_lead(self) -> bool:
        return self.grade is None


def policy_change(comparison: Comparison, running: float) -> list[Finding]:
    """The advised change or trial, if any, with its saving over so much running."""
    if comparison.verdict.grade < Grade.TRIAL:
        return []
    change = comparison.verdict.proposal
    shares = (change.saving.share, *(change.saving.interval or (change.saving.share,) * 2))
    saving, low, high = np.multiply(shares, comparison.current.rate * running)
    return [
        Finding(
            comparison.machine.subsystem,
            comparison.verdict.trial or change,
            saving,
            low,
            high,
            (*change.doubts, *comparison.cautions),
            (change.priced.planned[0, change.best] - change.today.planned[0, 0]) * running,
        )
    ]


def change_out_age(what: ChangeOutAge, subsystem: str | None, total: float, outlay: float) -> Finding | None:
    """The advised age, if any. `total` is what the component's change-outs come to today."""
    if (verdict := what.verdict).grade < Grade.TRIAL or not verdict.saving:
        return None
    saving, low, high = np.multiply((verdict.saving.share, *(verdict.saving.interval or (0, 0))), total)
    return Finding(subsystem, what, saving, low, high, (), outlay)


def leads(
    log: EventLog, priced: Mapping[Assessment, float], yearly_use: Mapping[str, float], running: float
) -> list[Finding]:
    """What the subsystems suggest looking into, each at its price of a failure. One fact makes one lead."""
    sound = {one: price for one, price in priced.items() if not gravest(checks.of_model(one))}
    found, excesses = [], {one: _against_peers(log, one, list(yearly_use)) for one in sound}
    for asset, use in yearly_use.items():
        if parts := {one: excess[asset] for one, excess in excesses.items() if asset in excess}:
            rate, peers, _ = np.sum(list(parts.values()), axis=0)
            what = WorseAsset(asset, rate / peers, tuple(one.subsystem for one in parts))
            found.append(
                _merged(what, {one: sound[one] * use * np.array([a - b, e]) for one, (a, b, e) in parts.items()})
            )
    reworked = {one: again for one in sound if (again := one.screened.rework)}
    counts = {one: one.failures * np.array([again.share, again.error]) for one, again in reworked.items()}
    if reworked:
        window, excess = max(again.window for again in reworked.values()), sum(count for count, _ in counts.values())
        savings = {one: sound[one] * count * running / one.fit.histories.exposure for one, count in counts.items()}
        found.append(_merged(RepeatFailures(window, excess, tuple(one.subsystem for one in reworked)), savings))
    return found


def _merged(what: WorseAsset | RepeatFailures, savings: Mapping[Assessment, Floats]) -> Finding:
    """`savings` has each subsystem's, with its standard error."""
    values, errors = np.transpose(list(savings.values()))
    saving, margin = values.sum(), Z95 * float(np.linalg.norm(errors))
    subsystem = what.subsystems[0] if len(savings) == 1 else None
    return Finding(subsystem, what, saving, max(saving - margin, 0), saving + margin, ())


def most_worth(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Changes of policy first, then trials, then leads, each by its saving."""
    return tuple(
        sorted(findings, key=lambda finding: (finding.is_lead, finding.grade == Grade.TRIAL, -finding.saving))[
            : criteria.MOST_FINDINGS
        ]
    )


def overlap(findings: Sequence[Finding]) -> bool:
    """Whether some of them act on the same failures."""
    touched = [finding.subsystem for finding in findings]
    return len(touched) > 1 and (None in touched or len(set(touched)) < len(touched))


def worse_assets(assessment: Assessment) -> pd.DataFrame:
    """The assets whose multiplier is above 1 even at the low end of its interval."""
    table = asset_multipliers(assessment.track)
    return table[(table["low"] > 1) & (assessment.fit.model.frailty > 1e-6)]


def _against_peers(log: EventLog, assessment: Assessment, in_service: Sequence[str]) -> dict[str, Floats]:
    """For each asset that is surely worse: its failure rate, its peers' in the same quarters, and the error of the gap.

    Peers are the other assets in service. A multiplier on a renewing part changes its failures less than in
    proportion, so this goes by the counts.
    """
    histories, suspects = histories_of(log, assessment.subsystem), set(worse_assets(assessment)["asset"])
    calendar = Calendar.of(log, histories)
    edges = np.r_[calendar.weeks()[:-1:13], np.inf] if calendar.dated else np.array([-np.inf, np.inf])
    ran = np.diff(calendar.ages(edges).clip(histories.entry[:, None], histories.end[:, None]))
    failed = histories.failed
    counts = np.histogram2d(
        histories.owner[failed], calendar.days(histories)[failed], [np.arange(len(ran) + 1), edges]
    )[0]
    found: dict[str, Floats] = {}
    for i, asset in enumerate(histories.assets):
        peers = np.isin(histories.assets, list(set(in_service) - {asset}))
        shared = (ran[i] > 0) & (ran[peers].sum(axis=0) > 0.5 * ran[i])
        if asset in suspects and asset in in_service and shared.any():
            weights = ran[i, shared] / ran[peers].sum(axis=0)[shared]
            others, count = counts[peers].sum(axis=0)[shared], counts[i, shared].sum()
            rates = np.array([count, weights @ others, math.sqrt(count + weights**2 @ others)]) / ran[i, shared].sum()
            found |= {asset: rates} if rates[0] - rates[1] > Z95 * rates[2] and rates[1] > 0 else {}
    return found
