"""Whether each asset and the fleet are up, when each asset's next event falls, and the record of both."""

import math

import numpy as np

from reliability_core.compiled import compiled_inline, compiled_step
from reliability_core.fleet.layout import (
    BINS,
    MOST_CHANGES,
    UP,
    Layout,
)
from reliability_core.fleet.resources import (
    NOBODY,
    set_next,
)


@compiled_inline
def catch_up(s: Layout, a: int) -> None:
    asset, now = s.assets[a], s.world[0].now
    elapsed, asset.since = now - asset.since, now
    asset.clock += elapsed * asset.use * asset.running
    asset.downtime += elapsed * (asset.activity != UP)
    s.lost[asset.activity] += elapsed


@compiled_step
def settle_waiting(s: Layout, a: int) -> None:
    """For an asset whose wait has changed, but not whether it is up."""
    if s.assets[a].activity != UP:
        _set_activity(s, a, _chief_activity(s, a))
    plan(s, a)


@compiled_inline
def propagate(s: Layout, g: int, change: int) -> bool:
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
def settle(s: Layout, a: int, culprit: int) -> None:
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
        if propagate(s, gate.parent, 1 if down else -1):
            _fleet_flips(s, a, culprit)
    asset.running = not down and (world.fleet_up > 0 or world.idles == 0)
    plan(s, a)


@compiled_inline
def _set_activity(s: Layout, a: int, activity: int) -> None:
    if s.world[0].recording and activity != s.assets[a].activity:
        _record(s, a, activity)
    s.assets[a].activity = activity


@compiled_inline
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
    if world.idles:
        _idle_or_resume(s, changed)


@compiled_step
def _idle_or_resume(s: Layout, changed: int) -> None:
    for a in range(len(s.assets)):
        if a != changed and s.assets[a].activity == UP:
            catch_up(s, a)
            s.assets[a].running = s.world[0].fleet_up
            plan(s, a)


@compiled_inline
def plan(s: Layout, a: int) -> None:
    asset = s.assets[a]
    time, chosen, is_finish = math.inf, float(asset.first), False
    if asset.running:
        for b in range(asset.first, asset.bay + 1):
            chosen = float(b) if s.due[b] < time else chosen
            time = min(time, s.due[b])
        time = asset.since + max(time - asset.clock, 0.0) * asset.pace
    if asset.busy > 0:
        running_time = time
        for b in range(asset.first, asset.bay + 1):
            chosen = float(b) if s.finish[b] < time else chosen
            time = min(time, s.finish[b])
        is_finish = time < running_time
    asset.next_block, asset.next_is_finish = int(chosen), is_finish
    set_next(s, a, time)


@compiled_inline
def _mark(s: Layout, curve: int, change: int) -> None:
    """Note a change in the number down, for availability over time."""
    position = s.world[0].now * s.world[0].bins_an_hour
    index = min(int(np.uint32(position)), BINS - 1)
    s.curves[curve, 0, index] += change * (index + 1 - position)
    s.curves[curve, 1, index + 1] += change


@compiled_step
def _record(s: Layout, a: int, activity: int) -> None:
    world = s.world[0]
    if world.changes < MOST_CHANGES:
        s.changes[world.changes, 0], s.changes[world.changes, 1], s.changes[world.changes, 2] = world.now, a, activity
        world.changes += 1
