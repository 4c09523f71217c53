"""The files in `vocabulary/` as terms: each word or phrase, with its plain name and its part in a sentence."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

ENGLISH, IBERIAN = "english", "spanish-portuguese"

NOUNS = frozenset({"assemblies", "parts", "general", "small"})
NAMING = NOUNS | {"fluids", "qualifiers"}
"""The kinds of term that a component's name is made of."""
_GROUPED = ("assemblies", "parts", "general", "small", "fluids", "qualifiers", "positions")
_LISTED = ("actions", "intentions", "failure_modes", "vague_failure_modes")


@dataclass(eq=False, slots=True)
class Term:
    """`kind` is the table of the vocabulary file that lists it, or for a link its key there.

    `group` is a part's subsystem, a position's dimension, or the part that a numbering word implies. Terms are
    shared and compared by identity, which is quick: do not change one.
    """

    kind: str
    name: str
    group: str = ""
    words: str = ""


@cache
def vocabulary_file(name: str) -> dict[str, Any]:
    """The content of one file. Do not change it."""
    return tomllib.loads((Path(__file__).parent / "vocabulary" / f"{name}.toml").read_text("utf-8"))


def entries_of(text: str) -> list[list[str]]:
    """The entries of a list, each as its name and then its other spellings."""
    return [[" ".join(form.split()) for form in entry.split("=")] for entry in text.split(",") if entry.strip()]


def _terms(content: dict[str, Any]) -> Iterator[tuple[str, Term]]:
    for kind, words in content["links"].items():
        yield from ((word, Term(kind, word)) for word, *_ in entries_of(words))
    for kind in _GROUPED:
        for group, text in content[kind].items():
            for forms in entries_of(text):
                yield from ((form, Term(kind, forms[0], "" if group == "Any" else group)) for form in forms)
    for kind in _LISTED:
        for name, text in content[kind].items():
            yield from ((word, Term(kind, name)) for word, *_ in entries_of(text))
    yield from ((word, Term("numbering", word, part)) for word, part in content["numbering"].items())


@dataclass(frozen=True, eq=False)
class Lexicon:
    """`longest` has, by the first word of a phrase and then by its second, the most words of such a phrase."""

    terms: dict[str, Term]
    longest: dict[str, dict[str, int]]
    systems: dict[str, str]
    symptoms: dict[str, str]
    head_first: bool

    def terms_in(self, words: Sequence[str]) -> list[Term]:
        """The longest term at each place. A word that is not listed is a `number` or `unknown`."""
        found, at, count, terms, longest = [], 0, len(words), self.terms, self.longest
        while at < count:
            word, size = words[at], 1
            term = terms.get(word) or _unlisted(word)
            if word in longest and at + 1 < count and words[at + 1] in longest[word]:
                for length in range(min(longest[word][words[at + 1]], count - at), 1, -1):
                    if phrase := terms.get(" ".join(words[at : at + length])):
                        term, size = phrase, length
                        break
            found.append(term)
            at += size
        return found


@lru_cache(maxsize=2**14)
def _unlisted(word: str) -> Term:
    return Term("number" if word.isdigit() else "unknown", word, "", word)


@cache
def lexicon(language: str = ENGLISH, plant: bool = False) -> Lexicon:
    """English, with another language's words laid over it. Sites mix the two."""
    english, content = vocabulary_file(ENGLISH), vocabulary_file(language)
    terms = dict(_terms(english))
    if language != ENGLISH:
        terms |= {form: term for form, term in _terms(content) if form != term.name or form not in terms}
        terms |= {form: term for form, term in _terms(content) if term.kind in content["links"]}
        terms |= {} if plant else {word: terms[name] for word, name in content["on_mobile_equipment"].items()}
    terms = {form: replace(term, words=form) for form, term in terms.items()} | {",": Term("comma", ",", "", ",")}
    longest: dict[str, dict[str, int]] = {}
    for first, *rest in map(str.split, terms):
        if rest:
            seconds = longest.setdefault(first, {})
            seconds[rest[0]] = max(seconds.get(rest[0], 0), len(rest) + 1)
    return Lexicon(terms, longest, english["systems"], english["symptoms"], language != ENGLISH)


@cache
def shorthand(language: str) -> dict[str, str]:
    """What each abbreviation or other spelling stands for."""
    return {form: forms[0] for forms in entries_of(vocabulary_file(language)["shorthand"]) for form in forms[1:]}
