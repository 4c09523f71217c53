"""Set MineRel up in a virtual environment beside this file, then start it.

python run.py            the dashboard
python run.py test       the tests, on all cores; further arguments go to pytest
python run.py ARGS...    the same as `minerel ARGS...`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Does nothing, and needs no network, when what is installed is up to date."""
    wanted = hashlib.sha256(b"".join((HERE / name).read_bytes() for name in ("pyproject.toml", "requirements.txt")))
    wanted.update(str(HERE).encode())
    stamps = [ENVIRONMENT / ("installed-" + name) for name in {"core", extra or "core"}]
    if PYTHON.exists() and all(stamp.exists() and stamp.read_text() == wanted.hexdigest() for stamp in stamps):
        return
    print("Installing MineRel. The first time takes a few minutes.", file=sys.stderr, flush=True)
    try:
        if not PYTHON.exists() or subprocess.call([str(PYTHON), "-m", "pip", "--version"], stdout=subprocess.DEVNULL):
            venv.create(ENVIRONMENT, with_pip=True, clear=True)
        target = ".[" + extra + "]" if extra else "."
        subprocess.check_call(
            [str(PYTHON), "-m", "pip", "install", "--quiet", "-e", target], cwd=HERE, stdout=sys.stderr
        )
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            "The installation failed; the lines above say why. It needs access to a package index, and Python's venv "
            "module (python3-venv on Debian and Ubuntu). Run this again when that is mended."
        )
    for stamp in stamps:
        stamp.write_text(wanted.hexdigest())


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is the one that an older Python will be given
        sys.exit("MineRel needs Python 3.11 or later, and this is " + sys.version.split()[0] + ".")
    arguments = sys.argv[1:]
    testing = arguments[:1] == ["test"]
    install("test" if testing else "")
    command = [
        str(PYTHON),
        "-m",
        *(["pytest", "-n", "auto", *arguments[1:]] if testing else ["reliability_core.cli", *arguments]),
    ]
    if testing:
        os.chdir(HERE)
    if os.name != "nt":
        os.execv(command[0], command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
