"""The subsystem of a job's text: its component's, or else that of its strongest keyword."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reliability_core.arrays import Bools, Ints, Texts, run_starts
from reliability_core.intake.job_text.keywords import BUILT_IN, COMMON_WORDS, FOR_PLANT, NOT_TYPOS, OTHER
from reliability_core.intake.job_text.lexicon import ENGLISH, entries_of, vocabulary_file
from reliability_core.intake.reading.text import plain, words_of

_WEAK, _WEAK_PHRASE, _WORD, _PHRASE, _CUSTOM = 1, 2, 3, 4, 10
_RULED = "\0ruled"
_ON_PLANT = {
    "Drivetrain": "Drive",
    "Body and frame": "Structure",
    "Electrical": "Electrical",
    "Lubrication": "Lubrication",
}
_PLANT_PARTS = {
    name: subsystem
    for subsystem, names in vocabulary_file(ENGLISH)["on_fixed_plant"].items()
    for name, *_ in entries_of(names)
}


@dataclass(frozen=True, eq=False)
class _Words:
    """The words of many texts, end to end: word i is `vocabulary[code[i]]`, in text `text[i]`."""

    vocabulary: list[str]
    code: Ints
    text: Ints


def _split(texts: pd.Series, digits: bool = False) -> _Words:
    spaced = pc.split_pattern(pc.utf8_lower(pa.array(texts, pa.large_string())), " ")
    # Punctuation is split off once for each different chunk, which is far quicker than a pattern over all the text.
    chunks = pc.list_flatten(spaced).dictionary_encode()
    chunks = chunks.combine_chunks() if isinstance(chunks, pa.ChunkedArray) else chunks
    pieces = pc.split_pattern_regex(chunks.dictionary, r"[^\pL\pM\pN]+" if digits else r"[^\pL\pM]+")
    distinct = pc.list_flatten(pieces).dictionary_encode()
    coded = pa.LargeListArray.from_arrays(pieces.offsets.cast(pa.int64()), distinct.indices).take(chunks.indices)
    vocabulary = [plain(word) for word in distinct.dictionary.to_pylist()]
    code = pc.list_flatten(coded).to_numpy().astype(np.int64)
    text = np.asarray(pc.list_parent_indices(spaced))[np.asarray(pc.list_parent_indices(coded))]
    real = np.array([bool(word) for word in vocabulary], dtype=bool)[code]
    return _Words(vocabulary, code[real], text[real])


def dictionary(custom: Mapping[str, str], plant: bool = False) -> dict[tuple[str, ...], tuple[str, int]]:
    """Each keyword's words, with its subsystem and strength. The user's outrank the rest; an empty one removes."""
    entries = {}
    for keyword, subsystem in (FOR_PLANT if plant else BUILT_IN).items():
        words = tuple(words_of(keyword))
        strengths = (_WEAK, _WEAK_PHRASE) if keyword.endswith("?") else (_WORD, _PHRASE)
        entries[words] = (subsystem, strengths[len(words) > 1])
    entries |= {words: (name, _CUSTOM + len(words)) for key, name in custom.items() if (words := tuple(words_of(key)))}
    return {words: entry for words, entry in entries.items() if entry[0]}


def classify(texts: pd.Series, custom: Mapping[str, str], plant: bool = False) -> Texts:
    """The subsystem of each text's strongest keyword; of the first, among equals; `OTHER` with none."""
    codes, distinct = pd.factorize(texts)
    entries = dictionary(custom, plant)
    words = _split(pd.Series(distinct), digits=any(c.isdigit() for keyword in custom for c in keyword))
    known = sorted({word for keyword in entries for word in keyword})
    number = {word: i for i, word in enumerate(known)}
    speller = _Speller(known)
    meant = np.array([number.get(speller.meant(word), -1) for word in words.vocabulary], dtype=np.int64)[words.code]
    names = [OTHER, *dict.fromkeys(name for name, _ in entries.values())]
    strength, name = np.zeros(len(meant), dtype=np.int8), np.zeros(len(meant), dtype=np.int32)
    order = np.flatnonzero(meant >= 0)
    order = order[np.argsort(meant[order].astype(np.int16 if len(known) < 32_000 else np.int64), kind="stable")]
    edges = np.searchsorted(meant[order], np.arange(len(known) + 1))
    for keyword, (subsystem, power) in sorted(entries.items(), key=lambda entry: entry[1][1]):
        at = order[edges[number[keyword[0]]] : edges[number[keyword[0]] + 1]]
        for step, word in enumerate(keyword[1:], 1):
            at = at[at + step < len(meant)]
            at = at[(meant[at + step] == number[word]) & (words.text[at + step] == words.text[at])]
        strength[at], name[at] = power, names.index(subsystem)
    hits = np.flatnonzero(strength)
    hits = hits[np.argsort(words.text[hits] * 128 - strength[hits], kind="stable")]
    best = hits[run_starts(words.text[hits])]
    found = np.zeros(len(distinct), dtype=np.int64)
    found[words.text[best]] = name[best]
    return np.array(names, dtype=object)[found][codes]


