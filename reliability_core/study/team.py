"""A team's server: a private store for each user, and one shelf of published studies that all of them can open."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from reliability_core.errors import InputError
from reliability_core.study.disk import write_whole
from reliability_core.study.files import Study
from reliability_core.study.store import Saved, Store

_ON_SHELF = "team-"
_PUBLISHER = "publisher.txt"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()


@dataclass(frozen=True)
class User:
    """`identity` tells users apart, and `name` is only shown."""

    identity: str
    name: str

    @property
    def folder_name(self) -> str:
        """A hash, so that no name can lead out of the folder, or meet another where case is ignored."""
        return _digest(self.identity)[:32]


@dataclass(frozen=True)
class TeamStore(Store):
    """One user's own studies, then the team's. Each user writes only to their own part of the shelf."""

    shelf: Path
    user: User

    @classmethod
    def of(cls, home: Path, user: User) -> "TeamStore":
        return cls(home / "team" / "users" / user.folder_name / "studies", home / "team" / "shelf", user)

    @property
    def _own_part(self) -> Store:
        return Store(self.shelf / self.user.folder_name)

    def _parts(self) -> list[Store]:
        return [Store(path.parent) for path in self.shelf.glob(f"*/{_PUBLISHER}")]

    def _shelf_key(self, saved: Saved) -> str:
        return _digest(self.user.folder_name + saved.key)[:16]

    def recent(self) -> list[Saved]:
        published = [_as_published(part, saved) for part in self._parts() for saved in part.recent()]
        return super().recent() + sorted(published, key=lambda saved: saved.saved, reverse=True)

    def load(self, key: str) -> tuple[Study, Saved]:
        if not key.startswith(_ON_SHELF):
            return super().load(key)
        for part in self._parts():
            if part.holds(key.removeprefix(_ON_SHELF)):
                study, saved = part.load(key.removeprefix(_ON_SHELF))
                return study, _as_published(part, saved)
        raise InputError("That study is not on the team shelf. Whoever published it may have withdrawn it.")

    def delete(self, key: str) -> None:
        if not key.startswith(_ON_SHELF):
            super().delete(key)
        elif self.may_delete(key):
            self._own_part.delete(key.removeprefix(_ON_SHELF))
        else:
            raise InputError("A study can be withdrawn only once, and only by the user who published it.")

    def may_delete(self, key: str) -> bool:
        return not key.startswith(_ON_SHELF) or self._own_part.holds(key.removeprefix(_ON_SHELF))

    def is_published(self, saved: Saved) -> bool:
        """Whether the shelf has a copy, of any age, of this study of the user's own."""
        return self._own_part.holds(self._shelf_key(saved))

    def publish(self, study: Study, saved: Saved) -> Saved:
        """Put a copy on the shelf, in place of the earlier copy of that saved study. The copy watches no folder."""
        part = self._own_part
        try:
            write_whole(part.folder / _PUBLISHER, self.user.name.encode("utf-8", "replace"))
        except OSError as error:
            raise InputError(
                f"The study could not be published ({error.strerror}). Tell the server's operator."
            ) from error
        return _as_published(part, part.write(self._shelf_key(saved), replace(study, watch=None)))


def _as_published(part: Store, saved: Saved) -> Saved:
    try:
        name = (part.folder / _PUBLISHER).read_text("utf-8", "replace")
    except OSError:
        name = ""
    return replace(saved, key=_ON_SHELF + saved.key, publisher=name or "an unknown user")
