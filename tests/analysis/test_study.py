"""The cache, saved studies, the plan and the findings."""

import datetime as dt
import io
import json
import os
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain import Plain, read, simulated_log

from data import make_demo
from reliability_core.analysis import outlook
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.findings import findings
from reliability_core.analysis.loading import analysis_of
from reliability_core.analysis.policies import due_jobs
from reliability_core.analysis.updates import before_and_after
from reliability_core.errors import InputError
from reliability_core.fleet.results import simulate_fleet
from reliability_core.fleet.scenario import Scenario
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.policies.costs import CostSettings, TypedPrice
from reliability_core.resources import DATA_FOLDER
from reliability_core.study.files import Study, blank_template, demo_study
from reliability_core.study.settings import ModelSetting, NamedForm, PolicySetting, Selection, Settings, selected
from reliability_core.study.store import Store
from reliability_core.wording.findings import cards
from reliability_core.wording.policies import verdict
from reliability_core.wording.updates import what_changed

FIXTURES = Path(__file__).parents[1] / "fixtures"
SMALL = Study("Small", (Source("a.csv", b"asset,age,event\nA,1,failure\n"),))
PRICES = CostSettings(prices={"failure:": TypedPrice(cost=4), "overhaul:": TypedPrice(cost=1)})
calls = []


def zeros(count):
    calls.append(count)
    return np.zeros(count)


def test_the_cache_computes_once_and_stays_within_its_bounds():
    cache, calls[:] = ResultCache(most_entries=3, most_bytes=100_000), []
    for count in (1, 2, 1, 3, 4, 1, 2):
        cache.get(zeros, count)
    assert calls == [1, 2, 3, 4, 2]
    cache.get(zeros, 20_000)
    assert len(cache) == 1


def test_the_cache_refuses_what_it_cannot_fingerprint():
    for call in ((lambda: 1,), (zeros, object())):
        with pytest.raises(TypeError):
            ResultCache().get(*call)


@pytest.mark.slow
def test_a_changed_input_gives_a_new_result_and_an_unchanged_one_the_same(demo):
    dearer = replace(demo, settings=demo.settings.changed(costs=CostSettings(loss_per_hour=900)))
    assert dearer.comparison(None).policies["current"].rate > demo.comparison(None).policies["current"].rate
    assert dearer.comparison(None).candidates is demo.comparison(None).candidates
    named = replace(demo, settings=demo.settings.changed(models={"Tyres": ModelSetting(form=NamedForm())}))
    assert named.assessment("Tyres").fit.form != demo.assessment("Tyres").fit.form
    assert named.assessment("Engine") is demo.assessment("Engine")


def test_the_demo_file_is_what_its_script_makes():
    assert make_demo.export() == (DATA_FOLDER / "demo-mine.csv").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_demos_truths_are_found(demo):
    found = {a.subject: a for a in demo.assessments(None)}
    patterns = {
        name: "wears out" if truth.beta > 1 else "fails early" if truth.beta < 1 else "none shown"
        for name, truth in make_demo.TRUTH.items()
    }
    assert {name: assessment.ageing for name, assessment in found.items()} == patterns
    for effect, theta in zip(found["Hydraulics"].effects, make_demo.TRUTH["Hydraulics"].services.values(), strict=True):
        assert effect.interval[0] <= 1 - theta <= effect.interval[1]
    result = findings(demo)
    titles = [card.title for card in cards(result, demo.settings.costs)]
    assert {"Whole machine: change to tiered PM", "Engine: look into HT07", "Drivetrain: stop repeat failures"} <= set(
        titles
    )
    assert all(0 < change.low <= change.saving <= change.high for change in result.changes)
    assert result.overlap


@pytest.mark.slow
def test_the_excavators_support_no_change_of_policy(reference_log):
    analysis = Analysis(reference_log("excavator-work-orders.csv"), Settings(draws=50), ResultCache())
    assert all(change.is_lead for change in findings(analysis).changes)
    assert set(outlook.risks(analysis, None)["asset"]) == {"C", "D", "E"}


@pytest.mark.slow
def test_a_period_keeps_its_own_events_and_running_time(demo):
    years = [
        selected(demo.log, Selection(first=dt.date(year, 1, 1), last=dt.date(year + 1, 12, 31)))
        for year in (2022, 2024)
    ]
    assert sum(log.failures for log in years) == demo.log.failures
    assert sum((log.windows["end"] - log.windows["start"]).sum() for log in years) == pytest.approx(
        demo.histories(None).exposure
    )


