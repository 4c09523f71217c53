"""A small run of the study in benchmarks/advice.py.

Its bounds suit 12 fleets a case; docs/validation.md has the full one.
"""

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
