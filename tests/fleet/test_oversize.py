"""A scenario that would take too long is refused before it runs, and still loads."""

import re

import pytest

from reliability_core.analysis.simulation import check_runnable
from reliability_core.errors import InputError
from reliability_core.fleet import results
from reliability_core.fleet.scenario import Block, Duration, Scenario
from reliability_core.study.files import Study
from reliability_core.study.settings import Settings


def scenario(horizon, replications, **block):
    life = Duration(distribution="weibull", shape=2, scale=1000)
    blocks = [
        Block(asset=f"T{i}", subsystem="Engine", life=life, repair_time=Duration.fixed(1), **block) for i in range(30)
    ]
    return Scenario(horizon=horizon, replications=replications, blocks=blocks)


def test_a_thousand_years_is_refused_with_the_limit_and_a_count_that_is_accepted(monkeypatch):
    monkeypatch.delattr(results, "simulate_runs")
    with pytest.raises(InputError, match=r"20,000 replications of 8,766,000 hours.* limit is 5 billion") as refusal:
        results.simulate_fleet(scenario(8_766_000, 20_000))
    most = int(re.search(r"replications to ([\d,]+)", str(refusal.value))[1].replace(",", ""))
    check_runnable(scenario(8_766_000, most))
    with pytest.raises(InputError, match="too long"):
        check_runnable(scenario(8_766_000, most + 1))


@pytest.mark.slow
def test_failures_that_come_ever_faster_are_counted_by_one_run(monkeypatch):
    runs, batch = [], results._batch
    monkeypatch.setattr(results, "_batch", lambda *given: runs.extend(given[-1]) or batch(*given))
    check_runnable(ageing := scenario(87_660, 100_000, repair="minimal"))
    with pytest.raises(InputError, match="limit is 5 billion"):
        results.simulate_fleet(ageing)
    assert runs == [0]


def test_a_study_that_holds_one_opens_whole():
    settings = Settings(scenarios={"Long": scenario(8_766_000, 20_000)})
    assert Study.from_bytes(Study(settings=settings).to_bytes()).settings == settings
