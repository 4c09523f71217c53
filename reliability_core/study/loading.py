"""From a study to its event log and its analysis, one cached step at a time."""

from reliability_core.errors import InputError
from reliability_core.intake.meaning.mapping import Mapped, map_tables
from reliability_core.intake.pipeline import Intake, clean
from reliability_core.intake.reading.tables import Source, Table, read_tables
from reliability_core.intake.recipe import Recipe
from reliability_core.study.analysis import Analysis
from reliability_core.study.cache import ResultCache, cached
from reliability_core.study.files import Study
from reliability_core.study.settings import selected
from reliability_core.words import counted, listed, quoted

FEWEST_FAILURES = 3


@cached
def tables_of(cache: ResultCache, sources: tuple[Source, ...], encoding: str | None) -> list[Table]:
    return read_tables(sources, encoding, cache.progress)


@cached
def mapping_of(cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe) -> list[Mapped]:
    return map_tables(tables_of(cache, sources, recipe.encoding), recipe)


@cached
def intake_of(cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe) -> Intake:
    return clean(mapping_of(cache, sources, recipe), recipe, cache.progress)


def require_failures(intake: Intake) -> None:
    """Refuse a log from which no page could say anything."""
    if intake.log.failures < FEWEST_FAILURES:
        others = [quoted(work.value) for work in intake.types if work.kind not in ("failure", "start", "end")]
        hint = f" If {listed(others)} means a failure here, set it so (--kind VALUE=failure)." if others else ""
        found = counted(intake.log.failures, "failure") if intake.log.failures else "no failures"
        raise InputError(
            f"The file has {found}, which is too few to analyse. Export a longer period or more assets.{hint}"
        )


def analysis_of(study: Study, cache: ResultCache) -> Analysis:
    log, selection = intake_of(cache, study.sources, study.recipe).log, study.settings.selection
    log.require_subsystem(selection.subsystem)
    return Analysis(cache.get(selected, log, selection.changed(subsystem=None)), study.settings, cache)
