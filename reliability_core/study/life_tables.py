"""A table of component lives as a study holds it."""

import math

from reliability_core.errors import without_flags
from reliability_core.intake.lives.reading import LifeReading, read_lives
from reliability_core.intake.reading.tables import Source, read_tables
from reliability_core.intake.recipe import Recipe
from reliability_core.resources import DATA_FOLDER
from reliability_core.study.settings import Life, LifeTable


def example_table() -> LifeTable:
    """The lives of Diaz and others, Table 3."""
    return life_table(read_lives(read_tables([Source.from_path(DATA_FOLDER / "two-scale-lives.csv")]), Recipe()))


def life_table(reading: LifeReading) -> LifeTable:
    """The lives that were read, with what was assumed of them. Raises while questions are open."""
    rows = tuple(
        Life(
            age=row["age"],
            second=None if math.isnan(row["second"]) else row["second"],
            failed=row["kind"] == "failure",
            planned=row["kind"] == "replacement",
            entry=row["entry"],
            count=int(row["count"]),
            component=row["component"][:200],
        )
        for row in reading.lives().to_dict("records")
    )
    notes = (*(meaning.statement for meaning in reading.assumptions), *reading.notes)
    units = {"unit": reading.unit[:40]} | ({"second_unit": reading.second_unit[:40]} if reading.second_unit else {})
    return LifeTable(rows=rows, notes=tuple(map(without_flags, notes)), **units)
