"""Compiled draws from the scenario's distributions, on random streams that belong to one block of one run."""

import math
from typing import Any

import numpy as np

from reliability_core.compiled import compiled_inline
from reliability_core.fleet.scenario import Duration

WEIBULL, NORMAL, LOGNORMAL, LOGLOGISTIC, FIXED, LOG_LINEAR = range(6)
LAW = np.dtype(
    [
        ("family", "i8"),
        ("shape", "f8"),
        ("power", "f8"),
        ("scale", "f8"),
        ("location", "f8"),
        ("at_zero", "f8"),
        ("above_zero", "f8"),
    ]
)
"""`power` is 1/shape. `at_zero` is the cumulative hazard at 0, and `above_zero` the chance of a draw above 0.

Drawing given that a value is above zero is the same as drawing again until it is.
"""
Law = Any


def law_of(duration: Duration) -> tuple[float, ...]:
    given, name = duration.parameters, duration.distribution
    location, at_zero = given.get("location", 0.0), 0.0
    if name in ("weibull", "exponential"):
        family, shape, scale = WEIBULL, given.get("shape", 1.0), given.get("scale") or 1 / given["rate"]
        at_zero = math.exp(min(shape * math.log(-location / scale), 50)) if location < 0 else 0.0
    elif name == "normal":
        family, shape, scale, location = NORMAL, 1.0, given["sd"], given["mean"]
        at_zero = -math.log(math.erfc(-location / scale / math.sqrt(2)) / 2)
    elif name == "fixed":
        family, shape, scale = FIXED, 1.0, given["value"]
    elif name == "log-linear":
        family, shape, scale = LOG_LINEAR, given["growth"] * given["scale"], given["scale"]
    else:
        family, shape, scale = (
            LOGNORMAL if name == "lognormal" else LOGLOGISTIC,
            1 / given["sigma"],
            math.exp(given["mu"]),
        )
    return family, shape, 1 / shape if shape else 0.0, scale, location, at_zero, math.exp(-at_zero)


@compiled_inline
def mixed(key: Any) -> Any:
    """The SplitMix64 mixing function."""
    key = (key ^ (key >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    key = (key ^ (key >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return key ^ (key >> np.uint64(31))


@compiled_inline
def uniform(streams: Any, which: int) -> float:
    streams[which] += np.uint64(0x9E3779B97F4A7C15)
    return (np.int64(mixed(streams[which]) >> np.uint64(11)) + 0.5) * 2.0**-53


@compiled_inline
def normal_above(chance: float) -> float:
    """The z that a standard normal exceeds with this chance, to 9 digits, by Acklam's approximation."""
    if 0.02425 < chance < 0.97575:
        q = 0.5 - chance
        r = q * q
        top = (
            (((-39.69683028665376 * r + 220.9460984245205) * r - 275.9285104469687) * r + 138.3577518672690) * r
            - 30.66479806614716
        ) * r + 2.506628277459239
        low = (
            (((-54.47609879822406 * r + 161.5858368580409) * r - 155.6989798598866) * r + 66.80131188771972) * r
            - 13.28068155288572
        ) * r + 1
        return q * top / low
    q = math.sqrt(-2 * math.log(max(min(chance, 1 - chance), 1e-300)))
    top = (
        (((-0.007784894002430293 * q - 0.3223964580411365) * q - 2.400758277161838) * q - 2.549732539343734) * q
        + 4.374664141464968
    ) * q + 2.938163982698783
    low = (((0.007784695709041462 * q + 0.3224671290700398) * q + 2.445134137142996) * q + 3.754408661907416) * q + 1
    return -top / low if chance < 0.5 else top / low


@compiled_inline
def cumulative_hazard(law: Law, age: float) -> float:
    x = (age - law.location) / law.scale
    if law.family == FIXED or (x <= 0 and law.family != NORMAL):
        return 0.0
    if law.family == WEIBULL:
        return math.exp(law.shape * math.log(x))
    if law.family == LOGLOGISTIC:
        return math.log1p(math.exp(law.shape * math.log(x)))
    z = x if law.family == NORMAL else law.shape * math.log(x)
    return -math.log(max(math.erfc(z / math.sqrt(2)) / 2, 1e-300))


@compiled_inline
def age_at_hazard(law: Law, hazard: float) -> float:
    if law.family == WEIBULL:
        return law.location + law.scale * math.exp(law.power * math.log(hazard))
    return _age_at_chance(law, math.exp(-hazard))


@compiled_inline
def _age_at_chance(law: Law, chance: float) -> float:
    if law.family == LOGNORMAL:
        return law.scale * math.exp(law.power * normal_above(chance))
    if law.family == NORMAL:
        return law.location + law.scale * normal_above(chance)
    if law.family == LOGLOGISTIC:
        return law.scale * math.exp(law.power * math.log(1 / chance - 1))
    return law.scale


@compiled_inline
def duration_at(law: Law, chance: float) -> float:
    """The duration that is exceeded with this chance, given that it is above zero."""
    if law.family == WEIBULL:
        return max(age_at_hazard(law, law.at_zero - math.log(chance)), 0.0)
    return max(_age_at_chance(law, chance * law.above_zero), 0.0)
