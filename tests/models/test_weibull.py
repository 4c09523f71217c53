"""The Weibull life and its draws, against lifelines, closed forms and simulated pivots."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from benchmarks.lives import WATCHING, coverage, sample
from reliability_core.errors import InputError
from reliability_core.models.distributions import Lives, plotting_positions, weibull_profile
from reliability_core.models.weibull import Weibull, fit_p_value, mean_life, stated_life, weibull_draws


@pytest.mark.slow
def test_late_entry_agrees_with_lifelines():
    from lifelines import KaplanMeierFitter, WeibullFitter

    lives = sample("Late entry", 400, np.random.default_rng(1))
    peer = WeibullFitter().fit(lives.times, lives.observed, entry=lives.entry)
    found = weibull_profile(lives.times, lives.observed, lives.entry)
    assert found == pytest.approx((peer.rho_, peer.lambda_, peer.log_likelihood_), rel=1e-4)
    wald = peer.summary.loc["rho_", ["coef lower 95%", "coef upper 95%"]].tolist()
    assert weibull_draws(lives).intervals["beta"] == pytest.approx(wald, rel=0.01)
    times, ranks = plotting_positions(lives)
    curve = KaplanMeierFitter().fit(lives.times, lives.observed, entry=lives.entry)
    assert 1 - ranks == pytest.approx(curve.predict(times).to_numpy(), abs=0.02)


@pytest.mark.slow
def test_the_intervals_are_those_of_the_posterior_by_brute_force():
    """Under the prior dβ/β · dη/η, which is flat on this grid."""
    lives = Lives(np.array([3.0, 5, 6, 8, 9, 7, 10]), np.array([1, 1, 1, 1, 1, 0, 0], dtype=bool))
    betas, etas = np.meshgrid(np.geomspace(0.1, 20, 400), np.geomspace(2, 200, 900))
    peer = stats.weibull_min(betas[..., None], scale=etas[..., None])
    weights = np.exp(np.where(lives.observed, peer.logpdf(lives.times), peer.logsf(lives.times)).sum(axis=-1)).ravel()
    for name, values in {"beta": betas, "eta": etas, "b10": peer.ppf(0.1)}.items():
        ends = np.quantile(values.ravel(), [0.025, 0.975], weights=weights, method="inverted_cdf")
        assert weibull_draws(lives).intervals[name] == pytest.approx(ends, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("watching", WATCHING)
def test_intervals_hold_for_eight_lives(watching):
    """With 250 samples, 95% is good to about ±4 points at three standard errors. Resampling gave 69%."""
    found = coverage(watching, 8, 250, np.random.default_rng(1))
    assert all(89 < found[name] < 99.7 for name in ("beta", "eta", "b10")), found


@given(st.integers(0, 999), st.floats(1e-3, 1e6), st.sampled_from(WATCHING))
def test_the_unit_of_age_changes_only_the_scale(seed, unit, watching):
    lives = sample(watching, 30, np.random.default_rng(seed))
    one, other = weibull_draws(lives, 50), weibull_draws(lives.scaled(unit), 50)
    assert other.betas == pytest.approx(one.betas, rel=1e-6)
    assert other.etas == pytest.approx(unit * one.etas, rel=1e-6)


@given(st.floats(0.3, 12), st.floats(0.01, 3))
def test_the_mean_life_under_a_limit(beta, limit):
    assert mean_life(limit, beta, 1.0) == pytest.approx(
        integrate.quad(stats.weibull_min(beta).sf, 0, limit)[0], rel=1e-6
    )


def test_a_poor_fit_is_seen_and_a_good_one_passes():
    rng, failed = np.random.default_rng(1), np.ones(100, dtype=bool)

    def rejected(draw):
        return np.mean(
            [fit_p_value(one, Weibull.fitted(one)) < 0.05 for one in (Lives(draw(), failed) for _ in range(200))]
        )

    assert rejected(lambda: rng.weibull(3, 100)) < 0.1
    assert rejected(lambda: np.r_[rng.exponential(0.1, 20), rng.weibull(4, 80)]) > 0.9


def test_a_stated_life():
    found = stated_life(1000, 1.3, (2.5, 6))
    assert found.estimate.mean == pytest.approx(1000)
    assert found.intervals["mean"] == pytest.approx((1000 / 1.3, 1300), rel=0.01)
    assert found.intervals["beta"] == pytest.approx((2.5, 6), rel=0.01)


def test_lives_that_cannot_be():
    with pytest.raises(InputError, match="2 different complete times"):
        weibull_draws(Lives(np.array([1.0, 2, 2]), np.ones(3, dtype=bool)))
    with pytest.raises(InputError, match="must end after"):
        Lives(np.array([1.0]), np.array([True]), np.array([1.0]))
