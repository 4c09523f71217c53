"""What the runs between services show: their shapes, and the services missing from them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain import log_of
from scipy import optimize

from reliability_core.diagnostics.missing_services import missing_services
from reliability_core.diagnostics.run_shapes import _mixture, run_shapes
from reliability_core.histories import histories_of


def fleet(failures, seed=1, lost=0.0, skipped=0.0):
    """`failures` gives the ages into a run of some length."""
    rng, rows = np.random.default_rng(seed), []
    for asset in range(8):
        start = 0.0
        for _ in range(50):
            length = 250 * rng.uniform(0.85, 1.15) * (1 + (rng.random() < skipped))
            rows += [(asset, start + age, "failure") for age in failures(rng, length)]
            start += length
            rows += [(asset, start, "pm")] * (rng.random() >= lost)
    histories = histories_of(log_of(rows))
    return histories, histories.visits(histories.services)


def wear(rng, length):
    return length * rng.random(rng.poisson((length / 220) ** 2.5)) ** (1 / 2.5)


@pytest.mark.parametrize(
    ("shown", "failures"),
    [
        (["wear"], wear),
        (["wear"], lambda rng, length: rng.uniform(150, length, rng.poisson((length - 150) / 80))),
        (["backlog"], lambda rng, length: length - rng.exponential(25, rng.poisson(1)).clip(0.1, 200)),
        (["early"], lambda rng, length: rng.exponential(15, rng.poisson(1))),
        ([], lambda rng, length: []),
    ],
)
def test_each_cause_shows_as_itself_and_no_other(shown, failures):
    histories, visits = fleet(lambda rng, length: [*failures(rng, length), *rng.uniform(0, length, rng.poisson(0.5))])
    shapes = run_shapes(histories, [visits], 1.6)
    assert [name for name in ("wear", "early", "backlog") if getattr(shapes, name) > 12] == shown


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.integers(0, 10_000), st.integers(2, 6))
@pytest.mark.slow
def test_the_mixture_reaches_the_peak_that_a_general_optimiser_finds(seed, size):
    density = np.vstack([np.ones(60), np.random.default_rng(seed).exponential(size=(size - 1, 60))])
    best = optimize.minimize(
        lambda shares: 60 * shares.sum() - np.log(shares @ density).sum(), np.ones(size), bounds=[(1e-9, 5)] * size
    )
    assert _mixture(density)[0] == pytest.approx(-2 * best.fun, abs=0.05)


def test_a_skipped_service_is_told_from_an_unrecorded_one():
    lost, skipped = (missing_services(*fleet(wear, **{cause: 0.1}), 1.6) for cause in ("lost", "skipped"))
    assert lost.z > 2.5 and skipped.z < 0
    assert len(lost.due) == pytest.approx(40, abs=15) and ((lost.start < lost.due) & (lost.due < lost.end)).all()
    assert not len(missing_services(*fleet(wear), 1.6).due)
