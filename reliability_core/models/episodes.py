"""Rework: a repeat soon after a repair is the same failure continued."""

from dataclasses import dataclass

import numpy as np

from reliability_core.arrays import Bools, Ints
from reliability_core.histories import Histories
from reliability_core.models.prediction import Track

_REMEMBERED = 3


@dataclass(frozen=True, eq=False)
class Rework:
    """The `share` of failures that are repeats, 19 in 20 of them within `window` of a repair, and its standard `error`.

    `deviance` is against no rework. `repeats` marks which events are taken for repeats: as many of those that came
    soon as chance does not explain. Taking them all would leave a hole after every repair, which reads as renewal.
    """

    window: float
    share: float
    error: float
    deviance: float
    repeats: Bools


def rework(track: Track, longest: float) -> Rework:
    """Fits λ + ρ/τ · Σ exp(−time since a failure/τ) by EM (Hawkes, 1971), with λ from a minimal-repair `track`.

    The mean delay τ is tried up to the share `longest` of the mean time between failures.
    """
    histories = track.fit.histories
    failed = np.flatnonzero(histories.failed)
    age, owner, count = histories.age[failed], histories.owner[failed], len(failed)
    usual = np.maximum(track.intensity(failed) * count / track.expected.sum(), 1e-300)
    lags = np.arange(1, _REMEMBERED + 1)[:, None]
    back = np.arange(count) - lags
    gaps = np.where((back >= 0) & (owner[back] == owner), age - age[back], np.inf)
    delays = np.geomspace(0.005, longest, 12) * histories.exposure / count
    delays = np.maximum(delays, histories.half_day)[:, None, None]
    soon, share = (np.exp(-gaps / delays) / delays).sum(axis=1), np.full((len(delays), 1), 0.1)
    for _ in range(40):
        chance = share * soon / (share * soon + (1 - share) * usual)
        share = chance.mean(axis=1, keepdims=True)
    gains = np.log(share * soon / usual + 1 - share).sum(axis=1)
    best = int(gains.argmax())
    slopes = (soon[best] - usual) / (share[best] * soon[best] + (1 - share[best]) * usual)
    repeats = np.zeros(len(histories.age), dtype=bool)
    repeats[failed] = np.diff(np.floor(np.cumsum(chance[best]) + 0.5), prepend=0) > 0
    window = float(f"{3 * delays[best, 0, 0]:.2g}")
    return Rework(window, float(share[best, 0]), float(slopes @ slopes + 1e-9) ** -0.5, 2 * float(gains[best]), repeats)


def first_failures(histories: Histories, repeats: Bools) -> tuple[Ints, Ints]:
    """The log's row of each repeat, and that of the failure which began its episode."""
    firsts = np.maximum.accumulate(np.where(histories.failed & ~repeats, np.arange(len(repeats)), 0))
    return histories.rows[repeats], histories.rows[firsts[repeats]]
