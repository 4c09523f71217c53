"""What explains when failures fall in the runs between services: wear, the last visit, or the next one?

The failure rate is a floor plus a mix of fixed shapes, with weights of zero or more. Wear rises with the running since
a service. Early failures die away after a visit. Backlog is work that is saved up for the next one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from reliability_core.arrays import Bools, Floats
from reliability_core.histories import Histories

_POWERS = np.array([1.3, 1.7, 2.3, 3.2, 4.5, 7.0])[:, None]
_STEPS = np.arange(0.2, 1, 0.1)[:, None]
_WINDOWS = np.arange(0.04, 0.41, 0.03)[:, None]
_DECAYS = np.array([0.01, 0.03, 0.07, 0.15])[:, None]
"""Steps, widths and mean delays are in mean runs."""
_FLOOR, _WEAR, _EARLY, _BACKLOG = range(4)


@dataclass(frozen=True)
class RunShapes:
    """`wear`, `early` and `backlog` are the deviances that each explains and the others cannot.

    Wear may be any rise, however abrupt, so the two are told apart only where runs vary in length. `backlog_alone` is
    what backlog explains with no wear. A `reach` is the share of a run that holds 19 in 20 such failures. `z_shorter`
    is standard normal, or less, unless the runs that end soon after a failure were cut short, as when a breakdown
    brings the service forward.
    """

    wear: float
    early: float
    backlog: float
    backlog_alone: float
    early_reach: float
    backlog_reach: float
    z_shorter: float


def last_part(lengths: Floats, share: float, half_day: float) -> Floats:
    """That share of each run. With dates only it is just under whole days, since a date stands for all of its day."""
    if not half_day:
        return share * lengths
    days = np.round(lengths / (2 * half_day)).clip(1)
    return (np.ceil(share * days) - 0.05) * lengths / days


def run_shapes(histories: Histories, renewals: Sequence[Bools], longest: float) -> RunShapes | None:
    """`renewals` marks the visits, then those with each heavier service. `None` with under ten failures in whole runs.

    Runs of over `longest` times the usual are left out, since a service may be missing from them.
    """
    last, following = histories.around(renewals[0])
    length, pace = np.where(following > last, following - last, np.nan), histories.pace(renewals[0])
    usual = length <= longest * pace
    runs, failed = renewals[0] & usual, histories.failed & usual
    if failed.sum() < 10:
        return None
    mean, age = length[runs].mean(), histories.age[failed]
    # With dates only, a failure lies somewhere in the day's running that its age ends.
    age = age - np.minimum(2 * histories.half_day, age - last[failed]) * np.random.default_rng(1).random(len(age))
    lengths, since, until = length[runs] / mean, (age - last[failed]) / mean, (following[failed] - age) / mean
    near = _near_visit(lengths)[1]
    shapes = [
        (_FLOOR, np.ones((1, len(age))), lengths[None]),
        (_WEAR, since > _STEPS, (lengths - _STEPS).clip(1e-9)),
        (_EARLY, _near_visit(since)[0], near),
        (_BACKLOG, _near_visit(until)[0], near),
    ]
    for visits in renewals:
        # Before an asset's first such service, its wear counts from the start of the run.
        before = np.nan_to_num(last - histories.around(visits)[0]) / mean
        rate = _POWERS * (before[failed] + since) ** (_POWERS - 1)
        shapes.append((_WEAR, rate, (before[runs] + lengths) ** _POWERS - before[runs] ** _POWERS))
    kinds = np.concatenate([np.full(len(rate), kind) for kind, rate, _ in shapes])
    density = np.vstack([rate / totals.sum(axis=1, keepdims=True) for _, rate, totals in shapes]) * lengths.sum()

    def without(*left_out: int) -> float:
        return _mixture(density[~np.isin(kinds, left_out)])[0]

    (whole, shares), unworn = _mixture(density), without(_WEAR)
    early_reach, backlog_reach = (_reach(shares[kinds == kind]) for kind in (_EARLY, _BACKLOG))
    # A longer run has more failures, so a failure's own run is long on average. The plain mean errs on the safe side.
    ended = np.log(length / pace)[failed][until < backlog_reach]
    logs = np.log(length / pace)[runs]
    return RunShapes(
        wear=whole - unworn,
        early=whole - without(_EARLY),
        backlog=whole - without(_BACKLOG),
        backlog_alone=unworn - without(_WEAR, _BACKLOG),
        early_reach=early_reach,
        backlog_reach=backlog_reach,
        z_shorter=float((logs.mean() - ended).sum() / (logs.std() * math.sqrt(len(ended)) + 1e-9)),
    )


def _near_visit(distance: Floats) -> tuple[Floats, Floats]:
    """Each window and decay at these distances from a visit, and its integral up to there."""
    dying = np.exp(-distance / _DECAYS)
    return (
        np.vstack([(distance < _WINDOWS) / _WINDOWS, dying / _DECAYS]),
        np.vstack([np.minimum(distance / _WINDOWS, 1), 1 - dying]),
    )


def _reach(shares: Floats) -> float:
    grid = np.linspace(0, 0.5, 101)
    return float(np.interp(0.95, shares @ _near_visit(grid)[1] / shares.sum(), grid))


def _mixture(density: Floats) -> tuple[float, Floats]:
    """Twice the Poisson log-likelihood at the best shares of zero or more, and those shares: by Newton steps.

    `density` has a row for each shape, the floor first, and a column for each failure.
    """
    size, count = density.shape
    shares, total = np.r_[0.5, np.full(size - 1, 0.5 / size)], -np.inf
    for _ in range(40):
        scores = density / (shares @ density)
        curvature = scores @ scores.T / count
        root = linalg.cholesky(curvature + 1e-8 * (1 + curvature.max()) * np.eye(size))
        target = optimize.nnls(root, linalg.solve_triangular(root, 2 * scores.mean(axis=1) - 1, trans="T"))[0]
        tried = shares + np.array([0.999, 0.9, 0.5, 0.1, 0.0])[:, None] * (target - shares)
        totals = np.log(tried @ density).sum(axis=1) - count * tried.sum(axis=1)
        shares, gain, total = tried[totals.argmax()], totals.max() - total, float(totals.max())
        if gain < 0.01:
            break
    return 2 * total, shares
