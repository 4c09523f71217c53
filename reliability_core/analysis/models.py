"""How much does a repair, and each PM type, give back; and how far can that be trusted?"""

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.advice import assessment, checks
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.checks.rival_models import better_model
from reliability_core.advice.grades import Doubt
from reliability_core.advice.selection import select
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.trends import diagnosis
from reliability_core.diagnostics.series import Kind
from reliability_core.models import prediction
from reliability_core.models.checking import cross_check, memory_scan
from reliability_core.models.cox import CoxResult, fit_cox
from reliability_core.models.distributions import Lives, RankedDistributions, kaplan_meier, lives_of, rank_distributions
from reliability_core.models.fitting import Fit
from reliability_core.models.intervals import Interval, wald_intervals


def telling_first(analysis: Analysis, subsystem: str | None) -> list[Assessment]:
    """The parts' models: those that wear out, then those with the most failures."""
    return assessment.most_telling_first(analysis.assessments(subsystem))


def doubts(*assessments: Assessment) -> list[Doubt]:
    """Each reason to doubt these models, once."""
    return checks.of_models(assessments)


@by_analysis
def override_doubt(analysis: Analysis, subsystem: str | None) -> Doubt | None:
    """Where a model that the user set fits clearly worse than the automatic one."""
    if analysis.settings.model(subsystem).form is None:
        return None
    fit = analysis.assessment(subsystem).fit
    return better_model(fit, select(fit.histories, fit.problem.covariates).chosen)


def intervals(result: Assessment, wald: bool) -> dict[str, Interval]:
    """Of each parameter: by profile likelihood, or Wald's as in the papers."""
    return wald_intervals(result.fit) if wald else result.intervals


def ranking(result: Assessment) -> list[tuple[Fit, float]]:
    """The candidates by AIC, each with its Akaike weight."""
    fits = sorted(result.selection.candidates, key=lambda fit: fit.aic)
    return list(zip(fits, special.softmax([-fit.aic / 2 for fit in fits]), strict=True))


def asset_multipliers(result: Assessment) -> pd.DataFrame:
    """Each asset's failure rate against its fleet."""
    return prediction.asset_multipliers(result.track)


def pm_intervals(result: Assessment, asset: str) -> pd.DataFrame:
    """One asset's runs between PMs, with their reliability."""
    return prediction.pm_intervals(result.track, result.fit.histories.assets.index(asset))


@by_analysis
def memories(analysis: Analysis, subsystem: str | None) -> pd.DataFrame:
    """The log-likelihood against the memory of repairs."""
    return memory_scan(analysis.assessment(subsystem).fit)


@by_analysis
def optimiser_check(analysis: Analysis, subsystem: str | None) -> dict[str, float]:
    """The best log-likelihood that each global optimiser finds."""
    return cross_check(analysis.assessment(subsystem).fit, analysis.settings.seed)


@by_analysis
def cox_model(analysis: Analysis, subsystem: str | None, strata: str | None) -> CoxResult:
    """A second opinion on the covariates."""
    fit = analysis.assessment(subsystem).fit
    return fit_cox(fit.histories, fit.problem.covariates, strata)


@by_analysis
def distributions(analysis: Analysis, subsystem: str | None, kind: Kind) -> RankedDistributions:
    """Of lives or repair times, by AIC."""
    analysis.cache.progress(0.3, "Fitting distributions")
    if kind == "failures":
        return rank_distributions(lives_of(analysis.histories(subsystem)))
    times = diagnosis(analysis, subsystem, kind).series.gaps
    return rank_distributions(Lives(times, np.ones(len(times), dtype=bool)))


def survival(analysis: Analysis, lives: Lives) -> pd.DataFrame:
    """The Kaplan-Meier estimate."""
    return analysis.cache.get(kaplan_meier, lives)
