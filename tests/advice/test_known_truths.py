"""A small run of the study in benchmarks/advice.py.

Its bounds suit 12 fleets a case; docs/validation.md has the full one.
"""

import itertools
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import advice, truths
from reliability_core.advice.checks.rival_models import OpenShape
from reliability_core.advice.checks.rough_records import RoughRecords
from reliability_core.models.fitting import fit_form
from reliability_core.models.model import ARA_1, ARA_INF, Form
from reliability_core.models.problem import REPAIR
from reliability_core.models.state import THETA
from reliability_core.wording.doubts import cautions
from reliability_core.wording.policies import verdict


@pytest.mark.slow
def test_the_generators_true_cost_has_its_closed_form():
    renewed = truths.Truth("Perfect services", 3.0, 700, (0.0, 0.0, 0.0), (900, 900, 900), 8000)
    assert truths.tiered_cost(renewed, truths.MULTIPLES, 250) == pytest.approx(
        (900 + 8000 * (250 / 700) ** 3) / 250, rel=0.003
    )


@pytest.mark.slow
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


@pytest.mark.slow
def test_dates_with_no_times_and_no_meter_do_not_flatten_the_wear_out():
    truth = replace(truths.TRUTHS["too seldom"], dates_only=True)
    shapes = [analysed(truth, 1000, seed).assessment(None).fit.model.beta for seed in range(12)]
    assert abs(np.mean(shapes) - truth.beta) < 3 * np.std(shapes) / np.sqrt(len(shapes))


@pytest.mark.slow
def test_calendar_hours_are_not_passed_off_as_meter_hours():
    comparison = analysed(truths.TRUTHS["poor records"], 200, 1).comparison(None)
    assert re.search("(sooner than|later than|come as) today", verdict(comparison).detail)
    assert any("the 250 h service comes every 3" in text for text in cautions(comparison.cautions))


@pytest.mark.slow
def test_current_practice_is_scored_as_late_as_it_is_done():
    prompt = truths.TRUTHS["too seldom"]
    lax = replace(prompt, lax=True)
    late, on_time = (
        truths.tiered_cost(replace(truth, planned_costs=(0, 0, 0)), truths.MULTIPLES, truths.INTERVAL)
        for truth in (lax, prompt)
    )
    assert analysed(lax, 1000, 1).machine(None).parts[0].lateness - 1 == pytest.approx(late / on_time - 1, rel=0.3)
    assert analysed(prompt, 200, 1).machine(None).parts[0].lateness == 1


@pytest.mark.slow
def test_servicing_too_often_gets_a_trial_of_a_step_that_truly_saves():
    truth = truths.TRUTHS["too often"]
    verdicts = [analysed(truth, 200, seed).comparison(None).verdict for seed in range(5)]
    steps = [one.proposal for one in verdicts if one.trial]
    assert len(steps) >= 3
    for step in steps:
        assert truths.INTERVAL < step.round_setting <= 1.2 * truths.INTERVAL
        assert advice.true_cost(truth, step, 0) < truths.tiered_cost(truth, truths.MULTIPLES, truths.INTERVAL)


def test_a_repairs_interval_spans_the_memories_that_the_data_leave_open():
    assessment = analysed(truths.TRUTHS["overhaul"], 200, 1).assessment(None)
    fits = [fit_form(assessment.fit.histories, Form(repair)) for repair in (ARA_1, ARA_INF)]
    top, allowed = max(fit.log_likelihood for fit in fits), {}
    for fit, theta in itertools.product(fits, np.linspace(0.005, 0.995, 199)):
        start = fit.values.copy()
        start[THETA] = theta
        if fit.problem.maximise(start, [THETA]).log_likelihood > top - 1.9207:
            allowed.setdefault(fit.form, []).append(theta)
    assert len(allowed) == 2
    ends = [end(map(end, allowed.values())) for end in (min, max)]
    assert assessment.intervals[REPAIR] == pytest.approx(ends, abs=0.006)
    assert all(np.ptp(own) < np.ptp(ends) - 0.01 for own in allowed.values())


@pytest.mark.slow
def test_where_several_shapes_fit_alike_the_draws_come_from_all_and_the_user_is_told():
    analyses = (analysed(truths.TRUTHS["not a power law"], 200, seed) for seed in range(8))
    analysis = next(one for one in analyses if one.assessment(None).rivals)
    assessment, doubts = analysis.assessment(None), analysis.comparison(None).cautions
    shapes = Counter(model.form for model in analysis.machine(None).parts[0].models[1:])
    assert set(shapes) == {fit.form for fit in (assessment.fit, *assessment.rivals)}
    assert shapes[assessment.fit.form] == 100
    assert OpenShape() in doubts


@pytest.mark.slow
def test_poor_records_are_marked_as_rough_and_tidy_ones_are_not():
    poor, tidy = (analysed(truths.TRUTHS[name], 1000, 1).comparison(None) for name in ("poor records", "too seldom"))
    assert RoughRecords(("dates only", "uneven services"), (None,)) in poor.cautions
    assert poor.machine.parts[0].slack > 0 == tidy.machine.parts[0].slack
    assert [any("25% more or fewer" in text for text in cautions(c.cautions)) for c in (poor, tidy)] == [True, False]
