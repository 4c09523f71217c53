"""The cache, alone and with many users."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from plain import Plain, simulated_log

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.policies.costs import CostSettings, TypedPrice
from reliability_core.resources import DATA_FOLDER
from reliability_core.study.settings import ModelSetting, NamedForm, Settings

PRICES = CostSettings(prices={"failure:": TypedPrice(cost=4), "overhaul:": TypedPrice(cost=1)})


calls = []


def zeros(count):
    calls.append(count)
    return np.zeros(count)


def test_the_cache_computes_once_and_stays_within_its_bounds():
    cache, calls[:] = ResultCache(most_entries=3, most_bytes=100_000), []
    for count in (1, 2, 1, 3, 4, 1, 2):
        cache.get(zeros, count)
    assert calls == [1, 2, 3, 4, 2]
    cache.get(zeros, 20_000)
    assert len(cache) == 1


def slow_zeros(count, interruptions):
    time.sleep(0.05)
    calls.append(count)
    if len(calls) <= interruptions:
        raise InterruptedError
    return np.zeros(count)


@pytest.mark.parametrize("interruptions", [0, 1])
def test_threads_that_want_one_result_wait_for_the_first_that_finishes(interruptions):
    cache, calls[:] = ResultCache(), []
    with ThreadPoolExecutor(4) as pool:
        asked = [pool.submit(cache.get, slow_zeros, 3, interruptions) for _ in range(4)]
    results = [id(one.result()) for one in asked if not one.exception()]
    assert (len(calls), len(results), len(set(results))) == (1 + interruptions, 4 - interruptions, 1)


def test_the_cache_refuses_what_it_cannot_fingerprint():
    for call in ((lambda: 1,), (zeros, object())):
        with pytest.raises(TypeError):
            ResultCache().get(*call)


@pytest.mark.slow
def test_a_changed_input_gives_a_new_result_and_an_unchanged_one_the_same(demo):
    dearer = replace(demo, settings=demo.settings.changed(costs=CostSettings(loss_per_hour=900)))
    assert dearer.comparison(None).policies["current"].rate > demo.comparison(None).policies["current"].rate
    assert dearer.comparison(None).candidates is demo.comparison(None).candidates
    named = replace(demo, settings=demo.settings.changed(models={"Tyres": ModelSetting(form=NamedForm())}))
    assert named.assessment("Tyres").fit.form != demo.assessment("Tyres").fit.form
    assert named.assessment("Engine") is demo.assessment("Engine")


@pytest.mark.slow
def test_ten_users_at_once_get_what_each_would_get_alone():
    six_trucks = Scenario.from_toml((DATA_FOLDER / "six-trucks.toml").read_bytes())

    def work(user):
        log = simulated_log(lambda: Plain(2.5, 1000, "ara-1", thetas={"repair": 0.4}), 30, 2500, user)
        comparison = Analysis(log, Settings(costs=PRICES, draws=60), ResultCache()).comparison(None)
        return comparison.policies["periodic"].saving, simulate_fleet(
            six_trucks.changed(seed=user, replications=1500)
        ).mean("availability")

    with ThreadPoolExecutor(10) as pool:
        together = list(pool.map(work, range(10)))
    assert together == [work(user) for user in range(10)]
    assert len(set(together)) == 10
