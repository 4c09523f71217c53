"""Results that a page asks for only when the user looks: each is a cached step from the analysis."""

import numpy as np
import pandas as pd

from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.diagnostics.mcf import Mcf, Measure, asset_groups, groups_p_value, mcf
from reliability_core.diagnostics.series import Kind, failure_series, repair_series
from reliability_core.diagnostics.verdict import Diagnosis, diagnose, per_asset
from reliability_core.errors import InputError
from reliability_core.fleet.comparing import Question, Sweep, sweep
from reliability_core.fleet.results import FleetResult, simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.histories import histories_of
from reliability_core.models.checking import cross_check
from reliability_core.models.cox import CoxResult, fit_cox
from reliability_core.models.distributions import Lives, RankedDistributions, lives_of, rank_distributions
from reliability_core.models.selection import memory_scan, select
from reliability_core.outliers import grubbs_flags
from reliability_core.policies.plan import due_list
from reliability_core.words import natural_key

BY_SUBSYSTEM = "subsystem"


@by_analysis
def diagnosis(
    analysis: Analysis, subsystem: str | None, kind: Kind = "failures", asset: str | None = None
) -> Diagnosis:
    histories = analysis.histories(subsystem)
    series = failure_series(histories) if kind == "failures" else repair_series(analysis.log, histories)
    return diagnose(series if asset is None else series.only(series.assets.index(asset)))


@by_analysis
def asset_trends(analysis: Analysis, subsystem: str | None, kind: Kind) -> pd.DataFrame:
    return per_asset(diagnosis(analysis, subsystem, kind).series)


@by_analysis
def outlying_events(analysis: Analysis, subsystem: str | None, kind: Kind) -> pd.DataFrame:
    """The events whose gap or repair time Grubbs' test flags, with that `value`."""
    series = diagnosis(analysis, subsystem, kind).series
    flags = grubbs_flags(series.gaps)
    return analysis.log.frame.iloc[series.rows[flags]].assign(value=series.gaps[flags])


@by_analysis
def mean_curves(
    analysis: Analysis, subsystem: str | None, measure: Measure = "failures", by: str | None = None
) -> tuple[dict[str, Mcf], float | None]:
    """One MCF, or one for each group; and for groups of assets, the p-value of their being alike."""
    log = analysis.log
    if by is None:
        return {"": mcf(log, analysis.histories(subsystem), measure)}, None
    if by == BY_SUBSYSTEM:
        histories, p_value = {name: analysis.histories(name) for name in log.subsystems}, None
        logs = dict.fromkeys(histories, log)
    else:
        groups = asset_groups(log)[by]
        logs = {
            name: log.select([a for a in groups if groups[a] == name])
            for name in sorted(set(groups.values()), key=natural_key)
        }
        histories = {name: histories_of(own, subsystem) for name, own in logs.items()}
        p_value = groups_p_value(log, analysis.histories(subsystem), groups, measure)
    known = {
        n: h
        for n, h in histories.items()
        if h.failures and (measure == "failures" or logs[n].frame[measure].iloc[h.rows[h.failed]].notna().any())
    }
    if not known:
        raise InputError(f"No failure here has a {measure}.")
    return {name: mcf(logs[name], own, measure) for name, own in known.items()}, p_value


@by_analysis
def memories(analysis: Analysis, subsystem: str | None) -> pd.DataFrame:
    return memory_scan(analysis.assessment(subsystem).fit)


@by_analysis
def optimiser_check(analysis: Analysis, subsystem: str | None) -> dict[str, float]:
    return cross_check(analysis.assessment(subsystem).fit, analysis.settings.seed)


@by_analysis
def cox_model(analysis: Analysis, subsystem: str | None, strata: str | None) -> CoxResult:
    fit = analysis.assessment(subsystem).fit
    return fit_cox(fit.histories, fit.problem.covariates, strata)


@by_analysis
def distributions(analysis: Analysis, subsystem: str | None, kind: Kind) -> RankedDistributions:
    analysis.cache.progress(0.3, "Fitting distributions")
    if kind == "failures":
        return rank_distributions(lives_of(analysis.histories(subsystem)))
    times = diagnosis(analysis, subsystem, kind).series.gaps
    return rank_distributions(Lives(times, np.ones(len(times), dtype=bool)))


@by_analysis
def due_jobs(analysis: Analysis, subsystem: str | None, days_ahead: float = 0.0) -> pd.DataFrame:
    """Under the policy chosen on the policy page, or else the recommended one."""
    tracks = [assessment.track for assessment in analysis.assessments(subsystem)]
    machine = analysis.comparison(subsystem).candidates.machine
    return due_list(analysis.log, machine, analysis.chosen_policy(subsystem), tracks, days_ahead)


@cached
def simulation(cache: ResultCache, scenario: Scenario) -> FleetResult:
    cache.progress(0.0, "Starting the simulation. The first one after installing takes half a minute to prepare.")
    return simulate_fleet(scenario, cache.progress)


@cached
def swept(
    cache: ResultCache, scenario: Scenario, question: Question, values: tuple[float, ...], subsystem: str
) -> Sweep:
    return sweep(scenario, question, values, subsystem, cache.progress)


@by_analysis
def override_cautions(analysis: Analysis, subsystem: str | None) -> list[str]:
    """Where a model that the user set fits clearly worse than the automatic one."""
    setting = analysis.settings.model(subsystem)
    if setting.form is None:
        return []
    own = analysis.assessment(subsystem).fit
    best = select(own.histories, own.problem.covariates).chosen
    gap = own.aic - best.aic
    return [f"The automatic model ({best.form}) fits far better: its AIC is {gap:.0f} lower."] if gap > 10 else []
