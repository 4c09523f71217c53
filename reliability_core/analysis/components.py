"""Component lives, from the log or from a small table, and the replacement limits that follow from them."""

from dataclasses import dataclass

import numpy as np

from reliability_core.advice import criteria
from reliability_core.advice.checks import of_model
from reliability_core.advice.checks.rival_models import no_renewal
from reliability_core.advice.components import LimitVerdict, age_limit, second_limit
from reliability_core.advice.grades import Doubt
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models.distributions import Lives, life_ends, lives_of
from reliability_core.policies.age_replacement import AgeReplacement, age_replacement, best_age, weibull_draws
from reliability_core.policies.costs import Costs, CostSettings, TypedPrice, costs_for, failure_key, overhaul_key
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.two_scales import (
    EquivalentAge,
    TwoLimits,
    TwoScaleLives,
    Usage,
    best_limits,
    equivalent_age,
)
from reliability_core.study.settings import ComponentSetting, LifeTable
from reliability_core.words import quoted

EXAMPLE, OWN_TABLE = "Example", "Component"


@dataclass(frozen=True, eq=False)
class ComponentLives:
    """Lives, with each one's second usage where there is one."""

    lives: Lives
    unit: str
    second: np.ndarray | None = None
    second_unit: str = ""

    @classmethod
    def of(cls, table: LifeTable) -> "ComponentLives":
        if not table.rows:
            raise InputError("There are no lives yet. Type them into the table, or load a file.")
        lives = Lives(np.array([row.age for row in table.rows]), np.array([row.failed for row in table.rows]))
        second = [row.second for row in table.rows]
        if None in second and any(second):
            raise InputError(
                f"Row {second.index(None) + 1} has no {table.second_unit}. Fill it in, or empty that column."
            )
        return cls(lives, table.unit, None if None in second else np.array(second), table.second_unit)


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


@by_analysis
def logged_lives(analysis: Analysis, subsystem: str | None, second: str | None) -> ComponentLives:
    """The second usage is interpolated over age where an event lacks it."""
    log, histories = analysis.log, analysis.histories(subsystem)
    lives = lives_of(histories)
    if second is None:
        return ComponentLives(lives, log.unit)
    usage, known = np.zeros(len(histories.age) + 1), log.frame[["asset", "age", second]].dropna().groupby("asset")
    for i, asset in enumerate(histories.assets):
        if asset not in known.groups or np.ptp(known.get_group(asset)["age"]) == 0:
            raise InputError(
                f"{quoted(second)} has too few values for {quoted(asset)}. Fill it in, or leave that asset out."
            )
        ages, counts = known.get_group(asset)["age"].to_numpy(), known.get_group(asset)[second].cummax().to_numpy()
        wanted = histories.age[histories.span(i)]
        usage[histories.span(i)] = np.interp(wanted, ages, counts) + (wanted - wanted.clip(ages[0], ages[-1])) * np.ptp(
            counts
        ) / np.ptp(ages)
    ends, begins = life_ends(histories)
    return ComponentLives(lives, log.unit, np.maximum(usage[ends] - usage[begins], 0), second.lower())


def component_costs(log: EventLog | None, name: str | None, settings: CostSettings) -> Costs:
    """For a failure and a planned change, in that order. The example comes with its paper's values."""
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
    return costs_for(log, keys, settings.changed(prices=settings.prices | typed))


@cached
def replacement_age(
    cache: ResultCache, data: ComponentLives, prices: tuple[float, float]
) -> tuple[AgeReplacement, LimitVerdict]:
    """The best age at the prices of a planned change and a failure, and whether it is advised."""
    result = age_replacement(cache.get(weibull_draws, data.lives), *prices)
    return result, age_limit(data.lives, result)


@dataclass(frozen=True, eq=False)
class TwoScaleAnswer:
    """The equivalent age, the best limits over the usage rates, and whether they are advised."""

    lives: TwoScaleLives
    age: EquivalentAge
    usage: Usage
    limits: TwoLimits | NoOptimum
    verdict: LimitVerdict


@cached
def two_scale_limits(
    cache: ResultCache, data: ComponentLives, setting: ComponentSetting, prices: tuple[float, float]
) -> TwoScaleAnswer:
    """Against the best limit on hours alone. Raises if the lives have one scale."""
    if data.second is None:
        raise InputError("These lives have no second usage scale. Add a column of load cycles, or try the example.")
    lives = TwoScaleLives(data.lives.times, data.second, data.lives.observed)
    age, usage = cache.get(equivalent_age, lives, setting.method), _usage(lives, setting)
    baseline = best_age(age.hours_only, *prices)
    found = best_limits(
        age.life, age.alpha, usage, prices, baseline if isinstance(baseline, float) else np.inf, setting.per_cycle
    )
    return TwoScaleAnswer(lives, age, usage, found, second_limit(age, found))


def _usage(lives: TwoScaleLives, setting: ComponentSetting) -> Usage:
    if setting.usage == "sites":
        return Usage(
            np.array([rate for rate, _ in setting.sites]), np.array([machines for _, machines in setting.sites])
        )
    return Usage.weibull(*setting.density) if setting.usage == "density" else Usage.observed(lives)
