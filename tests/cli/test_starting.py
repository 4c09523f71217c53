"""The help, a computer that is not ready, and a server's options."""

import errno
import importlib
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from reliability_core.cli import commands, launch, main
from reliability_core.study import disk

SIGN_IN = f"""[auth]
redirect_uri = "http://127.0.0.1:1/oauth2callback"
cookie_secret = "{"x" * 32}"
client_id = "minerel"
client_secret = "secret"
server_metadata_url = "http://127.0.0.1:1/metadata"
"""


@pytest.fixture(autouse=True)
def no_server(monkeypatch):
    monkeypatch.setattr(launch.os, "environ", dict(launch.os.environ))
    monkeypatch.setattr(launch.gc, "disable", lambda: None)
    monkeypatch.setattr(launch, "load", lambda _: None)
    monkeypatch.setattr(launch.runpy, "run_module", lambda *_, **__: None)
    monkeypatch.setattr(disk, "PAUSES", (0, 0))


def test_the_help_lists_every_command_and_imports_no_analysis():
    command = [sys.executable, "-X", "importtime", "-m", "reliability_core.cli", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    rows = dict(line.split(maxsplit=1) for line in done.stdout.partition("Commands:\n")[2].splitlines())
    real = typer.main.get_group(commands.app).commands
    assert list(rows) == list(real) and all(real[name].help.startswith(rows[name].rstrip(".")) for name in real)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported and not imported & {"pandas", "numpy", "numba", "streamlit", "pydantic"}


@pytest.mark.parametrize(
    "error",
    [
        ImportError("DLL load failed while importing _typeconv: The specified module could not be found."),
        OSError("Could not find/load shared object file 'llvmlite.dll' from resource location: 'llvmlite.binding'."),
    ],
)
def test_windows_without_the_visual_cpp_runtime_is_told_what_to_install(minerel, monkeypatch, error):
    def failing(*_):
        raise error

    monkeypatch.setattr(main._CommandsOnDemand, "_load", failing)
    with pytest.raises(type(error)):
        monkeypatch.setattr(main, "sys", type("Linux", (), vars(sys) | {"platform": "linux"}))
        minerel("kpis", "any.csv")
    for module in (main, launch):
        monkeypatch.setattr(module, "sys", type("Windows", (), vars(sys) | {"platform": "win32"}))
    monkeypatch.setattr(launch, "importlib", type("Failing", (), {"import_module": failing}))
    for arguments in ([], ["kpis", "any.csv"]):
        assert "Visual C++ Redistributable (x64)" in minerel(*arguments, status=1)


def test_an_output_that_is_open_in_excel_is_named_and_one_held_for_a_moment_is_written(minerel, monkeypatch):
    Path("log.csv").write_text("asset,age,event\nA,1,failure\nA,2,failure\nA,4,failure\n")
    Path("out.csv").write_text("earlier")
    refusals, write = [PermissionError(errno.EACCES, "Permission denied")] * 5, Path.write_bytes

    def held(path, data):
        if refusals:
            raise refusals.pop()
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", held)
    assert '"out.csv" is open in Excel' in minerel("events", "log.csv", "-o", "out.csv", status=2)
    assert Path("out.csv").read_text() == "earlier" and len(refusals) == 2
    minerel("events", "log.csv", "-o", "out.csv")
    assert Path("out.csv").read_text("utf-8").count(",failure,") == 3
    assert "Check the folder" in minerel("events", "log.csv", "-o", "nowhere/out.csv", status=2)


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        ("--user-header X-User --sign-in in.toml", SIGN_IN, "Give only one"),
        ("--user-header X-User:", "", "takes a header's name"),
        ("--watch-root .", "", "Give --user-header or --sign-in"),
        ("--user-header X-User --watch-root nowhere", "", "not a folder"),
        ("--memory nan", "", "from 0.1 to 4,096"),
        ("--sign-in other.toml", "", "cannot be opened"),
        ("--sign-in in.txt", "", "ends in .toml"),
        ("--sign-in in.toml", "[auth", "not valid TOML"),
        ("--sign-in in.toml", "auth = 1", "lacks redirect_uri"),
        ("--sign-in in.toml", SIGN_IN.replace("client_id", "client"), "lacks client_id"),
        ("--sign-in in.toml", SIGN_IN.replace("xxx", ""), "cookie_secret is too short"),
        ("--sign-in in.toml", SIGN_IN.replace("oauth2callback", ""), "then /oauth2callback"),
    ],
)
def test_a_server_does_not_start_with_bad_options(minerel, arguments, text, message):
    Path("in.toml").write_text(text)
    assert message in minerel(*arguments.split(), status=2)


def test_sign_in_names_the_libraries_that_it_lacks(minerel, monkeypatch):
    Path("in.toml").write_text(SIGN_IN)
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    assert "needs Authlib" in minerel("--sign-in", "in.toml", status=2)


def test_a_header_on_an_open_address_is_warned_of(no_server, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [])
    launch.launch(None, "0.0.0.0", False, launch.Team(user_header="X-User"))
    assert "act as any user" in capsys.readouterr().err and launch.os.environ["MINEREL_SHARED"] == "1"
