"""Each job's PM type and subsystem."""

import re
from itertools import product

import numpy as np
import pandas as pd

from reliability_core.arrays import Bools
from reliability_core.intake.cleaning.cells import Cells
from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.job_text.subsystems import by_component, classify
from reliability_core.intake.job_text.tiers import pm_tier, round_hours, tiers_by_meter
from reliability_core.intake.meaning.locations import PART_CODES
from reliability_core.intake.meaning.questions import Guess
from reliability_core.intake.reading.numbers import each_distinct
from reliability_core.intake.reading.text import key_of
from reliability_core.intake.recipe import Recipe
from reliability_core.words import quoted, tier_name

_WHOLE = {"", "all", "both", "general", "whole", "wholemachine", "machine", "na"}


def pm_types(rows: pd.DataFrame, cells: Cells) -> np.ndarray:
    """From the PM-type column, else a tier named in the work type or the job text, else the work type itself."""
    serviced = (rows["kind"] == "pm").to_numpy()
    pms = rows.loc[serviced, ["asset", "pm_type", "type", "description"]]
    names = pms["pm_type"].to_numpy(dtype=object)
    for column, read in (("type", pm_tier), ("description", _tier_in_text), ("type", _type_as_name)):
        unnamed = names == ""
        names[unnamed] = each_distinct(pms[column][unnamed], read)
    if not cells.mapped.is_event_log:
        names = _by_meter(pms, names, cells)
    result, renamed = np.full(len(rows), "", dtype=object), cells.recipe.pm_types
    result[serviced] = each_distinct(pd.Series(names), lambda name: renamed.get(name) or name)
    return result


def _by_meter(pms: pd.DataFrame, names: np.ndarray, cells: Cells) -> np.ndarray:
    """Services that are named by the reading at which they fall due, as their tiers."""
    hours = np.full(len(pms), np.nan)
    for column in ("pm_type", "type", "description"):
        unknown = np.isnan(hours)
        hours[unknown] = each_distinct(pms[column][unknown], round_hours, float)
    tiers = tiers_by_meter(pms["asset"], hours, surely=cells.recipe.service_names == "meter")
    found = np.isfinite(tiers)
    if not found.any():
        return names
    at = int(np.argmax(found & (hours != tiers)))
    reason = f"They rise from one service to the next, so {hours[at]:,.0f} is a {quoted(tier_name(int(tiers[at])))}"
    options = {"meter": "the meter reading that it falls due at", "interval": "its interval"}
    subject, guess = "The number in a service's name", Guess("meter", "assumed", reason)
    if cells.meanings.settle(("service_names",), subject, options, guess, released="interval") == "meter":
        names[found] = [tier_name(int(tier)) for tier in tiers[found]]
    return names


def _tier_in_text(text: str) -> str:
    lettered = re.search(r"\b([A-E])[ -]SERVICE\b|\b(?:SERVICE|PM)[ -]([A-E])\b(?!/)", text.upper())
    return pm_tier(text) or (f"{lettered[1] or lettered[2]} service" if lettered else "")


def _type_as_name(work_type: str) -> str:
    unnamed = work_type.startswith("(") or work_type.endswith(("plan)", "text)"))
    return "PM" if unnamed or work_type.lower() in ("pm", "2") else work_type


def stated_subsystems(rows: pd.DataFrame) -> np.ndarray:
    """From the subsystem column, under each name's commonest spelling. A failure with none goes under Other."""
    counts = rows["subsystem"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
    usual: dict[str, str] = dict.fromkeys(_WHOLE, "")
    for name in counts.index:
        usual.setdefault(key_of(name), name)
    names = each_distinct(rows["subsystem"], lambda name: usual[key_of(name)])
    return np.where((names == "") & (rows["kind"] == "failure"), OTHER, names)


def classified_subsystems(rows: pd.DataFrame, recipe: Recipe, plant: Bools) -> np.ndarray:
    """From the part that a location names, else the job text. A routine service covers the whole machine.

    `rows` are those of `job_columns.read_orders`.
    """
    names, keywords = np.full(len(rows), OTHER, dtype=object), recipe.keywords
    located = np.zeros(len(rows), dtype=bool)
    codes = {code: subsystem for subsystem, words in PART_CODES.items() for code in words.split()}
    for column, is_plant in product(("part", "description"), np.unique(plant).tolist()):
        pending = (plant == is_plant) & (names == OTHER) & (rows[column] != "").to_numpy(dtype=bool)
        if pending.any():
            coded = codes if column == "part" and not is_plant else {}
            names[pending] = classify(rows[column][pending], {**coded, **keywords}, is_plant)
            located |= (names != OTHER) & (column == "part")
    unplaced = names == OTHER
    tiered = each_distinct(rows["pm_type"], lambda name: name.endswith("service"), bool)
    routine = (rows["kind"] == "pm").to_numpy() & (unplaced | tiered)
    rebuilt = (rows["kind"] == "replacement").to_numpy() & unplaced
    rebuilt[rebuilt] = rows["description"][rebuilt].str.contains(r"(?i)overhaul|rebuild|^$").to_numpy(dtype=bool)
    if not recipe.keeps_guesses:
        names = np.where(located, names, by_component(rows, names, keywords, plant))
    corrected = rows["corrected_subsystem"].to_numpy()
    names = np.where(corrected != "", corrected, names)
    return np.where(routine | (rebuilt & (corrected == "")), "", names)
