"""Synthetic work orders from CSV to event log, beside `pandas.read_csv` on the same file."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import best_of, in_own_process, turn_about
from reliability_core.intake.cleaning import job_columns, labels
from reliability_core.intake.pipeline import read_export
from reliability_core.intake.reading.tables import Source

FAULTS = ("HYD HOSE BLOWN", "Engine overheating", "repair lights", "brake fault", "TYRE FLAT", "cracked handrail")
JOB_TEXT = ((job_columns, "read_orders"), (job_columns, "commonest_phrases"), (labels, "classified_subsystems"))


def day_first(moments: pd.DatetimeIndex) -> list[str]:
    return [f"{t[8:10]}/{t[5:7]}/{t[:4]} {t[11:]}" for t in np.datetime_as_string(moments.to_numpy(), "m").tolist()]


def write_orders(path: Path, rows: int) -> None:
    """1,000 orders a truck, with day-first dates, a meter, and a job text that nearly always differs."""
    rng = np.random.default_rng(1)
    hours = np.sort(rng.uniform(0, 80_000, rows))
    start = pd.Timestamp("2015-01-01") + pd.to_timedelta(hours, unit="h")
    planned = rng.random(rows) < 0.3
    texts = pd.Series(rng.choice(FAULTS, rows)) + " pos " + pd.Series(rng.integers(100_000, size=rows)).astype(str)
    orders = {
        "Order": 4_000_000 + np.arange(rows),
        "Equipment": "HT" + pd.Series(rng.integers(rows // 1000, size=rows)).astype(str),
        "Order Type": np.where(planned, "PM03", "PM01"),
        "Description": texts.mask(planned, "500 HR SERVICE"),
        "System status": rng.choice(["TECO CNF", "DLFL"], rows, p=[0.99, 0.01]),
        "Actual start": day_first(start),
        "Actual Finish": day_first(start + pd.to_timedelta(rng.lognormal(1, 0.7, rows), unit="h")),
        "Hour meter": (0.7 * hours * np.where(rng.random(rows) < 0.002, 10, 1)).round(1),
        "Total act.costs": rng.lognormal(7, 1, rows).round(2),
    }
    pd.DataFrame(orders).to_csv(path, index=False)


def time_both(path: Path) -> tuple[float, float, float, int]:
    """Seconds for the intake, for its reading of job text, and for `read_csv`; and the number of events."""
    spent: list[float] = []

    def timed(reader: Callable[..., Any], *arguments: Any) -> Any:
        seconds, result = best_of(reader, *arguments, repeats=1)
        spent.append(seconds)
        return result

    def intake() -> tuple[int, float]:
        spent.clear()
        return len(read_export([Source.from_path(path)]).log.frame), sum(spent)

    for module, name in JOB_TEXT:
        setattr(module, name, partial(timed, getattr(module, name)))
    (ours, (events, text)), (theirs, _) = turn_about(intake, lambda: len(pd.read_csv(path)), turns=3)
    return ours, text, theirs, events


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for count in (100_000, 1_000_000):
            file = Path(folder) / "orders.csv"
            in_own_process(write_orders, file, count)
            (seconds, text, plain, found), peak = in_own_process(time_both, file)
            print(
                f"{count:>9,} rows, {found:,} events: {seconds:.2f} s; read_csv {plain:.2f} s; ratio "
                f"{seconds / plain:.1f}, or {(seconds - text) / plain:.1f} without the job text; peak {peak:.2f} GB"
            )
