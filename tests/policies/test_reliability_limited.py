"""Reliability-limited PM against Qarahasanlou and others."""

import math

import numpy as np
import pytest

from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.limited import strategies
from reliability_core.analysis.typed import TypedAnalysis
from reliability_core.models.model import Form, IntensityModel
from reliability_core.models.prediction import scaled
from reliability_core.policies.catalogue.reliability_limited import PRESETS, limited_intervals
from reliability_core.study.settings import Settings


@pytest.mark.parametrize(
    ("last", "preset", "intervals"),
    [
        (1, "basic", [5.055, 4.279, 3.613, 3.043]),
        (1.5, "worse", [3.794, 2.808, 2.002, 1.403]),
        (1.5, "better", [3.794, 3.413, 3.083, 2.786]),
        (None, "basic", [48.123, 35.004, 29.066, 24.783]),
    ],
)
def test_reliability_limited_intervals(last, preset, intervals):
    with_conditions = scaled(
        IntensityModel(Form(), 29.512, 1.019), math.exp(-0.773 - 0.599 + 0.768 + 0.317 + 0.585 * (last or 0))
    )
    model = with_conditions if last else IntensityModel(Form(), 145.699, 1.354)
    assert limited_intervals([(model, PRESETS[preset])], 0.8, 4) == pytest.approx(intervals, rel=0.002)


def strategies_of(machine, **limited):
    prices = {"failure:": {"cost": 4}, "overhaul:": {"cost": 10}, "pm:A": {"cost": 1}}
    typed = TypedAnalysis(Settings(typed_machine=machine, costs={"prices": prices}, limited=limited), ResultCache())
    return strategies(typed, typed.comparison()), typed.comparison()


SERVICED = {"theta_pm": {"A": 0.4}, "current": {"interval": 40, "multiples": {"A": 1}}}


def test_the_number_of_pms_before_an_overhaul():
    found, _ = strategies_of({"beta": 1.354, "eta": 145.699, **SERVICED}, factors="basic")
    cycle = found[False, False]
    by_hand = [(n + 10 + 4 * (n + 1) * -math.log(0.8)) / cycle.intervals[: n + 1].sum() for n in range(40)]
    assert cycle.rates == pytest.approx(by_hand)
    assert 0 < cycle.best == np.argmin(by_hand) < 39
    assert found[True, False].best is None


@pytest.mark.slow
def test_the_strategies_stand_on_the_same_model_as_the_policies():
    found, comparison = strategies_of({"beta": 2.5, "eta": 100, "repair": "perfect", **SERVICED})
    assert found[False, False].rates.min() == pytest.approx(comparison.policies["reliability_limited"].rate)
    assert found[False, False].today == pytest.approx(comparison.current.rate)
