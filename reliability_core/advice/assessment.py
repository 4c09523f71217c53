"""From an event log to a chosen model, with its intervals, its tests and what they show."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.screening import Screened, hidden_dear_wear, screened
from reliability_core.advice.selection import Selection, backward_selection, named, rivals_of, select
from reliability_core.advice.trend import Trend, diagnose
from reliability_core.arrays import Ints
from reliability_core.diagnostics.cost_bands import CostBands
from reliability_core.diagnostics.series import failure_series
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import FIRST_PM, Histories, histories_of
from reliability_core.models import entry
from reliability_core.models.checking import Backtest, age_p_value, backtest, rescaled_gaps
from reliability_core.models.covariates import covariates_of
from reliability_core.models.fitting import FEWEST_FAILURES, Fit, fit_form
from reliability_core.models.intervals import Interval, no_effect_p_value, profile_across, profile_intervals
from reliability_core.models.model import ARA_INF, MINIMAL, PERFECT, Effect, Form
from reliability_core.models.prediction import Track, track_of
from reliability_core.models.problem import REPAIR, pm_key
from reliability_core.models.sample import Sample
from reliability_core.policies.severity import PLAIN, Severity, severity
from reliability_core.words import WHOLE_MACHINE

Ageing = Literal["wears out", "fails early", "improves", "none shown"]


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
    screened: Screened
    selection: Selection
    trend: Trend
    """By the tests on the times between failures, with no model."""
    intervals: dict[str, Interval]
    ageing: Ageing
    effects: tuple[ActionEffect, ...]
    pm_effect: Effect
    """How the PMs act in `effects`, which has their θ free even where the chosen model does not."""
    rivals: tuple[Fit, ...]
    """Other shapes of wear-out that fit about as well. Where none is shown, one that each service undoes."""
    severity: Severity
    fit_p_value: float
    backtest: Backtest | None
    dropped_covariates: dict[str, float]
    automatic: bool
    dear: "Assessment | None" = None
    """Of the dear failures alone, where they wear between services and the cheap ones hide it. Advice rests on it."""
    bands: CostBands | None = None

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
    def failures(self) -> int:
        """On record, with those that the fit folds into episodes or leaves out."""
        return self.fit.histories.failures + len(self.screened.repeats[0]) + len(self.screened.sample.unscored)

    @property
    def per_episode(self) -> float:
        """The failures on record for each that the model expects."""
        return float(self.severity.mean[0])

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
    found = _assess(log, subsystem, choices, histories, np.zeros(0, dtype=np.int64))
    if choices.form is None and (bands := hidden_dear_wear(log, histories, found.wears)):
        with suppress(InputError):
            kept, cheap = histories.taking(np.flatnonzero(~bands.cheap)), histories.rows[bands.cheap]
            dear = _assess(log, subsystem, choices, kept, cheap)
            dear = replace(dear, bands=bands, severity=replace(dear.severity, offset=bands.offset))
            if dear.wears and dear.fit.form.pm != MINIMAL:
                return replace(found, dear=dear, bands=bands)
    return found


def _assess(
    log: EventLog, subsystem: str | None, choices: ModelChoices, histories: Histories, aside: Ints
) -> Assessment:
    """The failures in the log's rows `aside` are not in `histories`. They keep their cost, and no policy moves them."""
    form = replace(choices.form, pm=MINIMAL) if choices.form and not histories.pm_types else choices.form
    columns, dropped = choices.covariates, dict[str, float]()

    def choose(sample: Sample) -> Selection:
        covariates = replace(covariates_of(log, sample.histories, columns), offset=sample.offset)
        return named(sample.histories, covariates, form) if form else select(sample.histories, covariates)

    found = Screened(Sample.of(histories), choose(Sample.of(histories))) if form else screened(log, histories, choose)
    found = replace(found, sample=replace(found.sample, unscored=np.r_[found.sample.unscored, aside]))
    selection = found.selection
    if choices.drop_weak_covariates:
        kept, dropped = backward_selection(selection.chosen)
        columns = kept.columns
        selection = choose(found.sample) if dropped else selection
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
    track, trend = track_of(fit), diagnose(failure_series(histories)).finding
    ageing = _ageing(track, intervals, trend) if selection.ageing_shown else "none shown"
    effects: list[ActionEffect] = []
    if ageing != "none shown":
        if REPAIR in intervals:
            effects.append(_effect("Repair", REPAIR, fit, intervals, no_effect_p_value(fit, REPAIR)))
        wide_intervals = intervals if wide is fit else profile_intervals(wide)
        effects += [_effect(name, pm_key(name), wide, wide_intervals, p) for name, p in p_values.items()]
    rivals = (
        [] if form else rivals_of(fit, [*selection.candidates, wide]) if ageing == "wears out" else _unseen_wear(found)
    )
    # With no wear-out shown, the rival's intensity is the only one that a cost can rise with.
    priced = track_of(rivals[0]) if rivals and ageing != "wears out" else track
    return Assessment(
        subsystem=subsystem,
        screened=found,
        selection=selection,
        trend=trend,
        intervals=intervals,
        ageing=ageing,
        effects=tuple(effects),
        pm_effect=wide.form.pm,
        rivals=tuple(rivals),
        severity=PLAIN if form else severity(log, found.sample, priced, found.repeats, found.early),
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


def _unseen_wear(found: Screened) -> list[Fit]:
    """Wear that is not shown may still be there. This form gives it one parameter, which cannot run wild."""
    fit, all_defects = found.selection.chosen, found.backlog and found.sample.scored.all()
    if fit.form.baseline != "constant" or not fit.histories.pm_types or all_defects:
        return []
    form = Form(pm=PERFECT, frailty=fit.form.frailty, fitted_entry=entry.can_be_fitted(fit.histories))
    with suppress(InputError):
        rival = fit_form(fit.histories, form, fit.problem.covariates, fit, rough=True)
        return [] if rival.runaway else [rival]
    return []


def _pm_p_values(fit: Fit) -> dict[str, float]:
    names = [name for name in fit.histories.pm_types if pm_key(name) in fit.parameters]
    raw = np.array([no_effect_p_value(fit, pm_key(name)) for name in names])
    order, adjusted = np.argsort(raw), np.empty(len(raw))
    adjusted[order] = np.minimum(np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)), 1)
    return dict(zip(names, adjusted.tolist(), strict=True))


def _ageing(track: Track, intervals: dict[str, Interval], trend: Trend) -> Ageing:
    """A rising baseline is no wear-out where repairs more than make up for it, as they can under ARI."""
    fit, histories = track.fit, track.fit.histories
    (low, high), neutral = (intervals["growth"], 0) if fit.form.baseline == "log-linear" else (intervals["beta"], 1)
    if low > neutral and trend == "improving" and fit.form.pm == MINIMAL and fit.form.repair.imperfect:
        late = histories.age > ((histories.entry + histories.end) / 2)[histories.owner]
        rates = [
            track.hazard[half].sum() / (track.weight * (histories.age - histories.since))[half].sum()
            for half in (~late, late)
        ]
        return "improves" if rates[1] < rates[0] else "wears out"
    return "wears out" if low > neutral else "fails early" if high < neutral else "none shown"


def _effect(name: str, key: str, fit: Fit, intervals: dict[str, Interval], p_value: float) -> ActionEffect:
    histories, is_repair = fit.histories, key == REPAIR
    count = histories.failures if is_repair else (histories.action == FIRST_PM + histories.pm_types.index(name)).sum()
    low, high = intervals[key]
    return ActionEffect(name, is_repair, int(count), 1 - fit.estimates[key], (1 - high, 1 - low), p_value)
