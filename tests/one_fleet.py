"""A synthetic export of 12 trucks that the models describe exactly: one schedule throughout, no defects, and one unit
in each subsystem. It shares no code with the product, so estimates can be held against the true values below.
"""

import csv
import datetime as dt
import io
import math
from dataclasses import dataclass, replace

import numpy as np

SEED = 2026
FIRST_DAY, DAYS = dt.datetime(2022, 1, 1), 1461
CYCLE = (250, 500, 250, 1000)
SERVICES = {250: (1500, 4.0), 500: (2600, 6.0), 1000: (4200, 10.0)}
"""Mean cost and hours of each service."""
BAD_TRUCK, BAD_FACTOR = "HT07", 2.2
"""This truck's engine fails this many times as often."""
RAMP_FACTOR = 1.6
"""The hydraulics fail this many times as often on the ramp route."""
TYRE_ALPHA = 0.5
"""Tyres age by hours plus this many hours for each load cycle."""


@dataclass(frozen=True)
class Truth:
    """A power law in virtual age. Each θ is the share of all the age so far that an action keeps."""

    beta: float
    eta: float
    repair: float
    services: dict[int, float]
    cost: float
    hours: float
    faults: tuple[str, ...]


NO_EFFECT = {250: 1.0, 500: 1.0, 1000: 1.0}
TRUTH = {
    "Hydraulics": Truth(
        2.6,
        760,
        1.0,
        {250: 0.98, 500: 0.60, 1000: 0.30},
        6200,
        7,
        ("HYD HOSE BLOWN", "Hoist cyl leaking", "steering pump u/s", "HYDRUALIC LEAK LH SIDE", "Repair hoist valve"),
    ),
    "Engine": Truth(
        2.4,
        1150,
        1.0,
        {250: 0.97, 500: 0.80, 1000: 0.35},
        9500,
        12,
        ("Engine overheating", "TURBO FAILED", "coolant leak", "Low power, injector fault", "RADIATER LEAKING"),
    ),
    "Electrical": Truth(
        1.0,
        800,
        1.0,
        NO_EFFECT,
        1100,
        2.5,
        ("Headlights not working", "BATTERY FLAT", "alternator fault", "Two way radio u/s", "Repair wiring harness"),
    ),
    "Drivetrain": Truth(
        0.65,
        1100,
        0.0,
        NO_EFFECT,
        9000,
        14,
        ("Transmission slipping", "FINAL DRIVE LEAKING", "diff noisy", "Repair drive shaft", "TRANSMISION FAULT"),
    ),
    "Tyres": Truth(
        3.5,
        4600,
        0.0,
        NO_EFFECT,
        21000,
        9,
        ("Tyre failed POS 3", "TYRE BLOWN", "tyre worn through, flat", "Sidewall damage"),
    ),
}
TYRE_CHANGE = (8000, 4.0)
"""Mean cost and hours of a planned tyre change, which the site makes now and then at a 1,000 h service."""
HEADINGS = (
    "Order",
    "Order Type",
    "Equipment",
    "Description",
    "System status",
    "Malfunct. start",
    "Start Malfn (T)",
    "Malfunct.end (date)",
    "Malfunction end (time)",
    "Counter reading",
    "Load cycles",
    "Route",
    "Shift",
    "Fleet",
    "Total act.costs",
)


@dataclass
class Job:
    truck: str
    start: dt.datetime
    hours: float
    order_type: str
    text: str
    meter: float
    loads: float
    route: str
    cost: float
    status: str = "TECO CNF"


