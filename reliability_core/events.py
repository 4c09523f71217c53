"""The event log: the one table that every analysis takes."""

import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliability_core import spreadsheet
from reliability_core.arrays import Ints
from reliability_core.errors import InputError
from reliability_core.words import listed, natural_key, number, quoted

FIRST_COLUMNS = (
    "asset", "age", "event", "subsystem", "pm_type", "downtime", "cost", "timestamp", "description", "source_rows",
)  # fmt: skip
JOB_COLUMNS = ("component", "position", "action", "failure_mode")
"""What the job text says. Each is empty where it does not."""
ORDERS = "merged_orders"
"""Where one event stands for several orders or units: a JSON list with `ORDER_FIELDS` for each, the chief first."""
ORDER_FIELDS = ("description", "cost", *JOB_COLUMNS)
COLUMNS = (*FIRST_COLUMNS, *JOB_COLUMNS, ORDERS)
EVENTS = ("start", "failure", "defect", "pm", "replacement", "end")
"""Events at one age are taken in this order: a failure comes before the work that it prompts."""

FLEET = "fleet"
UNKNOWN_UNIT = "time units"
HOURS_IN_UNIT = {"hours": 1.0, "minutes": 1 / 60, "days": 24.0, "weeks": 168.0}
UNKNOWN_ENTRY_AGE = "Records begin; age since new unknown"
"""The description of a `start` whose age is a convention and not a reading. It survives a trip through CSV."""

TEXT_COLUMNS = ("asset", "event", "subsystem", "pm_type", "description", "source_rows", *JOB_COLUMNS, ORDERS)


