"""The Component life page, run without a browser."""

import numpy as np
import pytest
from test_pages import app_with, press, ran, text

from reliability_core.dashboard.navigation import file_of
from reliability_core.study.files import Study
from reliability_core.study.settings import ComponentSetting, Life, LifeTable, Settings


def page_with(rows):
    setting = ComponentSetting(source="table", table=LifeTable(rows=rows))
    return ran(app_with(Study(settings=Settings(component=setting))).switch_page(file_of("component_life")))


@pytest.mark.slow
def test_a_second_usage_that_adds_no_age():
    """The hardest worked last longest, so α is 0 and the two Weibull plots would be one chart twice."""
    hours = 1000 * (-np.log1p(-(np.arange(20) + 0.7) / 20.4)) ** 0.25
    app = page_with([Life(age=age, second=age * (0.5 + i / 10)) for i, age in enumerate(hours)])
    app.session_state["life tabs"] = "Two usage scales"
    assert "do not show that load cycles" in text(ran(app))


def page_given(data):
    app = page_with([])
    app.file_uploader[0].set_value(("lives.csv", data, "text/csv"))
    return ran(app)


@pytest.mark.slow
def test_a_file_in_doubt_waits_for_its_answers():
    app = page_given(b"Start,End,Why\n5,30,Failed\n8,50,Worn\n1,44,Failed\n0,20,Failed\n")
    session = app.session_state["minerel"]
    assert "leaves 2 questions open" in text(app) and not session.settings.component.table.rows
    app.selectbox(key="life file/column/Start").set_value("entry")
    assert "leaves 1 question open" in text(ran(app))
    assert "There are 4 failures" in text(press(app, "Confirm and analyse"))
    assert [(row.entry, row.age) for row in session.settings.component.table.rows][:2] == [(5, 30), (8, 50)]


@pytest.mark.slow
def test_a_bad_file_is_explained_and_names_stay_text():
    assert 'Row 3, column "Hours", has "-4"' in text(page_given(b"Hours,Status\n10,F\n-4,F\n"))
    app = page_given(b"Part,Hours,Status\n" + b"".join(b"![x](/y),%d,F\nPump,%d,S\n" % (i, i) for i in range(5, 20)))
    assert "Enter its two costs" in text(app)
    assert not any("![x]" in cell for cell in app.table[0].value["Component"])