def truck_history(number: int, rng: np.random.Generator) -> list[Job]:
    """The truck runs from new, but only what happens after its meter shows `entry` reaches the export."""
    name, entry = f"HT{number:02}", rng.uniform(5000, 12000) if number <= 6 else 0.0
    use, loads_an_hour, ramp_share = rng.uniform(0.6, 0.68), rng.uniform(0.8, 3.6), rng.uniform(0.2, 0.8)
    ages = dict.fromkeys(TRUTH, 0.0)
    pace = {part: 1 + TYRE_ALPHA * loads_an_hour if part == "Tyres" else 1.0 for part in TRUTH}
    meter, clock, visit, route, jobs = 0.0, 0.0, 0, "Flat", list[Job]()
    due = 250.0

    def record(order_type: str, text: str, cost: float, hours: float, spread: float) -> None:
        nonlocal clock
        cost, hours = (mean * rng.lognormal(-(spread**2) / 2, spread) for mean in (cost, hours))
        if meter > entry and clock + hours < DAYS * 24:
            start = FIRST_DAY + dt.timedelta(hours=clock)
            jobs.append(Job(name, start, hours, order_type, text, meter, meter * loads_an_hour, route, cost))
        clock += hours * (meter > entry)

    while clock < DAYS * 24:
        factors = {
            "Hydraulics": RAMP_FACTOR if route == "Ramp" else 1.0,
            "Engine": BAD_FACTOR if name == BAD_TRUCK else 1.0,
        }
        waits = {
            part: (
                t.eta * ((ages[part] / t.eta) ** t.beta + rng.exponential() / factors.get(part, 1.0)) ** (1 / t.beta)
                - ages[part]
            )
            / pace[part]
            for part, t in TRUTH.items()
        }
        part = min(waits, key=lambda key: waits[key])
        step = min(waits[part], due - meter)
        clock += (max(meter + step, entry) - max(meter, entry)) / use
        meter += step
        ages = {key: age + step * pace[key] for key, age in ages.items()}
        if step == waits[part]:
            truth = TRUTH[part]
            record("PM01", str(rng.choice(truth.faults)), truth.cost, truth.hours, 0.6)
            ages[part] *= truth.repair
            continue
        tier = CYCLE[visit % len(CYCLE)]
        record("PM03", f"{tier} HR SERVICE", *SERVICES[tier], 0.15)
        ages = {key: age * TRUTH[key].services[tier] for key, age in ages.items()}
        if tier == 1000 and rng.random() < 0.06:
            clock += 0.25 * (meter > entry)
            record("PM02", "CHANGEOUT TYRES", *TYRE_CHANGE, 0.15)
            ages["Tyres"] = 0.0
        visit, due = visit + 1, meter + 250 * rng.uniform(0.88, 1.12)
        route = "Ramp" if rng.random() < ramp_share else "Flat"
    return jobs


def with_dirt(jobs: list[Job], rng: np.random.Generator) -> list[Job]:
    """Second orders for one breakdown, cancelled and unstarted orders, and mistyped or missing meter readings."""
    dirty = []
    for job in jobs:
        luck = rng.random()
        if luck < 0.006:
            job.meter *= 10
        elif luck < 0.03:
            job.meter = math.nan
        dirty.append(job)
        luck = rng.random()
        later = job.start + dt.timedelta(hours=min(job.hours / 3, 1))
        if luck < 0.03 and job.order_type == "PM01":
            dirty.append(replace(job, start=later, hours=job.hours / 2, text="Clean up after breakdown", cost=300))
        elif luck > 0.985:
            dirty.append(replace(job, start=later, status="CRTD" if luck > 0.993 else "DLFL", cost=0))
    return dirty


def export() -> str:
    rng = np.random.default_rng(SEED)
    jobs = with_dirt([job for number in range(1, 13) for job in truck_history(number, rng)], rng)
    jobs.sort(key=lambda job: job.start)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    writer.writerows([["SYNTHETIC DATA: a test fleet. No real site, truck or cost."], [], HEADINGS])
    for i, job in enumerate(jobs):
        end = job.start + dt.timedelta(hours=job.hours)
        row = [
            f"{4000001 + i:012}",
            job.order_type,
            job.truck,
            job.text,
            job.status,
            f"{job.start:%d.%m.%Y}",
            f"{job.start:%H:%M}:00",
            f"{end:%d.%m.%Y}",
            f"{end:%H:%M}:00",
            "" if math.isnan(job.meter) else f"{job.meter:.1f}".replace(".", ","),
            round(job.loads),
            job.route,
            "Day" if 6 <= job.start.hour < 18 else "Night",
            "Older trucks" if job.truck <= "HT06" else "Newer trucks",
            f"{job.cost:,.2f}".translate(str.maketrans(",.", ".,")),
        ]
        writer.writerows([row] * (2 if rng.random() < 0.01 else 1))
        if i % 1000 == 999:
            writer.writerows([[], HEADINGS])
    writer.writerow(["*", *[""] * (len(HEADINGS) - 2), f"{sum(job.cost for job in jobs):.0f}"])
    return text.getvalue()
