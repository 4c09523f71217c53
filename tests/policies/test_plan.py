"""Booking jobs into bays and working days."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from reliability_core.models.schedule import OVERHAUL, Schedule, Tier
from reliability_core.policies.plan import Stream, book

TIERS = (Tier("A", 1), Tier("B", 2))
HOURS = {"A": 4.0, "B": 8.0, OVERHAUL: 30.0}
EVERY_DAY = range(57)


def truck(since, interval=400, **more):
    """It runs 20 hours a day, and had a B service so many hours ago."""
    last = {"A": 0.0, "B": 10_000.0 - since, OVERHAUL: 0.0}
    return Stream(10_000.0, 0.0, 20.0, last, Schedule(interval, TIERS), HOURS, **more)


def test_with_room_each_job_falls_on_the_day_that_its_hours_are_reached():
    jobs, load = book([truck(110)], EVERY_DAY, 1, 12)
    assert jobs["day"].tolist() == [14, 34, 54] and jobs["jobs"].tolist() == [("A",), ("B",), ("A",)]
    assert jobs["due_at"].tolist() == [10_290, 10_690, 11_090] and not jobs["overdue"].any()
    assert load.nonzero()[0].tolist() == [14, 34, 54] and load.sum() == 16


def test_a_job_due_on_a_day_off_is_brought_forward():
    assert book([truck(110)], [day for day in EVERY_DAY if day not in (13, 14)], 1, 12)[0]["day"][0] == 12


def test_a_long_job_holds_its_bay_into_the_next_days():
    overhaul = Stream(990, 0, 20, {OVERHAUL: 0}, Schedule(overhaul=1000), HOURS)
    jobs, load = book([overhaul, truck(375)], range(10), 1, 12)
    assert jobs["day"].tolist() == [0, 2] and load[:4].tolist() == [12, 12, 10, 0]


def test_a_change_is_phased_in_by_risk_and_makes_nobody_overdue():
    shorter = Schedule(200, TIERS)
    streams = [truck(300, new=shorter, risk=risk) for risk in (0.1, 0.9, 0.5)] + [truck(420, new=shorter)]
    first = book(streams, EVERY_DAY, 1, 8)[0].drop_duplicates("stream")
    assert first["stream"].tolist() == [3, 1, 2, 0]
    assert first["overdue"].tolist() == [True, False, False, False]


def test_after_the_change_the_new_interval_holds_and_before_it_the_old_one():
    jobs = book([truck(390, new=Schedule(200, TIERS), change_day=30)], EVERY_DAY, 1, 12)[0]
    assert np.diff(jobs["day"]).tolist() == [20, 10, 10, 10]


def test_a_longer_interval_puts_the_next_job_off():
    jobs = book([truck(420, new=Schedule(500, TIERS))], EVERY_DAY, 1, 12)[0]
    assert (jobs["day"][0], jobs["overdue"][0]) == (4, False)


def test_a_machine_just_serviced_is_not_called_back_for_the_new_cycle():
    just_in = Stream(
        10_000, 0, 20, {"A": 9980, "B": 9600, OVERHAUL: 0}, Schedule(400, TIERS), HOURS, Schedule(300, (Tier("B", 1),))
    )
    assert book([just_in], EVERY_DAY, 1, 12)[0]["due_at"][0] == 10_280


@given(
    st.lists(st.tuples(st.integers(0, 900), st.booleans()), min_size=1, max_size=12),
    st.sets(st.integers(0, 6), min_size=1),
    st.integers(1, 3),
    st.integers(1, 24),
)
def test_no_day_is_overbooked_and_no_machine_is_lost(machines, weekdays, bays, hours):
    working = [day for day in range(63) if day % 7 in weekdays]
    streams = [truck(since, new=Schedule(200, TIERS) if moves else None) for since, moves in machines]
    jobs, load = book(streams, working, bays, hours)
    booked = jobs.dropna(subset="day")
    assert load.max() <= bays * hours + 1e-9 and set(booked["day"]) <= set(working)
    assert set(jobs["stream"]) == set(range(len(streams))) and jobs["jobs"].map(len).min() == 1
    assert booked["hours"].sum() - 8 * bays <= load.sum() <= booked["hours"].sum() + 1e-9
    assert jobs.groupby("stream")["overdue"].sum().tolist() == [int(since > 400) for since, _ in machines]
