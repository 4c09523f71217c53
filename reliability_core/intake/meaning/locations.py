"""Functional locations, which name the site, then the machine, then its part: MINE-HAUL-HT01-HYD-PMP."""

import re
from collections.abc import Sequence

from reliability_core.intake.job_text.machines import class_by_name
from reliability_core.intake.job_text.subsystems import names_a_part
from reliability_core.intake.meaning.questions import Guess, Meanings
from reliability_core.intake.reading.headings import roles_for
from reliability_core.intake.reading.text import Vocabulary
from reliability_core.words import quoted

PART_CODES = {
    "Engine": "mot mtr eng dsl",
    "Drivetrain": "trn tra trm tran gbx gbox fd fdr drv pwt red",
    "Hydraulics": "hid hyd pmp",
    "Electrical": "ele elc el",
    "Brakes": "fre frn bra",
    "Tyres": "tyr tir neu pne",
    "Undercarriage": "uc und trk sus",
    "Body and frame": "cha chs frm str bod",
    "Attachment": "get att buc",
}
_PART = Vocabulary(" ".join([*PART_CODES.values(), "brg lub blt ste dir"]))
_PLACE = Vocabulary("area pit line plant planta pl zone zona site mine mina stage train circuit level sector linea bay")
_SEGMENT = re.compile(r"[^\W\d_]+[- ][0-9]+(?![^\W_])|[^-./_\\>|: ]*[0-9](?= )|[^-./_\\>|:]+")
LEVELS = {"auto": "a machine and then its part", "whole": "one machine"} | {
    str(n): f"a machine in its first {n} part{'s' * (n > 1)}" for n in range(1, 7)
}


def _letters(segment: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", segment))


def _is_part(segment: str) -> bool:
    return _PART(_letters(segment)) or names_a_part(_letters(segment))


def _is_machine(segment: str) -> bool:
    return bool(re.search("[0-9]", segment) and _letters(segment)) and not _PLACE(_letters(segment))


def _machine_depth(parts: Sequence[str], is_location: bool, named: Sequence[bool]) -> int:
    """How many of a name's levels are the machine. `named[i]` says that levels 0 to i stand alone in the file too."""
    depth = len(parts)
    for i in range(len(parts) - 1, 0, -1):
        level, above = parts[i], parts[i - 1]
        if re.search("[0-9]", level):
            # PMP01 is a part under a truck, and a machine under an area.
            known_above, known_here = class_by_name(above) is not None, class_by_name(level) is not None
            under_machine = _is_machine(above) and (known_above or named[i - 1] or not known_here)
            is_part = _is_part(level) and (under_machine or _is_part(above))
            is_part = is_part or (is_location and _is_machine(above) and known_above and not known_here)
        else:
            is_part = _is_part(level) or (is_location and len(level.strip()) > 1)
        if not is_part:
            break
        if _is_machine(above) or (above.strip().isdigit() and i > 1 and _is_part(level)):
            depth = i
    return depth


def split_locations(names: Sequence[str], level: str, is_location: bool) -> dict[str, tuple[str, str]]:
    """Each name as its machine and its part. `is_location` says that the heading names a functional location."""
    known, split = set(names), {}
    for name in names:
        levels = [match for match in _SEGMENT.finditer(name) if match[0].strip()]
        depth = int(level) if level.isdigit() else len(levels)
        if level == "auto":
            depth = _machine_depth([m[0] for m in levels], is_location, [name[: m.end()] in known for m in levels])
        cut = levels[depth - 1].end() if 0 < depth < len(levels) else len(name)
        split[name] = (name[:cut].strip(), name[cut:].strip("-./_\\>|: "))
    return split


def _nested(names: Sequence[str]) -> dict[str, int]:
    """The numbered names that begin other names, each with its count of levels."""
    known = {name for name in names if re.search("[0-9]$", name)}
    starts = ((name[: m.end()], i) for name in names for i, m in enumerate(list(_SEGMENT.finditer(name))[:-1], 1))
    return {start: levels for start, levels in starts if start in known}


def settle_locations(names: Sequence[str], heading: str, meanings: Meanings) -> dict[str, tuple[str, str]]:
    """The names that go on to name a part, each as its machine and that part."""
    is_location = "location" in roles_for(heading)
    split = split_locations(names, "auto", is_location)
    machines = {machine for machine, _ in split.values()}
    if len(machines) < len(names) or (is_location and any(part for _, part in split.values())):
        example = next(name for name, (_, part) in split.items() if part)
        count = f"{len(names):,} names are {len(machines):,} machines"
        guess = Guess("auto", "assumed", f"{quoted(example)} reads as part of {quoted(split[example][0])}, so {count}")
    elif is_location and (nested := _nested(names)):
        depths = sorted(set(nested.values()))
        plain = len(depths) == 1 < len(nested)
        reason = f"{quoted(next(iter(nested)))} has orders of its own, and so have locations under it"
        guess = Guess(str(min(depths[-1], 9)), "assumed" if plain else "open", reason)
    elif meanings.recipe.machine_level:
        guess = Guess("whole", "sure", "No name goes on to a part")
    else:
        return {}
    level = meanings.settle(("machine_level",), f"A name in {quoted(heading)}", LEVELS, guess, released="whole")
    split = split if level == "auto" else split_locations(names, level, is_location)
    return {name: pair for name, pair in split.items() if pair[1]}
