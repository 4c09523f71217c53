"""The options of a team's server, checked before it starts."""

import importlib.util
import json
import os
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from reliability_core.errors import InputError
from reliability_core.words import listed, quoted

_SIGN_IN_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_SHORTEST_SECRET = 32


@dataclass(frozen=True)
class Team:
    """`memory` is in GB."""

    shared: bool = False
    user_header: str | None = None
    sign_in: Path | None = None
    watch_root: Path | None = None
    memory: float | None = None

    @property
    def has_users(self) -> bool:
        return self.user_header is not None or self.sign_in is not None

    def check(self) -> None:
        if self.user_header is not None and self.sign_in:
            raise InputError("--user-header and --sign-in each say who the user is. Give only one.")
        if self.user_header is not None and not re.fullmatch(r"[A-Za-z0-9_-]+", self.user_header):
            raise InputError(
                f"--user-header takes a header's name, such as X-Remote-User, not {quoted(self.user_header)}."
            )
        if self.sign_in:
            _check_sign_in(self.sign_in)
        if self.watch_root and not self.has_users:
            raise InputError("--watch-root is for users who sign in. Give --user-header or --sign-in with it.")
        if self.watch_root and not os.path.isdir(self.watch_root):
            raise InputError(f"--watch-root names {quoted(self.watch_root)}, which is not a folder. Check the path.")
        if self.memory is not None and not 0.1 <= self.memory <= 4096:
            raise InputError("--memory is in GB. Give a number from 0.1 to 4,096.")

    def environment(self) -> dict[str, str]:
        """How `dashboard/hosting.py` learns of these. An empty value overrides any that was inherited."""
        return ({"MINEREL_SHARED": "1"} if self.shared or self.has_users else {}) | {
            "_MINEREL_USER_HEADER": self.user_header or "",
            "_MINEREL_SIGN_IN": "1" if self.sign_in else "",
            "_MINEREL_WATCH_ROOT": os.path.abspath(self.watch_root) if self.watch_root else "",
            "_MINEREL_MEMORY": str(self.memory or ""),
        }

    def streamlit_options(self) -> list[str]:
        if self.user_header:
            # Streamlit then resumes a dropped connection's session only for the user who had it.
            return [f"--server.trustedUserHeaders={json.dumps({self.user_header: 'proxy_user'})}"]
        return [f"--secrets.files={self.sign_in.absolute()}"] if self.sign_in else []


def _check_sign_in(path: Path) -> None:
    if path.suffix != ".toml":
        raise InputError(f"--sign-in takes a file whose name ends in .toml, not {quoted(path.name)}.")
    try:
        section = tomllib.loads(path.read_text("utf-8")).get("auth")
    except OSError as error:
        raise InputError(f"{quoted(path)} cannot be opened: {error.strerror}. Check the path.") from error
    except ValueError as error:
        raise InputError(f"{quoted(path.name)} is not valid TOML in UTF-8: {error}.") from error
    given = (
        {key: value for key, value in section.items() if isinstance(value, str)} if isinstance(section, dict) else {}
    )
    if missing := [key for key in _SIGN_IN_KEYS if not given.get(key)]:
        raise InputError(f"In {quoted(path.name)}, [auth] lacks {listed(missing)}. See docs/sharing.md.")
    if len(given["cookie_secret"]) < _SHORTEST_SECRET:
        raise InputError(
            f"In {quoted(path.name)}, cookie_secret is too short: whoever guesses it can sign in as anyone. Use "
            f"{_SHORTEST_SECRET} random characters or more."
        )
    if not given["redirect_uri"].endswith("/oauth2callback"):
        raise InputError(f"In {quoted(path.name)}, redirect_uri must be the server's address, then /oauth2callback.")
    if not all(map(importlib.util.find_spec, ("authlib", "httpx"))):
        raise InputError('--sign-in needs Authlib and httpx. Start with run.py, or run: pip install ".[sign-in]"')
