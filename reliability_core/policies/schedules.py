"""The failure rate under any repeating schedule: today's, none at all, a tiered one, or the planner's own."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reliability_core.arrays import Floats
from reliability_core.errors import InputError
from reliability_core.histories import FIRST_PM, NO_ACTION
from reliability_core.models.model import ARA_INF, MINIMAL, PERFECT, IntensityModel
from reliability_core.models.schedule import OVERHAUL, Schedule, stops_for
from reliability_core.models.simulation import Stops, hazard_without_failures, simulate
from reliability_core.models.state import THETA, new_states, values_of
from reliability_core.policies.machine import Machine, Part
from reliability_core.policies.options import SEED, Options, for_all_models

_MOST_VISITS = 20_000
_STEPS = {True: 15_000, False: 250}
"""Events simulated for each schedule: for the estimate, and for a bootstrap draw."""


@dataclass(frozen=True, eq=False)
class _Trial:
    """Schedules side by side. Each is scored over its `counted` stretches, which last `length` in all."""

    stops: Stops
    counted: np.ndarray
    length: Floats

    def rates(self, model: IntensityModel, runs: int) -> Floats:
        if model.form.repair == MINIMAL:
            hazard = hazard_without_failures(model, self.stops)
        else:
            frailties = np.tile(_spread_of_assets(model.frailty, runs), (len(self.length), 1))
            hazard = simulate(model, self.stops, frailties, SEED, common_random_numbers=True).hazard
        return np.add.reduceat(hazard * self.counted, self.stops.offsets[:-1]) / self.length


class _SteadyCycles:
    """The steady state under minimal repair and PMs that act on all age.

    A cycle that opens at V closes at aV + b, so settles at b/(1 − a). That age is capped at the horizon, for draws in
    which the PMs do next to nothing.
    """

    def __init__(self, model: IntensityModel, schedules: Sequence[Schedule], horizon: float) -> None:
        self._horizon, self._length = horizon, np.array([schedule.visits * schedule.interval for schedule in schedules])
        cycles = [_one_cycle(model, schedule) for schedule in schedules]
        self._stops = Stops.joined(cycles)
        types = FIRST_PM + np.arange(len(model.theta_pm))
        # For each stretch, how many PMs of each type come between it and the end of its cycle.
        self._ahead = np.vstack([np.cumsum((cycle.action[:, None] == types)[::-1], axis=0)[::-1] for cycle in cycles])

    def rates(self, model: IntensityModel, precise: bool) -> Floats:
        stops, firsts = self._stops, self._stops.offsets[:-1]
        kept = np.exp(self._ahead @ np.log(np.maximum(values_of(model, stops.pm_types)[THETA + FIRST_PM :], 1e-300)))
        settled = np.add.reduceat(stops.duration * kept, firsts) / np.maximum(1 - kept[firsts], 1e-12)
        states = new_states(model, np.minimum(settled, self._horizon))
        return np.add.reduceat(hazard_without_failures(model, stops, states), firsts) / self._length


def _one_cycle(model: IntensityModel, schedule: Schedule) -> Stops:
    cycle = schedule.visits * schedule.interval
    return stops_for(model, schedule.jobs(cycle + schedule.interval / 2), 0.0, cycle)


def _spread_of_assets(variance: float, runs: int) -> Floats:
    """The mean frailty of each of up to eight equally likely bands, repeated to fill the runs."""
    if variance < 1e-3:
        return np.ones(runs)
    bands, shape = min(runs, 8), 1 / variance
    means = bands * np.diff(special.gammainc(shape + 1, special.gammaincinv(shape, np.linspace(0, 1, bands + 1))))
    return np.resize(means, runs - runs % bands)


def _stops(model: IntensityModel, schedule: Schedule, end: float, pause: float) -> Stops:
    """The schedule's jobs from new until just before `end`, made from one cycle; with none, a stop at `pause`."""
    if not schedule.tiers:
        return stops_for(model, [(pause, "")], 0.0, end)
    cycle, one = schedule.visits * schedule.interval, _one_cycle(model, schedule)
    duration, action = (np.tile(column[:-1], math.ceil(end / cycle)) for column in (one.duration, one.action))
    kept = np.cumsum(duration) < end * (1 - 1e-9)
    duration, action = np.r_[duration[kept], end - duration[kept].sum()], np.r_[action[kept], NO_ACTION]
    return Stops(np.array([0, len(action)]), duration, action, np.ones(len(action)), one.pm_types)


