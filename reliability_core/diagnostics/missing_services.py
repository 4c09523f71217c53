"""Was a service that is missing from the records skipped, or done and not written down?"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools, Floats, Ints
from reliability_core.histories import NO_ACTION, Histories


@dataclass(frozen=True, eq=False)
class MissingServices:
    """For each: its asset, the age at which it fell due, and the ages between which its run lay.

    `z` is for failures being fewer just after those ages than just before, as only a service could make them. It is
    standard normal, or less, where the services were skipped.
    """

    owner: Ints
    due: Floats
    start: Floats
    end: Floats
    z: float


def missing_services(histories: Histories, visits: Bools, longest: float) -> MissingServices:
    """Those that would divide each run of over `longest` times the usual into runs like its neighbours.

    The runs that the records begin and end in are only parts, so they count from half as far over.
    """
    last, pace = histories.around(visits)[0], histories.pace(visits)
    opening, closing = visits & np.isnan(last), (histories.action == NO_ACTION) & ~np.isnan(last)
    start = np.where(opening, histories.entry[histories.owner], last)
    runs, whole = (histories.age - start) / pace, visits & ~opening
    long = np.flatnonzero(whole & (runs > longest) | (opening | closing) & (runs > (1 + longest) / 2))
    counts = np.where(whole, np.round(runs) - 1, np.floor(runs))[long].astype(np.int64)
    ends = np.repeat(long, counts)
    owner, start, end = histories.owner[ends], start[ends], histories.age[ends]
    step = np.where(whole[ends], (end - start) / np.repeat(counts + 1, counts), pace[ends])
    ahead = step * (pd.Series(ends).groupby(ends).cumcount().to_numpy() + 1)
    due, stride = np.where(opening[ends], end - ahead, start + ahead), 2 * histories.age.max()
    failures, half = (histories.owner * stride + histories.age)[histories.failed], step / 2 * whole[ends]
    before, after = np.diff(np.searchsorted(failures, owner * stride + due + [-half, 0 * half, half], "right"), axis=0)
    z = (before - after).sum() / math.sqrt(((before - after) ** 2).sum() + 1)
    return MissingServices(owner, due, start, end, float(z))
