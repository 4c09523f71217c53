"""Which life a component's forecast rests on."""

from collections import Counter
from collections.abc import Mapping, Sequence
from enum import Enum, auto

from scipy import special

from reliability_core.advice import criteria
from reliability_core.components.expected_life import ExpectedLife, at_steady_rate, expected_life
from reliability_core.components.register import Component
from reliability_core.models.weibull import stated_life


class Basis(Enum):
    """Enough whole `LIVES`; `FEW_LIVES`, eked out by the first units and a usual shape; the `RATE` of change-outs that
    name no position, or whose positions are unlike; or the user's `TARGET` in place of thin data."""

    LIVES = auto()
    FEW_LIVES = auto()
    RATE = auto()
    TARGET = auto()


def sooner_again(component: Component) -> bool:
    """Whether the units that were fitted on record are changed far more often than the first ones, beyond chance.

    Then a few hard positions, or poorer replacements, give all the whole lives, and those say little of the rest.
    """
    groups = [[life for life in component.lives if bool(life.fitted) == later] for later in (True, False)]
    later, first = (sum(1 / len(life.removed.positions) for life in lives if life.removed) for lives in groups)
    running, before = (sum(life.length - life.entry for life in lives) for lives in groups)
    if not (later and before and later * before > criteria.SOONER_AGAIN * first * running):
        return False
    return bool(special.betainc(later, first + 1, running / (running + before)) < criteria.STRICT_LEVEL)


def dominant_machine(components: Sequence[Component], running: Mapping[str, float]) -> str | None:
    """The machine, if any, from which the forecast for all the others is mostly learnt, at a rate that they lack."""
    counts = Counter(one.asset for component in components for one in component.change_outs)
    for asset, count in counts.most_common(1):
        others, share = counts.total() - count, running[asset] / sum(running.values())
        unlike = count > others and count * (1 - share) > criteria.ONE_MACHINE * others * share
        if unlike and special.betainc(count, others + 1, share) < criteria.STRICT_LEVEL:
            return asset
    return None


def budget_life(component: Component, target: float | None, may_be_new: bool) -> tuple[Basis, ExpectedLife] | None:
    """`None` with no change-out on record and no target."""
    whole = sum(life.usable and life.removed is not None for life in component.lives)
    unplaced = sum(len(one.positions) > 1 for one in component.change_outs)
    by_rate = unplaced > criteria.UNPLACED * len(component.change_outs) or sooner_again(component)
    if target and (by_rate or whole < criteria.FEWEST_LIVES):
        return Basis.TARGET, ExpectedLife(stated_life(target, *criteria.STATED_LIFE))
    if not any(life.removed and life.length > life.entry for life in component.lives):
        return None
    if by_rate:
        return Basis.RATE, at_steady_rate(component.lives, len(component.change_outs))
    basis = Basis.LIVES if whole >= criteria.FEWEST_LIVES else Basis.FEW_LIVES
    return basis, expected_life(component.lives, may_be_new, criteria.USUAL_SHAPES)
