"""A real server and a real Chromium, for the browser tests and the dashboard benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 120_000


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("MINEREL_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def server(home, *options, port=None, command=(sys.executable, "-m", "reliability_core.cli"), **environment):
    """Yields the address once it answers. The server's output goes to `home`/server.log."""
    if port is None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
    address, direct = f"http://127.0.0.1:{port}", urllib.request.build_opener(urllib.request.ProxyHandler({}))
    Path(home).mkdir(parents=True, exist_ok=True)
    with (Path(home) / "server.log").open("a") as log:
        arguments = [*command, "--port", str(port), "--no-browser", *options]
        process = subprocess.Popen(
            arguments, cwd=home, env=os.environ | {"MINEREL_HOME": str(home)} | environment, stdout=log, stderr=log
        )
        try:
            for _ in range(1200):
                try:
                    direct.open(f"{address}/_stcore/health", timeout=2).close()
                    break
                except OSError:
                    assert process.poll() is None, (Path(home) / "server.log").read_text()
                    time.sleep(0.05)
            yield address
        finally:
            process.kill()
            process.wait()


class Visitor:
    """One browser profile. Each action returns when the page has finished running."""

    def __init__(self, browser, address, width=1366, height=768, scheme="light"):
        self.context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=scheme)
        self.page, self.address, self.requests = self.context.new_page(), address, []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("request", lambda request: self.requests.append(request.url))

    def settle(self, quiet=400):
        self.page.wait_for_selector("h1")
        self.page.evaluate("window.idleSince = null")
        self.page.wait_for_function(
            """quiet => {
                const idle = document.querySelector('[data-test-script-state="notRunning"]')
                    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"], [role="progressbar"]');
                window.idleSince = idle ? window.idleSince ?? performance.now() : null;
                return idle && performance.now() - window.idleSince >= quiet;
            }""",
            arg=quiet,
        )
        assert self.page.get_by_test_id("stException").count() == 0, self.text
        return self

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        return self.settle()

    def go(self, title):
        self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
        self.page.get_by_role("heading", name=title, level=1).wait_for()
        return self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()
        return self.settle()

    def pick(self, name):
        self.page.get_by_role("radio", name=name).first.click()
        return self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).first.click()
        self.page.get_by_role("option", name=option).first.click()
        self.page.keyboard.press("Escape")
        return self.settle()

    def fill(self, label, value):
        box = self.page.get_by_label(label).and_(self.page.locator("input:visible")).first
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def upload(self, *paths, which=0):
        self.page.locator('input[type="file"]').nth(which).set_input_files([str(path) for path in paths])
        return self.settle(1000)

    def download(self, name, folder):
        with self.page.expect_download() as waiting:
            self.page.get_by_role("button", name=name).click()
        path = Path(folder) / waiting.value.suggested_filename
        waiting.value.save_as(path)
        return path

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")

    def faint_texts(self):
        """The visible texts whose contrast with what is behind them is under WCAG AA's."""
        return self.page.evaluate(_FAINT_TEXTS)


# Text inside a bar lies on that bar. A heat map's cells and a table's canvas have no elements to read.
_FAINT_TEXTS = """() => {
    const rgba = text => { const [r, g, b, a = 1] = text.match(/[\\d.]+/g).map(Number); return [r, g, b, a]; };
    const over = (top, under) => [0, 1, 2].map(i => top[i] * top[3] + under[i] * (1 - top[3]));
    const light = rgb => rgb.map(v => (v /= 255) <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4)
        .reduce((sum, v, i) => sum + v * [0.2126, 0.7152, 0.0722][i], 0.05);
    const found = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const node = walker.currentNode.parentElement, text = walker.currentNode.data.trim();
        const hidden = 'canvas, :disabled, [data-testid="stIconMaterial"], .heatmap-label, #js-plotly-tester';
        const shown = node.checkVisibility({visibilityProperty: true, opacityProperty: true});
        if (!text || !shown || node.closest(hidden)) continue;
        const style = getComputedStyle(node), drawn = node instanceof SVGElement, layers = [];
        const ink = rgba(drawn ? style.fill : style.color), bar = node.closest(".bartext-inside");
        ink[3] *= drawn ? style.fillOpacity : 1;
        if (bar) layers.push(rgba(getComputedStyle(bar.previousElementSibling).fill));
        for (let up = node; up; up = up.parentElement) {
            ink[3] *= getComputedStyle(up).opacity;
            layers.push(rgba(getComputedStyle(up).backgroundColor));
        }
        const paper = layers.reduceRight((under, top) => over(top, under), [255, 255, 255]);
        const [a, b] = [light(over(ink, paper)), light(paper)], ratio = Math.max(a / b, b / a);
        if (ratio < (parseFloat(style.fontSize) >= 24 ? 3 : 4.5)) found.push(`${ratio.toFixed(1)} ${text}`);
    }
    return found;
}"""
