"""The whole analysis of one log under one set of choices. Pages, commands and the report all ask here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Concatenate, Literal

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.assessment import Assessment, assess
from reliability_core.advice.comparison import Comparison, compare
from reliability_core.advice.practice import Practice, practice_of
from reliability_core.advice.proposal import Proposal
from reliability_core.advice.records import Records, advice_fits, records_of, shares_visits
from reliability_core.analysis.cache import Inputs, Result, ResultCache, cached, fingerprint
from reliability_core.compiled import on_all_cores
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import Histories, histories_of
from reliability_core.kpis.figures import Figures, Grouping, figures
from reliability_core.models.bootstrap import Draw, draws
from reliability_core.models.fitting import FEWEST_FAILURES
from reliability_core.models.model import MINIMAL
from reliability_core.models.schedule import Schedule
from reliability_core.policies.candidates import Candidates, candidates_for
from reliability_core.policies.costs import Costs, CostSettings, Origin, costs_for
from reliability_core.policies.machine import Machine
from reliability_core.policies.policy import Scope
from reliability_core.study.schedules import TypedSchedule
from reliability_core.study.settings import ModelSetting, PolicySetting, Selection, Settings, TypedMachine, selected
from reliability_core.words import WHOLE_MACHINE

ASSUMED_YEARLY_USE = {"hours": 6000.0, "days": 365.0, "weeks": 52.0, "months": 12.0, "years": 1.0}
_MANY_EVENTS = 3000
_FEW_REFITS = 50
"""A large subsystem that shows no ageing has the slowest refits. It gets this many, each used in several draws."""


@dataclass(frozen=True)
class _Subject:
    """Everything that a machine's fitted parts depend on."""

    log: EventLog
    subsystem: str | None
    models: tuple[tuple[str | None, ModelSetting], ...]
    shared_visits: bool
    draws: int
    seed: int


@dataclass(frozen=True)
class Year:
    """What turns a rate for one asset into a figure for the fleet: `scale` units of age, run by `assets` in a year.

    Where the use a year is unknown, there is no `origin`, and figures are for one asset over `scale`.
    """

    scale: float
    unit: str
    assets: int = 1
    origin: Literal["typed", "log", "assumed", "model"] | None = None


