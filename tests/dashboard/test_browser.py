"""The dashboard and the report in real Chromium."""

import tomllib
import zipfile

import pytest
from browser import ROOT, Visitor, server
from python_calamine import CalamineWorkbook

from benchmarks.site import write_site
from reliability_core.resources import DATA_FOLDER

pytestmark = pytest.mark.slow
HOSTILE = (
    "=cmd|' /C calc'!A0",
    "</script><script>window.hit=1</script>",
    "![x](/hit.png) <img src=/hit.png onerror=window.hit=1>",
    "<a href='/hit'>$x$</a> :red[y]",
)


@pytest.fixture(scope="module")
def address(chromium, tmp_path_factory):
    with server(tmp_path_factory.mktemp("home")) as found:
        yield found


def test_a_deep_link_right_after_a_cold_start(chromium, tmp_path):
    with server(tmp_path) as own:
        visitor = Visitor(chromium, own).open("trends")
        assert visitor.page.get_by_role("heading", level=1).inner_text() == "Trends"
        assert "Decide" in visitor.page.get_by_test_id("stSidebarNav").inner_text()
        assert "Laplace statistic" in visitor.press("Try the demo").text


def test_the_dump_trucks_through_five_pages(chromium, address, reference):
    visitor = Visitor(chromium, address).open("upload").upload(reference("dump-trucks.tsv"))
    assert "129 failures on 5 machines" in visitor.text
    visitor.press("Confirm and analyse")
    assert all(value in visitor.go("Trends").text for value in ("0.1404", "227.028", "No trend"))
    assert all(
        value in visitor.go("Repair and PM effect").text
        for value in ("1.806", "7.594", "0.5984", "-300.3165", "about 40% of age")
    )
    # At its last repair truck 1 has a virtual age of 8.727, so it lasts 2 more with the chance exp(-0.5807).
    assert "runs 2 more time units with no failure is 56%" in visitor.go("Reliability between PMs").text
    assert "Keep current practice for now" in visitor.go("Compare policies").text
    visitor.fill("Failure: cost", 10).fill("Overhaul: cost", 1)
    assert "Overhaul every" in visitor.text and "Periodic overhaul" in visitor.text
    assert [url for url in visitor.requests if not url.startswith((address, "data:", "blob:"))] == []


@pytest.mark.parametrize(
    ("name", "understood", "scope"),
    [
        ("excavators", "4,252 failures and 109 planned replacements on 5 machines", "4,252 failures on 5 machines"),
        ("delays", "2 failures and 1 service on 2 machines", "2 failures on 2 machines"),
        ("site", "on 368 machines in 12 fleets", "on 112 machines of the fleet HT"),
    ],
)
def test_from_upload_to_report_with_one_confirmation_and_none_the_second_time(
    chromium, reference, tmp_path, name, understood, scope
):
    path = reference("excavator-work-orders.csv") if name == "excavators" else tmp_path / "site.csv"
    if name == "site":
        write_site(path, 6000)
    elif name == "delays":
        path = ROOT / "tests" / "cases" / "exports" / "delay-classes.csv"
    with server(tmp_path) as own:
        visitor = Visitor(chromium, own).open().upload(path)
        assert understood in visitor.text
        visitor.press("Confirm and analyse").page.get_by_text(scope).wait_for()
        report = visitor.settle().go("Plan and report").download("Report for management", tmp_path)
        assert scope in report.read_text(encoding="utf-8")
        Visitor(chromium, own).open().upload(path).page.get_by_text(scope).wait_for()


def test_a_click_on_a_bar_and_on_the_grid_opens_the_detail(chromium, address):
    visitor = Visitor(chromium, address).open("bad_actors").press("Try the demo")
    visitor.page.locator(".barlayer .point").first.click(force=True)
    assert "Tyres: 141 work orders" in visitor.settle().text
    for chart, path in ((1, "Tyres › tyre"), (2, "Tyres › tyre › torn")):
        bar = visitor.page.locator(".js-plotly-plot").nth(chart).locator(".barlayer .point").first
        bar.scroll_into_view_if_needed()
        bar.click(force=True)
        assert f"{path}: " in visitor.settle(1000).text
    visitor.go("Trends").tab("Asset and subsystem grid")
    column, row = (
        visitor.page.locator(ticks, has_text=name).bounding_box()
        for ticks, name in ((".xtick", "Drivetrain"), (".ytick", "HT03"))
    )
    visitor.page.mouse.click(column["x"] + column["width"] / 2, row["y"] + row["height"] / 2)
    assert "HT03 Drivetrain:" in visitor.settle(1000).text


