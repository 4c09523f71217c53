"""What a policy is: a name, and a function that lists its candidates for a machine."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from reliability_core.models.schedule import Schedule
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import NoOptimum, Options


@dataclass(frozen=True)
class Scope:
    """How far a policy may depart from today's services; and the planner's own schedule, if any."""

    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    may_drop: bool = False
    target_reliability: float = 0.8
    horizon: float | None = None
    own: Schedule | None = None


@dataclass(frozen=True)
class Policy:
    """Each module of `catalogue` has one, as `POLICY`. Where `options` gives `None`, it is left out unmentioned."""

    name: str
    """Its key in JSON and in saved studies."""
    rank: int
    """Its place in tables. Of two that cost the same, the earlier is advised."""
    options: Callable[[Machine, Scope], Options | NoOptimum | None]
    setting: Literal["interval", "threshold"] | None = None
    """What the candidates' `x` is, if it can take any value between them."""
    tunes_services: bool = False
    """Whether it keeps today's services, and moves them within the scope's limits."""
    advisable: bool = True

    @property
    def open_ended(self) -> bool:
        """Whether only the search limits its setting, so that a best at either end is no optimum."""
        return self.setting is not None and not self.tunes_services
