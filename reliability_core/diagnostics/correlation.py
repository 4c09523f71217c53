"""Serial correlation of gaps. Gaps are never paired across assets."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.arrays import Floats
from reliability_core.diagnostics.series import Series
from reliability_core.diagnostics.trend import TestResult


@dataclass(frozen=True, eq=False)
class Correlogram:
    """`table` has a row a lag: `acf`, the half-width `band` of its 95% range under independence, `t`, and the
    Ljung-Box `q` and `p_value` up to that lag."""

    table: pd.DataFrame

    @property
    def ljung_box(self) -> TestResult:
        last = self.table.iloc[-1]
        return TestResult(float(last["q"]), float(last["p_value"]), int(last["lag"]))


def correlogram(series: Series) -> Correlogram | None:
    """Up to lag 10 or a quarter of the longest history. `None` with under 8 gaps in histories of 4 or more.

    Gaps are taken relative to their own asset's mean, or unlike assets would pass for correlation. That biases each
    asset's correlations down by about 1/n; the bias of all assets but one is removed, so one asset gives the usual ACF.
    """
    sizes = np.bincount(series.owner, minlength=len(series.assets))
    kept = sizes[series.owner] >= 4
    owner, n = series.owner[kept], int(kept.sum())
    if n < 8:
        return None
    x = series.gaps[kept] * sizes[owner] / np.bincount(owner, series.gaps[kept])[owner] - 1
    if x @ x < 1e-12:
        return None
    lags = np.arange(1, min(10, sizes.max() // 4) + 1)
    acf, variance = np.empty(len(lags)), np.empty(len(lags))
    for i, lag in enumerate(lags):
        paired = owner[lag:] == owner[:-lag]
        bias = -(x**2 * np.maximum(sizes[owner] - lag, 0) / (sizes[owner] * (sizes[owner] - 1.0))).sum()
        acf[i] = ((x[lag:] * x[:-lag])[paired].sum() - bias * (1 - 1 / (sizes >= 4).sum())) / (x @ x)
        variance[i] = paired.sum() / (n * (n + 2))
    q = np.cumsum(acf**2 / variance)
    table = pd.DataFrame({"lag": lags, "acf": acf, "band": 1.96 * np.sqrt(variance), "t": acf / np.sqrt(variance)})
    return Correlogram(table.assign(q=q, p_value=special.chdtrc(lags, q)))


@dataclass(frozen=True, eq=False)
class LagPairs:
    """Gaps that lie `lag` apart on one asset. Under four pairs there is no `pearson`."""

    lag: int
    earlier: Floats
    later: Floats
    pearson: TestResult | None


def lag_pairs(series: Series, lag: int) -> LagPairs:
    """The pairs, and their correlation."""
    paired = series.owner[lag:] == series.owner[:-lag]
    earlier, later = series.gaps[:-lag][paired], series.gaps[lag:][paired]
    if len(earlier) < 4 or min(np.ptp(earlier), np.ptp(later)) <= 1e-9 * earlier.max():
        return LagPairs(lag, earlier, later, None)
    r = float(np.corrcoef(earlier, later)[0, 1])
    p_value = float(special.betainc(len(earlier) / 2 - 1, 0.5, max(1 - r * r, 0)))
    return LagPairs(lag, earlier, later, TestResult(r, p_value, len(earlier) - 2))
