"""Each feature of the fleet simulator, against a timeline worked out on paper."""

import math

import pytest
from fleets import block, fixed, repairs, scenario, spells

from reliability_core.fleet.results import simulate_fleet


def test_a_block_ages_only_while_its_asset_runs():
    result = simulate_fleet(scenario(block("A/x", 100, repair_cost=7), block("A/y", 120), fleet={"loss_per_hour": 2}))
    assert spells(result) == repairs(100, 130, 220, 270)
    assert result.runs.iloc[0][["availability", "failures", "first_fleet_failure", "cost"]].tolist() == pytest.approx(
        [260 / 300, 4, 100, 94]
    )
    assert result.over_time["availability"].tolist() == pytest.approx(
        [1 - any(s <= t < s + 10 for s in (100, 130, 220, 270)) for t in range(0, 300, 5)]
    )


@pytest.mark.parametrize(("repair", "starts"), [("kijima-1", (100, 160, 195)), ("kijima-2", (100, 160, 220))])
def test_restoration(repair, starts):
    assert spells(
        simulate_fleet(scenario(block("A/x", 100, repair=repair, theta=0.5), horizon=starts[-1] + 11))
    ) == repairs(*starts)


def test_starting_age_use_and_a_trend_in_repair_times():
    result = simulate_fleet(
        scenario(block("A/x", 100, age=60, repair_time_growth=1), assets=[{"name": "A", "use": 0.5}], horizon=200)
    )
    assert spells(result) == [(80, round(80 + 10 * math.exp(0.04), 6), "repair")]


def test_the_others_stop_with_the_fleet_only_if_asked():
    runs = [
        simulate_fleet(
            scenario(block("A/x", 100), block("B/x", 105), horizon=150, fleet={"idle_when_fleet_down": idle})
        )
        for idle in (False, True)
    ]
    assert [spells(run, "B") for run in runs] == [repairs(105), repairs(115)]
    assert [run.mean("availability").value for run in runs] == pytest.approx([135 / 150, 130 / 150])
    assert [run.blocks["criticality"].tolist() for run in runs] == [[1, 0], [0.5, 0.5]]


def test_nested_gates():
    pumps = {"name": "pumps", "kind": "and", "inputs": ["A/p", "A/q"]}
    result = simulate_fleet(
        scenario(block("A/p", 100, 30), block("A/q", 120), block("A/z", 150), gates=[pumps], horizon=200)
    )
    assert spells(result) == repairs(120, 160)
    assert result.blocks["criticality"].tolist() == [0, 0.5, 0.5]


def test_one_crew_serves_first_come_first():
    result = simulate_fleet(
        scenario(block("A/x", 100), block("B/x", 104), block("C/x", 102), horizon=150, fleet={"crews": 1})
    )
    assert spells(result, "C") == [(102, 110, "waiting_for_crew"), *repairs(110)]
    assert spells(result, "B") == [(104, 120, "waiting_for_crew"), *repairs(120)]


def test_spares_are_reordered_and_waited_for():
    pool = {"name": "s", "stock": 1, "reorder_point": 0, "lead_time": 150, "holding_cost": 2}
    result = simulate_fleet(scenario(block("A/x", 100, spare="s"), spares=[pool], horizon=400))
    assert spells(result) == [*repairs(100), (210, 250, "waiting_for_parts"), *repairs(250, 360)]
    assert result.mean("holding_cost").value == 200


def test_an_inspection_finds_a_failure_only_inside_its_window():
    inspected_block = block("A/x", 100, preventive_time=fixed(3), preventive_cost=5)
    for window, expected in (
        ({"warning_hours": 25}, (84, 87, "pm")),
        ({"warning_share": 0.25}, (84, 87, "pm")),
        ({"warning_hours": 15}, (104, 114, "repair")),
    ):
        result = simulate_fleet(
            scenario(inspected_block, inspection={"interval": 40, "duration": 2, "cost": 1} | window, horizon=120)
        )
        assert spells(result) == [(40, 42, "inspection"), (82, 84, "inspection"), expected]
        assert result.mean("cost").value == 2 + 5 * (expected[2] == "pm")


def test_an_inspection_misses_as_often_as_it_is_told_to():
    inspection = {"interval": 90, "warning_hours": 20, "detection": 0.7}
    assert simulate_fleet(scenario(block("A/x", 100), inspection=inspection, horizon=120, replications=20_000)).mean(
        "failures"
    ).value == pytest.approx(0.3, abs=0.012)


def test_an_opportunistic_inspection_does_its_work_during_the_repair():
    result = simulate_fleet(
        scenario(
            block("A/x", 100),
            block("A/y", 120, preventive_time=fixed(14)),
            inspection={"opportunistic": True, "warning_hours": 30},
            horizon=200,
        )
    )
    assert spells(result) == [*repairs(100), (110, 114, "pm")]
    assert result.blocks["failures"].tolist() == [1, 0]


def test_age_and_periodic_replacement():
    planned = {"preventive_time": fixed(2)}
    assert spells(simulate_fleet(scenario(block("A/x", 100, replace_at=80, **planned), horizon=170))) == [
        (80, 82, "pm"),
        (162, 164, "pm"),
    ]
    assert spells(simulate_fleet(scenario(block("A/x", 100, replace_every=150, **planned), horizon=270))) == [
        *repairs(100),
        (160, 162, "pm"),
        (262, 270, "repair"),
    ]


def test_tiered_services_and_an_overhaul():
    tiers = [{"name": "small", "duration": 1, "cost": 10}, {"name": "big", "multiple": 2, "duration": 4, "cost": 100}]
    serviced_block = block("A/x", 100, pm_theta={"big": 0.5})
    result = simulate_fleet(
        scenario(
            serviced_block,
            services={"interval": 40, "tiers": tiers},
            overhaul={"interval": 150, "duration": 20, "cost": 1000},
            horizon=230,
        )
    )
    assert spells(result) == [
        (40, 41, "pm"),
        (81, 85, "pm"),
        (125, 126, "pm"),
        *repairs(146),
        (166, 186, "pm"),
        (226, 227, "pm"),
    ]
    assert result.mean("cost").value == 1130
