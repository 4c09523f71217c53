"""The policy questions for a model that the user types in, answered as `Analysis` answers them for records."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import pandas as pd

from reliability_core.advice.comparison import Comparison
from reliability_core.analysis.analysis import ASSUMED_YEARLY_USE, Year, comparison_of
from reliability_core.analysis.cache import ResultCache
from reliability_core.errors import SettingError
from reliability_core.models.model import Effect
from reliability_core.policies.costs import Costs, costs_for
from reliability_core.policies.machine import Machine
from reliability_core.study.settings import Settings, TypedMachine
from reliability_core.words import quoted

TYPED = "(typed)"
"""Stands for the subsystem, as a key that no real one has."""


@dataclass(frozen=True, eq=False)
class TypedAnalysis:
    """Its ages are in hours."""

    settings: Settings
    cache: ResultCache
    subsystem: ClassVar[str] = TYPED

    def machine(self, subsystem: str | None = TYPED) -> Machine:
        return self.settings.typed_machine.machine()

    def costs(self, subsystem: str | None = TYPED) -> Costs:
        return costs_for(None, self.machine().price_keys, self.settings.costs)

    def comparison(self, subsystem: str | None = TYPED) -> Comparison:
        return comparison_of(self.cache, self.settings.typed_machine, self.settings.policy(TYPED), self.settings.costs)

    def year(self) -> Year:
        return Year(self.settings.costs.yearly_use or ASSUMED_YEARLY_USE["hours"], "hours", origin="model")


Numbers = Mapping[str, float | str]


def typed_analysis(
    beta: float,
    eta: float,
    repair: str | None,
    theta: Numbers,
    every: Numbers,
    coefficients: Numbers,
    conditions: Numbers,
) -> TypedAnalysis:
    """From a command's arguments. `theta` is by "repair" and PM type; `every` by PM type and "overhaul"."""
    effect, thetas = Effect.parse(repair or "minimal"), _numbers("theta", theta)
    if effect.imperfect != ("repair" in thetas):
        raise SettingError("theta", " must have a value for repair if, and only if, repair is an ara or ari effect.")
    kept, hours = thetas.pop("repair", 1.0), _numbers("every", every)
    overhaul = hours.pop("overhaul", None)
    if odd := hours.keys() ^ thetas.keys():
        raise SettingError("every", f": the PM type {quoted(min(odd))} needs both its interval and its theta.")
    interval = min(hours.values(), default=1.0)
    if interval <= 0 or any(abs(x / interval - round(x / interval)) > 1e-6 for x in hours.values()):
        raise SettingError("every", " must be above zero for each PM type, and a whole multiple of the shortest.")
    if odd := coefficients.keys() ^ conditions.keys():
        raise SettingError(
            "conditions", f": the covariate {quoted(min(odd))} needs both its coefficient and its value."
        )
    gammas, values = _numbers("coefficients", coefficients), _numbers("conditions", conditions)
    multiples = {name: round(hours[name] / interval) for name in sorted(hours, key=hours.__getitem__)}
    machine = TypedMachine().changed(
        beta=beta,
        eta=eta,
        repair=str(effect),
        theta_repair=kept,
        theta_pm=thetas,
        current={"interval": interval, "multiples": multiples, "overhaul": overhaul},
        covariates={name: {"coefficient": gamma, "value": values[name]} for name, gamma in gammas.items()},
    )
    return TypedAnalysis(Settings(typed_machine=machine), ResultCache())


def _numbers(setting: str, given: Numbers) -> dict[str, float]:
    numbers = {name: float(pd.to_numeric(value, errors="coerce")) for name, value in given.items()}
    if bad := [name for name, value in numbers.items() if not math.isfinite(value)]:
        raise SettingError(setting, f": {quoted(bad[0])} must be a number, not {quoted(given[bad[0]])}.")
    return numbers
