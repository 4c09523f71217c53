"""Text without its case, accents and punctuation, and word lists to match it against."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans({"ı": "i", "ß": "ss", "ø": "o", "ł": "l"})
_UNSPACED = re.compile(r"[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u9fff]")


def plain(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold()).translate(_LETTERS)
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


def key_of(text: str) -> str:
    """What is left of a heading without case, accents, spaces and punctuation."""
    return "".join(words_of(text))


@lru_cache(maxsize=8192)
def spaced(text: str) -> str:
    """The plain words of the start of a text, with camelCase split, as `Vocabulary` matches them."""
    return " ".join(words_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200])))


class Vocabulary:
    """Words to look for. `_` joins a phrase and `*` stands for any ending. Scripts with no spaces match anywhere."""

    def __init__(self, entries: str) -> None:
        ordered = sorted(map(plain, entries.split()), key=len, reverse=True)
        loose = [entry for entry in ordered if _UNSPACED.search(entry)]
        whole = "|".join(entry.replace("_", " ").replace("*", r"\w*") for entry in ordered if entry not in loose)
        self.pattern = re.compile("|".join([rf"\b(?:{whole})\b", *loose]))

    def __call__(self, text: str) -> bool:
        """Whether the text holds one of the words."""
        return bool(self.pattern.search(spaced(text)))
