import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import Plain, log_of, simulated_log
from scipy import stats

from reliability_core.advice.trend import diagnose, verdict_grid
from reliability_core.diagnostics.correlation import correlogram, lag_pairs
from reliability_core.diagnostics.mcf import groups_p_value, mcf
from reliability_core.diagnostics.series import failure_series, repair_series
from reliability_core.diagnostics.trend import anderson_darling_tail, mann, trend_tests
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models.distributions import (
    Lives,
    kaplan_meier,
    plotting_positions,
    rank_distributions,
    weibull_profile,
)
from reliability_core.outliers import grubbs_flags
from reliability_core.wording.trends import trend_verdict


def series_of(log):
    return failure_series(histories_of(log))


def from_gaps(*assets):
    return series_of(log_of([(i, age, "failure") for i, gaps in enumerate(assets) for age in np.cumsum(gaps)]))


@pytest.mark.parametrize(
    ("name", "laplace", "mil", "degrees"),
    [
        ("lhd-single.csv", 0.6051, 80.503, 72),
        ("lhd-hydraulics.csv", 2.8022, 208.678, 292),
        ("dump-trucks.tsv", 0.1404, 227.028, 248),
    ],
)
def test_published_laplace_and_mil_hdbk(reference_log, name, laplace, mil, degrees):
    tests = trend_tests(series_of(reference_log(name)))
    assert tests["laplace"].statistic == pytest.approx(laplace, abs=0.0001)
    assert (tests["mil_hdbk_189"].statistic, tests["mil_hdbk_189"].degrees) == pytest.approx((mil, degrees), abs=0.001)


def test_published_lewis_robinson_and_anderson_darling(reference_log):
    tests = trend_tests(series_of(reference_log("lhd-single.csv")))
    assert tests["lewis_robinson"].statistic == pytest.approx(0.6812, abs=0.0001)
    assert tests["anderson_darling"].statistic == pytest.approx(1.622, abs=0.001)
    assert [anderson_darling_tail(z) for z in (1.933, 2.492, 3.878)] == pytest.approx([0.10, 0.05, 0.01], abs=0.0003)


def test_published_mcf(reference_log):
    log = reference_log("valve-seats.csv", kinds={"replacement": "failure"})
    curve = mcf(log, histories_of(log))
    assert [curve.at(age) for age in (100, 400, 653)] == pytest.approx([0.1463, 0.6585, 1.5427], abs=0.0001)


def test_the_mcf_of_cost_and_its_variance_under_late_entry():
    log = simulated_log(lambda: Plain(1.3, 100), 6, 500, 1, entry=(0, 300))
    log = EventLog.from_frame(log.frame.assign(cost=np.random.default_rng(1).uniform(1, 9, len(log.frame))))
    failures, windows = log.frame[log.frame["event"] == "failure"].sort_values("age"), log.windows
    watched = np.array([(windows["start"] < age) & (age <= windows["end"]) for age in failures["age"]])
    marks = np.array([(windows.index == row.asset) * row.cost for row in failures.itertuples()])
    means = marks.sum(axis=1) / watched.sum(axis=1)
    errors = np.sqrt(
        (np.cumsum(watched / watched.sum(axis=1)[:, None] * (marks - means[:, None]), axis=0) ** 2).sum(axis=1)
    )
    curve = mcf(log, histories_of(log), "cost")
    assert curve.mean == pytest.approx(np.cumsum(means))
    assert curve.error == pytest.approx(errors)


def test_groups_are_told_apart_only_when_they_differ():
    makers = (Plain(1, 50 if i < 5 else 150) for i in range(10))
    log = simulated_log(lambda: next(makers), 10, 3000, 1)
    p_values = [
        groups_p_value(log, histories_of(log), {str(i): str(key(i)) for i in range(10)}, "failures")
        for key in (lambda i: i < 5, lambda i: i % 2)
    ]
    assert p_values[0] < 0.02 < 0.2 < p_values[1]


def test_late_entry_changes_no_test():
    log = simulated_log(lambda: Plain(1.4, 60), 4, 900, 2)
    late = EventLog.from_frame(log.frame.assign(age=log.frame["age"] + 20_000))
    new, old = (trend_tests(series_of(one)) for one in (log, late))
    assert len(new) == 5
    assert [test.statistic for test in old.values()] == pytest.approx([test.statistic for test in new.values()])


@pytest.mark.slow
def test_every_test_holds_its_level_with_unlike_assets_that_enter_late():
    rng, rejected = np.random.default_rng(1), []
    for _ in range(400):
        rows = [
            (i, age, event)
            for i in range(4)
            for age, event in (
                (1000, "start"),
                (2000, "end"),
                *((t, "failure") for t in rng.uniform(1000, 2000, rng.poisson(14 + 3 * i))),
            )
        ]
        rejected.append([test.p_value < 0.05 for test in diagnose(series_of(log_of(rows))).tests.values()])
    assert np.mean(rejected, axis=0) == pytest.approx([0.05] * 6, abs=0.033)


@pytest.mark.slow
@given(st.lists(st.integers(1, 9), min_size=2, max_size=130))
def test_mann_counts_pairs(gaps):
    n, later_longer = len(gaps), sum((b > a) + (b == a) / 2 for a, b in itertools.combinations(gaps, 2))
    assert mann(from_gaps(gaps)).statistic == pytest.approx(
        (later_longer - n * (n - 1) / 4) / np.sqrt(n * (n - 1) * (2 * n + 5) / 72)
    )


