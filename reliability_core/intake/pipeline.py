"""The whole intake: tables and a recipe in; what they were taken to mean, and the event log, out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reliability_core.errors import InputError
from reliability_core.intake.cleaning.steps import Intake, clean
from reliability_core.intake.meaning.mapped import WORK_USES, Mapped
from reliability_core.intake.meaning.mapping import map_tables
from reliability_core.intake.meaning.questions import Meaning, Meanings, OpenQuestions
from reliability_core.intake.reading.tables import Source, Table, read_tables
from reliability_core.intake.recipe import Recipe
from reliability_core.progress import Progress, part_of, silent


@dataclass(frozen=True, eq=False)
class Reading:
    """What was understood of some tables. `outcome` is the intake on today's guesses, or what stopped it."""

    recipe: Recipe
    tables: Sequence[Mapped]
    meanings: tuple[Meaning, ...]
    outcome: Intake | InputError

    @property
    def work(self) -> list[Mapped]:
        return [one for one in self.tables if one.use in WORK_USES]

    @property
    def types(self) -> list[Meaning]:
        return [meaning for meaning in self.meanings if meaning.is_type]

    @property
    def questions(self) -> list[Meaning]:
        return [meaning for meaning in self.meanings if meaning.certainty == "open"]

    @property
    def offered(self) -> list[Meaning]:
        """The guesses that an old study keeps, and that would now be asked about or made otherwise."""
        return [meaning for meaning in self.meanings if meaning.inherited]

    def confirmed(self) -> Recipe:
        """The recipe with every doubtful meaning written in as it now stands."""
        doubtful = [(meaning.place, meaning.value) for meaning in self.meanings if meaning.certainty != "sure"]
        return self.recipe.answered(doubtful).changed(keeps_guesses=False)

    def as_confirmed(self) -> "Reading":
        """What reading the tables again with `confirmed` would give: no figure changes, and no doubt is left."""
        meanings = tuple(m if m.certainty == "sure" else replace(m, answered=True) for m in self.meanings)
        outcome = self.outcome if isinstance(self.outcome, InputError) else replace(self.outcome, meanings=meanings)
        return Reading(self.confirmed(), self.tables, meanings, outcome)

    def intake(self) -> Intake:
        """Raises `OpenQuestions` while there are any."""
        if self.questions:
            raise OpenQuestions(self.questions)
        if isinstance(self.outcome, InputError):
            raise self.outcome.with_traceback(None)
        return self.outcome


def understand(tables: Sequence[Table], recipe: Recipe, progress: Progress = silent) -> Reading:
    """The reading on the likeliest answers. An error in the cleaning is its outcome; one in the mapping is raised."""
    meanings = Meanings(recipe)
    progress(0.0, "Reading the columns")
    mapped = map_tables(tables, meanings)
    try:
        outcome: Intake | InputError = clean(mapped, meanings, progress)
    except InputError as error:
        outcome = error
    return Reading(recipe, mapped, meanings.found, outcome)


def read_export(sources: Sequence[Source], recipe: Recipe | None = None, progress: Progress = silent) -> Intake:
    """The cleaned log of some files, with its ledger. Raises `OpenQuestions` while there are any."""
    recipe = recipe or Recipe()
    tables = read_tables(sources, recipe.encoding, part_of(progress, 0, 0.35))
    return understand(tables, recipe, part_of(progress, 0.35, 1)).intake()
