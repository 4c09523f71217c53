"""Each reason for doubt, as a caution."""

import itertools
import math
from collections.abc import Iterable

import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.checks import (
    AboutParts,
    assumed_inputs,
    dates,
    defects,
    entry_age,
    extrapolation,
    goodness_of_fit,
    identification,
    irregular_work,
    model_free,
    repeats,
    rival_models,
    rough_records,
    sample_size,
    search_limits,
    services,
)
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.wording.models import form_name, parameter_name
from reliability_core.words import counted, day, listed, lower_first, number, percent, pm_label

_PLAIN: dict[type[Doubt], str] = {
    assumed_inputs.AssumedPrices: "It rests on assumed costs or downtimes; enter the real ones.",
    assumed_inputs.TypedModel: "The parameters were typed in, so the savings have no intervals and are only as good as "
    "those values.",
    entry_age.LateStart: "The first events come far later than the usual gap, so the records may begin mid-life. They "
    "were read as starting from new, which would invent wear-out. Add a start row for each asset.",
    entry_age.NeedsAgeSinceNew: "It depends on age since new, which these records do not give.",
    dates.AgeOrDate: "The rise in failures follows the date as well as it follows age. It may be a change in "
    "record-keeping, route or ground, and the data cannot tell that from wear-out.",
    defects.MayBeBacklog: "The whole rise in failures lies just before the services. If those jobs are defects that "
    "were saved up for the service, servicing sooner will not prevent them.",
    irregular_work.ReplacesWorkOnCondition: "Much of today's planned work comes at irregular ages. If it is called on "
    "condition, it prevents failures that these records cannot show, so keep it up.",
    irregular_work.SeveralPositions: "Its units are changed one position at a time, and an overhaul here would renew "
    "them all at once. For the age at which to change one unit, see Component life, or run minerel life.",
    model_free.NoRise: "Without the model, the cost of failures does not rise between services as much as this saving "
    "needs.",
    search_limits.HeldToRecords: "The model favours longer intervals than the records have seen, so it stops at those.",
    extrapolation.NoLongRunRate: "Its failure rate keeps rising past the horizon, so it cannot be held against a "
    "long-run rate.",
    goodness_of_fit.FailedBacktest: "In a backtest, this model predicted the later failures no better than a constant "
    "rate.",
    goodness_of_fit.PoorFit: "Poor fit: the failures are spaced or timed differently from what this model expects. "
    "Repeat work, several kinds of failure in one group, or changes in record-keeping can cause that.",
    identification.NoAgeToGiveBack: "The shape β is too near 1 for any θ to be identified. Do not act on the θ values.",
    irregular_work.WorkOnCondition: "Planned work at irregular ages is often done on condition. The data cannot show "
    "what would happen without it.",
    rival_models.ContestedRepair: "Another kind of repair effect fits about as well, so what a repair gives back is "
    "less sure than its interval says.",
    rival_models.OpenShape: "The data leave the shape of the wear-out open. The intervals of savings and forecasts "
    "span the models that fit about as well; those of the model's own parameters do not.",
    search_limits.OnLimit: "It sits on a limit that was set for the services; it is not a free optimum.",
    search_limits.StopsShort: "It is the longest step that surely saves. A longer one may save more: look again after "
    "a year.",
    services.DoneToday: "This is what is done today.",
    services.ReplacesServices: "It replaces today's services, which also exist for safety and warranty.",
    services.ServicesLeftOut: "The services are left out: they are shared with other subsystems, and show no effect on "
    "this one.",
    services.SharedServices: "These services also cover other subsystems. Decide them for the whole machine.",
    services.UnseenServices: "With no wear-out shown, the data cannot tell what the services do.",
}
_ROUGH_SIGNS = {
    "dates only": "the jobs have dates but no times",
    "uneven services": "the services are uneven",
    "poor fit": "the model fits poorly",
    "no power law": "the wear-out may follow no power law",
}


def cautions(doubts: Iterable[Doubt | None], unit: str = "") -> list[str]:
    """A sentence or two for each."""
    return [caution(doubt, unit) for doubt in doubts if doubt]


