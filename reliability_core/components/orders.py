"""The orders that may be change-outs, each with what its text claims, after the user's corrections."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from reliability_core.arrays import with_columns
from reliability_core.components.edits import Addition, Correction, Edits, OrderKey, Removal
from reliability_core.components.timelines import Timeline
from reliability_core.events import EventLog
from reliability_core.intake.job_text import remarks
from reliability_core.intake.job_text.site_names import site_position

Claim = Literal["user", "replaced", "renewed", "fault", "work", "excluded"]
"""Who says what: the user; the text, that the unit was replaced or rebuilt, or only that it had a fault; or neither."""
FATAL = ("failed", "seized", "broken")
"""Failure modes that make a change-out a failure, even on an order of the planned type."""


@dataclass(frozen=True)
class Order:
    """One order as the register takes it. `age` is the machine's, and `cost` is NaN where none was booked.

    `source_rows` are those of the whole event that it is part of. An added change-out has no `key`. The unit was
    `paid_elsewhere` under warranty, or with another unit on the same order.
    """

    key: OrderKey | None
    asset: str
    age: float
    date: dt.date | None
    text: str
    cost: float
    component: str
    position: str
    outcome: Removal
    claim: Claim
    subsystem: str = ""
    source_rows: str = ""
    failure_mode: str = ""
    paid_elsewhere: bool = False


def plain_name(name: str) -> str:
    return " ".join(name.lower().split())


def orders_of(log: EventLog, edits: Edits, timelines: Mapping[str, Timeline], dear: pd.Series) -> list[Order]:
    """Those on a part that has a life or is inside one, that cost their machine's `dear`, or that the user gave."""
    rows, corrections = log.orders, {key: one for one in edits.corrections for key in one.orders}
    names, day = rows["component"].unique(), rows["timestamp"].dt.normalize()
    same = rows.groupby([rows["asset"], day, rows["age"].where(day.isna()), rows["description"]], dropna=False)
    rows = with_columns(
        rows.drop(columns="timestamp"),
        day=day.dt.date,
        repeat=same.cumcount().to_numpy(),
        whole_cost=same["cost"].transform("max").to_numpy(),
        has_a_life=rows["component"].map({name: remarks.has_a_life(name) for name in names}).astype(bool),
        around=rows["component"].map({name: remarks.unit_around(name) for name in names}),
    )
    wanted = rows["has_a_life"] | (rows["around"] != "") | (rows["cost"] >= rows["asset"].map(dear))
    found = []
    for row in rows[wanted | rows["description"].isin({key.text for key in corrections})].itertuples():
        order = _order(row)
        found.append(_corrected(order, corrections[order.key]) if order.key in corrections else order)
    added = (_added(one, timelines[one.asset]) for one in edits.additions if one.asset in timelines)
    return [*found, *(one for one in added if timelines[one.asset].start <= one.age <= timelines[one.asset].end)]


def _order(row: Any) -> Order:
    """Work on a part inside a unit goes under the unit, unless it is the change of a part with a life of its own."""
    date = None if row.day is pd.NaT else row.day
    inside = row.around and not (row.has_a_life and row.action == "replace")
    claim = _claim(row) if inside or row.has_a_life else "work"
    claim = "work" if inside and claim != "fault" else claim
    return Order(
        key=OrderKey(row.asset, date, row.description, None if date else row.age, row.repeat),
        asset=row.asset,
        age=row.age,
        date=date,
        text=row.description,
        cost=row.cost if row.cost > 0 else np.nan,
        component=row.around if inside else row.component,
        position=row.position,
        outcome=_outcome(row, claim),
        claim=claim,
        subsystem=row.subsystem,
        source_rows=row.source_rows,
        failure_mode=row.failure_mode,
        paid_elsewhere=claim == "replaced"
        and (remarks.says_warranty(row.description) or (row.whole_cost > 0 and not row.cost > 0)),
    )


def _claim(row: Any) -> Claim:
    if row.action == "replace" or (row.event == "replacement" and not row.action and not row.failure_mode):
        return "replaced"
    if row.action not in ("", "repair") or remarks.says_off_machine(row.description):
        return "work"
    if remarks.says_renewed(row.description):
        return "renewed"
    welded = row.failure_mode == "crack" or (row.component in remarks.STRUCTURES and row.failure_mode != "failed")
    stated = row.failure_mode or (row.event == "failure" and not row.description)
    return "fault" if stated and not (row.action or welded) else "work"


def _outcome(row: Any, claim: Claim) -> Removal:
    if row.failure_mode in FATAL:
        return "failure"
    unplanned = row.event == "failure" and (claim == "work" or not remarks.says_planned(row.description))
    return "failure" if unplanned else "planned"


def _corrected(order: Order, correction: Correction) -> Order:
    return replace(
        order,
        claim="excluded" if correction.exclude else "user",
        component=plain_name(correction.component or order.component),
        position=order.position if correction.position is None else site_position(correction.position),
        outcome=correction.outcome or order.outcome,
    )


def _added(addition: Addition, timeline: Timeline) -> Order:
    age = timeline.age_on(addition.date, addition.machine_age)
    component, position = plain_name(addition.component), site_position(addition.position)
    date, cost = addition.date or timeline.date_at(age), addition.cost or np.nan
    return Order(None, addition.asset, age, date, "", cost, component, position, addition.outcome, "user")
