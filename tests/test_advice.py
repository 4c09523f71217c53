"""A small run of the study in benchmarks/advice.py.

Its bounds suit 12 fleets a case; docs/validation.md has the full one.
"""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import advice, truths


def test_the_generators_true_cost_has_its_closed_form():
    renewed = truths.Truth("Perfect services", 3.0, 700, (0.0, 0.0, 0.0), (900, 900, 900), 8000)
    assert truths.tiered_cost(renewed, truths.MULTIPLES, 250) == pytest.approx(
        (900 + 8000 * (250 / 700) ** 3) / 250, rel=0.003
    )


def test_the_default_path_finds_a_real_saving_and_invents_none():
    table = advice.summary(advice.run(["constant", "already best", "too seldom"], [200], 12, advice.SEED)).droplevel(
        "size"
    )
    assert table.loc["constant", "wears"] <= 20
    assert table.loc["already best", "changed"] <= 20
    assert table.loc["too seldom", "changed"] >= 70
    assert table.loc["too seldom", "harmful"] == 0
    assert table[["beta", "saving", "forecast"]].mean().min() >= 80


def analysed(truth, size, seed):
    return advice.analysed(truth, truths.fleet(truth, size, np.random.default_rng(seed))[0])


def test_dates_with_no_times_and_no_meter_do_not_flatten_the_wear_out():
    truth = replace(truths.TRUTHS["too seldom"], dates_only=True)
    shapes = [analysed(truth, 1000, seed).assessment(None).fit.model.beta for seed in range(12)]
    assert abs(np.mean(shapes) - truth.beta) < 3 * np.std(shapes) / np.sqrt(len(shapes))


def test_calendar_hours_are_not_passed_off_as_meter_hours():
    comparison = analysed(truths.TRUTHS["poor records"], 200, 1).comparison(None)
    assert "sooner than today" in comparison.verdict
    assert any("the 250 h service comes every 3" in text for text in comparison.menu.machine.cautions)


def test_current_practice_is_scored_as_late_as_it_is_done():
    prompt = truths.TRUTHS["too seldom"]
    lax = replace(prompt, lax=True)
    late, on_time = (
        truths.tiered_cost(replace(truth, planned_costs=(0, 0, 0)), truths.MULTIPLES, truths.INTERVAL)
        for truth in (lax, prompt)
    )
    assert analysed(lax, 1000, 1).machine(None).parts[0].lateness - 1 == pytest.approx(late / on_time - 1, rel=0.3)
    assert analysed(prompt, 200, 1).machine(None).parts[0].lateness == 1


def test_where_the_best_interval_is_in_doubt_a_shorter_sure_step_is_advised():
    truth = truths.TRUTHS["too often"]
    policies = [analysed(truth, 200, seed).chosen_policy(None) for seed in range(5)]
    steps = [policy for policy in policies if policy.stops_short]
    assert len(steps) >= 3
    for policy in steps:
        assert truths.INTERVAL < policy.round_setting < policy.priced.options.x[policy.priced.rates[0].argmin()]
        assert policy.saving.interval[0] > 0 and "longest step" in policy.marks[0]
        assert advice.true_cost(truth, policy, 0) < truths.tiered_cost(truth, truths.MULTIPLES, truths.INTERVAL)
