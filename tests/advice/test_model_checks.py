"""The reasons to doubt a model."""

import numpy as np
from plain import Plain, log_of, simulated_log

from reliability_core.advice.assessment import ModelChoices, assess
from reliability_core.advice.checks import of_model
from reliability_core.events import EventLog
from reliability_core.models.model import Effect, Form
from reliability_core.wording.doubts import cautions


def texts(assessment):
    return " ".join(cautions(of_model(assessment)))


def test_a_wrong_model_is_called_a_poor_fit_and_a_failed_backtest():
    regular = simulated_log(lambda: Plain(5, 100, "perfect"), 5, 6000, 1)
    assert "Poor fit" in texts(assess(regular, choices=ModelChoices(Form())))
    assert "Poor fit" not in texts(assess(regular))
    rng = np.random.default_rng(1)
    rising_then_calm = log_of(
        [("A", age, "failure") for age in np.r_[1000 * rng.beta(3, 1, 70), rng.uniform(1000, 3000, 30)]]
    )
    assert "no better than a constant rate" in texts(assess(rising_then_calm, choices=ModelChoices(Form())))


def test_a_history_that_starts_late_without_saying_so_is_flagged():
    ages = 30_000 + np.cumsum(np.random.default_rng(1).exponential(100, 40))
    assert "may begin mid-life" in texts(assess(log_of([("A", age, "failure") for age in ages])))


def test_a_pm_type_seen_once_is_not_identified(worn):
    frame = worn.frame.copy()
    frame.loc[frame.index[frame["event"] == "pm"][5], "pm_type"] = "one-off"
    assert "one-off is not identified" in texts(assess(EventLog.from_frame(frame)))


def test_perfectly_regular_failures_are_a_failed_fit_and_not_a_good_one():
    log = log_of([("A", 100 * n, "failure") for n in range(1, 30)])
    assert "The fit failed" in texts(assess(log, choices=ModelChoices(Form(Effect.parse("perfect")))))
