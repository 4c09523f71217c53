"""From a study to its event log and its analysis, one cached step at a time."""

from reliability_core.analysis.analysis import Analysis
from reliability_core.analysis.cache import ResultCache, cached
from reliability_core.analysis.sites import on_opening_fleet
from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake
from reliability_core.intake.lives.reading import LifeReading, read_lives
from reliability_core.intake.pipeline import Reading, understand
from reliability_core.intake.reading.tables import Source, Table, read_tables
from reliability_core.intake.recipe import Recipe
from reliability_core.study.files import Study, demo_study
from reliability_core.study.settings import selected
from reliability_core.words import counted, listed, quoted

FEWEST_FAILURES = 3


@cached
def tables_of(cache: ResultCache, sources: tuple[Source, ...], encoding: str | None) -> list[Table]:
    """The files as tables of text."""
    return read_tables(sources, encoding, cache.progress)


@cached
def reading_of(cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe) -> Reading:
    """What the tables mean, with any open questions."""
    return understand(tables_of(cache, sources, recipe.encoding), recipe, cache.progress)


@cached
def life_reading_of(cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe) -> LifeReading:
    """What the files mean as tables of component lives, with any open questions."""
    return read_lives(tables_of(cache, sources, recipe.encoding), recipe)


def confirmed_recipe(cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe) -> Recipe:
    """The recipe with its guesses written in. Its reading is kept too, so that a large file is not cleaned twice."""
    reading = reading_of(cache, sources, recipe).as_confirmed()
    cache.put(reading, reading_of, sources, reading.recipe)
    return reading.recipe


def intake_of(cache: ResultCache, sources: tuple[Source, ...], recipe: Recipe) -> Intake:
    """The cleaned log and its ledger. Raises while questions are open."""
    return reading_of(cache, sources, recipe).intake()


def opened_demo(cache: ResultCache) -> Study:
    """The demo, on the fleet that it opens with."""
    demo = demo_study()
    return on_opening_fleet(demo, intake_of(cache, demo.sources, demo.recipe).log)


def require_failures(intake: Intake, least: int = FEWEST_FAILURES) -> None:
    """One failure is enough to show the records. No test or model can say anything with fewer than three."""
    if intake.log.failures < least:
        others = [quoted(work.name) for work in intake.types if work.value not in ("failure", "start", "end")]
        hint = f" If {listed(others)} means a failure here, set it so (--kind VALUE=failure)." if others else ""
        found = counted(intake.log.failures, "failure") if intake.log.failures else "no failures"
        raise InputError(
            f"The file has {found}, which is too few to analyse. Export a longer period or more assets.{hint}"
        )


def analysis_of(study: Study, cache: ResultCache) -> Analysis:
    """For the study's selection. Nothing is fitted until it is asked for."""
    log, selection = intake_of(cache, study.sources, study.recipe).log, study.settings.selection
    log.require_subsystem(selection.subsystem)
    return Analysis(cache.get(selected, log, selection.changed(subsystem=None)), study.settings, cache)
