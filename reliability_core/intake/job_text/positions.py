"""Where on the machine a job's text puts its part: a side, an end, a level or a number."""

from collections.abc import Mapping, Sequence

from reliability_core.intake.job_text.lexicon import NAMING, Term, lexicon
from reliability_core.words import natural_key

EVERY = ("both", "all")
_DIMENSIONS = ("side", "end", "level", "depth", "number", "code")
_INITIALS = {"l": "left", "r": "right"}
_MAY_PLACE = frozenset({*_INITIALS, *map(str, range(1, 100))})
_NOTHING, _FILLER = Term("plain", ""), Term("filler", "")
_RIGHT_REAR = (Term("positions", "right", "side"), Term("positions", "rear", "end"))


def with_positions(terms: list[Term]) -> list[Term]:
    """The terms, with the numbers and the initials that give a position marked as such."""
    for i in [i for i, term in enumerate(terms) if term.name in _MAY_PLACE]:
        if (term := terms[i]).name not in _MAY_PLACE or term.kind == "positions":
            continue
        before = terms[i - 1] if i else _NOTHING
        after = terms[i + 1] if i + 1 < len(terms) else _NOTHING
        if term.name == after.name == "r":
            # R/R is "remove and replace", unless the text says what was done.
            done = any(other.kind == "actions" for other in terms)
            terms[i : i + 2] = _RIGHT_REAR if done else (Term("actions", "replace"), _FILLER)
        elif term.name in _INITIALS:
            paired = after.name in _INITIALS or after.kind == "and" or before.kind in ("and", "positions")
            last = before.kind in NAMING and (after is _NOTHING or after.kind == "comma")
            if (
                paired
                or last
                or after.kind in (*NAMING, "number")
                or after.name in ("h", "hand", "side", "front", "rear")
            ):
                terms[i] = Term("positions", _INITIALS[term.name], "side", term.name)
                if after.name == "h":
                    terms[i + 1] = _FILLER
        else:
            if before.name == "," and i > 1:
                before = terms[i - 2] if terms[i - 2].kind == "numbering" or terms[i - 2].group == "number" else before
            listed = before.group == "number" or (before.kind == "and" and terms[i - 2].group == "number")
            listed = listed or (after.kind == "and" and i + 2 < len(terms) and terms[i + 2].kind == "number")
            beside = before.kind in NAMING or after.name == "position" or before.words in _INITIALS
            counts = after.kind == "measure" or after.name == "of"
            if before.name == "position" or ((before.kind == "numbering" or listed or beside) and not counts):
                terms[i] = Term("positions", term.name, "number")
    return terms


def position_in(terms: Sequence[Term]) -> str:
    """Such as "left", "right front", "3", "left 1 and left 6" or "both"; or nothing.

    A second side counts only if it is listed with the first: "left hose on right engine" is on the left.
    """
    places: list[dict[str, str]] = [{}]
    every, listing = "", False
    for term in terms:
        if term.kind != "positions":
            listing = term.kind == "and" or (listing and (term.kind in ("filler", "numbering") or term.name == ","))
        elif term.group == "every":
            every = term.name
        else:
            if listing and places[-1].get(term.group, term.name) != term.name:
                places.append({})
            places[-1].setdefault(term.group, term.name)
            listing = True
    if not places[0] or (len(places) == 1 and not every):
        return position_from(places[0]) or every
    if every == "both" and len(places) == 1 and set(places[0]) == {"end"}:
        places = [places[0] | {"side": side} for side in _INITIALS.values()]
    whole = (places[-1] | places[0] | place for place in places)
    return " and ".join(sorted(set(map(position_from, whole)), key=natural_key))


def position_from(dimensions: Mapping[str, str]) -> str:
    """One position as the event log writes it."""
    return " ".join(dimensions[name] for name in _DIMENSIONS if name in dimensions)


def dimensions_of(position: str) -> dict[str, str]:
    """The reverse of `position_from`. A site's own name for a position is its `code`."""
    found = {}
    for word in position.split():
        term = lexicon().terms.get(word, _NOTHING)
        name = "number" if word.isascii() and word.isdigit() else term.group if term.kind == "positions" else ""
        if name not in _DIMENSIONS or name in found:
            return {"code": position}
        found[name] = word
    return found
