"""The one confirmation, what it remembers, and old studies that relied on a guess."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest
from test_pages import press, ran, text, upload

from reliability_core.dashboard.navigation import file_of
from reliability_core.dashboard.session import Session
from reliability_core.events import FIRST_COLUMNS
from reliability_core.intake.pipeline import read_export
from reliability_core.resources import APP_FOLDER
from reliability_core.spreadsheet import to_csv
from reliability_core.study.files import Study
from reliability_core.study.store import Store

HERE = Path(__file__).parents[1]
OLD_STUDY = HERE / "fixtures" / "study-v1-guessed.minerel"


def case(name):
    return (HERE / "cases" / "exports" / name).read_bytes()


def uploaded(*files):
    """A new browser on the same computer."""
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=240)
    app.session_state["minerel"] = Session(Store.usual())
    return upload(ran(ran(app).switch_page(file_of("upload"))), *files)


def questions(app):
    return [
        box.key.split("/", 1)[1].removesuffix("/meaning") for box in app.selectbox if str(box.key).endswith("/meaning")
    ]


def failures(app):
    return app.session_state["minerel"].intake.log.failures


@pytest.mark.slow
def test_answers_are_remembered_for_the_headings_and_only_new_values_are_asked(minerel):
    data = case("delay-classes.csv")
    app = uploaded(("may.csv", data))
    assert "2 failures and 1 service on 2 machines" in text(app) and '"Crusher full"; "No loader"' in text(app)
    assert questions(app)[0] == "kinds/Unscheduled Process Down" and len(order := questions(app)) == 5
    ran(app.selectbox(key="recipe/kinds/Emergency Services/meaning").set_value("failure").run())
    assert questions(app) == order and not app.session_state["minerel"].has_data
    assert failures(press(app, "Confirm")) == failures(uploaded(("again.csv", data))) == 3
    later = uploaded(("june.csv", data + b"RD22,Z9,Hose burst,2025-06-02 02:00,2025-06-02 03:00\n"))
    assert questions(later) == ["kinds/Z9"]
    assert minerel("events", HERE / "cases" / "exports" / "delay-classes.csv").count(",failure,") == 2


@pytest.mark.slow
def test_a_file_with_no_work_type_is_asked_about_and_its_headings_alone_do_not_answer_for_another():
    app = uploaded(("failures jan.csv", case("two-files-failures.csv")))
    assert questions(app) == ["uses/failures jan.csv"]
    press(app, "Confirm")
    assert failures(uploaded(("failures feb.csv", case("two-files-failures.csv")))) == 3
    assert questions(uploaded(("services.csv", case("two-files-services.csv"))))[0] == "uses/services.csv"


@pytest.mark.slow
def test_an_answer_about_one_table_is_not_given_to_another_that_looks_different():
    mixed = case("no-type-column.csv")
    press(uploaded(("export.csv", mixed)), "Confirm")
    assert failures(uploaded(("export.csv", mixed))) == 3
    services = b"Unit,Date,Job\nLD01,2025-01-14,Replace filters\nLD01,2025-01-20,Annual inspection\n"
    assert "uses/export.csv" in questions(uploaded(("export.csv", services)))


@pytest.mark.slow
def test_an_unused_column_and_an_oddity_are_mended_with_one_click():
    rows = "".join(f"A,2024-01-{13 + i},CM,{2 + i},{40 + i}\n" for i in range(3))
    app = uploaded(("a.csv", f"Asset,Date,Type,Downtime (min),Budget cost\n{rows}".encode()))
    assert "A repair takes 3 minutes" in text(app)
    assert "took 9 hours" in text(press(app, "It is in hours"))
    session = press(press(app, "Use it as the cost"), "Confirm").session_state["minerel"]
    assert session.intake.log.frame[["downtime", "cost"]].sum().tolist() == [9, 123]


@pytest.mark.slow
def test_a_damaged_memory_only_costs_a_confirmation():
    press(uploaded(("a.csv", case("type-names.csv"))), "Confirm")
    (remembered,) = Store.usual().folder.with_name("layouts").iterdir()
    remembered.write_text("{")
    assert len(questions(uploaded(("a.csv", case("type-names.csv"))))) == 6


@pytest.mark.slow
def test_an_old_study_keeps_its_reading_and_offers_the_question(minerel):
    study = Study.from_bytes(OLD_STUDY.read_bytes())
    saved_then = (HERE / "fixtures" / "study-v1-guessed.csv").read_text(encoding="utf-8")
    for kept in (study, Study.from_bytes(study.to_bytes())):
        assert to_csv(read_export(kept.sources, kept.recipe).log.frame[list(FIRST_COLUMNS)]) == saved_then
    assert "as when the study was saved" in " ".join(minerel("trend", OLD_STUDY, "--json")["warnings"])
    app = uploaded((OLD_STUDY.name, OLD_STUDY.read_bytes()))
    assert failures(app) == 7 and "That was a guess" in text(app)
    assert failures(press(press(app, "Check the reading"), "Discard")) == 7
    assert failures(press(press(app, "Check the reading"), "Confirm")) == 2
    assert "That was a guess" not in text(app)
