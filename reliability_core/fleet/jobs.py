"""A job in the simulator, from its opening, through any wait for parts or a crew, to its end."""

import math

from reliability_core.compiled import compiled_extra, compiled_inline, compiled_step
from reliability_core.fleet.ageing import begin_life, service
from reliability_core.fleet.laws import duration_at, uniform
from reliability_core.fleet.layout import (
    DETECTION_STREAM,
    FAILED,
    FOUND,
    INSPECTED,
    INSPECTION,
    OVERHAULED,
    PLANNED,
    PREVENTIVE_STREAM,
    REPAIR,
    REPAIR_STREAM,
    REPLACED,
    SERVICED,
    UP,
    WAITING_FOR_CREW,
    WAITING_FOR_PARTS,
    Layout,
)
from reliability_core.fleet.resources import (
    NOBODY,
    join,
    leave,
    next_delivery,
    receive,
    take_spare,
)
from reliability_core.fleet.status import catch_up, propagate, settle_waiting
from reliability_core.histories import FAILURE, REPLACEMENT


@compiled_inline
def fail(s: Layout, b: int) -> None:
    world, block = s.world[0], s.blocks[b]
    block.failures += 1
    world.run_failures += 1
    world.run_first_failure = min(world.run_first_failure, world.now)
    world.run_direct_cost += block.repair_cost
    _open_job(s, b, FAILED)
    if world.opportunistic:
        _inspect(s, block.asset)


@compiled_extra(inline=True)
def open_planned_job(s: Layout, b: int, job: int) -> None:
    if job <= REPLACED:
        s.world[0].run_direct_cost += s.blocks[b].preventive_cost
    _open_job(s, b, job)


@compiled_inline
def _open_job(s: Layout, b: int, job: int) -> None:
    block = s.blocks[b]
    block.job, block.down_since, s.due[b] = job, s.world[0].now, math.inf
    s.assets[block.asset].busy += 1
    if job <= REPLACED:
        propagate(s, block.gate, 1)
    if block.spare >= 0 and not take_spare(s, b):
        block.activity = WAITING_FOR_PARTS
    else:
        _ask_for_crew(s, b)


@compiled_inline
def _ask_for_crew(s: Layout, b: int) -> None:
    world = s.world[0]
    if world.free_crews > 0 and world.head == NOBODY:
        _begin_work(s, b)
    else:
        s.blocks[b].activity = WAITING_FOR_CREW
        join(s, world, b)


@compiled_inline
def draw_repair(s: Layout, b: int) -> None:
    s.blocks[b].next_repair = duration_at(s.blocks[b].repair_time, uniform(s.streams, 4 * b + REPAIR_STREAM))


@compiled_inline
def _begin_work(s: Layout, b: int) -> None:
    world, block = s.world[0], s.blocks[b]
    world.free_crews -= 1
    if block.job == FAILED:
        block.activity = REPAIR
        hours = block.next_repair
        draw_repair(s, b)
        if block.growth != 0:
            hours *= math.exp(block.growth * s.assets[block.asset].clock)
    else:
        block.activity = INSPECTION if block.job == INSPECTED else PLANNED
        hours = _planned_hours(s, b)
    s.finish[b] = world.now + hours


@compiled_extra(otherwise=0.0)
def _planned_hours(s: Layout, b: int) -> float:
    world, block = s.world[0], s.blocks[b]
    if block.job <= REPLACED:
        return duration_at(block.preventive_time, uniform(s.streams, 4 * b + PREVENTIVE_STREAM))
    if block.job != SERVICED:
        return world.overhaul_time if block.job == OVERHAULED else world.inspection_time
    hours = 0.0
    for tier in range(len(s.tiers)):
        hours += s.tiers[tier].duration * _tier_is_done(s, tier, s.assets[block.asset].visit)
    return hours


@compiled_step
def _tier_is_done(s: Layout, tier: int, visit: int) -> bool:
    for heavier in range(len(s.tiers) if s.world[0].stacked else tier + 1, len(s.tiers)):
        if visit % s.tiers[heavier].multiple == 0:
            return False
    return visit % s.tiers[tier].multiple == 0


