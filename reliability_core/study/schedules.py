"""A PM schedule as a study holds it."""

import math

from pydantic import Field

from reliability_core.documents import Strict
from reliability_core.models.schedule import Schedule, Tier


class TypedSchedule(Strict):
    """`multiples` runs from the lightest service to the heaviest; 0 drops one."""

    interval: float | None = Field(default=None, gt=0)
    multiples: dict[str, int] = {}
    overhaul: float | None = Field(default=None, gt=0)

    @classmethod
    def of(cls, today: Schedule, typed: "TypedSchedule | None" = None) -> "TypedSchedule":
        """Today's schedule, or else the typed one as far as it speaks of today's services."""
        if typed:
            return typed.changed(multiples={tier.name: typed.multiples.get(tier.name, 0) for tier in today.tiers})
        interval, overhaul = (value if value < math.inf else None for value in (today.interval, today.overhaul))
        return cls(interval=interval, multiples={tier.name: tier.multiple for tier in today.tiers}, overhaul=overhaul)

    def schedule(self, stacked: bool = False) -> Schedule:
        tiers = (
            tuple(Tier(name, multiple) for name, multiple in self.multiples.items() if multiple)
            if self.interval
            else ()
        )
        return Schedule(
            self.interval if self.interval and tiers else math.inf, tiers, self.overhaul or math.inf, stacked
        )
