"""The grades of advice, and the doubts that hold a grade down."""

from collections.abc import Iterable
from enum import IntEnum, auto


class Grade(IntEnum):
    """From the weakest claim to the strongest."""

    CANNOT_TELL = auto()
    KEEP = auto()
    TRIAL = auto()
    CHANGE = auto()


class Doubt:
    """A reason for doubt. `allows` is the strongest advice that can stand with it; a mere caution allows a change."""

    allows: Grade = Grade.CHANGE


def gravest(doubts: Iterable[Doubt]) -> Doubt | None:
    """The first doubt that rules out even a trial, or else the first that rules out a change."""
    grave = (doubt for doubt in doubts if doubt.allows < Grade.CHANGE)
    return min(grave, key=lambda doubt: doubt.allows == Grade.TRIAL, default=None)
