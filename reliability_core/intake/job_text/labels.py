"""Each job's PM type and subsystem."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from reliability_core.intake.job_text.keywords import OTHER
from reliability_core.intake.job_text.subsystems import classify
from reliability_core.intake.meaning.work_types import pm_tier
from reliability_core.intake.reading.headings import key_of
from reliability_core.intake.reading.numbers import each_distinct

_WHOLE = {"", "all", "both", "general", "whole", "wholemachine", "machine", "na"}


def pm_types(rows: pd.DataFrame, renamed: Mapping[str, str]) -> np.ndarray:
    """From the PM-type column, else a tier named in the work type or the job text, else the work type itself."""
    serviced = (rows["kind"] == "pm").to_numpy()
    pms = rows[serviced]
    names = pms["pm_type"].to_numpy(dtype=object)
    for column, read in (("type", pm_tier), ("description", _tier_in_text), ("type", _type_as_name)):
        unnamed = names == ""
        names[unnamed] = each_distinct(pms[column][unnamed], read)
    result = np.full(len(rows), "", dtype=object)
    result[serviced] = each_distinct(pd.Series(names), lambda name: renamed.get(name) or name)
    return result


def _tier_in_text(text: str) -> str:
    lettered = re.search(r"\b([A-E])[ -]SERVICE\b|\b(?:SERVICE|PM)[ -]([A-E])\b(?!/)", text.upper())
    return pm_tier(text) or (f"{lettered[1] or lettered[2]} service" if lettered else "")


def _type_as_name(work_type: str) -> str:
    return "PM" if work_type.startswith("(") or work_type.lower() in ("pm", "2") else work_type


def stated_subsystems(rows: pd.DataFrame) -> np.ndarray:
    """From the subsystem column, under each name's commonest spelling. A failure with none goes under Other."""
    counts = rows["subsystem"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
    usual: dict[str, str] = dict.fromkeys(_WHOLE, "")
    for name in counts.index:
        usual.setdefault(key_of(name), name)
    names = each_distinct(rows["subsystem"], lambda name: usual[key_of(name)])
    return np.where((names == "") & (rows["kind"] == "failure"), OTHER, names)


def classified_subsystems(rows: pd.DataFrame, keywords: Mapping[str, str]) -> np.ndarray:
    """From the job text. A routine service covers the whole machine, whatever parts its text happens to name."""
    names = classify(rows["description"], keywords)
    unplaced = names == OTHER
    routine = (rows["kind"] == "pm").to_numpy() & (
        unplaced | each_distinct(rows["pm_type"], lambda n: n.endswith("service"), bool)
    )
    rebuilt = (rows["kind"] == "replacement").to_numpy() & unplaced
    rebuilt[rebuilt] = rows["description"][rebuilt].str.contains(r"(?i)overhaul|rebuild|^$").to_numpy(dtype=bool)
    return np.where(routine | rebuilt, "", names)
