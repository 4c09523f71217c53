"""Records that a model can follow only roughly."""

from dataclasses import dataclass

from reliability_core.advice import criteria
from reliability_core.advice.grades import Doubt
from reliability_core.advice.records import Records, RoughSign
from reliability_core.words import tier_hours


@dataclass(frozen=True)
class LateServices(Doubt):
    """Late and skipped services add this share to a part's failures, under every schedule."""

    subsystem: str | None
    share: float


def late_services(records: Records) -> list[LateServices]:
    parts = (part for part in records.machine.parts if part.lateness > 1 + criteria.NOTABLE_LATENESS)
    return [LateServices(part.subsystem, part.lateness - 1) for part in parts]


@dataclass(frozen=True)
class RoughRecords(Doubt):
    """For these signs, the intervals allow for the parts' failures being more or fewer than modelled."""

    signs: tuple[RoughSign, ...]
    subsystems: tuple[str | None, ...]


def rough_records(records: Records) -> list[RoughRecords]:
    kinds = dict.fromkeys(filter(None, records.rough.values()))
    return [
        RoughRecords(signs, tuple(part for part, seen in records.rough.items() if seen == signs)) for signs in kinds
    ]


@dataclass(frozen=True)
class OffName(Doubt):
    """A service comes far from the hours in its name, so the ages may not be meter hours."""

    pm_type: str
    interval: float


def off_name(records: Records) -> OffName | None:
    current = records.machine.current
    for tier in current.tiers if records.machine.unit == "hours" else ():
        named, found = tier_hours(tier.name), tier.multiple * current.interval
        if named and not 1 / criteria.OFF_NAME < named / found < criteria.OFF_NAME:
            return OffName(tier.name, found)
    return None
