"""95% intervals for a fit's parameters, and likelihood-ratio tests."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import optimize, special

from reliability_core.models.fitting import Fit
from reliability_core.models.problem import Parameter

Z95 = float(special.ndtri(0.975))
Interval = tuple[float, float]


def standard_errors(fit: Fit) -> dict[str, float]:
    """From the observed information, in the parameter vector's own terms.

    A parameter on a bound has none, and neither has any when the likelihood is flat in some direction.
    """
    inner = [p for p in fit.problem.parameters if p.low + 1e-7 < fit.values[p.place] < p.high - 1e-7]
    places = [p.place for p in inner]
    information = np.empty((len(inner), len(inner)))
    for i, parameter in enumerate(inner):
        value = fit.values[parameter.place]
        step = np.zeros(len(fit.values))
        step[parameter.place] = min(
            1e-5 * parameter.step, 1e-3 * (value - parameter.low), 1e-3 * (parameter.high - value)
        )
        up, down = (fit.problem.evaluate(fit.values + sign * step, best_scale=False)[1][places] for sign in (1, -1))
        information[i] = (down - up) / (2 * step[parameter.place])
    information = (information + information.T) / 2
    diagonal = np.diag(information)
    if not inner or not np.isfinite(information).all() or (diagonal <= 0).any():
        return {}
    if np.linalg.eigvalsh(information / np.sqrt(np.outer(diagonal, diagonal))).min() < 1e-9:
        return {}
    return dict(zip((p.name for p in inner), np.sqrt(np.diag(np.linalg.inv(information))).tolist(), strict=True))


def wald_intervals(fit: Fit) -> dict[str, Interval]:
    """Symmetric on the log scale for positive parameters, as in the papers. A θ is cut off at 1."""
    intervals = {}
    for name, error in standard_errors(fit).items():
        parameter = fit.parameters[name]
        value = fit.values[parameter.place]
        if parameter.kind == "real":
            low, high = value - Z95 * error, value + Z95 * error
        else:
            factor = math.exp(min(Z95 * error / value, 300))
            low, high = value / factor, min(value * factor, 1.0 if parameter.kind == "share" else math.inf)
        intervals[name] = (fit.problem.reported(parameter, low), fit.problem.reported(parameter, high))
    return intervals


def profile_intervals(fit: Fit) -> dict[str, Interval]:
    """All values at which the best log-likelihood is within 1.92 of the maximum, within the limits of the search."""
    errors = standard_errors(fit)
    return {name: _profile(fit, parameter, errors, Z95) for name, parameter in fit.parameters.items()}


def profile_across(fits: Sequence[Fit], name: str) -> Interval:
    """One parameter's profile interval, with the choice among these forms left open too."""
    top, ends = max(fit.log_likelihood for fit in fits), list[float]()
    for fit in fits:
        if (room := Z95**2 - 2 * (top - fit.log_likelihood)) > 0:
            ends += _profile(fit, fit.parameters[name], standard_errors(fit), math.sqrt(room))
    return min(ends), max(ends)


def _profile(fit: Fit, parameter: Parameter, errors: dict[str, float], z: float) -> Interval:
    step = z * errors.get(parameter.name, 0.1 * parameter.step)
    low, high = (_profile_end(fit, parameter, limit, step, z) for limit in (parameter.low, parameter.high))
    return fit.problem.reported(parameter, low), fit.problem.reported(parameter, high)


def _profile_end(fit: Fit, parameter: Parameter, limit: float, step: float, z: float) -> float:
    estimate = float(fit.values[parameter.place])
    if estimate == limit:
        return limit
    seen = {estimate: (-z, fit.values)}

    def excess(value: float) -> float:
        """The root of the deviance less its critical value: close to linear, so few steps find its zero."""
        if value not in seen:
            inside = [point for point in seen if seen[point][0] < 0]
            start = seen[min(inside, key=lambda point: abs(point - value))][1].copy()
            start[parameter.place] = value
            optimum = fit.problem.maximise(start, [parameter.place], rough=True)
            deviance = min(max(2 * (fit.log_likelihood - optimum.log_likelihood), 0), 1e4)
            seen[value] = (math.sqrt(deviance) - z, optimum.values)
        return seen[value][0]

    inner, step = estimate, min(step, parameter.step)
    while True:
        outer = limit if step >= abs(limit - inner) else inner + math.copysign(step, limit - inner)
        if excess(outer) > 0:
            return float(optimize.brentq(excess, inner, outer, xtol=5e-3 * abs(outer - inner)))
        if outer == limit:
            return limit
        inner, step = outer, step * (0.5 if excess(outer) > -0.3 and inner == estimate else 2)


def ratio_test(larger: float, smaller: float, degrees: int = 1, on_bound: bool = False) -> float:
    """The p-value for nested log-likelihoods. With the null on a bound, half the time there is nothing to gain."""
    deviance = 2 * (larger - smaller)
    if deviance < 1e-6:
        return 1.0
    return float(special.chdtrc(degrees, deviance)) / (2 if on_bound else 1)


def no_effect_p_value(fit: Fit, name: str) -> float:
    """Test θ = 1 for one repair or PM type, refitting everything else (Self and Liang, 1987)."""
    start, place = fit.values.copy(), fit.parameters[name].place
    start[place] = 1.0
    return ratio_test(fit.log_likelihood, fit.problem.maximise(start, [place]).log_likelihood, on_bound=True)
