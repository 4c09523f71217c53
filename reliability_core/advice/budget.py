"""Which life a component's forecast rests on."""

from enum import Enum, auto

from reliability_core.advice import criteria
from reliability_core.components.expected_life import ExpectedLife, at_steady_rate, expected_life
from reliability_core.components.register import Component
from reliability_core.models.weibull import stated_life


class Basis(Enum):
    """Enough whole `LIVES`; `FEW_LIVES`, eked out by the first units and a usual shape; the `RATE` of change-outs that
    name no position; or the user's `TARGET` in place of thin data."""

    LIVES = auto()
    FEW_LIVES = auto()
    RATE = auto()
    TARGET = auto()


def budget_life(component: Component, target: float | None, may_be_new: bool) -> tuple[Basis, ExpectedLife] | None:
    """`None` with no change-out on record and no target."""
    whole = sum(life.usable and life.removed is not None for life in component.lives)
    unplaced = sum(len(one.positions) > 1 for one in component.change_outs)
    by_rate = unplaced > criteria.UNPLACED * len(component.change_outs)
    if target and (by_rate or whole < criteria.FEWEST_LIVES):
        return Basis.TARGET, ExpectedLife(stated_life(target, *criteria.STATED_LIFE))
    if not any(life.removed and life.length > life.entry for life in component.lives):
        return None
    if by_rate:
        return Basis.RATE, at_steady_rate(component.lives, len(component.change_outs))
    basis = Basis.LIVES if whole >= criteria.FEWEST_LIVES else Basis.FEW_LIVES
    return basis, expected_life(component.lives, may_be_new, criteria.USUAL_SHAPES)
