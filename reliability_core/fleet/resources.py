"""Crews and spares in the simulator. Both serve first come, first served."""

import math
from typing import Any

from reliability_core.compiled import compiled_extra, compiled_inline
from reliability_core.fleet.layout import Layout

NOBODY = -1


@compiled_extra(inline=True)
def join(s: Layout, queue: Any, b: int) -> None:
    """A queue is a chain of blocks, each naming the one behind it."""
    s.blocks[b].behind = NOBODY
    if queue.head == NOBODY:
        queue.head = b
    else:
        s.blocks[queue.tail].behind = b
    queue.tail = b


@compiled_inline
def leave(s: Layout, queue: Any) -> int:
    b = queue.head
    queue.head = s.blocks[b].behind
    return b


@compiled_inline
def set_next(s: Layout, slot: int, time: float) -> None:
    """Set an asset's next event, or in the last slot the next delivery, and replay its way up the tournament."""
    node, winner = s.world[0].leaves + slot, float(slot)
    s.times[node], s.winners[node] = time, winner
    while node > 1:
        rival, rival_time = s.winners[node ^ 1], s.times[node ^ 1]
        winner = rival if rival_time < time else winner
        time = min(time, rival_time)
        node >>= 1
        s.times[node], s.winners[node] = time, winner


@compiled_extra(inline=True)
def charge_holding(s: Layout, spare: Any) -> None:
    world = s.world[0]
    world.run_holding_cost += spare.stock * spare.holding_cost * (world.now - spare.since)
    spare.since = world.now


@compiled_extra(inline=True)
def reorder(s: Layout, pool: int) -> None:
    """`position` is the stock, plus what is on order, less the jobs that wait."""
    spare = s.spares[pool]
    while spare.quantity > 0 and spare.position <= spare.reorder_point:
        s.arrivals[pool, (spare.oldest + spare.orders) % s.arrivals.shape[1]] = s.world[0].now + spare.lead_time
        spare.orders += 1
        spare.position += spare.quantity
    set_next(s, len(s.assets), _arrival(s, next_delivery(s)))


@compiled_inline
def _arrival(s: Layout, pool: int) -> float:
    return s.arrivals[pool, s.spares[pool].oldest] if s.spares[pool].orders > 0 else math.inf


@compiled_inline
def next_delivery(s: Layout) -> int:
    """The pool whose oldest order comes first."""
    first = 0
    for pool in range(1, len(s.spares)):
        first = pool if _arrival(s, pool) < _arrival(s, first) else first
    return first


@compiled_extra(inline=True, otherwise=True)
def take_spare(s: Layout, b: int) -> bool:
    """Take a part for this block, or else queue for one."""
    pool = s.blocks[b].spare
    spare = s.spares[pool]
    charge_holding(s, spare)
    spare.position -= 1
    in_stock = spare.stock > 0
    if in_stock:
        spare.stock -= 1
    else:
        join(s, spare, b)
    reorder(s, pool)
    return in_stock


@compiled_inline
def receive(s: Layout, pool: int) -> None:
    spare = s.spares[pool]
    charge_holding(s, spare)
    spare.stock += spare.quantity
    spare.orders -= 1
    spare.oldest = (spare.oldest + 1) % s.arrivals.shape[1]
    set_next(s, len(s.assets), _arrival(s, next_delivery(s)))
