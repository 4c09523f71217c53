"""A fitted model followed along the recorded histories: virtual age, reliability and expected failures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from reliability_core.arrays import Floats, Ints
from reliability_core.errors import InputError
from reliability_core.histories import FAILURE, FIRST_PM, NO_ACTION, REPLACEMENT
from reliability_core.models.entry import opening_ages
from reliability_core.models.fitting import Fit
from reliability_core.models.model import IntensityModel
from reliability_core.models.problem import pms_so_far
from reliability_core.models.state import new_states, rules_of, trace, values_of


def hazard_over(model: IntensityModel, virtual_age: Floats | float, duration: Floats | float) -> Floats:
    """Λ0(V + x) − Λ0(V) + cx: the expected failures over the next x under minimal repair."""
    v, x = np.asarray(virtual_age), np.asarray(duration)
    if model.form.baseline == "log-linear":
        rise = np.minimum(model.growth * x, 300)
        return np.exp(np.minimum(model.growth * v, 300)) * x * special.exprel(rise) / model.eta
    return ((v + x) / model.eta) ** model.beta - (v / model.eta) ** model.beta + model.floor * x


def reliability(model: IntensityModel, virtual_age: float, duration: float) -> float:
    """The chance of no failure over the next `duration`, with no maintenance in it."""
    return math.exp(-float(hazard_over(model, virtual_age, duration)))


@dataclass(frozen=True, eq=False)
class Track:
    """By event, for the stretch that it ends: the opening `virtual_age`, the ARI `reduction`, the `weight` of
    covariates, hazard factors and offset, and `hazard`, the integrated intensity before frailty. By asset: its last
    state and weight."""

    fit: Fit
    virtual_age: Floats
    reduction: Floats
    weight: Floats
    hazard: Floats
    states: Floats
    weights_now: Floats

    @property
    def totals(self) -> Floats:
        """Each asset's expected failures, if it were an average one."""
        return np.add.reduceat(self.hazard, self.fit.histories.offsets[:-1])

    @property
    def frailties(self) -> Floats:
        """Each asset's multiplier, shrunk toward the fleet: the mean of its gamma posterior."""
        variance = self.fit.model.frailty
        return (1 + variance * self.fit.histories.counts) / (1 + variance * self.totals)

    @property
    def expected(self) -> Floats:
        """The integrated intensity of each stretch, frailty included."""
        return self.hazard * self.frailties[self.fit.histories.owner]

    def unweighted_intensity(self, events: Ints) -> Floats:
        """At these events, for an average asset in average conditions. With dates only, over the day of each."""
        histories = self.fit.histories
        duration = (histories.age - histories.since)[events]
        last = np.minimum(max(2 * histories.half_day, 1e-6 * histories.exposure / len(histories.age)), duration).clip(
            1e-12
        )
        ending = hazard_over(self.fit.model, self.virtual_age[events] + (duration - last).clip(0), last) / last
        return np.maximum(ending - self.reduction[events], 0)

    def intensity(self, events: Ints) -> Floats:
        """At these events."""
        return (
            self.unweighted_intensity(events) * self.weight[events] * self.frailties[self.fit.histories.owner[events]]
        )

    def hazard_into(self, events: Ints, duration: Floats) -> Floats:
        """∫λ from the opening of each event's stretch, if nothing happened for `duration`."""
        plain = hazard_over(self.fit.model, self.virtual_age[events], duration) - self.reduction[events] * duration
        return np.maximum(plain, 0) * self.weight[events] * self.frailties[self.fit.histories.owner[events]]


def track_of(fit: Fit) -> Track:
    """The fitted model followed through its own histories."""
    histories, model = fit.histories, fit.model
    states = new_states(model, opening_ages(histories, model.form) * model.entry_share)
    stretches = trace(
        histories.offsets,
        states,
        (histories.age - histories.since) / model.eta,
        histories.action,
        values_of(model, histories.pm_types),
        rules_of(model.form),
    )
    weight = covariate_weights(fit)
    if model.hazard_factor != 1:
        weight = weight * model.hazard_factor ** pms_so_far(histories)
    now = weight[histories.offsets[1:] - 1]
    weight, reduction = weight * fit.problem.covariates.offset, stretches[:, 1] / model.eta + model.floor
    return Track(fit, stretches[:, 0] * model.eta, reduction, weight, stretches[:, 2] * weight, states, now)


