"""The change-outs to come: units and money by period, each position's next date, and the spares to hold.

In each run a component gets one draw of its parameters. Each position's unit lives on from its present age, is renewed
at the earlier of the end of its life and the target, and so on to the horizon.
"""

import datetime as dt
import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.arrays import Floats, Ints
from reliability_core.errors import InputError
from reliability_core.models.weibull import WeibullDraws, cumulative_hazard
from reliability_core.words import quoted

MOST_YEARS = 5
RANGE = (0.05, 0.95)
"""Nine times in ten, a total or a date lies between these quantiles."""
TOTAL = ""
"""The component of the rows that sum all the others."""
_NEVER = 36_500.0
_MOST_CHANGE_OUTS = 30_000_000


@dataclass(frozen=True)
class Position:
    """One place for a unit. Unless `age_known`, `age` is only the least that it can be. Use is in the unit of age."""

    asset: str
    position: str
    age: float
    use_per_day: float
    age_known: bool = True

    def __post_init__(self) -> None:
        if not (0 <= self.age < math.inf and 0 <= self.use_per_day < math.inf):
            raise InputError(f"{quoted(self.asset)} needs an age and a use a day of zero or more.")


@dataclass(frozen=True, eq=False)
class Component:
    """`life` runs to a removal of any kind. A unit that reaches `target` is removed then, and one past it at once.

    With a target, past removals at that target are best fitted as suspensions, or they would count twice.

    `cost` is the mean of one change-out, NaN if unknown. `cost_sd` is the scatter between change-outs, and `cost_error`
    the relative standard error of the mean. `lead_time` is the days until a spare that was used is replaced.
    """

    name: str
    life: WeibullDraws
    positions: Sequence[Position]
    target: float = math.inf
    cost: float = math.nan
    cost_sd: float = 0.0
    cost_error: float = 0.0
    lead_time: float | None = None

    def __post_init__(self) -> None:
        amounts = (0 if math.isnan(self.cost) else self.cost, self.cost_sd, self.cost_error, self.lead_time or 0)
        if not (self.name and self.target > 0 and all(0 <= amount < math.inf for amount in amounts)):
            raise InputError(
                f"{quoted(self.name)} needs a name, a target above zero, and a cost and a lead time of zero or more."
            )


@dataclass(frozen=True, eq=False)
class Forecast:
    """All from the same runs. A figure is a mean, and its `_low` and `_high` are the ends of `RANGE`.

    `quarters`, `years` (financial) and `years_ahead` (twelve months each, from the start) have a row for each
    `component` and period, and for `TOTAL`: `start`, `end` (the day after), `whole`, `units` and `cost`. The first and
    last may not be whole. The total's cost leaves out the `unpriced`.

    `positions` has `component`, `asset`, `position`, `age`, `age_known`, `past_target`, the median `next_date` with its
    range (NaT for never) and `chance_in_year`. `spares` has `component`, `lead_time`, the mean `demand` in one lead
    time, the number to `hold`, and the `fill_rate` that this gives.
    """

    quarters: pd.DataFrame
    years: pd.DataFrame
    years_ahead: pd.DataFrame
    positions: pd.DataFrame
    spares: pd.DataFrame
    unpriced: tuple[str, ...]


def _present_ages(component: Component, betas: Floats, etas: Floats, rng: np.random.Generator) -> Floats:
    """Shape (runs, positions). In a position that has long been renewed, an unknown age has a density in R(age)."""
    least = np.array([position.age for position in component.positions])
    unknown = np.array([not position.age_known for position in component.positions]) & (least < component.target)
    ages = np.tile(least, (len(betas), 1))
    older, oldest = (
        special.gammaincc(1 / betas, cumulative_hazard(x, betas, etas)) for x in (least[unknown], component.target)
    )
    shares = oldest + (older - oldest) * (1 - rng.random(older.shape))
    drawn = etas * special.gammainccinv(1 / betas, shares) ** (1 / betas)
    ages[:, unknown] = np.where(np.isfinite(drawn), drawn.clip(least[unknown], component.target), least[unknown])
    return ages


def _change_outs(
    component: Component, horizon: float, runs: int, rng: np.random.Generator
) -> tuple[Floats, Ints, Floats]:
    """Each position's first change-out, shape (runs, positions); then the run and the day of all within the horizon."""
    picks = np.arange(runs) % len(component.life.betas)
    betas, etas = component.life.betas[picks, None], component.life.etas[picks, None]
    ages, use = _present_ages(component, betas, etas, rng), np.array([p.use_per_day for p in component.positions])
    hazards = np.log(cumulative_hazard(ages, betas, etas) + rng.standard_exponential(ages.shape))
    left = (np.minimum(etas * np.exp(np.minimum(hazards / betas, 300)), component.target) - ages).clip(0)
    first = np.divide(left, use, out=np.full(ages.shape, np.inf), where=use > 0)
    run, place = np.nonzero(first < horizon)
    found, days, count = [(run, first[run, place])], first[run, place], 0
    while len(run):
        if (count := count + len(run)) > _MOST_CHANGE_OUTS:
            raise InputError(f"{quoted(component.name)} has too many change-outs to forecast. Check its life and use.")
        lives = np.minimum(etas[run, 0] * rng.weibull(betas[run, 0]), component.target)
        # No position is renewed twice in a day, which also bounds this loop.
        days = days + np.maximum(lives / use[place], 1)
        run, place, days = (values[days < horizon] for values in (run, place, days))
        found.append((run, days))
    return first, np.concatenate([run for run, _ in found]), np.concatenate([days for _, days in found])


