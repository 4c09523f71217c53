"""What each job costs and how long it takes: typed by the user, else from the log, else plainly assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from reliability_core.arrays import Floats
from reliability_core.documents import Strict
from reliability_core.events import EventLog, orders_in

Origin = Literal["typed", "log", "assumed"]
Objective = Literal["cost", "downtime"]
ASSUMED = {"cost": 3000.0, "downtime": 12.0}
"""A failure's cost and hours where nothing is known. They only let a page draw; no advice is given on them."""


class TypedPrice(Strict):
    """What the user typed for one kind of job. Downtime is in hours."""

    cost: float | None = Field(default=None, ge=0, le=1e13)
    downtime: float | None = Field(default=None, ge=0, le=1e6)


class CostSettings(Strict):
    """The user's one set of costs. The keys of `prices` come from `failure_key`, `pm_key` and the like."""

    currency: str = Field(default="$", max_length=6)
    loss_per_hour: float = Field(default=0.0, ge=0, le=1e10)
    objective: Objective = "cost"
    yearly_use: float | None = Field(default=None, gt=0, le=1e9)
    prices: dict[str, TypedPrice] = {}


def failure_key(subsystem: str | None) -> str:
    """Of the price of a failure. `None` is the whole machine."""
    return f"failure:{subsystem or ''}"


def pm_key(pm_type: str) -> str:
    """Of the price of one PM type."""
    return f"pm:{pm_type}"


def defect_key(subsystem: str | None) -> str:
    """Of the price of putting a defect right. `None` is the whole machine."""
    return f"defect:{subsystem or ''}"


def overhaul_key(subsystem: str | None) -> str:
    """Of the price of making it as new. `None` is the whole machine."""
    return f"overhaul:{subsystem or ''}"


@dataclass(frozen=True)
class Amount:
    """`error` is the relative standard error of a mean from the log, and `unknown` the share of jobs that lack one."""

    value: float
    origin: Origin
    error: float = 0.0
    unknown: float = 0.0


@dataclass(frozen=True)
class Price:
    cost: Amount
    downtime: Amount


@dataclass(frozen=True)
class Costs:
    """The price of each kind of job, by its key."""

    settings: CostSettings
    prices: dict[str, Price]

    def money(self, key: str) -> float:
        """Direct cost plus lost production."""
        return self.prices[key].cost.value + self.prices[key].downtime.value * self.settings.loss_per_hour

    def weight(self, key: str) -> float:
        """What the objective counts for one such job."""
        return self.money(key) if self.settings.objective == "cost" else self.prices[key].downtime.value

    def weights(self, key: str) -> Floats:
        """The same, in the three columns of a `Severity`: by count, by cost and by downtime."""
        price, by_cost = self.prices[key], self.settings.objective == "cost"
        return np.array(
            [0, price.cost.value * by_cost, price.downtime.value * (self.settings.loss_per_hour if by_cost else 1)]
        )

    def _counted(self, key: str) -> list[Amount]:
        price = self.prices[key]
        if self.settings.objective == "downtime":
            return [price.downtime]
        return [price.cost, price.downtime] if self.settings.loss_per_hour else [price.cost]

    def is_assumed(self, key: str) -> bool:
        return any(amount.origin == "assumed" for amount in self._counted(key))

    def error(self, key: str) -> float:
        return max(amount.error for amount in self._counted(key))


def costs_for(source: EventLog | Sequence[pd.DataFrame] | None, keys: Sequence[str], settings: CostSettings) -> Costs:
    """The prices for these keys. `source` is a log, or each key's jobs with their cost and downtime. With none, all
    that are not typed are assumed."""
    amounts: dict[str, dict[str, Amount]] = {}
    tables = [_jobs(source, key) for key in keys] if isinstance(source, EventLog) else source or ()
    jobs = dict(zip(keys, tables, strict=False))
    for measure, fallback in ASSUMED.items():
        known = {}
        for key in keys:
            typed = getattr(settings.prices.get(key, TypedPrice()), measure)
            values = jobs[key][measure].dropna().to_numpy() if jobs else np.zeros(0)
            if typed is not None:
                known[key] = Amount(typed, "typed")
            elif values.sum() > 0:
                error = values.std(ddof=1) / np.sqrt(len(values)) / values.mean() if len(values) > 1 else 0.5
                known[key] = Amount(float(values.mean()), "log", float(error), 1 - len(values) / len(jobs[key]))
        failures = [amount.value for key, amount in known.items() if key.startswith("failure:")]
        failure = float(np.mean(failures)) if failures else fallback
        # Beside real repair costs, an overhaul that nobody priced must not look cheap.
        shares = {"failure": 1.0, "pm": 1 / 3, "defect": 1 / 3, "overhaul": 10.0 if failures else 1 / 3}
        amounts[measure] = {
            key: known.get(key) or Amount(failure * shares[key.partition(":")[0]], "assumed") for key in keys
        }
    return Costs(settings, {key: Price(amounts["cost"][key], amounts["downtime"][key]) for key in keys})


def _jobs(log: EventLog, key: str) -> pd.DataFrame:
    """The cost and downtime of each job of this kind. A visit with a row for each subsystem is one job."""
    kind, _, name = key.partition(":")
    frame = log.frame
    if kind in ("failure", "defect"):
        rows = frame[(frame["event"] == kind) & (frame["subsystem"].isin([name, ""]) | (name == ""))]
        # The defects that one service found share a stoppage, and are still priced one by one.
        orders = orders_in(rows) if kind == "defect" else pd.Series(1, rows.index)
        return rows[["cost", "downtime"]].div(orders, axis=0).loc[rows.index.repeat(orders)]
    if kind == "pm":
        rows = frame[(frame["event"] == "pm") & (frame["pm_type"] == name)]
    else:
        rows = frame[(frame["event"] == "replacement") & ((frame["subsystem"] == name) | (len(log.subsystems) < 2))]
    return rows.groupby(["asset", "age"])[["cost", "downtime"]].sum(min_count=1)
