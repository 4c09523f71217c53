"""The answers that the dashboard remembers for each set of headings. Commands never read them."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from reliability_core.documents import Strict, checked, versioned_json
from reliability_core.errors import InputError
from reliability_core.intake.meaning.kinds import UNTYPED
from reliability_core.intake.meaning.uses import name_pattern
from reliability_core.intake.pipeline import Reading
from reliability_core.intake.reading.tables import Table
from reliability_core.intake.recipe import Recipe, Use
from reliability_core.study.disk import write_whole

VERSION = 1


class Layout(Strict):
    """`seen` names the oddities that were accepted.

    Failures and services can share headings. So `uses` goes by `name_pattern`, and has the guess and then the answer.
    """

    format: Literal["minerel-layout"] = "minerel-layout"
    version: Literal[1] = 1
    recipe: Recipe = Recipe()
    uses: dict[str, tuple[Use, Use]] = {}
    seen: tuple[str, ...] = ()

    def with_uses(self, reading: Reading) -> Recipe:
        """The reading's recipe, with the use of each table that looks as it did the last time."""
        answers = []
        for meaning in reading.meanings:
            if meaning.place[0] == "uses" and meaning.certainty != "sure":
                always = set(self.uses.values()) == {(meaning.value, meaning.value)}
                guess, use = self.uses.get(name_pattern(meaning.name), (meaning.value if always else "",) * 2)
                answers += [(meaning.place, use)] if meaning.value in (guess, use) else []
        return reading.recipe.answered(answers)

    def updated(self, reading: Reading) -> "Layout":
        answered = (meaning for meaning in reading.meanings if meaning.place[0] == "uses" and meaning.answered)
        uses = {name_pattern(meaning.name): (meaning.guess.value, meaning.value) for meaning in answered}
        odd = () if isinstance(reading.outcome, InputError) else (oddity.name for oddity in reading.outcome.oddities)
        kinds = {name: kind for name, kind in reading.recipe.kinds.items() if name != UNTYPED}
        recipe = reading.recipe.changed(uses={}, kinds=kinds, keeps_guesses=False)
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
                write_whole(self.folder / f"{key}.json", layout.model_dump_json(indent=1).encode())
