"""The one gate that every guess passes through, so that none is ever taken for knowledge."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from reliability_core.errors import InputError
from reliability_core.intake.recipe import Place, Recipe
from reliability_core.words import lower_first

Certainty = Literal["open", "assumed", "sure"]
"""Nothing is analysed on an `open` guess. An `assumed` one is stated beside the result. A `sure` one needs no word."""


class Guess(NamedTuple):
    """`reason` is for the user. `basis` marks the guesses that a later step treats apart."""

    value: str
    certainty: Certainty
    reason: str
    basis: Literal["totals", "no evidence"] | None = None


@dataclass(frozen=True)
class Meaning:
    """What one thing in an export is taken to mean. `options` has a label for each value that it could take.

    `value` is the one in use: the recipe's if `answered`, else the guess, or in an old study its old reading.
    """

    place: Place
    subject: str
    options: Mapping[str, str]
    guess: Guess
    value: str
    answered: bool = False
    inherited: bool = False
    rows: int = 0
    examples: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.place[-1]

    @property
    def is_type(self) -> bool:
        return self.place[0] == "kinds"

    @property
    def certainty(self) -> Certainty:
        return "sure" if self.answered else "assumed" if self.inherited else self.guess.certainty

    @property
    def reason(self) -> str:
        return "Chosen by the user" if self.answered else self.guess.reason

    @property
    def question(self) -> str:
        return f"What is {lower_first(self.subject)}? {self.guess.reason}."

    @property
    def statement(self) -> str:
        taken = f"{self.subject} was taken to be {self.options[self.value]}"
        if not self.inherited:
            return f"{taken}. {self.reason}."
        rival = f", and it may be {self.options[self.guess.value]}" if self.guess.value != self.value else ""
        return f"{taken}, as when the study was saved. That was a guess{rival}. {self.reason}."


class OpenQuestions(InputError):
    """The file can be read in more than one way. Each of `questions` says where its answer goes in the recipe."""

    def __init__(self, questions: Sequence[Meaning]) -> None:
        super().__init__(" ".join(meaning.question for meaning in questions))
        self.questions = tuple(questions)


class Meanings:
    """Gathers the meanings while an export is read. Reading goes on with the guesses, so all questions come at once."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self._found: dict[Place, Meaning] = {}

    @property
    def found(self) -> tuple[Meaning, ...]:
        return tuple(self._found.values())

    def settle(
        self,
        place: Place,
        subject: str,
        options: Mapping[str, str],
        guess: Guess,
        *,
        released: str | None = None,
        answer: str | None = None,
        rows: int = 0,
        examples: Sequence[str] = (),
    ) -> str:
        """The value to use. `released` is what a study of format 1 took, where that can differ from the guess.

        `answer` is the recipe's answer, if it stands somewhere other than at `place`.
        """
        answer = self.recipe.answer_at(place) if answer is None else answer
        old = guess.value if released is None else released
        inherited = answer is None and self.recipe.keeps_guesses and (old != guess.value or guess.certainty == "open")
        value = answer if answer is not None else old if inherited else guess.value
        labels = dict(options) | {name: name for name in (value, guess.value) if name not in options}
        meaning = Meaning(place, subject, labels, guess, value, answer is not None, inherited, rows, tuple(examples))
        # Several tables can raise the same point. The most doubtful speaks for all.
        order = ("open", "assumed", "sure")
        self._found[place] = min(self._found.get(place, meaning), meaning, key=lambda m: order.index(m.certainty))
        return value
