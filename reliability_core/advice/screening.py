"""What is set aside before a model is trusted: gaps in the records, work around services, the calendar and rework.

Each would pass for wear-out, or hide it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.selection import Selection, score_of
from reliability_core.arrays import Ints
from reliability_core.diagnostics.cost_bands import CostBands, cost_bands
from reliability_core.diagnostics.missing_services import missing_services
from reliability_core.diagnostics.run_shapes import RunShapes, last_part, run_shapes
from reliability_core.events import EventLog
from reliability_core.histories import FIRST_PM, REPLACEMENT, Histories, histories_of
from reliability_core.models.calendar import Calendar, Pattern, best_season, best_step, silences, weekly_counts
from reliability_core.models.checking import with_times
from reliability_core.models.episodes import Rework, first_failures, rework
from reliability_core.models.model import ARA_1, ARA_INF, MINIMAL, PERFECT
from reliability_core.models.prediction import track_of
from reliability_core.models.sample import Sample, bridged


@dataclass(frozen=True, eq=False)
class Screened:
    """The `sample` that `selection` was made on, and what was found on the way.

    `unrecorded` services are taken as done. `backlog` is set where the last part of each run is left out, and `early`
    where the first is. `repeats` has the log's rows of the failures that are folded into episodes, and of their first
    failures. `calendar_fits` says that a date explains the ageing as well.
    """

    sample: Sample
    selection: Selection
    silences: tuple[tuple[float, float], ...] = ()
    unrecorded: int = 0
    shapes: RunShapes | None = None
    backlog: bool = False
    early: bool = False
    patterns: tuple[Pattern, ...] = ()
    calendar_fits: bool = False
    rework: Rework | None = None
    repeats: tuple[Ints, Ints] = (np.zeros(0, dtype=np.int64),) * 2


def completed(log: EventLog, histories: Histories) -> tuple[Sample, tuple[tuple[float, float], ...], int]:
    """With the services that the records seem to lack. Also the spans with no records, in days since 1970, and the
    number of services outside them that went unrecorded. The whole machine's failures tell, so that its parts agree."""
    spans = tuple(silences(log, *criteria.SILENCE))
    sample = bridged(histories, Calendar.of(log, histories), spans)
    if not histories.services:
        return sample, spans, 0
    whole = histories_of(log)
    whole = bridged(whole, Calendar.of(log, whole), spans).histories if spans else whole
    missing = missing_services(whole, whole.visits(whole.services), criteria.LONG_RUN)
    if missing.z < criteria.UNRECORDED_Z or whole.services[0] not in histories.services:
        return sample, spans, 0
    owner = pd.Index(histories.assets).get_indexer(np.array(whole.assets)[missing.owner])
    commonest = FIRST_PM + histories.pm_types.index(whole.services[0])
    owner, due, start, end = (values[owner >= 0] for values in (owner, missing.due, missing.start, missing.end))
    # Nobody knows just when it was done, so its run says nothing of wear.
    sample = sample.with_events(owner, due, commonest).without(owner, start, end, recorded=True)
    return sample, spans, len(owner)


def hidden_dear_wear(log: EventLog, histories: Histories, wears: bool) -> CostBands | None:
    """The bands, if most of the cost is in failures that rise between services, among cheap ones that do not.

    Where the counts show that it `wears`, the cheap ones hide something only if they are the greater number.
    """
    visits = histories.visits(histories.services)
    bands = cost_bands(histories, visits, log.frame["cost"].to_numpy(), criteria.ENOUGH_FAILURES)
    if not bands or bands.dear_share < 0.5 or (wears and bands.cheap.sum() < histories.failures / 2):
        return None
    return bands if bands.z_dear > criteria.DEAR_WEAR_Z[0] and bands.z_cheap < criteria.DEAR_WEAR_Z[1] else None


def screened(log: EventLog, histories: Histories, choose: Callable[[Sample], Selection]) -> Screened:
    """`choose` selects a model for a sample. It is asked again whenever something more is set aside."""
    calendar, (sample, gaps, unrecorded) = Calendar.of(log, histories), completed(log, histories)
    renewals = [histories.visits(histories.services[k:]) for k in range(min(len(histories.services), 4))]
    shapes = run_shapes(histories, renewals, criteria.LONG_RUN) if renewals else None
    backlog = bool(shapes and shapes.backlog > criteria.SHAPE_DEVIANCE and shapes.z_shorter < criteria.CUT_SHORT_Z)
    if shapes and backlog:
        masked = _without_part(sample, shapes.backlog_reach, before=True)
        if masked.histories.failures < criteria.ENOUGH_FAILURES:
            return Screened(sample, _steady(choose(sample)), gaps, unrecorded, shapes, backlog)
        sample = masked
    found = Screened(sample, choose(sample), gaps, unrecorded, shapes, backlog)
    if shapes and min(shapes.early, shapes.wear) > criteria.SHAPE_DEVIANCE and not _wears_between(found.selection):
        masked = _without_part(sample, shapes.early_reach, before=False)
        if masked.histories.failures >= criteria.ENOUGH_FAILURES and _wears_between(selection := choose(masked)):
            found = replace(found, sample=masked, selection=selection, early=True)
    if found.sample.histories.failures < criteria.ENOUGH_FAILURES:
        return found
    return _as_episodes(_with_calendar(found, calendar, choose) if calendar.dated else found, choose)