def caution(doubt: Doubt, unit: str = "") -> str:
    """`unit` is that of age, for the doubts about a policy."""
    match doubt:
        case AboutParts(inner, subjects):
            return f"{listed(subjects)}: {lower_first(caution(inner, unit))}"
        case dates.CalendarEffects(changes):
            effects = listed(itertools.starmap(_calendar_effect, changes))
            return f"Across the fleet, {effects}. That is not taken for ageing."
        case dates.MissingSpans(spans):
            named = listed(f"{day(start)} to {day(end)}" for start, end in spans)
            return f"No job at all is on record from {named}. That running is left out, as missing from the export."
        case dates.UnrecordedServices(count):
            return (
                f"{counted(count, 'service')} fell due and have no record, yet failures dropped at those times. They "
                "are taken as done."
            )
        case defects.EarlyFailures(window):
            return (
                f"Failures bunch just after each service, so the first {percent(max(window, 0.01))} of each run is not "
                "taken for wear. Look at workmanship, and at follow-up jobs booked as breakdowns. The saving counts "
                "them as brought on by each visit; its interval also allows that they are not."
            )
        case defects.Backlog(window):
            return (
                "Failures bunch just before the next service, however long the run was. They look like defects that "
                f"were booked as breakdowns, so the last {percent(max(window, 0.01))} of each run is not taken for "
                "wear."
            )
        case extrapolation.BeyondRecords(proposed, longest):
            goes = f"runs {number(proposed)} {unit} between services" if proposed < math.inf else "drops a service"
            return (
                f"It {goes}, and no schedule on record ran over {number(longest)} {unit}. Nothing shows what "
                "fails there."
            )
        case model_free.TriedBefore(interval):
            return f"When visits came every {number(interval)} {unit}, the records show no saving over today."
        case rival_models.DearWear(share):
            return (
                f"The dearest failures, with {percent(share)} of the cost, rise between services. The many cheap ones "
                "do not, and hide that in the counts. The policies are compared on a model of the dear ones."
            )
        case repeats.Episodes(share):
            return f"About {percent(share)} of failures are repeats of the one before. Each is counted with its first."
        case services.UnlikeSchedules(ratio):
            return (
                f"Some machines run {ratio:.1f} times as long between services as others. Choose those on one schedule."
            )
        case entry_age.UnknownEntryAge(fitted):
            return (
                "The age of the assets when the records begin is unknown, and was taken as "
                f"{'the same for all' if fitted else 'zero'}. That can hide or distort wear-out. Add hour-meter "
                "readings or commissioning dates."
            )
        case extrapolation.NeverSettles(horizon):
            return f"Its failure rate never settles, so it is averaged over the first {number(horizon)} {unit}."
        case extrapolation.OlderThanRecords(oldest, allows):
            return f"It runs to ages {'far ' * (allows < Grade.CHANGE)}beyond the {number(oldest)} {unit} on record."
        case goodness_of_fit.FailedFit(runaway):
            cause = f"no finite best value for {listed(map(parameter_name, runaway))}" if runaway else "no peak"
            return f"The fit failed: the search found {cause}. Do not use these numbers; choose a simpler model."
        case identification.VagueEffects(jobs):
            return f"The effect of {listed(map(pm_label, jobs))} is not identified: the data allow almost any value."
        case identification.RestsOnVagueEffects(jobs, subject):
            return f"What {listed(map(pm_label, jobs))} does for {subject} is not identified."
        case irregular_work.IrregularLeftOut(jobs):
            return f"Planned work at no regular interval is left out of every policy: {listed(map(pm_label, jobs))}."
        case rival_models.BetterModel(form, gap):
            return f"The automatic model ({form_name(form)}) fits far better: its AIC is {gap:.0f} lower."
        case rival_models.NoRenewal(subject):
            return (
                "This page takes every failure to leave the component as new, and services to do nothing. The fitted "
                f"model for {subject} says otherwise, so go by Compare policies."
            )
        case rough_records.LateServices(subsystem, share):
            return (
                f"Services are often late or skipped, which adds about {percent(share)} to {subsystem or 'the'} "
                "failures. Every schedule is scored as if that went on."
            )
        case rough_records.OffName(pm_type, interval):
            return (
                f"In these records the {pm_type} comes every {number(interval)} hours. If those are not meter hours, "
                "neither are the advised intervals: add meter readings, or set the operating hours a day."
            )
        case rough_records.RoughRecords(signs, subsystems):
            return (
                f"Since {listed(_ROUGH_SIGNS[sign] for sign in signs)}, the intervals allow for "
                f"{listed(name or 'the' for name in subsystems)} failures being up to "
                f"{percent(criteria.ROUGH_ALLOWANCE)} more or fewer than modelled."
            )
        case sample_size.FewFailures(failures, needed):
            return f"Only {counted(failures, 'failure')}: too few to rely on. About {needed} are needed."
        case search_limits.StillFalling(tried):
            return f"Its cost is still falling at {tried} intervals, the most that were tried."
    return _PLAIN[type(doubt)]


def _calendar_effect(date: pd.Timestamp | None, ratio: float) -> str:
    if date is None:
        return f"failures come {ratio:.1f} times as often in the worst season as in the best"
    return f"recorded failures {'rose' if ratio > 1 else 'fell'} by {percent(abs(ratio - 1))} around {day(date)}"


def grave(doubts: Iterable[Doubt]) -> list[Doubt]:
    """Those that would stand in the way of advice. The others are left to the data quality badge."""
    return [doubt for doubt in doubts if doubt.allows < Grade.CHANGE]
