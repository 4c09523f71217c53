"""Which machines make a fleet, and whether they are mobile equipment or fixed plant."""

import re
from collections.abc import Mapping
from itertools import takewhile

import pandas as pd

from reliability_core.intake.job_text.machines import class_by_name, class_by_texts
from reliability_core.intake.meaning.locations import split_locations
from reliability_core.intake.meaning.questions import Guess, Meanings
from reliability_core.words import counted, listed, quoted

SOURCES = {
    "column": "named in a column",
    "prefix": "the letters that begin its id",
    "location": "given by its functional location",
    "none": "not needed",
}
EQUIPMENT = {"mobile": "mobile equipment", "plant": "fixed plant"}
ALL_MACHINES = "all"
UNCLASSED = "Unclassed"


def by_prefix(names: Mapping[str, str]) -> dict[str, str]:
    """Each asset's name without its own number, and without the levels that all the names share."""
    stems = {
        a: re.sub(r"[-_ .#/]*[0-9]+[-_ ]?[A-Za-z]?$", "", name.rpartition("/")[2] or name) for a, name in names.items()
    }
    levels = zip(*(re.findall(r"[^-./]*[-./]", stem) for stem in stems.values() if stem), strict=False)
    shared = "".join(level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels))
    return {asset: stem.removeprefix(shared) or UNCLASSED for asset, stem in stems.items()}


def _groups_well(fleets: Mapping[str, str]) -> bool:
    count = len(set(fleets.values()))
    return 1 < count <= len(fleets) / 1.5 and list(fleets.values()).count(UNCLASSED) < len(fleets) / 2


def settle_fleets(
    named: Mapping[str, str], locations: Mapping[str, str], derive: bool, meanings: Meanings
) -> dict[str, str] | None:
    """Each asset's fleet; `None` if the file's own column stands as it is.

    `named` has every asset, with its class or "". `derive` allows fleets that no column names.
    """
    recipe = meanings.recipe
    machines = split_locations(list(set(locations.values())), "auto", is_location=True)
    found = {
        "column": {asset: fleet for asset, fleet in named.items() if fleet},
        "prefix": by_prefix({asset: asset for asset in named}),
        "location": by_prefix({asset: machines[place][0] for asset, place in locations.items() if place}),
    }
    derived = next((name for name in ("prefix", "location") if derive and _groups_well(found[name])), None)
    source = "column" if len(set(found["column"].values())) > 1 or not derived else derived
    if source != "column" or recipe.fleets_from or found["column"]:
        names = pd.Series(found[source], dtype=object).value_counts()
        reason = f"That gives {counted(len(names), 'fleet')}: {listed(f'{name} ({n})' for name, n in names.items())}"
        guess = Guess(source, "sure" if source == "column" else "assumed", reason)
        options = {name: text for name, text in SOURCES.items() if found.get(name, True)}
        source = meanings.settle(("fleets_from",), "A machine's fleet", options, guess, released="column")
    corrected = {asset: fleet for asset, fleet in recipe.fleets.items() if asset in named}
    return None if source == "column" and not corrected else found.get(source, {}) | corrected


def fixed_plant(jobs: pd.DataFrame, fleets: Mapping[str, str], meanings: Meanings) -> pd.Series:
    """Whether each job is on fixed plant. It is decided for each fleet, or with none for each prefix of the ids."""
    assets = jobs["asset"].unique().tolist()
    prefixes = by_prefix({asset: asset for asset in assets})
    alike = len(set(prefixes.values())) > 30
    groups = jobs["asset"].map({a: fleets.get(a) or (ALL_MACHINES if alike else prefixes[a]) for a in assets})
    plant = set()
    for group, work in groups.groupby(groups, sort=False).indices.items():
        named = class_by_name(group) or class_by_name(jobs["asset"].iloc[work[0]])
        worded = class_by_texts(jobs["description"].iloc[work[:: len(work) // 200 + 1]].tolist())
        kind = worded if worded and (len(work) >= 20 or not named) else named or "mobile"
        if kind == "plant" or meanings.recipe.answer_at(("equipment", group)):
            reason = "Its job texts suggest it" if kind == worded else "Its name suggests it"
            guess = Guess(kind, "assumed", f"{reason}, and that decides its subsystems")
            subject = f"The fleet {quoted(group)}"
            if meanings.settle(("equipment", group), subject, EQUIPMENT, guess, released="mobile") == "plant":
                plant.add(group)
    return groups.isin(plant)
