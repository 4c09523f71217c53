"""The jobs of the SYNTHETIC demo mine as an SAP order list, with the dirt that such lists have."""

import csv
import datetime as dt
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random

from data.demo.running import Job, scattered
from data.demo.texts import FOLLOW_UPS, one_of, text_of

TITLE = "SYNTHETIC DATA: the MineRel demo mine. No real site, truck or cost."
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
_ORDER_TYPES = {
    "fault": "PM01",
    "repeat": "PM01",
    "failed": "PM01",
    "caught": "PM02",
    "target": "PM02",
    "service": "PM03",
    "defect": "DEFECT",
}


@dataclass(frozen=True)
class Order:
    """`meter` is as it was typed. Some orders have several `copies` in the list."""

    job: Job
    text: str
    cost: float
    meter: float
    status: str = "TECO CNF"
    copies: int = 1

    @property
    def end(self) -> dt.datetime:
        return self.job.start + dt.timedelta(hours=self.job.hours)


def orders_of(jobs: Sequence[Job], rng: Random) -> Iterator[Order]:
    """For one machine's jobs. There are second orders for one breakdown, cancelled and unstarted orders, rows listed
    twice, and mistyped or missing meter readings."""
    last_text: dict[str, str] = {}
    for job in jobs:
        text = text_of(job, rng)
        if job.kind == "repeat":
            text = last_text.get(job.what, text) + rng.choice(["", " again", " - REWORK"])
        else:
            last_text[job.what] = text
        meter = rng.choices([job.meter, job.meter * 10, math.nan], [0.97, 0.006, 0.024])[0]
        yield (order := Order(job, text, _cost(job, rng), meter, copies=1 + (rng.random() < 0.01)))
        later = replace(job, start=job.start + dt.timedelta(hours=min(job.hours / 3, 1)), hours=job.hours / 2)
        draw = rng.random()
        if draw < 0.03 and job.kind == "fault":
            yield Order(later, one_of(FOLLOW_UPS, rng), scattered(300, 0.3, rng), meter)
        elif draw > 0.985:
            yield replace(order, job=later, status="CRTD" if draw > 0.993 else "DLFL", cost=0)


def _cost(job: Job, rng: Random) -> float:
    """A repair costs more the longer it takes. A service or a new unit has about its price."""
    if job.kind in ("fault", "repeat", "defect"):
        return scattered(job.price.cost * job.hours / job.price.hours, 0.25, rng)
    return scattered(job.price.cost, 0.12, rng)


def listing(orders: Mapping[int, Order]) -> str:
    """The text of the export, for orders by their numbers."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    writer.writerows([[TITLE], [], HEADINGS])
    for i, (number, order) in enumerate(orders.items()):
        writer.writerows([_row(number, order)] * order.copies)
        if i % 1000 == 999:
            writer.writerows([[], HEADINGS])
    writer.writerow(["*", *[""] * (len(HEADINGS) - 2), f"{sum(order.cost for order in orders.values()):.0f}"])
    return text.getvalue()


def _row(number: int, order: Order) -> list[object]:
    job = order.job
    return [
        f"{number:012}",
        _ORDER_TYPES[job.kind],
        job.machine.name,
        order.text,
        order.status,
        f"{job.start:%d.%m.%Y}",
        f"{job.start:%H:%M}:00",
        f"{order.end:%d.%m.%Y}",
        f"{order.end:%H:%M}:00",
        "" if math.isnan(order.meter) else f"{order.meter:.1f}".replace(".", ","),
        round(job.loads),
        job.route,
        "Day" if 6 <= job.start.hour < 18 else "Night",
        job.machine.fleet.name,
        f"{order.cost:,.2f}".translate(str.maketrans(",.", ".,")),
    ]