def _without_part(sample: Sample, reach: float, before: bool) -> Sample:
    """With that share of a run before each visit, or after it, not scored."""
    histories = sample.histories
    visits = histories.visits(histories.services)
    age, length = histories.age[visits], (histories.age - histories.around(visits)[0])[visits]
    width = last_part(np.fmin(length, np.nanmedian(length)), criteria.WINDOW_MARGIN * reach, histories.half_day)
    start = age - width if before else age
    return sample.without(histories.owner[visits], start, start + width, recorded=True)


def _wears_between(selection: Selection) -> bool:
    return selection.ageing_shown and selection.chosen.model.ageing > 0 and selection.chosen.form.pm != MINIMAL


def _steady(selection: Selection) -> Selection:
    constants = tuple(fit for fit in selection.candidates if fit.form.baseline == "constant")
    return Selection(min(constants, key=score_of), constants, False)


def _with_calendar(found: Screened, calendar: Calendar, choose: Callable[[Sample], Selection]) -> Screened:
    """Wear between jobs cannot mimic a date. Ageing that no job undoes can, so there the two compete.

    So can services that act on the last run alone, under which a little age builds up for ever.
    """
    fit, weeks = found.selection.chosen, calendar.weeks()
    steady = _steady(found.selection).chosen
    competes = found.selection.ageing_shown and fit.form.pm == MINIMAL and fit.form.repair != PERFECT
    settled = [one for one in found.selection.candidates if fit.form.pm == ARA_1 and one.form.pm in (PERFECT, ARA_INF)]
    base = steady if competes else min(settled, key=score_of, default=fit)
    observed, expected = weekly_counts(track_of(base), calendar)
    fewest = max(criteria.STEP_FAILURES[0], criteria.STEP_FAILURES[1] * observed.sum())
    failed = fit.histories.failed
    one_age = fit.form.repair == MINIMAL and REPLACEMENT not in fit.histories.action
    one_age &= np.corrcoef(fit.histories.age[failed], calendar.days(fit.histories)[failed])[0, 1] > criteria.ONE_AGE
    patterns, factor, best = list[Pattern](), np.ones(len(observed)), None
    for _ in range(criteria.MOST_PATTERNS):
        rivals = [best_step(weeks, observed, expected * factor, fewest)]
        rivals += [best_season(weeks, observed, expected * factor)] * all(pattern.day for pattern in patterns)
        best = max(filter(None, rivals), key=lambda pattern: pattern.deviance, default=None)
        if best is None or best.deviance < criteria.CALENDAR_DEVIANCE:
            break
        patterns.append(best)
        factor = factor * best.factor
    if not patterns:
        rival = steady.aic - (best.deviance if best else 0) + criteria.PATTERN_HANDICAP
        return replace(found, calendar_fits=competes and (one_age or rival < fit.aic + criteria.RIVAL_AIC))
    sample = found.sample.at_levels(calendar, factor)
    selection = choose(sample)
    lead = score_of(fit) - score_of(selection.chosen) - criteria.PATTERN_HANDICAP * len(patterns)
    if base is not fit and lead < -criteria.RIVAL_AIC - criteria.PATTERN_HANDICAP:
        return replace(found, calendar_fits=competes and one_age)
    return replace(
        found, sample=sample, selection=selection, patterns=tuple(patterns), calendar_fits=competes and one_age
    )


def _as_episodes(found: Screened, choose: Callable[[Sample], Selection]) -> Screened:
    """Where the repeats hide no wear-out and a renewal model describes them, that model stays."""
    plain = [one for one in found.selection.candidates if one.form.repair == MINIMAL]
    timed = with_times(min(plain, key=score_of))
    again = rework(track_of(timed), criteria.LONGEST_REWORK)
    if again.deviance < criteria.REWORK_DEVIANCE or again.share < criteria.NOTABLE_REWORK:
        return found
    repeats = first_failures(timed.histories, again.repeats)
    histories = found.sample.histories
    sample = found.sample.taking(np.flatnonzero(~(histories.failed & np.isin(histories.rows, repeats[0]))))
    selection, before = choose(sample), found.selection
    wears = selection.ageing_shown and selection.chosen.model.ageing > 0
    if not wears and before.ageing_shown and before.chosen.model.ageing < 0 and before.chosen.form.pm == MINIMAL:
        return replace(found, rework=again)
    return replace(found, sample=sample, selection=selection, rework=again, repeats=repeats)
