"""A scenario as the flat records that the compiled event loop works on.

Each asset's blocks are adjacent and are followed by its bay: a stand-in block that is down during a service, an
overhaul or an inspection, so that those queue for a crew as repairs do.
"""

import hashlib
import math
from copy import copy
from typing import Any, Literal, NamedTuple

import numpy as np

from reliability_core.errors import InputError
from reliability_core.fleet.laws import LAW, law_of
from reliability_core.fleet.scenario import Asset, Block, Inspection, Scenario
from reliability_core.fleet.tree import down_at, tree_of
from reliability_core.histories import FIRST_PM
from reliability_core.models.model import PERFECT
from reliability_core.models.state import AGE, OLD, PIECES, REDUCTION, SHAPE, THETA, rules_of

REPAIR, PLANNED, INSPECTION, WAITING_FOR_PARTS, WAITING_FOR_CREW, UP = range(6)
"""What a block is doing. An asset that is down is charged to the first of these that any of its blocks is in."""
ACTIVITIES = ("repair", "pm", "inspection", "waiting_for_parts", "waiting_for_crew")

FAILED, FOUND, REPLACED, SERVICED, OVERHAULED, INSPECTED = range(6)
"""The job that a block or a bay is down for."""
LIFE_STREAM, REPAIR_STREAM, PREVENTIVE_STREAM, DETECTION_STREAM = range(4)
BINS, MOST_CHANGES = 60, 20_000

RUN_FIGURES = (
    "fleet_down",
    "failures",
    "fleet_failures",
    "first_fleet_failure",
    "first_failure",
    "direct_cost",
    "inspection_cost",
    "holding_cost",
    *ACTIVITIES,
)


def _record(floats: str, integers: str, places: str = "", *others: tuple) -> np.dtype:
    """`places` index other arrays. Being unsigned, they spare each look-up the test for counting from the end."""
    kinds = {"f8": floats, "i8": integers, "u4": places}
    return np.dtype([*((name, kind) for kind, names in kinds.items() for name in names.split()), *others], align=True)


BLOCK = _record(
    # On the asset's running clock: `fails_at`, `limit`, `anchor` (when its memory was last brought up to date),
    # `born` (the start of this life), `renewed` and `window_end` (how far ahead its last inspection saw).
    # `threshold` is the cumulative hazard that it can still bear.
    # `last_age` and `last_hazard` are its virtual age and cumulative hazard at the failure that was last drawn.
    # The `next_` values are drawn one use ahead, so that the processor works them out beside the events that follow.
    "next_threshold next_life next_repair window_end "
    "last_age last_hazard hazard_kept fails_at limit anchor born renewed threshold weight down_since replace_at "
    "replace_every since_replacement hazard_factor repair_cost preventive_cost growth failures downtime caused",
    "spare activity job behind remembers keeps_intensity repair_memory pm_memory ari pieces rows",
    "asset gate",
    ("key", "u8"), ("life", LAW), ("repair_time", LAW), ("preventive_time", LAW),
)  # fmt: skip
ASSET = _record(
    "clock since use pace service_at overhaul_at inspection_at first_service first_overhaul first_inspection downtime",
    "running busy visit first_visit next_is_finish",
    "first bay gate activity next_block",
)
GATE = _record("", "parent down_at fallen is_asset")
SPARE = _record("lead_time holding_cost since", "start stock reorder_point quantity position head tail oldest orders")
TIER = _record("duration cost", "multiple")
WORLD = _record(
    "horizon bins_an_hour now down_since service_interval overhaul_interval overhaul_time overhaul_cost "
    "inspection_interval inspection_time "
    "inspection_cost warning_hours warning_share detection " + " ".join(f"run_{name}" for name in RUN_FIGURES[:8]),
    "crews free_crews idles fleet_up opportunistic stacked head tail changes recording",
    "leaves",
)


class Layout(NamedTuple):
    world: Any
    blocks: Any
    assets: Any
    gates: Any
    spares: Any
    tiers: Any
    due: Any
    """By block: the running-clock time of its next event while it is up, else infinity."""
    finish: Any
    """By block: when the work on it ends, else infinity."""
    streams: Any
    values: Any
    states: Any
    first_states: Any
    arrivals: Any
    times: Any
    winners: Any
    """With `times`, a tournament over the assets' next events and the next delivery.

    Its places are floats, as in `status.plan`: a choice between floats compiles to no branch, and these are too random
    for the processor to predict.
    """
    lost: Any
    """This run's asset-hours down, by activity."""
    curves: Any
    """Down time by bin, for the fleet and for assets: the part within each bin, and the change in the number down."""
    changes: Any
    """For the recorded run: time, asset (-1 for the fleet) and activity."""
    extras: Literal[True] | None
    """`None` if blocks only fail and are renewed, with no wait. The engine for that takes half as long to compile."""

    def fresh(self) -> "Layout":
        return Layout(*map(copy, self))


