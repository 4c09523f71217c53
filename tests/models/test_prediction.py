"""Expected failures and reliability, against the plain model."""

import numpy as np
import pytest
from plain import Plain

from reliability_core.advice.assessment import ModelChoices, assess
from reliability_core.models.checking import fitted_mean_function
from reliability_core.models.forecast import chance_of_no_failure
from reliability_core.models.model import ARA_INF, Form
from reliability_core.models.prediction import pm_intervals
from reliability_core.models.schedule import Schedule


def test_expected_failures_add_up_to_those_observed(worn):
    track = assess(worn, choices=ModelChoices(Form(pm=ARA_INF))).track
    tables = [pm_intervals(track, asset) for asset in range(12)]
    assert (
        sum(table["expected"].sum() for table in tables)
        == pytest.approx(worn.failures)
        == sum(t["observed"].sum() for t in tables)
    )
    assert tables[0]["reliability"].to_numpy() == pytest.approx(np.exp(-tables[0]["expected"]))
    assert fitted_mean_function(track)[1][-1] == pytest.approx(worn.failures / 12)


def test_the_chance_of_no_failure_follows_the_plain_model(worn):
    assessment = assess(worn, choices=ModelChoices(Form(ARA_INF, ARA_INF)))
    model, rows = assessment.fit.model, worn.frame[worn.frame["asset"] == "0"]
    unit = Plain(model.beta, model.eta, "ara-inf", thetas={"repair": model.theta_repair, **model.theta_pm})
    for step, row in zip(rows["age"].diff()[1:], rows[1:].itertuples(), strict=True):
        unit.run(step)
        if row.event != "end":
            unit.act(row.pm_type or "repair")
    assert chance_of_no_failure(assessment.track, Schedule(), np.full(12, 100.0))[0] == pytest.approx(
        np.exp(-unit.hazard(100))
    )
