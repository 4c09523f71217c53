"""Periodic overhaul (Barlow and Hunter, 1960): as new every τ, repairing failures in between."""

import math
from functools import partial

import numpy as np

from reliability_core.arrays import Floats
from reliability_core.compiled import compiled
from reliability_core.models.model import ARA_1, MINIMAL, PERFECT, IntensityModel
from reliability_core.models.prediction import hazard_over
from reliability_core.models.schedule import OVERHAUL, Schedule
from reliability_core.models.simulation import Stops, simulate
from reliability_core.policies.machine import Machine
from reliability_core.policies.options import SEED, NoOptimum, Options, for_all_models, refined
from reliability_core.policies.policy import Policy, Scope

_MOST_FAILURES = 1000
_STAGES = ((3.0, 20_000, 60), (40.0, 2000, 10), (math.inf, 30, 1))
"""Up to so many failures a cycle: the runs for the estimate, and for a draw. Longer cycles average themselves."""


def age_grid(machine: Machine) -> Floats:
    """From where a failure is all but impossible, to far past the records or to where failures run into thousands."""
    models = [part.model for part in machine.parts if part.wears]
    low = min(model.eta * 1e-5 ** (1 / max(model.beta, 1.25)) for model in models)
    high = 10 * max(machine.horizon, *(model.eta for model in models))
    ages = np.geomspace(min(low, machine.horizon / 100), high, 90)
    for model in (part.model for part in machine.parts if part.model.form.repair != MINIMAL):
        reached = _pilot(model, ages, 1)
        high = min(high, max(ages[reached <= _MOST_FAILURES].max(initial=0), machine.horizon))
    return np.geomspace(ages[0], high, 90)


def _pilot(model: IntensityModel, ages: Floats, runs: int = 2) -> Floats:
    """A rough Φ, enough to size the work."""
    if model.form.repair == MINIMAL:
        return hazard_over(model, 0.0, ages)
    return np.cumsum(simulate(model, Stops.at(ages), np.ones((1, runs)), SEED).hazard)


def _mean_failures(ages: Floats, pilot: Floats, model: IntensityModel, precise: bool) -> Floats:
    """Φ: the expected failures from new to each age."""
    if model.form.repair == MINIMAL or model.ageing == 0:
        return hazard_over(model, 0.0, ages)
    mean, done = np.zeros(len(ages)), 0
    if model.form.repair in (ARA_1, PERFECT) and model.form.baseline == "power" and model.beta > 1 and not model.floor:
        solved = _kijima_1_mean(model, ages, 240 if precise else 80)
        mean[: len(solved)], done = solved, len(solved)
    for most, many, few in _STAGES:
        upto = int(np.searchsorted(pilot, most))
        if upto > done:
            first = max(done - 1, 0)
            hazard = simulate(model, Stops.at(ages[first:upto]), np.ones((1, many if precise else few)), SEED).hazard
            mean[done:upto] = (mean[first] if done else 0) + np.cumsum(hazard[done - first :])
            done = upto
    return mean


def _kijima_1_mean(model: IntensityModel, ages: Floats, steps: int) -> Floats:
    """Φ at the leading ages, as far as the integral equation keeps its accuracy: about 25 failures."""
    theta, beta = 0.0 if model.form.repair == PERFECT else model.theta_repair, model.beta
    scaled = ages / model.eta
    covered = scaled[scaled * beta * (theta * scaled + 1) ** (beta - 1) <= 60]
    if not len(covered):
        return covered
    grid = np.linspace(0, covered[-1], steps + 1)
    mean = _solve_renewal_equation(beta, theta, grid)
    # Φ/Λ0 starts at 1 and varies slowly, so it interpolates well even inside the first step.
    ratio = np.r_[1.0, mean[1:] / grid[1:] ** beta]
    return covered**beta * np.exp(_smooth(grid, np.log(ratio), covered))


def _smooth(x: Floats, y: Floats, at: Floats) -> Floats:
    """Cubic interpolation through the four nearest points of an even grid."""
    first = np.clip((at / x[1]).astype(int) - 1, 0, len(x) - 4)
    u = at / x[1] - first
    weights = (
        -(u - 1) * (u - 2) * (u - 3) / 6,
        u * (u - 2) * (u - 3) / 2,
        -u * (u - 1) * (u - 3) / 2,
        u * (u - 1) * (u - 2) / 6,
    )
    return np.sum([weight * y[first + k] for k, weight in enumerate(weights)], axis=0)


@compiled
def _solve_renewal_equation(beta: float, theta: float, grid: Floats) -> Floats:
    """Φ(t) = F(t | 0) + ∫ F(t | s) dΦ(s), where a repair at s leaves the virtual age θs (Kijima, 1989).

    Midpoint rule.
    """
    middles = (grid[1:] + grid[:-1]) / 2
    left = (theta * middles) ** beta
    mean, gains = np.zeros(len(grid)), np.zeros(len(middles))
    oldest = 0
    for i in range(1, len(grid)):
        # In survival form: the chance that the last repair fell in each step sums to the chance of any failure.
        rest = -math.expm1(-(grid[i] ** beta))
        for j in range(oldest, i - 1):
            hazard = (grid[i] - (1 - theta) * middles[j]) ** beta - left[j]
            oldest += j == oldest and hazard > 25
            rest -= gains[j] * math.exp(-hazard)
        gains[i - 1] = rest / math.exp(left[i - 1] - (grid[i] - (1 - theta) * middles[i - 1]) ** beta)
        mean[i] = mean[i - 1] + gains[i - 1]
    return mean


def _options(machine: Machine, scope: Scope) -> Options | NoOptimum:
    if not machine.wears:
        return NoOptimum.NO_WEAR
    if machine.whole and machine.current.tiers:
        return NoOptimum.WHOLE_MACHINE_UNSERVICED
    ages = age_grid(machine)
    means = [for_all_models(part, partial(_mean_failures, ages, _pilot(part.model, ages))) for part in machine.parts]
    fine = np.geomspace(ages[0], ages[-1], 600)
    failures = refined(ages, np.stack(means, axis=-1), fine) / fine[:, None]
    return Options(fine, failures, {OVERHAUL: 1 / fine}, lambda _, age: Schedule(overhaul=age), ages=fine)


POLICY = PERIODIC = Policy("periodic", 20, _options, setting="interval")