def block_order(scenario: Scenario) -> list[Block | None]:
    """The blocks in the layout's order, with `None` for each bay."""
    by_asset: dict[str, list[Block | None]] = {name: [] for name in scenario.asset_names}
    for block in scenario.blocks:
        by_asset[block.asset].append(block)
    return [block for asset_blocks in by_asset.values() for block in (*asset_blocks, None)]


def layout_of(scenario: Scenario) -> Layout:
    tree, order, names = tree_of(scenario), block_order(scenario), scenario.asset_names
    place = {gate.name: i for i, gate in enumerate(tree.gates)}
    gates = np.zeros(len(place), GATE)
    for record, gate in zip(gates, tree.gates, strict=True):
        # An asset's own gate stops there: the bay also has a say in whether the asset is up.
        record["parent"], record["down_at"] = place.get(tree.parent.get(gate.name, ""), -1), down_at(gate)
        record["is_asset"] = gate.name in names
    tiers = scenario.services.tiers if scenario.services else ()
    rows = max(rules_of(block.form).rows for block in scenario.blocks)
    if rows * len(order) > 2_000_000:
        raise InputError("In the scenario, the blocks' repair memories are too long for so many blocks. Use ara-inf.")
    blocks, values = np.zeros(len(order), BLOCK), np.ones((len(order), THETA + FIRST_PM + len(tiers)))
    states = np.zeros((len(order), rows, 1))
    bays = np.flatnonzero([block is None for block in order])
    blocks["asset"], blocks["spare"] = np.searchsorted(bays, np.arange(len(order))), -1
    spare_names = [spare.name for spare in scenario.spares]
    for i, block in enumerate(order):
        if block:
            _fill_block(blocks[i], values[i], states[i], block, [tier.name for tier in tiers])
            blocks[i]["gate"] = place[tree.parent[block.name]]
            blocks[i]["spare"] = spare_names.index(block.spare) if block.spare else -1
    spares = np.zeros(len(spare_names), SPARE)
    for record, spare in zip(spares, scenario.spares, strict=True):
        record["start"], record["reorder_point"], record["quantity"] = (
            spare.stock,
            spare.effective_reorder_point,
            spare.reorder_quantity,
        )
        record["lead_time"], record["holding_cost"] = spare.lead_time, spare.holding_cost
    leaves = 2 ** math.ceil(math.log2(len(names) + 1))
    return Layout(
        world=_world(scenario, leaves),
        blocks=blocks,
        assets=_assets(scenario, bays, place),
        gates=gates,
        spares=spares,
        tiers=np.array([(tier.duration, tier.cost, tier.multiple) for tier in tiers], TIER),
        due=np.zeros(len(order)),
        finish=np.zeros(len(order)),
        streams=np.zeros(4 * len(order), np.uint64),
        values=values,
        states=states.copy(),
        first_states=states,
        arrivals=np.zeros((len(spares), spares["reorder_point"].max(initial=0) + len(order) + 2)),
        times=np.zeros(2 * leaves),
        winners=np.zeros(2 * leaves),
        lost=np.zeros(UP + 1),
        curves=np.zeros((2, 2, BINS + 1)),
        changes=np.zeros((MOST_CHANGES, 3)),
        extras=True if blocks["remembers"].any() or _has_plans_or_queues(scenario) else None,
    )


def _has_plans_or_queues(scenario: Scenario) -> bool:
    shared = (scenario.services, scenario.overhaul, scenario.inspection, scenario.spares, scenario.fleet.crews)
    return any(shared) or any(block.replace_at or block.replace_every for block in scenario.blocks)


