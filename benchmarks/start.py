"""How long `minerel --help` takes, beside importing pandas. Each is a fresh process."""

import subprocess
import sys
from functools import partial

from benchmarks.timing import turn_about


def main() -> None:
    commands = (["-m", "reliability_core.cli", "--help"], ["-c", "import pandas"])
    works = (partial(subprocess.check_output, [sys.executable, *arguments]) for arguments in commands)
    (help_time, _), (pandas_time, _) = turn_about(*works)
    print(f"minerel --help: {help_time:.2f} s, {help_time / pandas_time:.2f} of importing pandas ({pandas_time:.2f} s)")


if __name__ == "__main__":
    main()
