"""Start the dashboard."""

import gc
import importlib
import os
import runpy
import sys
import threading
from types import ModuleType

from reliability_core.cli.team import Team
from reliability_core.resources import APP_FOLDER


def launch(port: int | None, address: str, browser: bool, team: Team) -> None:
    """Streamlit runs in this process, so stopping the command stops the server. It reads the theme beside `app.py`."""
    team.check()
    if team.user_header and address not in ("127.0.0.1", "::1", "localhost"):
        print(
            f"Warning: whoever reaches {address} without passing the proxy can send {team.user_header} and act as any "
            "user. Let only the proxy reach this port.",
            file=sys.stderr,
        )
    os.environ.update(team.environment())
    options = [
        f"--server.address={address}",
        *([f"--server.port={port}"] if port else []),
        *([] if browser else ["--server.headless=true"]),
        *team.streamlit_options(),
    ]
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *options]
    gc.disable()
    if sys.platform == "win32":
        # It fails without the Visual C++ runtime, which is better said here than by a page that will not load.
        importlib.import_module("numba")
    importlib.import_module("streamlit.web.cli")
    importlib.import_module("reliability_core.dashboard.privacy").forbid_address_lookups()
    # The app is imported while the browser fetches its own code.
    threading.Thread(target=load, args=["reliability_core.dashboard.navigation"], name="load", daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")


def load(name: str) -> ModuleType:
    """The module. Imports leave no garbage, so none is looked for among what they make, now or later."""
    is_new = name not in sys.modules
    gc.disable()
    try:
        return importlib.import_module(name)
    finally:
        if is_new:
            gc.freeze()
        gc.enable()
