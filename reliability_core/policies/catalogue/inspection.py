"""The inspection interval: today's visits moved closer or further apart, for the defects that they find in time."""

import itertools
import math
from dataclasses import replace

import numpy as np

from reliability_core.policies.catalogue.tiered import limits_for
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import Options
from reliability_core.policies.policy import Policy, Scope
from reliability_core.policies.schedules import job_rates, one_schedule


def _options(machine: Machine, scope: Scope) -> Options | None:
    current = machine.current
    if machine.defects is None:
        return None
    limits = limits_for(current, scope.limits)
    low, high = (
        bound(limits[tier.name][end] / tier.multiple for tier in current.tiers) for end, bound in enumerate((max, min))
    )
    if low > high:
        return None
    x = np.geomspace(low, high, math.ceil(math.log(high / low) / 0.025) + 1)
    shares = machine.defects.share_failing(np.r_[current.interval, x])
    failures = one_schedule(machine, current).failures * (shares[:, 1:] / shares[:, :1])[:, :, None]
    rates = [job_rates(replace(current, interval=float(interval))) for interval in x]
    jobs = {name: np.array([rate.get(name, 0.0) for rate in rates]) for name in dict.fromkeys(itertools.chain(*rates))}
    return Options(
        x, failures, jobs, lambda _, interval: replace(current, interval=interval), familiar=np.arange(len(x))
    )


POLICY = Policy("inspection", 45, _options, setting="interval", tunes_services=True)
