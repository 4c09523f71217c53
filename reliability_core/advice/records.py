"""The machine that the records describe: fitted parts with bootstrap draws, and today's practice."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.practice import Period, Practice, runs_between
from reliability_core.advice.selection import score_of
from reliability_core.events import EventLog, orders_in
from reliability_core.histories import CHANGE_OUT, FIRST_PM, PAUSE, REPLACEMENT, Histories, histories_of
from reliability_core.models.bootstrap import Draw
from reliability_core.models.delay_time import DelayTime, delay_time
from reliability_core.models.fitting import Fit
from reliability_core.models.intervals import Z95
from reliability_core.models.lateness import lateness
from reliability_core.models.model import MINIMAL, PERFECT, Form, IntensityModel
from reliability_core.models.modes import Modes, competing_modes
from reliability_core.models.prediction import typical_model
from reliability_core.models.schedule import OVERHAUL, Schedule
from reliability_core.policies.machine import Machine, Part, Recorded
from reliability_core.policies.options import SEED

_DEFECT = PAUSE - 1
RoughSign = Literal["dates only", "uneven services", "poor fit", "no power law"]


@dataclass(frozen=True, eq=False)
class Records:
    """A machine with the evidence for it, which the checks read.

    `apart` says that shared services show no effect here, and are left out. So are the irregular jobs `left_out`.
    """

    machine: Machine
    log: EventLog
    practice: Practice
    histories: Histories
    assessments: tuple[Assessment, ...]
    shared_visits: bool
    apart: bool
    rough: dict[str | None, tuple[RoughSign, ...]]
    left_out: tuple[str, ...]

    @property
    def automatic(self) -> bool:
        """Whether the models were chosen. Those that the user named are taken as true, and are not held in."""
        return all(one.automatic for one in self.assessments)


def shares_visits(log: EventLog, subsystem: str | None) -> bool:
    """Whether this subsystem's services also serve others, so that their cost is not its alone."""
    serviced = log.frame.loc[log.frame["event"] == "pm", "subsystem"]
    return subsystem is not None and len(log.subsystems) > 1 and bool((serviced == "").any())


def advice_fits(assessment: Assessment, services_apart: bool) -> list[Fit]:
    """The fit that advice rests on, then the fits that its draws come from in turn: half from it, half from rivals.

    Where services are being decided, "no wear-out shown" is not "none", so the rival in which there is some stands in.
    Where services that renew the wear fit about as well as ones that slow it, advice rests on the first. That claims
    only the rise that shows between services, and the second can claim several times as much.
    """
    if not assessment.wears:
        return [assessment.fit] if services_apart else list(assessment.rivals) or [assessment.fit]
    fits = [assessment.fit, *assessment.rivals]
    renewing = [fit for fit in fits if fit.form.pm == PERFECT and assessment.fit.form.pm.imperfect]
    first = min(renewing, key=score_of, default=assessment.fit)
    return [fit for rival in fits if rival is not first for fit in (first, rival)] or [first]


def lateness_of(fit: Fit, practice: Practice) -> float:
    """The factor by which late and skipped services raise the failures."""
    return lateness(fit.model, practice.periods[-1].histories, practice.today, criteria.SLIGHT_SCATTER)


def _modes(assessment: Assessment, current: Schedule, draws: int) -> Modes | None:
    """Competing modes take over where they fit clearly better. Where about as well, they get up to half the draws.

    With one service and minimal repair, the floor model is already that rival.
    """
    form, masked = assessment.fit.form, assessment.screened.early or assessment.screened.backlog
    if masked or not (assessment.automatic and current.tiers and current.overhaul == math.inf and form.pm != MINIMAL):
        return None
    modes = competing_modes(assessment.fit, current, draws, SEED)
    lead = 2 * modes.gain - criteria.MODES_HANDICAP if modes else -math.inf
    rival = len(current.tiers) > 1 or form.repair != MINIMAL
    if modes is None or lead < (-criteria.MODES_HANDICAP - criteria.RIVAL_AIC if rival else 0):
        return None
    share = float(special.expit(lead / 2)) if len(current.tiers) > 1 else 1.0
    taken = 1.0 if lead > criteria.RIVAL_AIC else min(max(share, 0.25), 0.5)
    return replace(modes, share=share, rows=1 + np.flatnonzero(np.random.default_rng(SEED).random(draws) < taken))


