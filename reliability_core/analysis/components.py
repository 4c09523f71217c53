"""Component lives, from the log or from a small table, and the replacement limits that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.checks import of_model
from reliability_core.advice.checks.rival_models import no_renewal
from reliability_core.advice.components import (
    LifeGround,
    LifeVerdict,
    RemovalPractice,
    age_limit,
    fits_poorly,
    removal_practice,
    second_limit,
)
from reliability_core.advice.grades import Doubt, Grade
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models.distributions import Lives, life_ends, lives_of
from reliability_core.models.weibull import WeibullDraws, weibull_draws
from reliability_core.policies.age_replacement import AgeReplacement, Prices, age_replacement, best_age
from reliability_core.policies.costs import (
    Amount,
    Costs,
    CostSettings,
    TypedPrice,
    costs_for,
    failure_key,
    overhaul_key,
)
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.pricing import Saving
from reliability_core.policies.two_scales import (
    EquivalentAge,
    TwoLimits,
    TwoScaleDraws,
    TwoScaleLives,
    Usage,
    best_limits,
    equivalent_age,
    two_scale_draws,
)
from reliability_core.study.settings import ComponentSetting, Life, LifeTable
from reliability_core.words import quoted

EXAMPLE, OWN_TABLE = "Example", "Component"
UNNAMED = "all"


@dataclass(frozen=True, eq=False)
class ComponentLives:
    """One component's lives, with each one's second usage where there is one. That is NaN where it is not known."""

    lives: Lives
    unit: str
    second: np.ndarray | None = None
    second_unit: str = ""


def table_lives(table: LifeTable) -> dict[str, ComponentLives]:
    """The lives of each component in a table. Those with no name are `UNNAMED`."""
    if not table.rows:
        raise InputError("There are no lives yet. Load a file, or type them into the table.")
    by_name: dict[str, list[Life]] = {}
    for row in table.rows:
        by_name.setdefault(row.component, []).extend([row] * row.count)
    found = {}
    for name, rows in by_name.items():
        age, failed, entry, planned = (
            np.array([getattr(row, field) for row in rows]) for field in ("age", "failed", "entry", "planned")
        )
        second = np.array([row.second for row in rows], dtype=float)
        found[name or (UNNAMED if len(by_name) == 1 else "not named")] = ComponentLives(
            Lives(age, failed, entry, planned & ~failed),
            table.unit,
            second if np.nansum(second) else None,
            table.second_unit,
        )
    return found


def price_name(component: str) -> str:
    """The name under which the prices of a table's component are saved."""
    return OWN_TABLE if component == UNNAMED else component.capitalize()


def usage_columns(log: EventLog) -> list[str]:
    """The further columns that count up with age, as load cycles do."""
    found = []
    for name in log.extra_columns:
        if log.frame[name].dtype.kind == "f":
            steps = log.frame[["asset", name]].dropna().groupby("asset")[name].diff().dropna()
            if len(steps) and (steps >= 0).mean() > 0.97 and (steps > 0).mean() > 0.5:
                found.append(name)
    return found


def likeliest_components(log: EventLog) -> list[str]:
    """The subsystems, those whose lives vary least first: they are the ones that an age limit can help."""

    def variation(name: str) -> float:
        lives = lives_of(histories_of(log, name))
        ended = lives.times[lives.observed]
        return float(ended.std() / ended.mean()) if len(ended) >= criteria.FEWEST_LIVES else np.inf

    return sorted(log.subsystems, key=variation)


def renewal_doubts(analysis: Analysis, subsystem: str | None) -> list[Doubt]:
    """Reasons why the times between a subsystem's failures may not be the lives of one component."""
    try:
        assessment = analysis.assessment(subsystem)
    except InputError:
        return []
    return [*filter(None, [no_renewal(assessment)]), *of_model(assessment)]


