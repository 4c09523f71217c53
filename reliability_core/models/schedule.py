"""A repeating PM schedule, and the jobs that it makes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliability_core.errors import InputError
from reliability_core.histories import FIRST_PM, NO_ACTION, REPLACEMENT, Histories
from reliability_core.models.model import IntensityModel
from reliability_core.models.simulation import Stops
from reliability_core.words import quoted

OVERHAUL = "Overhaul"
Job = tuple[float, str]
"""An age, and the PM type or `OVERHAUL` done there."""


@dataclass(frozen=True)
class Tier:
    """A PM type that is due at every `multiple`-th visit."""

    name: str
    multiple: int


@dataclass(frozen=True)
class Schedule:
    """A visit every `interval`, and an overhaul (as new) every `overhaul`. Either may be infinite.

    Tiers run from light to heavy. Visit n does the heaviest tier whose multiple divides n, or all that do if `stacked`.
    """

    interval: float = math.inf
    tiers: tuple[Tier, ...] = ()
    overhaul: float = math.inf
    stacked: bool = False

    def __post_init__(self) -> None:
        if not (self.interval > 0 and self.overhaul > 0):
            raise InputError("A service or overhaul interval must be above zero.")
        for tier in self.tiers:
            if not 1 <= tier.multiple <= 48:
                raise InputError(f"{quoted(tier.name)} must come every 1 to 48 visits, not every {tier.multiple}.")

    @property
    def visits(self) -> int:
        """Visits in one cycle."""
        return math.lcm(*(tier.multiple for tier in self.tiers))

    def covering(self, pm_type: str) -> list[str]:
        """The services that do this one's work."""
        names = [tier.name for tier in self.tiers]
        return [pm_type] if self.stacked else names[names.index(pm_type) :]

    def gap(self, pm_type: str, order: Sequence[str]) -> float:
        """The running between jobs that do this service's work: its own, or a heavier one's by `order`."""
        covering = [pm_type] if self.stacked else order[order.index(pm_type) :]
        return self.interval * min((tier.multiple for tier in self.tiers if tier.name in covering), default=math.inf)

    def due_at(self, visit: int) -> list[str]:
        due = [tier.name for tier in self.tiers if visit % tier.multiple == 0]
        return due if self.stacked else due[-1:]

    def jobs(self, horizon: float) -> list[Job]:
        """The services of an asset from new until just before `horizon`."""
        visits = math.ceil(horizon / self.interval - 1e-9) if self.tiers else 0
        return [(n * self.interval, name) for n in range(1, visits) for name in self.due_at(n)]

    def upcoming(self, now: float, last: Mapping[str, float], horizon: float) -> list[Job]:
        """Jobs due by `now + horizon`, given the age at which each was `last` done. Only the first can be overdue."""
        last, jobs = dict(last), list[Job]()
        while len(jobs) < 5000:
            # A heavier job restarts the count of those that it includes.
            since = {
                tier.name: max(last[other] for other in [OVERHAUL, *self.covering(tier.name)]) for tier in self.tiers
            }
            visit = min((since[tier.name] + tier.multiple * self.interval for tier in self.tiers), default=math.inf)
            age = min(visit, last[OVERHAUL] + self.overhaul)
            if age > now + horizon or age == math.inf:
                break
            done = max(age, now)
            due = [t.name for t in self.tiers if done - since[t.name] >= (t.multiple - 0.5) * self.interval]
            names = [OVERHAUL] if last[OVERHAUL] + self.overhaul <= done else due if self.stacked else due[-1:]
            jobs += [(age, name) for name in names]
            last |= dict.fromkeys(names, done)
        return jobs


def stops_for(model: IntensityModel, jobs: Sequence[Job], start: float, end: float, weight: float = 1.0) -> Stops:
    """One asset's jobs as the model feels them. A PM type that the model does not know does nothing."""
    pm_types = tuple(model.theta_pm)
    codes = {OVERHAUL: REPLACEMENT} | {name: FIRST_PM + k for k, name in enumerate(pm_types)}
    action = np.array([*(codes.get(name, NO_ACTION) for _, name in jobs), NO_ACTION])
    duration = np.diff([start, *(max(age, start) for age, _ in jobs), end])
    return Stops(np.array([0, len(action)]), duration, action, np.full(len(action), weight), pm_types)


def last_done(histories: Histories, asset: int, schedule: Schedule) -> dict[str, float]:
    """The age at which each job was last done. A service not on record counts from entry, an overhaul from new."""
    span, names = histories.span(asset), histories.action_names
    # Ages rise, so the last of each action stands.
    latest = dict(zip(histories.action[span].tolist(), histories.age[span].tolist(), strict=True))
    last = dict.fromkeys((tier.name for tier in schedule.tiers), float(histories.entry[asset]))
    last |= {names[code]: latest[code] for code in sorted(latest) if code >= FIRST_PM}
    return last | {OVERHAUL: latest.get(REPLACEMENT, 0.0)}
