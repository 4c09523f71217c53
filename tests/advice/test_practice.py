"""Reading today's schedule."""

import numpy as np
import pytest
from plain import log_of

from reliability_core.advice.practice import current_schedule
from reliability_core.histories import histories_of
from reliability_core.models.schedule import Schedule, Tier


@pytest.mark.parametrize(
    ("cycle", "expected"),
    [
        (("I", "II", "I", "III"), Schedule(250, (Tier("I", 1), Tier("II", 2), Tier("III", 4)))),
        (("minor", "minor", "major"), Schedule(250, (Tier("minor", 1), Tier("major", 3)))),
        (("A", "A B", "A", "A B C"), Schedule(250, (Tier("A", 1), Tier("B", 2), Tier("C", 4)), stacked=True)),
    ],
)
def test_todays_schedule_is_read_from_the_log(cycle, expected):
    rows = [("T", 250 * n + n % 3, "pm", name) for n in range(1, 49) for name in cycle[(n - 1) % len(cycle)].split()]
    assert current_schedule(histories_of(log_of(rows))) == expected


def test_planned_work_at_random_ages_is_no_schedule():
    ages = np.cumsum(np.random.default_rng(1).exponential(250, 60))
    assert current_schedule(histories_of(log_of([("T", age, "pm") for age in ages]))) == Schedule()
