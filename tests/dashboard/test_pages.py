"""Every page and tab, run without a browser."""

import re
from dataclasses import replace

import pytest
from plain import read
from streamlit.testing.v1 import AppTest

from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.dashboard.hosting import is_own_machine
from reliability_core.dashboard.navigation import PAGES, file_of
from reliability_core.dashboard.session import Session
from reliability_core.intake.reading.tables import Source
from reliability_core.report.content import report_of
from reliability_core.resources import APP_FOLDER
from reliability_core.study.files import Study, demo_study
from reliability_core.study.settings import Selection, Settings

TABS = {
    "upload": "upload tabs",
    "bad_actors": "bad actor tabs",
    "trends": "trend tabs",
    "repair_and_pm": "model tabs",
    "reliability": "reliability tabs",
    "policies": "policy tabs",
    "component_life": "life tabs",
    "fleet_simulation": "fleet tabs",
    "plan": "plan tabs",
}
TINY = (
    b"asset,age,event\nA,0,failure\nA,5,failure\nA,5,failure\nA,9,pm\nB,4,failure\nB,7,failure\nB,8,failure\nC,3,end\n"
)


def app_with(study=None, cache=None):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=240)
    app.session_state["minerel"] = Session(None, cache or ResultCache(), study or Study())
    return ran(app)


def trucks():
    return replace(demo_study(), settings=Settings(selection=Selection(fleet="Haul trucks")))


def ran(app):
    app.run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def text(app):
    parts = [
        element.value
        for kind in ("markdown", "success", "info", "warning", "error", "caption")
        for element in getattr(app, kind)
    ]
    return " ".join(parts).replace("\\", "").replace("\u2060", "")


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click()
    return ran(app)


def walk(app):
    """Returns all the text on each page's tabs."""
    seen = {}
    for address in PAGES:
        ran(app.switch_page(file_of(address)))
        if address == "fleet_simulation":
            press(app, "Build the fleet" if app.session_state["minerel"].has_data else "Six-truck")
        seen[address] = text(app)
        for label in [tab.label for tab in app.tabs]:
            app.session_state[TABS[address]] = app.session_state["component tabs"] = label
            seen[address] += text(ran(app))
    app.session_state["quality"] = True
    seen["quality"] = text(ran(app))
    return seen


@pytest.mark.slow
def test_with_no_data_each_page_offers_a_way_in_or_works_alone():
    seen = walk(app_with())
    assert "There are no data yet" in seen["trends"]
    assert "12.9 thousand hours or 15 thousand load cycles" in seen["component_life"]
    assert "are up 60." in seen["fleet_simulation"]
    assert "typed in" in seen["policies"] and "starts as an example" in seen["policies"]


@pytest.mark.slow
def test_the_demo(demo):
    seen = walk(app_with(trucks(), demo.cache))
    assert all("Synthetic demo data" in page for page in seen.values())
    assert "Wearing out: Engine, Hydraulics and Tyres" in seen["repair_and_pm"]
    assert all("Service every 200 hours, not 400" in seen[page] for page in ("overview", "policies"))
    ages = [
        re.search(r"(?i)change (?:it )?out at ([0-9,]+) hours", seen[page])[1]
        for page in ("overview", "component_life")
    ]
    assert ages == ["4,500", "4,500"]
    assert "agrees with the records" in seen["fleet_simulation"]


@pytest.mark.slow
def test_the_excavators_say_what_they_cannot_support(reference):
    seen = walk(
        app_with(
            Study(
                "Excavators", (Source.from_path(reference("excavator-work-orders.csv")),), settings=Settings(draws=50)
            )
        )
    )
    expected = {
        "overview": "the data cannot tell",
        "machine": "fails less often than its fleet",
        "component_life": "Budget about",
        "upload": "calendar time",
        "bad_actors": "records no downtime",
        "trends": "time since the records begin",
        "repair_and_pm": "no routine services",
        "reliability": "no regular services",
        "policies": "Keep current practice",
        "fleet_simulation": "availability means little",
    }
    assert {page: phrase for page, phrase in expected.items() if phrase not in seen[page]} == {}
    assert "cannot tell this fleet's availability" in seen["fleet_simulation"]
    assert all("records begin is unknown" in seen[page] for page in ("repair_and_pm", "policies", "quality"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "data", [TINY, b"asset,age,event\nA,1,failure\nA,2,failure\nA,4,failure\n"], ids=["six failures", "three failures"]
)
def test_a_tiny_log_gets_reasons_and_no_advice(data):
    seen = walk(app_with(Study("Tiny", (Source("tiny.csv", data),))))
    assert "Too few to tell" in seen["trends"]
    assert "cannot support" in seen["overview"]


def upload(app, *files, which=0):
    app.file_uploader[which].set_value([(name, data, "application/octet-stream") for name, data in files])
    return ran(app)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "It is empty"),
        (b"%PDF-1.4", "It is a PDF"),
        (b"asset,age,event\nA,5,pm\nA,9,end\n", "has no failures"),
        (b"asset,age,event\nA,-5,failure\nA,9,failure\nA,11,failure\n", 'Row 2, column "age", has "-5"'),
        (b'{"format": "minerel-recipe", "version": 7}', "newer MineRel"),
    ],
)
@pytest.mark.slow
def test_a_bad_upload_gets_a_message_and_the_earlier_data_stay(data, message):
    app = upload(ran(app_with().switch_page(file_of("upload"))), ("good.csv", TINY))
    assert message in text(upload(app, ("bad.csv", data)))
    assert app.session_state["minerel"].intake.log.fingerprint == read(TINY).log.fingerprint


