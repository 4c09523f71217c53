"""An installed `minerel` serves its pages, theme and demo from any folder. Arguments: the command, and a folder."""

import importlib
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
browser = importlib.import_module("browser")

with browser.server(sys.argv[2], command=[sys.argv[1]], PYTHONPATH="") as address, sync_playwright() as playwright:
    chromium = playwright.chromium.launch(executable_path=browser.find_chromium(), args=browser.FLAGS)
    visitor = browser.Visitor(chromium, address).open("bad_actors").press("Try the demo")
    assert "of the cost of failures" in visitor.text, visitor.text
    assert visitor.page.evaluate("getComputedStyle(document.documentElement).fontSize") == "15px", (
        "the theme is missing"
    )
    report = visitor.go("Plan and report").download("Report for management", sys.argv[2])
    assert "Data fingerprint" in report.read_text(encoding="utf-8")
print("The wheel works outside the checkout.")
