"""The machine that the records describe: fitted parts with bootstrap draws, today's practice, and what bars advice."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from reliability_core.events import EventLog
from reliability_core.histories import CHANGE_OUT, FIRST_PM, REPLACEMENT, Histories, histories_of
from reliability_core.models.assessment import Assessment, most_telling_first
from reliability_core.models.bootstrap import Draw
from reliability_core.models.explanation import ENOUGH_FAILURES, cautions, grouped_cautions
from reliability_core.models.fitting import Fit
from reliability_core.models.lateness import lateness
from reliability_core.models.model import MINIMAL, PERFECT, Form, IntensityModel
from reliability_core.models.prediction import typical_model
from reliability_core.models.schedule import OVERHAUL, Schedule, current_schedule
from reliability_core.policies.machine import ROUGH, Machine, Part, Recorded
from reliability_core.words import listed, number, percent, pm_label, tier_hours

MATERIAL = 0.2
"""Grave doubts about subsystems bar advice for the machine if those subsystems have this share of the failures."""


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


def _part(assessment: Assessment, fits: Sequence[Fit], current: Schedule) -> Part:
    fit, wears = fits[0], assessment.ageing == "wears out"
    late = lateness(fit, current)
    signs = {
        "the jobs have dates but no times": fit.histories.half_day > 0,
        "the services are uneven": late > 1,
        "the wear-out may follow no power law": any(own.form.baseline == "log-linear" for own in fits),
    }
    rough = listed(sign for sign, seen in signs.items() if seen and wears)
    return Part(assessment.subsystem, tuple(map(typical_model, fits)), wears, late, rough)


def machine_from(
    log: EventLog,
    subsystem: str | None,
    assessments: Mapping[str | None, Assessment | None],
    draws: Mapping[str | None, Sequence[Draw]],
    shared_visits: bool = False,
) -> Machine:
    """`assessments` has an entry for each part, `None` where it has too few failures to fit."""
    histories = histories_of(log, subsystem)
    fitted = {name: assessment for name, assessment in assessments.items() if assessment}
    apart = shared_visits and all(a.fit.form.pm == MINIMAL for a in fitted.values())
    count = min(len(draws[name]) for name in fitted)
    current = current_schedule(histories)
    current = Schedule(overhaul=current.overhaul) if apart else current
    parts = [_part(a, [advice_fits(a, apart)[0], *draws[name][:count]], current) for name, a in fitted.items()]
    for name in assessments.keys() - fitted.keys():
        if failures := histories_of(log, name).failures:
            steady = IntensityModel(Form(baseline="constant"), histories.exposure / failures)
            parts.append(Part(name, (steady,) * (count + 1), wears=False))
    parts.sort(key=lambda part: list(assessments).index(part.subsystem))
    notes = [*_part_notes(parts), *_off_name(current, log)]
    if apart:
        notes.insert(
            0, "The services are left out: they are shared with other subsystems, and show no effect on this one."
        )
    recorded = None
    if irregular := _irregular_jobs(histories, current, apart):
        if current == Schedule() and CHANGE_OUT not in irregular:
            rates = [
                _counted_rates(part, fitted.get(part.subsystem), draws.get(part.subsystem, ())[:count])
                for part in parts
            ]
            recorded = Recorded(np.transpose(rates), {job: n / histories.exposure for job, n in irregular.items()})
        else:
            notes.append(
                f"Planned work at no regular interval is left out of every policy: {listed(map(pm_label, irregular))}."
            )
    oldest = float(histories.end.max())
    machine = Machine(tuple(parts), current, log.unit, oldest, oldest, subsystem, recorded)
    notes += grouped_cautions(list(fitted.values()))
    barred = _barred(list(fitted.values()), histories, current, shared_visits and not apart)
    if recorded:
        reason = (
            "Planned work at irregular ages is often done on condition. The data cannot show what would happen without "
            "it."
        )
        barred.setdefault("run_to_failure", reason)
    return replace(machine, barred=barred, cautions=tuple(dict.fromkeys(notes)))


def _part_notes(parts: Sequence[Part]) -> list[str]:
    notes = [
        f"Services are often late or skipped, which adds about {percent(part.lateness - 1)} to "
        f"{part.subsystem or 'the'} failures. Every schedule is scored as if that went on."
        for part in parts
        if part.lateness > 1.02
    ]
    for reason in dict.fromkeys(part.rough for part in parts if part.rough):
        whose = listed(part.subsystem or "the" for part in parts if part.rough == reason)
        notes.append(
            f"Since {reason}, the intervals allow for {whose} failures being up to {percent(ROUGH)} more or fewer "
            "than modelled."
        )
    return notes


def _off_name(current: Schedule, log: EventLog) -> list[str]:
    """A "250 h service" that comes every 375 hours: advice to do it every 250 would look like no change at all."""
    for tier in current.tiers:
        named, found = tier_hours(tier.name), tier.multiple * current.interval
        if named and log.unit == "hours" and not 0.8 < named / found < 1.25:
            return [
                f"In these records the {tier.name} comes every {number(found)} hours. If those are not meter hours, "
                "neither are the advised intervals: add meter readings, or set the operating hours a day."
            ]
    return []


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


def _barred(
    assessments: Sequence[Assessment], histories: Histories, current: Schedule, shared_visits: bool
) -> dict[str, str]:
    barred = {}
    if histories.failures < ENOUGH_FAILURES:
        barred["all"] = f"There are only {histories.failures} failures."
    grave = {a: texts[0] for a in assessments if (texts := [c.text for c in cautions(a) if c.bars_advice])}
    share = sum(a.fit.histories.failures for a in grave) / histories.failures
    if share >= MATERIAL or any(a.ageing == "wears out" for a in grave):
        worst = most_telling_first(grave)[0]
        barred.setdefault("all", f"{worst.subject}: {grave[worst]}")
    for assessment in assessments:
        vague = [
            pm_label(e.name)
            for e in assessment.effects
            if not e.identified and e.name in {t.name for t in current.tiers}
        ]
        if (
            vague
            and assessment.ageing == "wears out"
            and assessment.with_pm_effects.form.pm != PERFECT
            and assessment.fit.form.pm != PERFECT
        ):
            reason = f"What {listed(vague)} does for {assessment.subject} is not identified."
            barred |= dict.fromkeys(("tiered", "reliability_limited"), reason)
    if not histories.entry_known and any(a.ageing == "wears out" and a.fit.form.repair != PERFECT for a in assessments):
        reason = "It depends on age since new, which these records do not give."
        barred |= dict.fromkeys(("periodic", "dynamic", "reliability_limited"), reason)
    if shared_visits:
        reason = "These services also cover other subsystems. Decide them for the whole machine."
        barred |= dict.fromkeys(("run_to_failure", "periodic", "dynamic", "tiered", "reliability_limited"), reason)
    if current.tiers and not any(a.ageing == "wears out" for a in assessments):
        barred.setdefault("run_to_failure", "With no wear-out shown, the data cannot tell what the services do.")
    return barred
