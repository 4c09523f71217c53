"""What a workshop is told to do. Most rules are a `Schedule`; `None` is planned work at no regular interval."""

from dataclasses import dataclass

from reliability_core.models.schedule import Schedule, Tier


@dataclass(frozen=True)
class Threshold:
    """Overhaul at this virtual age. Where a repair `renews` the part too, that is simply its age."""

    virtual_age: float
    renews: bool


@dataclass(frozen=True)
class Intervals:
    """A service at each of `ages` but the last, and there an overhaul. Each run is survived with chance `target`."""

    pm_type: str
    ages: tuple[float, ...]
    target: float


Rule = Schedule | Threshold | Intervals | None


def nearest_schedule(rule: Rule) -> Schedule:
    """The fixed schedule that stands in for a rule. Uneven intervals give their mean; a threshold gives no work."""
    if isinstance(rule, Intervals):
        return Schedule(rule.ages[-1] / len(rule.ages), (Tier(rule.pm_type, 1),), rule.ages[-1])
    return rule if isinstance(rule, Schedule) else Schedule()
