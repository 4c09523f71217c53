"""Reliability-limited PM against Qarahasanlou and others."""

import math

import numpy as np
import pytest

from reliability_core.models.model import Form, IntensityModel
from reliability_core.models.prediction import scaled
from reliability_core.policies.catalogue.reliability_limited import PRESETS, constant_factors, limited_intervals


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


def test_the_number_of_pms_before_an_overhaul():
    model = IntensityModel(Form(), 145.699, 1.354)
    cycle = cheapest_cycle(limited_intervals([(model, PRESETS["basic"])], 0.8), 0.8, 1, 10, 4)
    by_hand = [(n + 10 + 4 * (n + 1) * -math.log(0.8)) / cycle.intervals[: n + 1].sum() for n in range(40)]
    assert 0 < cycle.best == np.argmin(by_hand) < 39
    assert cheapest_cycle(limited_intervals([(model, constant_factors(1, 0))], 0.8), 0.8, 1, 10, 4).best is None
