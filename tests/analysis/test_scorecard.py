"""The overview's figures and the Machine page's, against sums taken straight from the records."""

from dataclasses import replace

import pandas as pd
import pytest
from plain import read

from reliability_core.analysis import machine, scorecard
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.study.settings import Settings
from reliability_core.wording.overview import headlines


def fleet(costs=lambda day: 100, downtime=4):
    """Over two years at 10 hours a day, A fails every 10 days, B and C every 30, and each has a service every 20."""
    rows = ["asset,age,event,timestamp,downtime,cost"]
    for asset, gap in (("A", 10), ("B", 30), ("C", 30)):
        jobs = [(day, "failure", downtime, costs(day)) for day in range(5, 731, gap)]
        jobs += [(day, "pm", downtime and 6, 50) for day in range(2, 731, 20)]
        for day, event, hours, cost in [(0, "start", "", ""), *jobs, (731, "end", "", "")]:
            date = pd.Timestamp("2023-01-01") + pd.Timedelta(days=day)
            rows.append(f"{asset},{10 * day},{event},{date:%Y-%m-%d},{hours},{cost}")
    return Analysis(replace(read("\n".join(rows)).log, unit="hours"), Settings(), ResultCache())


def test_the_tiles_are_the_last_twelve_months():
    analysis = fleet()
    year = analysis.log.frame.query("'2024-01-01' <= timestamp < '2025-01-01'")
    failures = (year["event"] == "failure").sum()
    assert {one.name: one.value for one in scorecard.indicators(analysis)} == pytest.approx(
        {
            "availability": 1 - year["downtime"].sum() / (3 * 366 * 24),
            "mtbf": 3 * 3660 / failures,
            "mttr": 4,
            "cost_rate": year["cost"].sum() / (3 * 3660),
            "planned_share": 1 - failures / len(year),
        }
    )
    assert scorecard.planned_and_unplanned(analysis).tail(12).sum().tolist() == [
        4 * failures,
        6 * (len(year) - failures),
    ]
    assert scorecard.machines_by_month(analysis).iloc[:, -12:].to_numpy().sum() == failures


def test_a_figure_that_the_file_cannot_give_takes_no_tile():
    assert [one.name for one in scorecard.indicators(fleet(downtime=""))] == ["mtbf", "cost_rate", "planned_share"]


@pytest.mark.parametrize(
    ("costs", "word"),
    [
        (lambda day: 100, "Steady"),
        (lambda day: 100 + 200 * (day > 365), "Worse"),
        (lambda day: 9e4 * (day == 95) + 100, "Erratic"),
    ],
)
def test_the_word_beside_two_figures_agrees_with_them(costs, word):
    assert headlines(fleet(costs))[3].note.startswith(word)


def test_a_target_is_met_in_the_figures_own_direction():
    aimed = replace(fleet(), settings=Settings(targets={"": {"availability": 0.999, "mttr": 5}}))
    assert [one.target for one in headlines(aimed) if one.target] == ["Target 99.9%: missed", "Target 5 h: met"]


@pytest.mark.slow
def test_a_machine_stands_against_the_rest_of_its_fleet():
    worst = machine.standing(fleet(), "A")
    assert (worst.fails, worst.own["mtbf"], worst.fleet["mtbf"]) == pytest.approx((1, 100, 300), rel=0.03)
    twins = fleet()
    assert machine.standing(replace(twins, log=twins.log.select(["B", "C"])), "B").fails == 0
