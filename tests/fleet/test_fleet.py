"""The fleet simulator: exact cases, the thesis's fleet, sweeps and bad scenarios."""

import itertools
import math
import re

import numpy as np
import pytest
from fleets import block, exponential, scenario
from hypothesis import given
from hypothesis import strategies as st
from plain import Plain

from reliability_core.advice.scenarios import contest, enough
from reliability_core.analysis.fleet_model import fleet_from_records
from reliability_core.analysis.simulation import validation
from reliability_core.errors import InputError
from reliability_core.fleet import sheets
from reliability_core.fleet.comparing import sweep
from reliability_core.fleet.layout import ACTIVITIES
from reliability_core.fleet.presets import PRESETS
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Duration, Scenario
from reliability_core.fleet.tree import unmaintained_reliability
from reliability_core.models.distributions import Distribution
from reliability_core.resources import DATA_FOLDER
from reliability_core.wording.fleet import contest_cautions, contest_finding, sweep_answer

SIX_TRUCKS = Scenario.from_toml((DATA_FOLDER / "six-trucks.toml").read_bytes())


@pytest.mark.slow
def test_the_thesis_fleet():
    result = simulate_fleet(SIX_TRUCKS.changed(replications=40_000))
    availability, failures = result.mean("availability"), result.mean("failures")
    assert (availability.value, availability.sd) == pytest.approx((0.604, 0.169), abs=0.003)
    assert (failures.value, failures.sd) == pytest.approx((184.1, 49.9), abs=0.9)
    assert result.blocks["criticality"].sum() == pytest.approx(1)


def assert_near(mean, exact):
    assert abs(mean.value - exact) < 2 * mean.margin < 0.02 * exact


def test_exponential_k_out_of_n():
    result = simulate_fleet(
        scenario(
            *(block(f"{i}/x", exponential(40), exponential(10)) for i in range(5)),
            fleet={"needed": 4},
            horizon=50_000,
            replications=100,
        )
    )
    assert_near(result.mean("availability"), 0.8**5 + 5 * 0.8**4 * 0.2)


@pytest.mark.parametrize("crews", [1, 2])
def test_the_machine_repair_queue(crews):
    result = simulate_fleet(
        scenario(
            *(block(f"{i}/x", exponential(40), exponential(10)) for i in range(6)),
            fleet={"crews": crews},
            horizon=50_000,
            replications=100,
        )
    )
    chances = np.cumprod([1, *((6 - k) / 40 / (min(k + 1, crews) / 10) for k in range(6))])
    assert_near(result.mean("asset_availability"), 1 - chances @ np.arange(7) / chances.sum() / 6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "law",
    [
        {"distribution": "weibull", "shape": 0.8, "scale": 30, "location": -10},
        {"distribution": "weibull", "shape": 2, "scale": 30, "location": 5},
        {"distribution": "exponential", "rate": 0.05, "location": 4},
        {"distribution": "normal", "mean": 20, "sd": 25},
        {"distribution": "lognormal", "mu": 3, "sigma": 0.7},
        {"distribution": "loglogistic", "mu": 3, "sigma": 0.3},
    ],
)
def test_draws_follow_their_distribution_above_zero_and_from_an_age(law):
    frozen = Distribution(law["distribution"], Duration(**law).parameters).frozen()
    lives = simulate_fleet(scenario(block("A/x", law, 1e7, age=12), horizon=1e6, replications=20_000)).runs[
        "first_failure"
    ]
    times = simulate_fleet(scenario(block("A/x", 1e6, law), horizon=1.5e6, replications=20_000)).runs["repair"]
    for values, age in ((lives, 12), (times, 0)):
        points = np.quantile(values, [0.01, 0.25, 0.5, 0.75, 0.99])
        assert frozen.sf(age + points) / frozen.sf(age) == pytest.approx([0.99, 0.75, 0.5, 0.25, 0.01], abs=0.012)


