"""Tiered PM: the base interval and each tier's multiple, within limits for each PM type."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.models.schedule import Schedule, Tier
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import NoOptimum, Options, refined
from reliability_core.policies.policy import Policy, Scope
from reliability_core.policies.schedules import failure_rates, job_rates
from reliability_core.words import quoted

Limits = Mapping[str, tuple[float, float]]
_MOST_PATTERNS = 150
_LONGEST_CYCLE = 24


def limits_for(current: Schedule, typed: Limits) -> dict[str, tuple[float, float]]:
    """Half to twice today's interval, unless typed. Services also exist for safety, law and warranty."""
    limits = {}
    for tier in current.tiers:
        today = tier.multiple * current.interval
        low, high = limits[tier.name] = typed.get(tier.name, (today / 2, today * 2))
        if not today / 20 <= low <= high <= today * 20:
            raise InputError(
                f"The limits for {quoted(tier.name)} must be in order, and within 20 times today's interval."
            )
    return limits


def _patterns(current: Schedule, limits: Limits, may_drop: bool) -> Iterator[tuple[Schedule, float, float]]:
    """Each nesting of the tiers, with the range of base intervals that keeps every tier within its limits."""
    sizes = range(len(current.tiers), 0 if may_drop else len(current.tiers) - 1, -1)
    for tiers in itertools.chain.from_iterable(itertools.combinations(current.tiers, size) for size in sizes):
        today = tuple(tier.multiple for tier in tiers)
        longest = max(_LONGEST_CYCLE, min(2 * today[-1], 48))
        chains: list[tuple[int, ...]] = [(1,)]
        for _ in tiers[1:]:
            # With equal multiples the heavier service takes the lighter one's place, unless tiers stack.
            chains = [(*c, m) for c in chains for m in range(c[-1], longest + 1, c[-1])]
        for multiples in dict.fromkeys([*([today] if today[0] == 1 else []), *chains]):
            low = max(limits[tier.name][0] / m for tier, m in zip(tiers, multiples, strict=True))
            high = min(limits[tier.name][1] / m for tier, m in zip(tiers, multiples, strict=True))
            if low <= high:
                nested = tuple(Tier(tier.name, m) for tier, m in zip(tiers, multiples, strict=True))
                yield replace(current, tiers=nested), low, high


def _options(machine: Machine, scope: Scope) -> Options | NoOptimum:
    current = machine.current
    if not current.tiers:
        return NoOptimum.NO_TIERS
    if not machine.wears:
        return NoOptimum.NO_WEAR_BETWEEN_SERVICES
    limits = limits_for(current, scope.limits)
    patterns = list(itertools.islice(_patterns(current, limits, scope.may_drop), _MOST_PATTERNS))
    if not patterns:
        return NoOptimum.NO_NESTING
    nestings = [nesting for nesting, _, _ in patterns]
    knots = [np.geomspace(a, b, 1 if b < 1.01 * a else 3 if b < 1.7 * a else 5) for _, a, b in patterns]
    fine = [np.geomspace(x[0], x[-1], math.ceil(math.log(x[-1] / x[0]) / 0.025) + 1) for x in knots]

    def schedules(grids: list[Floats]) -> list[Schedule]:
        return [
            replace(nesting, interval=float(x)) for nesting, grid in zip(nestings, grids, strict=True) for x in grid
        ]

    scored = [failure_rates(part, schedules(knots), current, machine.horizon) for part in machine.parts]
    coarse = np.split(np.stack([rates for rates, _ in scored], axis=-1), np.cumsum(list(map(len, knots)))[:-1], axis=1)
    jobs, curves = list(map(job_rates, schedules(fine))), np.repeat(np.arange(len(fine)), list(map(len, fine)))
    return Options(
        x=np.concatenate(fine),
        failures=np.concatenate([refined(*curve) for curve in zip(knots, coarse, fine, strict=True)], axis=1),
        jobs={
            name: np.array([rates.get(name, 0.0) for rates in jobs]) for name in dict.fromkeys(itertools.chain(*jobs))
        },
        rule=lambda candidate, interval: replace(nestings[curves[candidate]], interval=interval),
        curves=curves,
        familiar=np.flatnonzero((curves == 0) & (nestings[0].tiers == current.tiers)),
        over_horizon=any(over for _, over in scored),
    )


POLICY = Policy("tiered", 40, _options, setting="interval", tunes_services=True)
