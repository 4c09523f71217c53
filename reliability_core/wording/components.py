"""A component's life, and limits on it."""

import math

from reliability_core.advice import criteria
from reliability_core.advice.components import LifeGround
from reliability_core.advice.grades import Grade
from reliability_core.analysis.components import ComponentLife, TwoScaleAnswer
from reliability_core.models.distributions import Lives
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.two_scales import Baseline, TwoLimits
from reliability_core.wording.answer import Answer, joined
from reliability_core.wording.policies import NO_OPTIMUM, describe_change, describe_saving
from reliability_core.words import chance, counted, listed, number, percent, rounded

EXAMPLE_CREDIT = (
    "Lives from Diaz, Pascual, Ruggeri and López Droguett, Table 3. Its sites, costs and downtimes are filled in."
)
SHARED_PRICES = "The same costs were used for every component. Choose one as the subsystem to give it its own."
GRADES = {Grade.CHANGE: "Change", Grade.TRIAL: "Trial", Grade.KEEP: "Keep", Grade.CANNOT_TELL: "Cannot tell"}
ONLY_A_TRIAL = {
    LifeGround.LONGER: "The records show next to nothing of such ages, where a new kind of failure may lie.",
    LifeGround.ON_CONDITION: "Many planned removals come at no regular age. If they are called on condition, they hide "
    "failures that were about to happen, so keep them up.",
    LifeGround.EARLY_FAILURES: "More units failed young than the fitted life allows. A limit cannot prevent those "
    "failures, so look for their cause first.",
    LifeGround.POOR_FIT: "That figure rests on a Weibull that fits these lives poorly.",
    LifeGround.UNSURE: "That is not sure enough for the whole fleet.",
}


def component_title(name: str) -> str:
    """As it opens a line. A fleet's name in it keeps its capitals."""
    return name[:1].upper() + name[1:]


def span(interval: tuple[float, float], digits: int = 3) -> str:
    """Such as "4,200 to 6,100". An upper end that is out of all proportion is left open."""
    low, high = interval
    if low == math.inf:
        return "no limit"
    return (
        f"{rounded(low, digits)} or more"
        if high > 1000 * low > 0
        else f"{rounded(low, digits)} to {rounded(high, digits)}"
    )


def per(unit: str) -> str:
    """A unit as it follows "per": "hour" for "thousand hours"."""
    return unit.removeprefix("thousand ").removesuffix("s")


def endings(lives: Lives) -> str:
    """Such as "15 failed, 9 removed by plan and 4 running"."""
    counts = {"failed": lives.observed.sum(), "removed by plan": lives.planned.sum(), "running": lives.running.sum()}
    return listed(f"{count:,} {name}" for name, count in counts.items() if count)


def todays_practice(found: ComponentLife) -> str:
    """What a saving is measured against, to follow "against"."""
    if found.practice.target:
        return f"today's change-out at about {rounded(found.practice.target)} {found.data.unit}"
    return "today's mix of failures and planned removals" if found.practice.planned else "running to failure"


def _too_few(found: ComponentLife) -> Answer:
    failures = int(found.data.lives.observed.sum())
    have = f"There {'is' if failures == 1 else 'are'} {counted(failures, 'failure') if failures else 'no failures'}"
    need = f"about {criteria.FEWEST_LIVES}" if failures < criteria.FEWEST_LIVES else "failures at three different ages"
    return Answer(
        "The data cannot tell when to change it out.", f"{have} on record, and a change-out age needs {need}."
    )


def _no_wear(found: ComponentLife, shapes: tuple[float, float]) -> Answer:
    if shapes[1] <= 1 and not found.fits_poorly:
        why = "Young units fail more often than old ones, so look for faults in supply, rebuild or fitting."
    elif found.verdict.grade == Grade.KEEP:
        why = "There may be some, but too little for an age limit to save much at these costs."
    else:
        why = "That does not show that there is none, or that running to failure is best. More lives would tell."
    return Answer("Keep current practice: no wear-out is shown.", why)


def age_verdict(found: ComponentLife) -> Answer:
    """On one limit, against today's practice."""
    verdict, result, unit, today = found.verdict, found.replacement, found.data.unit, todays_practice(found)
    if verdict.ground is LifeGround.TOO_FEW or not (result and found.to_failure):
        return _too_few(found)
    if verdict.ground is LifeGround.NO_WEAR_SHOWN:
        return _no_wear(found, found.to_failure.intervals["beta"])
    times = number(found.prices.failure / found.prices.planned, 2)
    ratio = f"With a failure at {times} times the price of a planned change-out"
    if verdict.ground is LifeGround.ASSUMED_PRICES:
        outcome = f"it would be about {number(verdict.age)} {unit}" if verdict.age else "no limit would pay"
        if verdict.age and verdict.age > criteria.AS_PLANNED * found.practice.reach:
            outcome = f"it would be later than the {rounded(found.practice.reach)} {unit} that the records reach"
        return Answer(
            "It wears out. Enter its two costs to get a change-out age.", f"{ratio}, which is only assumed, {outcome}."
        )
    keep = "Keep current practice" + (": the data cannot tell." if verdict.grade == Grade.CANNOT_TELL else ".")
    if not (verdict.age and verdict.saving):
        return Answer(keep, NO_OPTIMUM[result.best] if isinstance(result.best, NoOptimum) else "")
    age, saving = f"{number(verdict.age)} {unit}", describe_saving(verdict.saving)
    if verdict.grade == Grade.CHANGE:
        return Answer(f"Change it out at {age}.", f"{ratio}, that saves about {saving} against {today}.")
    if verdict.grade == Grade.TRIAL:
        detail = f"{ratio}, that may save about {saving} against {today}. {ONLY_A_TRIAL[verdict.ground]}"
        return Answer(f"Run a trial on some machines: change it out at {age}.", detail)
    if verdict.ground is LifeGround.NO_GAIN:
        return Answer(keep, f"The best age, about {age}, saves too little against {today}: {saving}.")
    odds = f"The chance that it saves anything is {chance(verdict.saving.chance or 0)}."
    why = odds if verdict.ground is LifeGround.UNSURE else ONLY_A_TRIAL[verdict.ground]
    return Answer(keep, f"A change-out at {age} may save about {saving} against {today}. {why}")


