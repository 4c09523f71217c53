"""One form on one set of histories: its parameters, and the search to the highest likelihood."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reliability_core.arrays import Floats, count_within, run_starts
from reliability_core.histories import FIRST_PM, REPLACEMENT, Histories
from reliability_core.models import entry, optimiser, whole_days
from reliability_core.models.covariates import Covariates
from reliability_core.models.likelihood import Data, Workspace
from reliability_core.models.model import MINIMAL, PERFECT, Form, IntensityModel
from reliability_core.models.optimiser import POSITIVE, REAL, SHARE, VARIANCE, from_x
from reliability_core.models.state import ENTRY, SCALE, SHAPE, THETA, rules_of

REPAIR = "theta.repair"
_KINDS = {"share": SHARE, "positive": POSITIVE, "variance": VARIANCE, "real": REAL}


def pm_key(pm_type: str) -> str:
    """The name of a PM type's θ among a fit's parameters."""
    return f"pm.{pm_type}"


@dataclass(frozen=True)
class Parameter:
    """A fitted entry of the parameter vector.

    The optimiser moves in x. A `share` is sin²x, which makes an optimum on 0 or 1 an ordinary smooth one and resolves
    values very near them; a `positive` is exp x; a `variance` is x²; a `real` is x times `step`.
    """

    name: str
    place: int
    kind: Literal["share", "positive", "variance", "real"]
    low: float = 0.0
    high: float = 1.0
    step: float = 1.0

    def value(self, x: float) -> float:
        return from_x(_KINDS[self.kind], x, self.step)[0]

    def x(self, value: float) -> float:
        if self.kind == "share":
            return math.asin(math.sqrt(value))
        if self.kind == "positive":
            return math.log(value)
        return math.sqrt(value) if self.kind == "variance" else value / self.step

    def start(self, value: float) -> float:
        """Where to begin a search: off the bounds at which the slope in x vanishes."""
        if self.kind in ("share", "variance"):
            value = 0.01 if value < 1e-6 else min(value, self.high - 1e-6) - 0.01 * (value > self.high - 1e-6)
        return self.x(min(max(value, self.low), self.high))

    @property
    def bounds(self) -> tuple[float, float]:
        if self.kind == "share":
            return -math.inf, math.inf
        return (-self.x(self.high) if self.kind == "variance" else self.x(self.low)), self.x(self.high)


@dataclass(frozen=True, eq=False)
class Optimum:
    values: Floats
    log_likelihood: float
    converged: bool
    inverse: Floats | None = None
    """The inverse curvature that the search learned on its way."""


def pms_so_far(histories: Histories) -> Floats:
    """For each stretch, the PMs since entry or the last replacement."""
    starts = run_starts(histories.owner) | np.roll(histories.action == REPLACEMENT, 1)
    return count_within((histories.action >= FIRST_PM).astype(float), starts)


class Problem:
    """Ages are divided by the oldest age inside, so nothing depends on the unit of time."""

    def __init__(self, histories: Histories, form: Form, covariates: Covariates | None = None) -> None:
        self.histories, self.form = histories, form
        self.covariates = covariates or Covariates.none(histories)
        self.time_scale = float(histories.age.max())
        self._rules = rules_of(form)
        self._frailty_place = THETA + FIRST_PM + len(histories.pm_types)
        design = self.covariates.matrix
        if form.hazard_increase:
            design = np.column_stack([design, pms_so_far(histories)])
        unseen = whole_days.unseen(histories)
        counts = np.bincount(
            histories.owner[histories.failed & (unseen <= histories.half_day)], minlength=len(histories.assets)
        )
        self._data = Data(
            histories.offsets,
            entry.opening_ages(histories, form) / self.time_scale,
            whole_days.durations(histories) / self.time_scale,
            unseen / self.time_scale,
            histories.action,
            np.ascontiguousarray(design),
            self.covariates.offset,
            counts,
            histories.half_day / self.time_scale,
        )
        self._unit_term = int(counts.sum()) * math.log(self.time_scale)
        self.neutral = np.zeros(self._frailty_place + 2 + design.shape[1])
        self.neutral[SHAPE] = form.baseline != "log-linear"
        self.neutral[ENTRY] = 1
        self.neutral[THETA] = form.repair != PERFECT
        self.neutral[THETA + FIRST_PM : self._frailty_place] = form.pm != PERFECT
        self.neutral[self._frailty_place + 1] = form.floor * self._usual_age()
        self.parameters = self._parameters(design)

    def _usual_age(self) -> float:
        """Where to begin the search for a floor's age: half-way through a run between jobs that cut age."""
        histories, form = self.histories, self.form
        cuts = (histories.action >= FIRST_PM).sum() * (form.pm != MINIMAL) + histories.failures * (
            form.repair != MINIMAL
        )
        count = cuts + (histories.action == REPLACEMENT).sum() + len(histories.assets)
        return float(histories.exposure / count / 2 / self.time_scale)

    def _parameters(self, design: Floats) -> tuple[Parameter, ...]:
        form, histories = self.form, self.histories
        found = [Parameter("eta", SCALE, "real", -60.0, 60.0)]
        # ARI subtracts past intensities, which stays positive for all time only under a rising baseline.
        rising = form.repair.family == "ari" or form.floor
        if form.baseline == "power":
            found.append(Parameter("beta", SHAPE, "positive", 1.0 if rising else 0.05, 20.0))
        if form.baseline == "log-linear":
            found.append(Parameter("growth", SHAPE, "real", 0.0 if rising else -500.0, 500.0, 3.0))
        if form.baseline != "constant":
            shares = {
                "entry_age" if entry.is_common(histories, form) else "entry_share": (
                    ENTRY,
                    form.fitted_entry and entry.can_be_fitted(histories),
                ),
                REPAIR: (THETA, form.repair.imperfect),
                "theta.replacement": (
                    THETA + REPLACEMENT,
                    form.partial_replacement and REPLACEMENT in histories.action,
                ),
            } | {pm_key(name): (THETA + FIRST_PM + k, form.pm.imperfect) for k, name in enumerate(histories.pm_types)}
            found += [Parameter(name, place, "share") for name, (place, free) in shares.items() if free]
        if form.frailty and len(histories.assets) > 1:
            found.append(Parameter("frailty", self._frailty_place, "variance", 0.0, 25.0))
        if form.floor:
            found.append(Parameter("floor_age", self._frailty_place + 1, "positive", 1e-9, 10.0))
        names = [f"coefficient.{term.name}" for term in self.covariates.terms] + ["hazard_factor"]
        for c in range(design.shape[1]):
            if (spread := float(design[:, c].std())) > 0:
                low = 0.0 if c == len(self.covariates.terms) else -12 / spread
                found.append(Parameter(names[c], self._frailty_place + 2 + c, "real", low, 12 / spread, 1 / spread))
        return tuple(found)

    def _maximise(
        self, values: Floats, free: Sequence[Parameter], best_scale: bool, inverse: Floats, tolerance: float
    ) -> tuple[Optimum, Floats]:
        work = Workspace(
            np.zeros((self._rules.rows, self._frailty_place)),
            np.zeros(len(values)),
            np.zeros((len(self._data.entry), len(values))),
        )
        table = np.array([(p.place, _KINDS[p.kind], p.step, *p.bounds) for p in free], dtype=float).reshape(-1, 5)
        xs = np.array([p.start(values[p.place]) for p in free], dtype=float)
        total, converged = optimiser.maximise(
            self._data, work, values, self._rules, best_scale, table, xs, inverse, tolerance
        )
        return Optimum(values, total - self._unit_term, converged, inverse), work.gradient

    def evaluate(self, values: Floats, best_scale: bool = True) -> tuple[float, Floats]:
        """log L in the data's own unit of time, and its gradient. `best_scale` overwrites the scale in `values`."""
        optimum, gradient = self._maximise(values, (), best_scale, np.zeros((0, 0)), 0.0)
        return optimum.log_likelihood, gradient

    def maximise(
        self, start: Floats, held: Collection[int] = (), rough: bool = False, inverse: Floats | None = None
    ) -> Optimum:
        """The nearest maximum, with the parameters at the places `held` kept as in `start`.

        A `rough` search is good to about 0.001. With the `inverse_curvature` of similar data it needs far fewer steps.
        """
        free = [p for p in self.parameters[1:] if p.place not in held]
        inverse = np.eye(len(free)) * (3 / self.histories.failures) if inverse is None else inverse.copy()
        # Full precision stops short of the rounding in log L, which grows with the number of its terms.
        tolerance = 5e-4 if rough else 1e-12 * max(self.histories.failures, 10)
        return self._maximise(start.copy(), free, SCALE not in held, inverse, tolerance)[0]

    def inverse_curvature(self, values: Floats) -> Floats:
        """Of −log L in the optimiser's x, near these values; a flat direction is given a little curvature."""
        free = self.parameters[1:]
        places, xs = [p.place for p in free], np.array([p.start(values[p.place]) for p in free])

        def slopes(at: Floats) -> Floats:
            point, mapped = (
                values.copy(),
                np.reshape([from_x(_KINDS[p.kind], x, p.step) for p, x in zip(free, at, strict=True)], (-1, 2)),
            )
            point[places] = mapped[:, 0]
            return -self.evaluate(point)[1][places] * mapped[:, 1]

        curvature = (
            np.reshape([slopes(xs + shift) - slopes(xs) for shift in 1e-4 * np.eye(len(free))], (len(free), len(free)))
            / 1e-4
        )
        sizes, directions = np.linalg.eigh(np.nan_to_num(curvature + curvature.T) / 2)
        return directions / np.maximum(np.abs(sizes), 4.0) @ directions.T

    def reported(self, parameter: Parameter, value: float) -> float:
        """An entry of the parameter vector, in the terms of `IntensityModel`."""
        if parameter.name == "eta":
            return self.time_scale * math.exp(min(max(value, -300), 300))
        if parameter.name == "entry_age":
            return float(value * self.histories.serviced_age)
        if parameter.name == "floor_age":
            return float(value * self.time_scale)
        if parameter.name == "hazard_factor":
            return math.exp(value)
        return float(value / self.time_scale if parameter.name == "growth" else value)

    def model(self, values: Floats) -> IntensityModel:
        got = {p.name: self.reported(p, values[p.place]) for p in self.parameters}
        thetas = values[THETA + FIRST_PM : self._frailty_place].tolist()
        return IntensityModel(
            form=self.form,
            eta=got["eta"],
            beta=got.get("beta", 1.0),
            growth=got.get("growth", 0.0),
            theta_repair=float(values[THETA]),
            theta_pm=dict(zip(self.histories.pm_types, thetas, strict=True)),
            theta_replacement=float(values[THETA + REPLACEMENT]),
            entry_share=float(values[ENTRY]),
            hazard_factor=got.get("hazard_factor", 1.0),
            frailty=got.get("frailty", 0.0),
            floor_age=got.get("floor_age", 0.0),
            coefficients={t.name: got.get(f"coefficient.{t.name}", 0.0) for t in self.covariates.terms},
        )

    def carried(self, other: "Problem", values: Floats) -> Floats:
        """Another problem's values as a start for this one."""
        start, places = self.neutral.copy(), {p.name: p.place for p in other.parameters}
        for parameter in self.parameters:
            if parameter.name in places:
                start[parameter.place] = values[places[parameter.name]]
                if parameter.name == "eta":
                    start[SCALE] += math.log(other.time_scale / self.time_scale)
                if parameter.name == "growth":
                    start[SHAPE] *= self.time_scale / other.time_scale
                if parameter.name == "floor_age":
                    start[parameter.place] *= other.time_scale / self.time_scale
            elif parameter.kind in ("share", "variance"):
                start[parameter.place] = 0.5 if parameter.kind == "share" else 0.05
        return start
