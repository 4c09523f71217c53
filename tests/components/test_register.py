"""The register: which orders are change-outs, and the lives between them."""

import datetime as dt
import json
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import read
from scipy import optimize

from reliability_core.analysis.register import RULES, register
from reliability_core.components.edits import Addition, Correction, Edits, KnownAge
from reliability_core.components.layouts import layout_of
from reliability_core.components.register import register_of
from reliability_core.errors import InputError
from reliability_core.events import EventLog

CASE = Path(__file__).parents[1] / "cases" / "orders"
DAY_ONE = dt.date(2015, 1, 1)


def on(day):
    return DAY_ONE + dt.timedelta(days=day)


def log_of(*orders, entry=0, days=3000, assets="A"):
    """Orders are (day, text, cost[, event]) on machine A, which runs 10 hours a day among small jobs."""
    rows = ["asset,age,event,timestamp,description,cost"]
    for asset in assets:
        rows += [f"{asset},{entry},start,{on(0)},,", f"{asset},{entry + 10 * days},end,{on(days)},,"]
        rows += [f"{asset},{entry + 10 * day},failure,{on(day)},Repair hose,500" for day in range(50, days, 100)]
    for day, text, cost, *event in orders:
        rows.append(f"A,{entry + 10 * day},{event[0] if event else 'failure'},{on(day)},{text},{cost}")
    return read("\n".join(rows)).log


def component(name, *orders, edits=None, **options):
    found = register_of(log_of(*orders, **options), edits or Edits(), RULES)
    return next(one for one in found.components if one.name == name)


def lives(found, position=None):
    chosen = (life for life in found.lives if position in (None, life.position))
    return [(life.length, life.outcome, life.start_known) for life in chosen]


ENGINES = [(1000, "C/O engine", 100_000), (2200, "Engine changeout", 110_000, "replacement")]


def test_lives_run_from_change_out_to_change_out_and_minor_work_ends_none():
    minor = ["Replace engine mount", "Engine low power", "Repair engine", "Replace engine"]
    engine = component("engine", *ENGINES, *((400 + i, text, 900) for i, text in enumerate(minor)), assets="AB")
    assert lives(engine) == [
        (10_000, "failure", True),
        (12_000, "planned", True),
        (8000, "in place", True),
        (30_000, "in place", True),
    ]
    assert (engine.major, engine.cost, engine.lives[1].start_date) == (True, 105_000, on(1000))
    assert [(one.order.text, one.reason) for one in engine.left_out] == [("Replace engine", "too cheap")]
    assert [life.doubted for life in engine.lives] == [True, False, False, False]


@pytest.mark.slow
def test_the_first_life_is_known_only_on_a_new_machine_or_by_the_users_word():
    assert component("engine", *ENGINES, entry=300).lives[0].entry == 300
    assert lives(component("engine", *ENGINES, entry=40_000))[0] == (10_000, "failure", False)
    said = Edits(known_ages=(KnownAge("A", "Engine", "", 7000, machine_age=42_000),))
    first = component("engine", *ENGINES, entry=40_000, edits=said).lives[0]
    assert (first.length, first.entry, first.usable) == (15_000, 7000, True)
    said = Edits(new_machines=("A",))
    assert lives(component("engine", *ENGINES, entry=40_000, edits=said))[0] == (50_000, "failure", True)


def test_an_age_that_is_known_only_today_dates_the_unit_and_adds_nothing_to_a_fit():
    said = Edits(known_ages=(KnownAge("B", "engine", "", 45_000, date=on(3000)),))
    life = component("engine", *ENGINES, entry=40_000, assets="AB", edits=said).lives[-1]
    assert (life.length, life.start_known, life.usable) == (pytest.approx(45_000, abs=10), True, False)


def test_the_orders_of_one_change_out_are_joined_and_an_early_failure_is_not():
    extra = [(960, "Replace engine", ""), (1020, "Engine changeout labour", 8000), (2290, "C/O engine", 100_000)]
    engine = component("engine", *ENGINES, *extra)
    assert [(one.date, one.cost, len(one.orders)) for one in engine.change_outs] == [
        (on(1000), 108_000, 3),
        (on(2200), 110_000, 1),
        (on(2290), 100_000, 1),
    ]


def test_a_fault_at_the_price_of_a_unit_is_a_change_out_and_a_dear_repair_is_shown():
    dear = [(300, "Engine seized", 90_000), (1600, "Repair spare engine", 90_000), (1700, "Repair boom crack", 400_000)]
    found = register_of(log_of(*ENGINES, *dear), Edits(), RULES)
    assert [one.basis for one in found.major[0].change_outs] == ["cost", "text", "text"]
    assert [one.reason for one in found.major[0].left_out] == ["no replacement named"]
    assert [order.text for order in found.dear_orders] == ["Repair boom crack"]


