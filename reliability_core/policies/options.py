"""A policy's candidates and what each does, before any price is put on them. So a new price needs no new simulation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.interpolate import CubicSpline

from reliability_core.arrays import Floats, Ints
from reliability_core.compiled import on_all_cores
from reliability_core.models.model import IntensityModel
from reliability_core.models.schedule import Schedule
from reliability_core.policies.machine import Part

SEED = 1
"""All policies and draws use common random numbers, so their differences are not noise."""
_COUNTLESS = 1e100
"""A steep draw overflows far past the records, to infinity or NaN. This stands in: never the best, and safe in sums."""


@dataclass(frozen=True, eq=False)
class Options:
    """Candidate c has the setting `x[c]`, on the curve `curve[c]`; a curve's candidates are adjacent, with x rising.

    Per unit of age: `failures` has shape (models, candidates, parts), and each of `jobs` broadcasts to (models,
    candidates). `schedules` has one for each curve, where the policy is a schedule.
    """

    x: Floats
    curve: Ints
    failures: Floats
    jobs: dict[str, Floats]
    schedules: tuple[Schedule, ...] = ()
    over_horizon: bool = False
    familiar: int = -1
    """The curve that nests the services as today, if any."""
    ages: Floats = field(default_factory=lambda: np.zeros(0))
    """The age that each candidate lets a machine reach, where it ends in an overhaul."""


@dataclass(frozen=True)
class NoOptimum:
    """A policy that has no best setting here, or that these data cannot score."""

    reason: str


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