@pytest.mark.slow
def test_the_page_asks_about_dates_and_work_types_before_it_loads():
    data = b"Asset,Date,Order Type,Description\n" + b"".join(
        b"A,0%d/02/2024,ZX01,Gizmo broken\n" % day for day in range(1, 6)
    )
    app = upload(ran(app_with().switch_page(file_of("upload"))), ("orders.csv", data))
    assert "Gizmo broken" in text(app) and app.selectbox(key="recipe/date_order/meaning").value == "dmy"
    assert not app.session_state["minerel"].has_data
    for address in ("trends", "policies"):
        elsewhere = text(ran(app.switch_page(file_of(address))))
        assert "is not in use yet" in elsewhere and "no data yet" not in elsewhere
    assert "is not in use yet" not in text(ran(app.switch_page(file_of("upload"))))
    assert "5 failures on 1 machine" in text(press(app, "Confirm"))
    app.switch_page(file_of("upload"))
    app.session_state["upload tabs"] = "Subsystems"
    assert press(ran(app), "gizmo").session_state["minerel"].intake.log.subsystems == ("Engine",)


@pytest.mark.slow
def test_a_typed_cost_and_an_own_schedule_reach_the_comparison(demo):
    app = ran(app_with(trucks(), demo.cache).switch_page(file_of("policies")))
    app.session_state["policy tabs"] = "Your schedule"
    ran(app).number_input(key="settings/policies//own/interval").set_value(200.0)
    app.number_input(key="settings/costs/prices/pm:A service/cost").set_value(9000.0)
    comparison = ran(app).session_state["minerel"].analysis.comparison(None)
    assert comparison.policies["own"].schedule.interval == 200
    before = analysis_of(trucks(), demo.cache).comparison(None)
    rise = (9000 - before.costs.weight("pm:A service")) / 800
    assert comparison.current.rate - before.current.rate == pytest.approx(rise, rel=0.01)


@pytest.mark.slow
def test_a_fleet_built_from_earlier_choices_says_so_and_stays_out_of_the_report(demo):
    app = press(ran(app_with(trucks(), demo.cache).switch_page(file_of("fleet_simulation"))), "Build the fleet")
    session = app.session_state["minerel"]
    assert "have changed since" not in text(app)
    session.put(("settings", "costs", "loss_per_hour"), 5000)
    assert "have changed since" in text(ran(app))
    section = next(s for s in report_of(session.cache, session.study).sections if s.title == "Fleet simulation")
    assert not section.tables and "Left out" in section.paragraphs[0]
    assert "have changed since" not in text(press(app, "Replace them"))
    assert {scenario.fleet.loss_per_hour for scenario in session.settings.scenarios.values()} == {5000}


@pytest.mark.slow
def test_an_override_and_covariates_reach_the_fit(demo):
    app = ran(app_with(trucks(), demo.cache).switch_page(file_of("repair_and_pm")))
    app.session_state["model tabs"] = "Operating conditions"
    ran(app).multiselect(key="settings/models/Hydraulics/covariates").set_value(["Route", "Shift"])
    app.session_state["model tabs"] = "Override"
    ran(app).toggle(key="settings/models/Hydraulics/form").set_value(True)
    app.session_state["model tabs"] = "Override"
    ran(app).selectbox(key="settings/models/Hydraulics/form/repair").set_value("ari")
    assessment = ran(app).session_state["minerel"].analysis.assessment("Hydraulics")
    assert str(assessment.fit.form.repair) == "ari-inf"
    assert assessment.intervals["coefficient.Route=Ramp"][0] > 0.2


@pytest.mark.parametrize(
    ("address", "headers", "own"),
    [
        ("127.0.0.1", {"Host": "localhost:8501", "Origin": "http://localhost:8501"}, True),
        ("0.0.0.0", {"Host": "localhost:8501"}, False),
        (None, {}, False),
        ("127.0.0.1", {"Host": "127.0.0.1:8501", "X-Forwarded-For": "192.0.2.1"}, False),
        ("127.0.0.1", {"Host": "127.0.0.1:8501", "Origin": "https://minerel.example"}, False),
        ("127.0.0.1", {"Host": "minerel.example"}, False),
    ],
)
def test_studies_are_kept_only_for_the_computers_own_user(address, headers, own):
    assert is_own_machine(address, headers) == own


def test_a_full_stop_in_a_name_does_not_cut_the_headline():
    data = b"asset,age,event\n" + b"".join(b"Truck No. 5,%d,failure\n" % age for age in (1, 4, 6))
    app = ran(app_with(Study("Named", (Source("a.csv", data),))).switch_page(file_of("bad_actors")))
    assert "#### Truck No. 5 accounts for 100% of failures." in text(app)
