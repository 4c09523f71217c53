"""A model that is typed in, by command and by API."""

import math

import pytest

from reliability_core import api

CRUSHER = """model --beta 1.019 --eta 29.512 --coefficient load=0.585 --condition load=1.5 --coefficient rest=-0.287
    --condition rest=1 --pm-factors worse --pm-cost 1 --failure-cost 4 --json"""


def test_covariates_give_the_published_intervals(minerel):
    """Qarahasanlou and others (2021), worked from their equations."""
    found = minerel(*CRUSHER.split())["strategies"]
    assert found["imperfect_with_covariates"]["intervals"][:4] == pytest.approx([3.794, 2.808, 2.002, 1.403], rel=0.002)
    assert found["perfect"]["intervals"][0] == pytest.approx(29.512 * (-math.log(0.8)) ** (1 / 1.019))


def test_a_condition_moves_the_best_interval_as_the_closed_form_says():
    found = api.model(
        beta=2, eta=1000, coefficients={"ramp": math.log(4)}, conditions={"ramp": 1}, pm_cost=1, failure_cost=4
    )
    assert found["policies"]["periodic"]["interval"] == pytest.approx(250, rel=0.001)


def test_todays_services_are_typed_by_their_intervals():
    thetas, every = {"III": 0.8002, "I": 0.9821, "II": 0.7429}, {"III": 1000, "I": 250, "II": 500}
    found = api.model(beta=1.4013, eta=617.54, theta=thetas, every=every, pm_cost=1, failure_cost=3)
    assert found["policies"]["current"]["failure_rate"] == pytest.approx(3.4897e-3, rel=1e-4)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--theta A=0.5", '--every: the PM type "A" needs both'),
        ("--theta A=half --every A=250", '--theta: "A" must be a number, not "half"'),
        ("--theta A=1 --theta B=1 --every A=250 --every B=600", "a whole multiple of the shortest"),
        ("--repair ara-1", "--theta must have a value for repair"),
        ("--coefficient z=1", '--condition: the covariate "z" needs both'),
        ("--coefficient z=x --condition z=1", '--coefficient: "z" must be a number'),
        ("--coefficient z=9 --condition z=9", "far outside"),
    ],
)
def test_a_bad_model_names_its_flag(minerel, flags, message):
    assert message in minerel("model", "--beta", 2, "--eta", 100, *flags.split(), status=2)
