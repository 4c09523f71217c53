"""The one simulator: failures drawn from a model between planned stops."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability_core.arrays import Floats, Ints, count_within
from reliability_core.compiled import compiled, compiled_inline
from reliability_core.histories import FAILURE, FIRST_PM, NO_ACTION, REPLACEMENT
from reliability_core.models.model import IntensityModel
from reliability_core.models.state import (
    AGE,
    REDUCTION,
    SHAPE,
    Rules,
    act,
    baseline,
    hazard_ahead,
    new_states,
    rules_of,
    run,
    values_of,
)

MOST_FAILURES = 20_000
"""A run stops drawing here, so that a runaway model cannot hang. It then ages on with no more repairs."""


@dataclass(frozen=True, eq=False)
class Stops:
    """Planned actions for one or more assets; asset i has `offsets[i]` up to `offsets[i + 1]`.

    Each comes `duration` after the one before, and `weight` multiplies the intensity up to it, on top of the
    hazard factors of the PMs among these stops.
    """

    offsets: Ints
    duration: Floats
    action: Ints
    weight: Floats
    pm_types: Sequence[str] = ()

    @classmethod
    def at(cls, ages: Floats) -> "Stops":
        """One asset that only has its failures counted at these ages."""
        return cls(
            np.array([0, len(ages)]), np.diff(ages, prepend=0), np.full(len(ages), NO_ACTION), np.ones(len(ages))
        )

    def jobs_so_far(self) -> Ints:
        """For each stretch, the PMs since the asset's first stop or its last replacement."""
        renewed = np.roll(self.action == REPLACEMENT, 1)
        renewed[self.offsets[:-1]] = True
        return count_within(self.action >= FIRST_PM, renewed)

    @classmethod
    def joined(cls, parts: Sequence["Stops"]) -> "Stops":
        """One asset's stops after another's."""
        offsets = np.cumsum([0, *(len(part.action) for part in parts)])
        columns = (np.concatenate([getattr(part, name) for part in parts]) for name in ("duration", "action", "weight"))
        return cls(offsets, next(columns), next(columns), next(columns), parts[0].pm_types)


@dataclass(frozen=True, eq=False)
class Runs:
    """`hazard[k]` is the mean ∫λ in the stretch up to stop k: the expected failures, with less noise than a count.

    `counts[i, r]` is the failures of asset i in run r. Without common random numbers, the first run's fell in
    `stretch`, at `time` into it.
    """

    hazard: Floats
    counts: Ints
    stretch: Ints
    time: Floats


def simulate(
    model: IntensityModel,
    stops: Stops,
    frailties: Floats,
    seed: int,
    states: Floats | None = None,
    common_random_numbers: bool = False,
) -> Runs:
    """Run each asset once for each of its frailties, shape (assets, runs), from `states` or from new.

    The same seed gives a run the same draws under any model and any stops. With `common_random_numbers` the assets
    share them too, so that they can stand for rival schedules.
    """
    rules = rules_of(model.form)
    starts = new_states(model, np.zeros(len(frailties))) if states is None else np.ascontiguousarray(states)
    values = values_of(model, stops.pm_types)
    weight = stops.weight
    if model.hazard_factor != 1:
        weight = weight * np.exp(np.minimum(math.log(model.hazard_factor) * stops.jobs_so_far(), 50))
    hazard, counts, stretch, time = _simulate(
        starts,
        stops.offsets,
        stops.duration / model.eta,
        stops.action,
        weight,
        frailties,
        values,
        rules,
        seed,
        common_random_numbers,
    )
    return Runs(hazard, counts, stretch, time * model.eta)


def hazard_without_failures(model: IntensityModel, stops: Stops, states: Floats | None = None) -> Floats:
    """∫λ in each stretch for an asset that does not fail: exp(−the sum) is the chance that it does not."""
    never = 1e-100
    return simulate(model, stops, np.full((len(stops.offsets) - 1, 1), never), 0, states).hazard / never


@compiled
def exponential(seed: int, replication: int, draw: int) -> float:
    """A unit exponential that depends only on its three arguments (the SplitMix64 mixing function, twice)."""
    z = np.uint64(seed) * np.uint64(0xD1342543DE82EF95)
    for part in (replication, draw):
        z += (np.uint64(part) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        z ^= z >> np.uint64(31)
    return -math.log((float(z >> np.uint64(11)) + 0.5) / 2.0**53)


@compiled_inline
def time_to_hazard(state: Floats, hazard: float, latest: float, values: Floats, rules: Rules) -> float:
    """How long until `hazard_ahead` reaches `hazard`, given that it does by `latest`."""
    v, shape, reduction = state[AGE, 0], values[SHAPE], state[REDUCTION, 0]
    target = baseline(v, shape, rules.log_linear)[0] + hazard
    x = latest
    if reduction != 0:
        # The integral is convex, so Newton's method closes in from above.
        for _ in range(200):
            total, _, rate, _, _ = baseline(v + x, shape, rules.log_linear)
            step = (total - reduction * x - target) / (rate - reduction)
            if not step > 1e-9 * x:
                break
            x -= step
    elif not rules.log_linear:
        x = target ** (1 / shape) - v
    else:
        x = (math.log1p(shape * target) / shape if shape != 0 else target) - v
    return min(max(x, 0.0), latest)


@compiled
def _simulate(
    starts: Floats,
    offsets: Ints,
    duration: Floats,
    action: Ints,
    weight: Floats,
    frailties: Floats,
    values: Floats,
    rules: Rules,
    seed: int,
    common_random_numbers: bool,
) -> tuple[Floats, Ints, Ints, Floats]:
    assets, runs = frailties.shape
    hazard, counts = np.zeros(len(duration)), np.zeros((assets, runs), dtype=np.int64)
    stretch, time = [0], [0.0]
    state = np.empty((rules.rows, 1))
    for turn in range(assets * runs):
        asset, r = divmod(turn, runs)
        replication = r if common_random_numbers else turn
        for row in range(rules.rows):
            state[row, 0] = starts[asset, row, 0]
        failures, threshold = 0, exponential(seed, replication, 0)
        for k in range(offsets[asset], offsets[asset + 1]):
            left, multiplier = duration[k], weight[k] * frailties[asset, r]
            while True:
                ahead = multiplier * hazard_ahead(state, left, values, rules)
                fails = ahead > threshold and failures < MOST_FAILURES
                step = time_to_hazard(state, threshold / multiplier, left, values, rules) if fails else left
                hazard[k] += (threshold if fails else ahead) / runs
                run(state, step)
                act(state, FAILURE if fails else action[k], values, rules)
                if not fails:
                    threshold -= ahead
                    break
                left -= step
                if r == 0 and not common_random_numbers:
                    stretch.append(k)
                    time.append(duration[k] - left)
                failures += 1
                threshold = exponential(seed, replication, failures)
        counts[asset, r] = failures
    return hazard, counts, np.array(stretch)[1:], np.array(time)[1:]
