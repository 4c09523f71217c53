"""One asset's meter readings made consistent: typos dropped, stalls bridged, resets and new meters carried on."""

from dataclasses import dataclass

import numpy as np

from reliability_core.arrays import Bools, Floats

_LOOK_AHEAD = 6


@dataclass(frozen=True, eq=False)
class Repaired:
    """`ages` is NaN where a reading was dropped."""

    ages: Floats
    typos: Bools
    stalls: Bools
    resets: Bools


def usual_rate(days: Floats, readings: Floats) -> float:
    """The median gain a day, over stretches long enough for dates without times to matter little. NaN if none."""
    step = max(1, len(days) // 10)
    elapsed, gained = days[step:] - days[:-step], readings[step:] - readings[:-step]
    usable = (elapsed >= 1) & (gained > 0)
    return float(np.median(gained[usable] / elapsed[usable])) if usable.any() else np.nan


def repair(days: Floats, readings: Floats, fastest: float, rate: float) -> Repaired:
    """`days` rise. A meter cannot fall, or gain more than `fastest` a day; at a reset it is taken to gain `rate`."""
    n = len(days)
    stalls = np.zeros(n, dtype=bool)
    changed = np.r_[True, readings[1:] != readings[:-1]]
    stalls[:-1] = (~changed & (days - days[changed][np.cumsum(changed) - 1] > 2))[:-1]
    typos, resets, ages = np.zeros(n, dtype=bool), np.zeros(n, dtype=bool), readings.copy()
    usable = np.flatnonzero(~stalls)

    def fit(apart: int) -> Bools:
        gains = readings[usable[apart:]] - readings[usable[:-apart]]
        return (gains >= 0) & (gains <= fastest * (days[usable[apart:]] - days[usable[:-apart]] + 1.5))

    # A lone spike between sound readings is the usual slip, and needs no walk through the whole history.
    near, far = fit(1), fit(2)
    spikes = 2 + np.flatnonzero(near[:-3] & ~near[1:-2] & ~near[2:-1] & near[3:] & ~far[:-2] & far[1:-1])
    typos[usable[spikes]] = True
    usable = np.delete(usable, spikes)
    repaired = Repaired(ages, typos, stalls, resets)
    if not fit(1).all():
        _walk(days.tolist(), readings.tolist(), usable.tolist(), fastest, rate, repaired)
    ages[typos | stalls] = np.nan
    return repaired


def _walk(
    days: list[float], readings: list[float], usable: list[int], fastest: float, rate: float, into: Repaired
) -> None:
    ages, typos, resets = into.ages, into.typos, into.resets

    def fits(earlier: int, later: int) -> bool:
        return 0 <= readings[later] - readings[earlier] <= fastest * (days[later] - days[earlier] + 1.5)

    def off_pace(earlier: int, later: int) -> float:
        return abs(readings[later] - readings[earlier] - rate * (days[later] - days[earlier]))

    good: list[int] = []
    offset, run = 0.0, 0
    for position, i in enumerate(usable):
        if good and not fits(good[-1], i):
            last, ahead = good[-1], usable[position + 1 : position + 1 + _LOOK_AHEAD]
            backers, rivals = sum(fits(i, j) for j in ahead), sum(fits(last, j) for j in ahead)
            # The slip may be in the reading before, if that was small enough to pass at the time.
            before = good[-2] if run > 1 else None
            if (
                before is not None
                and fits(before, i)
                and (backers, -off_pace(before, i)) > (rivals, -off_pace(before, last))
            ):
                typos[good.pop()], run = True, run - 1
            elif run == 1 and len(good) == 1 and backers > rivals:
                typos[good.pop()], run = True, 0
            elif (
                rivals > len(ahead) / 3
                or (backers < min(2, len(ahead)) if ahead else readings[i] > fastest * (days[i] - days[last] + 1.5))
                or (ahead and not backers)
            ):
                typos[i] = True
                continue
            else:
                resets[i], run = True, 0
                offset = ages[last] + rate * (days[i] - days[last]) - readings[i]
        ages[i] = readings[i] + offset
        good.append(i)
        run += 1
