"""Small answers kept on disk, so that a study reopens without its models being fitted again.

They are JSON, apart from any study, and keyed on their inputs and on the code. Deleting them only costs the wait.
"""

import functools
import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from reliability_core.documents import Document
from reliability_core.resources import PACKAGE_FOLDER
from reliability_core.study.disk import write_whole

MOST_FILES, MOST_BYTES = 300, 200_000


@functools.cache
def code_version() -> str:
    """Of the package's own text, and of the libraries that its numbers depend on."""
    files = sorted(path for pattern in ("*.py", "*.toml") for path in PACKAGE_FOLDER.rglob(pattern))
    libraries = repr([version(name) for name in ("numpy", "scipy", "pandas", "numba")]).encode()
    return hashlib.sha256(b"".join([libraries, *(path.read_bytes() for path in files)])).hexdigest()


@dataclass(frozen=True)
class Digests:
    """With no folder, nothing is kept. The least recently used go first."""

    folder: Path | None

    def get(self, kind: type[Document], inputs: str, compute: Callable[[], Document]) -> Document:
        """What `compute` gives, which must depend on nothing but what `inputs` is a fingerprint of."""
        if self.folder is None:
            return compute()
        name = hashlib.sha256(f"{code_version()} {kind.__name__} {inputs}".encode()).hexdigest()[:32]
        path = self.folder / f"{name}.json"
        with suppress(OSError, ValueError):
            found = kind.model_validate_json(path.read_bytes())
            path.touch()
            return found
        found = compute()
        with suppress(OSError, ValueError):
            if len(data := found.model_dump_json().encode()) <= MOST_BYTES:
                write_whole(path, data)
            for old in sorted(self.folder.glob("*.json"), key=lambda one: -one.stat().st_mtime_ns)[MOST_FILES:]:
                old.unlink()
        return found
