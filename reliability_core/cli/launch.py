"""Start the dashboard."""

import os
import runpy
import sys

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
    runpy.run_module("streamlit", run_name="__main__")
