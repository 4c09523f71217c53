"""An answer in two parts, so that no page has to find where its first sentence ends."""

from typing import NamedTuple


class Answer(NamedTuple):
    """`headline` is one sentence."""

    headline: str
    detail: str = ""

    def __str__(self) -> str:
        return joined(*self)


def joined(*sentences: str) -> str:
    """Those that are not empty, as a paragraph."""
    return " ".join(filter(None, sentences))