@dataclass(frozen=True, eq=False)
class EventLog:
    """Events sorted by asset and operating age. Make one with `from_frame`, and do not change its frame."""

    frame: pd.DataFrame
    unit: str = UNKNOWN_UNIT

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, unit: str = UNKNOWN_UNIT) -> "EventLog":
        """Check, complete and sort a table that has at least `asset`, `age` and `event`."""
        missing = [name for name in COLUMNS[:3] if name not in frame]
        if missing:
            raise InputError(f"An event log needs the columns asset, age and event. Add {listed(missing)}.")
        names = [*COLUMNS, *(name for name in frame if name not in COLUMNS)]
        table = frame.copy(deep=False) if list(frame) == names else frame.reindex(columns=names)
        for name in TEXT_COLUMNS:
            if pd.api.types.infer_dtype(table[name], skipna=False) != "string":
                table[name] = table[name].astype(str).where(table[name].notna(), "")
        for name, dtype in {"age": float, "downtime": float, "cost": float, "timestamp": "datetime64[ns]"}.items():
            table[name] = table[name].astype(dtype)
        rank = pd.Index(EVENTS).get_indexer(table["event"])
        if (unnamed := (rank == EVENTS.index("pm")) & table["pm_type"].isin([""])).any():
            table["pm_type"] = table["pm_type"].mask(unnamed, "PM")
        _refuse(table, rank < 0, f"the event must be one of {listed(EVENTS)}")
        _refuse(table, ~(np.isfinite(table["age"]) & (table["age"] >= 0)), "an age must be a number, zero or more")
        keys = (_ranks(table["pm_type"]), _ranks(table["subsystem"]), rank, table["age"], _ranks(table["asset"]))
        table = table.take(np.lexsort(keys))
        table.reset_index(drop=True, inplace=True)
        _check_windows(table)
        return cls(table, unit)

    @cached_property
    def fingerprint(self) -> str:
        rows = pd.util.hash_pandas_object(self.frame, index=False).to_numpy()
        return hashlib.sha256(rows.tobytes() + repr((list(self.frame), self.unit)).encode()).hexdigest()[:20]

    @cached_property
    def assets(self) -> tuple[str, ...]:
        return tuple(self.frame["asset"].unique())

    @cached_property
    def subsystems(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.frame["subsystem"].unique()) - {""}, key=natural_key))

    @cached_property
    def failures(self) -> int:
        return int((self.frame["event"] == "failure").sum())

    @cached_property
    def has_pms(self) -> bool:
        return bool((self.frame["event"] == "pm").any())

    @property
    def extra_columns(self) -> tuple[str, ...]:
        return tuple(self.frame.columns[len(COLUMNS) :])

    @cached_property
    def orders(self) -> pd.DataFrame:
        """The jobs, with a row for each order that was merged into one, under the index of its event.

        Each has its own text, cost and `JOB_COLUMNS`. One of an event's rows is its `chief`, and has its downtime.
        """
        jobs = self.frame[~self.frame["event"].isin(["start", "end"])].assign(chief=True)
        merged = jobs[jobs[ORDERS] != ""]
        if len(merged):
            listed_orders = [_listed_orders(merged, at, text) for at, text in merged[ORDERS].items()]
            own = pd.DataFrame([order for orders in listed_orders for order in orders], columns=ORDER_FIELDS)
            apart = merged.loc[merged.index.repeat([len(orders) for orders in listed_orders])]
            chief = ~apart.index.duplicated()
            fields = {name: own[name].to_numpy(dtype=float if name == "cost" else object) for name in own}
            apart = apart.assign(**fields, chief=chief, downtime=apart["downtime"].where(chief))
            jobs = pd.concat([jobs.drop(merged.index), apart]).sort_index(kind="stable")
        return jobs.drop(columns=ORDERS)

    @cached_property
    def entry_age_known(self) -> bool:
        return not (self.frame.loc[self.frame["event"] == "start", "description"] == UNKNOWN_ENTRY_AGE).any()

    @cached_property
    def fleets(self) -> dict[str, str]:
        """Each asset's fleet, where the log names one."""
        if FLEET not in self.frame:
            return {}
        named = self.frame[["asset", FLEET]].dropna().astype(str)
        return named[named[FLEET] != ""].groupby("asset", sort=False)[FLEET].first().to_dict()

    @cached_property
    def windows(self) -> pd.DataFrame:
        """For each asset: the ages `start` and `end` between which it was watched, and the dates `first` and `last`."""
        frame = self.frame
        table = frame.groupby("asset", sort=False).agg(
            end=("age", "max"), first=("timestamp", "min"), last=("timestamp", "max")
        )
        starts = frame[frame["event"].isin(["start"])].groupby("asset")["age"].min()
        table.insert(0, "start", starts.reindex(table.index).fillna(0.0))
        return table

    @cached_property
    def dated(self) -> bool:
        return bool((self.windows["last"] > self.windows["first"]).any())

    @property
    def hours_in_unit(self) -> float | None:
        """The hours in one unit of age, if age is a time."""
        return HOURS_IN_UNIT.get(self.unit)

    @cached_property
    def daily_use(self) -> pd.Series:
        """Each asset's age gained a calendar day, at the fleet's mean where its own is unknown. NaN with no dates."""
        spans = (
            self.frame["age"].groupby(self.frame["asset"].where(self.frame["timestamp"].notna())).agg(["min", "max"])
        )
        gained, days = (
            spans["max"] - spans["min"],
            (self.windows["last"] - self.windows["first"]) / pd.Timedelta(days=1),
        )
        mean = gained.sum() / days.sum() if days.sum() > 0 and gained.sum() > 0 else np.nan
        return (gained / days).where((days >= 1) & (gained > 0)).reindex(self.windows.index).fillna(mean)

    @cached_property
    def in_service(self) -> tuple[str, ...]:
        """The assets still watched when the records end. With no dates, all of them."""
        last = self.windows["last"]
        return tuple(last.index[~(last < last.max() - pd.Timedelta(days=31))])

    def select(self, assets: Collection[str]) -> "EventLog":
        unknown = [name for name in assets if name not in self.assets]
        if unknown:
            raise InputError(f"There is no asset {quoted(unknown[0])}. Choose from {listed(self.assets, 12)}.")
        return EventLog(self.frame[self.frame["asset"].isin(assets)].reset_index(drop=True), self.unit)

    def during(self, first: pd.Timestamp, last: pd.Timestamp) -> "EventLog":
        """Watch every asset from `first` until just before `last`, at ages interpolated between its events."""
        parts = []
        for asset, rows in self.frame[self.frame["timestamp"].notna()].groupby("asset", sort=False):
            stamps = rows["timestamp"].cummax()
            edges = pd.DatetimeIndex([max(first, stamps.iloc[0]), min(last, stamps.iloc[-1])]).as_unit("ns")
            if edges[0] >= edges[1]:
                continue
            inside = rows[(stamps >= first) & (stamps < last) & ~rows["event"].isin(["start", "end"])]
            ages = np.interp(edges.asi8, stamps.astype("int64"), rows["age"])
            ages[0] = self.windows.at[asset, "start"] if first <= stamps.iloc[0] else ages[0]
            ends = rows.iloc[[0, -1]][["asset", *self.extra_columns]].assign(
                event=["start", "end"],
                age=[min([ages[0], *inside["age"][:1]]), max([ages[1], *inside["age"][-1:]])],
                timestamp=edges,
                description=["" if self.entry_age_known else UNKNOWN_ENTRY_AGE, ""],
            )
            parts += [ends, inside] if len(inside) else [ends]
        if not parts:
            raise InputError("No asset was watched in that period. Choose a wider one.")
        return EventLog.from_frame(pd.concat(parts).reindex(columns=self.frame.columns), self.unit)

    def require_subsystem(self, subsystem: str | None) -> None:
        if subsystem is not None and subsystem not in self.subsystems:
            choices = f"Choose from {listed(self.subsystems, 12)}." if self.subsystems else "This log names none."
            raise InputError(f"There is no subsystem {quoted(subsystem)}. {choices}")

    def about(self, subsystem: str | None) -> pd.DataFrame:
        """The rows that bear on one subsystem: its own, and those that name none. `None` is the whole machine."""
        self.require_subsystem(subsystem)
        return self.frame if subsystem is None else self.frame[self.frame["subsystem"].isin(["", subsystem])]

    def of_subsystem(self, subsystem: str | None) -> "EventLog":
        """The log of one subsystem. An end that only another subsystem's last event implied is written out."""
        frame = self.about(subsystem)
        ends = self.windows["end"].drop(frame.loc[frame["event"] == "end", "asset"].unique())
        lost = ends[ends > frame.groupby("asset")["age"].max().reindex(ends.index, fill_value=-1)]
        if len(lost):
            frame = pd.concat([frame, lost.rename("age").reset_index().assign(event="end")])
        return self if subsystem is None else EventLog.from_frame(frame, self.unit)

    def to_csv(self) -> str:
        return spreadsheet.to_csv(self.frame)


