"""Streamlit's look-ups of this machine's address are never reached. They are mocked, so none could leave it anyway."""

import subprocess
import sys

import pytest

# In place of the server: its greeting, and its check of a page from elsewhere that connects.
PROGRAM = """
import os, sys
from streamlit import net_util
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins
from reliability_core.cli import launch, main

net_util.get_external_ip = lambda: print("LOOKED UP external")
net_util.get_internal_ip = lambda: print("LOOKED UP internal")
net_util._make_blocking_http_get = lambda *_, **__: print("LOOKED UP directly")

def serve(*_, **__):
    bootstrap._print_url(False)
    print("allowed:", is_url_from_allowed_origins("http://elsewhere.invalid"), flush=True)
    os._exit(0)

bootstrap.run, launch.load = serve, lambda _: None
if sys.argv.pop(1) == "unguarded":
    from reliability_core.dashboard import privacy
    privacy.forbid_address_lookups = lambda: None
main.main()
"""


def started(guard):
    command = [sys.executable, "-c", PROGRAM, guard, "--no-browser", "--address", "0.0.0.0"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.slow
def test_neither_the_start_nor_a_foreign_origin_looks_up_an_address():
    output = started("guarded")
    assert "LOOKED UP" not in output and "allowed: False" in output
    assert started("unguarded").count("LOOKED UP external") == 2