def _fill_block(record: Any, values: Any, state: Any, block: Block, tiers: list[str]) -> None:
    rules = rules_of(block.form)
    # The stream is named after the block, so a scenario that adds or drops others leaves its draws alone.
    record["key"] = int.from_bytes(hashlib.sha256(block.name.encode()).digest()[:8])
    record["life"], record["repair_time"] = law_of(block.life), law_of(block.repair_time)
    record["preventive_time"] = law_of(block.preventive_time or block.repair_time)
    record["repair_cost"] = block.repair_cost
    record["preventive_cost"] = block.repair_cost if block.preventive_cost is None else block.preventive_cost
    record["growth"], record["hazard_factor"] = block.repair_time_growth / 1000, block.hazard_factor
    record["replace_at"], record["replace_every"] = block.replace_at or math.inf, block.replace_every or math.inf
    record["since_replacement"] = block.since_replacement
    record["repair_memory"], record["pm_memory"], record["ari"] = rules.repair, rules.pm, rules.ari
    record["pieces"], record["rows"] = rules.pieces, rules.rows
    record["remembers"] = bool(
        block.form.repair != PERFECT
        or block.pm_theta
        or block.age
        or block.floor
        or block.life.growth is not None
        or block.hazard_factor > 1
    )
    record["keeps_intensity"] = _repair_keeps_intensity(block)
    if block.life.distribution == "weibull" and not block.life.location:
        record["hazard_kept"] = block.age_kept ** record["life"]["shape"]
    values[SHAPE], values[THETA], values[THETA + 1] = record["life"]["shape"], block.age_kept, 0.0
    values[THETA + FIRST_PM :] = [
        0.0 if name in block.pm_theta and block.form.pm == PERFECT else block.pm_theta.get(name, 1.0) for name in tiers
    ]
    scale, recent = record["life"]["scale"], block.age if block.recent_age is None else block.recent_age
    state[[AGE, OLD, PIECES], 0] = np.array([block.age, block.age - recent, recent]) / scale
    state[REDUCTION] = -block.floor * scale
    if rules.ari and block.age_kept < 1:
        state[REDUCTION] = block.reduction * scale
        remembered = np.arange(rules.rows - PIECES - rules.pieces)
        # The reduction is taken to have come from equal intensities at the remembered failures.
        state[PIECES + rules.pieces + remembered] = state[REDUCTION] / (1 - block.age_kept ** max(len(remembered), 1))


def _repair_keeps_intensity(block: Block) -> bool:
    """Whether a repair leaves the failure intensity as it was: it is minimal, or it cuts an age that has no effect."""
    life = block.life
    constant_rate = life.growth == 0 or (
        (life.distribution == "exponential" or life.shape == 1) and (life.location or 0) <= 0
    )
    return life.distribution != "fixed" and (
        block.age_kept == 1 or (constant_rate and block.form.repair.family != "ari")
    )


def _assets(scenario: Scenario, bays: np.ndarray, place: dict[str, int]) -> np.ndarray:
    names, details = scenario.asset_names, {asset.name: asset for asset in scenario.assets}
    assets, inspection = np.zeros(len(names), ASSET), scenario.inspection or Inspection()
    assets["bay"], assets["first"] = bays, np.r_[0, bays[:-1] + 1]
    for i, (record, name) in enumerate(zip(assets, names, strict=True)):
        detail = details.get(name) or Asset(name=name)
        record["gate"], record["use"], record["pace"], record["first_visit"] = (
            place[name],
            detail.use,
            1 / detail.use,
            detail.next_visit,
        )
        for key, plan, first in (
            ("first_service", scenario.services, detail.to_service),
            ("first_overhaul", scenario.overhaul, detail.to_overhaul),
        ):
            record[key] = math.inf if plan is None else plan.interval if first is None else first
        record["first_inspection"] = (inspection.interval or math.inf) * (1 - inspection.staggered * i / len(names))
    return assets


def _world(scenario: Scenario, leaves: int) -> np.ndarray:
    inspection, services, overhaul = scenario.inspection or Inspection(), scenario.services, scenario.overhaul
    settings = {
        "horizon": scenario.horizon,
        "bins_an_hour": BINS / scenario.horizon,
        "leaves": leaves,
        "crews": scenario.fleet.crews or 10**9,
        "idles": scenario.fleet.idle_when_fleet_down,
        "inspection_interval": inspection.interval or math.inf,
        "inspection_time": inspection.duration,
        "inspection_cost": inspection.cost,
        **inspection.model_dump(include={"warning_hours", "warning_share", "detection", "opportunistic"}),
        **(
            {"service_interval": services.interval, "stacked": services.stacked}
            if services
            else {"service_interval": math.inf}
        ),
        **(
            {"overhaul_interval": overhaul.interval, "overhaul_time": overhaul.duration, "overhaul_cost": overhaul.cost}
            if overhaul
            else {}
        ),
    }
    world = np.zeros(1, WORLD)
    for key, value in settings.items():
        world[key] = value
    return world
