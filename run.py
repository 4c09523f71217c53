"""Set MineRel up in a virtual environment beside this file, then start it.

python run.py            the dashboard
python run.py test       the tests, on all cores; further arguments go to pytest
python run.py wheels     a folder of wheels, for a computer with no internet
python run.py ARGS...    the same as `minerel ARGS...`

This file must run on Python 3.6, so that an old Python can look for a newer one.
"""

import argparse
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator, List, NamedTuple, Optional

HERE = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
ENVIRONMENT = HERE / ".venv"
WHEELS = HERE / "wheels"
VERSIONS = ("3.11", "3.12", "3.13", "3.14")
BUILDERS = ("hatchling", "hatch-requirements-txt", "editables")
SIGN_IN = ("Authlib", "httpx")
_DESCRIBE = """import json, platform, struct, sys, sysconfig
system = sysconfig.get_platform() if sys.platform == "win32" else sys.platform + "-" + platform.machine()
usual = platform.python_implementation() == "CPython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
print(json.dumps(["%d.%d" % sys.version_info[:2], system, usual and struct.calcsize("P") == 8]))"""


class Python(NamedTuple):
    """`system` is such as win-amd64 or darwin-arm64. `usual` is 64-bit CPython that is not free-threaded."""

    path: str
    version: str
    system: str
    usual: bool


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def output_of(*command: str) -> str:
    """What the command prints; nothing if it fails."""
    try:
        return subprocess.check_output(command, stderr=subprocess.DEVNULL, timeout=60, errors="replace")
    except (OSError, subprocess.SubprocessError):
        return ""


def python_in(environment: Path) -> str:
    return str(environment / ("Scripts/python.exe" if WINDOWS else "bin/python"))


def described(path: str) -> Optional[Python]:
    try:
        return Python(path, *json.loads(output_of(path, "-c", _DESCRIBE)))
    except (ValueError, TypeError):
        return None


def unsuitable(python: Python) -> str:
    """What this Python is, if the pinned libraries have no wheels for it; else nothing."""
    if python.system == "win-arm64":
        return f"Python {python.version} for ARM"
    if not python.usual:
        return f"a 32-bit, free-threaded or other special build of Python {python.version}"
    if python.system == "darwin-x86_64" and python.version == "3.14":
        return "Python 3.14 on an Intel Mac, where 3.13 is the last that works"
    return "" if python.version in VERSIONS else f"Python {python.version}"


def installed_pythons() -> Iterator[str]:
    """The paths worth trying, this Python's first."""
    yield sys.executable
    if WINDOWS:
        yield from re.findall(r"(?im)([a-z]:\\.*\.exe)\s*$", output_of("py", "-0p"))
        yield from map(str, Path(os.environ.get("LOCALAPPDATA", "")).glob("Programs/Python/*/python.exe"))
    names = [f"python{version}" for version in reversed(VERSIONS)]
    yield from filter(None, map(shutil.which, [*names, "python3", "python"]))


def find_python(wheels_for: Optional[List[str]] = None) -> Python:
    """A suitable Python: one with the version and system that the wheels are for, if there is one."""
    suitable, found = [], []
    for python in filter(None, map(described, installed_pythons())):
        if unsuitable(python):
            found.append(unsuitable(python))
        elif wheels_for in (None, [python.version, python.system]):
            return python
        else:
            suitable.append(python)
    if suitable:
        return suitable[0]
    version = wheels_for[0] if wheels_for else "3.13"
    which = ' Take the "Windows installer (64-bit)", on an ARM computer too.' if WINDOWS else ""
    sys.exit(
        f"MineRel needs 64-bit Python {VERSIONS[0]} to {VERSIONS[-1]}, and found only "
        f"{'; '.join(sorted(set(found))) or 'one that does not run'}. Install Python {version} from python.org, and "
        f"start MineRel again.{which} Other versions can stay."
    )


def digest(*names: str) -> str:
    """Of these files, whatever their line endings."""
    return hashlib.sha256(b"".join((HERE / name).read_bytes().replace(b"\r", b"") for name in names)).hexdigest()


def wheels_target() -> Optional[List[str]]:
    """The Python version and system that the folder of wheels is for, if there is one for this release."""
    if not WHEELS.is_dir():
        return None
    try:
        label = json.loads((WHEELS / "target.json").read_text())
        if label["pins"] == digest("pins.txt"):
            return [label["python"], label["system"]]
    except (OSError, ValueError, KeyError, TypeError):
        pass
    say('The folder "wheels" is incomplete, or is for another release. Build it again with: python run.py wheels')
    return None


