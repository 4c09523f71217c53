"""What is in each machine, since when, and how long did the units before it last?"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability_core.advice import criteria
from reliability_core.advice.budget import sooner_again
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.components import (
    ComponentLife,
    ComponentLives,
    component_costs,
    component_lives,
    prices_of,
    usage_at,
)
from reliability_core.analysis.sites import has_unlike_fleets
from reliability_core.components.register import Component, Register, register_of
from reliability_core.components.rules import Rules
from reliability_core.events import FLEET, EventLog
from reliability_core.models.distributions import Lives
from reliability_core.policies.costs import Costs

RULES = Rules(
    labour_cost=criteria.LABOUR_COST,
    minor_cost=criteria.MINOR_COST,
    full_cost=criteria.FULL_COST,
    never_repaired=criteria.NEVER_REPAIRED,
    same_job=criteria.SAME_JOB,
    same_job_loosely=criteria.SAME_JOB_LOOSELY,
    nearly_new=criteria.NEARLY_NEW,
    side_named=criteria.SIDE_NAMED,
    dear_order=criteria.DEAR_ORDER,
    major=criteria.MAJOR,
    major_share=criteria.MAJOR_SHARE,
    level=criteria.LEVEL,
)


@by_analysis
def register(analysis: Analysis) -> Register:
    """The components of the selected machines and period, in every subsystem. Only unlike fleets are kept apart."""
    log = analysis.log
    pooled = log if has_unlike_fleets(log) else EventLog(log.frame.drop(columns=FLEET, errors="ignore"), log.unit)
    return analysis.cache.get(register_of, pooled, analysis.settings.positions.edits, RULES)


@dataclass(frozen=True, eq=False)
class Tracked:
    """A major component with its `whole` lives, whose start is known; `None` with none. `costs` has a failure's price,
    then a planned change-out's."""

    component: Component
    whole: ComponentLives | None
    costs: Costs

    @property
    def sooner_again(self) -> bool:
        """Whether its replacements are changed far more often than its first units."""
        return sooner_again(self.component)


def unit_name(name: str) -> str:
    """The name under which a component's prices are saved. A subsystem of the same name has prices of its own."""
    return f"{name[:1].upper()}{name[1:]} unit"


@by_analysis
def tracked(analysis: Analysis) -> dict[str, Tracked]:
    """The major components by name, the costliest first. A selected subsystem, or a component's name, narrows them."""
    log, wanted, found = analysis.log, (analysis.subsystem or "").casefold(), {}
    work = log.frame[log.frame["event"].isin(["failure", "defect", "replacement"])]
    downtimes = work.groupby(["asset", "age"])["downtime"].sum(min_count=1)
    for one in (one for one in register(analysis).major if wanted in ("", one.name, one.subsystem.casefold())):
        name, lives = f"{one.name} ({one.fleet})" if one.fleet else one.name, [x for x in one.lives if x.usable]
        rows = [(c.outcome, c.cost, downtimes.get((c.asset, c.age), np.nan)) for c in one.change_outs]
        jobs = pd.DataFrame(rows, columns=["outcome", "cost", "downtime"]).astype({"cost": float, "downtime": float})
        by_outcome = [jobs[jobs["outcome"] == outcome] for outcome in ("failure", "planned")]
        whole = None
        if lives:
            times, entries = np.transpose([(life.length, life.entry) for life in lives])
            outcomes = np.array([life.outcome for life in lives])
            whole = ComponentLives(Lives(times, outcomes == "failure", entries, outcomes == "planned"), log.unit)
        found[name] = Tracked(one, whole, component_costs(by_outcome, unit_name(name), analysis.settings.costs))
    return found


def changed_out(jobs: pd.DataFrame, components: Iterable[Component]) -> pd.Series:
    """For some rows of the log: which of these components each one changed out, or an empty text."""
    orders = ((order, one.name) for one in components for change_out in one.change_outs for order in change_out.orders)
    names = {(order.asset, order.age, order.subsystem): name for order, name in orders}
    places = zip(jobs["asset"], jobs["age"], jobs["subsystem"], strict=True)
    return pd.Series([names.get(place, "") for place in places], jobs.index, object).where(jobs["event"] != "pm", "")


def whole_lives(analysis: Analysis, one: Tracked, second: str | None) -> ComponentLives | None:
    """With each life's gain in the `second` usage column, if one is named."""
    if one.whole is None or second is None:
        return one.whole
    lives = [life for life in one.component.lives if life.usable]
    assets, ages = np.repeat([life.asset for life in lives], 2), [(life.start_age, life.end_age) for life in lives]
    usage = usage_at(analysis.log, second, assets, np.ravel(ages)).reshape(-1, 2)
    return replace(one.whole, second=np.diff(usage).ravel().clip(0), second_unit=second.lower())


def life_of(analysis: Analysis, one: Tracked, second: str | None = None) -> ComponentLife | None:
    """The fits and the advice on its change-out age. `None` where no life has a known start."""
    if (data := whole_lives(analysis, one, second)) is None:
        return None
    return component_lives(analysis.cache, {"": data}, {"": prices_of(one.costs)}, analysis.settings.component)[""]
