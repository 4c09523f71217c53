"""Maximum-likelihood fits, from several starts."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.histories import Histories
from reliability_core.models.covariates import Covariates
from reliability_core.models.model import Form, IntensityModel
from reliability_core.models.problem import Optimum, Parameter, Problem
from reliability_core.models.state import ENTRY, SHAPE, THETA

FEWEST_FAILURES = 5
_PILOT_FAILURES = 1500


@dataclass(frozen=True, eq=False)
class Fit:
    """A problem at its estimate. `values` is the parameter vector in the problem's own scale."""

    problem: Problem
    values: Floats
    log_likelihood: float
    converged: bool

    @cached_property
    def model(self) -> IntensityModel:
        return self.problem.model(self.values)

    @property
    def form(self) -> Form:
        return self.problem.form

    @property
    def histories(self) -> Histories:
        return self.problem.histories

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.problem.parameters}

    @property
    def estimates(self) -> dict[str, float]:
        return {p.name: self.problem.reported(p, self.values[p.place]) for p in self.problem.parameters}

    @property
    def size(self) -> int:
        return len(self.problem.parameters)

    @property
    def aic(self) -> float:
        return 2 * self.size - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return self.size * math.log(self.histories.failures) - 2 * self.log_likelihood

    @property
    def runaway(self) -> tuple[str, ...]:
        """Parameters that stopped only because the search did: the data give them no finite best value."""
        return tuple(
            p.name
            for p in self.problem.parameters
            if p.kind != "share"
            and (
                self.values[p.place] >= p.high * 0.999 or (p.low not in (0, 1) and self.values[p.place] <= p.low + 1e-6)
            )
        )


def fit_form(
    histories: Histories, form: Form, covariates: Covariates | None = None, near: Fit | None = None, rough: bool = False
) -> Fit:
    """Fit one form. `near` adds the estimates of a related fit to the starts. A `rough` fit is good enough to rank."""
    histories.require_failures(FEWEST_FAILURES, "a model")
    problem = Problem(histories, form, covariates)
    histories.require_failures(len(problem.parameters) + 1, f"a model of {len(problem.parameters)} parameters")
    starts, inverse = _pilot_starts(problem) or (_starts(problem), None)
    starts += [problem.carried(near.problem, near.values)] if near else []
    best = max(
        (problem.maximise(start, rough=True, inverse=inverse) for start in starts),
        key=lambda optimum: optimum.log_likelihood,
    )
    fit = _fit_of(problem, best)
    return fit if rough else polished(fit, best.inverse)


def refit(
    fit: Fit, histories: Histories, covariates: Covariates, form: Form | None = None, inverse: Floats | None = None
) -> Fit:
    """One rough search from a fit's estimates: for resampled data, or a form that differs little."""
    histories.require_failures(FEWEST_FAILURES, "a model")
    problem = Problem(histories, form or fit.form, covariates)
    return _fit_of(problem, problem.maximise(problem.carried(fit.problem, fit.values), rough=True, inverse=inverse))


def _fit_of(problem: Problem, optimum: Optimum) -> Fit:
    if optimum.log_likelihood == -math.inf:
        raise InputError("That model has no finite likelihood on these data. Choose a simpler one.")
    return Fit(problem, optimum.values, optimum.log_likelihood, optimum.converged)


def _starts(problem: Problem) -> list[Floats]:
    """From a coarse grid, the best point with a rising baseline and the best with a falling one."""
    shares = [p.place for p in problem.parameters if p.kind == "share"]
    base = problem.neutral.copy()
    for parameter in problem.parameters:
        if parameter.kind == "variance":
            base[parameter.place] = 0.05
    if problem.form.floor:
        base[SHAPE] = 3.0
    if not shares:
        return [base]
    shapes = [[1.3, 2.5], [0.75]] if problem.form.baseline == "power" else [[1.0, 10.0], [-3.0]]
    if problem.form.repair.family == "ari":
        shapes = [[shape] for shape in shapes[0]]
    if problem.form.floor:
        shapes = [[2.5, 5.0]]
    repairs = [0.01, 0.4, 0.9] if THETA in shares else [base[THETA]]
    others = [place for place in shares if place != THETA]
    starts = []
    for group in shapes:
        points = []
        for shape, repair, other in itertools.product(group, repairs, [0.1, 0.6, 0.93] if others else [1.0]):
            point = base.copy()
            point[SHAPE], point[THETA], point[others] = shape, repair, other
            point[ENTRY] = min(point[ENTRY], 0.5) if ENTRY in others else point[ENTRY]
            points.append(point)
        starts.append(max(points, key=lambda point: problem.evaluate(point)[0]))
    return starts


def _pilot_starts(problem: Problem) -> tuple[list[Floats], Floats] | None:
    """On a large fleet, the search is made on a sample of the assets. Its rival peaks and its curvature carry over."""
    histories = problem.histories
    every = histories.failures // _PILOT_FAILURES
    if every < 5 or len(histories.assets) < 10 * every:
        return None
    sample, events = histories.among(range(0, len(histories.assets), every))
    pilot = Problem(sample, problem.form, problem.covariates.take(events))
    if sample.failures < _PILOT_FAILURES / 2 or len(pilot.parameters) != len(problem.parameters):
        return None
    peaks = sorted(
        (pilot.maximise(start, rough=True) for start in _starts(pilot)), key=lambda peak: -peak.log_likelihood
    )
    if not peaks[0].converged:
        return None
    rivals = [peak for peak in peaks[1:] if 0.01 < peaks[0].log_likelihood - peak.log_likelihood < 15]
    starts = [problem.carried(pilot, peak.values) for peak in (peaks[0], *rivals)]
    return starts, pilot.inverse_curvature(peaks[0].values) * sample.failures / histories.failures


def polished(fit: Fit, inverse: Floats | None = None) -> Fit:
    """Climb to full precision. Then try each share and variance exactly on its bounds, which a search only nears."""
    problem = fit.problem
    best = max(
        problem.maximise(fit.values, inverse=inverse),
        Optimum(fit.values, fit.log_likelihood - 1e-6, fit.converged),
        key=lambda s: s.log_likelihood,
    )
    held: list[int] = []
    for parameter in problem.parameters:
        for bound in {"share": (0.0, 1.0), "variance": (0.0,)}.get(parameter.kind, ()):
            point = best.values.copy()
            point[parameter.place] = bound
            trial = Optimum(point, problem.evaluate(point)[0], best.converged)
            far = abs(best.values[parameter.place] - bound) > 1e-5
            if far and trial.log_likelihood > best.log_likelihood - 2:
                trial = problem.maximise(point, [*held, parameter.place])
            if trial.log_likelihood > best.log_likelihood - (-1e-7 if far else 1e-7):
                best = trial
                held.append(parameter.place)
    return _fit_of(problem, best)