def _part(
    assessment: Assessment, fits: Sequence[Fit], current: Schedule, late: float
) -> tuple[Part, tuple[RoughSign, ...]]:
    signs: dict[RoughSign, bool] = {
        "dates only": fits[0].histories.half_day > 0,
        "uneven services": late > 1,
        "poor fit": not assessment.fits_well,
        "no power law": any(fit.form.baseline == "log-linear" for fit in fits),
    }
    rough = tuple(sign for sign, seen in signs.items() if seen and assessment.wears)
    steps = max((pattern.error for pattern in assessment.screened.patterns), default=0.0)
    slack = math.hypot(criteria.ROUGH_ALLOWANCE / Z95 * bool(rough), steps)
    return Part(
        assessment.subsystem,
        tuple(map(typical_model, fits)),
        assessment.wears,
        late,
        slack,
        assessment.severity,
        _modes(assessment, current, len(fits) - 1),
    ), rough


def _defects(log: EventLog, subsystem: str | None, period: Period, draws: int) -> DelayTime | None:
    """The delay-time model of today's practice, where the services find the defects and it fits the failures."""
    histories, names = period.histories, [tier.name for tier in period.schedule.tiers]
    rows = log.about(subsystem).query("event == 'defect'")
    if not names or len(rows) < criteria.ENOUGH_FAILURES:
        return None
    rows = rows.loc[rows.index.repeat(orders_in(rows))]
    owner = pd.Index(histories.assets).get_indexer(rows["asset"])
    marked = histories.with_events(owner[owner >= 0], rows["age"].to_numpy()[owner >= 0] - 1e-6, _DEFECT)[0]
    last, following = marked.around(marked.visits(names))
    since, length = marked.age - last, following - last
    found = (marked.action == _DEFECT) & (length > 0)
    near = np.abs(since / np.where(length > 0, length, np.nan) - 0.5)[found] > 0.5 - criteria.AT_SERVICE[0]
    failed = marked.failed & (length > 0)
    if min(found.sum(), failed.sum()) < criteria.ENOUGH_FAILURES or near.mean() < criteria.AT_SERVICE[1]:
        return None
    model = delay_time(runs_between(marked, names)[0], since[failed], int(found.sum()), draws, SEED)
    return model if model.p_value >= criteria.VERY_POOR_FIT else None


def records_of(
    log: EventLog,
    subsystem: str | None,
    practice: Practice,
    assessments: Mapping[str | None, Assessment | None],
    draws: Mapping[str | None, Sequence[Draw]],
    shared_visits: bool = False,
) -> Records:
    """`assessments` has an entry for each part, `None` where it has too few failures to fit."""
    histories = histories_of(log, subsystem)
    fitted = tuple(filter(None, assessments.values()))
    apart = shared_visits and all(a.fit.form.pm == MINIMAL for a in fitted)
    count, current = min(map(len, draws.values())), practice.today
    current = Schedule(overhaul=current.overhaul) if apart else current
    parts, rough = [], {}
    for name, one in assessments.items():
        if one:
            fit = advice_fits(one, apart)[0]
            part, rough[name] = _part(
                one, [fit, *draws[name][:count]], current, 1.0 if apart else lateness_of(fit, practice)
            )
            parts.append(part)
        elif failures := histories_of(log, name).failures:
            steady = IntensityModel(Form(baseline="constant"), histories.exposure / failures)
            parts.append(Part(name, (steady,) * (count + 1), wears=False))
    recorded, irregular = None, _irregular_jobs(practice.periods[-1].histories, current, apart)
    if irregular and current == Schedule() and CHANGE_OUT not in irregular:
        rates = [_counted_rates(p, assessments[p.subsystem], draws.get(p.subsystem, ())[:count]) for p in parts]
        recorded = Recorded(
            np.transpose(rates), {job: n / practice.periods[-1].histories.exposure for job, n in irregular.items()}
        )
    defects = None if shared_visits else _defects(log, subsystem, practice.periods[-1], count)
    serviced = bool(current.tiers) and all(one.automatic for one in fitted)
    whole = subsystem is None and (len(log.subsystems) > 1 or serviced)
    oldest = float(histories.end.max())
    machine = Machine(tuple(parts), current, log.unit, oldest, oldest, subsystem, recorded, defects, whole)
    return Records(
        machine, log, practice, histories, fitted, shared_visits, apart, rough, () if recorded else tuple(irregular)
    )


def _counted_rates(part: Part, assessment: Assessment | None, draws: Sequence[Draw]) -> list[float]:
    if assessment is None:
        return [1 / model.eta for model in part.models]
    histories = assessment.fit.histories
    watched = float((histories.age - histories.since) @ assessment.screened.sample.offset)
    return [failures / watched for failures in (histories.failures, *(draw.failures for draw in draws))]


def _irregular_jobs(histories: Histories, current: Schedule, apart: bool) -> dict[str, int]:
    names = {REPLACEMENT: OVERHAUL} if current.overhaul == np.inf else {}
    scheduled = {tier.name for tier in current.tiers}
    names |= {FIRST_PM + k: name for k, name in enumerate(histories.pm_types) if name not in scheduled and not apart}
    return {name: count for code, name in names.items() if (count := int((histories.action == code).sum()))}
