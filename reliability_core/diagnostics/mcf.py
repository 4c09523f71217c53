"""The mean cumulative function: Nelson's estimate with the Lawless-Nadeau variance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats, Ints
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import Histories
from reliability_core.words import natural_key

Measure = Literal["failures", "downtime", "cost"]
MOST_POINTS = 600


@dataclass(frozen=True, eq=False)
class Mcf:
    """At `age`, the mean total per asset is `mean`, with standard error `error` (absent for one asset).

    A long history is reported at `MOST_POINTS` of its failure ages, exactly at each. `missing` failures had no value.
    """

    age: Floats
    mean: Floats
    error: Floats | None
    missing: int

    def at(self, age: float) -> float:
        return float(np.r_[0, self.mean][np.searchsorted(self.age, age, "right")])

    def band(self) -> tuple[Floats, Floats] | None:
        """95%, symmetric on the log scale so that it stays above zero."""
        if self.error is None:
            return None
        factor = np.exp(1.96 * self.error / np.maximum(self.mean, 1e-300))
        return self.mean / factor, self.mean * factor


@dataclass(frozen=True, eq=False)
class _Failures:
    """Failures in order of age, with the windows of all assets."""

    entry: Floats
    end: Floats
    owner: Ints
    age: Floats
    value: Floats
    missing: int

    @property
    def at_risk(self) -> Ints:
        return np.searchsorted(np.sort(self.entry), self.age) - np.searchsorted(np.sort(self.end), self.age)

    def within_windows(self, amounts: Floats) -> Floats:
        """For each asset, the sum of the amounts at all failure ages at which it was watched."""
        total = np.r_[0, np.cumsum(amounts)]
        low, high = (np.searchsorted(self.age, edge, "right") for edge in (self.entry, self.end))
        return total[high] - total[low]


def _failures(log: EventLog, histories: Histories, measure: Measure) -> _Failures:
    rows, owner = histories.rows[histories.failed], histories.owner[histories.failed]
    # Ties do no harm here, so the recorded ages stand, except on an entry.
    age = log.frame["age"].to_numpy()[rows]
    age = np.where(age > histories.entry[owner], age, histories.age[histories.failed])
    value = np.ones(len(rows)) if measure == "failures" else log.frame[measure].to_numpy()[rows]
    if np.isnan(value).all():
        raise InputError("There are no failures here." if not len(rows) else f"No failure here has a {measure}.")
    order = np.argsort(age, kind="stable")
    amounts = np.nan_to_num(value[order]).clip(0)
    return _Failures(histories.entry, histories.end, owner[order], age[order], amounts, int(np.isnan(value).sum()))


def mcf(log: EventLog, histories: Histories, measure: Measure = "failures") -> Mcf:
    """The mean running total of an asset, by age."""
    failures = _failures(log, histories, measure)
    at_risk = failures.at_risk
    steps = failures.value / at_risk
    last = np.flatnonzero(np.r_[failures.age[1:] > failures.age[:-1], True])
    last = last[np.unique(np.linspace(0, len(last) - 1, MOST_POINTS).round().astype(int))]
    if len(histories.assets) == 1:
        return Mcf(failures.age[last], np.cumsum(steps)[last], None, failures.missing)
    shared = np.r_[0, np.cumsum(steps / at_risk)]
    low, high = (np.searchsorted(failures.age, edge, "right") for edge in (failures.entry, failures.end))
    by_asset, variance, done = np.zeros(len(low)), [], 0
    for upto in last + 1:
        np.add.at(by_asset, failures.owner[done:upto], steps[done:upto])
        variance.append(((by_asset - shared[np.minimum(high, upto)] + shared[np.minimum(low, upto)]) ** 2).sum())
        done = upto
    return Mcf(failures.age[last], np.cumsum(steps)[last], np.sqrt(variance), failures.missing)


def asset_groups(log: EventLog) -> dict[str, dict[str, str]]:
    """The further columns that put each asset in one of 2 to 8 groups: column, then asset, then group."""
    found = {}
    for column in log.extra_columns:
        known = log.frame.loc[
            log.frame[column].notna() & (log.frame[column] != ""), ["asset", column]
        ].drop_duplicates()
        if known["asset"].is_unique and 2 <= known[column].nunique() <= 8:
            found[column] = {asset: f"{v:g}" if isinstance(v, float) else str(v) for asset, v in known.to_numpy()}
    return found


def groups_p_value(log: EventLog, histories: Histories, groups: Mapping[str, str], measure: Measure) -> float:
    """Do the groups share one MCF? A log-rank statistic, judged by shuffling whole assets among the groups."""
    failures = _failures(log, histories, measure)
    expected = failures.within_windows(failures.value / failures.at_risk)
    excess = np.bincount(failures.owner, failures.value, len(expected)) - expected
    named = [i for i, asset in enumerate(histories.assets) if asset in groups]
    names = [groups[histories.assets[i]] for i in named]
    labels = pd.Index(sorted(set(names), key=natural_key)).get_indexer(names)
    order = np.lexsort((labels, expected[named], excess[named]))
    excess, expected, labels = excess[named][order], expected[named][order], labels[order]

    def statistic(labels: Ints) -> float:
        return float((np.bincount(labels, excess) ** 2 / np.maximum(np.bincount(labels, expected), 1e-12)).sum())

    rng, seen, shuffles = np.random.default_rng(1), statistic(labels), 1999
    return (1 + sum(statistic(rng.permutation(labels)) >= seen * (1 - 1e-9) for _ in range(shuffles))) / (1 + shuffles)
