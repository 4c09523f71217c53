"""Starting points after the seven cases of Sarıgül (2022), made from any base scenario.

The thesis does not state its inspection interval, warning window, stock or replacement ages, so these are ours, and
only the kind of each case is the thesis's.
"""

from collections.abc import Callable

import numpy as np

from reliability_core.errors import InputError
from reliability_core.fleet.scenario import Block, Duration, Inspection, Scenario, Spare
from reliability_core.models.distributions import Distribution

_INSPECTION = Inspection(interval=250, duration=1, cost=100, warning_hours=100, detection=0.8, staggered=True)


def mean_of(duration: Duration) -> float:
    given = duration.parameters
    if duration.distribution in ("fixed", "log-linear"):
        return given.get("value", given.get("scale", 0.0))
    # Slices of equal chance above zero keep the mean finite for a heavy tail.
    frozen = Distribution(duration.distribution, given).frozen()
    return float(frozen.isf(frozen.sf(0) * (np.arange(2000) + 0.5) / 2000).mean())


def with_planned_work(scenario: Scenario) -> tuple[Block, ...]:
    return tuple(
        block.model_copy(
            update={
                "preventive_time": block.preventive_time or Duration.fixed(round(mean_of(block.repair_time) / 2, 2)),
                "preventive_cost": block.repair_cost / 2 if block.preventive_cost is None else block.preventive_cost,
            }
        )
        for block in scenario.blocks
    )


def inspected(
    scenario: Scenario, interval: float | None = _INSPECTION.interval, opportunistic: bool = False
) -> Scenario:
    # A fleet that stops whenever one asset does loses least by inspecting them all at once.
    usual = scenario.inspection or _INSPECTION.model_copy(update={"staggered": not scenario.fleet.idle_when_fleet_down})
    inspection = usual.model_copy(update={"interval": interval, "opportunistic": opportunistic})
    return scenario.changed(inspection=inspection, blocks=with_planned_work(scenario))


def with_spares(scenario: Scenario, subsystem: str, stock: int, lead_time: float = 336.0) -> Scenario:
    """One pool for a subsystem, topped up part for part. A pool that it already has keeps its other settings."""
    name = next((b.spare for b in scenario.blocks if b.subsystem == subsystem and b.spare), subsystem)
    pool = next(
        (spare for spare in scenario.spares if spare.name == name), Spare(name=name, stock=0, lead_time=lead_time)
    )
    pool = pool.model_copy(update={"stock": stock, "reorder_point": None})
    blocks = tuple(b.model_copy(update={"spare": name}) if b.subsystem == subsystem else b for b in scenario.blocks)
    return scenario.changed(blocks=blocks, spares=(*(spare for spare in scenario.spares if spare.name != name), pool))


def _few_tyres(scenario: Scenario) -> Scenario:
    tyres = next((b.subsystem for b in scenario.blocks if b.subsystem.lower().startswith(("tyre", "tire"))), None)
    if tyres is None:
        raise InputError("This fleet has no tyre blocks. Add a pool for another subsystem under Spares.")
    return with_spares(scenario, tyres, 2)


def _restored(scenario: Scenario, restoration: float) -> Scenario:
    change = {"repair": "ara-inf", "theta": 1 - restoration, "reduction": 0.0}
    return scenario.changed(blocks=tuple(block.model_copy(update=change) for block in scenario.blocks))


def _replaced(scenario: Scenario) -> Scenario:
    blocks = with_planned_work(scenario)
    if not any(wears_out(block) for block in blocks):
        raise InputError("No block wears out, so there is nothing that preventive replacement could prevent.")
    limits = ({"replace_at": float(f"{0.7 * mean_of(b.life):.3g}")} if wears_out(b) else {} for b in blocks)
    return scenario.changed(blocks=tuple(b.model_copy(update=limit) for b, limit in zip(blocks, limits, strict=True)))


def wears_out(block: Block) -> bool:
    return (
        (block.life.shape or 0) > 1.05 or (block.life.growth or 0) > 0 or block.life.distribution in ("normal", "fixed")
    )


PRESETS: dict[str, Callable[[Scenario], Scenario]] = {
    "Regular inspection": inspected,
    "Regular and opportunistic inspection": lambda scenario: inspected(scenario, opportunistic=True),
    "Opportunistic inspection only": lambda scenario: inspected(scenario, None, opportunistic=True),
    "Limited tyre spares": _few_tyres,
    "Restoration 0.25": lambda scenario: _restored(scenario, 0.25),
    "Restoration 0.75": lambda scenario: _restored(scenario, 0.75),
    "Preventive replacement": _replaced,
}
