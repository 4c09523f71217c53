"""Pools of spares, against timelines worked out on paper and the Erlang formula."""

import math

import pytest
from fleets import block, exponential, repairs, scenario, spells

from reliability_core.fleet import sheets
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Scenario


def one_block(lead_time=50, horizon=400, **pool):
    spare = {"name": "s", "lead_time": lead_time, "holding_cost": 1} | pool
    return scenario(block("A/x", 100, spare="s"), spares=[spare], horizon=horizon)


def late_repair(start, wait=50):
    return [(start, start + wait, "waiting_for_parts"), *repairs(start + wait)]


@pytest.mark.parametrize(
    ("pool", "timeline", "part_hours_held"),
    [
        ({"stock": 0}, [*late_repair(100), *late_repair(260)], 0),
        ({"stock": 0, "reorder_point": -1}, [*late_repair(100), *late_repair(260)], 0),
        ({"stock": 0, "lead_time": 0}, repairs(100, 210, 320), 0),
        ({"stock": 0, "reorder_quantity": 2}, [*late_repair(100), *repairs(260), (370, 400, "waiting_for_parts")], 110),
        ({"stock": 0, "reorder_quantity": 0}, [(100, 400, "waiting_for_parts")], 0),
        ({"stock": 0, "reorder_point": 0}, repairs(100, 210, 320), 50 + 60 + 60 + 30),
        ({"stock": 1}, repairs(100, 210, 320), 400 - 3 * 50),
        ({"stock": 1, "reorder_point": -1}, [*repairs(100), *late_repair(210), (370, 400, "waiting_for_parts")], 100),
        ({"stock": 1, "reorder_quantity": 2}, repairs(100, 210, 320), 100 + 2 * 60 + 110 + 2 * 30),
        ({"stock": 3}, repairs(100, 210, 320), 3 * 400 - 3 * 50),
        ({"stock": 3, "reorder_quantity": 2}, repairs(100, 210, 320), 3 * 100 + 2 * 110 + 50 + 3 * 60 + 2 * 80),
        ({"stock": 3, "reorder_point": 0}, repairs(100, 210, 320), 3 * 100 + 2 * 110 + 110 + 30),
    ],
)
def test_waits_and_holding_cost(pool, timeline, part_hours_held):
    result = simulate_fleet(one_block(**pool))
    assert spells(result) == timeline
    assert result.mean("holding_cost").value == part_hours_held


def test_with_no_stock_each_job_waits_for_its_own_order():
    blocks = [block(f"{asset}/x", life, spare="s") for asset, life in (("A", 100), ("B", 110), ("C", 120))]
    result = simulate_fleet(scenario(*blocks, spares=[{"name": "s", "stock": 0, "lead_time": 50}], horizon=200))
    assert [spells(result, asset) for asset in "ABC"] == [late_repair(start) for start in (100, 110, 120)]


@pytest.mark.parametrize("stock", [0, 1, 2, 4])
def test_one_machine_on_a_base_stock_follows_the_erlang_loss_formula(stock):
    """The machine stops while `stock` + 1 parts are on order, so the orders are a loss system with that many lines."""
    pool = {"name": "s", "stock": stock, "lead_time": 200, "holding_cost": 1}
    horizon = 2e6
    runs = simulate_fleet(
        scenario(block("A/x", exponential(100), 0, spare="s"), spares=[pool], horizon=horizon, replications=20)
    ).runs
    weights = [(200 / 100) ** orders / math.factorial(orders) for orders in range(stock + 2)]
    on_shelf = sum(weight * max(stock - orders, 0) for orders, weight in enumerate(weights))
    for figure, exact in (("waiting_for_parts", weights[-1]), ("holding_cost", on_shelf)):
        assert runs[figure].mean() == pytest.approx(horizon * exact / sum(weights), abs=4 * runs[figure].sem())


@pytest.mark.parametrize("point", [{}, {"reorder_point": 0}])
def test_a_reorder_point_stays_given_or_blank_through_the_file_and_the_table(point):
    before = one_block(stock=3, **point)
    assert Scenario.from_toml(before.to_toml()) == before
    after = sheets.with_spare_rows(before, sheets.spare_rows(before).assign(stock=0.0))
    assert spells(simulate_fleet(after)) == spells(simulate_fleet(one_block(stock=0, **point)))
    assert after.spares[0].reorder_point == point.get("reorder_point")