def covariate_weights(fit: Fit) -> Floats:
    return np.exp(fit.problem.covariates.matrix @ np.array(list(fit.model.coefficients.values())))


def scaled(model: IntensityModel, factor: float) -> IntensityModel:
    """The same model with its intensity multiplied by a factor."""
    return replace(model, eta=model.eta * factor ** (-1 / model.beta))


def under_conditions(model: IntensityModel, values: Mapping[str, float]) -> IntensityModel:
    """The model with its covariates held at these values."""
    exponent = sum(coefficient * values[name] for name, coefficient in model.coefficients.items())
    if abs(exponent) > 30:
        raise InputError("Those conditions are far outside any that the model describes. Bring them nearer.")
    return replace(scaled(model, math.exp(exponent)), coefficients={})


def typical_model(fit: Fit) -> IntensityModel:
    """The model of an average asset in the mix of conditions that the records show."""
    if not fit.model.coefficients:
        return fit.model
    factor = float(np.average(covariate_weights(fit), weights=fit.histories.age - fit.histories.since))
    return replace(scaled(fit.model, factor), coefficients={})


def asset_multipliers(track: Track) -> pd.DataFrame:
    """Each asset's failure rate against its fleet, with a 95% interval, worst first."""
    histories, shape = track.fit.histories, 1 / max(track.fit.model.frailty, 1e-9)
    low, high = (special.gammaincinv(shape + histories.counts, q) / (shape + track.totals) for q in (0.025, 0.975))
    table = pd.DataFrame({"asset": histories.assets, "failures": histories.counts, "expected": track.totals})
    return table.assign(multiplier=track.frailties, low=low, high=high).sort_values("multiplier", ascending=False)


def pm_intervals(track: Track, asset: int) -> pd.DataFrame:
    """One row for each run between PMs; or between repairs, where the asset had no planned work.

    `reliability` is the chance, seen from its start, of getting through with no failure. `expected` follows the
    repairs that were made in it. `first` is the event whose stretch opens it. It is `complete` if both its ends are
    jobs, and `planned` if they are no repairs.
    """
    histories = track.fit.histories
    events = np.arange(histories.offsets[asset], histories.offsets[asset + 1])
    action = histories.action[events]
    planned = (action >= FIRST_PM) | (action == REPLACEMENT)
    closing = np.flatnonzero((planned if planned.any() else action == FAILURE) | (action == NO_ACTION))
    opening = np.r_[0, closing[:-1] + 1]
    names = np.array(histories.action_names, dtype=object)
    table = pd.DataFrame(
        {
            "first": events[opening],
            "start": histories.since[events[opening]],
            "end": histories.age[events[closing]],
            "after": ["Start of records", *names[action[closing[:-1]]]],
            "until": names[action[closing]],
            "complete": (opening > 0) & (action[closing] != NO_ACTION),
            "planned": planned.any(),
            "expected": np.add.reduceat(track.expected[events], opening),
            "observed": np.add.reduceat(histories.failed[events].astype(int), opening),
        }
    )
    table = table[table["end"] > table["start"]].reset_index(drop=True)
    table["reliability"] = np.exp(
        -track.hazard_into(table["first"].to_numpy(), (table["end"] - table["start"]).to_numpy())
    )
    return table


def reliability_curve(track: Track, intervals: pd.DataFrame) -> tuple[Floats, Floats]:
    """Ages and conditional reliability through every interval, each starting again from 1."""
    shares = np.linspace(0, 1, int(np.clip(4000 // len(intervals), 2, 24)))
    duration = np.outer(intervals["end"] - intervals["start"], shares).ravel()
    hazard = track.hazard_into(np.repeat(intervals["first"].to_numpy(), len(shares)), duration)
    return np.repeat(intervals["start"].to_numpy(), len(shares)) + duration, np.exp(-hazard)


def virtual_age_curve(track: Track, asset: int) -> tuple[Floats, Floats]:
    """Real and virtual age at both ends of every stretch."""
    histories = track.fit.histories
    span = histories.span(asset)
    since, age, opening = histories.since[span], histories.age[span], track.virtual_age[span]
    return np.column_stack([since, age]).ravel(), np.column_stack([opening, opening + age - since]).ravel()
