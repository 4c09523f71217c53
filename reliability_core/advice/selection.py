"""Fit the sensible forms and choose among them."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from reliability_core.advice import criteria
from reliability_core.errors import InputError
from reliability_core.histories import REPLACEMENT, Histories
from reliability_core.models import entry
from reliability_core.models.checking import backtest
from reliability_core.models.covariates import Covariates
from reliability_core.models.fitting import Fit, fit_form, polished, refit
from reliability_core.models.intervals import ratio_test
from reliability_core.models.model import ARA_1, ARA_INF, ARI_1, ARI_INF, MINIMAL, PERFECT, TERMS, Effect, Form
from reliability_core.models.problem import Problem


@dataclass(frozen=True, eq=False)
class Selection:
    """The forms that were fitted, and the one chosen."""

    chosen: Fit
    candidates: tuple[Fit, ...]
    ageing_shown: bool


def select(histories: Histories, covariates: Covariates) -> Selection:
    """Lowest AIC; within 2 of it, the simplest; and a constant rate unless ageing is clearly shown."""
    constants = [fit_form(histories, Form(baseline="constant"), covariates)]
    if len(histories.assets) >= criteria.FRAILTY_NEEDS[0] and histories.failures >= criteria.FRAILTY_NEEDS[1]:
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
                enough = fit.size <= 2 or criteria.FAILURES_A_PARAMETER * fit.size <= histories.failures
                if fit.converged and not fit.runaway and enough and not _from_rounding(fit):
                    fits[form] = fit

    # Compare effects with the nuisance parts switched on, so that none is mistaken for an effect; then try without.
    barred = {"hazard_increase", "floor", *(["frailty"] if len(constants) == 1 else [])}
    names = [term for term in TERMS if term not in barred and _adds_parameter(histories, term)]
    widest = _with(Form(), dict.fromkeys(names, True) | {"frailty": constants[-1].aic < constants[0].aic})
    attempt(Form())
    for repair, pm in _effects(bool(histories.pm_types)):
        attempt(replace(widest, repair=repair, pm=pm))
        if replace(widest, repair=repair, pm=pm) not in fits:
            attempt(Form(repair, pm))
    for fit in sorted((fit for fit in fits.values() if fit not in constants), key=lambda fit: fit.aic)[:4]:
        for setting in itertools.product([False, True], repeat=len(names)):
            attempt(_with(fit.form, dict(zip(names, setting, strict=True))), fit)
    # A floor is tried under the best forms that rise, and under services that renew, since a θ can mimic one.
    rising = [fit for fit in fits.values() if fit.model.ageing > 0 and fit.form.repair.family != "ari"]
    for fit in sorted(rising, key=score_of)[:1]:
        attempt(replace(fit.form, floor=True))
        attempt(replace(fit.form, floor=True, repair=MINIMAL, pm=PERFECT if histories.pm_types else MINIMAL))
    ageing = [fit for fit in fits.values() if fit not in constants]
    if not any(_p_against(fit, constants) < criteria.AGEING_LEVEL for fit in ageing):
        return Selection(_simplest_good(constants), tuple(fits.values()), False)
    best = _simplest_good(ageing)
    curved = replace(best.form, baseline="log-linear", floor=False)
    attempt(curved)
    # With no replacement to reset it, the count of PMs is only the date under another name.
    if best.form.pm != MINIMAL and REPLACEMENT in histories.action:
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
        rivals = rivals if any(_p_against(fit, constants) < criteria.AGEING_LEVEL for fit in rivals) else []
    return Selection(_simplest_good(constants), tuple(fits.values()), False)


def _from_rounding(fit: Fit) -> bool:
    """Whether whole days could give this repair effect. They bend β by up to the failures an asset has a day."""
    histories = fit.histories
    daily = 2 * histories.half_day * histories.failures / histories.exposure
    return fit.form.repair != MINIMAL and fit.form.baseline == "power" and abs(fit.model.ageing) < daily


def _with(form: Form, terms: dict[str, Any]) -> Form:
    return replace(form, **terms)


def _adds_parameter(histories: Histories, term: str) -> bool:
    return len(Problem(histories, _with(Form(), {term: True})).parameters) > len(Problem(histories, Form()).parameters)


def _extrapolates(log_linear: Fit, power: Fit) -> bool:
    """A log-linear baseline can fit best and yet predict badly, so it must also win the backtest.

    A falling one is never chosen: it says that a machine which lasts long enough will never fail again.
    """
    if log_linear.model.growth <= 0 or log_linear.aic > power.aic:
        return False
    curved, plain = backtest(log_linear), backtest(power)
    return curved is not None and plain is not None and curved.gain > plain.gain


def named(histories: Histories, covariates: Covariates, form: Form) -> Selection:
    """The form that the user asked for, beside the constant rate."""
    fit = fit_form(histories, form, covariates)
    if form.baseline == "constant":
        return Selection(fit, (fit,), False)
    constant = fit_form(histories, Form(baseline="constant", frailty=form.frailty), covariates)
    return Selection(fit, (fit, constant), _p_against(fit, [constant]) < criteria.LEVEL)


def _effects(has_pms: bool) -> list[tuple[Effect, Effect]]:
    pms = [MINIMAL, PERFECT, ARA_INF, ARA_1] if has_pms else [MINIMAL]
    by_age = itertools.product([MINIMAL, PERFECT, ARA_INF, ARA_1], pms)
    return [*by_age, *itertools.product([ARI_INF, ARI_1], pms[:3])]


def _p_against(fit: Fit, constants: Sequence[Fit]) -> float:
    """Against the best constant rate, so that unlike assets cannot pass for ageing."""
    null = max(constants, key=lambda constant: constant.log_likelihood)
    degrees = fit.size - fit.form.frailty - (null.size - null.form.frailty)
    return ratio_test(fit.log_likelihood, null.log_likelihood, max(degrees, 1))


def score_of(fit: Fit) -> float:
    """The AIC with its handicaps."""
    form = fit.form
    unusual = form.hazard_increase + (form.baseline == "log-linear")
    return (
        fit.aic
        + criteria.HARSH_HANDICAP * unusual
        + criteria.REPAIR_HANDICAP * (form.repair != MINIMAL and bool(fit.histories.pm_types))
    )


def _simplest_good(fits: Sequence[Fit]) -> Fit:
    def complexity(fit: Fit) -> tuple[int, bool, bool, float]:
        return fit.size, fit.form.repair.family == "ari", fit.form.pm == ARA_1, round(score_of(fit), 4)

    best = min(map(score_of, fits))
    return min((fit for fit in fits if score_of(fit) <= best + criteria.CLOSE_AIC), key=complexity)


def rivals_of(fit: Fit, known: Sequence[Fit]) -> list[Fit]:
    """The forms with this repair effect that rise and fit about as well, and yet may promise another saving.

    They have or lack a floor, are log-linear, or let services that act renew or give back a share.
    """
    form, histories, fits = fit.form, fit.histories, {one.form: one for one in known}
    pms = dict.fromkeys([MINIMAL] if form.pm == MINIMAL else [form.pm, PERFECT, ARA_INF])
    floors = [False] if form.repair.family == "ari" else [False, True]
    forms = [replace(form, pm=pm, floor=floor, baseline="power") for pm in pms for floor in floors]
    found = []
    for other in dict.fromkeys([*forms, replace(form, baseline="log-linear", floor=False)]):
        other = entry.completed(histories, other)
        with suppress(InputError):
            rival = fits.get(other) or fit_form(histories, other, fit.problem.covariates, fit, rough=True)
            close = score_of(rival) < score_of(fit) + criteria.RIVAL_AIC
            found += [rival] * (
                other != form and close and rival.converged and not rival.runaway and rival.model.ageing > 0
            )
    return found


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
        if p_values[weakest] < criteria.LEVEL:
            break
        dropped[weakest], fit = p_values[weakest], smaller[weakest]
    return fit.problem.covariates, dropped
