"""Five tests for trend. Each is pooled over assets, and measures from the start of each asset's own window."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.arrays import Floats, run_starts
from reliability_core.diagnostics.series import Series


@dataclass(frozen=True)
class TestResult:
    """A statistic and its two-sided p-value."""

    __test__ = False

    statistic: float
    p_value: float
    degrees: int | None = None


def trend_tests(series: Series) -> dict[str, TestResult]:
    """Those of the five tests that the series is long enough for."""
    tests = (laplace, mil_hdbk_189, anderson_darling, lewis_robinson, mann)
    return {test.__name__: result for test in tests if (result := test(series))}


def normal_test(z: float) -> TestResult:
    """For a statistic that is standard normal under the null."""
    return TestResult(float(z), float(2 * special.ndtr(-abs(z))))


def _positions(series: Series) -> tuple[Floats, Floats]:
    """Each point's distance into its window, and that window's length."""
    owner = series.owner[~series.closing]
    return series.time[~series.closing] - series.start[owner], (series.end - series.start)[owner]


def laplace(series: Series) -> TestResult | None:
    """Σ(t − b/2) / √(Σ b²/12). Positive when points crowd toward the end."""
    t, b = _positions(series)
    return normal_test((t - b / 2).sum() / math.sqrt((b**2).sum() / 12)) if len(t) else None


def mil_hdbk_189(series: Series) -> TestResult | None:
    """2 Σ ln(b/t), two-sided χ² on twice the points."""
    t, b = _positions(series)
    if not len(t):
        return None
    statistic, degrees = float(2 * np.log(b / t).sum()), 2 * len(t)
    tail = min(special.chdtr(degrees, statistic), special.chdtrc(degrees, statistic))
    return TestResult(statistic, float(2 * tail), degrees)


def time_on_test(series: Series, times: Floats) -> Floats:
    """The share of all the assets' watched time that lies below each age."""
    edges = np.concatenate([series.start, series.end])
    order = np.argsort(edges, kind="stable")
    at_risk = np.cumsum(np.repeat([1, -1], len(series.start))[order])
    total = np.r_[0, np.cumsum(at_risk[:-1] * np.diff(edges[order]))]
    return np.interp(times, edges[order], total) / total[-1]


def anderson_darling(series: Series) -> TestResult | None:
    """On the total-time-on-test transform (Kvaløy and Lindqvist, 1998). It also sees a bathtub."""
    if series.closing.all():
        return None
    u = np.sort(time_on_test(series, series.time[~series.closing])).clip(1e-12, 1 - 1e-12)
    statistic = float(-len(u) - np.mean((2 * np.arange(1, len(u) + 1) - 1) * (np.log(u) + np.log1p(-u[::-1]))))
    return TestResult(statistic, anderson_darling_tail(statistic))


def anderson_darling_tail(z: float) -> float:
    """P(A² > z) for large samples, with the constants of Marsaglia and Marsaglia (2004)."""
    if z < 2:
        factor = np.polyval([0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012], z)
        return float(1 - math.exp(-1.2337141 / z) / math.sqrt(z) * factor) if z > 0 else 1.0
    exponent = np.polyval([-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776], z)
    return -math.expm1(-math.exp(exponent))


def variation(series: Series) -> float:
    """The standard deviation of the gaps over their mean; 0 if there are under three."""
    return float(series.gaps.std(ddof=1) / series.gaps.mean()) if len(series.gaps) > 2 else 0.0


def lewis_robinson(series: Series) -> TestResult | None:
    """Laplace over the gaps' coefficient of variation."""
    plain, spread = laplace(series), variation(series)
    return normal_test(plain.statistic / spread) if plain and spread > 1e-9 else None


def mann(series: Series) -> TestResult | None:
    """Pairs within an asset whose later gap is the longer, a tie counting half. Positive when gaps lengthen."""
    excess = variance = 0.0
    rounded = np.round(series.gaps / series.gaps.mean(), 9) if len(series.gaps) else series.gaps
    for gaps in np.split(rounded, np.flatnonzero(run_starts(series.owner))[1:]):
        excess += _later_longer_less_shorter(gaps) / 2
        variance += len(gaps) * (len(gaps) - 1) * (2 * len(gaps) + 5) / 72
    return normal_test(excess / math.sqrt(variance)) if variance else None


def _later_longer_less_shorter(gaps: Floats) -> int:
    if len(gaps) <= 100:
        return int(np.triu(np.sign(gaps[None, :] - gaps[:, None])).sum())
    early, late = np.array_split(gaps, 2)
    ordered = np.sort(early)
    across = np.searchsorted(ordered, late, "left").sum() - (len(early) - np.searchsorted(ordered, late, "right")).sum()
    return int(across) + _later_longer_less_shorter(early) + _later_longer_less_shorter(late)
