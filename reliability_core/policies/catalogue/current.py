"""Current practice, as the records show it: what every other policy is held against."""

import numpy as np

from reliability_core.policies.machine import Machine
from reliability_core.policies.options import Options
from reliability_core.policies.policy import Policy, Scope
from reliability_core.policies.schedules import one_schedule


def _options(machine: Machine, scope: Scope) -> Options:
    if machine.recorded is None:
        return one_schedule(machine, machine.current)
    jobs = {name: np.array([rate]) for name, rate in machine.recorded.jobs.items()}
    return Options(np.array([np.inf]), machine.recorded.failures[:, None, :], jobs, lambda *_: None)


POLICY = CURRENT = Policy("current", 0, _options, advisable=False)
