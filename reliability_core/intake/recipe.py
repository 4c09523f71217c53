"""A recipe: every choice made while reading an export, saved so that the next export needs none."""

import re
from collections.abc import Mapping
from typing import Any, Literal, get_args

from pydantic import Field, field_validator

from reliability_core.documents import Strict, checked, versioned_json
from reliability_core.errors import InputError
from reliability_core.intake.reading.headings import ROLES
from reliability_core.words import listed, quoted

VERSION = 1
Kind = Literal["failure", "pm", "replacement", "ignore", "start", "end"]
Use = Literal["work", "readings", "assets", "ignore"]
KINDS: tuple[Kind, ...] = get_args(Kind)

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


class Question(InputError):
    """The file can be read in more than one way. Setting the recipe's field `setting` to an option settles it."""

    def __init__(self, message: str, setting: str, options: Mapping[str, str]) -> None:
        super().__init__(message)
        self.setting, self.options = setting, options


class Correction(Strict):
    """A change to the rows whose cells match `row`. Content names a row, because next month its number will differ."""

    row: dict[str, str] = Field(min_length=1)
    exclude: bool = False
    cells: dict[str, str] = {}


class Recipe(Strict):
    format: Literal["minerel-recipe"] = "minerel-recipe"
    version: Literal[1] = 1
    uses: dict[str, Use] = {}
    columns: dict[str, str] = {}
    kinds: dict[str, Kind] = {}
    pm_types: dict[str, str] = {}
    keywords: dict[str, str] = {}
    encoding: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    duration_unit: Literal["hours", "minutes", "seconds", "days"] | None = None
    age_unit: str | None = Field(default=None, min_length=1, max_length=30)
    hours_per_day: float = Field(default=24.0, gt=0, le=24)
    rules_off: tuple[str, ...] = ()
    corrections: tuple[Correction, ...] = ()

    @field_validator("columns", "rules_off")
    @classmethod
    def _known_names(cls, names: Any) -> Any:
        known = ROLES if isinstance(names, dict) else RULES
        for name in names:
            if re.sub(r"^(readings|assets)\.", "", name) not in known:
                raise ValueError(f"{quoted(name)} is not one of {listed(known, 40)}")
        return names

    def applies(self, rule: str) -> bool:
        return rule not in self.rules_off

    def to_json(self) -> str:
        return self.model_dump_json(indent=2) + "\n"

    @classmethod
    def from_json(cls, data: bytes | str) -> "Recipe":
        return checked(cls, versioned_json(data, "recipe", VERSION), "recipe")
