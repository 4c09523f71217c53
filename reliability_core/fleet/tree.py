"""The fault tree: blocks under gates under assets under the fleet; and its exact reliability with no maintenance."""

from dataclasses import dataclass

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.fleet.scenario import TOP, Block, Gate, Scenario
from reliability_core.models.distributions import Distribution
from reliability_core.models.model import IntensityModel
from reliability_core.models.prediction import hazard_over
from reliability_core.words import quoted


@dataclass(frozen=True)
class Tree:
    """`gates` lists inputs before the gates that they feed, so the top is last. Every asset is a gate."""

    gates: tuple[Gate, ...]
    parent: dict[str, str]


def down_at(gate: Gate) -> int:
    """How many inputs must be down for the gate to be."""
    return {"or": 1, "and": len(gate.inputs)}.get(gate.kind) or len(gate.inputs) - (gate.needed or 0) + 1


def tree_of(scenario: Scenario) -> Tree:
    """The whole fault tree. What feeds no gate goes under its asset's OR gate, or under the fleet's vote."""
    assets, gates = scenario.asset_names, {gate.name: gate for gate in scenario.gates}
    owner: dict[str, str | None] = {block.name: block.asset for block in scenario.blocks}
    if clash := [name for name in (*gates, *assets) if name in owner] + [name for name in assets if name == TOP]:
        raise InputError(f"In the scenario, {quoted(clash[0])} names two things. Rename one.")
    parent: dict[str, str] = {}
    for gate in gates.values():
        for name in gate.inputs:
            if name not in owner and name not in gates and name not in assets:
                raise InputError(
                    f"In the scenario, gates: {quoted(gate.name)} has the unknown input {quoted(name)}. Name a gate, "
                    "an asset, or a block as asset/subsystem."
                )
            if name in parent or name == TOP:
                raise InputError(
                    f"In the scenario, gates: {quoted(name)} cannot be an input of {quoted(gate.name)}. Each feeds one "
                    "gate, and the fleet none."
                )
            parent[name] = gate.name
    for name in gates:
        _find_owner(name, gates, assets, owner, ())
    loose: dict[str, list[str]] = {name: [] for name in (*assets, TOP)}
    for name in dict.fromkeys([*owner, *assets]):
        if name not in parent and name != TOP:
            home = parent[name] = TOP if name in assets else owner[name] or TOP
            if home in gates:
                raise InputError(
                    f"In the scenario, gates: {quoted(name)} feeds nothing. Add it to the inputs of {quoted(home)}."
                )
            loose[home].append(name)
    gates |= {name: Gate(name=name, kind="or", inputs=tuple(loose[name])) for name in assets if name not in gates}
    if TOP not in gates:
        needed = scenario.fleet.needed or len(loose[TOP])
        if needed > len(loose[TOP]):
            raise InputError(
                f"In the scenario, fleet.needed is {needed}, but the gates leave only {len(loose[TOP])} inputs to the "
                "fleet."
            )
        gates[TOP] = Gate(name=TOP, kind="vote", inputs=tuple(loose[TOP]), needed=needed)
    return Tree(tuple(_inputs_first(TOP, gates)), parent)


def _find_owner(
    name: str, gates: dict[str, Gate], assets: tuple[str, ...], owner: dict[str, str | None], above: tuple[str, ...]
) -> str | None:
    """The asset that a node lies inside; `None` for an asset itself or a gate over assets."""
    if name in above or len(above) > 50:
        raise InputError(f"In the scenario, gates: {quoted(name)} feeds itself, or is nested over 50 deep.")
    if name in gates and name not in owner:
        homes = {_find_owner(inner, gates, assets, owner, (*above, name)) for inner in gates[name].inputs}
        if len(homes) > 1 or (name in assets and homes != {name}) or (name == TOP and homes != {None}):
            raise InputError(
                f"In the scenario, gates: {quoted(name)} must join parts of one asset, or else whole assets."
            )
        owner[name] = None if name in assets else homes.pop()
    return owner.get(name)


def _inputs_first(name: str, gates: dict[str, Gate]) -> list[Gate]:
    return (
        [*(gate for inner in gates[name].inputs for gate in _inputs_first(inner, gates)), gates[name]]
        if name in gates
        else []
    )


def block_survival(block: Block, hours: Floats) -> Floats:
    """The chance of running these further hours from the block's present age."""
    life, given = block.life.distribution, block.life.parameters
    if life == "fixed":
        return (block.age + hours < given["value"]).astype(float)
    if life == "log-linear":
        hazard = hazard_over(IntensityModel(block.form, given["scale"], growth=given["growth"]), block.age, hours)
    else:
        frozen = Distribution(life, given).frozen()
        with np.errstate(all="ignore"):
            hazard = np.nan_to_num(frozen.logsf(block.age) - frozen.logsf(block.age + hours), nan=np.inf)
    return np.exp(-np.maximum(hazard + (block.floor - block.reduction) * hours, 0))


def unmaintained_reliability(scenario: Scenario, hours: Floats) -> dict[str, Floats]:
    """For every block and gate, the chance of still being up if nothing were ever repaired or serviced.

    It is exact when a block's failure is independent of the others', which holds while each runs until its asset stops.
    """
    use = {asset.name: asset.use for asset in scenario.assets}
    up = {block.name: block_survival(block, hours * use.get(block.asset, 1.0)) for block in scenario.blocks}
    for gate in tree_of(scenario).gates:
        # fallen[k] is the chance that exactly k of the inputs so far are down.
        fallen = np.zeros((down_at(gate), len(hours)))
        fallen[0] = 1
        for name in gate.inputs:
            fallen = fallen * up[name] + np.vstack([np.zeros(len(hours)), fallen[:-1]]) * (1 - up[name])
        up[gate.name] = fallen.sum(axis=0)
    return up
