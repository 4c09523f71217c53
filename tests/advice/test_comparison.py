"""When a policy is advised, withheld, or has no optimum."""

from dataclasses import replace

import numpy as np
import pytest
from typed import ENGINE, SAID, TIERS, candidates_of, priced

from reliability_core.advice.checks.services import ReplacesServices
from reliability_core.advice.comparison import compare
from reliability_core.advice.sensitivity import flips, sensitivity
from reliability_core.errors import InputError
from reliability_core.models.model import Effect, Form, IntensityModel
from reliability_core.models.schedule import Schedule
from reliability_core.policies.candidates import candidates_for
from reliability_core.policies.costs import CostSettings, TypedPrice, costs_for
from reliability_core.policies.machine import Part, typed_machine
from reliability_core.policies.options import NoOptimum
from reliability_core.policies.policy import Scope
from reliability_core.wording.policies import verdict


@pytest.fixture(scope="module")
def engine():
    return candidates_of(ENGINE)


@pytest.mark.slow
def test_a_service_is_dropped_only_when_that_is_allowed():
    kept, free = (priced(candidates_of(SAID, TIERS, may_drop=may_drop), 3, I=5) for may_drop in (False, True))
    assert [tier.name for tier in kept.policies["tiered"].schedule.tiers] == ["I", "II", "III"]
    assert "III" not in [tier.name for tier in free.policies["tiered"].schedule.tiers]
    assert free.policies["tiered"].rate < kept.policies["tiered"].rate
    assert kept.recommended.name == "tiered"
    assert kept.policies["periodic"].withheld == ReplacesServices()


@pytest.mark.parametrize("beta", [0.7, 1.0])
def test_with_no_wear_there_is_no_optimum(beta):
    result = priced(candidates_of(replace(ENGINE, beta=beta)), 10)
    assert result.recommended.name == "current"
    assert result.unsupported["periodic"] == result.unsupported["dynamic"] == NoOptimum.NO_WEAR


def test_the_edge_of_the_search_is_never_an_optimum(engine):
    renewing = candidates_of(IntensityModel(Form(Effect.parse("perfect")), 100, 2.0, theta_repair=0))
    assert priced(renewing, 1, 2).unsupported["dynamic"] == NoOptimum.NO_OVERHAUL_PAYS
    assert priced(renewing, 1, 2).recommended.name == "current"
    assert priced(engine, 3, 0).unsupported["periodic"] == NoOptimum.FREE_OVERHAUL
    with pytest.raises(InputError, match="above zero"):
        priced(engine, 0)
    with pytest.raises(InputError, match="cost: Input should be greater than or equal to 0"):
        TypedPrice().changed(cost=-1)


def test_assumed_costs_never_lead_to_a_recommendation(engine):
    result = compare(engine, costs_for(None, engine.machine.price_keys, CostSettings()))
    assert (result.recommended.name, priced(engine, 3).recommended.name) == ("current", "dynamic")
    assert "assumed" in verdict(result).detail


def test_the_choice_flips_where_the_saving_passes_two_percent():
    candidates = candidates_of(IntensityModel(Form(Effect.parse("perfect")), 100, 2.4, theta_repair=0))
    ((factor, below, above),) = flips(sensitivity(priced(candidates, 3)))
    assert (below, above) == ("current", "dynamic")
    assert [priced(candidates, 3 * factor * shift).recommended.name for shift in (0.95, 1.05)] == [below, above]


@pytest.mark.slow
def test_a_rough_parts_interval_allows_for_a_quarter_more_or_fewer_failures():
    """Under minimal repair the best interval goes as the failure rate to the power -1/β. The grid's step is 2%."""
    model = IntensityModel(Form(), 1000, 2.0)
    machine = replace(typed_machine(model, Schedule()), parts=(Part(None, (model,) * 2001, True, slack=0.25 / 1.96),))
    policy = priced(candidates_for(machine, Scope()), 4).policies["periodic"]
    assert policy.setting == pytest.approx(500, rel=0.001)
    assert policy.setting_interval == pytest.approx(500 * np.exp([-0.25 / 2, 0.25 / 2]), rel=0.02)
