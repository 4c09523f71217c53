"""The positions that a component has on a kind of machine, learnt from the positions that its change-outs name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from reliability_core.intake.job_text.positions import EVERY, dimensions_of, position_from
from reliability_core.words import natural_key

_SIDES = ("left", "right")
Place = dict[str, str]
"""A position by its dimensions, as in {"side": "left", "number": "3"}."""


@dataclass(frozen=True)
class Layout:
    """A component with one unnamed position has `("",)`."""

    positions: tuple[str, ...]

    def units_in(self, named: str) -> list[tuple[str, ...]]:
        """For each unit that a job's position stands for, the positions that it can be in."""
        if named == "all" or (named == "both" and len(self.positions) == 2):
            return [(position,) for position in self.positions]
        units = [self._agreeing(place) for place in _places(named)] or [self.positions]
        return list(dict.fromkeys(units))

    def _agreeing(self, place: Place) -> tuple[str, ...]:
        agree = (p for p in self.positions if all(place.get(name, at) == at for name, at in dimensions_of(p).items()))
        return tuple(agree) or self.positions


def layout_of(named: Sequence[str], side_named: float) -> Layout:
    """`named` are the positions of the change-outs. A left implies a right, and a number those before it.

    A word that never varies tells nothing apart, as "front" in "front idler".
    """
    places = [place for position in named for place in _places(position)]
    values = Counter(name for name, _ in {item for place in places for item in place.items()})
    naming = Counter(name for position in named for name in {name for place in _places(position) for name in place})
    telling = {name for name, count in values.items() if count > 1 and naming[name] >= min(2, len(named) / 2)}
    if naming["side"] >= max(side_named * len(named), 1):
        telling.add("side")
    places = [kept for place in places if (kept := {name: at for name, at in place.items() if name in telling})]
    if not places:
        return Layout(_SIDES if "both" in named else ("",))
    scheme = _scheme(places, side_named)
    full = [{name: place[name] for name in scheme} for place in places if scheme <= place.keys()]
    if "side" in scheme:
        full += [place | {"side": side} for place in full for side in _SIDES if place["side"] in _SIDES]
    if scheme == {"number"}:
        numbers = {int(place["number"]) for place in full}
        full += [{"number": str(n)} for n in range(1, max(numbers))] if max(numbers) <= 2 * len(numbers) else []
    return Layout(tuple(sorted(set(map(position_from, full)), key=natural_key)))


def _places(named: str) -> list[Place]:
    return [] if named in ("", *EVERY) else [dimensions_of(position) for position in named.split(" and ")]


def _scheme(places: Sequence[Place], least: float) -> frozenset[str]:
    """The dimensions that are most often named together; or more, where they show that one such position is two."""
    counts = Counter(frozenset(place) for place in places)
    commonest, *others = sorted(counts, key=lambda names: (-counts[names], -len(names), sorted(names)))
    for finer in (names for names in others if names > commonest and counts[names] >= least * len(places)):
        fine = {tuple(sorted(place.items())) for place in places if place.keys() == finer}
        if len({tuple(item for item in one if item[0] in commonest) for one in fine}) < len(fine):
            return finer
    return commonest
