"""Whether this browser is the computer's own user, and the background work that one server does for all."""

import ipaddress
import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from urllib.parse import urlsplit

import streamlit as st

from reliability_core.resources import PACKAGE_FOLDER
from reliability_core.study.store import Store

_PROXY_HEADERS = ("forwarded", "via", "x-real-ip", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto")


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_own_machine(address: str | None, headers: Mapping[str, str]) -> bool:
    """True only if the server listens on loopback and the browser came straight to it, under a loopback name."""
    given = {name.lower(): value for name, value in headers.items()}
    if os.environ.get("MINEREL_SHARED", "") not in ("", "0") or any(name in given for name in _PROXY_HEADERS):
        return False
    try:
        names = [
            urlsplit(given[name] if name == "origin" else f"//{given[name]}").hostname
            for name in ("host", "origin")
            if name in given
        ]
    except ValueError:
        return False
    return all(map(_is_loopback, [address, *names]))


def store_for_this_browser() -> Store | None:
    """On a shared server there is no store at all, so there is nothing that one browser could list of another's."""
    return Store.usual() if is_own_machine(st.get_option("server.address"), st.context.headers) else None


@st.cache_resource(show_spinner=False)
def warm_up() -> threading.Thread:
    """Once for each server: compile and import in the background, while the user is still choosing a file."""

    def work() -> None:
        from reliability_core.analysis.warming import warm_fitting

        helper = subprocess.Popen(
            [sys.executable, "-m", "reliability_core.analysis.warming"], cwd=PACKAGE_FOLDER.parent
        )
        warm_fitting()
        helper.wait()
        time.sleep(45)  # Long enough for a first look at the overview; the import would compete with it.
        import lifelines  # noqa: F401

    thread = threading.Thread(target=work, name="warm-up", daemon=True)
    if st.runtime.exists() and not st.get_option("global.appTest"):
        thread.start()
    return thread
