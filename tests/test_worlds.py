"""The synthetic worlds' true costs agree with counted ones, and their exports are what they claim to be."""

import io
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.world_model import Mode, PowerLaw, World
from benchmarks.world_records import YEAR, history, intervals
from benchmarks.worlds import MECHANISMS, draw

YEARS = 40


def serviced(price, *modes, **practice):
    return World(modes, 250.0, {"service": price}, ("service",), **practice)


def drawn(name, wanted):
    return next(world for seed in range(100) if wanted(world := draw(name, np.random.default_rng(seed))))


def read(world):
    return pd.read_csv(io.StringIO(world.export(np.random.default_rng(1))), parse_dates=["Start date"])


def yearly_cost_rates(world, years):
    jobs = history(replace(world, earlier=None, records=replace(world.records, years=years)), np.random.default_rng(1))
    return jobs.groupby(jobs["day"] // YEAR)["cost"].sum() / (sum(world.hours_a_day) * YEAR)


def assert_counted(world, expected):
    """Whole years are the batches, so that a season averages out. Rare, dear failures take more of them."""
    yearly = yearly_cost_rates(world, YEARS)
    if yearly.sem() > 0.025 * expected:
        yearly = yearly_cost_rates(world, 8 * YEARS)
    assert yearly.sem() < 0.025 * expected
    assert yearly.mean() == pytest.approx(expected, abs=3.5 * yearly.sem())


@pytest.mark.parametrize("ratio", [1, 0.6])
@pytest.mark.parametrize("name", [name for name in MECHANISMS if name != "better records"])
@pytest.mark.slow
def test_the_true_cost_is_the_counted_cost(name, ratio):
    world = draw(name, np.random.default_rng(list(MECHANISMS).index(name)))
    world = world if world.today else drawn(name, lambda world: world.today)
    interval = ratio * world.today
    assert_counted(replace(world, planned=world.planned_for(interval)), world.cost(interval))


def test_the_true_cost_is_the_counted_cost_over_the_cliff():
    world = draw("cliff", np.random.default_rng(0))
    assert world.cost(2.5 * world.today) > world.cost(world.today) > world.cost(1.05 * world.today)
    assert_counted(replace(world, planned=2 * world.today), world.cost(2 * world.today))


def test_the_true_cost_is_the_counted_cost_with_another_cycle():
    world = draw("tiers", np.random.default_rng(0))
    light, middle, heavy = world.prices
    cycle = (middle, light, heavy)
    assert_counted(replace(world, visits=cycle), world.cost(world.today, cycle))
    assert world.cost(world.today, (light, middle)) == math.inf
    with pytest.raises(ValueError, match="The services here are"):
        world.cost(world.today, ("wash",))


@pytest.mark.parametrize("name", ["better records", "season", "condition-based"])
def test_with_no_services_the_true_cost_is_the_counted_cost(name):
    world = drawn(name, lambda world: world.today is None)
    price = world.overhaul_price
    assert_counted(world, world.overhaul_cost(math.inf, price))
    overhauled = replace(world, planned=900.0, prices={"overhaul": price}, visits=("overhaul",))
    assert_counted(overhauled, world.overhaul_cost(900, price))


@pytest.mark.parametrize("name", ["opportunistic", "condition-based", "wear"])
def test_intervals_are_those_achieved(name):
    world = drawn(name, lambda world: world.today)
    achieved = intervals(replace(world, records=replace(world.records, years=YEARS)), np.random.default_rng(1))
    assert world.today == pytest.approx(achieved.mean(), rel=0.01)
    assert world.observed == pytest.approx((achieved.mean() / 2, np.quantile(achieved, 0.95)), rel=0.02)


def test_a_longer_past_schedule_widens_the_observed_range():
    world = drawn("new schedule", lambda world: world.earlier > world.today)
    assert world.observed[1] > world.earlier


@pytest.mark.parametrize(
    ("world", "change"),
    [
        (serviced(2000, Mode(PowerLaw(2.5, 200), 4800)), -0.33),
        (serviced(1200, Mode(PowerLaw(3, 200), 240), Mode(PowerLaw(1, 1250), 24000)), 0.13),
        (serviced(1600, Mode(PowerLaw(1, 350), 4800), Mode(PowerLaw(1, 450), 0, backlog=0.16, defect_cost=4000)), 0.22),
    ],
    ids=["wear", "cheap wear", "backlog"],
)
def test_halving_the_interval_changes_the_cost_as_in_the_closed_form(world, change):
    assert world.cost(125) / world.cost(250) - 1 == pytest.approx(change, abs=0.005)


@pytest.mark.parametrize("name", MECHANISMS)
def test_an_export_is_a_fleet_of_the_stated_size(name):
    rows = read(draw(name, np.random.default_rng(2)))
    assert list(rows)[:6] == ["Start date", "Asset", "Work type", "Description", "Hour meter", "Cost"]
    assert 200 <= (rows["Work type"] == "Breakdown").sum() < 2800
    assert 6 <= rows["Asset"].nunique() <= 20
    assert rows.groupby("Asset")["Hour meter"].is_monotonic_increasing.all()


def test_missing_months_are_absent_from_the_export():
    world = draw("missing months", np.random.default_rng(0))
    months = read(world)["Start date"].dt.to_period("M")
    assert len(pd.period_range(months.min(), months.max())) - months.nunique() == len(world.records.missing_months)
