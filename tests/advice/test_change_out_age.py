"""The grade of a change-out age. Lives are at even quantiles of their truth, so no case rests on a seed."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reliability_core.advice.components import LifeGround
from reliability_core.advice.grades import Grade
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.components import ComponentLives, component_costs, component_life, prices_of
from reliability_core.analysis.life_tables import LifeAnswers
from reliability_core.charts.lives import probability_plot, replacement_curve
from reliability_core.models.distributions import Lives
from reliability_core.policies.age_replacement import Prices
from reliability_core.policies.costs import CostSettings
from reliability_core.report.answers import dumps
from reliability_core.report.lives import described, life
from reliability_core.study.settings import ComponentSetting
from reliability_core.wording.components import age_verdict, two_scale_verdict

PRICES = Prices(1, 4)


def weibull(beta, count):
    return stats.weibull_min(beta, scale=10_000).ppf((np.arange(count) + 0.5) / count)


def answer(lives, limit=np.inf, prices=PRICES, planned=True, second=None):
    data = Lives(np.minimum(lives, limit), lives <= limit, planned=(lives > limit) & planned)
    return component_life(ResultCache(), ComponentLives(data, "hours", second, "cycles"), prices, ComponentSetting())


SHUFFLED = np.arange(80) * 37 % 80
MIXED = np.r_[weibull(1, 16) / 10, weibull(4, 64)]


@pytest.mark.parametrize(
    ("case", "grade", "ground", "said"),
    [
        ((weibull(3, 60),), Grade.CHANGE, LifeGround.SAVES, "against running to failure"),
        ((weibull(3, 60), 10_000), Grade.CHANGE, LifeGround.SAVES, "today's change-out at about 10,000 hours"),
        ((weibull(3, 900), 5500), Grade.KEEP, LifeGround.NO_GAIN, "Keep current practice."),
        ((weibull(3, 900), 3000), Grade.TRIAL, LifeGround.LONGER, "change it out at 3,600 hours"),
        ((weibull(1, 200), 3000), Grade.TRIAL, LifeGround.LONGER, "next to nothing of such ages"),
        ((weibull(3, 900), 3000, PRICES, False), Grade.TRIAL, LifeGround.LONGER, "running to failure"),
        ((weibull(3, 80), 6000 + 100 * SHUFFLED), Grade.TRIAL, LifeGround.ON_CONDITION, "on condition"),
        ((weibull(3, 6),), Grade.CANNOT_TELL, LifeGround.TOO_FEW, "6 failures"),
        ((weibull(3, 9), 100), Grade.CANNOT_TELL, LifeGround.TOO_FEW, "no failures"),
        ((weibull(1.4, 9),), Grade.CANNOT_TELL, LifeGround.NO_WEAR_SHOWN, "does not show that there is none"),
        ((weibull(0.6, 80),), Grade.KEEP, LifeGround.NO_WEAR_SHOWN, "Young units fail more often"),
        ((weibull(3, 60), np.inf, Prices(4, 4)), Grade.KEEP, LifeGround.NO_GAIN, "costs as much as a failure"),
        ((weibull(3, 60), np.inf, Prices(1, 4, assumed=True)), Grade.CANNOT_TELL, LifeGround.ASSUMED_PRICES, "Enter"),
        ((weibull(3, 60), np.inf, Prices(1, 2, error=0.4)), Grade.TRIAL, LifeGround.UNSURE, "not sure enough"),
    ],
)
def test_grades(case, grade, ground, said):
    found = answer(*case)
    assert (found.verdict.grade, found.verdict.ground) == (grade, ground)
    assert said in str(age_verdict(found))


def test_early_failures_mixed_with_wear_are_neither_a_change_nor_a_keep():
    found = answer(MIXED)
    assert found.fits_poorly and found.verdict.grade in (Grade.TRIAL, Grade.CANNOT_TELL)


def test_savings_against_both_baselines_are_those_of_the_lives_themselves():
    lives = weibull(3, 2000)
    found = answer(lives, 10_000)

    def rate(limit):
        return np.where(lives < limit, 4, 1).sum() / np.minimum(lives, limit).sum()

    advised = rate(found.verdict.age)
    assert found.verdict.saving.share == pytest.approx(1 - advised / rate(10_000), abs=0.005)
    assert found.against_run_to_failure.share == pytest.approx(1 - advised / rate(np.inf), abs=0.005)
    assert found.to_failure.estimate.mean == pytest.approx(lives.mean(), rel=0.005)
    assert found.achieved.estimate.mean == pytest.approx(np.minimum(lives, 10_000).mean(), rel=0.02)


def test_one_typed_cost_leaves_the_prices_assumed():
    typed = CostSettings(prices={"failure:Pump": {"cost": 900}})
    assert prices_of(component_costs(None, "Pump", typed)) == Prices(300, 900, assumed=True)


@pytest.mark.slow
def test_a_second_limit_is_graded_on_what_it_adds():
    rates = np.geomspace(0.2, 5, 80)[SHUFFLED]
    hours = weibull(6, 80) / (1 + 2 * rates)
    found = answer(hours, second=hours * rates)
    second = found.two_scales
    assert second.verdict.grade == Grade.CHANGE and second.draws.alpha_interval[0] < 2 < second.draws.alpha_interval[1]
    assert 0 < second.limits.best_hours.saving.interval[0] < second.verdict.saving.share
    assert second.verdict.saving.share < second.limits.one_scale.saving.share
    assumed = answer(hours, prices=Prices(1, 4, assumed=True), second=hours * rates)
    assert assumed.two_scales.verdict.grade == Grade.CANNOT_TELL
    unrelated = answer(weibull(6, 80), second=weibull(6, 80) * rates)
    assert "do not show that cycles matter" in str(two_scale_verdict(unrelated, unrelated.two_scales))


@pytest.mark.slow
@given(st.integers(0, 9999), st.integers(1, 30), st.sampled_from([1e-4, 0.3, 8]), st.sampled_from([0, 0.5, 0.999]))
def test_any_lives_get_an_answer_and_assumed_prices_no_change(seed, count, spread, entered):
    rng = np.random.default_rng(seed)
    ages, ends = np.ceil(1e4 * np.exp(spread * rng.standard_normal(count))), rng.choice(4, count)
    data = ComponentLives(Lives(ages, ends > 1, entered * ages, ends == 1), "hours")
    found = component_life(ResultCache(), data, Prices(1, 5, assumed=bool(seed % 2)), ComponentSetting())
    assert found.verdict.grade < Grade.TRIAL or not found.prices.assumed
    assert "nan" not in " ".join(part for part in described(LifeAnswers({"x": found})) if isinstance(part, str))
    dumps(life(LifeAnswers({"x": found})))
    if found.replacement:
        assert probability_plot(found).data and replacement_curve(found, found.replacement, "cost").data
