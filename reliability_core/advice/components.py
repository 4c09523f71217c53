"""Whether a component should get a limit on its age, or on two usage scales, and how firm that advice is."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy import special

from reliability_core.advice import criteria
from reliability_core.advice.grades import Grade
from reliability_core.models.distributions import Lives
from reliability_core.models.weibull import Weibull, WeibullDraws, failures_by, fit_p_value
from reliability_core.policies.age_replacement import AgeReplacement, Prices, removal_ages
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.pricing import Saving
from reliability_core.policies.two_scales import EquivalentAge, TwoLimits


class LifeGround(Enum):
    """Why the verdict is what it is."""

    TOO_FEW = auto()
    NO_WEAR_SHOWN = auto()
    ASSUMED_PRICES = auto()
    SECOND_SCALE_UNPROVEN = auto()
    SAVES = auto()
    LONGER = auto()
    ON_CONDITION = auto()
    EARLY_FAILURES = auto()
    POOR_FIT = auto()
    UNSURE = auto()
    NO_GAIN = auto()


@dataclass(frozen=True)
class RemovalPractice:
    """What the planned removals show. With `planned` false, today's practice is run to failure.

    `target` is the age at which they are regularly made. `on_condition` says that many come at no regular age.
    `reach` is the age beyond which the records show next to nothing.
    """

    planned: bool
    target: float | None
    on_condition: bool
    reach: float


@dataclass(frozen=True)
class LifeVerdict:
    """`age` is the change-out age that the ground is about, and `saving` what it saves against today's practice."""

    grade: Grade
    ground: LifeGround
    age: float | None = None
    saving: Saving | None = None


def removal_practice(lives: Lives) -> RemovalPractice:
    """Today's practice, as far as these lives show it."""
    reach = float(np.quantile(lives.times, criteria.OBSERVED_QUANTILE))
    if lives.planned.sum() < criteria.FEWEST_JOBS:
        return RemovalPractice(False, None, False, reach)
    ages, shares = removal_ages(lives)
    low, middle, high = ages[np.searchsorted(np.cumsum(shares[0]), [0.25, 0.5, 0.75])].tolist()
    near = np.zeros(len(lives.times), dtype=bool)
    if high < math.inf and high - low < criteria.REGULAR_REMOVALS * middle:
        near = lives.planned & (np.abs(lives.times / middle - 1) < criteria.REGULAR_REMOVALS)
    regular = near.sum() >= criteria.FEWEST_JOBS
    others = (lives.planned & ~(near & regular)).sum()
    on_condition = bool(others >= max(criteria.FEWEST_JOBS, criteria.ON_CONDITION * (others + lives.observed.sum())))
    return RemovalPractice(True, middle if regular else None, on_condition, middle if regular else reach)


def fails_early(lives: Lives, life: Weibull, age: float) -> bool:
    """Whether more failed young than the fit allows. A limit cannot prevent those, and each new unit risks one."""
    observed, expected = failures_by(lives, life, np.array([age / 4, age]))
    return bool((special.pdtrc(observed - 1, expected)[observed > 0] < criteria.LEVEL).any())


def fits_poorly(lives: Lives, life: Weibull, level: float = criteria.POOR_FIT) -> bool:
    """Whether the failures come at other ages than one Weibull allows, as when several modes are mixed."""
    return fit_p_value(lives, life) < level


def _rounded(age: float, result: AgeReplacement, longest: float) -> float:
    """The roundest age that costs next to nothing more."""
    for step in 10.0 ** math.floor(math.log10(age)) / np.array([1, 2, 10, 20, 100]):
        for near in sorted((math.floor(age / step) * step, math.ceil(age / step) * step), key=lambda x: abs(x - age)):
            if abs(near / age - 1) < criteria.ROUNDING_REACH and near <= longest:
                exact, rounded = result.cycles.rates(np.array([age, near]))[0]
                if rounded <= exact * (1 + criteria.ROUNDING_COST):
                    return float(f"{near:.4g}")
    return age


