"""Evidence that needs no model: the cost of failures by running since a service, and each past schedule's costs."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.practice import runs_between
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records, advice_fits
from reliability_core.arrays import Floats
from reliability_core.histories import FIRST_PM, Histories
from reliability_core.models.intervals import Z95
from reliability_core.models.model import PERFECT
from reliability_core.models.prediction import track_of
from reliability_core.models.schedule import Schedule
from reliability_core.policies.costs import Costs, costs_for, failure_key, pm_key

_BANDS = 8


@dataclass(frozen=True, eq=False)
class Profile:
    """The objective's failure rate in bands of running since a service: as recorded, with its standard `error`, and as
    the models have it. Levels are today's. `lengths` are today's runs, and next to nothing is known past `longest`.

    With no `pm_type`, the running is since the part was last as new.
    """

    pm_type: str | None
    edges: Floats
    recorded: Floats
    error: Floats
    modelled: Floats
    lengths: Floats
    longest: float

    def gains(self, ratio: float) -> tuple[float, float]:
        """The fall in the rate if every run were `ratio` times as long: as recorded, and as modelled."""

        def mean(rates: Floats, lengths: Floats) -> float:
            total = np.interp(lengths, self.edges, np.r_[0, np.cumsum(rates * np.diff(self.edges))])
            return float((total + rates[-1] * (lengths - self.edges[-1]).clip(0)).sum() / lengths.sum())

        recorded, modelled = (
            mean(rates, self.lengths) - mean(rates, ratio * self.lengths) for rates in (self.recorded, self.modelled)
        )
        return recorded, modelled


def _since(histories: Histories, names: Sequence[str], renews: bool) -> Floats:
    """For each event, the age from which its run counts. It is minus infinity where that is unknown."""
    last = histories.around(histories.visits(names) | histories.failed & renews)[0]
    from_new = histories.entry_known & (histories.entry == 0)[histories.owner] | (not names and not renews)
    return np.where(np.isnan(last), np.where(from_new, 0.0, -np.inf), last)


def profile(records: Records, costs: Costs, pm_type: str | None) -> Profile | None:
    """Since this service or a heavier one. `None` where there is no whole run."""
    names = records.machine.current.covering(pm_type) if pm_type else []
    renews = not pm_type and all(one.fit.form.repair == PERFECT for one in records.assessments)
    if pm_type:
        lengths, longest = (
            runs_between(records.practice.periods[-1].histories, names)[0],
            records.practice.observed[pm_type],
        )
    else:
        lengths = (records.histories.age - _since(records.histories, names, renews))[records.histories.failed]
        lengths = lengths[lengths < np.inf]
        longest = float(np.quantile(lengths, criteria.OBSERVED_QUANTILE)) if len(lengths) else 0.0
    if not len(lengths):
        return None
    edges, sums = np.linspace(0, longest, _BANDS + 1), np.zeros((3, _BANDS))
    for one in records.assessments:
        track = track_of(advice_fits(one, records.apart)[0])
        histories, offset = track.fit.histories, one.screened.sample.offset
        last = _since(histories, names, renews)
        into = (edges[:, None] - (histories.since - last)).clip(0, histories.age - histories.since)
        watched = np.diff(into @ offset)
        expected = np.diff([track.hazard_into(np.arange(len(offset)), row).sum() for row in into])
        weights = costs.weights(failure_key(one.subsystem))
        values, since = one.severity.episodes @ weights, (histories.age - last)[histories.failed]
        values = values if len(values) == len(since) else np.full(len(since), values[0])
        usual = histories.failures / (offset @ (histories.age - histories.since))
        modelled = values.mean() * usual * watched + one.severity.slope(weights)[0] * (expected - usual * watched)
        totals = [np.histogram(since, edges, weights=values**power)[0] for power in (1, 2)]
        seen = np.where(watched > 0.02 * watched.max(), watched, np.nan)
        sums += (
            pd.DataFrame([totals[0] / seen, totals[1] / seen**2, modelled / seen]).ffill(axis=1).fillna(0).to_numpy()
        )
    return Profile(pm_type, edges, sums[0], np.sqrt(sums[1]), sums[2], lengths, longest)


def profiles(proposal: Proposal, records: Records) -> list[tuple[Profile, float]]:
    """For each of today's services: its profile, and the proposal's interval for it over today's."""
    today = records.machine.current
    order, found = [tier.name for tier in today.tiers], []
    for name in order:
        if one := profile(records, proposal.costs, name):
            found.append((one, proposal.schedule.gap(name, order) / today.gap(name, order)))
    return found


@dataclass(frozen=True)
class Spell:
    """One past schedule from its `start`, and the objective's recorded rates under it, with the total's `error`."""

    start: pd.Timestamp | None
    schedule: Schedule
    planned: float
    unplanned: float
    error: float

    @property
    def rate(self) -> float:
        return self.planned + self.unplanned


def spells(records: Records, costs: Costs) -> list[Spell]:
    """In order; empty unless the schedule has changed. Each kind of job counts at its mean price."""
    practice, found = records.practice, list[Spell]()
    for period in practice.periods if len(practice.periods) > 1 and not records.apart else ():
        histories, frame = period.histories, records.log.frame
        parts = frame["subsystem"].to_numpy()[histories.rows[histories.failed]]
        keys = [
            failure_key(name) if failure_key(name) in costs.prices else records.machine.failure_keys[0]
            for name in parts
        ]
        failures = np.array([costs.weight(key) for key in keys])
        services = (pm_key(histories.pm_types[code - FIRST_PM]) for code in histories.action if code >= FIRST_PM)
        known = costs_for(records.log, list(map(pm_key, histories.pm_types)), costs.settings)
        start = pd.Timestamp(period.start, unit="D").normalize() if practice.dated and found else None
        sums = (
            np.array([sum(map(known.weight, services)), failures.sum(), np.linalg.norm(failures)]) / histories.exposure
        )
        found.append(Spell(start, period.schedule, *sums.tolist()))
    return found


@dataclass(frozen=True, eq=False)
class Evidence:
    """For one policy: each profile with the `proposed` running, the most changed first; and the `spells`."""

    proposal: Proposal
    profiles: list[tuple[Profile, float | None]]
    spells: list[Spell]
    outcomes: list[Literal["better", "worse", "unclear"]]


def evidence(proposal: Proposal, records: Records) -> Evidence:
    """The profiles are by service; or, with no services or for an overhaul, by age."""
    found: list[tuple[Profile, float | None]] = []
    if proposal.schedule.tiers:
        today, order = records.machine.current, list(records.practice.planned)
        ranked = sorted(profiles(proposal, records), key=lambda pair: -abs(round(math.log(min(pair[1], 99)), 2)))
        found = [
            (one, None if ratio in (1, math.inf) else ratio * today.gap(one.pm_type or "", order))
            for one, ratio in ranked
        ]
    elif records.machine.wears and (by_age := profile(records, proposal.costs, None)):
        found = [(by_age, proposal.round_setting)]
    past = spells(records, proposal.costs)
    return Evidence(proposal, found, past, list(itertools.starmap(_outcome, itertools.pairwise(past))))


def _outcome(before: Spell, after: Spell) -> Literal["better", "worse", "unclear"]:
    """Whether a change of schedule moved the rate by more than chance would."""
    gain, margin = before.rate - after.rate, Z95 * math.hypot(before.error, after.error)
    return "better" if gain > margin else "worse" if gain < -margin else "unclear"
