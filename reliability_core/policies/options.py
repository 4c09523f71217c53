"""A policy's candidates and what each does, before any price is put on them. So a new price needs no new simulation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from scipy.interpolate import CubicSpline

from reliability_core.arrays import Floats, Ints
from reliability_core.compiled import on_all_cores
from reliability_core.models.model import IntensityModel
from reliability_core.policies.machine import Part
from reliability_core.policies.rules import Rule

SEED = 1
"""All policies and draws use common random numbers, so their differences are not noise."""
_COUNTLESS = 1e100
"""A steep draw overflows far past the records, to infinity or NaN. This stands in: never the best, and safe in sums."""


@dataclass(frozen=True, eq=False)
class Options:
    """Candidate c has the setting `x[c]`. Candidates form curves, along each of which x rises.

    Per unit of age: `failures` has shape (models, candidates, parts), and each of `jobs` broadcasts to (models,
    candidates).
    """

    x: Floats
    failures: Floats
    jobs: dict[str, Floats]
    rule: Callable[[int, float], Rule]
    """For a candidate, at a setting on its curve."""
    curves: Ints | None = None
    """The curve of each candidate, if there are several."""
    over_horizon: bool = False
    familiar: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The candidates that nest the services as today."""
    ages: Floats | None = None
    """The age that each candidate lets a machine reach, where it ends in an overhaul."""

    def curve_of(self, candidate: int) -> Ints:
        return np.arange(len(self.x)) if self.curves is None else np.flatnonzero(self.curves == self.curves[candidate])

    def on_edge(self, candidate: int) -> bool:
        return candidate in self.curve_of(candidate)[[0, -1]]


class NoOptimum(Enum):
    """Why a policy has no best setting here, or these data cannot score it."""

    NO_WEAR = auto()
    SEVERAL_PARTS = auto()
    NO_TIERS = auto()
    NO_WEAR_BETWEEN_SERVICES = auto()
    NO_NESTING = auto()
    NO_SERVICES = auto()
    NO_PM_EFFECT = auto()
    FREE_OVERHAUL = auto()
    NO_OVERHAUL_PAYS = auto()
    WHOLE_MACHINE_UNSERVICED = auto()
    WHOLE_MACHINE_OVERHAUL = auto()
    NEW_IS_NO_SAFER = auto()
    DEAR_CHANGE_OUT = auto()
    AGE_NEVER_REACHED = auto()


def for_all_models(part: Part, evaluate: Callable[[IntensityModel, bool], Floats]) -> Floats:
    """Stack `evaluate(model, precise)` over a part's models.

    Only the estimate gets the precise evaluation. The draws get a quick one on the same seed, times the ratio of
    precise to quick at the estimate, which removes most of the quick one's noise.
    """

    def bounded(model: IntensityModel, precise: bool) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.fmin(evaluate(model, precise), _COUNTLESS)

    precise = bounded(part.model, True)
    if len(part.models) == 1:
        return precise[None]
    ratio = precise / np.maximum(bounded(part.model, False), 1e-300)
    batches = [part.models[first : first + 25] for first in range(1, len(part.models), 25)]
    quick = on_all_cores(lambda models: np.stack([bounded(model, False) for model in models]), batches)
    return np.concatenate([precise[None], *(batch * ratio for batch in quick)])


def refined(x: Floats, values: Floats, finer: Sequence[float] | Floats) -> Floats:
    """Interpolate along axis 1 on log scales, where these curves are nearly straight."""
    logs = np.log(np.clip(values, 1e-300, 1e300))
    return np.exp(CubicSpline(np.log(x), logs, axis=1)(np.log(finer)) if len(x) > 1 else logs)
