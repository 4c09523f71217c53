"""Random synthetic fleets whose failures come from mechanisms outside the product's models.

`draw(name, rng)` gives a `World`, which makes exports and knows the true cost of any schedule. A mechanism adds failure
modes, or an effect on practice or on the records. The fleet is then scaled to its size, and its services are priced.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import Generator

from benchmarks.world_model import LogLinear, Mode, PowerLaw, World
from benchmarks.world_records import YEAR, Records

PARTS = ("hydraulic hose", "engine", "brakes", "transmission", "alternator", "radiator", "steering cylinder", "starter")
REPAIR = 5000.0
"""The cost of an ordinary repair, until `draw` rescales all costs."""


def _log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _interval(world: World) -> float:
    return world.planned or 250.0


def _weibull(world: World, beta: float, count: float = 1.0, cost: float = REPAIR, **more: Any) -> Mode:
    """A mode with `count` faults in one of today's intervals."""
    return Mode(PowerLaw(beta, _interval(world)), cost, count, **more)


def _add(world: World, *modes: Mode) -> World:
    return replace(world, modes=world.modes + modes)


def _record(world: World, **changes: Any) -> World:
    return replace(world, records=replace(world.records, **changes))


def _wear(world: World, rng: Generator) -> World:
    return _add(world, _weibull(world, rng.uniform(1.4, 3.8)))


def _floor(world: World, rng: Generator) -> World:
    interval, onset, growth = _interval(world), rng.uniform(0.4, 0.8), rng.uniform(3, 6)
    wear = (
        _weibull(world, rng.uniform(3, 6)),
        Mode(PowerLaw(rng.uniform(1, 2.5), (1 - onset) * interval, onset * interval), REPAIR),
        Mode(LogLinear(interval / growth), REPAIR, 1 / np.expm1(growth)),
    )[rng.choice(3, p=[0.5, 0.25, 0.25])]
    return _add(world, wear, _weibull(world, 1, _log_uniform(rng, 0.3, 4)))


def _rework(world: World, rng: Generator) -> World:
    return replace(world, rework=rng.uniform(0.1, 0.4), rework_hours=_log_uniform(rng, 3, 25))


def _cheap_wear(world: World, rng: Generator) -> World:
    wear = _weibull(world, rng.uniform(2, 4), cost=4 * REPAIR / _log_uniform(rng, 5, 100))
    return _add(world, wear, _weibull(world, 1, _log_uniform(rng, 0.02, 0.5), 4 * REPAIR))


def _dear_wear(world: World, rng: Generator) -> World:
    floor = _weibull(world, 1, cost=4 * REPAIR / _log_uniform(rng, 5, 100))
    return _add(world, floor, _weibull(world, rng.uniform(2, 4), _log_uniform(rng, 0.08, 0.6), 4 * REPAIR))


def _cliff(world: World, rng: Generator) -> World:
    interval = _interval(world)
    edge = max(interval, world.earlier or 0) * (1 + 4 * world.scatter) * rng.uniform(1, 1.15)
    beyond = Mode(PowerLaw(rng.uniform(1.5, 3), rng.uniform(0.3, 0.7) * interval, edge), rng.uniform(10, 30) * REPAIR)
    return _add(world, _weibull(world, rng.uniform(1, 1.7)), beyond)


def _backlog(world: World, rng: Generator) -> World:
    count, cost = _log_uniform(rng, 0.25, 1.2), rng.uniform(0.4, 1) * REPAIR
    return _add(world, _weibull(world, 1, count, backlog=rng.uniform(0.05, 0.4), defect_cost=cost))


def _delay_time(world: World, rng: Generator) -> World:
    beta = 1.0 if rng.random() < 0.5 else rng.uniform(1.3, 3)
    delay = PowerLaw(beta, _interval(world) * _log_uniform(rng, 0.4, 2 / beta**0.6))
    defects = _weibull(world, 1, delay=delay, defect_cost=REPAIR * _log_uniform(rng, 0.03, 0.2))
    return _add(world, replace(defects, weight=1 / float(defects.failures(np.array(_interval(world)), 0))))