def _graded(saving: Saving, doubt: LifeGround | None, otherwise: Grade) -> tuple[Grade, LifeGround]:
    """By the rules for any other policy. A `doubt` allows a trial at most."""
    if saving.share >= criteria.WORTH_IT and saving.is_sure and not doubt:
        return Grade.CHANGE, LifeGround.SAVES
    if saving.share >= criteria.WORTH_A_TRIAL and (saving.chance or 0) >= criteria.LIKELY:
        return Grade.TRIAL, doubt or LifeGround.UNSURE
    return otherwise, (doubt or LifeGround.UNSURE) if saving.share >= criteria.WORTH_IT else LifeGround.NO_GAIN


def _doubt(practice: RemovalPractice, age: float) -> LifeGround | None:
    if age > criteria.AS_PLANNED * practice.reach:
        return LifeGround.LONGER
    return LifeGround.ON_CONDITION if practice.on_condition else None


def age_limit(
    lives: Lives, life: WeibullDraws, practice: RemovalPractice, result: AgeReplacement, prices: Prices
) -> LifeVerdict:
    """On the best change-out age. It goes at most one trial's step beyond the ages that the records show."""
    if lives.observed.sum() < criteria.FEWEST_LIVES:
        return LifeVerdict(Grade.CANNOT_TELL, LifeGround.TOO_FEW)
    low, high = life.intervals["beta"]
    longest = criteria.TRIAL_STEP * practice.reach
    best = result.best if isinstance(result.best, float) else math.inf
    lengthens = practice.target is not None and best > criteria.AS_PLANNED * practice.reach
    age = saving = None
    if lengthens or (low > 1 and best < math.inf):
        age = _rounded(min(best, longest), result, longest)
        saving = result.saving(age, result.today)
    ruled_out = high <= 1 and not practice.planned if prices.assumed else result.most_saved < criteria.WORTH_KNOWING
    # Early failures mixed with wear-out look like no ageing to one Weibull, so only a good fit rules a saving out.
    no_advice = Grade.KEEP if ruled_out and not fits_poorly(lives, life.estimate, criteria.LEVEL) else Grade.CANNOT_TELL
    if (low <= 1 or high < criteria.SLIGHT_SHAPE) and (prices.assumed or not lengthens):
        return LifeVerdict(no_advice, LifeGround.NO_WEAR_SHOWN)
    if prices.assumed:
        return LifeVerdict(Grade.CANNOT_TELL, LifeGround.ASSUMED_PRICES, age, saving)
    if age is None or saving is None:
        return LifeVerdict(no_advice, LifeGround.NO_GAIN)
    if practice.target and abs(age / practice.target - 1) < criteria.ROUNDING_REACH:
        return LifeVerdict(no_advice, LifeGround.NO_GAIN, age, saving)
    doubt = _doubt(practice, age)
    if not doubt and fails_early(lives, life.estimate, age):
        doubt = LifeGround.EARLY_FAILURES
    if not doubt and fits_poorly(lives, life.estimate):
        doubt = LifeGround.POOR_FIT
    return LifeVerdict(*_graded(saving, doubt, no_advice), age, saving)


def second_limit(
    lives: Lives, age: EquivalentAge, practice: RemovalPractice, limits: TwoLimits | NoOptimum, prices: Prices
) -> LifeVerdict:
    """On a limit for each scale, against the best one on hours alone."""
    if lives.observed.sum() < criteria.FEWEST_LIVES:
        return LifeVerdict(Grade.CANNOT_TELL, LifeGround.TOO_FEW)
    if age.p_value >= criteria.LEVEL or not age.alpha:
        return LifeVerdict(Grade.CANNOT_TELL, LifeGround.SECOND_SCALE_UNPROVEN)
    if prices.assumed:
        return LifeVerdict(Grade.CANNOT_TELL, LifeGround.ASSUMED_PRICES)
    if isinstance(limits, NoOptimum):
        unknown = limits is NoOptimum.NEW_IS_NO_SAFER
        return LifeVerdict(
            *(Grade.CANNOT_TELL, LifeGround.NO_WEAR_SHOWN) if unknown else (Grade.KEEP, LifeGround.NO_GAIN)
        )
    saving = limits.best_hours.saving
    doubt = _doubt(practice, limits.hours)
    ruled_out = not saving.interval or saving.interval[1] < criteria.WORTH_KNOWING
    return LifeVerdict(*_graded(saving, doubt, Grade.KEEP if ruled_out else Grade.CANNOT_TELL), None, saving)