def life_cautions(found: ComponentLife) -> list[str]:
    """What to bear in mind about its lives, beyond the verdict's own ground."""
    lives, life, texts = found.data.lives, found.to_failure, []
    if life and found.practice.on_condition and found.verdict.ground is not LifeGround.ON_CONDITION:
        texts.append(
            "Many planned removals come at no regular age. If they are called on condition, the life to failure is "
            "too long. Budget on the achieved life."
        )
    if found.fits_poorly:
        texts.append(
            "The failures do not follow one Weibull well, so its figures are rough. If several kinds of failure or "
            "of unit are mixed, look at each alone."
        )
    if life and life.estimate.life(0.5) > lives.times.max():
        texts.append(
            f"No life on record is longer than {rounded(lives.times.max())} {found.data.unit}, so the mean life to "
            "failure is an extrapolation."
        )
    return texts


def age_details(found: ComponentLife) -> str:
    """The exact optimum, and the saving against no limit where that is not today's practice."""
    result, other = found.replacement, found.against_run_to_failure
    if not (result and other and found.verdict.age) or found.prices.assumed:
        return ""
    best = f"is {rounded(result.best)} {found.data.unit}" if isinstance(result.best, float) else "is no limit at all"
    return joined(
        f"The model's best age {best} (95% interval: {span(result.best_interval)}).",
        f"Against running to failure, {number(found.verdict.age)} {found.data.unit} {describe_change(other)}."
        * found.practice.planned,
    )


def two_limits(limits: TwoLimits, unit: str, second_unit: str) -> str:
    """Such as "12.9 hours or 15 load cycles, whichever comes first"."""
    parts = [f"{rounded(x)} {name}" for x, name in ((limits.hours, unit), (limits.cycles, second_unit)) if x < math.inf]
    return " or ".join(parts) + (", whichever comes first" if len(parts) > 1 else "")


def _baseline(baseline: Baseline, unit: str) -> str:
    return f"{rounded(baseline.hours)} {unit}" if baseline.hours < math.inf else "no limit"


def two_scale_verdict(found: ComponentLife, result: TwoScaleAnswer) -> Answer:
    """On a limit for each scale, against one alone."""
    unit, second_unit, limits, verdict = found.data.unit, found.data.second_unit, result.limits, result.verdict
    if verdict.ground is LifeGround.TOO_FEW:
        return _too_few(found)
    unproven = f"The data do not show that {second_unit.removeprefix('thousand ')} matter."
    if not result.age.alpha:
        return Answer(unproven, f"The best fit gives them no weight, so go by {unit} alone.")
    if verdict.ground is LifeGround.ASSUMED_PRICES:
        weight = f"Their weight is {number(result.age.alpha)} (95% interval: {span(result.draws.alpha_interval, 2)})."
        return Answer(f"{second_unit.capitalize()} add to its age. Enter its two costs to get the limits.", weight)
    is_unproven = verdict.ground is LifeGround.SECOND_SCALE_UNPROVEN
    if isinstance(limits, NoOptimum):
        no_wear = "No wear-out is shown." if limits is NoOptimum.NEW_IS_NO_SAFER else NO_OPTIMUM[limits]
        return Answer(unproven if is_unproven else "No pair of limits is shown to pay.", no_wear)
    if is_unproven and found.prices.assumed:
        return Answer(unproven, f"Go by {unit} alone until there are more lives.")
    rule = two_limits(limits, unit, second_unit)
    gains = (
        f"Against the best single limit, {_baseline(limits.best_hours, unit)}, that "
        f"{describe_change(limits.best_hours.saving)}. Against the limit from a one-scale fit, "
        f"{_baseline(limits.one_scale, unit)}, it {describe_change(limits.one_scale.saving)}."
    )
    if is_unproven:
        return Answer(unproven, f"If they do, the best rule is {rule}. {gains}")
    if verdict.grade == Grade.CHANGE:
        return Answer(f"Change it out at {rule}.", gains)
    if verdict.grade == Grade.TRIAL:
        return Answer(f"Run a trial on some machines: {rule}.", joined(gains, ONLY_A_TRIAL[verdict.ground]))
    worth = percent(criteria.WORTH_IT if verdict.ground is LifeGround.NO_GAIN else criteria.WORTH_A_TRIAL)
    why = f"A {'change' if verdict.ground is LifeGround.NO_GAIN else 'trial'} needs a likely saving of {worth}."
    return Answer("A second limit is not shown to be worth keeping.", f"The best rule is {rule}. {gains} {why}")


def two_scale_details(found: ComponentLife, result: TwoScaleAnswer) -> str:
    """The equivalent age, its Weibull and its test."""
    age, data = result.age, found.data
    return (
        f"Equivalent age is {data.unit} + {number(age.alpha)} × {data.second_unit}. That weight, α, has a 95% interval "
        f"of {span(result.draws.alpha_interval, 2)}; every interval here is by likelihood. "
        f"On the equivalent age, the Weibull shape β is "
        f"{number(age.life.beta)} and the scale η is {rounded(age.life.eta)}. The test of the second scale gives "
        f"p {'under 0.001' if age.p_value < 0.001 else f'= {number(age.p_value, 2)}'}."
    )