def test_both_sides_are_two_change_outs_and_no_side_ends_no_known_life():
    orders = [(500, "Replace both final drives", 200_000), (1500, "C/O final drive", 100_000)]
    drive = component("final drive", *orders, (2500, "C/O LH final drive", 100_000))
    assert [(one.positions, one.cost) for one in drive.change_outs] == [
        (("left",), 100_000),
        (("right",), 100_000),
        (("left", "right"), 100_000),
        (("left",), 100_000),
    ]
    before = [(5000, "failure", True), (10_000, "unclear", True)]
    assert lives(drive, "left") == [*before, (10_000, "failure", False), (5000, "in place", True)]
    assert lives(drive, "right") == [*before, (15_000, "in place", False)]
    assert sum(life.usable for life in drive.lives) == 3


def test_a_part_that_comes_in_pairs_is_flagged_when_no_side_is_ever_named():
    drive = component("final drive", (500, "C/O final drive", 100_000), (1500, "C/O final drive", 100_000))
    assert drive.may_be_several and not component("engine", *ENGINES).may_be_several


@pytest.mark.parametrize(
    ("named", "positions"),
    [
        (["left", "left", ""], ("left", "right")),
        (["left", *[""] * 9], ("",)),
        (["left front", "right front", "left"], ("left", "right")),
        (["left front", "left rear", "right"], ("left front", "left rear", "right front", "right rear")),
        (["1", "4", "2", "right 4"], ("1", "2", "3", "4")),
        (["left", "right", "left", "right", "right 1 and right 25"], ("left", "right")),
        (["both", ""], ("left", "right")),
    ],
)
def test_the_positions_that_a_component_has(named, positions):
    assert layout_of(named, RULES.side_named).positions == positions


def test_a_bare_pump_goes_to_the_kind_that_has_its_number_and_its_price():
    orders = [(300 * i, f"Replace No {i % 2 + 1} main pump", 25_000) for i in range(1, 4)]
    pump = component("main pump", *orders, (2000, "Replace P1", 26_000), (2600, "Replace pump", 24_000))
    assert (len(pump.change_outs), [one.reason for one in pump.left_out]) == (4, ["unclear component"])


def test_a_planned_order_with_no_cost_counts_unless_such_orders_lapse_at_this_site():
    unbooked = (2800, "Engine changeout", "", "replacement")
    assert len(component("engine", *ENGINES, unbooked).change_outs) == 3
    others = [(10 + 70 * i, "Replace starter", 3000) for i in range(40)]
    others += [(20 + 350 * i, "Replace seat", 4000 if i % 2 else "", "replacement") for i in range(8)]
    assert [one.reason for one in component("engine", *ENGINES, unbooked, *others).left_out] == ["not booked"]


@pytest.mark.slow
def test_corrections_name_orders_by_content_and_so_outlast_the_export():
    first, second = component("engine", *ENGINES).change_outs
    added = Addition("A", "Engine", date=on(2700), outcome="planned")
    edits = Edits((Correction(first.keys, exclude=True), Correction(second.keys, outcome="failure")), (added,))
    later = component("engine", (5, "Repair engine", 70), *ENGINES, edits=edits, entry=100, days=3100)
    assert [(one.date, one.outcome) for one in later.change_outs] == [(on(2200), "failure"), (on(2700), "planned")]
    assert [one.reason for one in later.left_out] == ["excluded"]
    moved = Edits((Correction(first.keys, component="Wheel motor", position="LH"),))
    assert component("wheel motor", *ENGINES, edits=moved).change_outs[0].positions == ("left",)
    assert register_of(log_of(ENGINES[1], days=2500), edits, RULES).unmatched == (edits.corrections[0], added)


def test_an_edit_that_cannot_be_placed_says_why():
    with pytest.raises(InputError, match=r'"engine" on "A" does not say when'):
        Addition("A", "engine")
    with pytest.raises(InputError, match="has the age -5, but that must be zero or more"):
        KnownAge("A", "engine", "", -5, date=DAY_ONE)
    undated = read("asset,age,event,description\nA,5,failure,C/O engine\n").log
    with pytest.raises(InputError, match="have no dates"):
        register_of(undated, Edits(additions=(Addition("A", "engine", date=DAY_ONE),)), RULES)


def test_a_file_of_nothing_but_change_outs_still_has_major_components():
    rows = "".join(f"A,{age},failure,Replace gearbox,9000\n" for age in (900, 2000, 3100))
    found = register_of(read(f"asset,age,event,description,cost\n{rows}").log, Edits(), RULES)
    assert [(one.name, len(one.lives)) for one in found.major] == [("gearbox", 4)]


@pytest.mark.slow
def test_change_outs_that_name_no_side_cost_lives_and_hardly_bend_the_fit():
    """Weibull(3, 15,000). With about 1,000 failures left, the standard errors are 2.5% and 1%."""
    rng, rows = np.random.default_rng(0), []
    for asset, side in product(range(400), ("left", "right")):
        ages = np.cumsum(15_000 * rng.weibull(3, 12))
        rows += [(asset, age, "failure", side if rng.random() > 0.3 else "") for age in ages[ages < 50_000]]
    rows += [(asset, 50_000, "end", "") for asset in range(400)]
    frame = pd.DataFrame(rows, columns=["asset", "age", "event", "position"])
    log = EventLog.from_frame(frame.assign(component="final drive", action="replace"), "hours")
    beta, eta = weibull([life for life in register_of(log, Edits(), RULES).major[0].lives if life.usable])
    assert (beta, eta) == (pytest.approx(3, rel=0.08), pytest.approx(15_000, rel=0.05))