@compiled_extra()
def call_in(s: Layout, a: int) -> None:
    """An overhaul stands in for a service that falls with it. An inspection follows either."""
    world, asset = s.world[0], s.assets[a]
    if asset.overhaul_at <= asset.clock:
        world.run_direct_cost += world.overhaul_cost
        open_planned_job(s, asset.bay, OVERHAULED)
    elif asset.service_at <= asset.clock:
        for tier in range(len(s.tiers)):
            world.run_direct_cost += s.tiers[tier].cost * _tier_is_done(s, tier, asset.visit)
        open_planned_job(s, asset.bay, SERVICED)
    elif world.inspection_time > 0:
        open_planned_job(s, asset.bay, INSPECTED)
    else:
        _end_inspection(s, a)


@compiled_inline
def finish_job(s: Layout, b: int) -> None:
    world, block = s.world[0], s.blocks[b]
    world.free_crews += 1
    block.downtime += world.now - block.down_since
    block.activity, s.finish[b] = UP, math.inf
    s.assets[block.asset].busy -= 1
    if block.job <= REPLACED:
        propagate(s, block.gate, -1)
        if block.job == FOUND:
            _finish_found_job(s, b)
        else:
            begin_life(s, b, REPLACEMENT if block.job == REPLACED else FAILURE, 0.0)
    else:
        _leave_bay(s, block.asset, block.job)


@compiled_extra(inline=True)
def _finish_found_job(s: Layout, b: int) -> None:
    """Work on a failure that an inspection found is the same repair, done early."""
    block = s.blocks[b]
    begin_life(s, b, FAILURE, max(block.fails_at - s.assets[block.asset].clock, 0.0))
    # Where work changes nothing, any further failure in the warning window was there to be found too.
    if block.keeps_intensity and block.fails_at <= min(block.window_end, block.limit):
        open_planned_job(s, b, FOUND)


@compiled_extra()
def _leave_bay(s: Layout, a: int, job: int) -> None:
    world, asset = s.world[0], s.assets[a]
    if job == INSPECTED:
        _end_inspection(s, a)
        return
    for b in range(asset.first, asset.bay):
        if s.blocks[b].activity == UP and job == OVERHAULED:
            begin_life(s, b, REPLACEMENT, 0.0)
        for tier in range(len(s.tiers) if s.blocks[b].activity == UP and job == SERVICED else 0):
            if _tier_is_done(s, tier, asset.visit):
                service(s, b, tier)
    asset.service_at, asset.visit = asset.clock + world.service_interval, 1 if job == OVERHAULED else asset.visit + 1
    if job == OVERHAULED:
        asset.overhaul_at = asset.clock + world.overhaul_interval
    plan_bay(s, a)


@compiled_step
def _end_inspection(s: Layout, a: int) -> None:
    s.assets[a].inspection_at = s.assets[a].clock + s.world[0].inspection_interval
    plan_bay(s, a)
    _inspect(s, a)


@compiled_extra(inline=True)
def _inspect(s: Layout, a: int) -> None:
    world, asset = s.world[0], s.assets[a]
    world.run_inspection_cost += world.inspection_cost
    for b in range(asset.first, asset.bay):
        block = s.blocks[b]
        if block.activity == UP and block.fails_at < math.inf:
            window = max(world.warning_hours, world.warning_share * (block.fails_at - block.born))
            if (
                block.fails_at - asset.clock <= window
                and uniform(s.streams, 4 * b + DETECTION_STREAM) < world.detection
            ):
                block.window_end = asset.clock + min(world.warning_hours, (world.horizon - world.now) * asset.use)
                open_planned_job(s, b, FOUND)


@compiled_inline
def plan_bay(s: Layout, a: int) -> None:
    asset = s.assets[a]
    s.due[asset.bay] = min(asset.service_at, asset.overhaul_at, asset.inspection_at)


@compiled_extra()
def dispatch_crews(s: Layout) -> None:
    world = s.world[0]
    while world.head != NOBODY and world.free_crews > 0:
        b = leave(s, world)
        catch_up(s, s.blocks[b].asset)
        _begin_work(s, b)
        settle_waiting(s, s.blocks[b].asset)


@compiled_extra()
def delivery(s: Layout) -> None:
    pool = next_delivery(s)
    spare = s.spares[pool]
    receive(s, pool)
    while spare.head != NOBODY and spare.stock > 0:
        spare.stock -= 1
        b = leave(s, spare)
        catch_up(s, s.blocks[b].asset)
        _ask_for_crew(s, b)
        settle_waiting(s, s.blocks[b].asset)
