"""A machine's ages and dates, each from the other."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.events import UNKNOWN_ENTRY_AGE, EventLog
from reliability_core.words import day, quoted


@dataclass(frozen=True, eq=False)
class Timeline:
    """The machine was watched from age `start` to `end`. `since_new` is false where its ages count from `start`.

    `was_new` is the user's word that it was new at `start`.
    """

    asset: str
    start: float
    end: float
    since_new: bool
    was_new: bool
    ages: Floats
    days: Floats
    daily_use: float

    def age_on(self, date: dt.date | None, age: float | None) -> float:
        """`age` if it is given, else the age at noon on the date. Beyond the records, use goes on at its mean rate."""
        if age is not None or date is None:
            return age or 0.0
        if not (len(self.days) and self.daily_use > 0):
            raise InputError(
                f"The records of {quoted(self.asset)} have no dates, so {day(date)} cannot be placed in them. Give the "
                "machine's age instead."
            )
        moment = date.toordinal() + 0.5
        beyond = moment - np.clip(moment, self.days[0], self.days[-1])
        return float(np.interp(moment, self.days, self.ages) + beyond * self.daily_use)

    def date_at(self, age: float) -> dt.date | None:
        """`None` with no dates."""
        if not (len(self.days) and self.daily_use > 0):
            return None
        beyond = age - np.clip(age, self.ages[0], self.ages[-1])
        moment = np.interp(age, self.ages, self.days) + beyond / self.daily_use
        return dt.date.fromordinal(int(np.clip(moment, 1, dt.date.max.toordinal())))


def timelines_of(log: EventLog, new_machines: Collection[str]) -> dict[str, Timeline]:
    frame, epoch = log.frame, pd.Timestamp(0)
    unknown = set(frame.loc[(frame["event"] == "start") & (frame["description"] == UNKNOWN_ENTRY_AGE), "asset"])
    ages, days = frame["age"].to_numpy(), ((frame["timestamp"] - epoch) / pd.Timedelta(days=1)).to_numpy()
    found = {}
    for asset, rows in frame.groupby("asset", sort=False).indices.items():
        dated = rows[np.isfinite(days[rows])]
        start, end = (float(log.windows.at[asset, edge]) for edge in ("start", "end"))
        moments = np.maximum.accumulate(days[dated]) + epoch.toordinal()
        found[asset] = Timeline(
            asset, start, end, asset not in unknown, asset in new_machines, ages[dated], moments, log.daily_use[asset]
        )
    return found