def test_failures_with_a_component_column_and_no_text_go_by_cost_or_else_raise_a_doubt():
    rows = [
        (900, "replacement", 90_000),
        (1500, "failure", 99_000),
        (2500, "replacement", 90_000),
        (2900, "failure", 70),
    ]

    def engine(priced):
        lines = "".join(f"A,{age},{event},Engine,{cost if priced else ''}\n" for age, event, cost in rows)
        return register_of(read(f"asset,age,event,component,cost\n{lines}").log, Edits(), RULES).components[0]

    assert [one.outcome for one in engine(True).change_outs] == ["planned", "failure", "planned"]
    assert [(life.length, life.doubted) for life in engine(False).lives[:2]] == [(900, False), (1600, True)]


def test_a_log_that_names_nothing_has_an_empty_register():
    assert register_of(read("asset,age,event\nA,5,failure\nB,7,end\n").log, Edits(), RULES).components == ()


TEXTS = [
    "C/O LH strut",
    "Replace RH strut",
    "Replace strut",
    "Replace both struts",
    "LH strut leaking",
    "Rebuild strut",
]


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(0, 3000), st.sampled_from(TEXTS), st.sampled_from(["", 90, 9000, 20_000]))))
def test_each_positions_lives_fill_its_records_and_no_cost_is_counted_twice(orders):
    for found in register_of(log_of(*orders), Edits(), RULES).components:
        assert found.spend <= sum(cost or 0 for *_, cost in orders) + 1e-6
        for position in found.positions:
            own = [life for life in found.lives if life.position == position]
            assert [life.start_age for life in own] == [0, *(life.end_age for life in own[:-1])]
            assert (own[-1].end_age, own[-1].outcome) == (30_000, "in place") and min(lives(found))[0] >= 0


def weibull(usable):
    """Shape and scale by maximum likelihood, with late entry."""
    length, entry = np.array([(life.length, life.entry) for life in usable]).T / 1e4
    failed = np.array([life.outcome == "failure" for life in usable])

    def score(beta):
        exposure = (length**beta - entry**beta).sum()
        return -(failed.sum() * np.log(beta / exposure) + beta * np.log(length[failed]).sum())

    beta = optimize.minimize_scalar(score, bounds=(0.3, 20), options={"xatol": 1e-8}).x
    return beta, 1e4 * ((length**beta - entry**beta).sum() / failed.sum()) ** (1 / beta)


@pytest.mark.slow
def test_the_order_history_gives_its_known_weibulls():
    log = read((CASE / "orders.csv").read_bytes()).log
    expected, found = json.loads((CASE / "expected.json").read_text()), register_of(log, Edits(), RULES)
    assert {one.name for one in found.major} == set(expected)
    for one in found.major:
        usable, truth = [life for life in one.lives if life.usable], expected[one.name]
        failures = sum(life.outcome == "failure" for life in usable)
        assert (failures, len(usable) - failures) == (truth["failures"], truth["suspensions"])
        assert weibull(usable) == pytest.approx((truth["beta"], truth["eta"]), rel=1e-3)


@pytest.mark.slow
def test_every_fault_of_a_tyre_is_a_change_out(one_fleet):
    found = register(one_fleet)
    assert register(one_fleet) is found and {one.name for one in found.major} == {"tyre"}
    counted = [order for one in found.major for change_out in one.change_outs for order in change_out.orders]
    assert len(counted) == (one_fleet.log.orders["component"] == "tyre").sum() > 130


@pytest.mark.slow
def test_the_excavators_engines_and_final_drives(reference_log):
    """Model-labelled from the raw orders."""
    log = reference_log("excavator-work-orders.csv")
    found = {one.name: one for one in register_of(log, Edits(), RULES).major}

    def listing(name):
        return " ".join(f"{one.asset}{one.positions[0][0]}{one.date:%y%m}" for one in found[name].change_outs)

    assert listing("engine") == "Bl0305 Cl0709 Cr0709 Cl1102 Dl0705 Dr0707 Dr0912 Dl1105 Er0801 El0911"
    assert listing("final drive") == "Cr0910 Cl1003 Dl0705 Dl1105 Dr1109 El1007 Er1007"
    assert (
        listing("slew gearbox") == "Br0111 Bl0209 Br0301 Br0404 Cl0604 Cr0604 Cl0812 Cr0812 Dl0602 Dr0602 Dr0810 Dl0903"
    )
    assert found["main pump"].positions == ("1", "2", "3", "4")
    assert not any(life.start_known for life in found["engine"].lives if life.fitted is None)
