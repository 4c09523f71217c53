"""A recipe: every choice made while reading an export, saved so that the next export needs none."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import Field, field_validator

from reliability_core.documents import Strict, checked, versioned_json
from reliability_core.errors import InputError
from reliability_core.intake.lives.headings import LIFE_ROLES
from reliability_core.intake.reading.headings import ROLES
from reliability_core.words import listed, quoted

VERSION = 2
Kind = Literal["failure", "defect", "pm", "replacement", "ignore", "start", "end"]
Use = Literal["work", "failures", "services", "readings", "assets", "lives", "ignore"]
Place = tuple[str, ...]
"""Where an answer goes in a recipe: a field, then a key if the field is a table, as in ("kinds", "PM01")."""

RULES = {
    "duplicates": "Merge duplicate rows",
    "cancelled": "Leave out cancelled orders",
    "not_started": "Leave out orders not started",
    "tasks": "Merge task rows into their parent order",
    "odd_dates": "Leave out dates in the future or far from all the others",
    "same_stoppage": "Merge several orders for one stoppage",
    "shift_change": "Join stoppages cut at shift change",
    "overlaps": "Count overlapping downtime once",
    "still_down": "Count a machine still down as down until the export ends",
    "end_before_start": "Keep an order that ends before it starts, with unknown downtime",
    "meter": "Repair meter typos, stalls and resets",
    "silent_assets": "Watch an asset only while it appears in the records",
}


class Correction(Strict):
    """A change to the rows whose cells match `row`. Content names a row, because next month its number will differ."""

    row: dict[str, str] = Field(min_length=1)
    exclude: bool = False
    cells: dict[str, str] = {}


class Phrase(Strict):
    """What a phrase of the job text means here. An empty `component` is none; an empty `subsystem` is left as read."""

    component: str = Field(max_length=80)
    subsystem: str = Field(default="", max_length=80)


class Recipe(Strict):
    """The user's answers on how to read an export. Whatever it leaves unsaid is guessed."""

    format: Literal["minerel-recipe"] = "minerel-recipe"
    version: Literal[2] = 2
    uses: dict[str, Use] = {}
    columns: dict[str, str] = {}
    kinds: dict[str, Kind] = {}
    pm_types: dict[str, str] = {}
    keywords: dict[str, str] = {}
    phrases: dict[str, Phrase] = {}
    encoding: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    duration_unit: Literal["hours", "minutes", "seconds", "days"] | None = None
    age_unit: str | None = Field(default=None, min_length=1, max_length=30)
    hours_per_day: float = Field(default=24.0, gt=0, le=24)
    running_until: dt.date | None = None
    zero_costs: Literal["unknown", "real"] | None = None
    zero_downtime: Literal["unknown", "real"] | None = None
    open_orders: Literal["not_done", "done"] | None = None
    statuses: dict[str, Literal["not_done", "done"]] = {}
    after_export: Literal["not_done", "done"] | None = None
    service_names: Literal["meter", "interval"] | None = None
    machine_level: str | None = Field(default=None, pattern=r"^(auto|whole|[1-9])$")
    fleets_from: Literal["column", "prefix", "location", "none"] | None = None
    fleets: dict[str, str] = {}
    equipment: dict[str, Literal["mobile", "plant"]] = {}
    rules_off: tuple[str, ...] = ()
    corrections: tuple[Correction, ...] = ()
    keeps_guesses: bool = False
    """Set for a study of format 1: what the recipe leaves unsaid is read as that release guessed it."""

    @field_validator("version", mode="before")
    @classmethod
    def _migrated(cls, version: Any) -> Any:
        """Format 2 only adds to format 1."""
        return VERSION if version == 1 else version

    @field_validator("columns", "rules_off")
    @classmethod
    def _known_names(cls, names: Any) -> Any:
        known = ROLES | LIFE_ROLES if isinstance(names, dict) else RULES
        for name in names:
            if name.rpartition(".")[2] not in known:
                raise ValueError(f"{quoted(name)} is not one of {listed(known, 60)}")
        return names

    def applies(self, rule: str) -> bool:
        return rule not in self.rules_off

    @classmethod
    def place_of(cls, key: str) -> Place:
        """The place that a key such as "date_order" or "fleets.HT01" names."""
        name, dot, inner = key.partition(".")
        if name not in cls.model_fields or bool(dot) != isinstance(cls.model_fields[name].default, dict):
            raise InputError(f"{quoted(key)} is not a key of a recipe. See File formats in the manual.")
        return (name, inner) if dot else (name,)

    def answer_at(self, place: Place) -> Any:
        """`None` where the recipe does not say. A key may differ in case."""
        held = getattr(self, place[0])
        if len(place) == 1:
            return held
        wanted = place[1].casefold()
        return held.get(place[1], next((value for key, value in held.items() if key.casefold() == wanted), None))

    def answered(self, answers: Sequence[tuple[Place, Any]]) -> "Recipe":
        fields: dict[str, Any] = {}
        for (name, *key), value in answers:
            fields[name] = (fields.get(name) or getattr(self, name)) | {key[0]: value} if key else value
        return self.changed(**fields)

    def to_json(self) -> str:
        return self.model_dump_json(indent=2) + "\n"

    @classmethod
    def from_json(cls, data: bytes | str) -> "Recipe":
        return checked(cls, versioned_json(data, "recipe", VERSION), "recipe")
