"""The demo's story in real Chromium: the tour, the one screen, the links, and the loop from advice to result."""

import pptx
import pytest
from browser import Visitor, server

from data.demo.truth import END, Change, Schedule
from data.make_demo import next_export
from reliability_core.dashboard.navigation import PAGES
from reliability_core.resources import DATA_FOLDER

pytestmark = pytest.mark.slow
LETTER_HEIGHT = (11 - 24 / 25.4) * 96
"""The pixels between the margins of the shorter paper."""


@pytest.fixture(scope="module")
def address(chromium, tmp_path_factory):
    with server(tmp_path_factory.mktemp("home")) as found:
        yield found


def title(visitor):
    return visitor.settle(1000).page.get_by_role("heading", level=1).inner_text()


def test_upload_adopt_add_the_next_export_and_see_the_result(chromium, address, tmp_path):
    visitor = Visitor(chromium, address).open().upload(DATA_FOLDER / "demo-mine.csv").press("Confirm and analyse")
    visitor.page.get_by_text("Service every 200 hours, not 400").wait_for()
    assert "Awaiting records" in visitor.settle().press("Adopt").text
    assert "Phasing in" in visitor.go("Plan and report").text and "the week after that" in visitor.text
    assert b"DTSTART;VALUE=DATE:20260101" in visitor.download("Calendar (.ics)", tmp_path).read_bytes()
    (later := tmp_path / "later.csv").write_text(next_export(12, [Change(END, Schedule(200))]), encoding="utf-8")
    assert "It worked" in visitor.go("Upload and clean").upload(later, which=1).text
    visitor.page.reload()
    visitor.settle().go("Overview").press("See the result")
    assert title(visitor) == "Plan and report"
    assert all(text in visitor.text for text in ("It worked", "Followed:", "was predicted", "Adopted from 1 Jan 2026"))
    assert "of services were done on time" in visitor.tab("PM compliance").text
    slides = pptx.Presentation(visitor.download("Slides for PowerPoint", tmp_path)).slides
    assert slides[5].shapes.title.text == "How our earlier decisions did"
    visitor.page.goto(visitor.download("Report for management", tmp_path).as_uri())
    first = visitor.page.locator(".summary")
    assert all(text in first.inner_text() for text in ("It worked", "Budget about", "Signature"))
    assert first.bounding_box()["height"] < LETTER_HEIGHT and visitor.faint_texts() == []


def test_the_tour_ends_at_the_report(chromium, address):
    visitor = Visitor(chromium, address).open().press("Take the tour")
    seen = [title(visitor), *(title(visitor.press("Next")) for _ in range(4))]
    assert seen == ["Overview", "Bad actors", "Compare policies", "Component life", "Plan and report"]
    assert "Step 5 of 5" in visitor.text and "Step" not in visitor.press("End the tour").text


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_overview_fits_a_projector_and_all_text_has_contrast(chromium, address, scheme):
    visitor = Visitor(chromium, address, scheme=scheme).open()
    assert visitor.faint_texts() == []
    last = visitor.press("Try the demo").page.locator(".st-key-tiles-coming").bounding_box()
    assert "in components" in visitor.text and last["y"] + last["height"] < 768
    assert {name: found for _, name, _ in PAGES.values() if (found := visitor.go(name).faint_texts())} == {}


def test_a_click_on_a_machine_or_a_component_leads_to_its_page(chromium, address):
    visitor = Visitor(chromium, address, height=1500).open().press("Try the demo")
    visitor.page.locator(".js-plotly-plot").nth(1).locator(".barlayer .point").nth(3).click(force=True)
    assert title(visitor) == "Machine" and "HT07 fails more often than its fleet" in visitor.text
    visitor.page.locator(".js-plotly-plot").nth(1).locator(".barlayer .point").first.click(force=True)
    assert title(visitor) == "Component life" and "B10 life" in visitor.text
    visitor.go("Plan and report").tab("Due list")
    grid = visitor.page.get_by_test_id("stDataFrame").first
    visitor.page.wait_for_timeout(500)
    grid.click(position={"x": 20, "y": 52})
    visitor.settle().page.keyboard.press("ArrowRight")
    assert title(visitor) == "Machine"
