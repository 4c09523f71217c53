"""From what a fitter typed to the vocabulary's words: shorthand, endings, slips and words run together."""

import re
from collections import defaultdict
from functools import cache, lru_cache

from reliability_core.intake.job_text.lexicon import ENGLISH, IBERIAN, NAMING, lexicon, shorthand
from reliability_core.intake.reading.text import plain

_PIECE = re.compile(r"[^\W\d_]+|[0-9]+(?:['.][0-9]{3})*|[&+#,;:()]|^[-~/]+$|(?<=[^\W\d_]{5})\.|-$|^-")
_ID = re.compile(r"(?<![^\W_])([a-z]{1,3})-?[0-9]{2,}|[0-9]+(?:[./-][0-9]+){2}|(?<![^\W_])[0-9]+\.[0-9]{1,2}(?![0-9])")
_LETTERS = re.compile(r"[^\W\d_]+")
_SIGNS = {"&": "and", "+": "and", "#": "number"}
_BEFORE_NUMBERS = ("pos", "no", "x", "nr")
_ENDINGS = (("s", ""), ("es", ""), ("ies", "y"), ("ed", ""), ("ed", "e"), ("ing", ""), ("ing", "e"))
_LONGEST_WORD = 24
_ANY_NUMBER = "000"
"""Stands for every number too large to be a position, so that texts which differ only in one are read once."""


def _shortened(word: str) -> list[str]:
    return [word[:i] + word[i + 1 :] for i in range(len(word))]


def _one_slip(typed: str, word: str) -> bool:
    """Whether two words that share a shortened form are one slip apart. Short words are too alike to trust a swap."""
    if len(typed) != len(word):
        return typed[0] == word[0] and max(len(typed), len(word)) >= 5 + (len(typed) < len(word))
    wrong = [i for i in range(len(word)) if typed[i] != word[i]]
    transposed = len(wrong) == 2 and wrong[1] == wrong[0] + 1 and sorted(typed) == sorted(word)
    return transposed or (wrong[0] > 0 and len(word) >= (6 if len(wrong) == 1 else 8))


class _Speller:
    def __init__(self, language: str) -> None:
        terms = lexicon(language).terms
        self.short = shorthand(ENGLISH) | shorthand(language)
        self.known = {word for form in terms for word in form.split()} | {s for s in self.short if " " not in s}
        self._nouns = {form for form, term in terms.items() if term.kind in NAMING}
        dull = {form for form, term in terms.items() if term.kind in ("plain", "filler", "place", "measure", "and")}
        self._alone = {*terms, *self.short}
        self._telling = self._alone - dull
        self._near: dict[str, list[str]] = defaultdict(list)
        self._cut_short: dict[str, list[str]] = defaultdict(list)
        for word in sorted(self.known, key=lambda word: (word not in terms or word in dull, word)):
            for form in (word, *_shortened(word)) if len(word) >= 4 else ():
                self._near[form].append(word)
            for size in range(4, len(word)) if word in terms else ():
                self._cut_short[word[:size]].append(word)

    def listed(self, word: str) -> str:
        """The word as it is listed, without its ending; or nothing."""
        if word.endswith("s") and len(word) > 3 and word not in self.short and word[:-1] in self._nouns:
            return word[:-1]
        if word in self.known:
            return word
        for ending, last in _ENDINGS:
            stem = word[: -len(ending)] + last if word.endswith(ending) else ""
            # "Pumping" and "bolted" are no pump and no bolt.
            if len(stem) > 2 and stem in self.known and (ending[-1] == "s" or stem not in self._nouns):
                return stem
        return ""

    def mended(self, word: str) -> list[str]:
        if not 4 <= len(word) <= _LONGEST_WORD:
            return [word]
        halves = [(word[:cut], self.listed(word[cut:])) for cut in range(len(word) - 3, 1, -1)]
        for first, second in halves:
            sided = first in ("lh", "rh")
            if (len(first) > 2 or sided) and first in self._telling and second in self._telling:
                return [first, second]
        if undoubled := self.listed(re.sub(r"(.)\1(?!.*(.)\2)", r"\1", word)):
            return [undoubled]
        for typed in dict.fromkeys((word, word.removesuffix("s"))):
            for near in (near for form in (typed, *_shortened(typed)) for near in self._near.get(form, ())):
                if _one_slip(typed, near):
                    return [self.listed(near)]
        # A field of 40 characters cuts its last word short.
        if len(whole := self._cut_short.get(word, [])) == 1 and (len(word) > 4 or len(whole[0]) == 5):
            return whole
        return next(([a, b] for a, b in halves if len(a) > 3 and a in self._alone and len(b) > 3), [word])


@cache
def _speller(language: str) -> _Speller:
    return _Speller(language)


@lru_cache(maxsize=2**16)
def _meant(word: str, language: str) -> tuple[str, ...]:
    speller = _speller(language)
    found = [listed] if (listed := speller.listed(word)) else speller.mended(word)
    return tuple(part for one in found for part in speller.short.get(one, one).split())


def _pieces(chunk: str) -> list[str]:
    """A date or a machine's id is only some number: RH120 is a model, and no side."""
    return _PIECE.findall(_ID.sub(lambda found: found[0] if found[1] in _BEFORE_NUMBERS else " 000 ", plain(chunk)))


@lru_cache(maxsize=2**17)
def words_in(chunk: str, language: str = ENGLISH) -> str:
    """The vocabulary's words for a run of characters between spaces. Punctuation that ends a phrase is a comma."""
    speller, pieces, at = _speller(language), _pieces(chunk), 0
    words: list[str] = []
    while at < len(pieces):
        size = min(len(pieces) - at, 3)
        while size > 1 and " ".join(pieces[at : at + size]) not in speller.short:
            size -= 1
        piece = " ".join(pieces[at : at + size])
        if size > 1:
            words += speller.short[piece].split()
        elif piece[0].isdigit():
            words.append(str(int(piece)) if len(piece) <= 2 else _ANY_NUMBER)
        else:
            words += _meant(piece, language) if piece[0].isalpha() else [_SIGNS.get(piece, ",")]
        at += size
    return " ".join(words)


@lru_cache(maxsize=2**17)
def foreignness(chunk: str) -> int:
    """Two for each word that is only Spanish or Portuguese, less one for each that is English."""
    return sum(_foreignness(word) for word in _LETTERS.findall(plain(chunk)) if len(word) > 2 or word == "de")


@lru_cache(maxsize=2**16)
def _foreignness(word: str) -> int:
    own, foreign = _speller(ENGLISH).listed(word), _speller(IBERIAN).listed(word)
    return 2 if foreign and not own else -1 if own not in ("", "motor") else 0


def singular(word: str) -> str:
    """A plural of one of the vocabulary's words without its ending. Any other word is left as it is."""
    listed = _speller(IBERIAN).listed(word)
    return listed if listed and word.endswith("s") and not listed.endswith("s") else word
