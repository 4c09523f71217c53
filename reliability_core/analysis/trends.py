"""Is it getting worse, and may the gaps be treated as independent?"""

import pandas as pd

from reliability_core.advice import criteria, trend
from reliability_core.advice.trend import Diagnosis, diagnose, per_asset
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.diagnostics import correlation, mcf
from reliability_core.diagnostics.correlation import LagPairs
from reliability_core.diagnostics.mcf import Mcf, Measure, groups_p_value
from reliability_core.diagnostics.series import Kind, failure_series, repair_series
from reliability_core.errors import InputError
from reliability_core.histories import histories_of
from reliability_core.outliers import grubbs_flags
from reliability_core.words import natural_key

BY_SUBSYSTEM = "subsystem"


@by_analysis
def diagnosis(
    analysis: Analysis, subsystem: str | None, kind: Kind = "failures", asset: str | None = None
) -> Diagnosis:
    """The tests and verdict for the fleet, or for one asset."""
    histories = analysis.histories(subsystem)
    series = failure_series(histories) if kind == "failures" else repair_series(analysis.log, histories)
    return diagnose(series if asset is None else series.only(series.assets.index(asset)))


@by_analysis
def asset_trends(analysis: Analysis, subsystem: str | None, kind: Kind) -> pd.DataFrame:
    """The verdict and p-values of each asset."""
    return per_asset(diagnosis(analysis, subsystem, kind).series)


@by_analysis
def outlying_events(analysis: Analysis, subsystem: str | None, kind: Kind) -> pd.DataFrame:
    """The events whose gap or repair time Grubbs' test flags, with that `value`."""
    series = diagnosis(analysis, subsystem, kind).series
    flags = grubbs_flags(series.gaps, criteria.LEVEL)
    return analysis.log.frame.iloc[series.rows[flags]].assign(value=series.gaps[flags])


@by_analysis
def mean_curves(
    analysis: Analysis, subsystem: str | None, measure: Measure = "failures", by: str | None = None
) -> tuple[dict[str, Mcf], float | None]:
    """One MCF, or one for each group; and for groups of assets, the p-value of their being alike."""
    log = analysis.log
    if by is None:
        return {"": mcf.mcf(log, analysis.histories(subsystem), measure)}, None
    if by == BY_SUBSYSTEM:
        histories, p_value = {name: analysis.histories(name) for name in log.subsystems}, None
        logs = dict.fromkeys(histories, log)
    else:
        groups = mcf.asset_groups(log)[by]
        logs = {
            name: log.select([a for a in groups if groups[a] == name])
            for name in sorted(set(groups.values()), key=natural_key)
        }
        histories = {name: histories_of(group, subsystem) for name, group in logs.items()}
        p_value = groups_p_value(log, analysis.histories(subsystem), groups, measure)
    known = {
        n: h
        for n, h in histories.items()
        if h.failures and (measure == "failures" or logs[n].frame[measure].iloc[h.rows[h.failed]].notna().any())
    }
    if not known:
        raise InputError(f"No failure here has a {measure}.")
    return {name: mcf.mcf(logs[name], h, measure) for name, h in known.items()}, p_value


def verdict_grid(analysis: Analysis) -> pd.DataFrame:
    """The verdict for each asset and subsystem."""
    return analysis.cache.get(trend.verdict_grid, analysis.log)


def asset_groups(analysis: Analysis) -> list[str]:
    """What the MCF can be split by."""
    return [
        *([BY_SUBSYSTEM] if len(analysis.log.subsystems) > 1 else []),
        *analysis.cache.get(mcf.asset_groups, analysis.log),
    ]


def lagged_gaps(result: Diagnosis) -> list[LagPairs]:
    """Each gap against the next, and against the two after that."""
    return [correlation.lag_pairs(result.series, lag) for lag in (1, 2, 3)]
