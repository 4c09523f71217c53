"""The server's memory with ten users at once, each with an export of their own. Linux only.

Arguments: the work orders in each export, then the server's --memory in GB.
"""

import importlib
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.intake import write_orders
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study
from reliability_core.study.team import TeamStore, User

browser, team = (importlib.import_module(f"tests.{name}") for name in ("browser", "team"))
USERS = [f"user{i}" for i in range(10)]
PAGES = ("upload", "bad_actors", "trends")
# The server's own command, after it has noted its process number in its folder.
COMMAND = ("sh", "-c", 'echo $$ > pid; exec "$0" -m reliability_core.cli "$@"', sys.executable)


def gigabytes(home: Path, figure: str) -> float:
    status = Path("/proc", (home / "pid").read_text().strip(), "status").read_text()
    return int(re.findall(rf"{figure}:\s*(\d+)", status)[0]) / 2**20


def main(home: Path, rows: str = "100000", memory: str = "2") -> None:
    write_orders(home / "orders.csv", int(rows))
    source, recipe = Source.from_path(home / "orders.csv"), Recipe(kinds={"PM01": "failure", "PM03": "pm"})
    keys = {
        name: TeamStore.of(home, User(f"header {name}", name)).save(Study(name, (source,), recipe)).key
        for name in USERS
    }

    def visit(name: str) -> None:
        for page in PAGES:
            if "plotly_chart" not in team.sent_to(address, {team.HEADER: name}, page, keys[name]):
                raise RuntimeError(f"{page} drew no chart for {name}.")

    with browser.server(home, "--user-header", team.HEADER, "--memory", memory, command=COMMAND) as address:
        team.sent_to(address)
        print(f"With no data: {gigabytes(home, 'VmRSS'):.2f} GB", flush=True)
        with ThreadPoolExecutor(len(USERS)) as pool:
            list(pool.map(visit, USERS))
        print(
            f"Ten users with {len(source.data) / 2**20:.0f} MB each: {gigabytes(home, 'VmHWM'):.2f} GB at the peak, "
            f"and {gigabytes(home, 'VmRSS'):.2f} GB after"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), *sys.argv[1:])
