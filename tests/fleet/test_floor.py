"""A block with a constant rate under its wear."""

import math

import numpy as np
import pytest
from fleets import block, scenario

from reliability_core.errors import InputError
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.tree import block_survival

WEAR = {"distribution": "weibull", "shape": 3, "scale": 400}


def test_under_minimal_repair_a_floor_adds_its_own_failures():
    one = scenario(block("A/x", WEAR, 0.001, repair="minimal", floor=0.01), horizon=600, replications=20_000)
    failures = simulate_fleet(one).mean("failures")
    assert failures.value == pytest.approx(0.01 * 600 + (600 / 400) ** 3, abs=2 * failures.margin)
    assert block_survival(one.blocks[0], np.array([200.0])) == pytest.approx(math.exp(-2 - 0.125))


def test_a_floor_needs_wear_above_it():
    with pytest.raises(InputError, match="floor goes under a life that wears out"):
        scenario(block("A/x", WEAR | {"shape": 0.7}, floor=0.01))