@dataclass(frozen=True, eq=False)
class Analysis:
    """The fitted models of one log under one set of choices, which most questions build on."""

    log: EventLog
    settings: Settings
    cache: ResultCache

    @cached_property
    def fingerprint(self) -> str:
        """Of all that a result can depend on. What reads a setting that is left out takes it as an argument."""
        apart = {"scenarios", "fleet_built_from", "component", "limited", "typed_machine"}
        apart |= {"decisions", "workshop", "targets"}
        return fingerprint((self.log, {name: value for name, value in self.settings if name not in apart}))

    @property
    def subsystem(self) -> str | None:
        return self.settings.selection.subsystem

    @cached_property
    def by_fleet(self) -> tuple["Analysis", ...]:
        """One for each fleet in view that has the selected subsystem. Fleets seldom share a schedule."""
        names = dict.fromkeys(self.log.fleets.get(asset) for asset in self.log.assets)
        if len(names) < 2:
            return (self,)
        groups = (tuple(a for a in self.log.assets if self.log.fleets.get(a) == name) for name in names)
        logs = (self.cache.get(selected, self.log, Selection(assets=assets)) for assets in groups)
        return tuple(replace(self, log=log) for log in logs if self.subsystem in (None, *log.subsystems))

    def histories(self, subsystem: str | None) -> Histories:
        return self.cache.get(histories_of, self.log, subsystem)

    def figures(self, by: Grouping, subsystem: str | None) -> Figures:
        return self.cache.get(figures, self.log, criteria.ENOUGH_KNOWN, by, subsystem)

    def schedule(self, subsystem: str | None) -> Schedule:
        return self.practice(subsystem).today

    def practice(self, subsystem: str | None) -> Practice:
        return _practice(self.cache, self.log, subsystem)

    def assessment(self, subsystem: str | None) -> Assessment:
        return _assessment(self.cache, self.log, subsystem, self.settings.model(subsystem))

    def parts(self, subsystem: str | None) -> tuple[str | None, ...]:
        """The whole machine is the sum of its subsystems, unless failures without a subsystem would count in each."""
        self.log.require_subsystem(subsystem)
        if subsystem or not self.cache.get(_divisible, self.log):
            return (subsystem,)
        return (
            self.log.subsystems
            if any(self.histories(name).failures >= FEWEST_FAILURES for name in self.log.subsystems)
            else (None,)
        )

    def assessments(self, subsystem: str | None) -> list[Assessment]:
        """Of each part that has enough failures. With none, this raises the reason."""
        return [a for a in _assessments(self.cache, self._subject(subsystem)).values() if a]

    def bootstrap(self, subsystem: str | None) -> tuple[Draw, ...]:
        """Draws of the model of all this part's failures."""
        settings = self.settings
        model = settings.model(subsystem)
        return _draws(self.cache, self.log, subsystem, model, False, False, settings.draws, settings.seed)

    def services_matter(self, assessment: Assessment) -> bool:
        """Whether shared services act on this part, so that its policy is really the whole machine's."""
        return (assessment.dear or assessment).fit.form.pm != MINIMAL and self.cache.get(
            shares_visits, self.log, assessment.subsystem
        )

    def machine(self, subsystem: str | None) -> Machine:
        return _records(self.cache, self._subject(subsystem)).machine

    def costs(self, subsystem: str | None) -> Costs:
        return costs_for(self.log, self.machine(subsystem).price_keys, self.settings.costs)

    def comparison(self, subsystem: str | None, own_visits: bool = False) -> Comparison:
        """`own_visits` says that the PM prices are this subsystem's alone, even where a visit serves others too."""
        policy = self.settings.policy(subsystem).model_copy(update={"chosen": None})
        return comparison_of(self.cache, self._subject(subsystem, own_visits), policy, self.settings.costs)

    def chosen_policy(self, subsystem: str | None) -> Proposal:
        """The one chosen to plan by, or else the recommended one."""
        comparison = self.comparison(subsystem)
        return comparison.policies.get(self.settings.policy(subsystem).chosen or "", comparison.recommended)

    def daily_use(self) -> dict[str, float] | None:
        """Each asset in service with its age gained a day: typed, else from the dates, else assumed if it can be."""
        log, typed = self.log, self.settings.costs.yearly_use
        if typed is None and log.daily_use.notna().all():
            return {asset: float(log.daily_use[asset]) for asset in log.in_service}
        yearly = typed or ASSUMED_YEARLY_USE.get(log.unit)
        return dict.fromkeys(log.in_service, yearly / 365.25) if yearly else None

    def year(self) -> Year:
        use, unit = self.daily_use(), self.log.unit
        if use is None:
            return Year(1000.0, unit)
        origin: Origin = "typed" if self.settings.costs.yearly_use else "log" if self.log.dated else "assumed"
        return Year(365.25 * sum(use.values()), unit, len(use), origin)

    def _subject(self, subsystem: str | None, own_visits: bool = False) -> _Subject:
        models = tuple((part, self.settings.model(part)) for part in self.parts(subsystem))
        shared = not own_visits and self.cache.get(shares_visits, self.log, subsystem)
        return _Subject(self.log, subsystem, models, shared, self.settings.draws, self.settings.seed)


def by_analysis(
    compute: Callable[Concatenate[Analysis, Inputs], Result],
) -> Callable[Concatenate[Analysis, Inputs], Result]:
    """Keep a result that is worked out from an analysis in that analysis's cache."""

    @wraps(compute)
    def through_cache(analysis: Analysis, /, *args: Inputs.args, **kwargs: Inputs.kwargs) -> Result:
        return analysis.cache.get(compute, analysis, *args, **kwargs)

    return through_cache


def _divisible(log: EventLog) -> bool:
    return len(log.subsystems) > 1 and not (log.frame.loc[log.frame["event"] == "failure", "subsystem"] == "").any()


@cached
def _practice(cache: ResultCache, log: EventLog, subsystem: str | None) -> Practice:
    return practice_of(log, cache.get(histories_of, log, subsystem))


@cached
def _assessment(cache: ResultCache, log: EventLog, subsystem: str | None, setting: ModelSetting) -> Assessment:
    return assess(log, subsystem, setting.choices())


