"""Every policy's options for one machine: the slow part of a comparison, which no price affects."""

from dataclasses import dataclass, replace

from reliability_core.models.schedule import Schedule
from reliability_core.policies.catalogue import POLICIES
from reliability_core.policies.catalogue.own import OWN
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import NoOptimum, Options
from reliability_core.policies.policy import Policy, Scope
from reliability_core.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Candidates:
    """The options of each policy, in the catalogue's order."""

    machine: Machine
    scope: Scope
    options: dict[Policy, Options | NoOptimum]

    def with_own(self, schedule: Schedule) -> "Candidates":
        """With the planner's schedule too. The others are not scored again."""
        options = OWN.options(self.machine, replace(self.scope, own=schedule))
        return replace(self, options=self.options | {OWN: options}) if options else self


def candidates_for(machine: Machine, scope: Scope, progress: Progress = silent) -> Candidates:
    """The candidates of every policy in the catalogue."""
    machine, found = replace(machine, horizon=scope.horizon or machine.horizon), {}
    for i, policy in enumerate(POLICIES.values()):
        progress(i / len(POLICIES), "Scoring the policies")
        if options := policy.options(machine, scope):
            found[policy] = options
    return Candidates(machine, scope, found)
