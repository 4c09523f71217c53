"""Read a job's text: which component, where, what was done to it, and how it had failed."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import pandas as pd

from reliability_core.intake.job_text.lexicon import ENGLISH, IBERIAN, NAMING, NOUNS, Lexicon, Term, lexicon
from reliability_core.intake.job_text.names import WHOLE_NAMES, Name, name_of
from reliability_core.intake.job_text.positions import position_in, with_positions
from reliability_core.intake.job_text.spelling import foreignness, words_in

ACTIONS = ("replace", "repair", "adjust", "inspect", "service", "other")
"""Of several actions on one part, the first of these counts: "inspect and replace" is a replacement."""
_READ = 240
"""Characters. A long text says what the job was at its start, and then tells its story."""
_INSIDE_A_NAME = ("filler", "positions", "numbering")
_BEFORE_AN_OBJECT = (*_INSIDE_A_NAME, "failure_modes", "vague_failure_modes", "number", "measure")
_MAY_JOIN = frozenset({"actions", "place", "failure_modes", "vague_failure_modes"})
_DRY = ("Attachment", "Body and frame")
"""A hydraulic leak on the boom is no fault of the boom."""
_IMPLIED = "implied"
_NO_NAME = Name("", "", "", "", "")


class Job(NamedTuple):
    """Each is empty where the text does not say. `subsystem` is the one on mobile equipment.

    `phrase` is the words that the component was read from, or else those that were not understood. `head` is the term
    for the thing itself, and `kind` its table in the vocabulary. `also` has the component and the position of each
    further unit that the same job replaced.
    """

    component: str = ""
    position: str = ""
    action: str = ""
    failure_mode: str = ""
    subsystem: str = ""
    phrase: str = ""
    head: str = ""
    kind: str = ""
    also: tuple[tuple[str, str], ...] = ()


@dataclass(eq=False, slots=True)
class _Run:
    """Terms that name one thing, from `start` to just before `stop` among the text's terms."""

    start: int
    stop: int
    terms: tuple[Term, ...]
    has_noun: bool


def read_jobs(texts: pd.Series, plant: bool = False) -> pd.DataFrame:
    """The fields of `Job` for each text, under the same index. A bare "pos 4" is a tyre only if others name tyres."""
    # Most texts differ only in an id or an order's number.
    short = texts.astype("string[pyarrow]").str.slice(0, _READ)
    codes, distinct = pd.factorize(short.str.replace("[0-9]{3,}", "000", regex=True))
    seen: dict[str, int] = {}
    places = [seen.setdefault(_words(text), len(seen)) for text in distinct.tolist()]
    # Plain tuples of text are no work for the garbage collector.
    jobs = [tuple(_job(words, lexicon(language, plant), plant)) for language, *words in map(str.split, seen)]
    table = pd.DataFrame(jobs, columns=Job._fields, dtype=object)
    implied = table["kind"] == _IMPLIED
    unheard_of = implied & ~table["head"].isin(table.loc[~implied, "head"].unique())
    table.loc[unheard_of, ["component", "subsystem", "head", "kind"]] = ""
    return table.take(pd.Series(places, dtype=int).to_numpy()[codes]).set_axis(texts.index)


def read_job(text: str, plant: bool = False) -> Job:
    """What one text says. "C/O L/H F/DRIVE" is the final drive, on the left, replaced."""
    language, *words = _words(text).split()
    return _job(words, lexicon(language, plant), plant)


def terms_of(text: str) -> list[Term]:
    """The text as the vocabulary's terms, in order."""
    language, *words = _words(text).split()
    return with_positions(lexicon(language).terms_in(words))


def names_one_thing(text: str) -> bool:
    """Whether a text names at most one part, or one list of parts, and has no word that might be another."""
    terms = terms_of(text)
    parts = [run for run in _runs(terms, False) if run.has_noun]
    listed = _listed_with(parts[0], parts, terms) if parts else []
    return len(parts) == len(listed) and not any(term.kind == "unknown" and _may_be_a_noun(term) for term in terms)


def _words(text: str) -> str:
    """The text's language, and then its words."""
    chunks = text[:_READ].split()
    if sum(map(foreignness, chunks)) > 0:
        return " ".join([IBERIAN, *(words_in(chunk, IBERIAN) for chunk in chunks)])
    return " ".join([ENGLISH, *map(words_in, chunks)])


