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


def first_simulation(checkout: Path, scenario: Path) -> None:
    with tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, "-m", "reliability_core.cli", "simulate", str(scenario)]
        subprocess.check_output(command, cwd=checkout, env=os.environ | {"NUMBA_CACHE_DIR": empty})


def main() -> None:
    commands = (["-m", "reliability_core.cli", "--help"], ["-c", "import pandas"])
    works = (partial(subprocess.check_output, [sys.executable, *arguments]) for arguments in commands)
    (help_time, _), (pandas_time, _) = turn_about(*works)
    print(f"minerel --help: {help_time:.2f} s, {help_time / pandas_time:.2f} of importing pandas ({pandas_time:.2f} s)")
    checkouts = [Path(__file__).resolve().parent.parent, *map(Path, sys.argv[1:])]
    shipped = checkouts[0] / "data" / "six-trucks.toml"
    with tempfile.TemporaryDirectory() as folder:
        # A limit on crews needs the engine with its extras.
        with_crews = Path(folder, "with-crews.toml")
        with_crews.write_text(shipped.read_text().replace("[fleet]", "[fleet]\ncrews = 2"))
        for scenario in (shipped, with_crews):
            times = turn_about(*(partial(first_simulation, checkout, scenario) for checkout in checkouts), turns=3)
            for checkout, (seconds, _) in zip(checkouts, times, strict=True):
                print(f"The first simulation of {scenario.name}, {checkout.name}: {seconds:.1f} s")


if __name__ == "__main__":
    main()