def test_from_a_messy_hostile_upload_to_the_report_with_a_reload_and_a_restart(chromium, tmp_path):
    text = (DATA_FOLDER / "demo-mine.csv").read_text(encoding="utf-8")
    for old, new in zip(("TYRE POS 2 BLOWN", "HT07", "HT05", "HT03"), HOSTILE, strict=True):
        text = text.replace(old, new + " tyre blown" * ("BLOWN" in old))
    export = tmp_path / "orders.xls"
    export.write_bytes(text.replace(";", "\t").encode("utf-16"))
    with server(tmp_path) as own:
        visitor = Visitor(chromium, own).open().upload(export).press("Confirm and analyse")
        visitor.page.get_by_role("heading", name="Overview").wait_for()
        assert f"look into {HOSTILE[1]}" in visitor.settle().text and f"{HOSTILE[1]} had the most" in visitor.text
        visitor.go("Compare policies").page.get_by_text("Costs and downtimes").first.click()
        before = visitor.fill("Production lost per hour down", 750).text.partition("keyboard_arrow")[0]
        visitor.page.reload()
        assert visitor.settle().text[: len(before)] == before
    with server(tmp_path, port=int(own.rpartition(":")[2])):
        visitor.page.reload()
        assert visitor.settle().text[: len(before)] == before
        for title in (
            "Upload and clean",
            "Bad actors",
            "Machine",
            "Trends",
            "Reliability between PMs",
            "Plan and report",
        ):
            assert (
                visitor.go(title).page.locator('img[src*="hit"], a[href*="hit"], a[*|href*="hit"], .katex').count() == 0
            )
        report, workbook = (
            visitor.download(name, tmp_path) for name in ("Report for management", "Workbook of all tables")
        )
        assert visitor.page.evaluate("window.hit") is None
        assert [url for url in visitor.requests if not url.startswith((own, "data:", "blob:"))] == []
    # The dashboard would go on asking for its server.
    visitor.page.goto("about:blank")
    visitor.context.set_offline(True)
    visitor.requests.clear()
    visitor.page.goto(report.as_uri())
    body = visitor.page.locator("body").inner_text()
    assert all(text in body for text in (*HOSTILE[1:], "750 for each hour down", "Data fingerprint"))
    assert visitor.page.locator(".chart .main-svg").count() >= 3 * 5
    assert (
        visitor.page.evaluate("window.hit"),
        visitor.page.locator("img:not([alt]), a").count(),
        visitor.requests,
    ) == (
        None,
        0,
        [report.as_uri()],
    )
    with zipfile.ZipFile(workbook) as archive:
        assert not any(
            b"<f>" in archive.read(name) or b"<hyperlink" in archive.read(name) for name in archive.namelist()
        )
    rows = CalamineWorkbook.from_path(workbook).get_sheet_by_name("Event log").to_python()
    job = next(row for row in rows if f"{HOSTILE[0]} tyre blown" in row)
    assert (type(job[1]).__name__, type(job[2])) == ("datetime", float)


def test_on_a_shared_server_one_browser_sees_nothing_of_another(chromium, address, tmp_path):
    (tmp_path / "secret.csv").write_text("asset,age,event\n" + "".join(f"A,{age},failure\n" for age in (1, 3, 4, 9)))
    with server(tmp_path) as own:
        link = Visitor(chromium, own).open("upload").upload(tmp_path / "secret.csv").page.url.rpartition("/")[2]
        assert "secret" in Visitor(chromium, own).open().text
    with server(tmp_path, "--shared") as shared:
        first = Visitor(chromium, shared).open("upload").upload(tmp_path / "secret.csv")
        second = Visitor(chromium, shared)
        assert "4 failures" in first.text and "study=" in link and "study=" not in first.page.url
        assert "secret" not in second.open().text and "4 failures" not in second.open(link).text
    assert len(list((tmp_path / "studies").iterdir())) == 1


def test_a_long_simulation_can_be_stopped(chromium, address, tmp_path):
    long = tmp_path / "long.toml"
    long.write_text(
        (DATA_FOLDER / "six-trucks.toml").read_text().replace("replications = 20000", "replications = 2000000")
    )
    visitor = Visitor(chromium, address).open("fleet_simulation").press("Load a scenario file")
    visitor.page.locator('input[type="file"]').set_input_files(str(long))
    visitor.page.get_by_text("of 2,000,000 runs").wait_for()
    visitor.page.keyboard.press("Escape")
    visitor.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    assert "The simulation was stopped" in visitor.settle().text


def test_a_table_can_be_typed_into_cell_after_cell(chromium, address):
    visitor = Visitor(chromium, address).open("fleet_simulation").press("Six-truck example").tab("Edit")
    grid = visitor.page.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 60, "y": 52})
    for key in ["ArrowRight"] * 4:
        visitor.page.keyboard.press(key, delay=100)
    for cost in ("1234", "5678"):
        visitor.page.keyboard.press("Enter")
        visitor.page.locator(".gdg-input").fill(cost)
        visitor.page.keyboard.press("Enter")
        visitor.settle(1000)
    with visitor.page.expect_download() as waiting:
        visitor.page.get_by_role("button", name="Download this scenario").click()
    blocks = tomllib.loads(waiting.value.path().read_text(encoding="utf-8"))["blocks"]
    assert [block["repair_cost"] for block in blocks[:2]] == [1234, 5678]
