"""Age replacement, and Diaz and others' two usage scales."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import log_of

from reliability_core.advice.components import LimitVerdict
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.components import ComponentLives, logged_lives, replacement_age
from reliability_core.errors import InputError
from reliability_core.histories import histories_of
from reliability_core.intake.reading.tables import Source
from reliability_core.models.distributions import Lives, lives_of
from reliability_core.policies.age_replacement import Weibull, best_age
from reliability_core.policies.two_scales import (
    TwoScaleLives,
    Usage,
    best_limits,
    equivalent_age,
    two_limit_rate,
    weibull_plot,
)
from reliability_core.study.life_tables import example_table, read_life_table
from reliability_core.wording.policies import NO_OPTIMUM

SITES = Usage(np.array([0.5, 0.9, 1.3, 1.7, 2.1]), np.array([11, 24, 37, 51, 32]))
DENSITY = Usage.weibull(2.6, 1.5, 0.5, 2.1)


def test_the_published_replacement_age():
    life = Weibull(2.4, 15000)
    assert best_age(life, 1, 5) == pytest.approx(7398.06, abs=0.01)
    assert life.rate(7398.06, 1, 5) == pytest.approx(2.37913e-4, rel=1e-5)
    assert best_age(Weibull(7.9, 16.9), 1, 4) == pytest.approx(11.52, abs=0.01)


@given(st.floats(1.5, 8), st.floats(2.5, 100))
def test_the_best_age_beats_its_neighbours(beta, failure):
    life = Weibull(beta, 100)
    age = best_age(life, 1, failure)
    assert (life.rate(age * np.array([0.97, 1.03, np.inf]), 1, failure) > life.rate(age, 1, failure)).all()


def test_the_rates_agree_with_plain_simulation():
    lives = 35 * np.random.default_rng(1).weibull(4.8, 400_000)
    assert Weibull(4.8, 35).rate(25, 1, 4) == pytest.approx(
        np.where(lives < 25, 4, 1).sum() / np.minimum(lives, 25).sum(), rel=0.004
    )
    hours, limits = lives[:, None] / (1 + 0.8 * SITES.rates), np.minimum(13, 15 / SITES.rates)
    by_site = np.where(hours < limits, 4, 1).sum(axis=0) / np.minimum(hours, limits).sum(axis=0)
    assert two_limit_rate(Weibull(4.8, 35), 0.8, SITES, (13, 15), (1, 4), False) == pytest.approx(
        np.average(by_site, weights=SITES.weights), rel=0.004
    )


@pytest.mark.parametrize(
    ("beta", "planned", "reason"), [(0.8, 1, "does not wear out"), (3, 5, "costs as much"), (1.1, 4, "save nothing")]
)
def test_run_to_failure_is_an_answer(beta, planned, reason):
    assert reason in NO_OPTIMUM[best_age(Weibull(beta, 100), planned, 5)]


def test_a_limit_is_advised_only_where_wear_is_clear():
    rng = np.random.default_rng(1)
    found = []
    for beta, count in ((3, 80), (1, 80), (3, 6)):
        lives = Lives(100 * rng.weibull(beta, count), np.ones(count, dtype=bool))
        found.append(replacement_age(ResultCache(), ComponentLives(lives, "hours"), (1, 5)))
    assert [verdict is LimitVerdict.CHANGE_OUT for _, verdict in found] == [True, False, False]
    assert found[0][0].b10_interval[0] < 100 * (-math.log(0.9)) ** (1 / 3) < found[0][0].b10_interval[1]
    with pytest.raises(InputError, match="more than zero"):
        best_age(Weibull(2, 1), 0, 1)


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


def test_the_published_equivalent_age():
    data = ComponentLives.of(example_table())
    lives = TwoScaleLives(data.lives.times, data.second, data.lives.observed)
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
    found = best_limits(Weibull(4.8, 35), 0.8, usage, prices, 11.5, per_cycle)
    assert (found.hours, found.cycles) == pytest.approx(limits, abs=0.05)
    assert 100 * found.saving == pytest.approx(saving, abs=0.06)


@pytest.mark.parametrize(("method", "censored"), [(None, True), ("variation", False)])
def test_a_known_alpha_is_recovered(method, censored):
    rng = np.random.default_rng(1)
    rates, limits = rng.uniform(0.3, 3, 3000), rng.uniform(5, 40, 3000) if censored else np.inf
    hours = 35 * rng.weibull(4.8, 3000) / (1 + 0.8 * rates)
    found = equivalent_age(
        TwoScaleLives(np.minimum(hours, limits), np.minimum(hours, limits) * rates, hours <= limits), method
    )
    assert (found.alpha, found.life.beta) == pytest.approx((0.8, 4.8), rel=0.12)


@pytest.mark.slow
def test_the_demos_tyres_give_back_their_true_alpha(demo):
    data = logged_lives(demo, "Tyres", "Load cycles")
    found = equivalent_age(TwoScaleLives(data.lives.times, data.second, data.lives.observed))
    assert found.p_value < 0.001
    assert 0.2 < found.alpha < 1.2


def test_a_table_of_lives():
    table = read_life_table(Source("x", b"Tyre;Hours;Load cycles;Status\n1;1200,5;3000;F\n2;900;2100;suspended\n"))
    assert [tuple(dict(row).values()) for row in table.rows] == [(1200.5, 3000, True), (900, 2100, False)]
    with pytest.raises(InputError, match='Row 3, column "Hours", has "-4"'):
        read_life_table(Source("x", b"Hours,Status\n10,F\n-4,F\n"))
