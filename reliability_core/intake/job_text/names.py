"""The part that a run of nouns names. The thing worked on is its head: "boom cylinder hose" is a hose."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from reliability_core.intake.job_text.lexicon import NOUNS, Lexicon, Term

WHOLE_NAMES = ("assemblies", "parts")
"""The kinds of term that need no word before them."""
_MOST_TERMS = 4
_HAVE_THEIR_OWN_PLUMBING = ("Engine", "Brakes", "Lubrication", "Air system", "Electrical")


class Name(NamedTuple):
    """`head` is the term for the thing itself, and `kind` is that term's. `words` are those that were read."""

    component: str
    subsystem: str
    head: str
    kind: str
    words: str


@lru_cache(maxsize=2**16)
def name_of(run: tuple[Term, ...], place: tuple[Term, ...], worked_on: bool, lexicon: Lexicon) -> Name:
    """`place` is the run that says where the part is. `worked_on` lets a fluid be the head, as in an oil change."""
    terms = _head_last(run[::-1] if lexicon.head_first else run, worked_on)
    read = list(run)
    if place and terms[0].kind not in WHOLE_NAMES and not any(term.group for term in terms[:-1]):
        terms = [*_head_last(place[::-1] if lexicon.head_first else place, False), *terms]
        read += place
    terms = _compounded(terms, lexicon)
    head = terms[-1]
    first = len(terms) - 1
    while first > max(len(terms) - _MOST_TERMS, 0) and terms[first].kind not in WHOLE_NAMES:
        first -= 1
    component = " ".join([word for word, _ in groupby(" ".join([term.name for term in terms[first:]]).split())])
    if head.kind == "qualifiers" or (head.kind == "fluids" and not worked_on):
        systems = (lexicon.systems.get(name) for name in (component, *(term.name for term in terms)))
        component = next(filter(None, systems), "")
    return Name(component, _subsystem(terms), head.name, head.kind, " ".join([term.words for term in read]))


def _head_last(run: Sequence[Term], worked_on: bool) -> list[Term]:
    """Catalogues put the head first, as in "cylinder, boom"; and "engine oil pressure" is about the engine."""
    heads = [
        i for i, t in enumerate(run) if t.kind in NOUNS or t.kind == "unknown" or (worked_on and t.kind == "fluids")
    ]
    if not heads:
        return list(run)
    at = heads[-1]
    if run[at].kind == "assemblies":
        at = next((i for i in reversed(heads) if run[i].kind != "assemblies" and run[i].name != "drive"), at)
    after = [term for term in run[at + 1 :] if term.group and term.kind != "fluids"]
    return [*run[:at], *(() if run[at].kind in WHOLE_NAMES else after), run[at]]


def _compounded(terms: Sequence[Term], lexicon: Lexicon) -> list[Term]:
    """Neighbours that make a listed name, once they are spelled out and in order, become that name."""
    joined: list[Term] = []
    for term in terms:
        while joined and (known := lexicon.terms.get(f"{joined[-1].name} {term.name}")) and known.kind in NOUNS:
            term = known
            joined.pop()
        joined.append(term)
    return joined


def _subsystem(terms: Sequence[Term]) -> str:
    """A sensor is electrical wherever it is. A hose on a boom is hydraulic, and one on a radiator is the engine's."""
    head = terms[-1]
    owners = [term for term in reversed(terms[:-1]) if term.group]
    if not owners or head.kind in WHOLE_NAMES or head.group in ("Electrical", "Brakes"):
        return head.group
    owner = next((term for term in owners if term.kind != "small"), owners[0])
    if head.group == "Drivetrain" and owner.kind == "qualifiers" and owner.group not in _HAVE_THEIR_OWN_PLUMBING:
        return head.group
    if head.group == "Hydraulics" and owner.group not in _HAVE_THEIR_OWN_PLUMBING:
        return owner.group if owner.group == "Drivetrain" and owner.kind in NOUNS else head.group
    return owner.group
