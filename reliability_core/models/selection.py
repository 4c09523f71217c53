"""Fit the sensible forms and choose among them."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.errors import InputError
from reliability_core.histories import REPLACEMENT, Histories
from reliability_core.models import entry
from reliability_core.models.checking import backtest
from reliability_core.models.covariates import Covariates
from reliability_core.models.fitting import Fit, fit_form, polished, refit
from reliability_core.models.intervals import ratio_test
from reliability_core.models.model import ARA_1, ARA_INF, ARI_1, ARI_INF, MINIMAL, PERFECT, Effect, Form

AGEING_LEVEL = 0.004
"""Some form must beat a constant rate at this level. Many forms get a try, so about 3% of fleets with a
constant rate pass it."""

UNUSUAL = 4.0
"""The AIC handicap of a log-linear baseline or a hazard increase, which extrapolate harshly."""

REPAIR_TRIES = 2.0
"""The handicap of a repair effect where there are PMs too. Five kinds get a try, and a chance winner bends β."""


@dataclass(frozen=True, eq=False)
class Selection:
    chosen: Fit
    candidates: tuple[Fit, ...]
    ageing_shown: bool

    def ranking(self) -> pd.DataFrame:
        fits = sorted(self.candidates, key=lambda fit: fit.aic)
        delta = np.array([fit.aic - fits[0].aic for fit in fits])
        return pd.DataFrame(
            {
                "model": [str(fit.form) for fit in fits],
                "chosen": [fit.form == self.chosen.form for fit in fits],
                "parameters": [fit.size for fit in fits],
                "log_likelihood": [fit.log_likelihood for fit in fits],
                "aic": [fit.aic for fit in fits],
                "bic": [fit.bic for fit in fits],
                "weight": np.exp(-delta / 2) / np.exp(-delta / 2).sum(),
            }
        )


def select(histories: Histories, covariates: Covariates) -> Selection:
    """Lowest AIC; within 2 of it, the simplest; and a constant rate unless ageing is clearly shown."""
    constants = [fit_form(histories, Form(baseline="constant"), covariates)]
    if len(histories.assets) >= 3 and histories.failures >= 10:
        constants.append(fit_form(histories, Form(baseline="constant", frailty=True), covariates))
    fits = {fit.form: fit for fit in constants}

    def attempt(form: Form, near: Fit | None = None) -> None:
        form = entry.completed(histories, form)
        if form not in fits:
            with suppress(InputError):
                fit = (
                    refit(near, histories, covariates, form)
                    if near
                    else fit_form(histories, form, covariates, rough=True)
                )
                # With fewer than four failures a parameter, a better likelihood is mostly noise.
                if fit.converged and not fit.runaway and (fit.size <= 2 or 4 * fit.size <= histories.failures):
                    fits[form] = fit

    # Compare effects with the nuisance parts switched on, so that none is mistaken for an effect; then try without.
    switches = {
        "frailty": len(constants) > 1,
        "fitted_entry": entry.can_be_fitted(histories),
        "partial_replacement": REPLACEMENT in histories.action,
    }
    unlike = constants[-1].aic < constants[0].aic
    widest = Form(MINIMAL, MINIMAL, "power", unlike, switches["fitted_entry"], False, switches["partial_replacement"])
    attempt(Form())
    for repair, pm in _effects(bool(histories.pm_types)):
        attempt(replace(widest, repair=repair, pm=pm))
        if replace(widest, repair=repair, pm=pm) not in fits:
            attempt(Form(repair, pm))
    names = [name for name, applies in switches.items() if applies]
    for fit in sorted((fit for fit in fits.values() if fit not in constants), key=lambda fit: fit.aic)[:4]:
        for setting in itertools.product([False, True], repeat=len(names)):
            attempt(replace(fit.form, **dict(zip(names, setting, strict=True))), fit)  # type: ignore[arg-type]
    ageing = [fit for fit in fits.values() if fit not in constants]
    if not any(_p_against(fit, constants) < AGEING_LEVEL for fit in ageing):
        return Selection(_simplest_good(constants), tuple(fits.values()), False)
    best = _simplest_good(ageing)
    curved = replace(best.form, baseline="log-linear")
    attempt(curved)
    if best.form.pm != MINIMAL:
        attempt(replace(best.form, hazard_increase=True), best)
    unfit = [fits[curved]] if curved in fits and not _extrapolates(fits[curved], best) else []
    rivals = [fit for fit in fits.values() if fit not in (*constants, *unfit)]
    while rivals:
        chosen = polished(rough := _simplest_good(rivals))
        if chosen.converged and not chosen.runaway:
            return Selection(chosen, tuple((fits | {chosen.form: chosen}).values()), True)
        # A rough search can stop short on a ridge that leads to no finite best value.
        rivals.remove(rough)
        del fits[rough.form]
        rivals = rivals if any(_p_against(fit, constants) < AGEING_LEVEL for fit in rivals) else []
    return Selection(_simplest_good(constants), tuple(fits.values()), False)


def _extrapolates(log_linear: Fit, power: Fit) -> bool:
    """A log-linear baseline can fit best and yet predict badly, so it must also win the backtest.

    A falling one is never chosen: it says that a machine which lasts long enough will never fail again.
    """
    if log_linear.model.growth <= 0 or log_linear.aic > power.aic:
        return False
    own, rival = backtest(log_linear), backtest(power)
    return own is not None and rival is not None and own.gain > rival.gain


def named(histories: Histories, covariates: Covariates, form: Form) -> Selection:
    """The form that the user asked for, beside the constant rate."""
    fit = fit_form(histories, form, covariates)
    if form.baseline == "constant":
        return Selection(fit, (fit,), False)
    constant = fit_form(histories, Form(baseline="constant", frailty=form.frailty), covariates)
    return Selection(fit, (fit, constant), _p_against(fit, [constant]) < 0.05)


def _effects(has_pms: bool) -> list[tuple[Effect, Effect]]:
    pms = [MINIMAL, PERFECT, ARA_INF, ARA_1] if has_pms else [MINIMAL]
    by_age = itertools.product([MINIMAL, PERFECT, ARA_INF, ARA_1], pms)
    return [*by_age, *itertools.product([ARI_INF, ARI_1], pms[:3])]


def _p_against(fit: Fit, constants: Sequence[Fit]) -> float:
    """Against the best constant rate, so that unlike assets cannot pass for ageing."""
    null = max(constants, key=lambda constant: constant.log_likelihood)
    degrees = fit.size - fit.form.frailty - (null.size - null.form.frailty)
    return ratio_test(fit.log_likelihood, null.log_likelihood, max(degrees, 1))


def _score(fit: Fit) -> float:
    form = fit.form
    unusual = form.hazard_increase + (form.baseline == "log-linear")
    return fit.aic + UNUSUAL * unusual + REPAIR_TRIES * (form.repair != MINIMAL and bool(fit.histories.pm_types))


def _simplest_good(fits: Sequence[Fit]) -> Fit:
    def complexity(fit: Fit) -> tuple[int, bool, bool, float]:
        return fit.size, fit.form.repair.family == "ari", fit.form.pm == ARA_1, round(_score(fit), 4)

    best = min(map(_score, fits))
    return min((fit for fit in fits if _score(fit) <= best + 2), key=complexity)


def rival_baseline(fit: Fit) -> Fit | None:
    """The same form on the other rising baseline, if it scores within 2 of this one."""
    form = replace(fit.form, baseline="log-linear" if fit.form.baseline == "power" else "power")
    with suppress(InputError):
        rival = fit_form(fit.histories, form, fit.problem.covariates, fit, rough=True)
        if rival.converged and not rival.runaway and rival.model.ageing > 0 and _score(rival) < _score(fit) + 2:
            return rival
    return None


def backward_selection(fit: Fit) -> tuple[Covariates, dict[str, float]]:
    """Drop the column with the largest p-value until all are under 5%. Also returns each dropped column's p-value."""
    dropped: dict[str, float] = {}
    while fit.problem.covariates.columns:
        covariates = fit.problem.covariates
        smaller = {
            column: polished(refit(fit, fit.histories, covariates.without(column))) for column in covariates.columns
        }
        p_values = {c: ratio_test(fit.log_likelihood, f.log_likelihood, fit.size - f.size) for c, f in smaller.items()}
        weakest = max(p_values, key=lambda column: p_values[column])
        if p_values[weakest] < 0.05:
            break
        dropped[weakest], fit = p_values[weakest], smaller[weakest]
    return fit.problem.covariates, dropped


def memory_scan(fit: Fit) -> pd.DataFrame:
    """The log-likelihood of ARA_m and ARI_m repair against the memory m, which is infinite in the last rows."""
    longest = int(np.clip(fit.histories.counts.max(), 1, 100))
    memories = sorted({*range(1, min(longest, 15) + 1), *np.geomspace(1, longest, 12).round().astype(int).tolist()})
    base = replace(fit.form, baseline="power") if fit.form.baseline == "constant" else fit.form
    rows = []
    for family in (ARA_INF, ARI_INF):
        near = fit
        for memory in [*memories, None]:
            form = replace(base, repair=replace(family, memory=memory))
            near = fit_form(fit.histories, form, fit.problem.covariates, near)
            rows.append((family.family.upper(), memory or np.inf, near.log_likelihood))
    return pd.DataFrame(rows, columns=["family", "memory", "log_likelihood"])