def _new_schedule(world: World, rng: Generator) -> World:
    ratio = rng.uniform(1.25, 2) ** rng.choice([-1, 1])
    return replace(world, earlier=_interval(world) * ratio, changed_at=rng.uniform(0.3, 0.72))


def _recording_step(world: World, rng: Generator) -> World:
    if rng.random() < 0.4:
        age = rng.uniform(2000, 20000)
        world = _record(world, entry_ages=(age, age + 600))
    return _record(world, unrecorded=rng.uniform(0.25, 0.65), improved_at=rng.uniform(0.25, 0.75))


def _season(world: World, rng: Generator) -> World:
    return replace(world, season=rng.uniform(0.2, 0.7), season_peak=rng.uniform(0, YEAR))


def _tiers(world: World, rng: Generator) -> World:
    interval = _interval(world)
    light, middle, heavy = (f"{multiple * interval:g} h service" for multiple in (1, 2, 4))
    modes = [_weibull(world, 1, _log_uniform(rng, 0.1, 0.8))]
    for tier in (1, 2):
        hazard = PowerLaw(rng.uniform(1.8, 4), 2**tier * interval)
        modes.append(Mode(hazard, REPAIR * _log_uniform(rng, 0.6, 2.5), 2**tier * _log_uniform(rng, 0.2, 0.8), tier))
    if rng.random() < 0.5:
        modes.append(_weibull(world, rng.uniform(1.5, 3), rng.uniform(0.03, 0.15)))
    prices = {light: 1.0, middle: rng.uniform(1.4, 2.4), heavy: rng.uniform(2.6, 5)}
    return replace(_add(world, *modes), prices=prices, visits=(light, middle, light, heavy))


def _competing_modes(world: World, rng: Generator) -> World:
    betas = [rng.uniform(2, 5), *(_log_uniform(rng, 0.5, 3) for _ in range(rng.integers(1, 4)))]
    counts = rng.dirichlet(np.full(len(betas), 3))
    costs = [REPAIR * _log_uniform(rng, 0.25, 4) for _ in betas]
    return _add(world, *(_weibull(world, *mode) for mode in zip(betas, counts, costs, strict=True)))


def _opportunistic(world: World, rng: Generator) -> World:
    return replace(world, opportunity=rng.uniform(0.1, 0.35))


def _service_induced(world: World, rng: Generator) -> World:
    settling = LogLinear(-_interval(world) * rng.uniform(0.02, 0.12))
    return _add(world, Mode(settling, REPAIR * rng.uniform(0.3, 1), _log_uniform(rng, 0.08, 1.5)))


def _unlike_duty(world: World, rng: Generator) -> World:
    trucks = len(world.duty)
    severity = rng.normal(size=trucks)
    if rng.random() < 0.5:
        severity = np.where(rng.permutation(trucks) < rng.uniform(0.3, 0.7) * trucks, 1.0, -1.0)
    duty = np.exp(rng.uniform(0.25, 0.65) * severity)
    if rng.random() < 0.6:
        world = replace(world, hours_a_day=tuple(17 + 4 * np.tanh(rng.choice([-1, 1]) * severity)))
    return replace(world, duty=tuple(duty / duty.mean()))


def _condition_based(world: World, rng: Generator) -> World:
    warned = rng.uniform(0.25, 0.65)
    if world.planned is None:
        wear = Mode(PowerLaw(rng.uniform(1.8, 4), rng.uniform(800, 2500)), rng.uniform(2, 6) * REPAIR, warned=warned)
        return replace(_add(world, wear), lead=rng.uniform(10, 80), overhaul_price=rng.uniform(0.15, 0.7) * wear.cost)
    wear = _weibull(world, rng.uniform(1.8, 4), warned=warned)
    floor = _weibull(world, 1, _log_uniform(rng, 0.1, 0.8), REPAIR * rng.uniform(0.2, 1))
    return replace(_add(world, wear, floor), lead=world.planned * rng.uniform(0.01, 0.08))


def _missing_months(world: World, rng: Generator) -> World:
    firsts = rng.integers(2, int(12 * world.records.years) - 4, rng.integers(1, 4))
    months = {int(first + later) for first in firsts for later in range(rng.integers(1, 4))}
    return _record(world, missing_months=tuple(sorted(months)))


