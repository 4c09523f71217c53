"""The user's choices, as a study file holds them. Where a key is a subsystem, "" is the whole machine."""

import datetime as dt
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field, field_validator, model_validator

from reliability_core.advice.assessment import ModelChoices
from reliability_core.components.edits import Edits
from reliability_core.components.forecast import MOST_YEARS
from reliability_core.documents import Strict
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.fleet.scenario import Scenario
from reliability_core.intake.lives.reading import MOST_LIVES
from reliability_core.models.model import ARA_INF, MINIMAL, Baseline, Effect, Form, IntensityModel, Terms
from reliability_core.models.prediction import under_conditions
from reliability_core.policies.catalogue import POLICIES
from reliability_core.policies.costs import CostSettings
from reliability_core.policies.machine import Machine, typed_machine
from reliability_core.policies.policy import Scope
from reliability_core.policies.two_scales import Method
from reliability_core.study.decisions import Decision
from reliability_core.study.schedules import TypedSchedule
from reliability_core.words import listed


class Selection(Strict):
    """The part of the log that every page looks at."""

    fleet: str | None = None
    assets: tuple[str, ...] = ()
    subsystem: str | None = None
    first: dt.date | None = None
    last: dt.date | None = None


def selected(log: EventLog, selection: Selection) -> EventLog:
    """The part of the log for these assets and dates. The subsystem is not applied."""
    assets = [a for a in selection.assets or log.assets if selection.fleet in (None, log.fleets.get(a))]
    if not assets:
        raise InputError("No asset is in this selection. Change the fleet or the assets.")
    log = log if tuple(assets) == log.assets else log.select(assets)
    if selection.first or selection.last:
        first, last = selection.first or dt.date(1900, 1, 1), selection.last or dt.date(2250, 1, 1)
        return log.during(pd.Timestamp(first), pd.Timestamp(last) + pd.Timedelta(days=1))
    return log


class NamedForm(Strict, Terms):  # type: ignore[misc]
    """A `Form`, with its effects by name."""

    repair: str = "minimal"
    pm: str = "ara-inf"
    baseline: Baseline = "power"

    @field_validator("repair", "pm")
    @classmethod
    def _is_effect(cls, name: str) -> str:
        return str(Effect.parse(name))

    @classmethod
    def of(cls, form: Form) -> "NamedForm":
        return cls.model_validate(vars(form) | {"repair": str(form.repair), "pm": str(form.pm)})

    def form(self) -> Form:
        return Form(Effect.parse(self.repair), Effect.parse(self.pm), **self.model_dump(exclude={"repair", "pm"}))


class ModelSetting(Strict):
    """One subsystem's model. With no `form`, it is chosen."""

    form: NamedForm | None = None
    covariates: tuple[str, ...] = ()
    drop_weak_covariates: bool = False

    def choices(self) -> ModelChoices:
        return ModelChoices(self.form.form() if self.form else None, self.covariates, self.drop_weak_covariates)


class TypedCovariate(Strict):
    """An operating condition that multiplies the failure rate by exp(coefficient × value)."""

    coefficient: float
    value: float = 0.0


class TypedMachine(Strict):
    """A model from a manufacturer or a paper, with the schedule to beat. The defaults are Said's (2016)."""

    beta: float = Field(default=1.4013, ge=0.1, le=20)
    eta: float = Field(default=617.54, gt=0, le=1e9)
    repair: str = "minimal"
    theta_repair: float = Field(default=0.5, ge=0, le=1)
    theta_pm: dict[str, Annotated[float, Field(ge=0, le=1)]] = {"I": 0.9821, "II": 0.7429, "III": 0.8002}
    current: TypedSchedule = TypedSchedule(interval=250, multiples={"I": 1, "II": 2, "III": 4})
    covariates: dict[str, TypedCovariate] = {}

    def model(self) -> IntensityModel:
        """With every covariate at zero."""
        repair = Effect.parse(self.repair)
        form = Form(repair, ARA_INF if self.theta_pm else MINIMAL)
        theta = self.theta_repair if repair.imperfect else float(repair == MINIMAL)
        gammas = {name: covariate.coefficient for name, covariate in self.covariates.items()}
        return IntensityModel(
            form, self.eta, self.beta, theta_repair=theta, theta_pm=self.theta_pm, coefficients=gammas
        )

    def machine(self) -> Machine:
        """Under the typed conditions."""
        values = {name: covariate.value for name, covariate in self.covariates.items()}
        return typed_machine(under_conditions(self.model(), values), self.current.schedule())


