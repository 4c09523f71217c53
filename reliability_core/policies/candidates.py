"""Every policy's options for one machine: the slow part of a comparison, which no price affects."""

from dataclasses import dataclass, field, replace

from reliability_core.models.schedule import Schedule
from reliability_core.policies.dynamic import dynamic_options
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import NoOptimum, Options
from reliability_core.policies.periodic import periodic_options
from reliability_core.policies.reliability_limited import limited_options
from reliability_core.policies.schedules import current_practice, one_schedule
from reliability_core.policies.tiered import tiered_options
from reliability_core.progress import Progress, silent

TITLES = {
    "current": "Current practice",
    "run_to_failure": "Run to failure",
    "periodic": "Periodic overhaul",
    "dynamic": "Dynamic overhaul",
    "tiered": "Tiered PM",
    "reliability_limited": "Reliability-limited PM",
    "own": "Your schedule",
}


@dataclass(frozen=True)
class Scope:
    """How far a policy may depart from today's services."""

    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    may_drop: bool = False
    target_reliability: float = 0.8
    horizon: float | None = None


@dataclass(frozen=True, eq=False)
class Candidates:
    machine: Machine
    scope: Scope
    options: dict[str, Options | NoOptimum]

    def with_own(self, schedule: Schedule) -> "Candidates":
        return Candidates(self.machine, self.scope, self.options | {"own": one_schedule(self.machine, schedule)})


def candidates_for(machine: Machine, scope: Scope, progress: Progress = silent) -> Candidates:
    machine = replace(machine, horizon=scope.horizon or machine.horizon)
    builders = {
        "current": lambda: current_practice(machine),
        "run_to_failure": lambda: one_schedule(machine, Schedule()),
        "periodic": lambda: periodic_options(machine),
        "dynamic": lambda: dynamic_options(machine),
        "tiered": lambda: tiered_options(machine, scope.limits, scope.may_drop),
        "reliability_limited": lambda: limited_options(machine, scope.target_reliability),
    }
    options: dict[str, Options | NoOptimum] = {}
    for i, (name, build) in enumerate(builders.items()):
        progress(i / len(builders), f"Scoring {TITLES[name].lower()}")
        options[name] = build()
    return Candidates(machine, scope, options)
