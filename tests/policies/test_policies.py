"""Policies against published optima, closed forms and a plain event-by-event simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain import Plain
from typed import ENGINE, SAID, TIERS, candidates_of, priced

from reliability_core.advice.comparison import compare
from reliability_core.models.model import ARA_1, ARA_INF, Effect, Form, IntensityModel
from reliability_core.models.schedule import OVERHAUL, Schedule, Tier
from reliability_core.policies.candidates import candidates_for
from reliability_core.policies.costs import CostSettings, TypedPrice, costs_for
from reliability_core.policies.machine import Part, typed_machine
from reliability_core.policies.policy import Scope
from reliability_core.wording.policies import caveats


@pytest.fixture(scope="module")
def engine():
    return candidates_of(ENGINE)


@pytest.mark.parametrize(
    ("failure", "minimal", "periodic", "gilardoni", "best"),
    [
        (1.23, 14346, (15015, 1.2856), (11750, 1.2557), (12675, 1.2492)),
        (3, 9430, (9160, 1.9248), (8407, 1.8909), (8779, 1.8882)),
        (5, 7415, (7225, 2.3934), (6877, 2.3646), (7078, 2.3632)),
        (10, 5351, (5340, 3.1961), (5213, 3.1751), (5294, 3.1746)),
        (15, 4422, (4500, 3.7782), (4427, 3.7612), (4474, 3.7609)),
    ],
)
def test_the_overhaul_table(engine, failure, minimal, periodic, gilardoni, best):
    result = priced(engine, failure)
    found = [(result.policies[name].setting, result.policies[name].rate) for name in ("periodic", "dynamic")]
    for (time, rate), expected in zip(
        [*found, result.gilardoni(result.policies["dynamic"])], (periodic, best, gilardoni), strict=True
    ):
        assert time == pytest.approx(expected[0], rel=0.02)
        assert rate == pytest.approx(expected[1] * 1e-4, rel=0.003)
    assert priced(candidates_of(IntensityModel(Form(), 16715, 2.125)), failure).policies[
        "periodic"
    ].setting == pytest.approx(minimal, rel=0.001)


@pytest.mark.slow
def test_the_dynamic_saving_is_a_ratio_of_means():
    result = priced(candidates_of(IntensityModel(Form(ARA_1), 15000, 2, theta_repair=0.1)), 3)
    rates = (
        result.policies["periodic"].rate,
        result.gilardoni(result.policies["dynamic"])[1],
        result.policies["dynamic"].rate,
    )
    assert rates == pytest.approx((2.1753e-4, 2.0843e-4, 2.0476e-4), rel=0.003)


def test_saids_cycle_settles():
    assert priced(candidates_of(SAID, TIERS), 3).current.totals.failures == pytest.approx(3.4897e-3, rel=1e-4)
    unit, after = Plain(SAID.beta, SAID.eta, thetas=dict(SAID.theta_pm)), []
    for _, name in TIERS.jobs(100_001):
        unit.run(250)
        unit.act(name)
        after.append(sum(unit.pieces))
    assert after[-4:] == pytest.approx([1824.3, 1541.0, 1758.9, 1607.6], abs=0.05)


def assert_rate(policy, costs, lengths):
    """Within four standard errors of the plain simulation, which must itself be good to 2%."""
    rate = np.sum(costs) / np.sum(lengths)
    error = np.std(np.array(costs) - rate * np.array(lengths)) / np.mean(lengths) / math.sqrt(len(costs))
    assert error < 0.02 * rate
    assert policy.rate == pytest.approx(rate, abs=4 * error + 0.002 * rate)


def run_through(unit, jobs, end, rng):
    """The cost of these jobs at 1 each, and of the failures until `end` at 3 each."""
    cost, now = len(jobs), 0.0
    for age, name in [*jobs, (end, "replacement")]:
        cost += 3 * len(unit.failures_in(age - now, rng))
        now = age
        unit.act(name)
    return cost


@pytest.mark.parametrize("repair", ["minimal", "perfect", "ara-1", "ara-2", "ara-inf", "ari-1", "ari-inf"])
@pytest.mark.slow
def test_overhaul_policies_agree_with_a_plain_simulation_and_beat_their_neighbours(repair):
    theta, rng = {"minimal": 1, "perfect": 0}.get(repair, 0.5), np.random.default_rng(1)
    result = priced(candidates_of(IntensityModel(Form(Effect.parse(repair)), 100, 3.0, theta_repair=theta)), 3)
    periodic, dynamic = result.policies["periodic"], result.policies["dynamic"]

    def new():
        return Plain(3.0, 100, repair, thetas={"repair": theta})

    assert_rate(
        periodic, [1 + run_through(new(), [], periodic.setting, rng) for _ in range(8000)], [periodic.setting] * 8000
    )
    costs, lengths, limit = [], [], new().baseline(dynamic.setting)
    for _ in range(8000):
        unit, cost, length = new(), 1, 0.0
        while True:
            due = 100 * math.sqrt((limit + unit.reduction()) * 100 / 3) - sum(unit.pieces)
            wait = unit.time_to_failure(due, rng)
            length += due if wait is None else wait
            if wait is None:
                break
            unit.run(wait)
            unit.act("repair")
            cost += 3
        costs.append(cost)
        lengths.append(length)
    assert_rate(dynamic, costs, lengths)
    assert dynamic.rate <= periodic.rate * 1.001
    for policy in (periodic, dynamic):
        assert all(policy.priced.rate_at(policy.best, factor * policy.setting) > policy.rate for factor in (0.9, 1.1))


@pytest.mark.slow
@pytest.mark.parametrize("repair", ["minimal", "perfect", "ara-inf"])
def test_schedules_agree_with_a_plain_simulation(repair):
    thetas, rng = (
        {"repair": {"minimal": 1, "perfect": 0}.get(repair, 0.7), "I": 0.9, "II": 0.5, "III": 0.2},
        np.random.default_rng(1),
    )
    model = IntensityModel(
        Form(Effect.parse(repair), ARA_INF),
        600,
        2.5,
        theta_repair=thetas["repair"],
        theta_pm={n: thetas[n] for n in SAID.theta_pm},
    )
    own = replace(TIERS, interval=300, overhaul=2000)
    policies = priced(candidates_of(model, TIERS, target_reliability=0.6).with_own(own), 3).policies

    def new():
        return Plain(2.5, 600, repair, thetas=thetas)

    settled = {"current": TIERS, "tiered": replace(policies["tiered"].schedule, interval=policies["tiered"].setting)}
    for name, schedule in (settled | ({} if repair == "minimal" else {"run_to_failure": Schedule()})).items():
        length = 60 * schedule.visits * min(schedule.interval, 1000)
        jobs = schedule.jobs(length + 1)
        assert_rate(policies[name], [run_through(new(), jobs, length, rng) for _ in range(40)], [length] * 40)
    assert_rate(
        policies["own"], [1 + run_through(new(), own.jobs(2000), 2000, rng) for _ in range(2500)], [2000] * 2500
    )
    limited = policies["reliability_limited"]
    *visits, end = limited.rule.ages
    assert_rate(
        limited, [1 + run_through(new(), [(age, "III") for age in visits], end, rng) for _ in range(4000)], [end] * 4000
    )


def settled_rate(model, schedule, failure, prices):
    unit, cycle = Plain(model.beta, model.eta, thetas=dict(model.theta_pm)), schedule.visits * schedule.interval
    for _ in range(60):
        cost = 0.0
        for _, name in schedule.jobs(cycle * 1.001):
            cost += failure * unit.hazard(schedule.interval) + prices[name]
            unit.run(schedule.interval)
            unit.act(name)
    return cost / cycle


@pytest.mark.slow
def test_the_tiered_optimum_beats_every_schedule_within_the_limits():
    prices = {"I": 0.3, "II": 0.5, "III": 2.5}
    tiered = priced(candidates_of(SAID, TIERS), 2, **prices).policies["tiered"]
    rivals = [
        settled_rate(SAID, Schedule(base, (Tier("I", 1), Tier("II", a), Tier("III", b))), 2, prices)
        for base in {*range(125, 501, 25), *(2000 / b for b in range(4, 17))}
        for a in range(1, 9)
        for b in range(a, 17, a)
        if 250 <= a * base <= 1000 and 500 <= b * base <= 2000
    ]
    assert tiered.rate == pytest.approx(min(rivals), rel=0.002)
    assert tiered.schedule.tiers != TIERS.tiers
    assert "sits on a limit" in " ".join(caveats(tiered))


def test_a_shared_visit_is_paid_for_once():
    one = typed_machine(SAID, TIERS)
    two = replace(one, parts=(Part("a", (SAID,), True), Part("b", (SAID,), True)))
    assert priced(candidates_for(two, Scope()), 3).policies["tiered"].rate == pytest.approx(
        priced(candidates_for(one, Scope()), 6).policies["tiered"].rate
    )


def test_downtime_as_the_objective_and_lost_production(engine):
    prices = {"failure:": TypedPrice(cost=1, downtime=30), "overhaul:": TypedPrice(cost=1, downtime=10)}
    for chosen in (CostSettings(prices=prices, objective="downtime"), CostSettings(prices=prices, loss_per_hour=1e6)):
        result = compare(engine, costs_for(None, engine.machine.price_keys, chosen))
        assert result.policies["periodic"].setting == pytest.approx(9160, rel=0.02)


@settings(max_examples=15)
@given(st.floats(1.2, 5), st.floats(0.01, 1e6), st.floats(0.3, 300))
def test_minimal_repair_has_its_closed_form(beta, eta, failure):
    periodic = priced(candidates_of(IntensityModel(Form(), eta, beta)), failure).policies["periodic"]
    assert periodic.setting == pytest.approx(eta * (failure * (beta - 1)) ** (-1 / beta), rel=0.001)


@pytest.mark.slow
@pytest.mark.parametrize(("theta", "twin"), [(0.0, "perfect"), (1.0, "minimal")])
def test_a_theta_on_a_bound_is_the_plain_effect(theta, twin):
    rates = [
        priced(candidates_of(IntensityModel(Form(Effect.parse(name)), 100, 2.5, theta_repair=theta)), 5)
        .policies["periodic"]
        .rate
        for name in ("ara-inf", twin)
    ]
    assert rates[0] == pytest.approx(rates[1], rel=0.004)


def test_upcoming_jobs_carry_on_from_what_was_last_done():
    last = {"I": 1250.0, "II": 500.0, "III": 1000.0, OVERHAUL: 0.0}
    assert TIERS.upcoming(1300, last, 800) == [(1500, "II"), (1750, "I"), (2000, "III")]
    assert TIERS.upcoming(1600, last, 300) == [(1500, "II"), (1850, "I")]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_a_draw_that_overflows_far_past_the_records_leaves_the_estimate_alone():
    model = IntensityModel(Form(ARA_1), 500, 3.6, theta_repair=0.0)
    steep = IntensityModel(Form(ARA_1, baseline="log-linear"), 300_000, growth=0.05, theta_repair=0.3)
    alone = typed_machine(model, Schedule())
    with_draws = replace(alone, parts=(Part(None, (model, steep) * 20, True),))
    expected, found = (priced(candidates_for(machine, Scope()), 4).policies for machine in (alone, with_draws))
    for name in ("periodic", "dynamic"):
        assert found[name].setting == pytest.approx(expected[name].setting)
        assert np.isfinite(found[name].saving.interval).all()


@pytest.mark.slow
@pytest.mark.parametrize("repair", ["minimal", "perfect", "ara-1"])
def test_a_floor_agrees_with_a_plain_simulation(repair):
    theta, rng = {"minimal": 1, "perfect": 0}.get(repair, 0.5), np.random.default_rng(1)
    model = IntensityModel(Form(Effect.parse(repair), floor=True), 100, 4.0, theta_repair=theta, floor_age=50)
    policies = priced(candidates_of(model), 3).policies
    periodic = policies["periodic"]
    units = (Plain(4.0, 100, repair, thetas={"repair": theta}, floor=0.04 / 8) for _ in range(8000))
    assert_rate(periodic, [1 + run_through(u, [], periodic.setting, rng) for u in units], [periodic.setting] * 8000)
    assert 0.85 * periodic.rate < policies["dynamic"].rate <= 1.002 * periodic.rate
