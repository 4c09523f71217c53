"""The exports that a scheduled job leaves in a watched folder."""

import hashlib
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from reliability_core.errors import InputError
from reliability_core.study.files import Study
from reliability_core.words import quoted

SUFFIXES = (
    ".csv",
    ".tsv",
    ".txt",
    ".xlsx",
    ".xlsm",
    ".xlsb",
    ".xls",
    ".ods",
    ".htm",
    ".html",
    ".mhtml",
    ".mht",
    ".xml",
)
SETTLING = 60
"""Seconds for which a file must be unchanged, since its job may still be writing it."""


@dataclass(frozen=True)
class Arrival:
    """A file that the study does not hold. `digest` is the SHA-256 of its content."""

    path: Path
    digest: str


@dataclass(frozen=True)
class Folders:
    """Those that may be watched: any, or with a `root`, only that and those under it."""

    root: Path | None = None

    def resolved(self, name: str) -> Path:
        """The folder's real path. Of one outside the root, the message does not say whether it exists."""
        path = Path(name.strip().strip('"'))
        try:
            if self.root:
                root = self.root.resolve()
                # Going by the name first means that a path to another computer is never looked up.
                path = Path(os.path.normpath(root / path))
                named = path.is_relative_to(root) or path.is_relative_to(self.root)
                if not (named and path.resolve().is_relative_to(root)):
                    raise InputError(f"This server watches only folders under {self.root}. Name one of those.")
            elif not path.is_absolute():
                raise InputError(f"{quoted(name)} is not a whole path. Copy the folder's path from your file manager.")
            os.scandir(path).close()
            return path.resolve()
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            cause = getattr(error, "strerror", None) or "It is not a valid path"
            raise InputError(
                f"The folder {quoted(name)} cannot be read: {cause}. Check its name, and that its drive is connected."
            ) from error

    def arrivals(self, study: Study) -> list[Arrival]:
        """The new exports in the study's folder, oldest first, as far as the first that may still be being written."""
        if study.watch is None:
            return []
        known = {source.digest for source in study.sources} | {*study.watch.left_out}
        found = []
        try:
            for modified, path, size in sorted(_exports(self.resolved(study.watch.folder))):
                if abs(time.time() - modified) < SETTLING:
                    break
                if (digest := _digest(path, modified, size)) not in known:
                    known.add(digest)
                    found.append(Arrival(path, digest))
        except OSError as error:
            name = Path(error.filename or study.watch.folder).name
            raise InputError(
                f"{quoted(name)} cannot be read: {error.strerror}. Close it if it is open, or move it elsewhere."
            ) from error
        return found


def _exports(folder: Path) -> Iterator[tuple[float, Path, int]]:
    """Links are passed over, since one could lead out of the root. So are hidden files and Excel's lock files."""
    with os.scandir(folder) as entries:
        for entry in entries:
            named = entry.name.lower().endswith(SUFFIXES) and not entry.name.startswith((".", "~"))
            if named and entry.is_file(follow_symlinks=False) and (status := entry.stat()).st_size:
                yield status.st_mtime, Path(entry.path), status.st_size


@lru_cache(maxsize=4096)
def _digest(path: Path, modified: float, size: int) -> str:
    """The time and the size are there so that only a changed file is read again."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