@pytest.mark.parametrize(
    ("repair", "growth"), [("minimal", None), ("ara-2", None), ("ari-1", None), ("ari-inf", None), ("ara-inf", 0.004)]
)
@pytest.mark.slow
def test_a_fitted_model_fails_as_the_plain_one_does(repair, growth):
    rng, counts = np.random.default_rng(1), []
    for _ in range(1500):
        unit = Plain(2.2, 300, repair, thetas={"repair": 0.6, "PM": 0.4}, growth=growth, hazard_factor=1.1)
        unit.run(150)
        counts.append(sum(len(unit.failures_in(250, rng)) + (unit.act("PM") or 0) for _ in range(4)))
    life = (
        {"distribution": "log-linear", "scale": 300, "growth": growth}
        if growth
        else {"distribution": "weibull", "shape": 2.2, "scale": 300}
    )
    own = block("A/x", life, 0, repair=repair, theta=0.6, pm_theta={"PM": 0.4}, hazard_factor=1.1, age=150)
    result = simulate_fleet(
        scenario(own, services={"interval": 250, "tiers": [{"name": "PM"}]}, horizon=1000, replications=20_000)
    )
    assert result.mean("failures").value == pytest.approx(np.mean(counts), abs=4 * np.std(counts) / math.sqrt(1400))


def test_reliability_with_no_maintenance_against_every_combination_of_failures():
    means = dict(zip(("A/p", "A/q", "A/z", "B/x", "C/x"), (50, 70, 200, 90, 110), strict=True))
    own = scenario(
        *(block(name, exponential(mean), 1e9) for name, mean in means.items()),
        gates=[{"name": "pumps", "kind": "and", "inputs": ["A/p", "A/q"]}],
        fleet={"needed": 2},
        horizon=60,
        replications=40_000,
    )
    up, exact = np.exp(-60 / np.array(list(means.values()))), 0.0
    for p, q, z, b, c in itertools.product([0, 1], repeat=5):
        exact += np.where([p, q, z, b, c], up, 1 - up).prod() * (((p or q) and z) + b + c >= 2)
    assert unmaintained_reliability(own, np.array([60.0]))["fleet"][0] == pytest.approx(exact)
    assert np.isinf(simulate_fleet(own).runs["first_fleet_failure"]).mean() == pytest.approx(exact, abs=0.01)


@given(
    st.integers(1, 3),
    st.none() | st.integers(1, 2),
    st.integers(0, 2),
    st.booleans(),
    st.booleans(),
    st.integers(0, 99),
)
@pytest.mark.slow
def test_up_and_down_time_add_up_to_the_horizon(needed, crews, stock, idle, opportunistic, seed):
    life = {"distribution": "weibull", "shape": 2, "scale": 150}
    blocks = [
        block(f"{a}/{s}", life, exponential(15), theta=0.3, spare="s" if s == "x" else None, replace_at=170)
        for a in "ABC"
        for s in "xy"
    ]
    own = scenario(
        *blocks,
        horizon=2000,
        seed=seed,
        fleet={"needed": needed, "crews": crews, "idle_when_fleet_down": idle},
        spares=[{"name": "s", "stock": stock, "lead_time": 60, "reorder_quantity": 2}],
        inspection={"interval": 70, "duration": 2, "warning_hours": 20, "opportunistic": opportunistic},
        services={"interval": 110, "tiers": [{"name": "PM", "duration": 3}]},
    )
    result = simulate_fleet(own)
    run, timeline = result.runs.iloc[0], result.timeline.assign(hours=lambda t: t["end"] - t["start"])
    assets = timeline[timeline["asset"] != ""]
    assert assets.groupby("activity")["hours"].sum().reindex(ACTIVITIES, fill_value=0).tolist() == pytest.approx(
        run[list(ACTIVITIES)].tolist()
    )
    assert 2000 * result.assets["availability"].sum() + assets["hours"].sum() == pytest.approx(3 * 2000)
    edges = np.unique(np.r_[0, 2000, assets["start"], assets["end"]])
    down = ((assets["start"].to_numpy() <= edges[:-1, None]) & (edges[:-1, None] < assets["end"].to_numpy())).sum(
        axis=1
    )
    assert 2000 * run["availability"] == pytest.approx(np.diff(edges)[3 - down >= needed].sum())
    assert result.over_time.mean()[["availability", "asset_availability"]].tolist() == pytest.approx(
        run[["availability", "asset_availability"]].tolist()
    )


def test_the_same_seed_gives_the_same_result_on_any_number_of_threads():
    own = PRESETS["Regular and opportunistic inspection"](SIX_TRUCKS.changed(replications=1500))
    one, many = (simulate_fleet(own, threads=threads) for threads in (1, 5))
    assert one.runs.equals(many.runs) and one.blocks.equals(many.blocks) and one.over_time.equals(many.over_time)
    assert not one.runs.equals(simulate_fleet(own.changed(seed=2)).runs)


