"""What the whole analysis finds in synthetic fleets, the excavators and parts of them."""

import datetime as dt

import pandas as pd
import pytest
from one_fleet import TRUTH

from reliability_core.advice.findings import WorseAsset
from reliability_core.analysis import outlook
from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.findings import findings
from reliability_core.analysis.updates import before_and_after
from reliability_core.intake.reading.tables import Source
from reliability_core.study.files import Study
from reliability_core.study.settings import Selection, Settings, selected
from reliability_core.wording.findings import cards
from reliability_core.wording.models import summary
from reliability_core.wording.updates import what_changed


@pytest.mark.slow
def test_the_truths_of_one_fleet_are_found(one_fleet):
    found = {a.subject: a for a in one_fleet.assessments(None)}
    patterns = {
        name: "wears out" if truth.beta > 1 else "fails early" if truth.beta < 1 else "none shown"
        for name, truth in TRUTH.items()
    }
    assert {name: assessment.ageing for name, assessment in found.items()} == patterns
    for effect, theta in zip(found["Hydraulics"].effects, TRUTH["Hydraulics"].services.values(), strict=True):
        assert effect.interval[0] <= 1 - theta <= effect.interval[1]
    result = findings(one_fleet)
    titles = [card.title for card in cards(result, one_fleet.settings.costs)]
    assert {
        'Do the major service ("1000 h") every 500 hours, not 1,000',
        "Engine: look into HT07",
        "Drivetrain: stop repeat failures",
    } <= set(titles)
    assert all(0 < change.low <= change.saving <= change.high for change in result.changes)
    assert result.overlap


@pytest.mark.slow
def test_a_fleet_whose_light_service_does_nothing_is_told_to_alternate_its_heavier_services(one_fleet):
    change = one_fleet.comparison(None).change
    assert [name for _, name in change.schedule.jobs(1001)] == ["500 h service", "1000 h service"] * 2
    assert change.saving.interval[0] > 0 and change.availability > one_fleet.comparison(None).current.availability


@pytest.mark.slow
def test_the_excavators_support_no_change_of_policy(reference_log):
    analysis = Analysis(reference_log("excavator-work-orders.csv"), Settings(draws=50), ResultCache())
    assert all(change.is_lead for change in findings(analysis).changes)
    worse = [change.what.asset for change in findings(analysis).changes if isinstance(change.what, WorseAsset)]
    assert len(worse) == len(set(worse)) and set(worse) <= {"C", "D", "E"}
    assert not any("PM will not" in str(summary(one)) for one in analysis.assessments(None))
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
def test_a_fit_that_runs_away_when_polished_is_not_chosen(one_fleet):
    fit = Analysis(one_fleet.log.select(["HT01"]), Settings(), ResultCache()).assessment("Engine").fit
    assert fit.converged and not fit.runaway


@pytest.mark.slow
def test_todays_schedule_is_read_from_a_single_quarter(demo):
    quarter = demo.log.during(pd.Timestamp("2025-10-01"), pd.Timestamp("2026-01-01"))
    assert Analysis(quarter, Settings(), ResultCache()).schedule(None).tiers == demo.schedule(None).tiers
