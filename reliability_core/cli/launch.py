"""Start the dashboard."""

import gc
import importlib
import os
import runpy
import sys
import threading

from reliability_core.resources import APP_FOLDER


def launch(port: int | None, address: str, shared: bool, browser: bool) -> None:
    """Streamlit runs in this process, so stopping the command stops the server. It reads the theme beside `app.py`."""
    if shared:
        os.environ["MINEREL_SHARED"] = "1"
    options = [
        f"--server.address={address}",
        *([f"--server.port={port}"] if port else []),
        *([] if browser else ["--server.headless=true"]),
    ]
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *options]
    gc.disable()
    importlib.import_module("streamlit.web.cli")
    threading.Thread(target=_load_app, name="load", daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")


def _load_app() -> None:
    """Import the app while the browser fetches its own code. Imports leave no garbage, so none is looked for."""
    try:
        importlib.import_module("reliability_core.dashboard.navigation")
    finally:
        gc.freeze()
        gc.enable()
