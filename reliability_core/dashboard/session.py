"""All that one browser holds, behind one typed accessor."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import streamlit as st

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import analysis_of, intake_of, require_failures
from reliability_core.analysis.sites import on_opening_fleet
from reliability_core.charts.theme import Palette
from reliability_core.dashboard.hosting import cache_for, folders_for, store_for_this_browser
from reliability_core.documents import Strict
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.digests import Digests
from reliability_core.study.files import Study
from reliability_core.study.folders import Arrival, Folders
from reliability_core.study.layouts import Layouts
from reliability_core.study.settings import Settings
from reliability_core.study.store import Saved, Store
from reliability_core.study.team import TeamStore

Place = Sequence[str]
"""A path into the study, such as ("settings", "costs", "currency") or ("recipe", "kinds", "PM01")."""

_VIEWS = (("selection",), ("component", "source"))
"""The settings that only say what to look at. In a read-only study they can be changed, and are not saved."""
_READ_ONLY = (
    "This study is from the team shelf and is read-only, so nothing was changed. Make your own copy to change it."
)


@dataclass(frozen=True)
class FolderCheck:
    """The last look at the watched folder, which left the study with these `sources`.

    `problem` is why the first of `waiting` was not taken in; with none waiting, why the folder could not be used.
    """

    sources: tuple[Source, ...]
    time: float
    taken: tuple[str, ...] = ()
    waiting: tuple[Arrival, ...] = ()
    problem: str = ""


@dataclass
class Session:
    """`study` always reads cleanly. A file or a recipe that does not yet is the `draft`, so a failure loses nothing.

    `before` is the study as it was until an export was added to it. `epoch` counts the times that the file pickers
    have been emptied. `notice` is a message for the top of the next page. `arrival` says whether the draft has a new
    export, and whether that has been read. While the draft waits to be confirmed, `asked` is its recipe as it came.
    `life_file` is the last table of lives that was loaded, with the answers on how to read it. `folders` are those
    that this user may watch. `interrupted` stops the work that the first page does ahead.
    """

    store: Store | None
    cache: ResultCache = field(default_factory=ResultCache)
    study: Study = field(default_factory=Study)
    draft: Study | None = None
    draft_is_new: bool = False
    arrival: Literal["none", "unread", "read"] = "none"
    asked: Recipe | None = None
    before: Study | None = None
    saved: Saved | None = None
    life_file: tuple[Source, Recipe] | None = None
    epoch: int = 0
    notice: str = ""
    going_to: str = ""
    after_upload: str = ""
    started: bool = False
    requests: dict[str, str] = field(default_factory=dict)
    folders: Folders | None = None
    folder_check: FolderCheck | None = None
    interrupted: threading.Event = field(default_factory=threading.Event)

    @cached_property
    def layouts(self) -> Layouts:
        return Layouts(self.store.folder.with_name("layouts") if self.store else None)

    @property
    def digests(self) -> Digests:
        return Digests(self.store.folder.with_name("answers") if self.store else None)

    @property
    def has_data(self) -> bool:
        return bool(self.study.sources)

    @property
    def read_only(self) -> bool:
        return self.saved is not None and self.saved.publisher is not None

    @property
    def where(self) -> str:
        """Where the study is kept, in a few words."""
        if self.store is None:
            return "Not saved here: download it from Plan and report"
        if self.saved is None:
            return ""
        if isinstance(self.store, TeamStore):
            return "From the team shelf, read-only" if self.read_only else "Saved privately on the server"
        return "Saved on this computer"

    @property
    def settings(self) -> Settings:
        return self.study.settings

    @property
    def subsystem(self) -> str | None:
        return self.settings.selection.subsystem

    @property
    def intake(self) -> Intake:
        return intake_of(self.cache, self.study.sources, self.study.recipe)

    @property
    def analysis(self) -> Analysis:
        return analysis_of(self.study, self.cache)

    @property
    def palette(self) -> Palette:
        return Palette.of(self.intake.log) if self.has_data else Palette()

    def put(self, place: Place, value: Any) -> None:
        """Change one setting, or one choice of the recipe. `None` puts back the default."""
        if place[0] == "recipe":
            self._require_editable(is_new=self.draft is not None and self.draft_is_new)
            study = self.draft or self.study
            self.draft = replace(study, recipe=_with_value(study.recipe, place[1:], value))
        else:
            self.keep(replace(self.study, **{place[0]: _with_value(getattr(self.study, place[0]), place[1:], value)}))

    def _require_editable(self, is_new: bool = False) -> None:
        """A new study is the user's own, whatever is open."""
        if self.read_only and not is_new:
            raise InputError(_READ_ONLY)

    def keep(self, study: Study) -> None:
        """Every change to the open study comes through here."""
        if self.read_only and _without_views(study) != _without_views(self.study):
            raise InputError(_READ_ONLY)
        self.study = study
        if self.store and not self.read_only:
            try:
                self.saved = self.store.save(study, self.saved)
            except InputError as error:
                self.notice = str(error)

    def make_own_copy(self) -> None:
        """Save the open study as a new one of the user's own."""
        if self.store:
            study = replace(self.study, name=f"Copy of {self.study.name}"[:200])
            self.saved, self.study = self.store.save(study), study

    def propose(self, study: Study, is_new: bool, arrived: bool = False) -> None:
        self._require_editable(is_new)
        self.draft, self.draft_is_new, self.epoch = study, is_new, self.epoch + 1
        self.arrival, self.asked = "unread" if arrived else "none", None

    def discard(self) -> None:
        self.draft, self.draft_is_new, self.arrival, self.asked = None, False, "none", None

    def accept_draft(self, draft: Study) -> None:
        """Raises, and leaves the study as it was, unless the draft reads cleanly."""
        self._require_editable(self.draft_is_new)
        if not self.draft_is_new:
            draft = replace(draft, settings=self.settings, name=self.study.name, watch=self.study.watch)
        if draft.sources:
            intake = intake_of(self.cache, draft.sources, draft.recipe)
            require_failures(intake, least=1)
            try:
                analysis_of(draft, self.cache)
            except InputError:
                draft = on_opening_fleet(draft, intake.log)
        if self.draft_is_new:
            self.saved, self.before, self.life_file = None, None, None
        elif len(draft.sources) > len(self.study.sources) > 0:
            self.before = self.study
        self.discard()
        self.keep(draft)

    def reopen(self, key: str) -> None:
        if self.store is None:
            raise InputError("This server keeps no studies. Open a study file instead.")
        study, saved = self.store.load(key)
        if study.sources:
            intake_of(self.cache, study.sources, study.recipe)
        self.study, self.saved, self.before, self.life_file = study, saved, None, None
        self.discard()


def _without_views(study: Study) -> Study:
    settings = study.settings
    for place in _VIEWS:
        settings = _with_value(settings, place, None)
    return replace(study, settings=settings)


def _with_value(whole: Any, place: Place, value: Any) -> Any:
    if not place:
        return value
    if isinstance(whole, Strict):
        if value is None and len(place) == 1:
            declared = type(whole).model_fields[place[0]]
            if declared.is_required():
                raise InputError(f"The {place[0]} cannot be left empty, so it is as it was.")
            value = declared.get_default(call_default_factory=True)
        return whole.changed(**{place[0]: _with_value(getattr(whole, place[0]), place[1:], value)})
    entries = dict(whole or {})
    entries[place[0]] = _with_value(entries.get(place[0]), place[1:], value)
    return {key: item for key, item in entries.items() if item is not None}


def current() -> Session:
    if "minerel" not in st.session_state:
        store = store_for_this_browser()
        st.session_state["minerel"] = Session(store, cache_for(store), folders=folders_for(store))
    session: Session = st.session_state["minerel"]
    return session
