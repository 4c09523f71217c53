"""Whether a component should get a limit on its age, or on two usage scales."""

from enum import Enum, auto

from reliability_core.advice import criteria
from reliability_core.models.distributions import Lives
from reliability_core.policies.age_replacement import AgeReplacement
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.two_scales import EquivalentAge, TwoLimits


class LimitVerdict(Enum):
    """Only `CHANGE_OUT` advises the limit."""

    NO_OPTIMUM = auto()
    TOO_FEW = auto()
    WEAR_UNCLEAR = auto()
    SMALL_OR_UNSURE = auto()
    SECOND_SCALE_UNPROVEN = auto()
    CHANGE_OUT = auto()


def age_limit(lives: Lives, result: AgeReplacement) -> LimitVerdict:
    """On the best replacement age, against run to failure."""
    if isinstance(result.best, NoOptimum):
        return LimitVerdict.NO_OPTIMUM
    if lives.observed.sum() < criteria.FEWEST_LIVES:
        return LimitVerdict.TOO_FEW
    if result.beta_interval[0] <= 1:
        return LimitVerdict.WEAR_UNCLEAR
    sure = result.saving.interval and result.saving.is_sure and result.saving.share >= criteria.WORTH_IT
    return LimitVerdict.CHANGE_OUT if sure else LimitVerdict.SMALL_OR_UNSURE


def second_limit(age: EquivalentAge, limits: TwoLimits | NoOptimum) -> LimitVerdict:
    """On a limit for each scale, against one on hours alone."""
    if isinstance(limits, NoOptimum):
        return LimitVerdict.NO_OPTIMUM
    if age.p_value >= criteria.LEVEL:
        return LimitVerdict.SECOND_SCALE_UNPROVEN
    return LimitVerdict.CHANGE_OUT if limits.saving >= criteria.WORTH_IT else LimitVerdict.SMALL_OR_UNSURE