def by_component(jobs: pd.DataFrame, by_keyword: Texts, custom: Mapping[str, str], plant: Bools) -> Texts:
    """The subsystem of each job's component, where it has one and the text holds none of the user's keywords.

    `jobs` has `description`, `head`, and the component's subsystem on mobile equipment as `read_subsystem`.
    """
    read = jobs["read_subsystem"].to_numpy(dtype=object, copy=True)
    if plant.any():
        by_head, by_text = classify(jobs["head"][plant], _PLANT_PARTS, plant=True), by_keyword[plant]
        alike = jobs["read_subsystem"][plant].map(_ON_PLANT).fillna("").to_numpy()
        read[plant] = np.where(by_head != OTHER, by_head, np.where(by_text != OTHER, by_text, alike))
    if custom:
        ruled = classify(jobs["description"], dict.fromkeys(custom, _RULED)) == _RULED
        read[ruled] = ""
    return np.where(read != "", read, by_keyword)


class _Speller:
    """Maps plurals, and words one slip away from a keyword of six letters or more, to that keyword."""

    def __init__(self, known: list[str]) -> None:
        self._known = set(known)
        self._near = {short: word for word in known if len(word) >= 6 for short in (*self._shortened(word), word)}

    @staticmethod
    def _shortened(word: str) -> list[str]:
        return [word[:i] + word[i + 1 :] for i in range(1, len(word))]

    def meant(self, word: str) -> str:
        forms = (word, word.removesuffix("s"), word.removesuffix("es") if len(word) > 5 else word)
        exact = next((form for form in forms if form in self._known and (form == word or len(form) > 2)), None)
        if exact or not 5 <= len(word) <= 20 or any(form in NOT_TYPOS or form in COMMON_WORDS for form in forms):
            return exact or ""
        slips = (short for form in forms[:2] for short in (form, *(self._shortened(form) if len(form) > 5 else ())))
        return next((self._near[short] for short in slips if short in self._near), "")


@cache
def _parts() -> tuple[set[tuple[str, ...]], _Speller]:
    keywords = {*dictionary({}), *dictionary({}, plant=True)}
    return keywords, _Speller(sorted({word for keyword in keywords for word in keyword}))


def names_a_part(text: str) -> bool:
    """Whether one short text holds a keyword of either dictionary."""
    keywords, speller = _parts()
    words = [speller.meant(word) for word in words_of(text[:200])]
    return any(tuple(words[i : i + size]) in keywords for i in range(len(words)) for size in (1, 2))


def commonest_words(texts: pd.Series, most: int = 24) -> dict[str, int]:
    """The words that most of the texts share, with how many texts have each: candidates for a rule."""
    words = _split(texts.iloc[:200_000].reset_index(drop=True))
    pairs = pd.DataFrame({"text": words.text, "word": np.array(words.vocabulary, dtype=object)[words.code]})
    counts = pairs.drop_duplicates()["word"].value_counts()
    useful = [(word, int(count)) for word, count in counts.items() if len(word) > 2 and word not in COMMON_WORDS]
    return dict(sorted(useful, key=lambda pair: (-pair[1], pair[0]))[:most])
