"""Does the fitted model describe the data, and does it predict them?"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import optimize, special

from reliability_core.arrays import Floats, count_within, run_starts
from reliability_core.errors import InputError
from reliability_core.histories import NO_ACTION
from reliability_core.models.covariates import Covariates
from reliability_core.models.fitting import Fit, fit_form
from reliability_core.models.model import ARA_INF, ARI_INF, Form
from reliability_core.models.prediction import Track, track_of
from reliability_core.models.problem import Problem

_BINS = 6


@dataclass(frozen=True, eq=False)
class RescaledGaps:
    """∫λ between failures, which is unit exponential if the model is right. The last of each asset is censored."""

    sizes: Floats
    observed: np.ndarray

    def plot_points(self) -> tuple[Floats, Floats]:
        """Each observed gap against its Nelson-Aalen cumulative hazard: on the diagonal for a good fit."""
        order = np.argsort(self.sizes, kind="stable")
        hazard = np.cumsum(self.observed[order] / np.arange(len(order), 0, -1))
        return self.sizes[order][self.observed[order]], hazard[self.observed[order]]

    def p_value(self) -> float:
        """Chi-square of failures against rescaled time spent, in bands of equal probability."""
        edges = np.r_[-np.log1p(-np.arange(_BINS) / _BINS), self.sizes.max() + 10]
        spent = np.diff([np.minimum(self.sizes, edge).sum() for edge in edges])
        return _chi_square(np.histogram(self.sizes[self.observed], edges)[0], spent)


def with_times(fit: Fit) -> Fit:
    """The fit on histories whose failures have a random time within their day, where the records give only dates.

    Gaps of whole days are no exponential sample, however right the model is.
    """
    histories = fit.histories
    if not histories.half_day:
        return fit
    owner, half = histories.owner, histories.half_day
    rows, shifts = histories.tie_shifts
    noon = histories.age - pd.Series(shifts, rows).reindex(histories.rows, fill_value=0.0).to_numpy()
    moved = noon + np.random.default_rng(1).uniform(-half, half, len(owner))
    inside = histories.failed & (moved > histories.entry[owner]) & (moved < histories.end[owner])
    age = np.where(inside, moved, histories.age)
    order = np.lexsort((age, owner))
    timed = replace(histories, age=age[order], action=histories.action[order], rows=histories.rows[order], half_day=0.0)
    return replace(fit, problem=Problem(timed, fit.form, fit.problem.covariates.take(order)))


def rescaled_gaps(track: Track) -> RescaledGaps:
    """∫λ between each asset's failures.

    Where a day holds one failure at most, it is the discrete rescaling of Haslinger, Pipa and Brown (2010).
    """
    if track.fit.histories.half_day and track.fit.histories.ties[0]:
        track = track_of(with_times(track.fit))
    histories = track.fit.histories
    closing = np.flatnonzero(histories.failed | (histories.action == NO_ACTION))
    sizes, observed = np.add.reduceat(track.expected, np.r_[0, closing[:-1] + 1]), histories.failed[closing]
    if histories.half_day:
        chance = (2 * histories.half_day * track.intensity(closing[observed])).clip(1e-12, 0.9)
        within = -np.log1p(-chance * np.random.default_rng(1).random(len(chance)))
        sizes[observed] = -np.log1p(-chance) / chance * (sizes[observed] - chance).clip(0) + within
    return RescaledGaps(sizes, observed)


def _chi_square(observed: np.ndarray, expected: Floats) -> float:
    usable = expected >= 3
    if usable.sum() < 3:
        return 1.0
    return float(special.chdtrc(usable.sum() - 1, ((observed - expected)[usable] ** 2 / expected[usable]).sum()))


def _expected_by(track: Track, ages: Floats) -> Floats:
    """The whole fleet's ∫λ up to each age."""
    histories, expected = track.fit.histories, track.expected
    totals = []
    for age in ages:
        open_now = np.flatnonzero((histories.since < age) & (age < histories.age))
        partly = track.hazard_into(open_now, age - histories.since[open_now]).sum()
        totals.append(expected[histories.age <= age].sum() + partly)
    return np.array(totals)


def age_p_value(track: Track) -> float:
    """Chi-square of observed against expected failures, in bands of age."""
    histories = track.fit.histories
    edges = np.linspace(histories.entry.min(), histories.end.max(), _BINS + 1)
    return _chi_square(np.histogram(histories.age[histories.failed], edges)[0], np.diff(_expected_by(track, edges)))


