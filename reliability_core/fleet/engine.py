"""The one event loop. Every event belongs to an asset or is a delivery; a tournament picks the next."""

import math

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.compiled import compiled, compiled_inline, compiled_step
from reliability_core.fleet.ageing import begin_life, draw_life
from reliability_core.fleet.jobs import (
    call_in,
    delivery,
    dispatch_crews,
    draw_repair,
    fail,
    finish_job,
    open_planned_job,
    plan_bay,
)
from reliability_core.fleet.laws import mixed
from reliability_core.fleet.layout import (
    REPLACED,
    UP,
    Layout,
)
from reliability_core.fleet.reference import by_reference
from reliability_core.fleet.resources import (
    NOBODY,
    charge_holding,
    reorder,
)
from reliability_core.fleet.status import catch_up, plan, settle
from reliability_core.histories import NO_ACTION

MOST_EVENTS = 20_000_000


@compiled
def simulate_runs(layout: Layout, seed: int, first: int, figures: Floats) -> bool:
    """Fill a row of `figures` for each run from `first`, and add to the layout's totals. False if a run never ends."""
    s = by_reference(layout)
    world = s.world[0]
    for row in range(len(figures)):
        world.recording = first + row == 0
        _start_run(s, seed, first + row)
        events = 0
        while s.times[1] < world.horizon:
            world.now, slot = s.times[1], int(np.uint32(s.winners[1]))
            if slot < len(s.assets):
                _asset_event(s, slot)
            else:
                delivery(s)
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
                draw_life(s, b)
                draw_repair(s, b)
                begin_life(s, b, NO_ACTION, 0.0)
        plan_bay(s, a)
        plan(s, a)


@compiled_step
def _end_run(s: Layout, figures: Floats) -> None:
    world = s.world[0]
    world.now = world.horizon
    for a in range(len(s.assets)):
        catch_up(s, a)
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
    catch_up(s, a)
    b, culprit = asset.next_block, NOBODY
    if asset.next_is_finish:
        finish_job(s, b)
    else:
        # Setting the clock exactly keeps rounding from separating events that coincide.
        asset.clock = s.due[b]
        if b == asset.bay:
            call_in(s, a)
        elif s.blocks[b].fails_at > s.blocks[b].limit:
            open_planned_job(s, b, REPLACED)
        else:
            culprit = b
            fail(s, b)
    settle(s, a, culprit)
    if world.head != NOBODY:
        dispatch_crews(s)
