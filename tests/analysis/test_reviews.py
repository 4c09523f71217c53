"""Decisions held to account, on fleets whose truth is known."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reliability_core.advice.compliance import Followed
from reliability_core.advice.review import Outcome, effect_of
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.decisions import first_day, rolled_out
from reliability_core.analysis.plan import work_plan
from reliability_core.analysis.reviews import pm_compliance, recent_compliance, reviews
from reliability_core.events import EventLog
from reliability_core.report import plan_tables
from reliability_core.study.decisions import Decision, Promise
from reliability_core.study.files import Study
from reliability_core.study.schedules import TypedSchedule
from reliability_core.study.settings import Settings, Workshop

START, DECIDED, TODAY = pd.Timestamp("2022-01-01"), dt.date(2024, 1, 1), dt.date(2030, 1, 1)
TRUCKS = tuple(f"T{i}" for i in range(12))
SAVING = (5000 * 4 + 2000) / 400 - (5000 + 2000) / 200
"""A run of s hours has (s / 200)² failures at 5,000, and a service costs 2,000: 55 an hour at 400, and 35 at 200."""


def log_of(days, interval=200, changed=TRUCKS, seed=1, level=1.0, fleets=None):
    """Machines run 20 hours a day. After the decision, failures are `level` times as many on every one."""
    rng, rows, turn = np.random.default_rng(seed), [], 20 * (pd.Timestamp(DECIDED) - START).days
    for i, truck in enumerate(TRUCKS):
        age, end = 0.0, turn + 20 * days
        while age < end:
            run = 30.0 * (i + 1) if age == 0 else interval if age >= turn and truck in changed else 400
            run *= (fleets or {}).get(truck, 1)
            count = rng.poisson((run / 200) ** 2 * (level if age >= turn else 1))
            rows += [
                (truck, age + run * np.sqrt(rng.random()), "failure", 5000 * rng.gamma(4) / 4) for _ in range(count)
            ]
            rows.append((truck, age := age + run, "pm", 2000))
        rows = [row for row in rows if row[1] < end] + [(truck, 0, "start", np.nan), (truck, end, "end", np.nan)]
    frame = pd.DataFrame(rows, columns=["asset", "age", "event", "cost"]).assign(downtime=5.0)
    frame = frame.assign(fleet=frame["asset"].map(fleets).fillna(1).astype(str)) if fleets else frame
    dates = START + pd.to_timedelta(frame["age"] / 20, unit="D")
    return EventLog.from_frame(frame.assign(timestamp=dates, age=frame["age"] + 9000), "hours")


def decision(assets=TRUCKS, interval=200):
    rule, before = (TypedSchedule(interval=hours, multiples={"PM": 1}) for hours in (interval, 400))
    controls, promise = tuple(set(TRUCKS) - set(assets)), Promise(saving=SAVING, low=15, high=25, failures=0.5)
    return Decision(date=DECIDED, assets=assets, controls=controls, rule=rule, before=before, promise=promise)


def analysed(log, *decisions, **settings):
    return Analysis(log, Settings(decisions=decisions, **settings), ResultCache())


def test_a_change_that_was_followed_shows_its_true_saving():
    (review,) = reviews(analysed(log_of(365), decision()))
    assert (review.outcome, review.adherence.followed) == (Outcome.WORKED, Followed.YES)
    assert review.effect.low < SAVING < review.effect.high < SAVING + 10
    assert review.effect.failures == pytest.approx(0.5, abs=0.08)


@pytest.mark.parametrize(
    ("days", "interval", "followed", "outcome"),
    [
        (0, 200, Followed.TOO_EARLY, Outcome.NO_RECORDS),
        (8, 200, Followed.TOO_EARLY, Outcome.TOO_EARLY),
        (365, 400, Followed.NO, Outcome.NOT_FOLLOWED),
        (365, 260, Followed.PARTLY, Outcome.WORKED),
    ],
)
def test_what_can_be_said_so_far(days, interval, followed, outcome):
    (review,) = reviews(analysed(log_of(days, interval), decision()))
    assert (review.adherence.followed, review.outcome) == (followed, outcome)


def test_better_times_are_not_credited_to_a_decision_that_nobody_followed():
    assert reviews(analysed(log_of(365, 400, level=0.4), decision()))[0].outcome is Outcome.NOT_FOLLOWED


def test_a_bad_decision_is_called_one():
    assert reviews(analysed(log_of(365, 600), decision(interval=600)))[0].outcome is Outcome.COSTS_MORE


def test_controls_take_out_what_happened_to_every_machine():
    """Failures halve everywhere. At that level the change saves 30 - 22.5 an hour; before and after would say 32.5."""
    log = log_of(730, changed=TRUCKS[::2], level=0.5)
    effect = reviews(analysed(log, decision(TRUCKS[::2])))[0].effect
    assert len(effect.spells) == 4 and effect.low < 7.5 < effect.high < 20


@pytest.mark.slow
def test_a_year_of_monthly_looks_seldom_finds_a_saving_that_is_not_there():
    """Costs are very uneven, as in real records: a tenth of the failures take over half of the money."""
    rng, fooled = np.random.default_rng(7), 0
    for _ in range(300):
        costs = [rng.lognormal(0, 1.5, rng.poisson(20)) for _ in range(36)]
        months = pd.DataFrame([(1.0, c.sum(), c @ c, len(c)) for c in costs])
        months.columns = ["running", "total", "squares", "failures"]
        fooled += any(effect_of([months[:24], months[24 : 24 + n]], 1).low > 0 for n in range(1, 13))
    assert fooled <= 0.05 * 300


def test_compliance_counts_each_service_against_the_interval_in_force():
    analysis = analysed(log_of(365, 260, changed=TRUCKS[:3]), decision(TRUCKS[:6]))
    by_truck = recent_compliance(analysis, "asset", 300).set_index("asset")
    assert by_truck.loc[list(TRUCKS), "late"].tolist() == [1] * 6 + [0] * 6
    earlier = pm_compliance(analysis).query("date < '2023-12-01'")
    assert set(earlier["status"]) == {"on time"}
    assert len(earlier) == len(analysis.log.frame.query("event == 'pm' and timestamp < '2023-12-01'")) - len(TRUCKS)


@pytest.mark.slow
def test_the_plan_starts_from_todays_practice_and_then_follows_the_decision():
    log = log_of(0)
    plain, adopted = (work_plan(analysed(log, *made), TODAY) for made in ((), (decision(TRUCKS[:6]),)))
    assert plain.start == DECIDED and plain.old_export
    for plan in (plain, adopted):
        assert not plan.jobs["overdue"].any() and plan.next_jobs["risk"].between(0, 1).all()
    gaps = adopted.booked.groupby("asset")["due_at"].agg(lambda ages: np.diff(ages)[-1])
    assert gaps[list(TRUCKS)].tolist() == pytest.approx([200] * 6 + [400] * 6, abs=21)
    assert set(plain.booked.groupby("asset")["due_at"].diff().dropna().round()) == {400}


@pytest.mark.slow
def test_a_fresh_export_is_planned_from_today():
    analysis = analysed(log_of(0))
    assert first_day(analysis, dt.date(2024, 1, 5)) == dt.date(2024, 1, 5)
    assert not work_plan(analysis, dt.date(2024, 1, 5)).old_export


@pytest.mark.slow
def test_each_fleet_is_planned_by_its_own_schedule():
    plan = work_plan(analysed(log_of(0, fleets=dict.fromkeys(TRUCKS[:4], 0.5))), TODAY)
    gaps = plan.booked.groupby("asset")["due_at"].agg(lambda ages: np.diff(ages)[-1])
    assert gaps[list(TRUCKS)].tolist() == pytest.approx([200] * 4 + [400] * 8) and not plan.jobs["overdue"].any()


@pytest.mark.slow
def test_a_trial_can_be_rolled_out_or_ended():
    trial = decision(TRUCKS[:6])
    analysis = analysed(log_of(200, changed=TRUCKS[:6]), trial)
    rest, today = rolled_out(analysis, trial, TODAY), first_day(analysis, TODAY)
    for made, interval in (((trial, rest), 200), ((trial.changed(ended=today),), 400)):
        later = replace(analysis, settings=Settings(decisions=made))
        gaps = work_plan(later, TODAY).booked.groupby("asset")["due_at"].agg(lambda ages: np.diff(ages)[-1])
        assert gaps.tolist() == pytest.approx([interval] * 12, abs=21)
        assert not reviews(later)[-1].in_force and reviews(later)[-1].effect == reviews(analysis)[0].effect


@pytest.mark.slow
def test_a_small_workshop_makes_jobs_wait_and_is_never_overbooked():
    shop = Workshop(bays=1, weekdays=(0, 1), hours=5)
    plan = work_plan(analysed(log_of(0), workshop=shop), TODAY)
    assert plan.jobs["days_late"].max() > 7 and set(plan.booked["date"].dt.dayofweek) == {0, 1}
    assert plan.load["hours"].sum() == plan.load["capacity"].sum() == 16 * 5


def test_decisions_are_saved_with_the_study():
    settings = Settings(decisions=(decision(TRUCKS[:6]),), workshop=Workshop(bays=2), targets={"": {"mtbf": 90}})
    assert Study.from_bytes(Study(settings=settings).to_bytes()).settings == settings


@pytest.mark.slow
def test_the_calendar_file_has_each_job_and_keeps_names_as_text():
    log = log_of(0)
    name = "T0;x,y\r\nEND:VEVENT"
    plan = work_plan(analysed(EventLog.from_frame(log.frame.replace({"asset": {"T0": name}}), "hours")), TODAY)
    lines = plan_tables.to_ics(plan, "hours").decode().split("\r\n")
    assert lines.count("BEGIN:VEVENT") == lines.count("END:VEVENT") == len(plan.booked) > 30
    assert r"SUMMARY:T0\;x\,y\nEND:VEVENT: PM" in lines and len({x for x in lines if x[:4] == "UID:"}) == len(
        plan.booked
    )
    assert [x[-8:] for x in lines if x.startswith("DTSTART")] == plan.booked["date"].dt.strftime("%Y%m%d").tolist()
