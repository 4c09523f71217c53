"""Writing files that survive a crash, and that a virus scanner or OneDrive may be holding."""

import errno
import os
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
"""Seconds between attempts."""
_SHARING_VIOLATION, _LOCK_VIOLATION, _MAPPED_FILE = 32, 33, 1224
_ABANDONED_AFTER = 3600


def is_held(error: OSError) -> bool:
    """Whether another program may have the file open. Windows reports that as a lack of permission."""
    windows = getattr(error, "winerror", None) in (_SHARING_VIOLATION, _LOCK_VIOLATION, _MAPPED_FILE)
    return windows or error.errno in (errno.EACCES, errno.EBUSY)


def patiently(action: Callable[[], Result]) -> Result:
    """What the action returns. It is tried again for three seconds while its file is held."""
    for pause in PAUSES:
        try:
            return action()
        except OSError as error:
            if not is_held(error):
                raise
        time.sleep(pause)
    return action()


def write_whole(path: Path, data: bytes) -> None:
    """Write beside the old file and swap, so that a crash leaves one or the other, whole."""
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    part = path.with_name(f"{secrets.token_hex(8)}.part")
    try:
        with patiently(lambda: part.open("wb")) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        patiently(lambda: os.replace(part, path))
    finally:
        with suppress(OSError):
            part.unlink(missing_ok=True)
    for left in path.parent.glob("*.part"):
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _ABANDONED_AFTER:
                left.unlink()
