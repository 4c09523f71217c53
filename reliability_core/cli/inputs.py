"""The options that every command with a FILE shares, and the study that they describe."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from reliability_core.errors import InputError
from reliability_core.intake.pipeline import Intake, UndecidedTypes
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Question, Recipe
from reliability_core.study.cache import ResultCache
from reliability_core.study.files import Study, is_study
from reliability_core.study.loading import intake_of
from reliability_core.words import counted, quoted

_ROLE_ALIASES = {"date": "timestamp", "start": "timestamp", "work_type": "event", "type": "event", "kind": "event"}


def option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


def _flag(setting: str) -> str:
    return f"--{setting.replace('_', '-')}"


def pairs(flag: str, texts: list[str] | None, last: bool = False) -> dict[str, str]:
    """NAME=VALUE options. With `last`, the name may itself contain an equals sign."""
    split = [text.rpartition("=") if last else text.partition("=") for text in texts or ()]
    for text, (_, sign, _) in zip(texts or (), split, strict=True):
        if not sign:
            raise InputError(f"{flag} takes NAME=VALUE, but got {quoted(text)}.")
    return {name.strip(): value.strip() for name, _, value in split}


def write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(
            f"{quoted(path)} cannot be written: {error.strerror}. Check the folder, and close the file if it is open."
        ) from error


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
        option("--kind", "VALUE=KIND", "What a work type means: failure, pm, replacement or ignore. Repeatable."),
    ] = None
    recipe: Annotated[Path | None, option("--recipe", "FILE", "A saved recipe. Other options override it.")] = None
    assets: Annotated[list[str] | None, option("--asset", "NAME", "Only this asset. Repeatable.")] = None
    subsystem: Annotated[str | None, option("--subsystem", "NAME", "Only this subsystem.")] = None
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
        list[str] | None, option("--use", "TABLE=USE", "What a sheet or file holds: work, readings, assets or ignore.")
    ] = None
    rules_off: Annotated[list[str] | None, option("--skip-rule", "RULE", "Switch off a cleaning rule. Repeatable.")] = (
        None
    )

    @cached_property
    def cache(self) -> ResultCache:
        return ResultCache()

    @cached_property
    def study(self) -> Study:
        sources = [Source.from_path(path) for path in self.files]
        study = Study.from_bytes(sources.pop(0).data) if is_study(sources[0]) else Study(self.files[0].stem)
        recipe = Recipe.from_json(Source.from_path(self.recipe).data) if self.recipe else study.recipe
        selection = study.settings.selection
        selection = selection.changed(
            assets=self.assets or selection.assets, subsystem=self.subsystem or selection.subsystem
        )
        return replace(
            study,
            sources=(*study.sources, *sources),
            recipe=self._overridden(recipe),
            settings=study.settings.changed(selection=selection),
        )

    def _overridden(self, recipe: Recipe) -> Recipe:
        """One option at a time, so that a bad value is blamed on its flag."""
        plain = ("date_order", "decimal", "duration_unit", "age_unit", "hours_per_day", "encoding")
        roles = {_ROLE_ALIASES.get(role.lower(), role.lower()): h for role, h in pairs("--map", self.columns).items()}
        changes = [(_flag(name), name, getattr(self, name)) for name in plain if getattr(self, name) is not None] + [
            ("--map", "columns", recipe.columns | roles),
            ("--kind", "kinds", recipe.kinds | pairs("--kind", self.kinds, last=True)),
            ("--use", "uses", recipe.uses | pairs("--use", self.uses, last=True)),
            ("--skip-rule", "rules_off", (*recipe.rules_off, *(self.rules_off or ()))),
        ]
        for flag, name, value in changes:
            try:
                recipe = recipe.changed(**{name: value})
            except InputError as error:
                raise InputError(f"{flag}: {str(error).partition(': ')[2]}") from error
        return recipe

    @cached_property
    def intake(self) -> Intake:
        try:
            return intake_of(self.cache, self.study.sources, self.study.recipe)
        except Question as question:
            flags = " or ".join(f"{_flag(question.setting)} {option}" for option in question.options)
            raise InputError(f"{question} Add {flags}.") from question
        except UndecidedTypes as error:
            raise InputError(f"{error} Use --kind VALUE=failure|pm|replacement|ignore.") from error

    def notes(self) -> list[str]:
        """What was assumed, changed or left out, for standard error."""
        intake, seen = self.intake, {work.value.casefold() for work in self.intake.types}
        notes = [
            f"Work type {quoted(t.value)} was read as {t.kind} ({t.reason.lower()}). Confirm or change it with --kind."
            for t in intake.types
            if t.basis == "suggested"
        ]
        notes += [
            f"Work type {quoted(t.value)} is unknown, and was left out. Set it with --kind."
            for t in intake.types
            if t.kind is None
        ]
        notes += [
            f"--kind names {quoted(value)}, which is not in the file."
            for value in pairs("--kind", self.kinds, last=True)
            if value.casefold() not in seen
        ]
        changed = intake.reasons().query("outcome != 'kept' and reason != 'Headings'")
        notes += [
            f"{counted(rows, 'row')} {outcome}: {reason.lower()}." for outcome, reason, rows in changed.to_numpy()
        ]
        return [intake.age_basis, *notes, *intake.notes]


def takes_input(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command whose first parameter is an `Input` all of its options, and print the notes once it succeeds."""
    shared = list(inspect.signature(Input).parameters.values())
    own = list(inspect.signature(command).parameters.values())[1:]

    @wraps(command)
    def with_input(**values: Any) -> None:
        given = Input(**{parameter.name: values.pop(parameter.name) for parameter in shared})
        command(given, **values)
        for note in given.notes():
            typer.echo(f"Note: {note}", err=True)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in (shared[0], *own, *shared[1:])
    ]
    with_input.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_input.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_input
