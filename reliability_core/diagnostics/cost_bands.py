"""Do the dear failures come later after a service than the cheap ones?"""

import math
from dataclasses import dataclass

import numpy as np

from reliability_core.arrays import Bools, Floats
from reliability_core.histories import Histories


@dataclass(frozen=True, eq=False)
class CostBands:
    """`cheap` marks the events that are failures costing under `split`; the rest make `dear_share` of the cost.

    Each `z` is for a band's failures coming late in their runs, and is standard normal where they do not.
    Where the cheap ones come early, a dear failure that is prevented is a cheap one instead: `offset` is the share of
    its cost that remains.
    """

    cheap: Bools
    split: float
    dear_share: float
    z_cheap: float
    z_dear: float
    offset: float


def cost_bands(histories: Histories, visits: Bools, costs: Floats, fewest: int) -> CostBands | None:
    """The split that leaves the least scatter of log cost within two bands, of `fewest` failures each at least.

    `costs` is by row of the log. A failure with no cost counts as dear.
    """
    last, following = histories.around(visits)
    cost = np.where(histories.failed, costs[histories.rows], np.nan)
    logs = np.sort(np.log(cost[cost > 0]))
    sizes = np.arange(fewest, len(logs) - fewest + 1)
    if not len(sizes):
        return None
    between = np.cumsum(logs - logs.mean())[sizes - 1] ** 2 / (sizes * (len(logs) - sizes))
    split = math.exp(logs[sizes[between.argmax()]]) * (1 - 1e-9)
    cheap, whole = cost < split, histories.failed & (following > last)
    lateness = (histories.age - last - histories.half_day)[whole] / (following - last)[whole] - 0.5
    z_cheap, z_dear = (
        lateness[band].sum() * math.sqrt(12 / max(band.sum(), 1)) for band in (cheap[whole], ~cheap[whole])
    )
    early = -lateness[cheap[whole]].sum() / max(lateness[~cheap[whole]].sum(), 1e-9) if z_cheap < -2 else 0.0
    offset = min(early, 1) * np.nanmean(cost[cheap]) / np.nanmean(cost[~cheap]) if early else 0.0
    dear_share = np.nansum(cost[~cheap]) / np.nansum(cost)
    return CostBands(cheap, split, float(dear_share), float(z_cheap), float(z_dear), float(offset))
