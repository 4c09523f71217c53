"""What a user can tell the register. Orders are named by their content, which next month's export repeats."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Literal

from reliability_core.errors import InputError
from reliability_core.words import number, quoted

Removal = Literal["failure", "planned"]


@dataclass(frozen=True)
class OrderKey:
    """An order by its machine, day and text; by its `age` in a log with no dates. `repeat` counts earlier like ones."""

    asset: str
    date: dt.date | None
    text: str
    age: float | None = None
    repeat: int = 0


@dataclass(frozen=True)
class Correction:
    """These orders are no change-out if `exclude`; else they are one, whatever was read. `None` leaves a field as read.

    `position` is written as in the event log, so "left and right" is two change-outs.
    """

    orders: tuple[OrderKey, ...]
    exclude: bool = False
    component: str | None = None
    position: str | None = None
    outcome: Removal | None = None


@dataclass(frozen=True)
class Addition:
    """A change-out that has no order. It needs a `date`, or the machine's age then."""

    asset: str
    component: str
    position: str = ""
    date: dt.date | None = None
    machine_age: float | None = None
    outcome: Removal = "failure"
    cost: float | None = None

    def __post_init__(self) -> None:
        _check(self, "added change-out", {"cost": self.cost})


@dataclass(frozen=True)
class KnownAge:
    """The `age` of the unit that was in a position on a `date`, or at an age of the machine. In the log's unit."""

    asset: str
    component: str
    position: str
    age: float
    date: dt.date | None = None
    machine_age: float | None = None

    def __post_init__(self) -> None:
        _check(self, "known age", {"age": self.age})


@dataclass(frozen=True)
class Edits:
    """All that the user has said. Of two corrections to one order, the later stands.

    `new_machines` had all their first units, as new, when their records begin.
    """

    corrections: tuple[Correction, ...] = ()
    additions: tuple[Addition, ...] = ()
    known_ages: tuple[KnownAge, ...] = ()
    new_machines: tuple[str, ...] = ()


def _check(edit: Addition | KnownAge, noun: str, amounts: dict[str, float | None]) -> None:
    subject = f"The {noun} of {quoted(edit.component)} on {quoted(edit.asset)}"
    if not edit.component.strip():
        raise InputError(f"The {noun} on {quoted(edit.asset)} names no component. Name one, or remove it.")
    if edit.date is None and edit.machine_age is None:
        raise InputError(f"{subject} does not say when. Give its date, or the machine's age then.")
    for name, value in (amounts | {"machine age": edit.machine_age}).items():
        if value is not None and not (math.isfinite(value) and value >= 0):
            raise InputError(f"{subject} has the {name} {number(value)}, but that must be zero or more. Correct it.")
