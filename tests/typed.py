"""Published models, and short ways to compare the policies on a typed one."""

from reliability_core.advice.comparison import compare
from reliability_core.models.model import ARA_1, ARA_INF, MINIMAL, Form, IntensityModel
from reliability_core.models.schedule import Schedule, Tier
from reliability_core.policies.candidates import candidates_for
from reliability_core.policies.costs import CostSettings, TypedPrice, costs_for
from reliability_core.policies.machine import typed_machine
from reliability_core.policies.policy import Scope

ENGINE = IntensityModel(Form(ARA_1), 15582, 2.458, theta_repair=0.471)
SAID = IntensityModel(Form(MINIMAL, ARA_INF), 617.54, 1.4013, theta_pm={"I": 0.9821, "II": 0.7429, "III": 0.8002})
TIERS = Schedule(250, (Tier("I", 1), Tier("II", 2), Tier("III", 4)))


def candidates_of(model, current=None, **scope):
    return candidates_for(typed_machine(model, current or Schedule()), Scope(**scope))


def priced(candidates, failure, planned=1.0, **others):
    prices = {
        key: TypedPrice(cost=failure if key.startswith("failure") else others.get(key[3:], planned))
        for key in candidates.machine.price_keys
    }
    return compare(candidates, costs_for(None, candidates.machine.price_keys, CostSettings(prices=prices)))
