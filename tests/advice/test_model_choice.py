"""The automatic choice, its summary, and awkward data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import CYCLE, Plain, log_of, read, simulated_log

from reliability_core.advice.assessment import ModelChoices, assess
from reliability_core.advice.findings import worse_assets
from reliability_core.errors import InputError
from reliability_core.events import EventLog
from reliability_core.models.forecast import chance_of_no_failure
from reliability_core.models.model import ARA_INF, Effect, Form
from reliability_core.models.prediction import pm_intervals, reliability_curve
from reliability_core.models.schedule import Schedule
from reliability_core.wording.models import summary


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


def test_frailty_names_the_asset_that_is_really_worse():
    makers = (Plain(1, 300 if i else 100) for i in range(10))
    assert worse_assets(assess(simulated_log(lambda: next(makers), 10, 9000, 4)))["asset"].tolist() == ["0"]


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
