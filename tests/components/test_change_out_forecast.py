"""The forecast of change-outs, against closed forms and a plain simulation."""

import datetime as dt
import math
import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from benchmarks.change_outs import CASES, scores
from reliability_core.components.forecast import TOTAL, Component, Position, forecast
from reliability_core.errors import InputError
from reliability_core.models.weibull import Weibull, WeibullDraws, stated_life

START = dt.date(2025, 1, 1)


def known(beta, eta):
    return WeibullDraws.exactly(Weibull(beta, eta))


def fleet(count, age=0.0, use=10.0, age_known=True):
    return [Position(f"T{i}", "", age, use, age_known) for i in range(count)]


def of(table, name=TOTAL):
    return table[table["component"] == name]


def days(dates):
    return (dates - pd.Timestamp(START)).dt.days.tolist()


def test_with_no_ageing_the_units_are_poisson_and_the_money_compound():
    part = Component("pump", known(1, 5000), fleet(40, 3000), cost=100, cost_sd=80, lead_time=30)
    found = forecast([part], START, runs=8000)
    year, rate = of(found.years).iloc[0], 40 * 10 / 5000
    assert year["units"] == pytest.approx(365 * rate, rel=0.01)
    assert [year["units_low"], year["units_high"]] == pytest.approx(stats.poisson(365 * rate).ppf([0.05, 0.95]), abs=1)
    assert year["cost"] == pytest.approx(36_500 * rate, rel=0.01)
    spread = 2 * 1.645 * math.sqrt(365 * rate * (100**2 + 80**2))
    assert year["cost_high"] - year["cost_low"] == pytest.approx(spread, rel=0.04)
    spares, demand = found.spares.iloc[0], stats.poisson(30 * rate)
    assert spares["hold"] == demand.ppf(0.95) + 1
    assert (spares["demand"], spares["fill_rate"]) == pytest.approx(
        (30 * rate, demand.cdf(spares["hold"] - 1)), rel=0.01
    )


def test_the_next_date_is_conditional_on_the_present_age():
    row = forecast([Component("engine", known(4, 20_000), fleet(1, 15_000))], START, runs=20_000).positions
    life = stats.weibull_min(4, scale=20_000)
    expected = (life.isf(life.sf(15_000) * np.array([0.95, 0.5, 0.05])) - 15_000) / 10
    assert [days(row[f"next_date{end}"])[0] for end in ("_low", "", "_high")] == pytest.approx(expected, abs=15)
    assert row["chance_in_year"][0] == pytest.approx(1 - life.sf(18_650) / life.sf(15_000), abs=0.01)


@pytest.mark.parametrize("target", [math.inf, 8000])
def test_units_of_unknown_age_are_renewed_at_the_long_run_rate(target):
    part = Component("engine", known(4, 10_000), fleet(50, age_known=False), target)
    mean = integrate.quad(stats.weibull_min(4, scale=10_000).sf, 0, min(target, 40_000))[0]
    assert of(forecast([part], START, 3).years)["units"].tolist() == pytest.approx([50 * 3650 / mean] * 3, rel=0.02)


def test_a_least_age_is_allowed_for():
    life = stats.weibull_min(4, scale=10_000)
    found = forecast([Component("engine", known(4, 10_000), fleet(20, 5000, age_known=False))], START, 1).positions
    lasting = integrate.quad(life.sf, 8650, 40_000)[0] / integrate.quad(life.sf, 5000, 40_000)[0]
    assert found["chance_in_year"].mean() == pytest.approx(1 - lasting, abs=0.01)


def test_a_timeline_worked_out_on_paper():
    """Nothing fails. A is due at once, then every 400 days; B in 100 days, then every 200; C is parked."""
    places = [Position("A", "left", 4500, 10), Position("B", "", 2000, 20), Position("C", "", 100, 0)]
    found = forecast([Component("drive", known(9, 1e9), places, 4000, 50, lead_time=150)], START, 2)
    assert of(found.quarters)["units"].tolist() == [1, 1, 0, 1, 1, 1, 0, 1]
    assert of(found.years)["cost_low"].tolist() == [150, 150]
    assert found.positions["past_target"].tolist() == [True, False, False]
    assert days(found.positions["next_date"]) == pytest.approx([0, 100, math.nan], nan_ok=True)
    assert found.spares["hold"].tolist() == [2]


@pytest.mark.slow
def test_it_agrees_with_a_plain_simulation():
    life = WeibullDraws(Weibull(3, 6000), np.array([2.0, 5.0]), np.array([4000.0, 8000.0]))
    places = [Position("A", "", 0, 12), Position("B", "", 3000, 20), Position("C", "", 7500, 8)]
    rng, counts = random.Random(1), np.zeros((6000, 3))
    for run in counts:
        beta, eta = rng.choice([(2, 4000), (5, 8000)])
        for place in places:
            while (lasts := rng.weibullvariate(eta, beta)) < place.age < 7000:
                pass
            day = max(min(lasts, 7000) - place.age, 0) / place.use_per_day * (place.age < 7000)
            while day < 3 * 365:
                run[int(day // 365)] += 1
                day += min(rng.weibullvariate(eta, beta), 7000) / place.use_per_day
    years = of(forecast([Component("drive", life, places, 7000)], START, 3, runs=6000).years)
    assert years["units"].tolist() == pytest.approx(counts.mean(axis=0), rel=0.03)
    assert years["units_high"].tolist() == pytest.approx(np.quantile(counts, 0.95, axis=0), abs=1)


@pytest.mark.slow
@given(st.dates(dt.date(2020, 1, 1), dt.date(2030, 1, 1)), st.integers(1, 5), st.integers(1, 12), st.floats(0.2, 9))
def test_quarters_years_and_components_add_up(start, years, month, beta):
    parts = [
        Component("a", known(beta, 4000), fleet(3, 900), cost=7, cost_sd=2),
        Component("b", stated_life(5000, 1.3, (2.5, 6.0)), fleet(2)),
    ]
    found = forecast(parts, start, years, first_month=month, runs=50)
    tables = (found.quarters, found.years, found.years_ahead)
    assert [of(table)["units"].sum() for table in tables] == pytest.approx([found.quarters["units"].sum() / 2] * 3)
    assert [of(table)["cost"].sum() for table in tables] == pytest.approx([of(found.years, "a")["cost"].sum()] * 3)
    assert found.unpriced == ("b",) and of(found.years, "b")["cost"].isna().all()
    assert (of(found.years)["start"].dt.month[1:] == month).all() and len(of(found.years_ahead)) == years
    whole = of(found.quarters).query("whole")
    assert (whole["end"] - whole["start"]).dt.days.between(89, 92).all() and len(whole) >= 4 * years - 1
    assert of(forecast(parts[:1], start, years, first_month=month, runs=50).years, "a").equals(of(found.years, "a"))


@pytest.mark.slow
def test_the_ranges_hold_in_a_backtest():
    found = scores(CASES["Large fleet"], 40, np.random.default_rng(1))
    assert 82 < found["cost by year"] < 98 and 86 < found["next date"] < 94 and abs(found["bias"]) < 4


def test_bad_input():
    for attempt, message in (
        (lambda: Position("T1", "", -1, 10), '"T1" needs an age'),
        (lambda: Component("pump", known(1, 1), [], target=0), "a target above zero"),
        (lambda: forecast([], START), "at least one component"),
        (lambda: forecast([Component("pump", known(1, 1), fleet(1))], START, 6), "1 to 5 years"),
    ):
        with pytest.raises(InputError, match=message):
            attempt()
