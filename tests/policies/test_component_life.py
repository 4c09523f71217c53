"""Age replacement, and Diaz and others' two usage scales."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import log_of

from reliability_core.analysis.components import logged_lives, table_lives
from reliability_core.errors import InputError
from reliability_core.histories import histories_of
from reliability_core.models.distributions import Lives, lives_of
from reliability_core.models.weibull import Weibull
from reliability_core.policies.age_replacement import Cycles, Prices, best_age, removal_ages
from reliability_core.policies.two_scales import (
    TwoScaleDraws,
    TwoScaleLives,
    Usage,
    best_limits,
    equivalent_age,
    two_limit_rates,
    weibull_plot,
)
from reliability_core.study.life_tables import example_table
from reliability_core.wording.policies import NO_OPTIMUM

SITES = Usage(np.array([0.5, 0.9, 1.3, 1.7, 2.1]), np.array([11, 24, 37, 51, 32]))
DENSITY = Usage.weibull(2.6, 1.5, 0.5, 2.1)


def rate(life, age, planned, failure):
    return Cycles.of(life, Prices(planned, failure)).rates(age)[0]


def test_the_published_replacement_age():
    life = Weibull(2.4, 15000)
    assert best_age(life, Prices(1, 5)) == pytest.approx(7398.06, abs=0.01)
    assert rate(life, 7398.06, 1, 5) == pytest.approx(2.37913e-4, rel=1e-5)
    assert best_age(Weibull(7.9, 16.9), Prices(1, 4)) == pytest.approx(11.52, abs=0.01)


@given(st.floats(1.5, 8), st.floats(2.5, 100))
def test_the_best_age_beats_its_neighbours(beta, failure):
    life = Weibull(beta, 100)
    age = best_age(life, Prices(1, failure))
    assert (rate(life, age * np.array([0.97, 1.03, np.inf]), 1, failure) > rate(life, age, 1, failure)).all()


def test_the_rates_agree_with_plain_simulation():
    lives = 35 * np.random.default_rng(1).weibull(4.8, 400_000)
    assert rate(Weibull(4.8, 35), 25, 1, 4) == pytest.approx(
        np.where(lives < 25, 4, 1).sum() / np.minimum(lives, 25).sum(), rel=0.004
    )
    hours, limits = lives[:, None] / (1 + 0.8 * SITES.rates), np.minimum(13, 15 / SITES.rates)
    by_site = np.where(hours < limits, 4, 1).sum(axis=0) / np.minimum(hours, limits).sum(axis=0)
    assert two_limit_rates(
        Cycles.of(Weibull(4.8, 35), Prices(1, 4)), np.array([0.8]), SITES, (13, 15)
    ) == pytest.approx(np.average(by_site, weights=SITES.weights), rel=0.004)


@pytest.mark.parametrize(
    ("beta", "planned", "reason"), [(0.8, 1, "does not wear out"), (3, 5, "costs as much"), (1.1, 4, "save nothing")]
)
def test_run_to_failure_is_an_answer(beta, planned, reason):
    assert reason in NO_OPTIMUM[best_age(Weibull(beta, 100), Prices(planned, 5))]


def test_a_price_of_zero_is_refused():
    with pytest.raises(InputError, match="more than zero"):
        Prices(0, 1)


def test_the_ages_of_planned_removals_allow_for_failures_before_them():
    """Worked on paper: one of four goes at 20; one of the two that reach 40 goes then."""
    failed, planned = np.array([[1, 0, 1, 0, 0], [0, 1, 0, 1, 0]], dtype=bool)
    ages, shares = removal_ages(Lives(np.array([10.0, 20, 30, 40, 50]), failed, planned=planned))
    assert (ages.tolist(), shares[0].tolist()) == ([20, 40, math.inf], [1 / 4, 3 / 8, 3 / 8])


def test_lives_from_a_log_leave_out_the_one_of_unknown_age():
    rows = [
        ("new", 40, "failure"),
        ("new", 100, "replacement"),
        ("new", 130, "end"),
        ("old", 500, "start"),
        ("old", 510, "failure"),
        ("old", 590, "failure"),
    ]
    lives = lives_of(histories_of(log_of(rows)))
    assert list(zip(lives.times, lives.observed, strict=True)) == [(40, True), (60, False), (30, False), (80, True)]
    assert lives.planned.tolist() == [False, True, False, False]


def test_the_published_equivalent_age():
    data = table_lives(example_table())["all"]
    lives = TwoScaleLives(data.lives, data.second)
    found, plot = equivalent_age(lives), weibull_plot(lives.equivalent(0.8))
    assert found.alpha == pytest.approx(0.826, abs=0.001)
    assert [weibull_plot(lives.equivalent(a)).r_squared for a in (found.alpha, 0.8, 0)] == pytest.approx(
        [0.9931, 0.9930, 0.9501], abs=0.0001
    )
    assert (plot.life.beta, plot.life.eta) == pytest.approx((4.84, 35.04), abs=0.005)


@pytest.mark.parametrize(
    ("usage", "prices", "per_cycle", "limits", "saving"),
    [
        (SITES, (1, 4), False, (12.87, 15.00), 11.2),
        (SITES, (1, 4), True, (13.19, 14.78), 8.9),
        (DENSITY, (1, 4), False, (12.09, 14.69), 6.4),
        (DENSITY, (1, 4), True, (12.61, 14.28), 4.8),
        (DENSITY, (12, 36), False, (13.19, 16.00), 3.4),
        (DENSITY, (12, 36), True, (13.74, 15.57), 3.5),
    ],
)
def test_the_published_limits(usage, prices, per_cycle, limits, saving):
    found = best_limits(TwoScaleDraws.exactly(0.8, Weibull(4.8, 35)), usage, Prices(*prices), 11.5, per_cycle)
    assert (found.hours, found.cycles) == pytest.approx(limits, abs=0.05)
    assert 100 * found.one_scale.saving.share == pytest.approx(saving, abs=0.06)
    cycles = Cycles.of(Weibull(4.8, 35), Prices(*prices))
    singles = [
        two_limit_rates(cycles, np.array([0.8]), usage, (x, math.inf), per_cycle) for x in np.arange(8, 14, 0.05)
    ]
    assert found.best_hours.saving.share == pytest.approx(1 - found.rate / np.min(singles), abs=1e-4)


@pytest.mark.parametrize(("method", "censored"), [(None, True), ("variation", False)])
def test_a_known_alpha_is_recovered(method, censored):
    rng = np.random.default_rng(1)
    rates, limits = rng.uniform(0.3, 3, 3000), rng.uniform(5, 40, 3000) if censored else np.inf
    hours = 35 * rng.weibull(4.8, 3000) / (1 + 0.8 * rates)
    found = equivalent_age(
        TwoScaleLives(Lives(np.minimum(hours, limits), hours <= limits), np.minimum(hours, limits) * rates), method
    )
    assert (found.alpha, found.life.beta) == pytest.approx((0.8, 4.8), rel=0.12)


@pytest.mark.slow
def test_logged_tyres_give_back_their_true_alpha(one_fleet):
    data = logged_lives(one_fleet, "Tyres", "Load cycles")
    found = equivalent_age(TwoScaleLives(data.lives, data.second))
    assert found.p_value < 0.001
    assert 0.2 < found.alpha < 1.2
