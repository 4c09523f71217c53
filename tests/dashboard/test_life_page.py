"""The Component life page, run without a browser."""

import numpy as np
import pytest
from test_pages import app_with, ran, text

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