def _job(words: Sequence[str], lexicon: Lexicon, plant: bool) -> Job:
    terms = with_positions(lexicon.terms_in(words))
    kinds = [term.kind for term in terms]
    _join_names(terms, kinds)
    runs = _runs(terms, lexicon.head_first)
    run = _worked_on(runs, kinds)
    action = _action(terms, kinds, runs, run)
    stated = "failure_modes" if "failure_modes" in kinds else "vague_failure_modes"
    mode = terms[kinds.index(stated)].name if stated in kinds else ""
    position = position_in(terms) if "positions" in kinds else ""
    if run is None:
        name = _implied(terms, lexicon) if position and not plant and "unknown" not in kinds else _NO_NAME
        name = name if name.component else _strange(terms, kinds, action)
        subsystem = name.subsystem or lexicon.symptoms.get(mode, "")
        return Job(name.component, position, action, mode, subsystem, name.words, name.head, name.kind)
    if action == "replace" and not _is_object(run, kinds) and _replaces_something_else(run, kinds):
        action = "repair"
    listed, worked_on = _listed_with(run, runs, terms) if "and" in kinds else [run], action in ("replace", "service")
    names = (
        _names(listed, runs, kinds, worked_on, lexicon)
        if len(runs) > 1
        else [name_of(run.terms, (), worked_on, lexicon)]
    )
    name, also = names[0], []
    if action == "replace" and len(listed) > 1:
        edges = [0, *(kinds.index("and", one.stop) if "and" in kinds[one.stop :] else one.stop for one in listed[:-1])]
        places = [position_in(terms[a:b]) for a, b in zip(edges, [*edges[1:], len(terms)], strict=True)]
        places = [place or next(filter(None, places), "") for place in places]
        units = [(one.component, place) for one, place in zip(names, places, strict=True)]
        also = [unit for unit, one in zip(units, names, strict=True) if one.kind in WHOLE_NAMES]
        also = [unit for unit in dict.fromkeys(also) if unit[0] != name.component]
        position = places[0] if also else position
    subsystem = name.subsystem or next((t.group for t in terms if t.kind in NAMING and t.group), "")
    if mode == "leak" and subsystem in _DRY and not runs[0].has_noun:
        subsystem = next((term.group for term in runs[0].terms if term.group), subsystem)
    return Job(name.component, position, action, mode, subsystem, name.words, name.head, name.kind, tuple(also))


def _join_names(terms: list[Term], kinds: list[str]) -> None:
    """Between two nouns, a word can be part of a name: "engine shutdown timer", "stick to bucket hose"."""
    for i in range(1, len(terms) - 1):
        if kinds[i - 1] not in NOUNS or kinds[i] not in _MAY_JOIN or kinds[i + 1] not in NAMING:
            continue
        term, after = terms[i], terms[i + 1]
        if term.kind == "actions":
            joins = term.name in ("adjust", "service", "inspect") and "actions" in kinds[:i]
        elif term.kind == "place":
            ends = kinds[i - 1] == after.kind == "assemblies"
            joins = term.name == "to" and ends and i + 2 < len(terms) and kinds[i + 2] in NAMING
        else:
            joins = (after.kind, after.group) == ("small", "Electrical")
        if joins:
            terms[i], kinds[i] = Term("filler", ""), "filler"


def _replaces_something_else(run: _Run, kinds: Sequence[str]) -> bool:
    """As in "replace bleeder on final drive", or "engine stalls, replace SPS": that repairs the part that is named."""
    at = kinds.index("actions")
    if at < run.start:
        between = [kind for kind in kinds[at : run.start] if kind in ("place", "unknown", "plain")]
        return len(between) > 1 and between[-1] == "place"
    faulty = not {"failure_modes", "vague_failure_modes"}.isdisjoint(kinds[run.stop : at])
    return faulty and next((kind for kind in kinds[at + 1 :] if kind not in _INSIDE_A_NAME), "") == "unknown"


def _runs(terms: Sequence[Term], head_first: bool) -> list[_Run]:
    """A strange word straight after a name is its head: an "engine widget" is no engine."""
    runs: list[_Run] = []
    held: list[Term] = []
    start = stop = 0
    noun = False
    for i, term in enumerate(terms):
        kind = term.kind
        if kind in NAMING or (kind == "unknown" and held and stop == i and not head_first and _may_be_a_noun(term)):
            if noun and kind in WHOLE_NAMES and _begins_a_place(term, terms[i - 1], held[-1]):
                runs.append(_Run(start, stop, tuple(held), noun))
                held = []
            start, stop, noun = start if held else i, i + 1, noun or kind in NOUNS or kind == "unknown"
            held.append(term)
        elif held and kind not in _INSIDE_A_NAME and (kind != "comma" or noun) and (kind != "unknown" or stop < i):
            runs.append(_Run(start, stop, tuple(held), noun))
            held, noun = [], False
    return [*runs, _Run(start, stop, tuple(held), noun)] if held else runs


def _begins_a_place(term: Term, before: Term, last: Term) -> bool:
    """With no word for "on", as in "hose LH turbo" and "hose boom cylinder"."""
    sided = before.kind == "positions" and last.kind != "assemblies"
    return sided or (term.kind == "assemblies" and last.kind == "small")


def _may_be_a_noun(term: Term) -> bool:
    return len(term.name) > 3 and term.name.isascii() and not term.name.endswith(("ed", "ing", "ly"))


