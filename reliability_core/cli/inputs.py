"""The options that every command with a FILE shares, and the request that they make."""

import inspect
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from reliability_core.analysis.request import Request
from reliability_core.errors import InputError, SettingError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.meaning.questions import OpenQuestions
from reliability_core.intake.meaning.uses import stated_use
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Place, Recipe
from reliability_core.report.understood import PLAIN_SETTINGS, asking, assumption, flag_of, warning
from reliability_core.study.disk import is_held, patiently
from reliability_core.wording.reading import fleet_warnings, reading_notes
from reliability_core.words import quoted

_ROLE_ALIASES = {"date": "timestamp", "start": "timestamp", "work_type": "event", "type": "event", "kind": "event"}


def option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


def pairs(flag: str, texts: list[str] | None, last: bool = False) -> dict[str, str]:
    """NAME=VALUE options. With `last`, the name may itself contain an equals sign."""
    split = [text.rpartition("=") if last else text.partition("=") for text in texts or ()]
    for text, (_, sign, _) in zip(texts or (), split, strict=True):
        if not sign:
            raise InputError(f"{flag} takes NAME=VALUE, but got {quoted(text)}.")
    return {name.strip(): value.strip() for name, _, value in split}


def _show_progress(share: float, doing: str) -> None:
    """On one line of a terminal, which the next output writes over."""
    sys.stderr.write(f"{share:4.0%} {doing[:70]:<70}\r")


