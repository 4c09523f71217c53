"""The life to budget on: what all of a component's positions say of the time to a removal of any kind.

A fit leaves out the first unit in each position, whose age is unknown, and in short records most units are first ones.
Here they count. In a position that has long been renewed, the time to the next removal has the density R(t) / mean.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.arrays import Floats
from reliability_core.components.lives import Life
from reliability_core.models.intervals import Z95
from reliability_core.models.weibull import DRAWS, Weibull, WeibullDraws

_SHAPES = np.geomspace(0.5, 25, 60)[:, None]
_MEANS = 160
_GROUPS = 40


@dataclass(frozen=True, eq=False)
class ExpectedLife:
    """`chance_new` is that the machines were new when their records begin; zero where that is not in doubt."""

    life: WeibullDraws
    chance_new: float = 0.0


def _from_new(lives: Floats, etas: Floats) -> Floats:
    """The log-likelihood on the grid. `lives` has rows of length, entry age and the chance that it was removed."""
    length, entry, removed = lives
    powers = (length**_SHAPES - entry**_SHAPES).sum(axis=1, keepdims=True)
    hazards = removed.sum() * (np.log(_SHAPES) - _SHAPES * np.log(etas)) + (_SHAPES - 1) * (removed @ np.log(length))
    return hazards - powers / etas**_SHAPES


def _from_any_age(lives: Floats, etas: Floats, means: Floats) -> Floats:
    """The same for units of unknown age. Those that were not removed are taken in groups of like length."""
    length, _, removed = lives
    total = -(removed * length**_SHAPES).sum(axis=1, keepdims=True) / etas**_SHAPES - removed.sum() * np.log(means)
    for group in np.array_split(np.argsort(length), _GROUPS):
        if weight := (1 - removed[group]).sum():
            hazard = ((1 - removed[group]) @ length[group] / weight / etas) ** _SHAPES
            total += weight * np.log(special.gammaincc(1 / _SHAPES, hazard) + 1e-300)
    return total


def expected_life(lives: Sequence[Life], may_be_new: bool, shapes: tuple[float, float]) -> ExpectedLife:
    """Draws from the posterior of a Weibull. The prior is flat in the log mean, and has 95% of its shapes in `shapes`.

    With `may_be_new`, the machines were all new when their records begin, or none was, at even odds. A change-out that
    may be in any of several positions is shared among them. Some life must have ended.
    """
    lives = [life for life in lives if life.length > life.entry]
    removed = np.array([1 / len(life.removed.positions) if life.removed else 0 for life in lives])
    table = np.array([[life.length for life in lives], [life.entry for life in lives], removed])
    scale = (table[0] - table[1]).sum() / removed.sum()
    table[:2] /= scale
    known, first = np.array([(life.start_known, not (life.start_known or life.fitted)) for life in lives]).T
    means = np.geomspace(1 / 12, 6, _MEANS)
    etas = means / special.gamma(1 + 1 / _SHAPES)
    spread = math.log(shapes[1] / shapes[0]) / 2 / Z95
    shared = -0.5 * (np.log(_SHAPES / math.sqrt(shapes[0] * shapes[1])) / spread) ** 2
    shared = shared + _from_new(table[:, known], etas) + _from_any_age(table[:, ~known & ~first], etas, means)
    cases = [_from_any_age(table[:, first], etas, means)]
    cases += [_from_new(table[:, first], etas)] if may_be_new and first.any() else []
    weights = special.softmax(shared + np.array(cases))
    rng = np.random.default_rng(1)
    _, row, column = np.unravel_index(rng.choice(weights.size, DRAWS, p=weights.ravel()), weights.shape)
    betas, drawn = (
        grid[cell] * (grid[1] / grid[0]) ** rng.uniform(-0.5, 0.5, DRAWS)
        for grid, cell in ((_SHAPES[:, 0], row), (scale * means, column))
    )
    return ExpectedLife(_draws(betas, drawn), float(weights[1:].sum()))


def at_steady_rate(lives: Sequence[Life], change_outs: int) -> ExpectedLife:
    """For change-outs that are not placed in positions: they go on at the rate on record, whatever the ages."""
    running = sum(life.length - life.entry for life in lives)
    return ExpectedLife(_draws(np.ones(DRAWS), running / np.random.default_rng(1).gamma(change_outs, size=DRAWS)))


def _draws(betas: Floats, means: Floats) -> WeibullDraws:
    beta = float(np.median(betas))
    typical = Weibull(beta, float(np.median(means)) / math.gamma(1 + 1 / beta))
    return WeibullDraws(typical, betas, means / special.gamma(1 + 1 / betas))
