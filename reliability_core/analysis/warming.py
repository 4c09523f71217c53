"""Compile the kernels before anyone waits for them.

`python -m reliability_core.analysis.warming PID` fills the disk cache for the policy and fleet kernels, beside
the server with that process id. numba compiles one function at a time in a process, and a page may need another.
"""

import os
import sys
import threading
import time

import numpy as np
import pandas as pd

from reliability_core.events import EventLog
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Block, Duration, Fleet, Scenario
from reliability_core.histories import histories_of
from reliability_core.models.fitting import fit_form
from reliability_core.models.model import ARA_1, Form, IntensityModel
from reliability_core.models.prediction import track_of
from reliability_core.models.schedule import Schedule
from reliability_core.policies.candidates import candidates_for
from reliability_core.policies.catalogue.dynamic import wait_for
from reliability_core.policies.machine import typed_machine
from reliability_core.policies.policy import Scope


def warm_fitting() -> None:
    """Load or compile the kernels that a first fit needs."""
    log = EventLog.from_frame(pd.DataFrame({"asset": "A", "age": np.arange(1.0, 9) ** 0.5, "event": "failure"}))
    track_of(fit_form(histories_of(log), Form()))


def warm_policies() -> None:
    model = IntensityModel(Form(ARA_1), eta=1.0, beta=2.0, theta_repair=0.5)
    candidates_for(typed_machine(model, Schedule()), Scope(horizon=3.0))
    wait_for(model, np.zeros((4, 1)), 1.0)


def warm_fleet() -> None:
    block = Block(asset="A", subsystem="B", life=Duration.fixed(1), repair_time=Duration.fixed(1))
    for fleet in (Fleet(crews=1), Fleet()):  # The engine with its extras, and without.
        simulate_fleet(Scenario(horizon=3, replications=1, fleet=fleet, blocks=(block,)))


def _end_with(server: int) -> None:
    while os.getppid() == server:
        time.sleep(0.2)
    os._exit(0)


if __name__ == "__main__":
    # On Windows it ends with the server's console.
    if sys.platform != "win32":
        threading.Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()
    warm_policies()
    if sys.platform != "win32":
        os.nice(10)  # The overview needs none of the rest, and should not wait for it.
    warm_fleet()
