"""The one event loop. Every event belongs to an asset or is a delivery; a tournament picks the next."""

import math

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.compiled import compiled, compiled_inline, compiled_step
from reliability_core.fleet.ageing import begin_life, service
from reliability_core.fleet.laws import duration_at, mixed, uniform
from reliability_core.fleet.layout import (
    BINS,
    DETECTION_STREAM,
    FAILED,
    FOUND,
    INSPECTED,
    INSPECTION,
    MOST_CHANGES,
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
    charge_holding,
    join,
    leave,
    next_delivery,
    receive,
    reorder,
    set_next,
    take_spare,
)
from reliability_core.histories import FAILURE, NO_ACTION, REPLACEMENT

MOST_EVENTS = 20_000_000


@compiled
def simulate_runs(s: Layout, seed: int, first: int, figures: Floats) -> bool:
    """Fill a row of `figures` for each run from `first`, and add to the layout's totals. False if a run never ends."""
    world = s.world[0]
    for row in range(len(figures)):
        world.recording = first + row == 0
        _start_run(s, seed, first + row)
        events = 0
        while s.times[1] < world.horizon:
            world.now, slot = s.times[1], s.winners[1]
            if slot < len(s.assets):
                _asset_event(s, slot)
            else:
                _delivery(s)
            events += 1
            if events > MOST_EVENTS:
                return False
        _end_run(s, figures[row])
    return True


@compiled_step
def _start_run(s: Layout, seed: int, run: int) -> None:
    world = s.world[0]
    world.now = world.run_fleet_down = world.run_failures = world.run_fleet_failures = 0.0
    world.run_direct_cost = world.run_inspection_cost = world.run_holding_cost = 0.0
    world.run_first_failure = world.run_first_fleet_failure = math.inf
    world.free_crews, world.head, world.fleet_up = world.crews, NOBODY, 1
    for i in range(len(s.times)):
        s.times[i] = math.inf
    for i in range(len(s.lost)):
        s.lost[i] = 0.0
    for i in range(len(s.gates)):
        s.gates[i].fallen = 0
    for pool in range(len(s.spares)):
        spare = s.spares[pool]
        spare.stock = spare.position = spare.start
        spare.since, spare.head, spare.oldest, spare.orders = 0.0, NOBODY, 0, 0
    for pool in range(len(s.spares)):
        reorder(s, pool)
    run_key = mixed(mixed(np.uint64(seed) + np.uint64(1)) + np.uint64(run))
    for a in range(len(s.assets)):
        asset = s.assets[a]
        asset.clock, asset.since, asset.running, asset.activity, asset.busy = 0.0, 0.0, 1, UP, 0
        asset.service_at, asset.overhaul_at, asset.inspection_at = (
            asset.first_service,
            asset.first_overhaul,
            asset.first_inspection,
        )
        asset.visit = asset.first_visit
        for b in range(asset.first, asset.bay + 1):
            block = s.blocks[b]
            block.activity, s.finish[b] = UP, math.inf
            if b < asset.bay:
                block.anchor, block.weight = 0.0, 1.0
                block.renewed = -min(block.since_replacement, block.replace_every)
                for stream in range(4):
                    s.streams[4 * b + stream] = mixed(run_key + block.key + np.uint64(stream))
                for i in range(block.rows * block.remembers):
                    s.states[b, i, 0] = s.first_states[b, i, 0]
                begin_life(s, b, NO_ACTION)
        _plan_bay(s, a)
        _plan(s, a)


@compiled_step
def _end_run(s: Layout, figures: Floats) -> None:
    world = s.world[0]
    world.now = world.horizon
    for a in range(len(s.assets)):
        _catch_up(s, a)
    for b in range(len(s.blocks)):
        if s.blocks[b].activity != UP:
            s.blocks[b].downtime += world.now - s.blocks[b].down_since
    for pool in range(len(s.spares)):
        charge_holding(s, s.spares[pool])
    figures[0] = world.run_fleet_down + (0.0 if world.fleet_up else world.now - world.down_since)
    figures[1], figures[2] = world.run_failures, world.run_fleet_failures
    figures[3], figures[4] = world.run_first_fleet_failure, world.run_first_failure
    figures[5], figures[6], figures[7] = world.run_direct_cost, world.run_inspection_cost, world.run_holding_cost
    for activity in range(UP):
        figures[8 + activity] = s.lost[activity]


@compiled_inline
def _asset_event(s: Layout, a: int) -> None:
    world, asset = s.world[0], s.assets[a]
    _catch_up(s, a)
    b, culprit = asset.next_block, NOBODY
    if asset.next_is_finish:
        _finish_job(s, b)
    else:
        # Setting the clock exactly keeps rounding from separating events that coincide.
        asset.clock = s.due[b]
        if b == asset.bay:
            _call_in(s, a)
        elif s.blocks[b].fails_at > s.blocks[b].limit:
            _open_planned_job(s, b, REPLACED)
        else:
            culprit = b
            _fail(s, b)
    _settle(s, a, culprit)
    if world.head != NOBODY:
        _dispatch_crews(s)


