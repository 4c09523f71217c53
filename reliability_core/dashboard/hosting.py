"""Whose browser this is, what the server keeps for it, and the background work that one server does for all."""

import ipaddress
import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from reliability_core.analysis.cache import ResultCache
from reliability_core.dashboard.memory import ResultPool
from reliability_core.dashboard.privacy import forbid_address_lookups
from reliability_core.resources import PACKAGE_FOLDER
from reliability_core.study.folders import Folders
from reliability_core.study.store import Store, home_folder
from reliability_core.study.team import TeamStore, User

# `minerel` has done this already, but `streamlit run app.py` has not.
forbid_address_lookups()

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


def offers_sign_in() -> bool:
    return bool(os.environ.get("_MINEREL_SIGN_IN"))


def signed_in_user() -> User | None:
    """Only from the source that the operator named. `cli/team.py` sets these variables from its flags."""
    if header := os.environ.get("_MINEREL_USER_HEADER"):
        # With two values, the proxy has added its own to one that the browser sent, and neither can be trusted.
        names = st.context.headers.get_all(header)
        name = names[0].strip() if len(names) == 1 else ""
        # Apache writes "(null)" for a user who has not signed in.
        return User(f"header {name}", _as_utf8(name)) if name not in ("", "(null)") else None
    if offers_sign_in() and st.user.get("is_logged_in") is True and (subject := st.user.get("sub")):
        # An e-mail address can change, or pass to someone else. The issuer's subject cannot.
        shown = st.user.get("name") or st.user.get("email") or subject
        return User(f"oidc {st.user.get('iss')} {subject}", str(shown))
    return None


def _as_utf8(header: str) -> str:
    try:
        return header.encode("latin-1").decode()
    except UnicodeError:
        return header


def store_for_this_browser() -> Store | None:
    """An unknown visitor to a shared server has no store at all, so there is nothing that they could list."""
    if user := signed_in_user():
        return TeamStore.of(home_folder(), user)
    return Store.usual() if is_own_machine(st.get_option("server.address"), st.context.headers) else None


def folders_for(store: Store | None) -> Folders | None:
    """Any folder on one's own computer. On a server, those that the operator allows, and only for a known user."""
    if isinstance(store, TeamStore):
        root = os.environ.get("_MINEREL_WATCH_ROOT")
        return Folders(Path(root)) if root else None
    return Folders() if store else None


def cache_for(store: Store | None) -> ResultCache:
    if isinstance(store, TeamStore):
        return _pool().share_for(store.user.folder_name)
    return ResultCache() if store else _pool().share_for(None)


@st.cache_resource(show_spinner=False)
def _pool() -> ResultPool:
    return ResultPool(int(float(os.environ.get("_MINEREL_MEMORY") or 2) * 2**30))


def _is_serving() -> bool:
    return st.runtime.exists() and not st.get_option("global.appTest")


def can_work_ahead(store: Store | None) -> bool:
    """Only on one's own computer. On a shared server, work on a guess would hold up other users."""
    return _is_serving() and store is not None and not isinstance(store, TeamStore)


@st.cache_resource(show_spinner=False)
def warm_up() -> threading.Thread:
    """Once for each server: compile and import in the background, while the user is still choosing a file."""

    def work() -> None:
        from reliability_core.analysis.warming import warm_fitting

        # Ctrl+C would have it print a traceback. Any real fault shows again where the kernel is needed.
        command = [sys.executable, "-m", "reliability_core.analysis.warming", str(os.getpid())]
        helper = subprocess.Popen(command, cwd=PACKAGE_FOLDER.parent, stderr=subprocess.DEVNULL)
        warm_fitting()
        helper.wait()
        time.sleep(45)  # Long enough for a first look at the overview; the import would compete with it.
        import lifelines  # noqa: F401

    thread = threading.Thread(target=work, name="warm-up", daemon=True)
    if _is_serving():
        thread.start()
    return thread
