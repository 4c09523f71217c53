"""How long a user waits, in real Chromium on the same machine.

`--first-run` starts with nothing compiled. `--at-once` clicks without reading the first page. `--overview` leaves out
the other pages.
"""

import importlib
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.intake import write_orders

browser = importlib.import_module("tests.browser")
PAGES = (
    "Upload and clean",
    "Bad actors",
    "Machine",
    "Trends",
    "Repair and PM effect",
    "Reliability between PMs",
    "Compare policies",
    "Component life",
    "Plan and report",
    "Overview",
)
_WATCH = """title => new Promise(done => {
    const links = [...document.querySelectorAll('[data-testid="stSidebarNavLink"]')];
    const start = performance.now();
    links.find(link => link.innerText.includes(title)).click();
    const shown = () => document.querySelector("h1")?.innerText == title
        && document.querySelector('[data-test-script-state="notRunning"]');
    const look = () => shown() ? done(performance.now() - start) : setTimeout(look, 10);
    look();
})"""


def visit(visitor: Any, title: str) -> float:
    """Seconds from the click until the page has run and been laid out."""
    seconds = float(visitor.page.evaluate(_WATCH, title)) / 1000
    visitor.settle()
    return seconds


def wait_for_overview(visitor: Any, what: str, start: float) -> None:
    """Prints the seconds to its figures and charts, to its advice, and to the last of it."""
    marks = {
        "figures": "Cost per hour",
        "charts": "Failures by month: HT",
        "advice": "Evidence",
        "all": "Click a machine in a chart",
    }
    seconds = {}
    for name, text in marks.items():
        visitor.page.wait_for_function("text => document.body.textContent.includes(text)", arg=text, polling=50)
        seconds[name] = round(time.perf_counter() - start, 1)
    print(f"{what}, s to its overview:", seconds, flush=True)


def open_overview(chromium: Any, address: str, button: str, start: float) -> Any:
    """From the first page of a server that was started at `start`."""
    visitor = browser.Visitor(chromium, address)
    visitor.page.goto(address)
    (way_in := visitor.page.get_by_role("button", name=re.compile(button))).wait_for()
    print(f"First page: {time.perf_counter() - start:.1f} s after the start")
    # Time enough to read the welcome page.
    time.sleep(0 if "--at-once" in sys.argv else 5)
    start = time.perf_counter()
    way_in.click()
    wait_for_overview(visitor, button, start)
    return visitor


def revisits(visitor: Any, folder: Path) -> None:
    for title in PAGES:
        visit(visitor, title)
    print("Revisits, s:", {title: round(visit(visitor, title), 2) for title in PAGES})
    write_orders(folder / "large.csv", 100_000)
    visitor.go("Upload and clean").upload(folder / "large.csv").press("Confirm")
    for title in PAGES[1:4]:
        visit(visitor, title)
    print("Revisits with 100,000 events, s:", {title: round(visit(visitor, title), 2) for title in PAGES[:4]})


def main(folder: Path) -> None:
    cold = {"NUMBA_CACHE_DIR": str(folder / "compiled")} if "--first-run" in sys.argv else {}
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=browser.find_chromium(), args=browser.FLAGS)
        # The second server opens the study that the first one saved.
        for button in ("Try the demo",) if cold else ("Try the demo", "^Open$"):
            start = time.perf_counter()
            with browser.server(folder, **cold) as address:
                visitor = open_overview(chromium, address, button, start)
                if button == "^Open$" and "--overview" not in sys.argv:
                    revisits(visitor, folder)
                visitor.context.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        main(Path(home))