def _costs(component: Component, units: Floats, rng: np.random.Generator) -> Floats:
    """Of so many change-outs. Each is gamma, so their sum is too."""
    level = np.exp(component.cost_error * rng.standard_normal((len(units), 1)) - component.cost_error**2 / 2)
    if not (component.cost > 0 and component.cost_sd > 0):
        return level * component.cost * units
    shape = (component.cost / component.cost_sd) ** 2
    return level * rng.gamma(shape * units, component.cost / shape)


def _spares(run: Ints, days: Floats, lead_time: float, horizon: float, service_level: float) -> tuple[int, float]:
    """The least stock with which this share of change-outs find a spare, and its share. Each one used is reordered."""
    times = np.sort(run * (horizon + lead_time + 1) + days)
    if not (len(times) and lead_time):
        return 0, 1.0
    on_order = np.arange(len(times)) - np.searchsorted(times, times - lead_time, side="right")
    filled = np.cumsum(np.bincount(on_order)) / len(times)
    short = int(np.searchsorted(filled, service_level))
    return short + 1, float(filled[short])


def _ranged(name: str, runs: Floats) -> dict[str, Floats]:
    low, high = np.quantile(runs, RANGE, axis=0, method="inverted_cdf")
    return {name: runs.mean(axis=0), f"{name}_low": low, f"{name}_high": high}


def _by_period(
    totals: dict[str, tuple[Floats, Floats]], edges: pd.DatetimeIndex, starts: pd.DatetimeIndex
) -> pd.DataFrame:
    """`totals` are units and costs between the `edges`, shape (runs, spans). A period begins at each of `starts`."""
    bounds = starts.intersection(edges).union(edges[[0, -1]])
    periods = {"start": bounds[:-1], "end": bounds[1:], "whole": bounds[:-1].isin(starts) & bounds[1:].isin(starts)}
    tables = []
    for name, amounts in totals.items():
        units, costs = (np.add.reduceat(runs, edges.get_indexer(bounds[:-1]), axis=1) for runs in amounts)
        tables.append(pd.DataFrame({"component": name} | periods | _ranged("units", units) | _ranged("cost", costs)))
    return pd.concat(tables, ignore_index=True)


def _positions(component: Component, first: Floats, start: pd.Timestamp) -> pd.DataFrame:
    table = pd.DataFrame(component.positions).drop(columns="use_per_day")
    table.insert(0, "component", component.name)
    days = np.quantile(first, [0.5, *RANGE], axis=0, method="inverted_cdf")
    dates = (start + pd.to_timedelta(np.where(some < _NEVER, np.floor(some), np.nan), unit="D") for some in days)
    return table.assign(
        past_target=table["age"] >= component.target,
        **dict(zip(("next_date", "next_date_low", "next_date_high"), dates, strict=True)),
        chance_in_year=(first < 365).mean(axis=0),
    )


def forecast(
    components: Sequence[Component],
    start: dt.date,
    years: int = MOST_YEARS,
    service_level: float = 0.95,
    first_month: int = 1,
    runs: int = 2000,
    seed: int = 1,
) -> Forecast:
    """The change-outs in the `years` from `start`, the day on which the positions have their ages.

    `first_month` begins the financial year and its quarters. `service_level` is the share of change-outs that should
    find a spare on the shelf. A component's figures do not depend on which others are forecast with it.
    """
    components = [component for component in components if component.positions]
    if not components or len({component.name for component in components}) < len(components):
        raise InputError("A forecast needs at least one component in service, and each under a name of its own.")
    if not (1 <= years <= MOST_YEARS and 0 < service_level < 1 and 1 <= first_month <= 12):
        raise InputError(
            f"A forecast takes 1 to {MOST_YEARS} years, a service level between 0 and 1, and a first month of 1 to 12."
        )
    first_day = pd.Timestamp(start).normalize()
    ahead = pd.DatetimeIndex([first_day + pd.DateOffset(years=i) for i in range(years + 1)])
    months = pd.date_range(first_day, ahead[-1], freq="MS")
    quarters = months[(months.month - first_month) % 3 == 0]
    edges = ahead.union(quarters)
    bounds, spans = (edges - first_day).days.to_numpy(), len(edges) - 1
    totals, positions, spares = {}, [], []
    for one in components:
        rng = np.random.default_rng([seed, zlib.crc32(one.name.encode(errors="replace"))])
        first, run, days = _change_outs(one, bounds[-1], runs, rng)
        cells = run * spans + np.searchsorted(bounds, days, side="right") - 1
        units = np.bincount(cells, minlength=runs * spans).reshape(runs, spans).astype(float)
        totals[one.name] = (units, _costs(one, units, rng))
        positions.append(_positions(one, first, first_day))
        if one.lead_time is not None:
            demand = len(days) / runs * one.lead_time / bounds[-1]
            spares.append(
                (one.name, one.lead_time, demand, *_spares(run, days, one.lead_time, bounds[-1], service_level))
            )
    unpriced = tuple(one.name for one in components if math.isnan(one.cost))
    all_units, all_costs = zip(*totals.values(), strict=True)
    totals[TOTAL] = (
        np.sum(all_units, axis=0),
        (np.nansum if len(unpriced) < len(components) else np.sum)(all_costs, axis=0),
    )
    return Forecast(
        _by_period(totals, edges, quarters),
        _by_period(totals, edges, months[months.month == first_month]),
        _by_period(totals, edges, ahead),
        pd.concat(positions, ignore_index=True),
        pd.DataFrame(spares, columns=["component", "lead_time", "demand", "hold", "fill_rate"]),
        unpriced,
    )