@compiled_inline
def _catch_up(s: Layout, a: int) -> None:
    asset, now = s.assets[a], s.world[0].now
    elapsed, asset.since = now - asset.since, now
    asset.clock += elapsed * asset.use * asset.running
    asset.downtime += elapsed * (asset.activity != UP)
    s.lost[asset.activity] += elapsed


@compiled_inline
def _fail(s: Layout, b: int) -> None:
    world, block = s.world[0], s.blocks[b]
    block.failures += 1
    world.run_failures += 1
    world.run_first_failure = min(world.run_first_failure, world.now)
    world.run_direct_cost += block.repair_cost
    _open_job(s, b, FAILED)
    if world.opportunistic:
        _inspect(s, block.asset)


@compiled_step
def _open_planned_job(s: Layout, b: int, job: int) -> None:
    if job <= REPLACED:
        s.world[0].run_direct_cost += s.blocks[b].preventive_cost
    _open_job(s, b, job)


@compiled_inline
def _open_job(s: Layout, b: int, job: int) -> None:
    block = s.blocks[b]
    block.job, block.down_since, s.due[b] = job, s.world[0].now, math.inf
    s.assets[block.asset].busy += 1
    if job <= REPLACED:
        _propagate(s, block.gate, 1)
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
def _begin_work(s: Layout, b: int) -> None:
    world, block = s.world[0], s.blocks[b]
    world.free_crews -= 1
    if block.job == FAILED:
        block.activity = REPAIR
        hours = duration_at(block.repair_time, uniform(s.streams, 4 * b + REPAIR_STREAM))
        if block.growth != 0:
            hours *= math.exp(block.growth * s.assets[block.asset].clock)
    else:
        block.activity = INSPECTION if block.job == INSPECTED else PLANNED
        hours = _planned_hours(s, b)
    s.finish[b] = world.now + hours


@compiled_step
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


@compiled_step
def _call_in(s: Layout, a: int) -> None:
    """An overhaul stands in for a service that falls with it. An inspection follows either."""
    world, asset = s.world[0], s.assets[a]
    if asset.overhaul_at <= asset.clock:
        world.run_direct_cost += world.overhaul_cost
        _open_planned_job(s, asset.bay, OVERHAULED)
    elif asset.service_at <= asset.clock:
        for tier in range(len(s.tiers)):
            world.run_direct_cost += s.tiers[tier].cost * _tier_is_done(s, tier, asset.visit)
        _open_planned_job(s, asset.bay, SERVICED)
    elif world.inspection_time > 0:
        _open_planned_job(s, asset.bay, INSPECTED)
    else:
        _end_inspection(s, a)


@compiled_inline
def _finish_job(s: Layout, b: int) -> None:
    world, block = s.world[0], s.blocks[b]
    world.free_crews += 1
    block.downtime += world.now - block.down_since
    block.activity, s.finish[b] = UP, math.inf
    s.assets[block.asset].busy -= 1
    if block.job <= REPLACED:
        _propagate(s, block.gate, -1)
        # Work on a failure that an inspection found is the same repair, done early.
        begin_life(s, b, REPLACEMENT if block.job == REPLACED else FAILURE)
    else:
        _leave_bay(s, block.asset, block.job)


@compiled_step
def _leave_bay(s: Layout, a: int, job: int) -> None:
    world, asset = s.world[0], s.assets[a]
    if job == INSPECTED:
        _end_inspection(s, a)
        return
    for b in range(asset.first, asset.bay):
        if s.blocks[b].activity == UP and job == OVERHAULED:
            begin_life(s, b, REPLACEMENT)
        for tier in range(len(s.tiers) if s.blocks[b].activity == UP and job == SERVICED else 0):
            if _tier_is_done(s, tier, asset.visit):
                service(s, b, tier)
    asset.service_at, asset.visit = asset.clock + world.service_interval, 1 if job == OVERHAULED else asset.visit + 1
    if job == OVERHAULED:
        asset.overhaul_at = asset.clock + world.overhaul_interval
    _plan_bay(s, a)


@compiled_step
def _end_inspection(s: Layout, a: int) -> None:
    s.assets[a].inspection_at = s.assets[a].clock + s.world[0].inspection_interval
    _plan_bay(s, a)
    _inspect(s, a)


@compiled_step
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
                _open_planned_job(s, b, FOUND)


@compiled_inline
def _plan_bay(s: Layout, a: int) -> None:
    asset = s.assets[a]
    s.due[asset.bay] = min(asset.service_at, asset.overhaul_at, asset.inspection_at)


