"""A whole synthetic site in one export: the time to its report, and to its first overview in real Chromium.

`python -m benchmarks.site FILE` only writes the export.
"""

import importlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

ORDERS = 38_435
_TRUCK = {
    "HYD HOSE BURST": 1.6, "hoist cylinder leaking": 1.6, "ENGINE OVERHEATING": 1.4, "turbo failed": 1.4,
    "lights not working": 1.0, "alternator fault": 1.0, "BRAKE FAULT": 1.0, "TYRE FLAT POS 3": 1.0,
    "transmission slipping": 1.2, "cracked handrail": 1.0, "suspension strut leaking": 1.0,
    "operator reports noise": 1.0,
}  # fmt: skip
_TRACKED = {text: shape for text, shape in _TRUCK.items() if "TYRE" not in text} | {"bucket tooth missing": 1.3}
_CONVEYOR = {"belt torn": 1.2, "idler seized": 1.0, "drive coupling tyre split": 1.3, "pull cord switch faulty": 1.0}
_PUMP = {"impeller worn": 1.8, "gland leaking": 1.2, "bearing noisy": 1.4, "motor tripped": 1.0}
_CRUSHER = {"mantle worn": 1.8, "lube pump failed": 1.0, "chute blocked": 1.0, "drive belt slipping": 1.2}


class Fleet(NamedTuple):
    """`faults` gives each job text the shape of its wear between services."""

    prefix: str
    machines: int
    busy: float
    cost: float
    faults: dict[str, float]


FLEETS = (
    Fleet("HT", 112, 1.3, 4200, _TRUCK), Fleet("DZ", 41, 1.2, 3100, _TRACKED), Fleet("EX", 22, 1.8, 6500, _TRACKED),
    Fleet("GR", 14, 0.9, 1900, _TRUCK), Fleet("WL", 12, 1.0, 3000, _TRUCK), Fleet("DR", 11, 1.4, 2400, _TRACKED),
    Fleet("WT", 13, 0.8, 1700, _TRUCK), Fleet("LV", 58, 0.4, 400, _TRUCK), Fleet("LT", 27, 0.3, 250, _TRUCK),
    Fleet("PU", 38, 0.4, 1200, _PUMP), Fleet("CV", 16, 0.7, 2200, _CONVEYOR), Fleet("CR", 4, 1.0, 7000, _CRUSHER),
)  # fmt: skip


def _machine(name: str, fleet: Fleet, hours: float, rng: np.random.Generator) -> pd.DataFrame:
    """Services fall due every 250 h and are named by that reading. Each takes away the wear since the last."""
    first = 250 * rng.integers(4, 160)
    due = first + 250 * np.arange(1, hours // 250)
    done = due + rng.normal(0, 15, len(due))
    tiers = np.select([due % 2000 == 0, due % 1000 == 0, due % 500 == 0], [5.0, 3.0, 1.8], 1.0)
    parts = [
        pd.DataFrame(
            {
                "meter": done,
                "type": "ZM02",
                "text": [f"PS {n:.0f}" for n in due],
                "cost": 0.3 * tiers,
                "down": 3 * tiers,
            }
        )
    ]
    starts, spans = np.r_[first, done], np.diff(np.r_[first, done, first + hours])
    for text, shape in fleet.faults.items():
        counts = rng.poisson(2 * fleet.busy / len(fleet.faults) * (spans / 250) ** shape)
        meter = np.repeat(starts, counts) + np.repeat(spans, counts) * rng.random(counts.sum()) ** (1 / shape)
        parts.append(pd.DataFrame({"meter": meter, "type": "ZM01", "text": text, "cost": 1.0, "down": 4.0}))
    jobs = pd.concat(parts, ignore_index=True)
    return jobs.assign(asset=name, hour=(jobs["meter"] - first) * 24 / 15, cost=jobs["cost"] * fleet.cost)


def write_site(path: Path, orders: int = ORDERS, seed: int = 1) -> None:
    """368 machines, 12 kinds. With more orders the records run longer, up to three times; then machines are added."""
    rng, longer = np.random.default_rng(seed), min(orders / ORDERS, 3.0)
    more = orders / ORDERS / longer
    per_service = sum(fleet.machines * (1 + 2 * fleet.busy) for fleet in FLEETS)
    hours = 1.03 * 250 * ORDERS / per_service * longer + 250
    machines = [(f"{f.prefix}{i + 1:03}", f) for f in FLEETS for i in range(round(f.machines * more))]
    jobs = pd.concat([_machine(name, fleet, hours, rng) for name, fleet in machines]).sort_values("hour").head(orders)
    start = pd.Timestamp("2025-12-31") + pd.to_timedelta(jobs["hour"] - jobs["hour"].max(), unit="h")
    scatter = rng.lognormal(-0.18, 0.6, (2, len(jobs)))
    table = {
        "Order": 7_000_000 + np.arange(len(jobs)),
        "Order Type": jobs["type"],
        "Equipment": jobs["asset"],
        "Description": jobs["text"],
        "System status": "TECO CNF",
        "Actual start": start.dt.strftime("%d.%m.%Y %H:%M"),
        "Breakdown dur. (h)": (jobs["down"] * scatter[0]).round(1),
        "Counter reading": jobs["meter"].round(),
        "Crew": rng.choice(["A", "B", "C", "D"], len(jobs)),
        "Total act.costs": (jobs["cost"] * scatter[1] * (rng.random(len(jobs)) > 0.05)).round(2),
    }
    title = "SYNTHETIC DATA: no real site or machine or cost\n\n"
    path.write_text(title + pd.DataFrame(table).to_csv(index=False), encoding="utf-8")


def time_report(export: Path) -> float:
    start = time.perf_counter()
    command = [
        sys.executable,
        "-m",
        "reliability_core.cli",
        "report",
        str(export),
        "-o",
        str(export.with_suffix(".html")),
    ]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def time_overview(export: Path, saved: bool = False) -> tuple[float, float]:
    """Seconds from the upload to the confirmation screen, and from the click to the whole overview.

    Each call starts a server afresh. With `saved`, the click opens the study that an earlier call left.
    """
    from playwright.sync_api import sync_playwright

    browser = importlib.import_module("tests.browser")
    with sync_playwright() as playwright, browser.server(export.parent / export.stem) as address:
        chromium = playwright.chromium.launch(executable_path=browser.find_chromium(), args=browser.FLAGS)
        page = browser.Visitor(chromium, address).open().page
        # Time enough to find the file.
        time.sleep(5)
        start = time.perf_counter()
        if not saved:
            page.locator('input[type="file"]').set_input_files(str(export))
        page.get_by_role("button", name="Open" if saved else "Confirm and analyse", exact=saved).click()
        clicked = time.perf_counter()
        shown = "document.body.textContent.includes('Click a machine in a chart')"
        page.wait_for_function(shown, polling=50, timeout=600_000)
        return clicked - start, time.perf_counter() - clicked


def main(folder: Path) -> None:
    for orders in (ORDERS, 10 * ORDERS):
        export = folder / f"site-{orders}.csv"
        write_site(export, orders)
        report, (read, overview) = min(time_report(export) for _ in range(2)), time_overview(export)
        print(
            f"{orders:>8,} orders: report {report:.1f} s; confirmation {read:.1f} s; overview {overview:.1f} s; "
            f"reopened {time_overview(export, saved=True)[1]:.1f} s",
            flush=True,
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        write_site(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as home:
            main(Path(home))
