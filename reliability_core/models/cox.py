"""The Andersen-Gill Cox model, as a second opinion on covariates that assumes nothing about ageing."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import count_within, run_starts
from reliability_core.errors import InputError
from reliability_core.histories import Histories
from reliability_core.models.covariates import Covariates
from reliability_core.models.intervals import Z95, ratio_test

BY_FAILURE_NUMBER = "failure number"
MOST_WORK = 2e8
"""lifelines visits every stretch at every failure; past this product the fit takes minutes."""


@dataclass(frozen=True, eq=False)
class CoxResult:
    """`table` has a row for each term. Its `proportional_p` is small where the effect changes with age."""

    table: pd.DataFrame
    strata: str | None


def fit_cox(histories: Histories, covariates: Covariates, strata: str | None = None) -> CoxResult:
    """`strata` is a categorical covariate, or `BY_FAILURE_NUMBER` (first, second, ... fifth or later)."""
    if histories.failures * len(histories.age) > MOST_WORK:
        raise InputError("There are too many events for the Cox model. Choose one subsystem or fewer assets.")
    if strata == BY_FAILURE_NUMBER:
        stratum = np.minimum(count_within(histories.failed, run_starts(histories.owner)), 4)
    else:
        levels = [i for i, term in enumerate(covariates.terms) if term.column == strata]
        stratum = (
            np.unique(covariates.matrix[:, levels], axis=0, return_inverse=True)[1]
            if levels
            else np.zeros(len(histories.age))
        )
        covariates = covariates.without(strata or "")
    if not covariates.terms:
        raise InputError("The Cox model needs a covariate besides the one that it is stratified by. Add one.")
    terms = [f"z{i}" for i in range(len(covariates.terms))]
    table = pd.DataFrame(covariates.matrix, columns=terms).assign(
        start=histories.since, stop=histories.age, failed=histories.failed, stratum=stratum
    )
    # Each effect is tested for a change at the median failure age, so every stretch is cut there.
    middle = float(np.median(histories.age[histories.failed]))
    early = table.assign(stop=table["stop"].clip(upper=middle), failed=table["failed"] & (table["stop"] <= middle))
    table = pd.concat([early, table.assign(start=table["start"].clip(lower=middle))], ignore_index=True)
    table = table[table["stop"] > table["start"]]
    fit = _partial_likelihood(table, terms)
    if fit is None:
        raise InputError("The Cox model did not converge. Leave out a covariate, or change the strata.")
    coefficients, errors, total = fit
    changing = (
        _partial_likelihood(table.assign(late=table[t] * (table["start"] >= middle)), [*terms, "late"]) for t in terms
    )
    result = pd.DataFrame(
        {"term": [term.name for term in covariates.terms], "coefficient": coefficients, "error": errors}
    )
    result["low"], result["high"] = coefficients - Z95 * errors, coefficients + Z95 * errors
    result["proportional_p"] = [ratio_test(wider[2], total) if wider else np.nan for wider in changing]
    return CoxResult(result, strata)


def _partial_likelihood(table: pd.DataFrame, terms: list[str]) -> tuple[np.ndarray, np.ndarray, float] | None:
    from lifelines import CoxTimeVaryingFitter
    from lifelines.exceptions import ConvergenceError

    columns = table[[*terms, "start", "stop", "failed", "stratum"]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            cox = CoxTimeVaryingFitter().fit(columns, "failed", "start", "stop", strata=["stratum"])
        except (ConvergenceError, np.linalg.LinAlgError):
            return None
    errors = cox.standard_errors_.to_numpy()
    if not (errors * table[terms].std().to_numpy() < 20).all():
        return None
    return cox.params_.to_numpy(), errors, float(cox.log_likelihood_)
