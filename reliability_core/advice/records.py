"""The machine that the records describe: fitted parts with bootstrap draws, and today's practice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment
from reliability_core.advice.practice import current_schedule
from reliability_core.events import EventLog
from reliability_core.histories import CHANGE_OUT, FIRST_PM, REPLACEMENT, Histories, histories_of
from reliability_core.models.bootstrap import Draw
from reliability_core.models.fitting import Fit
from reliability_core.models.intervals import Z95
from reliability_core.models.lateness import lateness
from reliability_core.models.model import MINIMAL, Form, IntensityModel
from reliability_core.models.prediction import typical_model
from reliability_core.models.schedule import OVERHAUL, Schedule
from reliability_core.policies.machine import Machine, Part, Recorded

RoughSign = Literal["dates only", "uneven services", "no power law"]


@dataclass(frozen=True, eq=False)
class Records:
    """A machine with the evidence for it, which the checks read.

    `apart` says that shared services show no effect here, and are left out. So are the irregular jobs `left_out`.
    """

    machine: Machine
    histories: Histories
    assessments: tuple[Assessment, ...]
    shared_visits: bool
    apart: bool
    rough: dict[str | None, tuple[RoughSign, ...]]
    left_out: tuple[str, ...]


def shares_visits(log: EventLog, subsystem: str | None) -> bool:
    """Whether this subsystem's services also serve others, so that their cost is not its alone."""
    serviced = log.frame.loc[log.frame["event"] == "pm", "subsystem"]
    return subsystem is not None and len(log.subsystems) > 1 and bool((serviced == "").any())


def advice_fits(assessment: Assessment, services_apart: bool) -> list[Fit]:
    """The fit that advice rests on, then any rival to it.

    Where services are being decided, their effects stay free even if none is shown, so that the doubt is kept.
    """
    fit = assessment.fit if services_apart else assessment.with_pm_effects
    return [fit, assessment.rival] if assessment.rival and fit is assessment.with_pm_effects else [fit]


def lateness_of(fit: Fit, schedule: Schedule) -> float:
    """The factor by which late and skipped services raise the failures."""
    return lateness(fit, schedule, criteria.ON_TIME)


def _part(assessment: Assessment, fits: Sequence[Fit], current: Schedule) -> tuple[Part, tuple[RoughSign, ...]]:
    late = lateness_of(fits[0], current)
    signs: dict[RoughSign, bool] = {
        "dates only": fits[0].histories.half_day > 0,
        "uneven services": late > 1,
        "no power law": any(fit.form.baseline == "log-linear" for fit in fits),
    }
    rough = tuple(sign for sign, seen in signs.items() if seen and assessment.wears)
    slack = criteria.ROUGH_ALLOWANCE / Z95 * bool(rough)
    return Part(assessment.subsystem, tuple(map(typical_model, fits)), assessment.wears, late, slack), rough


def records_of(
    log: EventLog,
    subsystem: str | None,
    assessments: Mapping[str | None, Assessment | None],
    draws: Mapping[str | None, Sequence[Draw]],
    shared_visits: bool = False,
) -> Records:
    """`assessments` has an entry for each part, `None` where it has too few failures to fit."""
    histories = histories_of(log, subsystem)
    fitted = tuple(filter(None, assessments.values()))
    apart = shared_visits and all(a.fit.form.pm == MINIMAL for a in fitted)
    count, current = min(map(len, draws.values())), current_schedule(histories)
    current = Schedule(overhaul=current.overhaul) if apart else current
    parts, rough = [], {}
    for name, one in assessments.items():
        if one:
            part, rough[name] = _part(one, [advice_fits(one, apart)[0], *draws[name][:count]], current)
            parts.append(part)
        elif failures := histories_of(log, name).failures:
            steady = IntensityModel(Form(baseline="constant"), histories.exposure / failures)
            parts.append(Part(name, (steady,) * (count + 1), wears=False))
    recorded, irregular = None, _irregular_jobs(histories, current, apart)
    if irregular and current == Schedule() and CHANGE_OUT not in irregular:
        rates = [_counted_rates(p, assessments[p.subsystem], draws.get(p.subsystem, ())[:count]) for p in parts]
        recorded = Recorded(np.transpose(rates), {job: n / histories.exposure for job, n in irregular.items()})
    oldest = float(histories.end.max())
    machine = Machine(tuple(parts), current, log.unit, oldest, oldest, subsystem, recorded)
    return Records(machine, histories, fitted, shared_visits, apart, rough, () if recorded else tuple(irregular))


def _counted_rates(part: Part, assessment: Assessment | None, draws: Sequence[Draw]) -> list[float]:
    if assessment is None:
        return [1 / model.eta for model in part.models]
    histories = assessment.fit.histories
    return [failures / histories.exposure for failures in (histories.failures, *(draw.failures for draw in draws))]


def _irregular_jobs(histories: Histories, current: Schedule, apart: bool) -> dict[str, int]:
    names = {REPLACEMENT: OVERHAUL} if current.overhaul == np.inf else {}
    scheduled = {tier.name for tier in current.tiers}
    names |= {FIRST_PM + k: name for k, name in enumerate(histories.pm_types) if name not in scheduled and not apart}
    return {name: count for code, name in names.items() if (count := int((histories.action == code).sum()))}
