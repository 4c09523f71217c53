import json
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from one_fleet import export as one_fleet_export
from plain import CYCLE, Plain, simulated_log

from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of
from reliability_core.analysis.sites import on_opening_fleet
from reliability_core.cli.main import main
from reliability_core.intake.pipeline import read_export
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study, demo_study

# Shrinking a failure can take minutes here, since one example may be a whole analysis.
settings.register_profile(
    "seeded",
    phases=[Phase.explicit, Phase.generate],
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def skip_or_fail(reason):
    """What may be missing on a user's machine must never be missing in CI."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("MINEREL_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def reference():
    """The path of one of the published data sets, which belong to others and are not in this repository."""

    def path_of(name):
        reason = f"set MINEREL_REFERENCE_DATA to a folder that holds {name}; see docs/validation.md"
        if not os.environ.get("MINEREL_REFERENCE_DATA"):
            pytest.skip(reason)
        if not (path := Path(os.environ["MINEREL_REFERENCE_DATA"]) / name).exists():
            skip_or_fail(reason)
        return path.resolve()

    return path_of


@pytest.fixture(scope="session")
def reference_log(reference):
    return lambda name, **recipe: read_export([Source.from_path(reference(name))], Recipe(**recipe)).log


@pytest.fixture(scope="session")
def demo():
    """On the fleet that the dashboard and the commands open on: the haul trucks."""
    study, cache = demo_study(), ResultCache()
    return analysis_of(on_opening_fleet(study, analysis_of(study, cache).log), cache)


@pytest.fixture(scope="session")
def one_fleet_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("exports") / "one-fleet.csv"
    path.write_text(one_fleet_export(), encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def one_fleet(one_fleet_file):
    return analysis_of(Study(sources=(Source.from_path(one_fleet_file),), recipe=demo_study().recipe), ResultCache())


@pytest.fixture(scope="session")
def worn():
    thetas = {"small": 1.0, "medium": 0.5, "large": 0.15}
    return simulated_log(lambda: Plain(2.6, 500, thetas=thetas), 12, 9000, 1, CYCLE, effect=0.6)


@pytest.fixture(scope="session")
def chromium():
    from browser import FLAGS, find_chromium
    from playwright.sync_api import sync_playwright

    if find_chromium() is None:
        skip_or_fail("no Chromium on the PATH; install it, or set MINEREL_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)


@pytest.fixture
def minerel(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["minerel", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        assert stop.value.code == status, err
        if status:
            assert out == ""
            return err
        return json.loads(out) if "--json" in arguments else out

    return run
