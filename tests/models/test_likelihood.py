"""The compiled likelihood against its definition, and fits against the truth."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import Plain, brute_log_likelihood, simulated_log

from benchmarks.fitting import failures, prepared
from reliability_core.events import EventLog
from reliability_core.histories import histories_of
from reliability_core.models import optimiser
from reliability_core.models.bootstrap import draws
from reliability_core.models.covariates import covariates_of
from reliability_core.models.fitting import fit_form
from reliability_core.models.intervals import profile_intervals, standard_errors
from reliability_core.models.model import Effect, Form
from reliability_core.models.problem import Problem
from reliability_core.models.state import SHAPE

THETAS = {"repair": 0.6, "A": 0.9, "B": 0.5, "C": 0.25}
CYCLE = ("A", "B", "A", "C")


@pytest.fixture(scope="module")
def small():
    log = simulated_log(lambda: Plain(2, 300, "ara-inf", thetas=THETAS), 3, 1800, 1, CYCLE, entry=(100, 400))
    frame = log.frame.copy()
    frame.loc[frame.index[frame["event"] == "pm"][3], ["event", "pm_type"]] = ["replacement", ""]
    return EventLog.from_frame(frame)


def form_of(floor, **terms):
    form = Form(**terms)
    return replace(form, floor=floor and form.baseline == "power" and form.repair.family != "ari")


forms = st.builds(
    form_of,
    floor=st.booleans(),
    repair=st.sampled_from(["minimal", "perfect", "ara-1", "ara-3", "ara-inf", "ari-1", "ari-3", "ari-inf"]).map(
        Effect.parse
    ),
    pm=st.sampled_from(["minimal", "perfect", "ara-1", "ara-2", "ara-inf"]).map(Effect.parse),
    baseline=st.sampled_from(["power", "log-linear"]),
    frailty=st.booleans(),
    fitted_entry=st.booleans(),
    hazard_increase=st.booleans(),
)


def somewhere(log, form, seed):
    histories, rng = histories_of(log), np.random.default_rng(seed)
    problem = Problem(histories, form, covariates_of(log, histories, ["z"]))
    values = problem.neutral.copy()
    ranges = {"eta": (-1.6, -1.3), "beta": (1.1, 2.2), "growth": (0.5, 2), "hazard_factor": (0.01, 0.1)}
    for parameter in problem.parameters:
        values[parameter.place] = rng.uniform(*ranges.get(parameter.name, (0.2, 0.9)))
    return problem, values


@pytest.mark.slow
@given(forms, st.integers(0, 1000))
def test_the_likelihood_is_its_definition(small, form, seed):
    problem, values = somewhere(small, form, seed)
    m = problem.model(values)

    def make():
        growth = m.growth if form.baseline == "log-linear" else None
        return Plain(
            m.beta,
            m.eta,
            str(form.repair),
            str(form.pm),
            {"repair": m.theta_repair, **m.theta_pm},
            growth,
            m.hazard_factor,
            floor=m.floor,
        )

    expected = brute_log_likelihood(small, make, m.entry_share, m.frailty, m.coefficients["z"])
    assert problem.evaluate(values, best_scale=False)[0] == pytest.approx(expected, abs=1e-4)


@given(forms, st.integers(0, 1000), st.sampled_from([0.0, 8.0]))
@pytest.mark.slow
def test_the_gradient_agrees_with_finite_differences(small, form, seed, half_day):
    problem, values = somewhere(small, replace(form, partial_replacement=True), seed)
    offset = np.random.default_rng(seed).uniform(0.5, 2, len(problem.histories.age))
    problem = Problem(
        replace(problem.histories, half_day=half_day), problem.form, replace(problem.covariates, offset=offset)
    )
    gradient = problem.evaluate(values, best_scale=False)[1]
    for parameter in problem.parameters:
        step = 1e-6 * (np.arange(len(values)) == parameter.place)
        up, down = (problem.evaluate(values + sign * step, best_scale=False)[0] for sign in (1, -1))
        assert gradient[parameter.place] == pytest.approx((up - down) / 2e-6, rel=1e-5, abs=1e-4), parameter.name


@given(forms, st.integers(0, 1000))
@pytest.mark.slow
def test_the_profiled_scale_is_the_best_scale(small, form, seed):
    problem, values = somewhere(small, form, seed)
    assert problem.evaluate(values)[1][0] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("repair", "pm", "extra"),
    [
        ("minimal", "ara-inf", {}),
        ("minimal", "ara-1", {}),
        ("minimal", "perfect", {}),
        ("perfect", "ara-inf", {}),
        ("ara-1", "ara-inf", {}),
        ("ara-3", "ara-2", {}),
        ("ara-inf", "ara-inf", {}),
        ("ari-1", "minimal", {}),
        ("ari-3", "ara-inf", {}),
        ("ari-inf", "perfect", {}),
        ("minimal", "ara-inf", {"frailty": 0.3}),
        ("minimal", "ara-inf", {"entry_share": 0.3}),
        ("minimal", "ara-inf", {"coefficient.z": 0.5}),
        ("minimal", "ara-inf", {"hazard_factor": 1.05}),
        ("minimal", "perfect", {"floor_age": 200}),
        ("ara-inf", "ara-inf", {"growth": 0.003}),
    ],
)
@pytest.mark.slow
def test_known_parameters_are_recovered_with_three_pm_types_and_late_entry(repair, pm, extra):
    def make():
        return Plain(
            2.2,
            400,
            repair,
            pm,
            THETAS,
            extra.get("growth"),
            extra.get("hazard_factor", 1),
            floor=2.2 / 400 * (extra.get("floor_age", 0) / 400) ** 1.2,
        )

    log = simulated_log(
        make,
        120,
        2500,
        7,
        CYCLE,
        250,
        (100, 700),
        extra.get("entry_share", 1),
        extra.get("frailty", 0),
        extra.get("coefficient.z"),
    )
    form = Form(
        Effect.parse(repair),
        Effect.parse(pm),
        "log-linear" if "growth" in extra else "power",
        frailty="frailty" in extra,
        fitted_entry="entry_share" in extra,
        hazard_increase="hazard_factor" in extra,
        floor="floor_age" in extra,
    )
    histories = histories_of(log)
    fit = fit_form(histories, form, covariates_of(log, histories, ["z"] if "coefficient.z" in extra else []))
    truth = {"beta": 2.2, "eta": 400, "theta.repair": 0.6, "pm.A": 0.9, "pm.B": 0.5, "pm.C": 0.25} | extra
    intervals = profile_intervals(fit)
    for name, estimate in fit.estimates.items():
        low, high = intervals[name]
        # Twice the reach of a 95% interval is about four standard errors; and the interval must say something.
        assert 2 * low - estimate <= truth[name] <= 2 * high - estimate, name
        assert high - low < 0.7 * max(
            truth[name], 1 if name.startswith(("pm", "theta", "frailty", "coef", "entry")) else 0
        ), name
    assert fit.converged


def test_a_profile_interval_ends_where_the_likelihood_has_fallen_by_1_92():
    log = simulated_log(lambda: Plain(1.8, 100), 1, 800, 3)
    ages, n = log.frame.loc[log.frame["event"] == "failure", "age"].to_numpy(), log.failures

    def profile(beta):
        return n * np.log(beta) + (beta - 1) * np.log(ages / 800).sum()

    fit = fit_form(histories_of(log), Form())
    assert fit.model.beta == pytest.approx(n / np.log(800 / ages).sum(), rel=1e-6)
    assert [profile(fit.model.beta) - profile(end) for end in profile_intervals(fit)["beta"]] == pytest.approx(
        [1.9207] * 2, abs=0.02
    )


@pytest.mark.slow
def test_the_bootstrap_is_seeded_and_its_spread_is_the_standard_error():
    log = simulated_log(lambda: Plain(2.2, 400, "ara-inf", thetas=THETAS), 60, 3000, 5, CYCLE)
    fit = fit_form(histories_of(log), Form(Effect.parse("ara-inf"), Effect.parse("ara-inf")))
    betas = [draw.model.beta for draw in draws([fit], 300, seed=1)]
    assert (
        [draw.model.beta for draw in draws([fit], 5, seed=1)]
        == betas[:5]
        != [draw.model.beta for draw in draws([fit], 5, seed=2)]
    )
    assert np.std(betas) == pytest.approx(standard_errors(fit)["beta"], rel=0.15)


@pytest.mark.parametrize("repair", ["ara-1", "ara-inf", "ari-1"])
def test_a_search_on_a_sample_of_a_large_fleet_reaches_the_same_peak(repair, monkeypatch):
    histories, form = prepared(failures(10_000)), Form(Effect.parse(repair))
    sampled = fit_form(histories, form)
    monkeypatch.setattr("reliability_core.models.fitting._PILOT_FAILURES", 10**9)
    assert sampled.log_likelihood == pytest.approx(fit_form(histories, form).log_likelihood, abs=1e-5)


@pytest.mark.parametrize("beta", [0.3, 20.0])
def test_a_product_of_intensities_past_the_range_of_floats_has_its_closed_form(beta):
    rows = failures(4000)
    problem = Problem(prepared(rows), Form())
    values = problem.neutral.copy()
    values[SHAPE] = beta
    eta, ends = rows["age"].max(), rows.groupby("asset")["age"].max()
    logs = np.log(beta * (rows["age"] / eta) ** (beta - 1))
    assert abs(logs.sum()) > np.log(np.finfo(float).max)
    expected = (logs - np.log(eta)).sum() - ((ends / eta) ** beta).sum()
    assert problem.evaluate(values, best_scale=False)[0] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("true_slope", "converged"), [(True, True), (False, False)])
def test_a_failed_line_search_is_not_convergence(monkeypatch, true_slope, converged):
    def parabola(data, work, values, rules, best_scale, free, xs, slopes):
        slopes[0] = 2 * xs[0] if true_slope else -2 * xs[0]
        return xs[0] ** 2

    monkeypatch.setattr(optimiser, "_cost", parabola)
    free, xs = np.array([[0, optimiser.REAL, 1, -9, 9.0]]), np.array([3.0])
    assert optimiser.maximise.py_func(None, None, None, None, True, free, xs, np.eye(1), 1e-8)[1] == converged
    assert xs[0] == pytest.approx(0 if converged else 3, abs=1e-3)