def _unrecorded_services(world: World, rng: Generator) -> World:
    return _record(world, unrecorded_services=rng.uniform(0.04, 0.2))


@dataclass(frozen=True)
class Mechanism:
    about: str
    apply: Callable[[World, Generator], World] | None
    wear: float | None = None
    """The chance that it acts on Weibull wear rather than on a constant rate; `None` if it brings its own failures."""
    unserviced: float = 0.0
    """The chance that there are no services, when it acts alone."""


# They apply in this order: a cliff lies beyond the earlier schedule too.
MECHANISMS = {
    "wear": Mechanism("Weibull wear since the last service; the control", _wear),
    "floor": Mechanism("A constant rate under steep wear, not always a power law", _floor),
    "rework": Mechanism("Some failures come back soon, and may again", _rework, 0.85),
    "cheap wear": Mechanism("Cheap failures wear and dear ones do not", _cheap_wear),
    "dear wear": Mechanism("Dear failures wear and cheap ones do not", _dear_wear),
    "new schedule": Mechanism("The interval changed on a date", _new_schedule, 0.85),
    "cliff": Mechanism("Dear services, and a dear mode just beyond the records", _cliff),
    "backlog": Mechanism("Defects fixed shortly before a service are booked as breakdowns", _backlog, 0.45),
    "delay time": Mechanism("Defects fail after a delay unless a service finds them", _delay_time),
    "better records": Mechanism("No services or wear; failures went unrecorded until a date", _recording_step, 0, 1),
    "recording step": Mechanism("With services; failures went unrecorded until a date", _recording_step, 0.7),
    "season": Mechanism("A yearly cycle in the rate", _season, 0.8, 0.25),
    "tiers": Mechanism("Three nested services, of which the lightest does little or nothing", _tiers),
    "competing modes": Mechanism("Two to four Weibull modes of unlike shapes and costs", _competing_modes),
    "opportunistic": Mechanism("A service nearly due is brought forward to a breakdown", _opportunistic, 0.75),
    "service-induced": Mechanism("Extra failures soon after each service", _service_induced, 0.75),
    "unlike duty": Mechanism("Trucks differ in rate, and often in use", _unlike_duty, 0.8),
    "condition-based": Mechanism("Planned work is called just before a failure", _condition_based, None, 0.3),
    "missing months": Mechanism("Some months are absent from the export", _missing_months, 0.8),
    "unrecorded services": Mechanism("Some services are done and not written down", _unrecorded_services, 0.8),
    "mixed": Mechanism("Two or three of the others", None),
}


def _mixture(rng: Generator) -> list[str]:
    """Visits are never brought forward under tiers or a season: the true cost would no longer be exact."""
    names = [name for name in MECHANISMS if name not in ("wear", "better records", "mixed")]
    while True:
        chosen = set(rng.choice(names, rng.integers(2, 4), replace=False))
        if not (chosen & {"opportunistic", "condition-based"} and chosen & {"tiers", "season"}):
            return [name for name in names if name in chosen]


def _fleet(breakdowns: float, serviced: bool, rng: Generator) -> World:
    """Trucks and years for about that many breakdowns at a plausible rate, with no failure modes yet."""
    planned = float(rng.choice([150, 200, 250, 250, 250, 300, 400, 500]))
    hours_a_day = rng.uniform(14, 20)
    truck_years = breakdowns * planned / _log_uniform(rng, 0.4, 2) / (hours_a_day * YEAR)
    trucks = int(np.clip(round(truck_years / rng.uniform(2, 4)), 6, 20))
    records = Records(
        start=f"{rng.integers(2018, 2022)}-{rng.integers(1, 13):02}-01",
        years=float(np.clip(truck_years / trucks, 2, 4)),
        cost_scatter=rng.uniform(0.2, 0.6),
        downtime=rng.random() < 1 / 2,
        dates_only=rng.random() < 1 / 6,
    )
    usage = tuple(hours_a_day + rng.uniform(-1, 1, trucks))
    world = World((), None, hours_a_day=usage, duty=(1.0,) * trucks, records=records)
    if not serviced:
        return replace(world, overhaul_price=REPAIR * _log_uniform(rng, 2, 20))
    return replace(
        world, planned=planned, prices={"service": 1.0}, visits=("service",), scatter=rng.uniform(0.03, 0.12)
    )


