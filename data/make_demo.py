"""Write demo-mine.csv: a SYNTHETIC mine, shaped like an SAP order list. Run `python -m data.make_demo`.

Nothing here comes from a real site. `demo/truth.py` has the true values.
"""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from random import Random

from data.demo.orders import listing, orders_of
from data.demo.running import jobs_of
from data.demo.truth import END, FIRST_DAY, MACHINES, STRETCH, Change

SEED = 2026
_FIRST_ORDER = 4_000_001


def export(seed: int = SEED) -> str:
    """The text of the demo's export. Another seed gives another history of the same mine."""
    return _closed_between(FIRST_DAY, END, (), seed)


def next_export(months: int, changes: Sequence[Change] = (), *, after: int = 0, seed: int = SEED) -> str:
    """The export of the `months` that follow the demo's, or that begin `after` so many more.

    The machines go on as they were, but for the `changes` of schedule. Give the same ones for each export of a series.
    """
    if any(change.day < END for change in changes):
        raise ValueError(f"A change before {END} would alter the demo's own records.")
    if unknown := {name for change in changes for name in change.machines} - {one.name for one in MACHINES}:
        raise ValueError(f"The demo has no machine {min(unknown)}.")
    return _closed_between(_months_on(after), _months_on(after + months), changes, seed)


def _months_on(months: int) -> dt.date:
    years, month = divmod(END.month - 1 + months, 12)
    return dt.date(END.year + years, month + 1, 1)


def _closed_between(first: dt.date, end: dt.date, changes: Sequence[Change], seed: int) -> str:
    """Orders are numbered as they start and listed once they end, so no two exports share an order or a number."""
    orders = [
        order
        for machine in MACHINES
        for order in orders_of(jobs_of(machine, end, (STRETCH, *changes), seed), Random(f"{seed} {machine.name}"))
    ]
    numbered = enumerate(sorted(orders, key=lambda order: order.job.start), _FIRST_ORDER)
    return listing({number: order for number, order in numbered if first <= order.end.date() < end})


if __name__ == "__main__":
    Path(__file__).with_name("demo-mine.csv").write_text(export(), encoding="utf-8", newline="\n")
