"""One machine's life at the SYNTHETIC demo mine, job by job."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal

from data.demo import truth
from data.demo.truth import Change, Component, Machine, Price, Subsystem

Kind = Literal["fault", "repeat", "failed", "caught", "target", "service", "defect"]
"""A running fault, or its repeat; a component that failed, was caught in time or reached its target; and so on."""


@dataclass(frozen=True)
class Job:
    """`what` is a subsystem, a component or a service. `price` is the mean for such a job, and `hours` what it took."""

    machine: Machine
    kind: Kind
    what: str
    position: str
    start: dt.datetime
    hours: float
    price: Price
    meter: float
    loads: float
    route: str


def scattered(mean: float, spread: float, rng: Random) -> float:
    """A lognormal draw with this mean."""
    return mean * rng.lognormvariate(-(spread**2) / 2, spread)


class _Faults:
    """The running faults of one subsystem."""

    def __init__(self, subsystem: Subsystem, rng: Random) -> None:
        self.subsystem, self.rng = subsystem, rng
        self.age, self.repeat_in = 0.0, math.inf

    def wait(self, factor: float) -> float:
        """The running until the next fault. Each call draws afresh, which a Poisson process allows."""
        wait = self.rng.expovariate(factor / self.subsystem.random_gap)
        if wear := self.subsystem.wear:
            hazard = (self.age / wear.eta) ** wear.beta + self.rng.expovariate(factor)
            wait = min(wait, wear.eta * hazard ** (1 / wear.beta) - self.age)
        return min(wait, self.repeat_in)

    def run(self, hours: float) -> None:
        self.age, self.repeat_in = self.age + hours, self.repeat_in - hours

    def repair(self) -> Kind:
        """Whether this fault was a repeat. It may come back itself."""
        kind: Kind = "repeat" if self.repeat_in <= 0 else "fault"
        self.repeat_in = self.repeat_in if kind == "fault" else math.inf
        if self.rng.random() < self.subsystem.rework:
            self.repeat_in = self.rng.expovariate(1 / truth.REWORK_DELAY)
        return kind

    def service(self, name: str) -> None:
        self.age *= self.subsystem.wear.keeps[name] if self.subsystem.wear else 1.0


class _Position:
    """One position of a component. Its unit comes out when the meter shows `due`, as a job of this `kind`."""

    def __init__(self, name: str, position: str, component: Component, loads_an_hour: float, rng: Random) -> None:
        self.name, self.position, self.component, self.rng = name, position, component, rng
        self.pace = 1 + component.alpha * loads_an_hour
        self.due = 0.0
        self.fit()

    def fit(self) -> None:
        component, rng = self.component, self.rng
        life = rng.weibullvariate(component.eta, component.beta) / self.pace
        target = component.target * (1 + truth.SCATTER["target"] * rng.uniform(-1, 1))
        caught = rng.random() < component.caught
        self.kind: Kind = "target" if target < life else "caught" if caught else "failed"
        self.due += min(life, target)


class _Running:
    """A machine's state. Its clock stands still until the meter reaches the reading at which its records begin."""

    def __init__(self, machine: Machine, changes: Sequence[Change], seed: int) -> None:
        def stream(name: str) -> Random:
            return Random(f"{seed} {machine.name} {name}")

        fleet, self.machine, self.rng = machine.fleet, machine, stream("")
        self.changes = sorted(changes, key=lambda change: change.day)
        self.use, self.loads_an_hour = fleet.use * self.rng.uniform(0.95, 1.05), self.rng.uniform(*fleet.loads)
        self.ramp_share = self.rng.uniform(0.35, 0.65)
        self.faults = {name: _Faults(subsystem, stream(name)) for name, subsystem in fleet.subsystems.items()}
        self.positions = [
            _Position(name, position, component, self.loads_an_hour, stream(name + position))
            for name, component in fleet.components.items()
            for position in component.positions
        ]
        self.clock, self.meter = dt.datetime.combine(machine.first, dt.time()), 0.0
        self.schedule, self.visits, self.serviced_at = fleet.schedule, 0, 0.0
        self._begin_run()

    def _begin_run(self) -> None:
        self.punctuality = 1 + truth.SCATTER["visit"] * self.rng.uniform(-1, 1)
        on_ramp = self.rng.random() < self.ramp_share
        self.route = ("Ramp" if on_ramp else "Flat") if self.machine.fleet.hauls else "Pit"

    def _factor(self, subsystem: str) -> float:
        on_ramp = subsystem == "Hydraulics" and self.route == "Ramp"
        return self.machine.factors.get(subsystem, 1.0) * (truth.RAMP_FACTOR if on_ramp else 1.0)

    def _run(self, hours: float) -> None:
        recorded = min(hours, max(self.meter + hours - self.machine.meter, 0.0))
        self.clock += dt.timedelta(hours=recorded / self.use)
        self.meter += hours
        for faults in self.faults.values():
            faults.run(hours)

    def _job(self, kind: Kind, what: str, price: Price, spread: float, position: str = "") -> Iterator[Job]:
        hours, loads = scattered(price.hours, spread, self.rng), self.meter * self.loads_an_hour
        if self.meter > self.machine.meter:
            yield Job(self.machine, kind, what, position, self.clock, hours, price, self.meter, loads, self.route)
            self.clock += dt.timedelta(hours=hours)

    def _visit(self) -> Iterator[Job]:
        name = self.schedule.cycle[self.visits % len(self.schedule.cycle)]
        yield from self._job("service", name, self.machine.fleet.services[name], 0.15)
        while (arose := self.serviced_at + self.rng.expovariate(1 / truth.DEFECT_GAP)) < self.meter:
            self.serviced_at = arose
            yield from self._job("defect", "", truth.DEFECT, truth.FAULT_SPREAD)
        for faults in self.faults.values():
            faults.service(name)
        self.visits, self.serviced_at = self.visits + 1, self.meter
        self._begin_run()

    def next_jobs(self) -> Iterator[Job]:
        """Run on to the next stop, and do its work; or on to the day of a new schedule, if that comes first."""
        waits = {name: faults.wait(self._factor(name)) for name, faults in self.faults.items()}
        subsystem, unit = min(waits, key=lambda name: waits[name]), min(self.positions, key=lambda one: one.due)
        to_visit = max(self.serviced_at + self.schedule.interval * self.punctuality - self.meter, 0.0)
        step = min(waits[subsystem], to_visit, to_unit := max(unit.due - self.meter, 0.0))
        if self.changes:
            until = (dt.datetime.combine(self.changes[0].day, dt.time()) - self.clock) / dt.timedelta(hours=1)
            to_change = max(until, 0.0) * self.use + max(self.machine.meter - self.meter, 0.0) * (until > 0)
            if to_change < step:
                self._run(to_change)
                self.schedule = self.changes.pop(0).schedule
                return
        self._run(step)
        if step == to_visit:
            yield from self._visit()
        elif step == to_unit:
            price = unit.component.failed if unit.kind == "failed" else unit.component.planned
            yield from self._job(unit.kind, unit.name, price, 0.25, unit.position)
            unit.fit()
        else:
            faults = self.faults[subsystem]
            yield from self._job(faults.repair(), subsystem, faults.subsystem.price, truth.FAULT_SPREAD)


def jobs_of(machine: Machine, end: dt.date, changes: Sequence[Change], seed: int) -> list[Job]:
    """The jobs that start before the day `end`. Neither a later `end` nor a later change alters an earlier job."""
    hauls = machine.fleet.name == truth.HAUL_TRUCKS.name
    own = [change for change in changes if machine.name in change.machines or (hauls and not change.machines)]
    running, jobs = _Running(machine, own, seed), list[Job]()
    while running.clock.date() < end:
        jobs += running.next_jobs()
    return [job for job in jobs if job.start.date() < end]
