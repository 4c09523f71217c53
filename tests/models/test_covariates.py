"""Operating conditions, and the Cox model beside ours."""

import numpy as np
import pytest
from plain import log_of

from reliability_core.advice.assessment import ModelChoices, assess
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models.covariates import covariates_of
from reliability_core.models.cox import BY_FAILURE_NUMBER, fit_cox


@pytest.mark.slow
def test_backward_selection_keeps_the_real_condition_and_cox_agrees(worn):
    noise = np.random.default_rng(2).choice(["day", "night"], len(worn.frame))
    log = EventLog.from_frame(worn.frame.assign(shift=noise))
    assessment = assess(log, choices=ModelChoices(covariates=("z", "shift"), drop_weak_covariates=True))
    low, high = assessment.intervals["coefficient.z"]
    assert list(assessment.dropped_covariates) == ["shift"]
    assert 0.3 < low < 0.6 < high < 0.9
    for strata in (None, BY_FAILURE_NUMBER):
        cox = fit_cox(assessment.fit.histories, assessment.fit.problem.covariates, strata).table.iloc[0]
        assert cox["low"] < 0.6 < cox["high"]


def test_the_cox_check_sees_an_effect_that_reverses_with_age():
    rng, rows = np.random.default_rng(1), []
    for asset in range(40):
        rows += [(asset, age, "failure", asset % 2) for age in 1000 * rng.beta(*((1, 2) if asset % 2 else (2, 1)), 8)]
        rows.append((asset, 1000, "end", asset % 2))
    log = log_of(rows, ("asset", "age", "event", "z"))
    assert fit_cox(histories_of(log), covariates_of(log, histories_of(log), ["z"])).table["proportional_p"][0] < 1e-6


def test_constant_and_collinear_covariates_are_named(worn):
    log = EventLog.from_frame(worn.frame.assign(site="north", twice=2 * worn.frame["z"]))
    with pytest.raises(InputError, match='"site" never changes'):
        assess(log, choices=ModelChoices(covariates=("site",)))
    with pytest.raises(InputError, match='"twice" moves in step with "z"'):
        assess(log, choices=ModelChoices(covariates=("z", "twice")))
