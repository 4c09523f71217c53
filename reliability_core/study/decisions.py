"""What the site decided to do, and what was promised for it at the time."""

import datetime as dt

from pydantic import Field

from reliability_core.documents import Strict
from reliability_core.models.schedule import Schedule
from reliability_core.policies.costs import Objective
from reliability_core.study.schedules import TypedSchedule


class Promise(Strict):
    """The `saving` in the objective for each unit of a machine's running, with its 95% range.

    `failures` is the predicted failure rate over the old one. `running` is how long each machine's trial should last.
    """

    objective: Objective = "cost"
    saving: float
    low: float
    high: float
    failures: float | None = None
    running: float | None = None


class Decision(Strict):
    """From `date` until any `ended`, the `assets` follow `rule` in place of `before`. A trial has `controls`.

    It is about a `component`, whose change-out age is the rule's overhaul; or else a `subsystem` or the whole machine.
    """

    date: dt.date = Field(ge=dt.date(1900, 1, 1), le=dt.date(2200, 1, 1))
    ended: dt.date | None = Field(default=None, ge=dt.date(1900, 1, 1), le=dt.date(2200, 1, 1))
    subsystem: str | None = None
    component: str | None = None
    assets: tuple[str, ...] = Field(min_length=1)
    controls: tuple[str, ...] = ()
    rule: TypedSchedule
    before: TypedSchedule
    stacked: bool = False
    by_virtual_age: bool = False
    promise: Promise

    @property
    def subject(self) -> tuple[str | None, str | None]:
        """Its subsystem and its component, of which one at most is named."""
        return self.subsystem, self.component

    @property
    def new(self) -> Schedule:
        return self.rule.schedule(self.stacked)

    @property
    def old(self) -> Schedule:
        return self.before.schedule(self.stacked)
