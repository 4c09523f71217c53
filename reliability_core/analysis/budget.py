"""Which major components come due, and what will they cost?"""

import datetime as dt
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.advice.budget import Basis, budget_life, dominant_machine
from reliability_core.analysis.analysis import Analysis, by_analysis
from reliability_core.analysis.register import Tracked, tracked
from reliability_core.components import forecast as coming
from reliability_core.components.expected_life import ExpectedLife
from reliability_core.errors import InputError
from reliability_core.study.settings import PositionSetting


@dataclass(frozen=True, eq=False)
class Line:
    """One component in the budget. `cost` is that of one change-out, or NaN. `target` is the user's."""

    tracked: Tracked
    basis: Basis
    expected: ExpectedLife
    cost: float
    target: float | None


@dataclass(frozen=True, eq=False)
class Budget:
    """From the day `start`, the first after the records. The components `left_out` have no change-out and no target.

    `positions` are the forecast's, with `fitted`, the `limit` (the target, else the mean life) and whether the unit is
    `past_target` by it. Where a component goes by its rate, a position's figures mean nothing, and it has no rows.
    `dominant` is a machine that had most of the change-outs, beyond its share.
    """

    lines: dict[str, Line]
    forecast: coming.Forecast
    positions: pd.DataFrame
    start: dt.date
    left_out: tuple[str, ...]
    setting: PositionSetting
    unit: str
    currency: str
    dominant: str | None

    @property
    def next_year(self) -> pd.DataFrame:
        """The first twelve months, by component. `TOTAL` is among them."""
        return self.forecast.years_ahead.groupby("component", sort=False).head(1).set_index("component")


def _unit_cost(one: Tracked) -> tuple[float, float, float]:
    """The mean of a change-out at the mix of failures on record; the scatter among them; the mean's relative error."""
    outcomes: list[str] = [change_out.outcome for change_out in one.component.change_outs]
    amounts = zip((price.cost for price in one.costs.prices.values()), ("failure", "planned"), strict=True)
    known = [(a.value, outcomes.count(outcome) + 1e-9) for a, outcome in amounts if a.origin != "assumed"]
    if not known:
        return math.nan, 0.0, 0.0
    mean = float(np.average([value for value, _ in known], weights=[count for _, count in known]))
    booked = np.array([change_out.cost for change_out in one.component.change_outs if change_out.cost > 0])
    variation = float(booked.std(ddof=1) / booked.mean()) if len(booked) > 1 else 0.0
    return mean, mean * variation, variation / math.sqrt(max(len(booked), 1))


@by_analysis
def budget(analysis: Analysis) -> Budget:
    """For the machines in service, under today's practice and the user's targets. Raises where there can be none."""
    log, setting, use = analysis.log, analysis.settings.positions, analysis.daily_use()
    if not (log.dated and use):
        raise InputError("The records have no dates, so there is no forecast. Add a date to each job.")
    lines, components, left_out, fitted = {}, [], [], []
    for name, one in tracked(analysis).items():
        in_place = [life for life in one.component.lives if life.removed is None and life.asset in use]
        target = setting.targets.get(name)
        if not (in_place and (found := budget_life(one.component, target, not log.entry_age_known))):
            left_out += [name] * bool(in_place)
            continue
        cost = _unit_cost(one)
        lines[name] = line = Line(one, *found, cost[0], target)
        positions = [coming.Position(x.asset, x.position, x.length, use[x.asset], x.start_known) for x in in_place]
        limit = target if target and line.basis is not Basis.TARGET else math.inf
        lead_time = setting.lead_times.get(name, setting.lead_time)
        components.append(coming.Component(name, line.expected.life, positions, limit, *cost, lead_time))
        fitted += [life.start_date if life.start_known else None for life in in_place]
    if not components:
        raise InputError("No machine in service has a major component with a change-out on record or a target life.")
    start = (log.windows["last"].max() - pd.Timedelta(seconds=1)).date() + dt.timedelta(days=1)
    result = coming.forecast(
        components, start, setting.years, setting.service_level, setting.first_month, seed=analysis.settings.seed
    )
    limits = {name: line.target or line.expected.life.estimate.mean for name, line in lines.items()}
    table = result.positions.assign(fitted=pd.to_datetime(fitted), limit=result.positions["component"].map(limits))
    placed = table["component"].map(lambda name: lines[name].basis is not Basis.RATE)
    table = table.assign(past_target=table["age"] >= table["limit"])[placed]
    running = (log.windows["end"] - log.windows["start"]).to_dict()
    dominant = dominant_machine([line.tracked.component for line in lines.values()], running)
    currency = analysis.settings.costs.currency
    return Budget(lines, result, table, start, tuple(left_out), setting, log.unit, currency, dominant)


def budget_if_any(analysis: Analysis) -> Budget | None:
    """For a page that goes on without one."""
    try:
        return budget(analysis)
    except InputError:
        return None
