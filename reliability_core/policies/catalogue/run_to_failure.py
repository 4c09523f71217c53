"""Run to failure: no planned work at all."""

from reliability_core.models.schedule import Schedule
from reliability_core.policies.policy import Policy
from reliability_core.policies.schedules import one_schedule

POLICY = RUN_TO_FAILURE = Policy("run_to_failure", 10, lambda machine, _: one_schedule(machine, Schedule()))