def orders_in(rows: pd.DataFrame) -> pd.Series:
    """How many source rows each of these events was merged from."""
    return rows["source_rows"].str.count(";") + 1


def _listed_orders(events: pd.DataFrame, at: int, text: str) -> list[list[object]]:
    try:
        orders = json.loads(text)
        sound = len(orders) > 0 and all(
            len(order) == len(ORDER_FIELDS)
            and isinstance(order[1], int | float | None)
            and all(isinstance(field, str) for field in (order[0], *order[2:]))
            for order in orders
        )
    except (ValueError, TypeError, KeyError, RecursionError):
        sound = False
    if not sound:
        row = events.loc[at]
        raise InputError(
            f"The event of {quoted(row['asset'])} at age {number(row['age'], 6)}, column {quoted(ORDERS)}, has "
            f"{quoted(text)}, which is not a list of orders as MineRel writes it. Empty that cell."
        )
    return orders


def _ranks(names: pd.Series) -> Ints:
    """In the smallest type that holds them, which numpy sorts far faster."""
    codes, distinct = pd.factorize(names)
    ranks = pd.Index(sorted(distinct, key=natural_key)).get_indexer(distinct)
    return ranks.astype(np.min_scalar_type(len(ranks)))[codes]


def _refuse(table: pd.DataFrame, bad: "pd.Series | np.ndarray", rule: str) -> None:
    if bad.any():
        row = table[bad].iloc[0]
        where = f"Row {row['source_rows']}, asset" if row["source_rows"] else "Asset"
        raise InputError(
            f"{where} {quoted(row['asset'])}, has {quoted(row['event'])} at age {number(row['age'], 6)}, but {rule}. "
            "Correct that row or leave it out."
        )


def _check_windows(table: pd.DataFrame) -> None:
    edges = table[table["event"].isin(["start", "end"])]
    _refuse(edges, edges.duplicated(["asset", "subsystem", "event"]), "a history has one start and one end at most")
    starts = edges[edges["event"] == "start"].groupby("asset")["age"].min()
    ends = edges[edges["event"] == "end"].groupby("asset")["age"].max()
    _refuse(table, table["age"] < table["asset"].map(starts), "that is before the asset's start")
    _refuse(table, table["age"] > table["asset"].map(ends), "that is after the asset's end")
