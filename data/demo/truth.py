"""The true values of the SYNTHETIC demo mine. Ages are in meter hours, and each cost and downtime is a mean."""

import datetime as dt
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Price:
    cost: float
    hours: float


@dataclass(frozen=True)
class Schedule:
    """A visit every `interval` hours, which takes the services of `cycle` in turn."""

    interval: float
    cycle: tuple[str, ...] = ("A service", "B service", "A service", "C service")


@dataclass(frozen=True)
class Change:
    """From `day` on, these machines follow `schedule`. With none named, all the haul trucks do."""

    day: dt.date
    schedule: Schedule
    machines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Wear:
    """A power law in virtual age, under minimal repair. `keeps` is the share of that age which each service leaves."""

    beta: float
    eta: float
    keeps: dict[str, float]


@dataclass(frozen=True)
class Subsystem:
    """Running faults: one at random every `random_gap` hours, and those of `wear`. A share `rework` come back."""

    price: Price
    random_gap: float
    wear: Wear | None = None
    rework: float = 0.0


@dataclass(frozen=True)
class Component:
    """A Weibull life in each position, ended at `target` at the latest. A share of failures are `caught` in time.

    It ages by hours, plus `alpha` hours for each load cycle. `eta` is in that age, and `target` in hours.
    """

    positions: tuple[str, ...]
    beta: float
    eta: float
    target: float
    planned: Price
    failed: Price
    caught: float = 0.0
    alpha: float = 0.0


@dataclass(frozen=True)
class Fleet:
    """`use` is the share of its time out of the workshop that a machine runs. `loads` bounds its cycles an hour."""

    name: str
    schedule: Schedule
    services: dict[str, Price]
    subsystems: dict[str, Subsystem]
    components: dict[str, Component]
    use: float
    loads: tuple[float, float]
    hauls: bool = True


@dataclass(frozen=True)
class Machine:
    """Its records begin on the day `first`, when its meter shows `meter`. `factors` multiply a subsystem's faults."""

    name: str
    fleet: Fleet
    first: dt.date
    meter: float
    factors: dict[str, float] = field(default_factory=dict)


FIRST_DAY, END = dt.date(2022, 1, 1), dt.date(2026, 1, 1)
"""The export runs from the first of these up to the second."""
RAMP_FACTOR = 1.6
"""A truck's hydraulics fail this many times as often on the ramp route."""
REWORK_DELAY = 12.0
"""The mean running until a fault comes back."""
DEFECT_GAP, DEFECT = 900.0, Price(900, 2.5)
"""A defect arises every so many hours. It waits for the next service, and never becomes a breakdown."""
FAULT_SPREAD = 0.7
"""The standard deviation of the logarithm of a running fault's downtime. Its cost goes with its downtime."""
SCATTER = {"visit": 0.08, "target": 0.03}
"""A visit, or a change-out at its target, comes up to this share early or late."""

_ONE, _SIDES = ("",), ("left", "right")
HAUL_TRUCKS = Fleet(
    name="Haul trucks",
    schedule=Schedule(250),
    services={"A service": Price(3900, 8), "B service": Price(5700, 12), "C service": Price(8900, 22)},
    subsystems={
        "Hydraulics": Subsystem(
            Price(5400, 9), 4000, Wear(3.0, 620, {"A service": 0.55, "B service": 0.35, "C service": 0.15})
        ),
        "Engine": Subsystem(
            Price(7400, 13), 4000, Wear(3.0, 680, {"A service": 0.5, "B service": 0.4, "C service": 0.2})
        ),
        "Drivetrain": Subsystem(Price(6200, 14), 1500, rework=0.25),
        "Electrical": Subsystem(Price(1100, 3.5), 600),
        "Brakes": Subsystem(Price(3300, 7), 1800),
    },
    components={
        "tyre": Component(tuple("123456"), 5.0, 14_000, 6000, Price(13_000, 4), Price(27_000, 9), alpha=0.5),
        "engine": Component(_ONE, 4.5, 23_000, 18_000, Price(210_000, 96), Price(290_000, 190), 0.6),
        "transmission": Component(_ONE, 4.0, 18_500, 15_000, Price(105_000, 48), Price(140_000, 100), 0.6),
        "final drive": Component(_SIDES, 3.5, 17_000, 14_000, Price(62_000, 30), Price(88_000, 64), 0.6),
        "hoist cylinder": Component(_SIDES, 3.0, 15_000, 12_000, Price(19_000, 14), Price(24_000, 26), 0.6),
    },
    use=0.72,
    loads=(2.2, 3.1),
)
OLDER_TRUCKS = replace(HAUL_TRUCKS, name="Older trucks", use=0.46)
EXCAVATORS = Fleet(
    name="Excavators",
    schedule=Schedule(500, ("500 h service", "1000 h service", "500 h service", "2000 h service")),
    services={
        "500 h service": Price(7500, 12),
        "1000 h service": Price(12_000, 18),
        "2000 h service": Price(21_000, 36),
    },
    subsystems={
        "Hydraulics": Subsystem(
            Price(7800, 8), 500, Wear(2.0, 620, {"500 h service": 0.6, "1000 h service": 0.4, "2000 h service": 0.2})
        ),
        "Engine": Subsystem(Price(8500, 11), 800),
        "Electrical": Subsystem(Price(1500, 3.5), 600),
        "Bucket": Subsystem(Price(9500, 7), 450),
    },
    components={
        "engine": Component(_ONE, 4.5, 20_000, 16_000, Price(260_000, 110), Price(350_000, 220), 0.6),
        "main pump": Component(tuple("123"), 3.0, 13_000, 12_000, Price(48_000, 20), Price(75_000, 44), 0.5),
        "boom cylinder": Component(_SIDES, 3.0, 14_000, 12_000, Price(58_000, 24), Price(72_000, 48), 0.6),
    },
    use=0.74,
    loads=(14, 18),
    hauls=False,
)

STRETCH = Change(dt.date(2024, 3, 1), Schedule(400))
"""The site stretched the haul trucks' services to save money. It cost more than it saved."""
_TIRED = {"Electrical": 1.8, "Brakes": 1.8, "Drivetrain": 1.5}
MACHINES = (
    Machine("HT01", HAUL_TRUCKS, FIRST_DAY, 2100),
    Machine("HT02", HAUL_TRUCKS, FIRST_DAY, 1900),
    Machine("HT03", HAUL_TRUCKS, FIRST_DAY, 1600),
    Machine("HT04", HAUL_TRUCKS, FIRST_DAY, 1200),
    Machine("HT05", HAUL_TRUCKS, FIRST_DAY, 900),
    Machine("HT06", HAUL_TRUCKS, FIRST_DAY, 700),
    Machine("HT07", HAUL_TRUCKS, FIRST_DAY, 400, {"Engine": 2.8}),
    Machine("HT08", HAUL_TRUCKS, dt.date(2023, 1, 16), 0),
    Machine("HT09", HAUL_TRUCKS, dt.date(2023, 3, 20), 0),
    Machine("HT10", HAUL_TRUCKS, dt.date(2023, 6, 5), 0),
    Machine("HT11", OLDER_TRUCKS, FIRST_DAY, 46_300, _TIRED),
    Machine("HT12", OLDER_TRUCKS, FIRST_DAY, 43_900, _TIRED),
    Machine("HT13", OLDER_TRUCKS, FIRST_DAY, 41_200, _TIRED),
    Machine("EX01", EXCAVATORS, FIRST_DAY, 1800),
    Machine("EX02", EXCAVATORS, FIRST_DAY, 600),
)
