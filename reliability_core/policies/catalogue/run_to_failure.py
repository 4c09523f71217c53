"""Run to failure: no planned work at all."""

from reliability_core.models.schedule import Schedule
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import NoOptimum, Options
from reliability_core.policies.policy import Policy, Scope
from reliability_core.policies.schedules import one_schedule


def _options(machine: Machine, scope: Scope) -> Options | NoOptimum:
    return NoOptimum.WHOLE_MACHINE_UNSERVICED if machine.whole else one_schedule(machine, Schedule())


POLICY = RUN_TO_FAILURE = Policy("run_to_failure", 10, _options)
