"""The diagnostics drawn together into a verdict, for one series or for a grid of assets and subsystems."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.diagnostics.correlation import Correlogram, correlogram
from reliability_core.diagnostics.series import Series, failure_series
from reliability_core.diagnostics.trend import (
    TestResult,
    anderson_darling_tail,
    normal_test,
    time_on_test,
    trend_tests,
    variation,
)
from reliability_core.events import EventLog
from reliability_core.histories import histories_of

Trend = Literal["too few", "worsening", "improving", "changing", "correlated", "no trend"]


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """`p_value` is the evidence of a trend, and `direction` is 1 where it would be for the worse, else -1."""

    series: Series
    tests: dict[str, TestResult]
    correlogram: Correlogram | None
    finding: Trend
    p_value: float
    direction: int


def diagnose(series: Series) -> Diagnosis:
    """The tests on one series, and the verdict: too few, a trend, correlation, or none of these."""
    tests, correlations = trend_tests(series), correlogram(series)
    if correlations:
        tests["ljung_box"] = correlations.ljung_box
    # Bursts fool tests that assume a constant rate, so they are scaled down when gaps vary more than that allows.
    spread = max(_variation_about_trend(series, tests), 1.0)
    z = _steady_trend(series, tests)
    if z is None:
        return Diagnosis(series, tests, correlations, "too few", 1.0, 1)
    p_value = normal_test(z / spread).p_value
    direction = 1 if (z > 0) == (series.kind == "failures") else -1
    # On the repair-time axis, an asset with slow repairs would pass for a change with age.
    comparable = (series.kind == "failures" or len(series.assets) == 1) and series.closing.mean() < 0.2
    finding: Trend = "no trend"
    if p_value < criteria.LEVEL:
        finding = "worsening" if direction > 0 else "improving"
    elif comparable and anderson_darling_tail(tests["anderson_darling"].statistic / spread**2) < criteria.STRICT_LEVEL:
        finding = "changing"
    elif _serial_p_value(series, correlations) < criteria.LEVEL:
        finding = "correlated"
    return Diagnosis(series, tests, correlations, finding, p_value, direction)


def _serial_p_value(series: Series, correlations: Correlogram | None) -> float:
    """Two long gaps that chance puts near each other can fool Ljung-Box, so the gaps' ranks must show the link too."""
    if correlations is None:
        return math.nan
    ranks = pd.Series(series.gaps).groupby(series.owner).rank().to_numpy()
    by_rank = correlogram(replace(series, gaps=ranks)) or correlations
    return max(correlations.ljung_box.p_value, by_rank.ljung_box.p_value)


def _variation_about_trend(series: Series, tests: dict[str, TestResult]) -> float:
    """A strong trend makes the gaps vary too, and would hide itself. So a power-law trend is first taken out."""
    if "mil_hdbk_189" not in tests:
        return variation(series)
    power = (tests["mil_hdbk_189"].degrees or 0) / tests["mil_hdbk_189"].statistic
    start, length = series.start[series.owner], (series.end - series.start)[series.owner]
    after, before = (((time - start) / length).clip(0) ** power for time in (series.time, series.time - series.gaps))
    return min(variation(series), variation(replace(series, gaps=(after - before) * length)))


def _steady_trend(series: Series, tests: dict[str, TestResult]) -> float | None:
    """Laplace within assets; or across them, where most failures end their history and leave that test nothing."""
    if len(series.time) < criteria.FEWEST_POINTS:
        return None
    if series.closing.mean() < 0.5:
        return tests["laplace"].statistic
    if series.kind != "failures":
        return None
    u = time_on_test(series, series.time)
    return float((u - 0.5).sum() / math.sqrt(len(u) / 12))


def per_asset(series: Series) -> pd.DataFrame:
    """Each asset's count, finding and p-values, with the false discovery rate held across assets."""
    diagnoses = [diagnose(series.only(i)) for i in range(len(series.assets))]
    table = pd.DataFrame([{name: test.p_value for name, test in d.tests.items()} for d in diagnoses])
    table.insert(0, "asset", series.assets)
    table.insert(1, "count", [len(d.series.time) for d in diagnoses])
    table.insert(2, "finding", _controlled(diagnoses))
    return table


def verdict_grid(log: EventLog) -> pd.DataFrame:
    """`asset`, `subsystem` (empty for the whole machine), `count` and `finding`, controlled across the whole grid."""
    cells, diagnoses = [], []
    for subsystem in [None, *(log.subsystems if len(log.subsystems) > 1 else ())]:
        series = failure_series(histories_of(log, subsystem))
        for i, asset in enumerate(series.assets):
            diagnoses.append(diagnose(series.only(i)))
            cells.append((asset, subsystem or "", len(diagnoses[-1].series.time)))
    return pd.DataFrame(cells, columns=["asset", "subsystem", "count"]).assign(finding=_controlled(diagnoses))


def _controlled(diagnoses: list[Diagnosis]) -> list[Trend]:
    """Benjamini-Hochberg over the trend and correlation tests of all the series at once."""
    trend = np.array([np.nan if d.finding == "too few" else d.p_value for d in diagnoses])
    serial = np.array([_serial_p_value(d.series, d.correlogram) for d in diagnoses])
    ordered = np.sort(np.r_[trend[~np.isnan(trend)], serial[~np.isnan(serial)]])
    limit = ordered[ordered <= criteria.LEVEL * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)].max(initial=-1)
    findings: list[Trend] = []
    for diagnosis, p_trend, p_serial in zip(diagnoses, trend, serial, strict=True):
        if diagnosis.finding == "too few":
            findings.append("too few")
        elif p_trend <= limit:
            findings.append("worsening" if diagnosis.direction > 0 else "improving")
        else:
            findings.append("correlated" if p_serial <= limit else "no trend")
    return findings
