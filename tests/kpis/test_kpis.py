"""The planner's figures, worked out on paper."""

import pytest
from plain import read

from reliability_core.advice.criteria import ENOUGH_KNOWN
from reliability_core.kpis.bad_actors import (
    failure_orders,
    heat_map,
    jack_knife,
    pareto,
    pareto_within,
    repeat_failures,
)
from reliability_core.kpis.figures import figures

LOG = read(
    "asset,age,event,subsystem,downtime,cost,timestamp,fleet\n"
    "A,0,start,,,,2023-01-01,x\n"
    "A,300,failure,Engine,48,1000,2023-01-31,x\n"
    "A,320,failure,Engine,2,500,2023-02-10,x\n"
    "A,400,pm,,10,100,2023-02-20,x\n"
    "A,600,end,,,,2023-03-01,x\n"
    "B,100,start,,,,2023-01-01,y\n"
    "B,200,failure,Tyres,1,2400,2023-01-10,y\n"
    "B,500,end,,,,2023-03-01,y\n"
).log


def test_the_fleets_figures():
    row = figures(LOG, ENOUGH_KNOWN).table.iloc[0]
    expected = {
        "availability": 1 - 61 / (2 * 59 * 24),
        "mechanical_availability": 1000 / 1061,
        "mtbf": 1000 / 3,
        "mttr": 17,
        "planned_share": 0.25,
        "cost_rate": 4,
    }
    assert row[list(expected)].tolist() == pytest.approx(list(expected.values()))


@pytest.mark.parametrize("by", ["fleet", "asset", "subsystem", "month"])
def test_every_grouping_adds_up(by):
    assert figures(LOG, ENOUGH_KNOWN, by).table[["failures", "downtime", "cost"]].sum().tolist() == pytest.approx(
        [3, 61, 4000]
    )


def test_a_stoppage_is_shared_between_the_months_that_it_spans():
    assert figures(LOG, ENOUGH_KNOWN, "month").table["downtime"].tolist() == pytest.approx([25, 36])


def test_what_the_file_cannot_support_is_absent_and_never_zero():
    result = figures(read("asset,age,event\nA,5,failure\nA,9,failure\n").log, ENOUGH_KNOWN)
    assert {"availability", "mttr", "cost_rate", "planned_share", "downtime"} <= set(result.absent)
    assert not set(result.absent) & set(result.table)


def test_bad_actors():
    assert pareto(LOG, "subsystem", "cost")[["name", "value"]].to_numpy().tolist() == [
        ["Tyres", 2400],
        ["Engine", 1500],
    ]
    assert jack_knife(LOG, "subsystem").table["zone"].tolist() == ["Acute and chronic", "Neither"]
    assert heat_map(LOG, "failures").to_numpy().ravel().tolist() == pytest.approx([2 / 0.6, 0, 0, 1 / 0.4])
    summary, rows = repeat_failures(LOG, 50, "Engine")
    assert summary.iloc[0][["after", "failures", "by_chance"]].tolist() == ["a repair", 1, pytest.approx(70 * 2 / 600)]
    assert rows["age"].tolist() == [320]


def test_the_drill_gives_each_order_its_own_cost_and_a_stoppage_to_the_dearest():
    orders = ("13,Boom cyl leaking,900", "13,Hose blown,100", "20,Hose leaking,300", "21,Hyd hose,50", "22,Tyre flat,7")
    log = read("Asset,Work type,Date,Description,Cost\n" + "".join(f"A,Breakdown,2024-01-{o}\n" for o in orders)).log

    def shares(by, measure, **within):
        return dict(pareto_within(log, by, measure, None, within)[["name", "value"]].to_numpy())

    assert shares("component", "cost", subsystem="Hydraulics") == {
        "boom cylinder": 900,
        "hose": 400,
        "hydraulic hose": 50,
    }
    assert shares("failure_mode", "cost", component="hose") == {"leak": 300, "blown": 100}
    assert shares("failure_mode", "failures", subsystem="Hydraulics") == {"leak": 2, "Not named": 1}
    assert failure_orders(log, None, {"component": "hose", "failure_mode": "blown"})["cost"].tolist() == [100]
