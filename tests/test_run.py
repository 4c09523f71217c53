"""run.py and the pins. `.ci/run` also installs from a real folder of wheels, with the index off."""

import ast
import json
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import run

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
SYSTEMS = [("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("linux", "x86_64"), ("linux", "aarch64")]


def listed_in(name):
    return [Requirement(line) for line in (ROOT / name).read_text().splitlines() if not line.startswith("#")]


@pytest.mark.parametrize(("system", "machine"), SYSTEMS)
def test_every_requirement_has_one_pin_within_its_range(system, machine):
    place = {"sys_platform": system, "platform_machine": machine}
    pins = [pin for pin in listed_in("pins.txt") if not pin.marker or pin.marker.evaluate(place)]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    extras = [name for extra in ("sign-in", "test", "lint") for name in PROJECT["optional-dependencies"][extra]]
    assert len(versions) == len(pins)
    for wanted in (*listed_in("requirements.txt"), *map(Requirement, (*extras, *run.BUILDERS, *run.SIGN_IN))):
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier, wanted


@pytest.mark.slow
def test_every_library_that_the_product_imports_is_required():
    texts = (path.read_text("utf-8") for name in ("reliability_core", "pages") for path in (ROOT / name).rglob("*.py"))
    imported = {name for text in texts for name in re.findall(r"(?m)^ *(?:from|import) (\w+)", text)}
    required = {canonicalize_name(wanted.name) for wanted in listed_in("requirements.txt")} | {"minerel"}
    libraries = {name: set(map(canonicalize_name, found)) for name, found in packages_distributions().items()}
    assert [name for name in imported & set(libraries) if not libraries[name] & required] == []


def test_the_pins_are_exact_and_name_no_index():
    text = (ROOT / "pins.txt").read_text()
    assert [line for line in text.splitlines()[1:] if not re.fullmatch(r"[\w-]+==[\w.]+( ; [^/@:]+)?", line)] == []
    assert "//" not in text


def test_one_range_of_pythons_is_stated_everywhere():
    allowed = SpecifierSet(PROJECT["requires-python"])
    assert tuple(allowed.filter(f"3.{minor}" for minor in range(30))) == run.VERSIONS
    assert f"Python {run.VERSIONS[0]} to {run.VERSIONS[-1]}" in (ROOT / "README.md").read_text("utf-8")


def test_an_old_python_can_read_it():
    imported = ast.walk(ast.parse((ROOT / "run.py").read_text(), feature_version=(3, 6)))
    assert "__future__" not in [node.module for node in imported if isinstance(node, ast.ImportFrom)]


def test_a_python_describes_itself_and_a_broken_one_is_passed_over(tmp_path):
    assert run.described(sys.executable).version == "{}.{}".format(*sys.version_info)
    assert run.described(str(tmp_path / "missing")) is None


def having(monkeypatch, *pythons):
    found = {f"python{i}": run.Python(f"python{i}", *python) for i, python in enumerate(pythons)}
    monkeypatch.setattr(run, "installed_pythons", lambda: iter(found))
    monkeypatch.setattr(run, "described", found.get)


@pytest.mark.parametrize(
    ("python", "named"),
    [
        (("3.15", "win-amd64", True), "Python 3.15"),
        (("3.9", "darwin-arm64", True), "Python 3.9"),
        (("3.13", "win-arm64", True), "Python 3.13 for ARM"),
        (("3.13", "win32", False), "a 32-bit"),
        (("3.14", "darwin-x86_64", True), "Python 3.14 on an Intel Mac"),
    ],
)
def test_another_python_is_found_or_the_one_to_install_is_named(monkeypatch, python, named):
    having(monkeypatch, python, ("3.12", "win-amd64", True))
    assert run.find_python().path == "python1"
    having(monkeypatch, python)
    with pytest.raises(SystemExit, match=f"3.11 to 3.14, and found only {named}.* Install Python 3.13"):
        run.find_python()


def test_the_windows_launcher_is_asked_for_its_pythons(monkeypatch, tmp_path):
    listing = " -V:3.15 *        C:\\Program Files\\Python315\\python.exe\n -3.11-64  D:\\Py\\python.exe\n"
    monkeypatch.setattr(run, "WINDOWS", True)
    monkeypatch.setattr(run, "output_of", lambda *command: listing * (command == ("py", "-0p")))
    assert list(run.installed_pythons())[1:3] == ["C:\\Program Files\\Python315\\python.exe", "D:\\Py\\python.exe"]


def test_the_file_to_double_click_has_windows_line_ends_and_every_label():
    text = (ROOT / "MineRel.cmd").read_bytes().decode("ascii")
    assert text.count("\n") == text.count("\r\n")
    assert set(re.findall(r"goto (\w+)", text)) == set(re.findall(r"(?m)^:(\w+)", text))


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A checkout on a computer with two Pythons. Returns what was done: the Python chosen, then each call of pip."""
    done = []

    def make_environment(python, folder):
        Path(run.python_in(folder)).parent.mkdir(parents=True, exist_ok=True)
        Path(run.python_in(folder)).touch()
        (folder / "pyvenv.cfg").write_text(f"home = {tmp_path / 'base'}\n")
        (tmp_path / "base").mkdir(exist_ok=True)
        done.append(python.version)

    for name in ("pins.txt", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    for name, value in {"HERE": tmp_path, "ENVIRONMENT": tmp_path / ".venv", "WHEELS": tmp_path / "wheels"}.items():
        monkeypatch.setattr(run, name, value)
    having(monkeypatch, ("3.14", "win-amd64", True), ("3.12", "win-amd64", True))
    monkeypatch.setattr(run, "make_environment", make_environment)
    monkeypatch.setattr(run, "pip", lambda _, *arguments: done.append(" ".join(arguments)))
    return done


def wheels_for(python, pins=None):
    run.WHEELS.mkdir()
    label = {"python": python, "system": "win-amd64", "pins": pins or run.digest("pins.txt")}
    (run.WHEELS / "target.json").write_text(json.dumps(label))


def test_it_installs_the_pins_once_and_again_when_they_change_or_python_is_removed(site, tmp_path):
    run.install("")
    run.install("")
    assert len(site) == 3 and all("-c pins.txt" in call and "--no-index" not in call for call in site[1:])
    (tmp_path / "pins.txt").write_text("pandas==2.3.0\n")
    run.install("")
    (tmp_path / "base").rmdir()
    run.install("")
    assert len(site) == 9


def test_a_folder_of_wheels_is_used_with_its_own_python_and_no_index(site):
    wheels_for("3.12")
    run.install("")
    assert site[0] == "3.12" and ["--no-index --find-links wheels" in call for call in site[1:]] == [True, True]


@pytest.mark.parametrize(
    ("label", "note"), [(("3.11",), "is for Python 3.11 on win-amd64"), (("3.12", "older"), "for another release")]
)
def test_a_folder_that_does_not_fit_is_named_and_not_used(site, capsys, label, note):
    wheels_for(*label)
    run.install("")
    assert note in capsys.readouterr().err and "--no-index" not in site[1]


def test_a_failure_says_what_to_do_and_loses_no_wheels(site, monkeypatch):
    def failing(*_):
        raise subprocess.CalledProcessError(1, "pip")

    monkeypatch.setattr(run, "pip", failing)
    with pytest.raises(SystemExit, match=r"With no internet, run `python run\.py wheels`"):
        run.install("")
    wheels_for("3.12")
    with pytest.raises(SystemExit, match='Copy the folder "wheels" again'):
        run.install("")
    with pytest.raises(SystemExit, match="could not be gathered"):
        run.build_wheels([])
    assert run.wheels_target() == ["3.12", "win-amd64"] and not list(run.ENVIRONMENT.glob("installed-*"))
    (run.WHEELS / "notes.txt").touch()
    with pytest.raises(SystemExit, match="holds files other than wheels"):
        run.build_wheels([])