@compiled_step
def _dispatch_crews(s: Layout) -> None:
    world = s.world[0]
    while world.head != NOBODY and world.free_crews > 0:
        b = leave(s, world)
        _catch_up(s, s.blocks[b].asset)
        _begin_work(s, b)
        _settle_waiting(s, s.blocks[b].asset)


@compiled_step
def _delivery(s: Layout) -> None:
    pool = next_delivery(s)
    spare = s.spares[pool]
    receive(s, pool)
    while spare.head != NOBODY and spare.stock > 0:
        spare.stock -= 1
        b = leave(s, spare)
        _catch_up(s, s.blocks[b].asset)
        _ask_for_crew(s, b)
        _settle_waiting(s, s.blocks[b].asset)


@compiled_step
def _settle_waiting(s: Layout, a: int) -> None:
    """For an asset whose wait has changed, but not whether it is up."""
    if s.assets[a].activity != UP:
        _set_activity(s, a, _chief_activity(s, a))
    _plan(s, a)


@compiled_inline
def _propagate(s: Layout, g: int, change: int) -> bool:
    """One more (or one fewer) input of this gate is down.

    It carries upward as far as an asset. True if the top flips.
    """
    while True:
        gate = s.gates[g]
        gate.fallen += change
        if gate.fallen != gate.down_at - (change < 0) or gate.is_asset:
            return False
        if gate.parent < 0:
            return True
        g = gate.parent


@compiled_inline
def _chief_activity(s: Layout, a: int) -> int:
    activity = UP
    for b in range(s.assets[a].first, s.assets[a].bay + 1):
        activity = min(activity, s.blocks[b].activity)
    return activity


@compiled_inline
def _settle(s: Layout, a: int, culprit: int) -> None:
    """Work out whether the asset, and so the fleet, is now up; then the asset's next event."""
    world, asset = s.world[0], s.assets[a]
    gate = s.gates[asset.gate]
    down = gate.fallen >= gate.down_at or s.blocks[asset.bay].activity != UP
    was_down = asset.activity != UP
    _set_activity(
        s,
        a,
        UP
        if not down
        else s.blocks[asset.next_block].activity
        if asset.busy == 1 and culprit >= 0
        else _chief_activity(s, a),
    )
    if down != was_down:
        _mark(s, 1, 1 if down else -1)
        if _propagate(s, gate.parent, 1 if down else -1):
            _fleet_flips(s, a, culprit)
    asset.running = not down and (world.fleet_up > 0 or world.idles == 0)
    _plan(s, a)


@compiled_inline
def _set_activity(s: Layout, a: int, activity: int) -> None:
    if s.world[0].recording and activity != s.assets[a].activity:
        _record(s, a, activity)
    s.assets[a].activity = activity


@compiled_step
def _fleet_flips(s: Layout, changed: int, culprit: int) -> None:
    world = s.world[0]
    world.fleet_up = 1 - world.fleet_up
    _mark(s, 0, -1 if world.fleet_up else 1)
    if world.recording:
        _record(s, -1, UP if world.fleet_up else s.assets[changed].activity)
    if world.fleet_up:
        world.run_fleet_down += world.now - world.down_since
    else:
        world.down_since = world.now
        if culprit != NOBODY:
            s.blocks[culprit].caused += 1
            world.run_fleet_failures += 1
            world.run_first_fleet_failure = min(world.run_first_fleet_failure, world.now)
    for a in range(len(s.assets) * world.idles):
        if a != changed and s.assets[a].activity == UP:
            _catch_up(s, a)
            s.assets[a].running = world.fleet_up
            _plan(s, a)


@compiled_inline
def _plan(s: Layout, a: int) -> None:
    asset = s.assets[a]
    time, chosen, is_finish = math.inf, asset.first, False
    if asset.running:
        for b in range(asset.first, asset.bay + 1):
            chosen = b if s.due[b] < time else chosen
            time = min(time, s.due[b])
        time = asset.since + max(time - asset.clock, 0.0) * asset.pace
    if asset.busy > 0:
        running_time = time
        for b in range(asset.first, asset.bay + 1):
            chosen = b if s.finish[b] < time else chosen
            time = min(time, s.finish[b])
        is_finish = time < running_time
    asset.next_block, asset.next_is_finish = chosen, is_finish
    set_next(s, a, time)


@compiled_inline
def _mark(s: Layout, curve: int, change: int) -> None:
    """Note a change in the number down, for availability over time."""
    position = s.world[0].now * (BINS / s.world[0].horizon)
    index = min(int(position), BINS - 1)
    s.curves[curve, 0, index] += change * (index + 1 - position)
    s.curves[curve, 1, index + 1] += change


@compiled_step
def _record(s: Layout, a: int, activity: int) -> None:
    world = s.world[0]
    if world.changes < MOST_CHANGES:
        s.changes[world.changes, 0], s.changes[world.changes, 1], s.changes[world.changes, 2] = world.now, a, activity
        world.changes += 1
