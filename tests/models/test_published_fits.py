"""Toledo and others (2015), Kumar and Klefsjö (1992), Fleming and Harrington (1991), and Said (2016)."""

import math

import pytest

from reliability_core.advice.assessment import assess
from reliability_core.histories import histories_of
from reliability_core.models.checking import cross_check, memory_scan
from reliability_core.models.covariates import covariates_of
from reliability_core.models.cox import fit_cox
from reliability_core.models.fitting import fit_form
from reliability_core.models.intervals import wald_intervals
from reliability_core.models.model import ARA_1, ARA_INF, Effect, Form, IntensityModel
from reliability_core.models.prediction import reliability

TRUCKS, ENGINES = "dump-trucks.tsv", "offroad-engines.csv"


@pytest.mark.parametrize(
    ("name", "repair", "beta", "eta", "theta", "log_likelihood"),
    [
        (TRUCKS, "minimal", 1.1362, 5.9218, 1, -307.1811),
        (TRUCKS, "ara-1", 1.3291, 4.9409, 0.0242, -304.7039),
        (TRUCKS, "ara-13", 1.8052, 7.5826, 0.5967, -300.3218),
        (TRUCKS, "ara-inf", 1.8064, 7.5941, 0.5984, -300.3165),
        (TRUCKS, "ari-1", 1.4200, 4.1807, 0.2326, -306.2146),
        (TRUCKS, "ari-13", 1.8910, 7.6193, 0.6744, -300.0904),
        (TRUCKS, "ari-inf", 1.8983, 7.6520, 0.6718, -300.1155),
        (ENGINES, "minimal", 2.1252, 16715, 1, -2126.7391),
        (ENGINES, "ara-1", 2.4576, 15586, 0.4715, -2118.5882),
        ("lhd-hydraulics.csv", "minimal", 1.3586, 314.50, 1, -888.4622),
    ],
)
def test_power_law_fits(reference_log, name, repair, beta, eta, theta, log_likelihood):
    fit = fit_form(histories_of(reference_log(name)), Form(Effect.parse(repair)))
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=0.001)
    assert (fit.model.beta, fit.model.eta, fit.model.theta_repair) == pytest.approx(
        (beta, eta, theta), rel=0.002, abs=0.001
    )


@pytest.mark.parametrize(
    ("name", "repair", "beta", "eta", "theta"),
    [
        (TRUCKS, ARA_INF, (1.390, 2.348), (5.35, 10.78), (0.426, 0.841)),
        (ENGINES, ARA_1, (2.185, 2.764), (14605, 16633), (0.330, 0.673)),
    ],
)
def test_wald_intervals(reference_log, name, repair, beta, eta, theta):
    found = wald_intervals(fit_form(histories_of(reference_log(name)), Form(repair)))
    assert (*found["beta"], *found["theta.repair"]) == pytest.approx((*beta, *theta), abs=0.0006)
    assert found["eta"] == pytest.approx(eta, rel=0.0005)


def test_cox_model(reference_log):
    log = reference_log("cgd.csv")
    histories = histories_of(log)
    row = fit_cox(histories, covariates_of(log, histories, ["treated"])).table.iloc[0]
    assert (row["coefficient"], row["error"]) == pytest.approx((-1.0953, 0.2610), abs=0.0001)


def test_saids_reliability():
    assert reliability(IntensityModel(Form(), math.exp(9.0044 / 1.4013), 1.4013), 2000, 226) == pytest.approx(
        0.4317, abs=0.0001
    )


@pytest.mark.slow
@pytest.mark.parametrize(("name", "repair"), [(TRUCKS, ARA_INF), (ENGINES, ARA_1)])
def test_the_automatic_choice_is_imperfect_repair_and_three_optimisers_agree(reference_log, name, repair):
    assessment = assess(reference_log(name))
    # The engines fit better still with a floor, which the paper does not try.
    assert (assessment.fit.form, assessment.ageing) == (Form(repair, floor=name != TRUCKS), "wears out")
    assert list(cross_check(assessment.fit).values()) == pytest.approx([assessment.fit.log_likelihood] * 3, abs=0.01)


def test_the_memory_scan_passes_through_the_published_fits(reference_log):
    scan = memory_scan(assess(reference_log(TRUCKS)).fit).set_index(["family", "memory"])["log_likelihood"]
    assert [scan["ARA", 1], scan["ARA", 13], scan["ARI", 13], scan["ARI", math.inf]] == pytest.approx(
        [-304.7039, -300.3218, -300.0904, -300.1155], abs=0.001
    )