def _assessments(cache: ResultCache, subject: _Subject) -> dict[str | None, Assessment | None]:
    def failures(model: tuple[str | None, ModelSetting]) -> int:
        return cache.get(histories_of, subject.log, model[0]).failures

    def fitted(model: tuple[str | None, ModelSetting]) -> Assessment | None:
        try:
            return _assessment(cache, subject.log, *model)
        except InputError:
            # A small subsystem is no reason to give up on the machine.
            if len(subject.models) == 1 or failures(model) >= criteria.ENOUGH_FAILURES:
                raise
            return None

    found: dict[str | None, Assessment | None] = {}
    results = on_all_cores(fitted, subject.models, None if len(subject.log.frame) > _MANY_EVENTS else 1)
    for part, _ in subject.models:
        cache.progress(len(found) / len(subject.models), f"Fitting models: {part or WHOLE_MACHINE}")
        found[part] = next(results)
    if not any(found.values()):
        _assessment(cache, subject.log, *max(subject.models, key=failures))
    return found


@cached
def _draws(
    cache: ResultCache,
    log: EventLog,
    subsystem: str | None,
    setting: ModelSetting,
    dear: bool,
    apart: bool,
    count: int,
    seed: int,
) -> tuple[Draw, ...]:
    assessment, found = _assessment(cache, log, subsystem, setting), []
    assessment = assessment.dear if dear and assessment.dear else assessment
    # Each subsystem has a stream of its own, so that their errors are independent.
    stream = seed + 2**32 * (log.subsystems.index(subsystem) + 1 if subsystem else 0)
    steady = subsystem and assessment.ageing == "none shown" and len(assessment.fit.histories.age) > _MANY_EVENTS
    refits = min(count, _FEW_REFITS) if steady else count
    for fit in draws(advice_fits(assessment, apart), refits, stream):
        found.append(fit)
        if len(found) % 10 == 0:
            cache.progress(
                len(found) / refits, f"Measuring the doubt: {assessment.subject}, {len(found)} of {refits} refits"
            )
    if len(found) < 20 and assessment.ageing == "fails early":
        # Such a part can give resamples with gaps of zero. It promises no saving, so it need not stop the others.
        return (
            Draw(assessment.fit.problem, assessment.fit.values, 0.0, True, assessment.fit.histories.failures),
        ) * count
    if len(found) < 20:
        raise InputError(f"{assessment.subject} has too few failures to measure how sure the model is.")
    if refits < count:
        # Shuffled, so that the sums over several such subsystems still differ from draw to draw.
        return tuple(found[i % len(found)] for i in np.random.default_rng(stream).permutation(count))
    return tuple(found)


@cached
def _records(cache: ResultCache, subject: _Subject) -> Records:
    assessments = {part: one and (one.dear or one) for part, one in _assessments(cache, subject).items()}
    apart = subject.shared_visits and all(a.fit.form.pm == MINIMAL for a in assessments.values() if a)
    resampled = {
        part: _draws(
            cache, subject.log, part, setting, bool(one.bands), apart and not one.wears, subject.draws, subject.seed
        )
        for part, setting in subject.models
        if (one := assessments[part])
    }
    practice = _practice(cache, subject.log, subject.subsystem)
    return records_of(subject.log, subject.subsystem, practice, assessments, resampled, subject.shared_visits)


@cached
def _candidates(cache: ResultCache, subject: _Subject | TypedMachine, scope: Scope) -> Candidates:
    machine = subject.machine() if isinstance(subject, TypedMachine) else _records(cache, subject).machine
    return candidates_for(machine, scope, cache.progress)


@cached
def comparison_of(
    cache: ResultCache, subject: _Subject | TypedMachine, policy: PolicySetting, costs: CostSettings
) -> Comparison:
    """The policies compared, for fitted parts or a typed model. A new price or own schedule scores no other again."""
    candidates = _candidates(cache, subject, policy.scope())
    if policy.own:
        current = candidates.machine.current
        candidates = candidates.with_own(TypedSchedule.of(current, policy.own).schedule(current.stacked))
    log, records = (subject.log, _records(cache, subject)) if isinstance(subject, _Subject) else (None, None)
    return compare(candidates, costs_for(log, candidates.machine.price_keys, costs), records)
