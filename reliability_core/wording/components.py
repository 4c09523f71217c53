"""Limits on a component's life."""

import math

from reliability_core.advice.components import LimitVerdict
from reliability_core.analysis.components import ComponentLives, TwoScaleAnswer
from reliability_core.policies.age_replacement import AgeReplacement
from reliability_core.policies.options import NoOptimum
from reliability_core.wording.answer import Answer
from reliability_core.wording.policies import NO_OPTIMUM, describe_saving
from reliability_core.words import chance, counted, number, percent

EXAMPLE_CREDIT = (
    "Lives from Diaz, Pascual, Ruggeri and López Droguett, Table 3. Its sites, costs and downtimes are filled in."
)


def age_verdict(data: ComponentLives, result: AgeReplacement, verdict: LimitVerdict) -> Answer:
    """On one limit, against run to failure."""
    best, saving, failures = result.best, describe_saving(result.saving), int(data.lives.observed.sum())
    if isinstance(best, NoOptimum):
        return Answer("Run to failure.", NO_OPTIMUM[best])
    if verdict is LimitVerdict.TOO_FEW:
        return Answer(f"The data cannot tell: {counted(failures, 'failure')} are too few to set a limit.")
    if verdict is LimitVerdict.WEAR_UNCLEAR:
        return Answer("Run to failure for now: wear-out is not clearly shown.")
    if verdict is LimitVerdict.SMALL_OR_UNSURE:
        odds = chance(result.saving.chance or 0)
        return Answer(
            "Run to failure.", f"A limit may save about {saving}, with a chance of {odds} of saving anything."
        )
    beyond = " That age is beyond any life on record." if best > data.lives.times.max() else ""
    return Answer(
        f"Change it out at {number(best)} {data.unit}.", f"Against run to failure, that saves about {saving}.{beyond}"
    )


def two_scale_verdict(data: ComponentLives, result: TwoScaleAnswer) -> Answer:
    """On a limit for each scale, against one alone."""
    if isinstance(found := result.limits, NoOptimum):
        return Answer("Run to failure.", NO_OPTIMUM[found])
    limits = [
        f"{number(x)} {unit}"
        for x, unit in ((found.hours, data.unit), (found.cycles, data.second_unit))
        if x < math.inf
    ]
    rule = " or ".join(limits) + (", whichever comes first" if len(limits) > 1 else "")
    alone = f"a limit of {number(found.hours_only)} {data.unit} alone"
    gain = f"saves {percent(found.saving)} against {alone if found.hours_only < math.inf else 'running to failure'}"
    if result.verdict is LimitVerdict.SECOND_SCALE_UNPROVEN:
        second = data.second_unit.removeprefix("thousand ")
        return Answer(
            f"The data do not prove that {second} matter.", f"If they do, change it out at {rule}; that {gain}."
        )
    if result.verdict is LimitVerdict.SMALL_OR_UNSURE:
        return Answer(f"A second limit is not worth keeping: the best, {rule}, {gain}.")
    return Answer(f"Change it out at {rule}.", f"That {gain}.")
