"""Compile the kernels and load the vocabularies before anyone waits for them.

`python -m reliability_core.analysis.warming` fills the disk cache for the policy and fleet kernels. It is a process
of its own because numba compiles one function at a time in any one process, and a page may need another at once.
"""

import os
import sys

import numpy as np
import pandas as pd

from reliability_core.events import EventLog
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Block, Duration, Fleet, Scenario
from reliability_core.histories import histories_of
from reliability_core.intake.pipeline import understand
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.models.fitting import fit_form
from reliability_core.models.model import ARA_1, Form, IntensityModel
from reliability_core.models.prediction import track_of
from reliability_core.models.schedule import Schedule
from reliability_core.policies.candidates import candidates_for
from reliability_core.policies.catalogue.dynamic import wait_for
from reliability_core.policies.machine import typed_machine
from reliability_core.policies.policy import Scope
from reliability_core.study.files import demo_study


def warm_fitting() -> None:
    """Load or compile the kernels that a first fit needs."""
    log = EventLog.from_frame(pd.DataFrame({"asset": "A", "age": np.arange(1.0, 9) ** 0.5, "event": "failure"}))
    track_of(fit_form(histories_of(log), Form()))


def warm_reading() -> None:
    """Load the vocabularies and patterns that a first file needs, by reading the top of the demo's."""
    demo = demo_study()
    (export,) = demo.sources
    top = b"".join(export.data.splitlines(keepends=True)[:300])
    understand(read_tables([Source(export.name, top)], None), demo.recipe)


def warm_policies() -> None:
    model = IntensityModel(Form(ARA_1), eta=1.0, beta=2.0, theta_repair=0.5)
    candidates_for(typed_machine(model, Schedule()), Scope(horizon=3.0))
    wait_for(model, np.zeros((4, 1)), 1.0)


def warm_fleet() -> None:
    block = Block(asset="A", subsystem="B", life=Duration.fixed(1), repair_time=Duration.fixed(1))
    for fleet in (Fleet(crews=1), Fleet()):  # The engine with its extras, and without.
        simulate_fleet(Scenario(horizon=3, replications=1, fleet=fleet, blocks=(block,)))


if __name__ == "__main__":
    warm_policies()
    if sys.platform != "win32":
        os.nice(10)  # The overview needs none of the rest, and should not wait for it.
    warm_fleet()
