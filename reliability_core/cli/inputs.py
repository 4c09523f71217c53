"""The options that every command with a FILE shares, and the study that they describe."""

import inspect
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import reading_of
from reliability_core.analysis.sites import fleet_named, has_unlike_fleets, is_site, opening_fleet
from reliability_core.cli.questions import asking, assumption, warning
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.meaning.questions import OpenQuestions
from reliability_core.intake.meaning.uses import stated_use
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study, is_study
from reliability_core.wording.reading import fleet_in_view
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
        str | None, option("--fleet", "NAME", "Only this fleet, or all. Of a whole site, the costliest by default.")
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
            "--use", "TABLE=USE", "What a sheet or file holds: work, failures, services, readings, assets or ignore."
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
    def cache(self) -> ResultCache:
        cache = ResultCache()
        if sys.stderr.isatty():
            cache.report_to(_show_progress)
        return cache

    @cached_property
    def _sources(self) -> list[Source]:
        return [Source.from_path(path) for path in self.files]

    @cached_property
    def _as_given(self) -> Study:
        sources = list(self._sources)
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
        plain = ("date_order", "decimal", "duration_unit", "age_unit", "hours_per_day", "encoding", "zero_costs")
        roles = {_ROLE_ALIASES.get(role.lower(), role.lower()): h for role, h in pairs("--map", self.columns).items()}
        changes = [(_flag(name), name, getattr(self, name)) for name in plain if getattr(self, name) is not None] + [
            ("--map", "columns", roles),
            ("--kind", "kinds", pairs("--kind", self.kinds, last=True)),
            ("--use", "uses", pairs("--use", self.uses, last=True)),
            ("--skip-rule", "rules_off", (*recipe.rules_off, *(self.rules_off or ()))),
        ]
        for key, value in pairs("--set", self.others, last=True).items():
            name, dot, inner = key.partition(".")
            if name not in Recipe.model_fields or bool(dot) != isinstance(getattr(recipe, name), dict):
                raise InputError(f"--set: {quoted(key)} is not a key of a recipe. See File formats in the manual.")
            changes.append(("--set", name, {inner: value} if dot else value))
        for flag, name, value in changes:
            try:
                recipe = recipe.changed(**{name: getattr(recipe, name) | value if isinstance(value, dict) else value})
            except InputError as error:
                raise InputError(f"{flag}: {str(error).partition(': ')[2]}") from error
        return recipe

    @cached_property
    def reading(self) -> Reading:
        study = self._as_given
        reading = reading_of(self.cache, study.sources, study.recipe)
        unnamed = isinstance(reading.outcome, Intake) and not reading.outcome.log.fleets
        if unnamed and self.fleet not in (None, "all") and not study.recipe.fleets_from:
            return reading_of(self.cache, study.sources, study.recipe.changed(fleets_from="prefix"))
        return reading

    @cached_property
    def intake(self) -> Intake:
        try:
            return self.reading.intake()
        except OpenQuestions as error:
            raise InputError(asking(error.questions)) from error

    def _with_fleet(self, fleet: str | None) -> Study:
        settings = self._as_given.settings
        settings = settings.changed(selection=settings.selection.changed(fleet=fleet))
        return replace(self._as_given, recipe=self.reading.recipe, settings=settings)

    @cached_property
    def whole_study(self) -> Study:
        """Narrowed only as the options, or a saved study, say."""
        log, saved = self.intake.log, self._as_given.settings.selection.fleet
        return self._with_fleet(saved if self.fleet is None else fleet_named(log, self.fleet))

    @cached_property
    def study(self) -> Study:
        """What is analysed. A whole site is not pooled unless that is asked for."""
        chosen = self.fleet is not None or self.assets or is_study(self._sources[0])
        return (
            self.whole_study
            if chosen or not is_site(self.intake.log)
            else self._with_fleet(opening_fleet(self.intake.log))
        )

    def write(self, path: Path, data: bytes) -> None:
        if any(path.resolve() == file.resolve() for file in self.files):
            raise InputError("The output would overwrite an input file. Give it another name.")
        try:
            path.write_bytes(data)
        except OSError as error:
            raise InputError(
                f"{quoted(path)} cannot be written: {error.strerror}. Check the folder, and close the file if it is "
                "open."
            ) from error

    def fleet_warnings(self) -> list[str]:
        log = self.intake.log
        unasked = self.fleet is None and not self.study.settings.selection.assets and has_unlike_fleets(log)
        return [f"{fleet_in_view(log, self.study.settings.selection.fleet)} Choose with --fleet."] if unasked else []

    def warnings(self) -> list[str]:
        """What a result rests on that may be wrong."""
        return [*self.intake.warnings, *self.fleet_warnings()]

    def notes(self) -> list[str]:
        """What looks wrong, and what was assumed, changed or left out, for standard error."""
        if not isinstance(intake := self.reading.outcome, Intake):
            return []
        notes = [warning(oddity) for oddity in intake.oddities]
        notes += [assumption(meaning) for meaning in intake.meanings if meaning.certainty == "assumed"]
        seen = {name.casefold() for work in intake.types for name in (work.name, re.split(r" [(/]", work.name)[0])}
        strays = [("--kind", name) for name in pairs("--kind", self.kinds, last=True) if name.casefold() not in seen]
        for name in pairs("--use", self.uses, last=True):
            if not any(stated_use(one.table, Recipe(uses={name: "work"})) for one in self.reading.tables):
                strays.append(("--use", name))
        notes += [f"{flag} names {quoted(name)}, which is not in the file." for flag, name in strays]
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
        analysed = command.__name__ not in ("events", "read")
        for note in [*given.notes(), *(given.fleet_warnings() if analysed else ())]:
            typer.echo(f"Note: {note}", err=True)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in (shared[0], *own, *shared[1:])
    ]
    with_input.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_input.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_input
