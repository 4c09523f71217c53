"""What an inspection prevents, against closed forms and a plain version."""

import math

import numpy as np
import pytest
from fleets import block, exponential, fixed, repairs, scenario, spells
from plain import Plain
from scipy import optimize

from reliability_core.fleet.results import simulate_fleet

INTERVAL, WINDOW, HORIZON = 250, 100, 1100
INSPECTIONS = np.arange(INTERVAL, HORIZON, INTERVAL)
REGULAR = {"interval": INTERVAL, "warning_hours": WINDOW}


def weibull(shape, scale):
    return {"distribution": "weibull", "shape": shape, "scale": scale}


def counted_jobs(life, inspection, *others, replications=10_000, services=None, **fields):
    """Each run's failures and planned jobs. Work takes no time, and only a planned job has a cost."""
    runs = simulate_fleet(
        scenario(
            block("A/x", life, 0, preventive_cost=1, **fields),
            *others,
            inspection=inspection,
            services=services,
            horizon=HORIZON,
            replications=replications,
        )
    ).runs
    return runs["failures"], runs["direct_cost"]


def assert_mean(counts, exact):
    assert counts.mean() == pytest.approx(exact, abs=4 * counts.sem())


@pytest.mark.parametrize("detection", [1, 0.6])
@pytest.mark.parametrize("repair", ["perfect", "minimal", "ara-1", "ara-inf"])
def test_at_a_constant_rate_the_failures_in_each_window_become_planned_jobs(repair, detection):
    failures, planned = counted_jobs(exponential(80), REGULAR | {"detection": detection}, repair=repair, theta=0.5)
    found = detection * len(INSPECTIONS) * WINDOW / 80
    assert_mean(planned, found)
    assert_mean(failures, HORIZON / 80 - found)


@pytest.mark.parametrize(
    ("life", "cumulative_hazard"),
    [
        (weibull(2.2, 300), lambda age: (age / 300) ** 2.2),
        (weibull(0.7, 60), lambda age: (age / 60) ** 0.7),
        ({"distribution": "log-linear", "scale": 300, "growth": 0.002}, lambda age: np.expm1(0.002 * age) / 0.6),
    ],
)
def test_under_minimal_repair_the_failures_in_each_window_become_planned_jobs(life, cumulative_hazard):
    failures, planned = counted_jobs(life, REGULAR, repair="minimal")
    found = (cumulative_hazard(INSPECTIONS + WINDOW) - cumulative_hazard(INSPECTIONS)).sum()
    assert_mean(planned, found)
    assert_mean(failures, cumulative_hazard(HORIZON) - found)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"services": {"interval": 220, "tiers": [{"name": "PM"}]}, "pm_theta": {"PM": 0.6}, "hazard_factor": 1.1},
    ],
)
def test_under_minimal_repair_every_run_has_as_many_jobs_as_without_inspection(fields):
    inspection = {"interval": 220, "warning_hours": WINDOW, "detection": 0.8}
    uninspected, _ = counted_jobs(weibull(2.2, 300), None, replications=500, repair="minimal", **fields)
    failures, planned = counted_jobs(weibull(2.2, 300), inspection, replications=500, repair="minimal", **fields)
    assert planned.mean() > 1
    assert (failures + planned).tolist() == uninspected.tolist()


def test_a_warning_as_a_share_of_life_never_reaches_past_the_next_failure():
    uninspected, _ = counted_jobs(exponential(300), None, replications=500, repair="minimal")
    inspection = {"interval": 10, "warning_share": 1}
    failures, planned = counted_jobs(exponential(300), inspection, replications=500, repair="minimal")
    assert set(failures + planned - uninspected) <= {0, 1}


def test_an_opportunistic_inspection_prevents_what_it_finds():
    inspection = {"opportunistic": True, "warning_hours": WINDOW}
    fails_only_at_the_start = block("A/y", 2000, 0, age=2000)
    failures, planned = counted_jobs(exponential(80), inspection, fails_only_at_the_start, repair="minimal")
    assert_mean(planned, WINDOW / 80)
    assert_mean(failures, 1 + (HORIZON - WINDOW) / 80)


def plain_jobs(unit, rng):
    """One run's failures and planned jobs, for a block whose repair changes its intensity."""
    now, spared, failures, planned = 0.0, 0.0, 0, 0
    inspections = list(INSPECTIONS)
    while True:
        threshold = spared + rng.exponential()
        fails_at = now + optimize.brentq(lambda hours, at=threshold: unit.hazard(hours) - at, 0, 1e6)
        found_at = next((time for time in inspections if time < fails_at <= time + WINDOW), None)
        if not found_at and fails_at > HORIZON:
            return failures, planned
        unit.run((found_at or fails_at) - now)
        now = found_at or fails_at
        before = unit.hazard(fails_at - now)
        unit.act("repair")
        spared = min(before, unit.hazard(fails_at - now))
        inspections = [time for time in inspections if time > now]
        failures, planned = failures + (not found_at), planned + bool(found_at)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("repair", "shape"),
    [("perfect", 1.3), ("perfect", 0.7), ("ara-1", 1.6), ("ara-inf", 1.6), ("ari-1", 1.6), ("ari-inf", 1.6)],
)
def test_other_repairs_prevent_failures_as_the_plain_version_does(repair, shape):
    rng = np.random.default_rng(1)
    plain = np.array([plain_jobs(Plain(shape, 200, repair, thetas={"repair": 0.7}), rng) for _ in range(4000)])
    simulated = counted_jobs(weibull(shape, 200), REGULAR, replications=20_000, repair=repair, theta=0.7)
    for counts, expected in zip(simulated, plain.T, strict=True):
        error = math.hypot(counts.sem(), expected.std() / math.sqrt(len(expected)))
        assert counts.mean() == pytest.approx(expected.mean(), abs=4 * error)


@pytest.mark.parametrize(("repair", "fails_at"), [("perfect", 183), ("kijima-2", 143)])
def test_work_done_early_restores_the_age_that_the_block_has_then(repair, fails_at):
    result = simulate_fleet(
        scenario(
            block("A/x", 100, repair=repair, theta=0.5, preventive_time=fixed(3)),
            block("A/y", 1000, 0, age=920),
            inspection={"opportunistic": True, "warning_hours": 25},
            horizon=fails_at + 10,
        )
    )
    assert spells(result) == [(80, 83, "pm"), *repairs(fails_at)]