@pytest.mark.slow
def test_the_seven_starting_points_and_the_warning_about_worse_repairs():
    base = SIX_TRUCKS.changed(replications=600)
    results = {"Base": simulate_fleet(base)} | {name: simulate_fleet(vary(base)) for name, vary in PRESETS.items()}
    assert len(results) == 8
    assert all(
        result.mean("availability") != results["Base"].mean("availability")
        for name, result in results.items()
        if name != "Base"
    )
    shared = results["Limited tyre spares"].difference(results["Base"], "availability")
    assert shared.margin < 0.5 * results["Base"].mean("availability").margin
    assert "Restoration 0.25" in contest_cautions(contest(results))[0]
    assert "Restoration" not in str(contest_finding(contest(results)))


def test_sweeps_answer_their_questions():
    own = scenario(
        *(block(f"{i}/x", exponential(40), exponential(10)) for i in range(4)), horizon=20_000, replications=20
    )

    def answer(base, *question):
        return sweep_answer(found := sweep(base, *question), enough(found)).headline

    assert answer(own, "assets", [4, 5, 6, 7]).startswith("It takes 6 assets")  # 4 of 6 at 80% each is 90.1%.
    assert answer(own, "crews", [1, 2, 3, 4, 5]).startswith("3 crews will do")
    assert answer(own, "spares", [0, 2], "x").startswith("Availability is still rising")
    assert "highest with no regular" in answer(own.changed(inspection={"duration": 5}), "inspection", [0, 100])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("needed = 6", "neded = 6", "unknown key, fleet.neded"),
        ("needed = 6", "needed = 7", "fleet.needed is 7, but there are only 6"),
        ("scale = 1429.75", "scale = -1", "blocks[1].life.scale"),
        ("mu = 0.45", "mean = 0.45", "blocks[1].repair_time: a lognormal distribution takes mu and sigma"),
        ("horizon = 8766", "horizon = inf", "horizon"),
        ("horizon = 8766", "version = 2\nhorizon = 8766", "newer MineRel"),
        ("horizon = 8766", "horizon = ", "not valid TOML"),
        ("scale = 1429.75", "scale = 1e-9", "blocks[1].life is so short"),
        ("[fleet]", "[inspection]\ninterval = 1e-6\n[fleet]", "inspection.interval is so short"),
        ("[fleet]", '[[gates]]\nname = "g"\nkind = "or"\ninputs = ["nobody"]\n[fleet]', 'unknown input "nobody"'),
        ("[fleet]", '[[gates]]\nname = "g"\nkind = "or"\ninputs = ["g"]\n[fleet]', "feeds itself"),
    ],
)
def test_a_bad_scenario_names_the_field(old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        simulate_fleet(Scenario.from_toml((DATA_FOLDER / "six-trucks.toml").read_text().replace(old, new, 1)))


@pytest.mark.slow
def test_a_run_that_comes_to_never_end_is_stopped():
    with pytest.raises(InputError, match=r"blocks\[2\].life comes to fail without pause"):
        simulate_fleet(scenario(block("A/x", 100), block("B/x", 100, 0, repair="minimal")))


@pytest.mark.slow
def test_a_built_fleet_matches_its_records_and_survives_the_file_and_the_tables(one_fleet):
    built = fleet_from_records(one_fleet).scenario
    assert Scenario.from_toml(built.to_toml()) == built
    assert (
        sheets.with_block_rows(built, sheets.block_rows(built))
        == built
        == sheets.with_service_rows(built, sheets.service_rows(built))
    )
    check = validation(one_fleet)
    assert check["agrees"].all()
    seen = one_fleet.figures("all", None).table.iloc[0]
    recorded = [100 * seen["availability"], one_fleet.year().scale / seen["mtbf"]]
    assert check["simulated"].tolist() == pytest.approx(recorded, rel=0.04)
    chosen = fleet_from_records(one_fleet, True).scenario
    assert (
        simulate_fleet(chosen.changed(replications=300)).mean("cost").value
        < 0.95 * simulate_fleet(built.changed(replications=300)).mean("cost").value
    )
