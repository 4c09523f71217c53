"""The automatic choice, its explanation, and awkward data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import Plain, log_of, read, simulated_log

from reliability_core.advice.assessment import ModelChoices, assess
from reliability_core.advice.checks import of_model
from reliability_core.advice.findings import worse_assets
from reliability_core.advice.practice import current_schedule
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models.checking import fitted_mean_function
from reliability_core.models.covariates import covariates_of
from reliability_core.models.cox import BY_FAILURE_NUMBER, fit_cox
from reliability_core.models.forecast import chance_of_no_failure
from reliability_core.models.model import ARA_INF, Effect, Form
from reliability_core.models.prediction import pm_intervals, reliability_curve
from reliability_core.models.schedule import Schedule, Tier
from reliability_core.wording.doubts import cautions
from reliability_core.wording.models import summary

THETAS = {"small": 1.0, "medium": 0.5, "large": 0.15}
CYCLE = ("small", "medium", "small", "large")


@pytest.fixture(scope="module")
def worn():
    return simulated_log(lambda: Plain(2.6, 500, thetas=THETAS), 12, 9000, 1, CYCLE, effect=0.6)


def texts(assessment):
    return " ".join(cautions(of_model(assessment)))


def test_the_summary_names_the_useful_and_the_useless_service(worn):
    text = str(summary(assess(worn)))
    assert "failures come faster with age" in text
    assert "large gives back about" in text
    assert "small has no effect that these data can show" in text


@pytest.mark.slow
def test_results_do_not_change_with_row_order_asset_names_or_the_unit_of_time(worn):
    frame = worn.frame.sample(frac=1, random_state=1).assign(
        age=lambda f: f["age"] / 24, asset=lambda f: "x" + f["asset"].str[::-1]
    )
    one, other = assess(worn), assess(EventLog.from_frame(frame))
    assert other.fit.form == one.fit.form
    assert other.fit.estimates | {"eta": other.fit.model.eta * 24} == pytest.approx(
        one.fit.estimates, rel=1e-4, abs=1e-5
    )
    assert other.fit.log_likelihood == pytest.approx(one.fit.log_likelihood + worn.failures * np.log(24), abs=1e-5)
    assert (other.fit_p_value, other.backtest.gain) == pytest.approx((one.fit_p_value, one.backtest.gain), abs=0.05)


@pytest.mark.slow
def test_a_constant_rate_is_seldom_called_wear_even_with_unlike_assets():
    found = [
        assess(simulated_log(lambda: Plain(1, 300, pm="minimal"), 6, 6000, seed, CYCLE, frailty=0.2))
        for seed in range(60)
    ]
    assert sum(assessment.ageing != "none shown" for assessment in found) <= 3
    assert sum(any(effect.shown for effect in assessment.effects) for assessment in found) <= 3


@pytest.mark.slow
def test_dates_without_times_do_not_invent_wear():
    rng, rows = np.random.default_rng(1), []
    for truck in range(12):
        days = np.r_[rng.uniform(0, 1500, 100), np.arange(rng.uniform(0, 14), 1500, 14.3)]
        rows += [
            f"T{truck},{pd.Timestamp('2020-01-01') + pd.Timedelta(days=int(day)):%F},{'CM' if i < 100 else 'PM'}"
            for i, day in enumerate(days)
        ]
    assert assess(read("Asset,Date,Work type\n" + "\n".join(rows)).log).ageing == "none shown"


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


def test_frailty_names_the_asset_that_is_really_worse():
    makers = (Plain(1, 300 if i else 100) for i in range(10))
    assert worse_assets(assess(simulated_log(lambda: next(makers), 10, 9000, 4)))["asset"].tolist() == ["0"]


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


@pytest.mark.parametrize(
    ("cycle", "expected"),
    [
        (("I", "II", "I", "III"), Schedule(250, (Tier("I", 1), Tier("II", 2), Tier("III", 4)))),
        (("minor", "minor", "major"), Schedule(250, (Tier("minor", 1), Tier("major", 3)))),
        (("A", "A B", "A", "A B C"), Schedule(250, (Tier("A", 1), Tier("B", 2), Tier("C", 4)), stacked=True)),
    ],
)
def test_todays_schedule_is_read_from_the_log(cycle, expected):
    rows = [("T", 250 * n + n % 3, "pm", name) for n in range(1, 49) for name in cycle[(n - 1) % len(cycle)].split()]
    assert current_schedule(histories_of(log_of(rows))) == expected


def test_planned_work_at_random_ages_is_no_schedule():
    ages = np.cumsum(np.random.default_rng(1).exponential(250, 60))
    assert current_schedule(histories_of(log_of([("T", age, "pm") for age in ages]))) == Schedule()


def test_constant_and_collinear_covariates_are_named(worn):
    log = EventLog.from_frame(worn.frame.assign(site="north", twice=2 * worn.frame["z"]))
    with pytest.raises(InputError, match='"site" never changes'):
        assess(log, choices=ModelChoices(covariates=("site",)))
    with pytest.raises(InputError, match='"twice" moves in step with "z"'):
        assess(log, choices=ModelChoices(covariates=("z", "twice")))


def test_a_pm_type_seen_once_is_not_identified(worn):
    frame = worn.frame.copy()
    frame.loc[frame.index[frame["event"] == "pm"][5], "pm_type"] = "one-off"
    assert "one-off is not identified" in texts(assess(EventLog.from_frame(frame)))


def test_perfectly_regular_failures_are_a_failed_fit_and_not_a_good_one():
    log = log_of([("A", 100 * n, "failure") for n in range(1, 30)])
    assert "The fit failed" in texts(assess(log, choices=ModelChoices(Form(Effect.parse("perfect")))))


events = st.tuples(st.sampled_from("ABC"), st.integers(0, 12), st.sampled_from(["failure"] * 4 + ["pm", "replacement"]))


@pytest.mark.slow
@given(st.lists(events, min_size=8, max_size=40), st.sampled_from([None, "ara-1", "ara-inf", "ari-inf", "perfect"]))
def test_ties_zero_ages_and_idle_assets_give_a_sound_result_or_a_reason(rows, repair):
    log = log_of([*rows, ("never failed", 9, "end")])
    try:
        assessment = assess(log, choices=ModelChoices(repair and Form(Effect.parse(repair), ARA_INF)))
    except InputError as error:
        assert "at least" in str(error)
        return
    histories, track = assessment.fit.histories, assessment.track
    assert (histories.age > histories.since)[histories.failed].all()
    assert np.isfinite(
        [assessment.fit.log_likelihood, *assessment.fit.estimates.values(), assessment.fit_p_value]
    ).all()
    assert all(low <= assessment.fit.estimates[name] <= high for name, (low, high) in assessment.intervals.items())
    intervals = pm_intervals(track, 0)
    curves = reliability_curve(track, intervals)[1].reshape(len(intervals), -1)
    assert curves[:, 0] == pytest.approx(1) and (np.diff(curves) <= 1e-12).all()
    assert curves[:, -1] == pytest.approx(intervals["reliability"].to_numpy())
    now, soon, later = (chance_of_no_failure(track, Schedule(), np.full(len(histories.assets), x)) for x in (0.0, 1, 2))
    assert now == pytest.approx(1) and (later <= soon + 1e-12).all()
    assert "nan" not in str(summary(assessment)).split()