def test_the_forecast_of_a_constant_rate_has_its_closed_form():
    log = simulated_log(lambda: Plain(1, 500), 10, 20_000, 1)
    analysis, rate = (
        Analysis(log, Settings(costs=CostSettings(yearly_use=3652.5)), ResultCache()),
        log.failures / 200_000,
    )
    assert outlook.risks(analysis, None)["week"].tolist() == pytest.approx([1 - np.exp(-70 * rate)] * 10)
    quarter = outlook.quarter(analysis, None)
    assert quarter.table.loc["failures", "mean"] == pytest.approx(9130 * rate, rel=0.03)
    assert quarter.absent == ("downtime", "cost")


@pytest.mark.slow
def test_the_due_list_puts_overdue_first_and_dates_the_rest(demo):
    today = replace(demo, settings=demo.settings.changed(policies={"": PolicySetting(chosen="current")}))
    row, frame = due_jobs(today, None).iloc[-1], demo.log.frame
    assert row["due_at"] == frame.query("asset == @row.asset and event == 'pm'")["age"].max() + 250
    assert (row["date"] - demo.log.windows.at[row["asset"], "last"]).days == round(
        row["remaining"] / demo.log.daily_use[row["asset"]]
    )
    assert row["risk"] == pytest.approx(1 - outlook.next_services(demo, None)[row["asset"]].chance)
    overdue = due_jobs(demo, None)["overdue"].tolist()
    assert overdue == sorted(overdue, reverse=True) and overdue[0] and not overdue[-1]


@pytest.mark.slow
def test_under_the_dynamic_policy_a_new_failure_moves_the_date():
    base = simulated_log(lambda: Plain(2.5, 1000, "ara-1", thetas={"repair": 0.4}), 80, 2000, 1).to_csv()
    settings = Settings(
        costs=PRICES,
        draws=50,
        models={"": ModelSetting(form=NamedForm(repair="ara-1"))},
        policies={"": PolicySetting(chosen="dynamic")},
    )
    analysis = Analysis(read(base + "calm,300,end\nfailed,300,failure\nfailed,300,end\n").log, settings, ResultCache())
    due, threshold = (
        due_jobs(analysis, None).set_index("asset")["due_at"],
        analysis.chosen_policy(None).round_setting,
    )
    assert due[["calm", "failed"]].tolist() == pytest.approx(
        [threshold, threshold + 300 * (1 - analysis.assessment(None).fit.model.theta_repair)]
    )


@pytest.mark.slow
def test_adding_an_export_shows_what_changed():
    head = "Order,Asset,Date,Type\n"
    first, second = (
        head + "".join(f"{day},A,2024-01-{day:02},CM\n" for day in days) for days in (range(1, 20, 2), range(15, 30, 2))
    )
    sources = (Source("jan.csv", first.encode()), Source("feb.csv", second.encode()))
    # What was chosen since is no change that the export made.
    narrowed = Settings(draws=50, selection={"first": "2024-01-10"})
    changes = what_changed(
        *before_and_after(Study(sources=sources[:1]), Study(sources=sources, settings=narrowed), ResultCache())
    )
    assert changes.set_index("What").loc["Failures"].tolist() == ["10", "15"]


@pytest.mark.slow
def test_a_fit_that_runs_away_when_polished_is_not_chosen(demo):
    fit = Analysis(demo.log.select(["HT01"]), Settings(), ResultCache()).assessment("Engine").fit
    assert fit.converged and not fit.runaway


@pytest.mark.slow
def test_todays_schedule_is_read_from_a_single_quarter(demo):
    quarter = demo.log.during(pd.Timestamp("2025-10-01"), pd.Timestamp("2026-01-01"))
    assert Analysis(quarter, Settings(), ResultCache()).schedule(None).tiers == demo.schedule(None).tiers


def test_the_template_is_recognised():
    assert read(blank_template()).log.frame["event"].tolist() == ["start", "failure", "pm", "replacement", "end"]


