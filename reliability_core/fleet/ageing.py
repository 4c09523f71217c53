"""A block's age in the simulator: what work does to it, and when it will next fail.

The effects are the intensity model's.
"""

import math
from typing import Any

from reliability_core.arrays import Floats
from reliability_core.compiled import compiled_extra, compiled_inline
from reliability_core.fleet.laws import LOG_LINEAR, WEIBULL, Law, age_at_hazard, cumulative_hazard, uniform
from reliability_core.fleet.layout import LIFE_STREAM, Layout
from reliability_core.histories import FIRST_PM, REPLACEMENT
from reliability_core.models.simulation import time_to_hazard
from reliability_core.models.state import AGE, REDUCTION, THETA, Rules, act, hazard_ahead, run


@compiled_inline
def draw_life(s: Layout, b: int) -> None:
    block = s.blocks[b]
    block.next_threshold = -math.log(uniform(s.streams, 4 * b + LIFE_STREAM))
    if not block.remembers:
        block.next_life = age_at_hazard(block.life, block.life.at_zero + block.next_threshold)


@compiled_inline
def begin_life(s: Layout, b: int, action: int, early: float) -> None:
    """After a repair or a replacement (or, with `NO_ACTION`, at the start): draw anew and set the next event.

    `early` is the running hours by which the work came before the failure that it prevents. Those hours are known to
    hold no other failure, and a plain new draw would put them at risk twice. So the block is spared the hazard that it
    had over them, or what the work has left of it if that is less.
    """
    block = s.blocks[b]
    clock = s.assets[block.asset].clock
    if action == REPLACEMENT:
        block.renewed, block.weight = clock, 1.0
    if block.remembers:
        _remember(s, b, action, block.next_threshold, early)
    else:
        block.fails_at = clock + (_life_after_early_renewal(s, b, early) if early > 0 else block.next_life)
        block.limit = min(clock + block.replace_at, block.renewed + block.replace_every)
    block.born = clock + early * block.keeps_intensity
    s.due[b] = min(block.fails_at, block.limit)
    draw_life(s, b)


@compiled_extra(inline=True, otherwise=0.0)
def _life_after_early_renewal(s: Layout, b: int, early: float) -> float:
    block = s.blocks[b]
    if block.keeps_intensity:
        return early + block.next_life
    life, failure_age = block.life, block.fails_at - block.born
    spared = cumulative_hazard(life, early) - life.at_zero
    # With wear-out a new part always has the lesser hazard, which saves two powers.
    if life.family != WEIBULL or life.shape < 1:
        spared = min(spared, cumulative_hazard(life, failure_age) - cumulative_hazard(life, failure_age - early))
    return age_at_hazard(life, life.at_zero + block.next_threshold + max(spared, 0.0))


@compiled_extra(inline=True)
def service(s: Layout, b: int, tier: int) -> None:
    """The block keeps what is left of its threshold, so scenarios with other services share their random numbers."""
    block = s.blocks[b]
    if block.remembers:
        _remember(s, b, FIRST_PM + tier, -1.0, 0.0)
        s.due[b] = min(block.fails_at, block.limit)


@compiled_inline
def _hazard_at(block: Any, age: float, theta: float) -> float:
    """A Kijima II repair multiplies a Weibull's cumulative hazard by θ^β, which saves a power at most failures."""
    if block.hazard_kept > 0 and abs(age - theta * block.last_age) < 1e-10 * age:
        return block.hazard_kept * block.last_hazard
    return cumulative_hazard(block.life, age)


@compiled_inline
def _hazard_over(life: Law, state: Floats, values: Floats, rules: Rules, hours: float) -> float:
    """The cumulative hazard of the next running hours, before any hazard factor."""
    if rules.ari or rules.log_linear or state[REDUCTION, 0] < 0:
        return hazard_ahead(state, hours / life.scale, values, rules)
    age = state[AGE, 0] * life.scale
    return cumulative_hazard(life, age + hours) - cumulative_hazard(life, age)


@compiled_extra(inline=True)
def _remember(s: Layout, b: int, action: int, threshold: float, early: float) -> None:
    """Age the block up to now, apply the action, and find its next failure. A negative `threshold` keeps the old."""
    block, state, values = s.blocks[b], s.states[b], s.values[b]
    life, clock, horizon = block.life, s.assets[block.asset].clock, s.world[0].horizon
    rules = Rules(
        block.repair_memory, block.pm_memory, block.ari > 0, life.family == LOG_LINEAR, block.pieces, block.rows
    )
    by_intensity = rules.ari or rules.log_linear or state[REDUCTION, 0] < 0
    if threshold < 0:
        borne = _hazard_over(life, state, values, rules, clock - block.anchor)
        threshold = max(block.threshold - block.weight * borne, 1e-300)
        block.weight *= block.hazard_factor
    run(state, (clock - block.anchor) / life.scale)
    before = _hazard_over(life, state, values, rules, early) if early > 0 else 0.0
    act(state, action, values, rules)
    if early > 0:
        threshold += block.weight * min(before, _hazard_over(life, state, values, rules, early))
    block.anchor, block.threshold = clock, threshold
    age, bearable = state[AGE, 0] * life.scale, threshold / block.weight
    if not by_intensity:
        block.last_hazard = _hazard_at(block, age, values[THETA]) + bearable
        block.last_age = age_at_hazard(life, block.last_hazard)
        left = max(block.last_age - age, 0.0)
    else:
        reach = min(2 * horizon / life.scale, 300 / life.shape if rules.log_linear and life.shape > 0 else math.inf)
        fails = hazard_ahead(state, reach, values, rules) > bearable
        left = life.scale * time_to_hazard(state, bearable, reach, values, rules) if fails else math.inf
    block.fails_at = clock + left
    block.limit = max(min(clock + block.replace_at - age, block.renewed + block.replace_every), clock)
