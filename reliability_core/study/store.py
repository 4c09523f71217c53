"""Studies saved on the user's own machine, in the platform's user-data folder."""

import datetime as dt
import os
import re
import secrets
import zipfile
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from reliability_core.errors import InputError
from reliability_core.study.files import SUFFIX, Study, read_manifest


@dataclass(frozen=True)
class Saved:
    """`revision` changes with every save, which shows when another window has saved the same study."""

    key: str
    name: str
    saved: dt.datetime
    revision: tuple[int, int]


@dataclass(frozen=True)
class Store:
    """Studies as files in one folder. A failed save leaves the last good one."""

    folder: Path

    @classmethod
    def usual(cls) -> "Store":
        return cls(
            Path(os.environ.get("MINEREL_HOME") or platformdirs.user_data_dir("minerel", appauthor=False)) / "studies"
        )

    def _path(self, key: str) -> Path:
        if not re.fullmatch(r"[0-9a-f]{16}", key):
            raise InputError("There is no such study on this computer.")
        return self.folder / f"{key}{SUFFIX}"

    def _saved(self, key: str, name: str) -> Saved:
        status = self._path(key).stat()
        return Saved(key, name, dt.datetime.fromtimestamp(status.st_mtime), (status.st_mtime_ns, status.st_ino))

    def save(self, study: Study, previous: Saved | None = None) -> Saved:
        """Write beside the old file and swap, so that a crash leaves one or the other, whole.

        If another window has saved this study since `previous`, both versions are kept.
        """
        key = secrets.token_hex(8)
        temporary = self.folder / f"{key}.part"
        try:
            if (
                previous
                and self._path(previous.key).exists()
                and self._saved(previous.key, "").revision == previous.revision
            ):
                key = previous.key
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            try:
                with temporary.open("wb") as file:
                    file.write(study.to_bytes())
                    file.flush()
                    os.fsync(file.fileno())
                os.replace(temporary, self._path(key))
            finally:
                temporary.unlink(missing_ok=True)
            return self._saved(key, study.name)
        except OSError as error:
            raise InputError(
                f"The study could not be saved on this computer ({error.strerror}). Download it to keep it."
            ) from error

    def load(self, key: str) -> tuple[Study, Saved]:
        try:
            study = Study.from_bytes(self._path(key).read_bytes())
            return study, self._saved(key, study.name)
        except OSError as error:
            raise InputError("There is no such study on this computer. It may have been deleted.") from error

    def recent(self) -> list[Saved]:
        """Newest first. One that cannot be read is still listed, so that it can be seen and deleted."""
        found = []
        for path in self.folder.glob("[0-9a-f]" * 16 + SUFFIX):
            try:
                with zipfile.ZipFile(path) as archive:
                    name = read_manifest(archive).name
            except Exception:
                name = "A study that this version cannot read"
            if path.exists():
                found.append(self._saved(path.stem, name))
        return sorted(found, key=lambda saved: saved.saved, reverse=True)

    def delete(self, key: str) -> None:
        self._path(key).unlink(missing_ok=True)