@pytest.mark.slow
def test_a_study_reopens_to_the_same_numbers(demo):
    reopened = Study.from_bytes(demo_study().to_bytes())
    assert verdict(analysis_of(reopened, ResultCache()).comparison("Tyres")) == verdict(demo.comparison("Tyres"))
    assert reopened.to_bytes() == demo_study().to_bytes()


@pytest.mark.slow
def test_files_of_format_version_1_open_whole():
    data = (FIXTURES / "study-v1.minerel").read_bytes()
    study, stored = Study.from_bytes(data), json.loads(zipfile.ZipFile(io.BytesIO(data)).read("study.json"))

    def within(old, new):
        return (
            all(within(value, new[key]) for key, value in old.items())
            if isinstance(old, dict)
            else all(map(within, old, new))
            if isinstance(old, list)
            else old == new
        )

    assert within(stored["settings"], study.settings.model_dump(mode="json")) and within(
        stored["recipe"] | {"version": 2}, study.recipe.model_dump(mode="json")
    )
    # The shape that the study gave when it was saved.
    assert analysis_of(study, ResultCache()).assessment("Hydraulics").fit.model.beta == pytest.approx(3.28539, rel=1e-4)
    assert Recipe.from_json((FIXTURES / "recipe-v1.json").read_bytes()) == study.recipe.changed(keeps_guesses=False)
    assert Scenario.from_toml((FIXTURES / "scenario-v1.toml").read_bytes()) == study.settings.scenarios["Every feature"]


def test_files_of_format_version_2_open_whole():
    study = Study.from_bytes((FIXTURES / "study-v2.minerel").read_bytes())
    stored = (FIXTURES / "recipe-v2.json").read_bytes()
    assert Recipe.from_json(stored) == study.recipe
    now = study.recipe.model_dump(mode="json")
    assert all(now[key] == value for key, value in json.loads(stored).items() if key != "version")
    log = analysis_of(study, ResultCache()).log
    assert (log.assets, log.frame["event"].value_counts()[["failure", "defect"]].tolist()) == (("HT1",), [1, 1])


@given(st.floats(0, 1), st.binary(min_size=1, max_size=4), st.booleans())
def test_a_damaged_study_is_refused_or_is_whole(share, noise, cut):
    data = SMALL.to_bytes()
    at = int(share * len(data))
    try:
        assert Study.from_bytes(data[:at] + noise + (b"" if cut else data[at + len(noise) :])).to_bytes() == data
    except InputError as error:
        assert "damaged" in str(error)


def test_a_study_from_a_newer_version_says_so():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("study.json", '{"format": "minerel-study", "version": 3}')
    with pytest.raises(InputError, match="newer MineRel"):
        Study.from_bytes(buffer.getvalue())


def test_the_store_saves_lists_and_deletes(tmp_path):
    store = Store(tmp_path)
    first = store.save(SMALL)
    second = store.save(replace(SMALL, name="Renamed"), first)
    assert [(saved.key, saved.name) for saved in store.recent()] == [(first.key, "Renamed")]
    other_window = store.save(replace(SMALL, name="Other"), first)
    assert {saved.name for saved in store.recent()} == {"Renamed", "Other"}
    store.delete(other_window.key)
    assert [saved.key for saved in store.recent()] == [second.key]
    with pytest.raises(InputError, match="no such study"):
        store.load("../outside")


def test_a_save_that_fails_half_way_leaves_the_old_study(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    store = Store(tmp_path)
    saved = store.save(SMALL)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        store.save(replace(SMALL, name="Lost"), saved)
    assert store.load(saved.key)[0].name == "Small"
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
def test_ten_users_at_once_get_what_each_would_get_alone():
    six_trucks = Scenario.from_toml((DATA_FOLDER / "six-trucks.toml").read_bytes())

    def work(user):
        log = simulated_log(lambda: Plain(2.5, 1000, "ara-1", thetas={"repair": 0.4}), 30, 2500, user)
        comparison = Analysis(log, Settings(costs=PRICES, draws=60), ResultCache()).comparison(None)
        return comparison.policies["periodic"].saving, simulate_fleet(
            six_trucks.changed(seed=user, replications=1500)
        ).mean("availability")

    with ThreadPoolExecutor(10) as pool:
        together = list(pool.map(work, range(10)))
    assert together == [work(user) for user in range(10)]
    assert len(set(together)) == 10
