"""From an event log to a chosen model, with its intervals, its tests and what they show."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.selection import Selection, backward_selection, named, rival_baseline, select
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import FIRST_PM, histories_of
from reliability_core.models import entry
from reliability_core.models.checking import Backtest, age_p_value, backtest, rescaled_gaps
from reliability_core.models.covariates import covariates_of
from reliability_core.models.fitting import FEWEST_FAILURES, Fit, fit_form
from reliability_core.models.intervals import Interval, no_effect_p_value, profile_across, profile_intervals
from reliability_core.models.model import ARA_INF, MINIMAL, Form
from reliability_core.models.prediction import Track, track_of
from reliability_core.models.problem import REPAIR, pm_key
from reliability_core.words import WHOLE_MACHINE

Ageing = Literal["wears out", "fails early", "none shown"]


@dataclass(frozen=True)
class ModelChoices:
    """What an expert may override. With no `form`, the best is chosen."""

    form: Form | None = None
    covariates: tuple[str, ...] = ()
    drop_weak_covariates: bool = False


@dataclass(frozen=True)
class ActionEffect:
    """The share of age that repairs, or one PM type, give back: 1 − θ."""

    name: str
    is_repair: bool
    count: int
    gives_back: float
    interval: Interval
    p_value: float
    """Against no effect. For PM types it is adjusted for their number (Holm)."""

    @property
    def shown(self) -> bool:
        return self.p_value < criteria.LEVEL

    @property
    def identified(self) -> bool:
        return self.interval[1] - self.interval[0] < criteria.WIDEST_IDENTIFIED and self.count >= criteria.FEWEST_JOBS


@dataclass(frozen=True, eq=False)
class Assessment:
    """The chosen model of one subsystem, or of the whole machine, and what it shows."""

    subsystem: str | None
    selection: Selection
    intervals: dict[str, Interval]
    ageing: Ageing
    effects: tuple[ActionEffect, ...]
    with_pm_effects: Fit
    """The chosen fit with each PM type's θ left free. Advice uses it: "no effect shown" is not "no effect"."""
    rival: Fit | None
    """That fit on the other baseline, where the data leave the shape of the wear-out open."""
    fit_p_value: float
    backtest: Backtest | None
    dropped_covariates: dict[str, float]
    automatic: bool

    @property
    def fit(self) -> Fit:
        return self.selection.chosen

    @property
    def subject(self) -> str:
        return self.subsystem or WHOLE_MACHINE

    @property
    def wears(self) -> bool:
        return self.ageing == "wears out"

    @property
    def fits_well(self) -> bool:
        return self.fit_p_value >= criteria.POOR_FIT

    @cached_property
    def track(self) -> Track:
        return track_of(self.fit)


def most_telling_first(assessments: Iterable[Assessment]) -> list[Assessment]:
    """Those that wear out, then those with the most failures."""
    return sorted(assessments, key=lambda a: (not a.wears, -a.fit.histories.failures))


def assess(log: EventLog, subsystem: str | None = None, choices: ModelChoices | None = None) -> Assessment:
    """The assessment of a subsystem; `None` pools the whole machine. Raises with too few failures."""
    choices = choices or ModelChoices()
    histories = histories_of(log, subsystem)
    histories.require_failures(FEWEST_FAILURES, "a model")
    covariates, form = covariates_of(log, histories, choices.covariates), choices.form
    form = replace(form, pm=MINIMAL) if form and not histories.pm_types else form
    selection = named(histories, covariates, form) if form else select(histories, covariates)
    dropped: dict[str, float] = {}
    if choices.drop_weak_covariates:
        covariates, dropped = backward_selection(selection.chosen)
        if dropped:
            selection = named(histories, covariates, form) if form else select(histories, covariates)
    wide = selection.chosen if form else _with_pm_effects(selection.chosen)
    p_values = _pm_p_values(wide)
    if (
        selection.ageing_shown
        and selection.chosen.form.pm == MINIMAL
        and min(p_values.values(), default=1) < criteria.LEVEL
    ):
        rest = tuple(fit for fit in selection.candidates if fit.form != wide.form)
        selection = replace(selection, chosen=wide, candidates=(*rest, wide))
    fit = selection.chosen
    intervals = profile_intervals(fit)
    if REPAIR in intervals and (others := _other_memories(selection)):
        intervals[REPAIR] = profile_across([fit, *others], REPAIR)
    ageing = _ageing(fit, intervals) if selection.ageing_shown else "none shown"
    effects: list[ActionEffect] = []
    if ageing != "none shown":
        if REPAIR in intervals:
            effects.append(_effect("Repair", REPAIR, fit, intervals, no_effect_p_value(fit, REPAIR)))
        wide_intervals = intervals if wide is fit else profile_intervals(wide)
        effects += [_effect(name, pm_key(name), wide, wide_intervals, p) for name, p in p_values.items()]
    track = track_of(fit)
    return Assessment(
        subsystem=subsystem,
        selection=selection,
        intervals=intervals,
        ageing=ageing,
        effects=tuple(effects),
        with_pm_effects=wide,
        rival=rival_baseline(wide) if form is None and ageing == "wears out" else None,
        fit_p_value=min(1.0, 2 * min(rescaled_gaps(track).p_value(), age_p_value(track))),
        backtest=backtest(fit),
        dropped_covariates=dropped,
        automatic=form is None,
    )


def _other_memories(selection: Selection) -> list[Fit]:
    """The candidates that differ from the chosen one only in how far back a repair acts."""
    form = selection.chosen.form
    return [
        fit
        for fit in selection.candidates
        if fit.form != form and fit.form == replace(form, repair=replace(form.repair, memory=fit.form.repair.memory))
    ]


def _with_pm_effects(fit: Fit) -> Fit:
    if not fit.histories.pm_types or fit.form.pm.imperfect:
        return fit
    form = entry.completed(fit.histories, replace(fit.form, pm=ARA_INF))
    if form.baseline == "constant":
        form = replace(form, baseline="power", fitted_entry=entry.can_be_fitted(fit.histories))
    try:
        wide = fit_form(fit.histories, form, fit.problem.covariates, fit)
    except InputError:
        return fit
    return wide if wide.converged and not wide.runaway else fit


def _pm_p_values(fit: Fit) -> dict[str, float]:
    names = [name for name in fit.histories.pm_types if pm_key(name) in fit.parameters]
    raw = np.array([no_effect_p_value(fit, pm_key(name)) for name in names])
    order, adjusted = np.argsort(raw), np.empty(len(raw))
    adjusted[order] = np.minimum(np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)), 1)
    return dict(zip(names, adjusted.tolist(), strict=True))


def _ageing(fit: Fit, intervals: dict[str, Interval]) -> Ageing:
    (low, high), neutral = (intervals["growth"], 0) if fit.form.baseline == "log-linear" else (intervals["beta"], 1)
    return "wears out" if low > neutral else "fails early" if high < neutral else "none shown"


def _effect(name: str, key: str, fit: Fit, intervals: dict[str, Interval], p_value: float) -> ActionEffect:
    histories, is_repair = fit.histories, key == REPAIR
    count = histories.failures if is_repair else (histories.action == FIRST_PM + histories.pm_types.index(name)).sum()
    low, high = intervals[key]
    return ActionEffect(name, is_repair, int(count), 1 - fit.estimates[key], (1 - high, 1 - low), p_value)