def _expected_breakdowns(world: World) -> float:
    def rate(planned: float) -> float:
        rates = world.rates(planned)
        recorded = 1 - records.unrecorded * records.improved_at
        return recorded * rates.failures.sum() + rates.defects @ [bool(mode.backlog) for mode in world.modes]

    records, planned = world.records, world.planned or world.horizon
    mean = world.changed_at * rate(world.earlier or planned) + (1 - world.changed_at) * rate(planned)
    return mean * sum(world.hours_a_day) * (records.days - len(records.missing_months) * YEAR / 12)


def _sized(world: World, breakdowns: float) -> World:
    """With every rate scaled to give that many. One step is exact unless visits are brought forward."""
    for _ in range(6 if world.brought_forward else 1):
        factor = breakdowns / _expected_breakdowns(world)
        world = replace(world, modes=tuple(replace(mode, weight=mode.weight * factor) for mode in world.modes))
    return world


def _service_price(world: World, today: float, rng: Generator) -> float:
    """A mean price for a visit that makes the best interval much shorter than today's, near it, or longer."""
    free = replace(world, prices=dict.fromkeys(world.prices, 0.0))
    ratios = np.array([1, 0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.25])
    repairs = np.array([free.cost(today * ratio) for ratio in ratios])
    # Today's interval is the best when a visit costs this multiple of the repairs between two visits.
    elasticity = (repairs[0] - repairs[5]) / repairs[0] / 0.1
    if "cliff" in world.mechanisms:
        return repairs[0] * today * max(1, elasticity) * rng.uniform(1.2, 3)
    prices = repairs[0] * today * np.geomspace(0.06, max(1, 3 * elasticity), 200)
    costs = repairs + prices[:, None] / (today * ratios)
    saving, best = 1 - costs.min(axis=1) / costs[:, 0], ratios[costs.argmin(axis=1)]
    cases = np.array([(best < 1) & (saving > 0.15) & (saving < 0.45), (best < 1.2) & (saving < 0.08), best > 1.2])
    chances = np.array([0.52, 0.28, 0.2]) * cases.any(axis=1)
    return rng.choice(prices[cases[rng.choice(3, p=chances / chances.sum())]])


def _priced(world: World, rng: Generator) -> World:
    if world.today is not None:
        factor = _service_price(world, world.today, rng) / np.mean([world.prices[name] for name in world.visits])
        world = replace(world, prices={name: price * factor for name, price in world.prices.items()})
    level = _log_uniform(rng, 0.4, 2.5)
    return replace(
        world,
        modes=tuple(replace(m, cost=m.cost * level, defect_cost=m.defect_cost * level) for m in world.modes),
        prices={name: float(price * level) for name, price in world.prices.items()},
        overhaul_price=world.overhaul_price * level,
    )


def draw(name: str, rng: Generator) -> World:
    """A random world with one of the `MECHANISMS`."""
    names = _mixture(rng) if name == "mixed" else [name]
    breakdowns, serviced = _log_uniform(rng, 220, 2500), rng.random() >= MECHANISMS[name].unserviced
    world = replace(_fleet(breakdowns, serviced, rng), mechanisms=tuple(names))
    chances = [chance for each in names if (chance := MECHANISMS[each].wear) is not None]
    if not serviced:
        world = _add(world, _weibull(world, 1))
    elif len(chances) == len(names):
        world = _wear(world, rng) if rng.random() < max(chances) else _add(world, _weibull(world, 1))
    for apply in filter(None, (MECHANISMS[each].apply for each in names)):
        world = apply(world, rng)
    if len(world.modes) > 1 and rng.random() < 1 / 3:
        parts = np.resize(rng.permutation(PARTS), len(world.modes))
        world = replace(world, modes=tuple(replace(m, part=str(p)) for m, p in zip(world.modes, parts, strict=True)))
    return _priced(_sized(world, breakdowns), rng)