@dataclass(frozen=True)
class Input:
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="Exports, meter readings and an asset list; or a saved study, and any exports to add to it.",
        ),
    ]
    columns: Annotated[list[str] | None, option("--map", "ROLE=COLUMN", "The column for a role. Repeatable.")] = None
    kinds: Annotated[
        list[str] | None,
        option(
            "--kind", "VALUE=KIND", "What a work type means: failure, defect, pm, replacement or ignore. Repeatable."
        ),
    ] = None
    recipe: Annotated[Path | None, option("--recipe", "FILE", "A saved recipe. Other options override it.")] = None
    assets: Annotated[list[str] | None, option("--asset", "NAME", "Only this asset. Repeatable.")] = None
    subsystem: Annotated[str | None, option("--subsystem", "NAME", "Only this subsystem.")] = None
    fleet: Annotated[
        str | None, option("--fleet", "NAME", "Only this fleet, or all. Of unlike fleets, the costliest by default.")
    ] = None
    zero_costs: Annotated[
        str | None, option("--zero-costs", "unknown|real", "Whether a cost of 0 was not booked, or is real.")
    ] = None
    date_order: Annotated[str | None, option("--date-order", "dmy|mdy|ymd", "How to read 01/02/2024.")] = None
    decimal: Annotated[str | None, option("--decimal", "point|comma", "The decimal mark in 1,234 or 1.234.")] = None
    duration_unit: Annotated[
        str | None, option("--duration-unit", "UNIT", "Of downtime: hours, minutes, seconds or days.")
    ] = None
    age_unit: Annotated[str | None, option("--age-unit", "UNIT", "Of the ages, where the file does not say.")] = None
    hours_per_day: Annotated[
        float | None, option("--hours-per-day", "N", "Operating hours a day, where there is no meter.")
    ] = None
    encoding: Annotated[str | None, option("--encoding", "NAME", "Of text that is not UTF-8, such as cp1254.")] = None
    uses: Annotated[
        list[str] | None,
        option(
            "--use",
            "TABLE=USE",
            "What a sheet or file holds: work, failures, services, readings, assets, lives or ignore.",
        ),
    ] = None
    rules_off: Annotated[list[str] | None, option("--skip-rule", "RULE", "Switch off a cleaning rule. Repeatable.")] = (
        None
    )

    others: Annotated[
        list[str] | None,
        option("--set", "KEY=VALUE", "Any other key of a recipe, such as fleets.HT01=Trucks. Repeatable."),
    ] = None

    @cached_property
    def request(self) -> Request:
        roles = {_ROLE_ALIASES.get(role.lower(), role.lower()): h for role, h in pairs("--map", self.columns).items()}
        kinds, uses = pairs("--kind", self.kinds, last=True), pairs("--use", self.uses, last=True)
        tables = {"columns": roles, "kinds": kinds, "uses": uses}
        plain = {name: getattr(self, name) for name in (*PLAIN_SETTINGS, "rules_off")}
        answers: list[tuple[Place, Any]] = [
            *(((name,), value) for name, value in plain.items() if value is not None),
            *(((name, key), value) for name, table in tables.items() for key, value in table.items()),
            *((Recipe.place_of(key), value) for key, value in pairs("--set", self.others, last=True).items()),
        ]
        sources = [Source.from_path(path) for path in self.files]
        recipe = Recipe.from_json(Source.from_path(self.recipe).data) if self.recipe else None
        request = Request(sources, recipe, answers, self.assets or (), self.subsystem, self.fleet)
        if sys.stderr.isatty():
            request.cache.report_to(_show_progress)
        return request

    def write(self, path: Path, data: bytes) -> None:
        if any(path.resolve() == file.resolve() for file in self.files):
            raise InputError("The output would overwrite an input file. Give it another name.")
        try:
            patiently(lambda: path.write_bytes(data))
        except OSError as error:
            if is_held(error) and os.path.isfile(path):
                raise InputError(
                    f"{quoted(path.name)} is open in Excel or another program, or is read-only, so it is as it was. "
                    "Close it and run this again, or give the output another name."
                ) from error
            raise InputError(f"{quoted(path)} cannot be written: {error.strerror}. Check the folder.") from error

    def notes(self, fleet_notes: bool) -> list[str]:
        """For standard error, each with the flag that would change it. `fleet_notes` say which fleet was taken."""
        request = self.request
        if request.is_scenario or not isinstance(intake := request.reading.outcome, Intake):
            return []
        notes = [warning(oddity) for oddity in intake.oddities]
        notes += [assumption(meaning) for meaning in intake.meanings if meaning.certainty == "assumed"]
        seen = {name.casefold() for work in intake.types for name in (work.name, re.split(r" [(/]", work.name)[0])}
        strays = [("--kind", name) for name in pairs("--kind", self.kinds, last=True) if name.casefold() not in seen]
        for name in pairs("--use", self.uses, last=True):
            if not any(stated_use(one.table, Recipe(uses={name: "work"})) for one in request.reading.tables):
                strays.append(("--use", name))
        notes += [f"{flag} names {quoted(name)}, which is not in the file." for flag, name in strays]
        fleets = [f"{text} Choose with --fleet." for text in (fleet_warnings(request) if fleet_notes else ())]
        return [*reading_notes(intake, notes), *fleets]

    def life_notes(self) -> list[str]:
        """The same, for files that were read as tables of lives."""
        reading = self.request.life_reading
        if reading is None:
            return list(self.request.settings.component.table.notes)
        seen = {(meaning.place[0], meaning.name.casefold()) for meaning in reading.meanings}
        strays = [name for name in pairs("--kind", self.kinds, last=True) if ("kinds", name.casefold()) not in seen]
        notes = [*map(assumption, reading.assumptions), *reading.notes]
        return notes + [f"--kind names {quoted(name)}, which is not in the file." for name in strays]


def takes_input(
    command: Callable[..., None] | None = None, *, fleet_notes: bool = True, export_notes: bool = True
) -> Callable[..., Any]:
    """Give a command whose first parameter is an `Input` all of its options, and print the notes once it succeeds."""
    if command is None:
        return partial(takes_input, fleet_notes=fleet_notes, export_notes=export_notes)
    shared = list(inspect.signature(Input).parameters.values())
    specific = list(inspect.signature(command).parameters.values())[1:]

    @wraps(command)
    def with_input(**values: Any) -> None:
        given = Input(**{parameter.name: values.pop(parameter.name) for parameter in shared})
        try:
            command(given, **values)
        except OpenQuestions as error:
            raise InputError(asking(error.questions)) from error
        except SettingError as error:
            raise InputError(flag_of(error.setting) + error.problem) from error
        for note in given.notes(fleet_notes) if export_notes else ():
            typer.echo(f"Note: {note}", err=True)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in (shared[0], *specific, *shared[1:])
    ]
    with_input.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_input.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_input
