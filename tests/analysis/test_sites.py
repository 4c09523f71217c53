"""A whole site in one file: its fleets, and its own codes."""

from pathlib import Path

import pytest
from plain import read

from benchmarks.site import FLEETS, write_site
from reliability_core.advice.criteria import ENOUGH_KNOWN
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.codes import CODE, code_headings, coded_log
from reliability_core.analysis.sites import opening_fleet
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.kpis.bad_actors import pareto
from reliability_core.kpis.figures import figures
from reliability_core.study.files import Study


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    write_site(path := tmp_path_factory.mktemp("site") / "site.csv", 6000)
    return path


@pytest.mark.slow
def test_a_site_has_its_fleets_its_tiers_and_no_tyres_on_fixed_plant(site):
    log = read(site.read_bytes()).log
    assert {fleet: list(log.fleets.values()).count(fleet) for fleet in log.fleets.values()} == {
        fleet.prefix: fleet.machines for fleet in FLEETS
    }
    assert set(log.frame["pm_type"]) == {"", *(f"{hours} h service" for hours in (250, 500, 1000, 2000))}
    assert set(log.frame.query("subsystem == 'Tyres'")["fleet"]) == {"HT", "GR", "WL", "WT", "LV", "LT"}
    assert opening_fleet(log) == log.frame.groupby("fleet")["cost"].sum().idxmax()


@pytest.mark.slow
def test_commands_take_the_costliest_fleet_unless_told_and_events_gives_all(minerel, site):
    usual, pumps, pooled = (
        minerel("trend", site, "--json", *flags) for flags in ((), ("--fleet", "pu"), ("--fleet", "all"))
    )
    assert (usual["assets"], pumps["assets"], pooled["assets"]) == (112, 38, 368)
    assert 'the fleet "HT" alone, the costliest' in usual["warnings"][-1]
    assert minerel("events", site).count(",start,") == 368
    assert minerel("events", site, "--fleet", "CR", "--set", "fleets.CV001=CR").count(",start,") == 5
    assert "Choose from CR, CV" in minerel("trend", site, "--fleet", "Ships", status=2)


@pytest.mark.parametrize(
    ("heading", "trucks", "pumps"),
    [("Object type", "Truck", "Pump"), ("Type", "Truck", "Pump"), ("Functional Loc.", "M-HAUL", "M-WATER")],
)
def test_numbered_machines_get_their_fleets_from_a_class_or_a_location(heading, trucks, pumps):
    rows = "".join(f"{10 + i},2024-01-13,CM,{trucks if i < 2 else pumps}\n" for i in range(4))
    fleets = read(f"Equipment,Date,Work type,{heading}\n{rows}").log.fleets
    assert list(fleets.values()) == [name.removeprefix("M-") for name in (trucks, trucks, pumps, pumps)]


def test_any_column_of_categories_can_group_the_failures_or_be_the_subsystem():
    source = Source.from_path(Path(__file__).parents[1] / "cases" / "exports" / "delay-classes.csv")
    study, cache = Study("Delays", (source,)), ResultCache()
    assert code_headings(cache, study.sources, Recipe()) == ["Delay Class Category Name", "Delay Class Name"]
    table = pareto(coded_log(cache, study, "Delay Class Name"), CODE, "downtime")
    assert table[["name", "value"]].to_numpy().tolist() == [["Steering", 3], ["Hoist", 2.5]]
    assert "availability" not in figures(coded_log(cache, study, "Delay Class Name"), ENOUGH_KNOWN, CODE).table
    failures = read(source.data, columns={"subsystem": "Delay Class Name"}).log.frame.query("event == 'failure'")
    assert failures[["subsystem", "description"]].to_numpy().tolist() == [["Steering"] * 2, ["Hoist"] * 2]
