"""`minerel --help` beside importing pandas, and the first simulation ever. Each is a fresh process.

python -m benchmarks.start [CHECKOUT]: with another release's folder, its first simulation is timed too.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import turn_about


def first_simulation(checkout: Path) -> None:
    with tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, "-m", "reliability_core.cli", "simulate", "data/six-trucks.toml"]
        subprocess.check_output(command, cwd=checkout, env=os.environ | {"NUMBA_CACHE_DIR": empty})


def main() -> None:
    commands = (["-m", "reliability_core.cli", "--help"], ["-c", "import pandas"])
    works = (partial(subprocess.check_output, [sys.executable, *arguments]) for arguments in commands)
    (help_time, _), (pandas_time, _) = turn_about(*works)
    print(f"minerel --help: {help_time:.2f} s, {help_time / pandas_time:.2f} of importing pandas ({pandas_time:.2f} s)")
    checkouts = [Path(__file__).parent.parent, *map(Path, sys.argv[1:])]
    times = turn_about(*(partial(first_simulation, checkout) for checkout in checkouts), turns=3)
    for checkout, (seconds, _) in zip(checkouts, times, strict=True):
        print(f"The first simulation, {checkout.name}: {seconds:.1f} s")


if __name__ == "__main__":
    main()