def pip(python: str, *arguments: str) -> None:
    command = [python, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    subprocess.check_call(command, cwd=str(HERE), stdout=sys.stderr)


def make_environment(python: Python, folder: Path) -> None:
    if subprocess.call([python.path, "-m", "venv", "--clear", str(folder)], stdout=sys.stderr):
        sys.exit(
            f"Python could not make its environment in {folder}; the lines above say why. Keep MineRel in a folder "
            "that you can write to. On Debian and Ubuntu, install python3-venv."
        )


def is_installed(stamps: List[Path], wanted: str) -> bool:
    """False too when the Python that the environment was made from has been removed."""
    try:
        home = re.search(r"(?m)^home = (.*)$", (ENVIRONMENT / "pyvenv.cfg").read_text("utf-8", "replace"))
        current = all(stamp.read_text() == wanted for stamp in stamps)
    except OSError:
        return False
    return current and bool(home and os.path.isdir(home.group(1))) and os.path.exists(python_in(ENVIRONMENT))


def install(extra: str) -> None:
    """Does nothing, and needs no network, when what is installed is up to date."""
    wanted = digest("pyproject.toml", "requirements.txt", "pins.txt") + ascii(str(HERE))
    stamps = [ENVIRONMENT / ("installed-" + name) for name in {"core", extra or "core"}]
    if is_installed(stamps, wanted):
        return
    own, target = python_in(ENVIRONMENT), wheels_target()
    python = described(own) if output_of(own, "-m", "pip", "--version") else None
    if python is None or unsuitable(python) or target not in (None, [python.version, python.system]):
        found = find_python(target)
        if python is None or unsuitable(python) or target == [found.version, found.system]:
            python = found
            make_environment(python, ENVIRONMENT)
    fits = target == [python.version, python.system]
    if target and not fits:
        say(
            f'The folder "wheels" is for Python {target[0]} on {target[1]}, and this is Python {python.version} on '
            f"{python.system}, so it is not used. With no internet, install that Python, or build the folder for this."
        )
    # The folder does not hold the tools that the tests need.
    offline = fits and extra != "test"
    source = ["--no-index", "--find-links", WHEELS.name] if offline else ["--prefer-binary"]
    say("Installing MineRel" + ' from the folder "wheels"' * offline + ". The first time takes a few minutes.")
    try:
        pip(own, "install", *source, "-c", "pins.txt", "-r", "requirements.txt", *BUILDERS)
        pip(own, "install", *source, "-c", "pins.txt", "--no-build-isolation", "-e", f".[{extra}]" if extra else ".")
    except (OSError, subprocess.CalledProcessError):
        way_out = (
            'Copy the folder "wheels" again, whole, or delete it to install from the internet.'
            if offline
            else "It needs access to a package index. With no internet, run `python run.py wheels` on a computer that "
            "has it, and bring the whole folder here."
        )
        sys.exit("The installation failed; the lines above say why. " + way_out)
    for stamp in stamps:
        stamp.write_text(wanted)


def build_wheels(arguments: List[str]) -> None:
    """The new folder takes the place of an earlier one only when it is complete."""
    parser = argparse.ArgumentParser("python run.py wheels", description="Gather all that MineRel installs.")
    parser.add_argument("--python", choices=VERSIONS, help="the other computer's Python, if it differs from this one's")
    parser.add_argument("--windows", action="store_true", help="the other computer runs Windows, and this does not")
    options, python = parser.parse_args(arguments), find_python()
    target = python._replace(
        version=options.python or python.version, system="win-amd64" if options.windows else python.system
    )
    if unsuitable(target) or (options.windows and python.system == "darwin-x86_64"):
        sys.exit("An Intel Mac can gather wheels only for Intel Macs, with Python 3.13 or earlier.")
    if WHEELS.exists() and any(path.suffix != ".whl" and path.name != "target.json" for path in WHEELS.iterdir()):
        sys.exit(f"{WHEELS} holds files other than wheels, and would be replaced. Move them out of it first.")
    say(f"Gathering the wheels for Python {target.version} on {target.system}.")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            folder, environment = Path(scratch, "wheels"), Path(scratch, "environment")
            make_environment(python, environment)
            own = python_in(environment)
            # This one is published as source alone, and is plain Python.
            pip(own, "wheel", "--no-deps", "--use-pep517", "-c", "pins.txt", "-w", str(folder), "autograd-gamma")
            choice = ["--only-binary=:all:", "--find-links", str(folder), "--python-version", target.version]
            choice += ["--platform", "win_amd64"] * options.windows
            # pip goes by this computer's system in choosing what a library needs, so Windows' own need is named.
            wanted = ["-r", "requirements.txt", *BUILDERS, *SIGN_IN]
            wanted += re.findall(r"(?m)^(\S+) ;.* sys_platform == 'win32'$", (HERE / "pins.txt").read_text())
            pip(own, "download", *choice, "-c", "pins.txt", "-d", str(folder), *wanted)
            label = {"python": target.version, "system": target.system, "pins": digest("pins.txt")}
            (folder / "target.json").write_text(json.dumps(label))
            if WHEELS.exists():
                shutil.rmtree(str(WHEELS))
            # A copy, since on Windows a folder moved out of a temporary one stays private to this user.
            shutil.copytree(str(folder), str(WHEELS))
    except subprocess.CalledProcessError:
        sys.exit("The wheels could not be gathered; the lines above say why. This needs access to a package index.")
    except OSError as error:
        sys.exit(f"The wheels could not be written to {WHEELS}: {error.strerror}.")
    say(f"Done. Copy {HERE}, without .venv, to the other computer, and start MineRel there as usual.")


def main() -> int:
    arguments = sys.argv[1:]
    if arguments[:1] == ["wheels"]:
        build_wheels(arguments[1:])
        return 0
    testing = arguments[:1] == ["test"]
    install("test" if testing else "sign-in" if any(word.startswith("--sign-in") for word in arguments) else "")
    command = [
        python_in(ENVIRONMENT),
        "-m",
        *(["pytest", "-n", "auto", *arguments[1:]] if testing else ["reliability_core.cli", *arguments]),
    ]
    if testing:
        os.chdir(HERE)
    if not WINDOWS:
        os.execv(command[0], command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