def _is_object(run: _Run, kinds: Sequence[str]) -> bool:
    """Whether an action comes straight before the run."""
    at = run.start - 1
    while at >= 0 and kinds[at] in _BEFORE_AN_OBJECT:
        at -= 1
    return at >= 0 and kinds[at] == "actions"


def _worked_on(runs: Sequence[_Run], kinds: Sequence[str]) -> _Run | None:
    """The first part that an action is done to; else the first part; else the first system or fluid."""
    if len(runs) < 2:
        return runs[0] if runs else None
    parts = [run for run in runs if run.has_noun]
    first = runs[0]
    # "Change oil in final drive" is about the oil, and "repair oil leak on final drive" is not.
    fluid = not first.has_noun and first.terms[-1].kind == "fluids" and kinds[first.stop] != "failure_modes"
    if fluid and _is_object(first, kinds):
        return first
    objects = (run for run in parts if _is_object(run, kinds))
    return next(chain(objects, parts, (run for run in runs if any(t.group for t in run.terms)), runs))


def _action(terms: Sequence[Term], kinds: Sequence[str], runs: Sequence[_Run], run: _Run | None) -> str:
    """An action that is done to another part does not count: "repair engine and replace hose" repairs the engine."""
    if "intentions" in kinds:
        return "other"
    if "actions" not in kinds:
        return ""
    if kinds.count("actions") == 1:
        return terms[kinds.index("actions")].name
    others = (other for other in runs if run and other.start > run.start and other.terms != run.terms)
    end = next((other.start for other in others if _is_object(other, kinds)), None)
    found = [i for i, kind in enumerate(kinds[:end]) if kind == "actions"]
    own = found[:-1] if end and len(found) > 1 else found
    # "Inspect engine for replacement" replaces nothing yet.
    done = [i for i in own if i == own[0] or terms[i - 1].name not in ("for", "before")]
    return min([terms[i].name for i in done], key=ACTIONS.index)


def _listed_with(run: _Run, runs: Sequence[_Run], terms: Sequence[Term]) -> list[_Run]:
    listed = [run]
    for later in runs[runs.index(run) + 1 :]:
        between = {term.kind for term in terms[listed[-1].stop : later.start]}.difference(_INSIDE_A_NAME)
        if between != {"and"}:
            break
        listed.append(later)
    return listed


def _names(
    listed: Sequence[_Run], runs: Sequence[_Run], kinds: Sequence[str], worked_on: bool, lexicon: Lexicon
) -> list[Name]:
    """Those of a list can share a head, as in "boom and stick cylinders" or "engine and transmission oil"."""
    last = listed[-1]
    after = next((run for run in runs if run.start >= last.stop), None)
    between = set(kinds[last.stop : after.start]).difference(_BEFORE_AN_OBJECT) if after else None
    before = next((run.terms for run in runs if run.start < listed[0].start and run.has_noun), ())
    place = after.terms if after and between in (set(), {"place"}, {"comma"}) else before
    place = () if all(term.kind == "fluids" and not term.group for term in place) else place
    names = [name_of(last.terms, place, worked_on, lexicon)]
    shared = lexicon.terms.get(names[0].component.rpartition(" ")[2])
    for run in reversed(listed[:-1]):
        terms = run.terms
        if shared and " " in names[-1].component and not lexicon.head_first:
            owned = shared.kind in ("small", "fluids") and last.terms[0].kind in ("assemblies", "qualifiers")
            open_ended = terms[-1].kind == "qualifiers" or (owned and terms[-1].kind == "assemblies")
            if open_ended or f"{terms[-1].name} {shared.name}" in lexicon.terms:
                terms = (*terms, shared)
        names.append(name_of(terms, place, worked_on, lexicon))
    return names[::-1]


def _strange(terms: Sequence[Term], kinds: Sequence[str], action: str) -> Name:
    """The words that are not listed. Those that were replaced or repaired are taken for the component as they stand."""
    strange = [i for i, term in enumerate(terms) if term.kind == "unknown" and len(term.name) > 2][:3]
    words = [terms[i].name for i in strange]
    together = bool(strange) and strange[-1] - strange[0] < len(strange) and _may_be_a_noun(terms[strange[-1]])
    if together and action in ("replace", "repair") and _is_object(_Run(strange[0], strange[-1], (), True), kinds):
        head = words[-1].removesuffix("s") if words[-1][-2] not in "sui" else words[-1]
        return Name(" ".join([*words[:-1], head]), "", head, "unknown", " ".join(words))
    return _NO_NAME._replace(words=" ".join(words))


def _implied(terms: Sequence[Term], lexicon: Lexicon) -> Name:
    """A numbered position with no part: "replace pos 4" is a tyre."""
    for term in terms:
        if term.kind == "numbering" and term.group:
            name = name_of((lexicon.terms[term.group],), (), False, lexicon)
            return name._replace(kind=_IMPLIED, words=term.name)
    return _NO_NAME
