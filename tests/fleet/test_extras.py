"""The engine without its extras runs only scenarios that have no use for them."""

import pandas as pd
import pytest
from fleets import block, exponential, fixed, scenario

from reliability_core.fleet import results
from reliability_core.fleet.layout import layout_of
from reliability_core.fleet.scenario import Block, Fleet, Scenario

WEAR = {"distribution": "weibull", "shape": 2, "scale": 60}
SPARES = [{"name": "S", "stock": 1, "lead_time": 40}]
OF_BLOCK = {
    "life": {"distribution": "log-linear", "scale": 80, "growth": 0.02},
    "repair_time": exponential(5),
    "repair_cost": 3,
    "repair": "minimal",
    "theta": 0.5,
    "repair_time_growth": 1,
    "pm": "ara-1",
    "pm_theta": {"A": 0.5},
    "hazard_factor": 2,
    "age": 50,
    "recent_age": 0,
    "reduction": 0.001,
    "floor": 0.01,
    "replace_at": 30,
    "replace_every": 30,
    "since_replacement": 20,
    "preventive_time": fixed(1),
    "preventive_cost": 1,
}
OF_FLEET = {"needed": 1, "idle_when_fleet_down": True, "crews": 1, "loss_per_hour": 2, "target": 0.5}
OF_SCENARIO = {
    "services": {"interval": 25, "tiers": [{"name": "A", "duration": 1}]},
    "overhaul": {"interval": 70, "duration": 2},
    "inspection": {"opportunistic": True, "warning_share": 0.5},
    "assets": [{"name": "A", "use": 0.5}],
    "gates": [{"name": "both", "kind": "and", "inputs": ["A/x", "A/y"]}],
}
CASES = {
    **{name: ({name: value}, {}) for name, value in OF_BLOCK.items()},
    **{name: ({}, {"fleet": {name: value}}) for name, value in OF_FLEET.items()},
    **{name: ({}, {name: value}) for name, value in OF_SCENARIO.items()},
    "spare": ({"spare": "S"}, {"spares": SPARES}),
    "spares": ({}, {"spares": [SPARES[0] | {"holding_cost": 1}]}),
}


def case(name):
    of_block, more = CASES[name]
    first = block("A/x", **({"life": WEAR} | of_block))
    return scenario(first, block("A/y", WEAR), block("B/x", WEAR), replications=20, **more)


def test_every_setting_has_a_case_and_both_engines_are_met():
    always = {"asset", "subsystem", "version", "horizon", "replications", "seed", "fleet", "blocks"}
    assert {*Block.model_fields, *Fleet.model_fields, *Scenario.model_fields} == {*CASES, *always}
    assert (layout_of(case("gates")).extras, layout_of(case("crews")).extras) == (None, True)


@pytest.mark.parametrize("name", CASES)
def test_the_chosen_engine_gives_what_the_whole_one_gives(name, monkeypatch):
    chosen = results.simulate_fleet(case(name))
    monkeypatch.setattr(results, "layout_of", lambda given: layout_of(given)._replace(extras=True))
    whole = results.simulate_fleet(case(name))
    for table in ("runs", "blocks", "timeline", "over_time"):
        pd.testing.assert_frame_equal(getattr(chosen, table), getattr(whole, table), check_exact=True)