def usage_at(log: EventLog, column: str, assets: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """A second usage for each asset at each age: interpolated, and beyond its readings at its mean rate."""
    usage, known = np.zeros(len(ages)), log.frame[["asset", "age", column]].dropna().groupby("asset")
    for asset in dict.fromkeys(assets.tolist()):
        if asset not in known.groups or np.ptp(known.get_group(asset)["age"]) == 0:
            raise InputError(
                f"{quoted(column)} has too few values for {quoted(asset)}. Fill it in, or leave that asset out."
            )
        read_at, counts = known.get_group(asset)["age"].to_numpy(), known.get_group(asset)[column].cummax().to_numpy()
        wanted, rate = ages[assets == asset], np.ptp(counts) / np.ptp(read_at)
        usage[assets == asset] = np.interp(wanted, read_at, counts) + rate * (wanted - wanted.clip(*read_at[[0, -1]]))
    return usage


@by_analysis
def logged_lives(analysis: Analysis, subsystem: str | None, second: str | None) -> ComponentLives:
    """The second usage is interpolated over age where an event lacks it."""
    log, histories = analysis.log, analysis.histories(subsystem)
    lives = lives_of(histories)
    if second is None:
        return ComponentLives(lives, log.unit)
    usage = np.r_[usage_at(log, second, np.array(histories.assets)[histories.owner], histories.age), 0]
    ends, begins = life_ends(histories)
    return ComponentLives(lives, log.unit, np.maximum(usage[ends] - usage[begins], 0), second.lower())


def component_costs(jobs: EventLog | Sequence[pd.DataFrame] | None, name: str | None, settings: CostSettings) -> Costs:
    """For a failure and a planned change, in that order: from a log, or from a table of the jobs of each.

    The example comes with its paper's values.
    """
    keys = [failure_key(name), overhaul_key(name)]
    papers = (
        dict(zip(keys, (TypedPrice(cost=4, downtime=36), TypedPrice(cost=1, downtime=12)), strict=True))
        if name == EXAMPLE
        else {}
    )
    typed = {
        key: price.changed(**settings.prices.get(key, TypedPrice()).model_dump(exclude_none=True))
        for key, price in papers.items()
    }
    costs = costs_for(jobs, keys, settings.changed(prices=settings.prices | typed))
    failure, planned = costs.prices.values()
    for measure in ("cost", "downtime"):
        dear, cheap = getattr(failure, measure), getattr(planned, measure)
        if cheap.origin == "assumed":
            planned = replace(planned, **{measure: Amount(dear.value / criteria.ASSUMED_FAILURE_RATIO, "assumed")})
        elif dear.origin == "assumed":
            failure = replace(failure, **{measure: Amount(cheap.value * criteria.ASSUMED_FAILURE_RATIO, "assumed")})
    return replace(costs, prices=dict(zip(keys, (failure, planned), strict=True)))


def prices_of(costs: Costs) -> Prices:
    """What the objective counts for each job of `component_costs`."""
    failure, planned = costs.prices
    error = float(np.hypot(costs.error(failure), costs.error(planned)))
    return Prices(costs.weight(planned), costs.weight(failure), error, any(map(costs.is_assumed, costs.prices)))


@dataclass(frozen=True, eq=False)
class TwoScaleAnswer:
    """The equivalent age, the best limits over the usage rates, and whether they are advised."""

    lives: TwoScaleLives
    age: EquivalentAge
    draws: TwoScaleDraws
    usage: Usage
    limits: TwoLimits | NoOptimum
    verdict: LifeVerdict


@dataclass(frozen=True, eq=False)
class ComponentLife:
    """All that one component's lives show. A fit is `None` under three different ages at which its events came.

    `to_failure` takes planned removals as suspensions, and `achieved` takes every removal as the end of a life.
    `two_scales` is `None` with one usage scale, and the refusal where the second cannot be used.
    """

    data: ComponentLives
    prices: Prices
    practice: RemovalPractice
    to_failure: WeibullDraws | None
    achieved: WeibullDraws | None
    replacement: AgeReplacement | None
    verdict: LifeVerdict
    two_scales: TwoScaleAnswer | InputError | None

    @property
    def fits_poorly(self) -> bool:
        return bool(self.to_failure and fits_poorly(self.data.lives, self.to_failure.estimate, criteria.LEVEL))

    @property
    def against_run_to_failure(self) -> Saving | None:
        """What the verdict's age saves against no limit at all."""
        result, age = self.replacement, self.verdict.age
        return result.saving(age, result.run_to_failure) if result and age else None


def _fitted(cache: ResultCache, lives: Lives) -> WeibullDraws | None:
    try:
        return cache.get(weibull_draws, lives)
    except InputError:
        return None


@cached
def component_life(
    cache: ResultCache, data: ComponentLives, prices: Prices, setting: ComponentSetting
) -> ComponentLife:
    """The fits, the best change-out age and its grade. Too few lives are an answer, and raise nothing."""
    lives, practice = data.lives, removal_practice(data.lives)
    life, result, verdict = _fitted(cache, lives), None, LifeVerdict(Grade.CANNOT_TELL, LifeGround.TOO_FEW)
    if life:
        result = age_replacement(life, prices, lives if practice.planned else None)
        verdict = age_limit(lives, life, practice, result, prices)
    try:
        second: TwoScaleAnswer | InputError | None = _two_scales(cache, data, prices, practice, setting)
    except InputError as error:
        second = error.with_traceback(None)
    return ComponentLife(data, prices, practice, life, _fitted(cache, lives.achieved), result, verdict, second)


def component_lives(
    cache: ResultCache, named: Mapping[str, ComponentLives], prices: Mapping[str, Prices], setting: ComponentSetting
) -> dict[str, ComponentLife]:
    """The answer for each named set of lives, wherever they came from. `prices` has the same names."""
    setting = setting.changed(table=LifeTable(), source=None)
    return {name: component_life(cache, data, prices[name], setting) for name, data in named.items()}


def _two_scales(
    cache: ResultCache, data: ComponentLives, prices: Prices, practice: RemovalPractice, setting: ComponentSetting
) -> TwoScaleAnswer | None:
    if data.second is None:
        return None
    if lacking := int(np.isnan(data.second).sum()):
        raise InputError(
            f"Two usage scales need {quoted(data.second_unit)} for every life, and it is missing for {lacking:,} of "
            f"{len(data.second):,}. Fill it in."
        )
    lives = TwoScaleLives(data.lives, data.second)
    age, usage = cache.get(equivalent_age, lives, setting.method), _usage(lives, setting)
    draws, alone = cache.get(two_scale_draws, lives, age), best_age(age.hours_only, prices)
    limits = best_limits(draws, usage, prices, alone if isinstance(alone, float) else np.inf, setting.per_cycle)
    return TwoScaleAnswer(lives, age, draws, usage, limits, second_limit(data.lives, age, practice, limits, prices))


def _usage(lives: TwoScaleLives, setting: ComponentSetting) -> Usage:
    if setting.usage == "sites":
        return Usage(
            np.array([rate for rate, _ in setting.sites]), np.array([machines for _, machines in setting.sites])
        )
    return Usage.weibull(*setting.density) if setting.usage == "density" else Usage.observed(lives)
