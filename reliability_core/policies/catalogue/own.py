"""The schedule that the planner typed."""

from reliability_core.policies.machine import Machine
from reliability_core.policies.options import Options
from reliability_core.policies.policy import Policy, Scope
from reliability_core.policies.schedules import one_schedule


def _options(machine: Machine, scope: Scope) -> Options | None:
    return one_schedule(machine, scope.own) if scope.own else None


POLICY = OWN = Policy("own", 99, _options, advisable=False)