def _trial(model: IntensityModel, schedules: Sequence[Schedule], warm_up: float, span: float) -> _Trial:
    """From new: to the overhaul if there is one; else over `span`, after `warm_up`, both in whole cycles."""
    parts, counted, lengths = [], [], []
    for schedule in schedules:
        start, end = warm_up, warm_up + span
        if schedule.overhaul < math.inf:
            start, end = 0.0, schedule.overhaul
        elif warm_up and schedule.tiers:
            cycle = schedule.visits * schedule.interval
            start = math.ceil(warm_up / cycle) * cycle
            end = start + math.ceil(span / cycle) * cycle
        if end / schedule.interval > _MOST_VISITS:
            raise InputError(
                f"That schedule makes over {_MOST_VISITS:,} visits in a machine's life. Lengthen its interval."
            )
        parts.append(_stops(model, schedule, end, start))
        counted.append(np.cumsum(parts[-1].duration) > start * (1 + 1e-9))
        lengths.append(end - start)
    return _Trial(Stops.joined(parts), np.concatenate(counted), np.array(lengths))


def _settling_span(model: IntensityModel, schedule: Schedule, horizon: float) -> float | None:
    """An age by which the failure rate has settled, or `None` if it does not within a machine's life."""
    form = model.form
    if model.hazard_factor != 1 and schedule.tiers:
        return None
    if model.ageing == 0:
        return horizon
    if form.repair == PERFECT and form.baseline == "power":
        # Long lives must have had time to come in, and regular ones to fall out of step.
        lives = max(2 * math.gamma(1 + 2 / model.beta) / math.gamma(1 + 1 / model.beta), 2 + model.beta**2 / 3)
        return min(model.eta * lives, horizon if schedule.tiers and form.pm != MINIMAL else math.inf)
    if form.repair not in (ARA_INF, PERFECT) and not (schedule.tiers and form.pm in (ARA_INF, PERFECT)):
        return None
    cycle = schedule.visits * schedule.interval if schedule.tiers else 0.0
    for span in (horizon / 4, horizon / 2, horizon):
        early, late = (
            _trial(model, [schedule], max(warm, cycle), span).rates(model, 300)[0] for warm in (span / 2, 2 * span)
        )
        if abs(early / max(late, 1e-300) - 1) < (0.01 if span < horizon else 0.04):
            return span
    return None


def failure_rates(part: Part, schedules: Sequence[Schedule], like: Schedule, horizon: float) -> tuple[Floats, bool]:
    """Failures a unit of age, shape (models, schedules); and whether they are averages from new to the horizon.

    That is decided once, for the schedule `like`, so that all the schedules and draws stand on one footing.
    """
    model = part.model
    if model.form.baseline == "constant" and model.hazard_factor == 1:
        return np.array([np.full(len(schedules), 1 / draw.eta) for draw in part.models]), False
    if (
        model.form.pm == MINIMAL
        and model.hazard_factor == 1
        and all(s.tiers and s.overhaul == math.inf for s in schedules)
    ):
        rates, over_horizon = failure_rates(part, [Schedule()], Schedule(), horizon)
        return np.repeat(rates, len(schedules), axis=1), over_horizon
    span = _settling_span(model, replace(like, overhaul=math.inf), horizon)
    late = np.array([part.lateness if schedule.tiers else 1.0 for schedule in schedules])
    repeating = all(schedule.tiers and schedule.overhaul == math.inf for schedule in schedules)
    if span and repeating and model.form.repair == MINIMAL and model.form.pm in (ARA_INF, PERFECT):
        rates = for_all_models(part, _SteadyCycles(model, schedules, horizon).rates)
    else:
        trial = _trial(model, schedules, span or 0.0, span or horizon)
        visits = np.mean(trial.stops.action != NO_ACTION) * len(trial.counted) / len(schedules)
        runs = (1 if len(schedules) > 10 else 10) / (np.mean(trial.rates(model, 2) * trial.length) * 2 + visits + 2)
        rates = for_all_models(part, lambda draw, precise: trial.rates(draw, math.ceil(runs * _STEPS[precise])))
    if part.modes and repeating:
        rival = part.modes.rates(schedules)
        rates[0] += part.modes.share * (rival[0] - rates[0])
        rates[part.modes.rows] = rival[part.modes.rows]
    return late * rates, span is None and any(schedule.overhaul == math.inf for schedule in schedules)


def job_rates(schedule: Schedule) -> dict[str, float]:
    """Jobs of each kind a unit of age."""
    if schedule.overhaul < math.inf:
        counts = Counter([OVERHAUL, *(name for _, name in schedule.jobs(schedule.overhaul))])
        return {name: count / schedule.overhaul for name, count in counts.items()}
    counts = Counter(name for visit in range(1, schedule.visits + 1) for name in schedule.due_at(visit))
    return {name: count / (schedule.visits * schedule.interval) for name, count in counts.items()}


def one_schedule(machine: Machine, schedule: Schedule) -> Options:
    """The options of a policy with nothing to tune."""
    like = machine.current if schedule.tiers and machine.current.tiers else schedule
    scored = [failure_rates(part, [schedule], like, machine.horizon) for part in machine.parts]
    jobs = {name: np.array([rate]) for name, rate in job_rates(schedule).items()}
    x = np.array([min(schedule.interval, schedule.overhaul)])
    failures = np.stack([rates for rates, _ in scored], axis=-1)
    return Options(x, failures, jobs, lambda *_: schedule, over_horizon=any(over for _, over in scored))
