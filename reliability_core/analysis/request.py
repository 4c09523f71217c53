"""What a command or the API asks for: some files, answers about them, a selection, a model and prices."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache
from reliability_core.analysis.loading import (
    FEWEST_FAILURES,
    analysis_of,
    life_reading_of,
    reading_of,
    require_failures,
)
from reliability_core.analysis.sites import fleet_named, has_unlike_fleets, opening_fleet
from reliability_core.errors import DocumentError, InputError, SettingError
from reliability_core.fleet.scenario import is_scenario
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.lives.reading import LifeReading
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.reading.tables import Source
from reliability_core.intake.recipe import Place, Recipe
from reliability_core.models.model import Effect
from reliability_core.study.files import Study, is_study
from reliability_core.study.settings import NamedForm, Settings


@dataclass(frozen=True)
class Request:
    """`sources` are exports, or a saved study and exports to add to it. `answers` go on top of the recipe."""

    sources: Sequence[Source]
    recipe: Recipe | None = None
    answers: Sequence[tuple[Place, Any]] = ()
    assets: Sequence[str] = ()
    subsystem: str | None = None
    fleet: str | None = None
    cache: ResultCache = field(default_factory=ResultCache)

    @cached_property
    def _as_given(self) -> Study:
        first, *others = self.sources
        study = Study.from_bytes(first.data) if is_study(first) else Study(PurePath(first.name).stem, (first,))
        recipe = self.recipe or study.recipe
        for place, value in self.answers:
            try:
                recipe = recipe.answered([(place, (*recipe.rules_off, *value) if place == ("rules_off",) else value)])
            except DocumentError as error:
                raise SettingError(place[0], f": {error.problem}") from error
        saved = study.settings.selection
        selection = saved.changed(assets=self.assets or saved.assets, subsystem=self.subsystem or saved.subsystem)
        settings = study.settings.changed(selection=selection)
        return replace(study, sources=(*study.sources, *others), recipe=recipe, settings=settings)

    @cached_property
    def reading(self) -> Reading:
        study = self._as_given
        if not study.sources:
            raise InputError("This study holds no export. Give one after it.")
        reading = reading_of(self.cache, study.sources, study.recipe)
        unnamed = isinstance(reading.outcome, Intake) and not reading.outcome.log.fleets
        if unnamed and self.fleet not in (None, "all") and not study.recipe.fleets_from:
            return reading_of(self.cache, study.sources, study.recipe.changed(fleets_from="prefix"))
        return reading

    @cached_property
    def life_reading(self) -> LifeReading | None:
        """The files as tables of lives. `None` for a study that has a table of its own, which is taken instead."""
        study = self._as_given
        if not study.sources or (len(self.sources) == 1 and study.settings.component.table.rows):
            return None
        return life_reading_of(self.cache, study.sources, study.recipe)

    @property
    def settings(self) -> Settings:
        """Those of a saved study, with the request's selection."""
        return self._as_given.settings

    @property
    def is_scenario(self) -> bool:
        return is_scenario(self.sources[0].name, self.sources[0].data)

    @property
    def intake(self) -> Intake:
        return self.reading.intake()

    def _with_fleet(self, fleet: str | None) -> Study:
        settings = self._as_given.settings
        settings = settings.changed(selection=settings.selection.changed(fleet=fleet))
        return replace(self._as_given, recipe=self.reading.recipe, settings=settings)

    @cached_property
    def whole_study(self) -> Study:
        """Narrowed only as the request, or a saved study, says."""
        log, saved = self.intake.log, self._as_given.settings.selection.fleet
        return self._with_fleet(saved if self.fleet is None else fleet_named(log, self.fleet))

    @cached_property
    def study(self) -> Study:
        """What models are fitted to. Unlike fleets are not pooled unless that is asked for."""
        chosen = self.fleet is not None or self.assets or is_study(self.sources[0])
        return self.whole_study if chosen else self._with_fleet(opening_fleet(self.intake.log))

    @property
    def leaves_fleet_open(self) -> bool:
        """Whether the file has unlike fleets, and nothing says which is meant."""
        return self.fleet is None and not self.study.settings.selection.assets and has_unlike_fleets(self.intake.log)

    def records(self) -> Analysis:
        """For the events and figures, which a whole site may have together."""
        return analysis_of(self.whole_study, self.cache)

    def analysis(self, repair: str | None = None, pm: str | None = None, covariates: Sequence[str] = ()) -> Analysis:
        """With either effect named, the model is that plain one; with neither, it is chosen."""
        require_failures(self.intake, FEWEST_FAILURES)
        analysis = analysis_of(self.study, self.cache)
        changes: dict[str, object] = {}
        if repair or pm:
            effects = {"repair": Effect.parse(repair or "minimal"), "pm": Effect.parse(pm or "ara-inf")}
            changes["form"] = NamedForm.model_validate({job: str(effect) for job, effect in effects.items()})
        if names := [name.strip() for name in covariates if name.strip()]:
            columns = {name.casefold(): name for name in analysis.log.extra_columns}
            changes["covariates"] = [columns.get(name.casefold(), name) for name in names]
        if not changes:
            return analysis
        models = {name: analysis.settings.model(name).changed(**changes) for name in ("", *analysis.log.subsystems)}
        return replace(analysis, settings=analysis.settings.changed(models=models))