def test_one_assets_correlogram_is_the_textbook_one():
    gaps = np.random.default_rng(1).exponential(1, 60)
    x, lags = gaps - gaps.mean(), np.arange(1, 11)
    acf = np.array([x[lag:] @ x[:-lag] for lag in lags]) / (x @ x)
    result = correlogram(from_gaps(gaps))
    assert result.table["acf"].to_numpy() == pytest.approx(acf)
    assert result.ljung_box.statistic == pytest.approx(60 * 62 * (acf**2 / (60 - lags)).sum())
    pearson = lag_pairs(from_gaps(gaps), 2).pearson
    assert (pearson.statistic, pearson.p_value) == pytest.approx(tuple(stats.pearsonr(gaps[:-2], gaps[2:])))


def test_gaps_are_not_paired_across_assets():
    assert lag_pairs(from_gaps([1, 2, 3], [10, 20]), 1).later.tolist() == [2, 3, 20]


def test_verdicts():
    rng = np.random.default_rng(1)
    bathtub = np.diff(np.sort(rng.beta(0.7, 0.7, 900)))
    gaps = {
        "too few": [5, 3, 4],
        "worsening": np.diff(np.sort(rng.beta(2, 1, 80))),
        "improving": np.diff(np.sort(rng.beta(1, 2, 80))),
        "changing": np.r_[bathtub[:450], bathtub[:450][::-1]],
        "correlated": np.tile([1, 9], 40) * rng.uniform(0.8, 1.2, 80),
        "no trend": rng.gamma(2, 1, 80),
    }
    assert {name: diagnose(from_gaps(own)).finding for name, own in gaps.items()} == {name: name for name in gaps}


def test_lengthening_repairs_are_worsening():
    log = log_of(
        [("A", 10 * n, "failure", 1 + n / 4 + n % 3) for n in range(1, 40)], ("asset", "age", "event", "downtime")
    )
    assert trend_verdict(diagnose(repair_series(log, histories_of(log)))).headline == "Repairs are taking longer."


def test_the_grid_finds_the_one_real_trend_among_many():
    makers = (Plain(3, 1000) if i == 7 else Plain(1, 100) for i in range(40))
    grid = verdict_grid(simulated_log(lambda: next(makers), 40, 3500, 1))
    assert grid.loc[grid["finding"] != "no trend", ["asset", "finding"]].to_numpy().tolist() == [["7", "worsening"]]


def test_grubbs_on_the_example_of_tietjen_and_moore():
    values = np.array([199.31, 199.53, 200.19, 200.82, 201.92, 201.95, 202.18, 245.57])
    assert grubbs_flags(np.exp(values / 10)).tolist() == [False] * 7 + [True]
    assert not grubbs_flags(np.exp(values[:-1] / 10)).any()


@pytest.mark.parametrize(
    ("truth", "name", "parameters"),
    [
        (stats.weibull_min(1.6, 0, 900), "Weibull, 2 parameters", {"shape": 1.6, "scale": 900}),
        (stats.weibull_min(1.7, 500, 900), "Weibull, 3 parameters", {"shape": 1.7, "scale": 900, "location": 500}),
        (stats.expon(0, 700), "Exponential, 1 parameter", {"rate": 1 / 700}),
        (stats.expon(300, 700), "Exponential, 2 parameters", {"rate": 1 / 700, "location": 300}),
        (stats.norm(1000, 150), "Normal", {"mean": 1000, "sd": 150}),
        (stats.lognorm(0.9, 0, np.exp(6)), "Lognormal", {"mu": 6, "sigma": 0.9}),
        (stats.fisk(2.5, 0, np.exp(6)), "Loglogistic", {"mu": 6, "sigma": 0.4}),
    ],
)
@pytest.mark.slow
def test_each_distribution_is_recovered_from_censored_lives(truth, name, parameters):
    rng = np.random.default_rng(1)
    times, limits = truth.rvs(3000, rng), rng.uniform(1, 5000, 3000)
    ranked = rank_distributions(Lives(np.minimum(times, limits), times <= limits))
    place = [fit.name for fit in ranked.fits].index(name)
    assert ranked.aics[place] < ranked.aics[0] + 4
    assert ranked.fits[place].parameters == pytest.approx(parameters, rel=0.07)


@pytest.mark.slow
def test_an_unbounded_location_is_refused_and_the_quick_weibull_agrees_with_lifelines():
    lives = Lives(50 + 100 * np.random.default_rng(1).weibull(0.6, 60), np.arange(60) % 5 > 0)
    ranked = rank_distributions(lives)
    assert "without bound" in ranked.refused["Weibull, 3 parameters"]
    weibull = next(fit for fit in ranked.fits if fit.family == "weibull")
    assert weibull_profile(lives.times, lives.observed) == pytest.approx(
        (*weibull.parameters.values(), weibull.log_likelihood(lives)), rel=1e-3
    )


def test_kaplan_meier_and_adjusted_ranks_worked_on_paper():
    lives = Lives(np.array([1.0, 2, 3, 4]), np.array([True, False, True, True]))
    assert kaplan_meier(lives)["survival"].tolist() == pytest.approx([1, 0.75, 0.75, 0.375, 0])
    assert plotting_positions(lives)[1] == pytest.approx((np.array([1, 7 / 3, 11 / 3]) - 0.3) / 4.4)
