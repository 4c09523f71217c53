"""What a part's failures amount to, where those that PM prevents are not of the usual size.

Cheap failures that wear, averaged with dear ones that do not, promise a saving that is not there. So cost a unit of age
is regressed on the fitted intensity, and a change in the failure rate is priced at that slope.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliability_core.arrays import Floats, Ints
from reliability_core.events import EventLog
from reliability_core.models.prediction import Track, hazard_over
from reliability_core.models.sample import Sample


@dataclass(frozen=True, eq=False)
class Severity:
    """Amounts have three columns: failures, cost and downtime, the last two as multiples of the part's mean.

    `episodes` has a row for each failure in the fit, repeats included. `mean` is the amount on record for each failure
    that the model expects. `leverage` weights the episodes into the slope, and sums to 1, or to 0 where none is found.
    With `per_visit`, what `mean` has over the episodes came soon after the visits, and may grow with their number.
    `offset` is the share of a prevented failure's worth that comes back as a smaller one.
    """

    episodes: Floats
    mean: Floats
    leverage: Floats
    per_visit: bool = False
    offset: float = 0.0

    def slope(self, weights: Floats) -> tuple[float, float]:
        """The worth of one failure prevented, at these weights for the columns; and its standard error, apart from
        the error of the mean price, which multiplies it."""
        values = self.episodes @ weights
        mean, spread = values.mean(), values - values.mean()
        slope = float(mean + self.leverage @ spread)
        in_price = self.leverage.sum() * slope / (mean or 1) / len(values)
        return slope * (1 - self.offset), float(np.linalg.norm((self.leverage - in_price) * spread))


PLAIN = Severity(np.ones((1, 3)), np.ones(3), np.zeros(1))
"""Every failure is of the mean size."""


def severity(log: EventLog, sample: Sample, track: Track, repeats: tuple[Ints, Ints], per_visit: bool) -> Severity:
    """`repeats` are the rows of the repeats, and of their first failures. An unknown amount counts as the mean."""
    histories = sample.histories
    failed, duration = np.flatnonzero(histories.failed), histories.age - histories.since
    rows = np.r_[histories.rows[failed], repeats[0], sample.unscored]
    recorded = log.frame[["cost", "downtime"]].iloc[rows].clip(lower=0)
    amounts = np.column_stack([np.ones(len(rows)), (recorded / recorded.mean()).fillna(1.0)])
    episodes = amounts[: len(failed)].copy()
    np.add.at(
        episodes, pd.Index(histories.rows[failed]).get_indexer(repeats[1]), amounts[len(failed) :][: len(repeats[0])]
    )
    plain = np.maximum(hazard_over(track.fit.model, track.virtual_age, duration) - track.reduction * duration, 0)
    # The failures that the model expects in running that was recorded but not scored.
    hidden = (sample.level * plain)[~sample.scored].sum() / (sample.offset @ plain) * len(failed)
    excess = track.unweighted_intensity(failed) - (track.weight @ plain) / (track.weight @ duration)
    if not 0 < excess.sum() < math.inf or track.fit.model.ageing <= 0:
        excess = np.zeros(len(failed))
    return Severity(episodes, amounts.sum(axis=0) / (len(failed) + hidden), excess / (excess.sum() or 1), per_visit)
