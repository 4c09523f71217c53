"""What a policy is chosen for: parts that fail, today's practice, and the doubt about both."""

from dataclasses import dataclass

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.models.delay_time import DelayTime
from reliability_core.models.model import IntensityModel
from reliability_core.models.modes import Modes
from reliability_core.models.schedule import OVERHAUL, Schedule
from reliability_core.policies.costs import defect_key, failure_key, overhaul_key, pm_key
from reliability_core.policies.severity import PLAIN, Severity

DEFECT = "(defect)"
"""Among the jobs: putting right a defect that a service found."""


@dataclass(frozen=True, eq=False)
class Part:
    """`models[0]` is the estimate and the rest are bootstrap draws.

    `wears` says that wear-out is shown, not just fitted. `lateness` multiplies its failures under any schedule of
    services, since a site that services late will go on doing so. `slack` is the standard error of its log failure
    rate beyond what the draws show.
    """

    subsystem: str | None
    models: tuple[IntensityModel, ...]
    wears: bool
    lateness: float = 1.0
    slack: float = 0.0
    severity: Severity = PLAIN
    modes: Modes | None = None
    """Where competing modes fit about as well, they stand in for some of the models under a schedule of services."""

    @property
    def model(self) -> IntensityModel:
        return self.models[0]


@dataclass(frozen=True, eq=False)
class Recorded:
    """Today's practice where it follows no schedule: failures, shape (models, parts), and jobs, a unit of age."""

    failures: Floats
    jobs: dict[str, float]


@dataclass(frozen=True, eq=False)
class Machine:
    """A whole machine, or one subsystem of it.

    A rate that never settles is averaged from new to `horizon`. `oldest` is the greatest age on record.
    """

    parts: tuple[Part, ...]
    current: Schedule
    unit: str
    horizon: float
    oldest: float = np.inf
    subsystem: str | None = None
    recorded: Recorded | None = None
    defects: DelayTime | None = None
    """Where the services find defects. A failure that is prevented is then one more of those."""
    whole: bool = False
    """Whether it is a whole truck or the like, which no mine runs with no planned work."""

    @property
    def draws(self) -> int:
        return len(self.parts[0].models) - 1

    @property
    def wears(self) -> bool:
        return any(part.wears for part in self.parts)

    def job_key(self, job: str) -> str:
        return {OVERHAUL: overhaul_key(self.subsystem), DEFECT: defect_key(self.subsystem)}.get(job) or pm_key(job)

    @property
    def failure_keys(self) -> list[str]:
        return [failure_key(part.subsystem) for part in self.parts]

    @property
    def price_keys(self) -> list[str]:
        jobs = [*(tier.name for tier in self.current.tiers), *(self.recorded.jobs if self.recorded else ()), OVERHAUL]
        return [*self.failure_keys, *dict.fromkeys(map(self.job_key, jobs + [DEFECT] * bool(self.defects)))]


def typed_machine(model: IntensityModel, current: Schedule) -> Machine:
    """A machine with no history, from parameters that the user supplies."""
    return Machine((Part(None, (model,), model.ageing > 0),), current, "hours", 30 * model.eta)