def fitted_mean_function(track: Track) -> tuple[Floats, Floats]:
    """Ages, and each asset's ∫λ averaged over those at risk: the model's answer to the MCF."""
    histories = track.fit.histories
    edges = np.unique(np.r_[histories.entry, histories.end])
    edges = edges[:: len(edges) // 400 + 1]
    ages = np.union1d(np.linspace(histories.entry.min(), histories.end.max(), 120), edges)
    middles = (ages[1:] + ages[:-1]) / 2
    at_risk = np.searchsorted(np.sort(histories.entry), middles) - np.searchsorted(np.sort(histories.end), middles)
    return ages, np.r_[0, np.cumsum(np.diff(_expected_by(track, ages)) / np.maximum(at_risk, 1))]


@dataclass(frozen=True)
class Backtest:
    """A fit on each asset's first `cut` of running, scored on the rest, each failure from all that came before it."""

    cut: float
    observed: int
    predicted: float
    predicted_constant: float
    gain: float
    """The log-likelihood of the later failures, less that under a constant rate."""


def backtest(fit: Fit) -> Backtest | None:
    """Hold out the last 30% of failures. `None` if either part would be too small to judge by."""
    histories = fit.histories
    elapsed = histories.age - histories.entry[histories.owner]
    cut = float(np.quantile(elapsed[histories.failed], 0.7))
    later = elapsed > cut * (1 + 1e-9)
    observed = int((histories.failed & later).sum())
    if observed < 6 or histories.failures - observed < 14:
        return None
    # The first event past the cut becomes the end of the shortened history.
    kept = np.flatnonzero(count_within(later, run_starts(histories.owner)) == 0)
    early = replace(
        histories,
        offsets=np.searchsorted(kept, histories.offsets),
        age=np.where(later, histories.entry[histories.owner] + cut * (1 + 1e-9), histories.age)[kept],
        action=np.where(later, NO_ACTION, histories.action)[kept],
        rows=histories.rows[kept],
    )
    scores = []
    for form in (fit.form, Form(baseline="constant", frailty=fit.form.frailty)):
        covariates = fit.problem.covariates
        covariates = covariates if form is fit.form else replace(Covariates.none(histories), offset=covariates.offset)
        try:
            before = fit_form(early, form, covariates.take(kept), rough=True)
        except InputError:
            return None
        whole = Problem(histories, form, covariates)
        values = whole.carried(before.problem, before.values)
        total = whole.evaluate(values, best_scale=False)[0]
        early_track = track_of(before)
        ahead = track_of(Fit(whole, values, total, True)).totals - early_track.totals
        scores.append((total - before.log_likelihood, float(ahead @ early_track.frailties)))
    return Backtest(cut, observed, scores[0][1], scores[1][1], scores[0][0] - scores[1][0])


def cross_check(fit: Fit, seed: int = 1) -> dict[str, float]:
    """The highest log-likelihood that each of three global optimisers finds, none starting from the fit."""
    problem = fit.problem
    free = problem.parameters[1:]
    if not free:
        return {}
    bounds = [(0.0, np.pi / 2) if p.kind == "share" else p.bounds for p in free]

    def cost(xs: Floats) -> float:
        values = problem.neutral.copy()
        values[[p.place for p in free]] = [p.value(x) for p, x in zip(free, xs, strict=True)]
        return min(-problem.evaluate(values)[0], 1e12)

    starts = np.random.default_rng(seed).uniform(
        [low for low, _ in bounds], [high for _, high in bounds], size=(12, len(free))
    )
    return {
        "Multistart": -min(optimize.minimize(cost, start, bounds=bounds).fun for start in starts),
        "Simulated annealing": -optimize.dual_annealing(cost, bounds, rng=seed, maxiter=200).fun,
        "Differential evolution": -optimize.differential_evolution(cost, bounds, rng=seed, tol=0, atol=0.01).fun,
    }


def memory_scan(fit: Fit) -> pd.DataFrame:
    """The log-likelihood of ARA_m and ARI_m repair against the memory m, which is infinite in the last rows."""
    longest = int(np.clip(fit.histories.counts.max(), 1, 100))
    memories = sorted({*range(1, min(longest, 15) + 1), *np.geomspace(1, longest, 12).round().astype(int).tolist()})
    base = replace(fit.form, baseline="power") if fit.form.baseline == "constant" else replace(fit.form, floor=False)
    rows = []
    for family in (ARA_INF, ARI_INF):
        near = fit
        for memory in [*memories, None]:
            form = replace(base, repair=replace(family, memory=memory))
            near = fit_form(fit.histories, form, fit.problem.covariates, near)
            rows.append((family.family.upper(), memory or np.inf, near.log_likelihood))
    return pd.DataFrame(rows, columns=["family", "memory", "log_likelihood"])