class PolicySetting(Strict):
    """One subsystem's scope, the planner's `own` schedule, and the policy `chosen` to plan by."""

    limits: dict[str, tuple[float, float]] = {}
    may_drop: bool = False
    target_reliability: float = Field(default=0.8, gt=0, lt=1)
    horizon: float | None = Field(default=None, gt=0, le=1e9)
    own: TypedSchedule | None = None
    chosen: str | None = None

    @field_validator("chosen")
    @classmethod
    def _is_policy(cls, name: str | None) -> str | None:
        if name is not None and name not in POLICIES:
            raise ValueError(f"it must be one of {listed(POLICIES, 12)}")
        return name

    def scope(self) -> Scope:
        return Scope(self.limits, self.may_drop, self.target_reliability, self.horizon)


class Life(Strict):
    """`count` like lives. One that has not `failed` was removed by plan if `planned`, and else is still running.

    `entry` is its age when its records begin.
    """

    age: float = Field(gt=0, le=1e13)
    second: float | None = Field(default=None, ge=0)
    failed: bool = True
    planned: bool = False
    entry: float = Field(default=0.0, ge=0)
    count: int = Field(default=1, ge=1, le=MOST_LIVES)
    component: str = Field(default="", max_length=200)

    @model_validator(mode="after")
    def _ends_after_entry(self) -> "Life":
        if self.entry >= self.age:
            raise ValueError("a life must end after the age at which its records begin")
        return self


class LifeTable(Strict):
    """Lives that were typed or loaded. `notes` say what was assumed or left out when they were read."""

    rows: tuple[Life, ...] = ()
    unit: str = Field(default="hours", max_length=40)
    second_unit: str = Field(default="load cycles", max_length=40)
    notes: tuple[str, ...] = ()


class ComponentSetting(Strict):
    """`sites` are usage rates with their numbers of machines.

    `density` is a Weibull's shape and scale, then its range.
    """

    source: Literal["log", "table", "example"] | None = None
    table: LifeTable = LifeTable()
    method: Method | None = None
    usage: Literal["data", "sites", "density"] | None = None
    sites: tuple[tuple[float, float], ...] = ((0.5, 11), (0.9, 24), (1.3, 37), (1.7, 51), (2.1, 32))
    density: tuple[float, float, float, float] = (2.6, 1.5, 0.5, 2.1)
    per_cycle: bool = False


class PositionSetting(Strict):
    """The user's word on the register and the budget. `targets` and `lead_times`, in days, are by component."""

    edits: Edits = Edits()
    targets: dict[str, Annotated[float, Field(gt=0, le=1e13)]] = {}
    lead_times: dict[str, Annotated[float, Field(ge=0, le=1825)]] = {}
    lead_time: float = Field(default=90, ge=0, le=1825)
    service_level: float = Field(default=0.95, gt=0, lt=1)
    years: int = Field(default=MOST_YEARS, ge=1, le=MOST_YEARS)
    first_month: int = Field(default=1, ge=1, le=12)


class LimitedSetting(Strict):
    """How a PM acts in the reliability-limited schedule, and the operating conditions to work it out for."""

    factors: Literal["fitted", "worse", "basic", "better", "typed"] = "fitted"
    pm_type: str | None = None
    hazard_factor: float = Field(default=1.1, ge=1, le=10)
    age_kept: float = Field(default=0.4, ge=0, le=1)
    conditions: dict[str, float] = {}


class Workshop(Strict):
    """What the plan may use. Weekdays count from Monday as 0. What is `None` is worked out from the records."""

    bays: int | None = Field(default=None, ge=1, le=500)
    weekdays: tuple[Annotated[int, Field(ge=0, le=6)], ...] | None = Field(default=None, min_length=1)
    hours: float | None = Field(default=None, ge=1, le=24)


class Settings(Strict):
    """All the choices that are not about reading the files."""

    selection: Selection = Selection()
    costs: CostSettings = CostSettings()
    models: dict[str, ModelSetting] = {}
    policies: dict[str, PolicySetting] = {}
    typed_machine: TypedMachine = TypedMachine()
    limited: LimitedSetting = LimitedSetting()
    component: ComponentSetting = ComponentSetting()
    positions: PositionSetting = PositionSetting()
    decisions: tuple[Decision, ...] = ()
    workshop: Workshop = Workshop()
    targets: dict[str, dict[str, Annotated[float, Field(gt=0, le=1e13)]]] = {}
    """The site's own, by fleet and then by figure. The fleet "" is the whole file."""
    scenarios: dict[str, Scenario] = {}
    """The first is the base that the others are compared with."""
    fleet_built_from: str = Field(default="", max_length=64)
    """A fingerprint of the records and choices from which the fleet's scenarios were last built."""
    draws: int = Field(default=200, ge=50, le=5000)
    seed: int = Field(default=1, ge=0, lt=2**32)

    def model(self, subsystem: str | None) -> ModelSetting:
        return self.models.get(subsystem or "", ModelSetting())

    def policy(self, subsystem: str | None) -> PolicySetting:
        return self.policies.get(subsystem or "", PolicySetting())
