"""Mechanisms that pass for wear-out or hide it, on fleets with a known truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from plain import Plain, log_of, read, simulated_log

from benchmarks import mechanisms
from benchmarks.world_model import LogLinear, Mode, PowerLaw, World
from benchmarks.world_records import Records
from reliability_core.advice.assessment import ModelChoices, assess
from reliability_core.advice.checks.dates import MissingSpans, UnrecordedServices
from reliability_core.advice.checks.defects import EarlyFailures
from reliability_core.advice.checks.model_free import tried_before
from reliability_core.advice.checks.rival_models import DearWear
from reliability_core.advice.checks.services import UnlikeSchedules
from reliability_core.advice.grades import Grade
from reliability_core.advice.trend import diagnose
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.diagnostics.series import failure_series
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models.model import ARI_1, Form
from reliability_core.study.settings import Settings
from reliability_core.wording.models import summary

pytestmark = pytest.mark.slow
WEAR = World((Mode(PowerLaw(2.5, 250), 5000),), 250.0, {"service": 1200.0}, ("service",), scatter=0.08)


def compared(world, seed=1):
    return mechanisms.compared(world, world.export(np.random.default_rng(seed)))


def assert_honest(world, comparison):
    """A firm change, whose claim is within five points of the truth."""
    assert comparison.change.saving.share == pytest.approx(mechanisms.true_saving(world, comparison.change), abs=0.05)


def test_missing_months_are_named_and_left_out():
    world = replace(WEAR, records=Records(missing_months=(5, 6, 7, 20, 21)))
    comparison = compared(world)
    (doubt,) = (one for one in comparison.cautions if isinstance(one, MissingSpans))
    assert [f"{end:%Y-%m}" for _, end in doubt.spans] == ["2022-09", "2023-11"]
    assert comparison.machine.current.interval == pytest.approx(250, rel=0.02)
    assert_honest(world, comparison)


def test_services_that_went_unrecorded_are_taken_as_done():
    world = replace(WEAR, records=Records(unrecorded_services=0.15))
    comparison = compared(world)
    assert any(isinstance(doubt, UnrecordedServices) for doubt in comparison.cautions)
    assert comparison.machine.current.interval == pytest.approx(250, rel=0.02)
    assert_honest(world, comparison)


@pytest.mark.parametrize("share", [0.05, 0.2, 0.38])
def test_a_backlog_of_any_width_is_no_wear(share):
    saved_up = Mode(PowerLaw(1, 250), 5000, backlog=share, defect_cost=4000)
    comparison = compared(replace(WEAR, modes=(Mode(PowerLaw(1, 250), 5000, 0.7), saved_up)))
    assert comparison.change is None
    assert comparison.records.assessments[0].screened.shapes.backlog_reach == pytest.approx(0.95 * share, abs=0.06)


def test_many_failures_just_after_a_service_do_not_hide_the_wear():
    world = replace(WEAR, modes=(Mode(PowerLaw(3, 250), 5000, 1.5), Mode(LogLinear(-12), 1000, 1.5)))
    comparison = compared(world)
    assert any(isinstance(doubt, EarlyFailures) for doubt in comparison.cautions)
    assert_honest(world, comparison)


def test_failures_that_grow_dearer_but_no_more_frequent_are_wear():
    """At a steady 1/130 an hour, each costs 1,000 + 9,000 (s/250)²."""
    rng, rows = np.random.default_rng(1), []
    for asset in range(10):
        services = np.cumsum(250 * rng.uniform(0.9, 1.1, 50))
        ages = rng.uniform(services[0], services[-1], rng.poisson(np.ptp(services) / 130))
        since = ages - services[np.searchsorted(services, ages) - 1]
        rows += [(asset, age, "pm", 1200.0) for age in services]
        rows += [(asset, age, "failure", 1000 + 9000 * (s / 250) ** 2) for age, s in zip(ages, since, strict=True)]
    log = EventLog.from_frame(pd.DataFrame(rows, columns=["asset", "age", "event", "cost"]), "hours")
    change = Analysis(log, Settings(), ResultCache()).comparison(None).change
    today, advised, best = ((1000 + 3000 * (t / 250) ** 2) / 130 + 1200 / t for t in (250, change.round_setting, 125))
    assert advised < 1.02 * best and change.saving.interval[0] < 1 - advised / today < change.saving.interval[1]


def test_a_claim_rests_on_the_rise_that_shows_between_services():
    """A service that gives back a little of a steep wear-out fits a floor as well, and would promise far more."""
    world = replace(WEAR, modes=(Mode(PowerLaw(2.5, 250), 5000, 0.9), Mode(PowerLaw(1, 250), 5000, 0.9)))
    changes = [compared(replace(world, records=Records(years=1.5)), seed).change for seed in range(6)]
    errors = [one.saving.share - mechanisms.true_saving(world, one) for one in changes if one]
    assert len(errors) >= 4 and max(errors) < 0.12


def test_going_back_to_a_schedule_that_cost_more_is_only_a_trial():
    comparison = compared(replace(WEAR, earlier=500.0, changed_at=0.5))
    records, longer = comparison.records, comparison.policies["tiered"]
    at = {x: int(np.abs(longer.options.x - x).argmin()) for x in (200, 480)}
    assert tried_before(replace(longer, best=at[480], held="unsure"), records).interval == pytest.approx(500, rel=0.03)
    assert tried_before(replace(longer, best=at[200], held="unsure"), records) is None


def test_after_a_step_in_the_recording_failures_are_priced_at_todays_level():
    world = replace(WEAR, records=Records(unrecorded=0.5, improved_at=0.5))
    comparison = compared(world)
    (step,) = comparison.records.assessments[0].screened.patterns
    assert (step.ratio, step.day - 18993) == pytest.approx((2, 548), rel=0.2)
    assert comparison.current.rate == pytest.approx(world.cost(250), rel=0.1)


def test_a_season_is_measured():
    (season,) = compared(replace(WEAR, season=0.5)).records.assessments[0].screened.patterns
    assert season.day is None and season.ratio == pytest.approx(3, rel=0.3)


def test_prevented_failures_are_priced_at_their_own_cost():
    modes = (Mode(PowerLaw(3, 250), 20_000, 0.5), Mode(PowerLaw(1, 250), 500))
    part = compared(replace(WEAR, modes=modes)).machine.parts[0]
    mean = (0.5 * 20_000 + 500) / 1.5
    slope, error = part.severity.slope(np.array([0, mean, 0]))
    assert slope == pytest.approx(20_000, abs=3 * error) and error < 2500


def test_dear_wear_is_found_under_many_cheap_failures_that_do_not_wear():
    world = replace(
        WEAR, modes=(Mode(PowerLaw(3, 250), 20_000, 0.12), Mode(PowerLaw(1, 250), 300, 2)), prices={"service": 700.0}
    )
    comparison = compared(world)
    assert any(isinstance(doubt, DearWear) for doubt in comparison.cautions)
    assert comparison.current.rate == pytest.approx(world.cost(250), rel=0.15)
    assert comparison.current.totals.failures == pytest.approx(2.12 / 250, rel=0.06)
    low, high = comparison.change.saving.interval
    assert low < mechanisms.true_saving(world, comparison.change) < high


def test_the_delay_time_model_recovers_its_closed_form():
    """With an exponential delay of mean m, b(T) = 1 − (1 − exp(−T/m)) m/T."""
    world = replace(WEAR, modes=(Mode(PowerLaw(1, 250), 5000, 3, delay=PowerLaw(1, 300), defect_cost=300),))
    comparison, intervals = compared(world), np.array([125.0, 250.0])
    expected = 1 + np.expm1(-intervals / 300) * 300 / intervals
    assert comparison.machine.defects.share_failing(intervals)[0] == pytest.approx(expected, abs=0.025)
    inspection = comparison.policies["inspection"]
    assert inspection.saving.share == pytest.approx(mechanisms.true_saving(world, inspection), abs=0.04)


@pytest.mark.slow
def test_no_inspection_interval_is_offered_where_the_defects_found_do_not_explain_the_failures(demo):
    assert (demo.log.frame["event"] == "defect").sum() > 100
    assert "inspection" not in demo.comparison(None).policies


@pytest.mark.parametrize("also", [{}, {"records": Records(dates_only=True)}, {"earlier": 450.0, "changed_at": 0.4}])
def test_services_brought_forward_by_a_breakdown_are_not_taken_for_a_backlog(also):
    world = replace(WEAR, opportunity=0.25, **also)
    comparison = compared(world)
    assert not comparison.records.assessments[0].screened.backlog and comparison.change


def test_machines_on_different_schedules_get_no_advice_as_one():
    rng, rows = np.random.default_rng(1), []
    for asset, every in enumerate([250] * 6 + [450] * 5):
        services = np.cumsum(every * rng.uniform(0.95, 1.05, 40))
        failures = services - every * (1 - rng.random(40) ** (1 / 3))
        rows += [(asset, age, "pm") for age in services] + [(asset, age, "failure") for age in failures]
    prices = {"failure:": {"cost": 9}, "pm:PM": {"cost": 1}}
    verdict = (
        Analysis(log_of(rows), Settings(costs={"prices": prices}, draws=50), ResultCache()).comparison(None).verdict
    )
    assert verdict.grade == Grade.CANNOT_TELL and isinstance(verdict.doubt, UnlikeSchedules)


def test_repeats_do_not_hide_a_worsening_trend():
    rng, rows = np.random.default_rng(1), []
    for asset in range(6):
        ages = 20_000 * rng.random(40) ** (1 / 2.2)
        while len(ages):
            rows += [(asset, age, "failure") for age in ages]
            ages = ages[rng.random(len(ages)) < 0.5]
            ages = ages + rng.exponential(10, len(ages))
    found = assess(log_of(rows))
    assert found.wears and found.intervals["beta"][0] < 2.2 < found.intervals["beta"][1]


def test_a_machine_that_improves_is_not_said_to_fail_faster_with_age():
    log = simulated_log(lambda: Plain(1.5, 100, "ari-1", thetas={"repair": 0.0}), 12, 60_000, 1)
    found = assess(log, choices=ModelChoices(Form(ARI_1)))
    assert diagnose(failure_series(histories_of(log))).finding == "improving"
    assert found.ageing == "improves" and "faster" not in str(summary(found))


@pytest.mark.parametrize("rules_off", [(), ("same_stoppage", "shift_change")])
def test_a_true_model_passes_the_fit_check_on_dates_without_times(rules_off):
    """Whether a day's orders are merged into one failure, or kept."""
    start, found = pd.Timestamp("2020-01-01"), []
    for seed in range(8):
        days = np.random.default_rng(seed).integers(0, 1400, (10, 400))
        rows = (f"{t}-{n},T{t},{start + pd.Timedelta(days=int(day)):%F},CM" for (t, n), day in np.ndenumerate(days))
        found.append(assess(read("Order,Asset,Date,Work type\n" + "\n".join(rows), rules_off=rules_off).log))
    assert all(one.fit.histories.half_day and one.ageing == "none shown" and one.fits_well for one in found)
    assert np.median([one.fit_p_value for one in found]) > 0.1


def test_a_small_run_of_the_study_finds_savings_and_does_no_harm():
    scores = mechanisms.run(["floor", "cheap wear", "cliff", "backlog"], 4, 1)
    table = mechanisms.summary(scores).loc["all"]
    assert table["harmful"] == table["refused"] == 0 and table["found"] >= 60
