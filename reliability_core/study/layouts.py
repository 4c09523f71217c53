"""The answers that the dashboard remembers for each set of headings. Commands never read them."""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from reliability_core.documents import Strict, checked, versioned_json
from reliability_core.errors import InputError
from reliability_core.intake.meaning.uses import name_pattern
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.recipe import Recipe, Use

VERSION = 1


class Layout(Strict):
    """`uses` are by `name_pattern`, since failures and services can share headings. `seen` names accepted oddities."""

    format: Literal["minerel-layout"] = "minerel-layout"
    version: Literal[1] = 1
    recipe: Recipe = Recipe()
    uses: dict[str, Use] = {}
    seen: tuple[str, ...] = ()

    def with_uses(self, reading: Reading) -> Recipe:
        """The reading's recipe, with each table's use where its name, or the guess at it, agrees with the last time."""
        answers = []
        for meaning in reading.meanings:
            if meaning.place[0] == "uses" and not meaning.answered:
                agreed = meaning.value if {meaning.value} == set(self.uses.values()) else None
                use = self.uses.get(name_pattern(meaning.name), agreed)
                answers += [(meaning.place, use)] if use and meaning.certainty != "sure" else []
        return reading.recipe.answered(answers)

    def updated(self, reading: Reading) -> "Layout":
        uses = {name_pattern(m.name): m.value for m in reading.meanings if m.place[0] == "uses" and m.answered}
        odd = () if isinstance(reading.outcome, InputError) else (oddity.name for oddity in reading.outcome.oddities)
        recipe = reading.recipe.changed(uses={}, keeps_guesses=False)
        return self.changed(recipe=recipe, uses=self.uses | uses, seen=sorted({*self.seen, *odd}))


def layout_key(tables: Sequence[Table]) -> str:
    """The same for the same headings, in any order and in any number of files."""
    headings = sorted({tuple(sorted(table.cells)) for table in tables if len(table.cells)})
    return hashlib.sha256(json.dumps(headings).encode()).hexdigest()[:20]


@dataclass
class Layouts:
    """With no folder, as on a shared server, they last as long as the browser's session."""

    folder: Path | None = None
    _held: dict[str, Layout] = field(default_factory=dict)

    def recall(self, key: str) -> Layout | None:
        """One that cannot be read is forgotten, which only costs a confirmation."""
        if self.folder:
            with suppress(OSError, InputError):
                content = versioned_json((self.folder / f"{key}.json").read_bytes(), "layout", VERSION)
                return checked(Layout, content, "layout")
        return self._held.get(key)

    def remember(self, key: str, layout: Layout) -> None:
        self._held[key] = layout
        if self.folder:
            with suppress(OSError):
                self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
                part = self.folder / f"{key}.part"
                part.write_text(layout.model_dump_json(indent=1), encoding="utf-8")
                os.replace(part, part.with_suffix(".json"))
