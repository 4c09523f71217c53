"""One user's saved studies, in the platform's user-data folder."""

import datetime as dt
import os
import re
import secrets
import threading
import zipfile
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from reliability_core.errors import InputError
from reliability_core.study.disk import is_held, patiently, write_whole
from reliability_core.study.files import SUFFIX, Study, read_manifest

_MISSING = "There is no such study here. It may have been deleted, or be another user's."
# A server's windows are threads, and two of them may save one study at once.
_LOCKS: defaultdict[Path, threading.Lock] = defaultdict(threading.Lock)


@dataclass(frozen=True)
class Saved:
    """`revision` changes with every save, which shows when another window has saved the same study.

    A study on a team's shelf has a `publisher`, and is read-only.
    """

    key: str
    name: str
    saved: dt.datetime
    revision: tuple[int, int]
    publisher: str | None = None


def home_folder() -> Path:
    """Where all that is saved goes."""
    return Path(os.environ.get("MINEREL_HOME") or platformdirs.user_data_dir("minerel", appauthor=False))


def _cause(error: OSError) -> str:
    held = "another program, such as a virus scanner or OneDrive, holds its file, or access to it is denied"
    return held if is_held(error) else str(error.strerror)


@dataclass(frozen=True)
class Store:
    """Studies as files in one folder. A failed save leaves the last good one."""

    folder: Path

    @staticmethod
    def usual() -> "Store":
        return Store(home_folder() / "studies")

    def _path(self, key: str) -> Path:
        if not re.fullmatch(r"[0-9a-f]{16}", key):
            raise InputError(_MISSING)
        return self.folder / f"{key}{SUFFIX}"

    def _saved(self, key: str, name: str) -> Saved:
        status = self._path(key).stat()
        return Saved(key, name, dt.datetime.fromtimestamp(status.st_mtime), (status.st_mtime_ns, status.st_ino))

    def holds(self, key: str) -> bool:
        return os.path.exists(self._path(key))

    def is_latest(self, saved: Saved) -> bool:
        """False once another window has saved or deleted this study."""
        try:
            return self._saved(saved.key, "").revision == saved.revision
        except OSError:
            return False

    def save(self, study: Study, previous: Saved | None = None) -> Saved:
        """If another window has saved this study since `previous`, both versions are kept."""
        with _LOCKS[self.folder]:
            return self.write(previous.key if previous and self.is_latest(previous) else secrets.token_hex(8), study)

    def write(self, key: str, study: Study) -> Saved:
        """Save under this key, in place of any study that has it."""
        try:
            write_whole(self._path(key), study.to_bytes())
            return self._saved(key, study.name)
        except OSError as error:
            raise InputError(
                f"The study could not be saved ({_cause(error)}). What was saved before is unharmed. Download the "
                "study to keep this version."
            ) from error

    def load(self, key: str) -> tuple[Study, Saved]:
        try:
            with _LOCKS[self.folder]:
                study = Study.from_bytes(patiently(self._path(key).read_bytes))
                return study, self._saved(key, study.name)
        except FileNotFoundError as error:
            raise InputError(_MISSING) from error
        except OSError as error:
            raise InputError(f"The study could not be opened ({_cause(error)}). Try again in a moment.") from error

    def recent(self) -> list[Saved]:
        """Newest first. One that cannot be read is still listed, so that it can be seen and deleted."""
        found = []
        for path in self.folder.glob("[0-9a-f]" * 16 + SUFFIX):
            try:
                with zipfile.ZipFile(path) as archive:
                    name = read_manifest(archive).name
            except Exception:
                name = "A study that this version cannot read"
            with suppress(OSError):
                found.append(self._saved(path.stem, name))
        return sorted(found, key=lambda saved: saved.saved, reverse=True)

    def delete(self, key: str) -> None:
        try:
            patiently(lambda: self._path(key).unlink(missing_ok=True))
        except OSError as error:
            raise InputError(f"The study could not be deleted ({_cause(error)}). Try again in a moment.") from error
