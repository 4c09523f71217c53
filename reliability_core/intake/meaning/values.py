"""What a sample of a column's values looks like, and so which roles it could have."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from reliability_core.intake.job_text.machines import is_kind_or_model
from reliability_core.intake.meaning.type_names import kind_by_name
from reliability_core.intake.reading.dates import read_dates, time_of_day
from reliability_core.intake.reading.headings import UNIT_WORDS
from reliability_core.intake.reading.numbers import read_numbers, spelled_hours
from reliability_core.intake.reading.text import key_of

Namer = Callable[[str], str | None]
"""From a work type's name to its kind."""

YES = set("-1 1 evet j ja oui s si sim sí t tak true verdadero wahr x y ya yes да х ☑ ✓ ✔ 是".split())  # noqa: SIM905
NO = set("0 f falsch false falso hayir hayır n nao nein nej nie no non não tidak нет ☐ 否".split())  # noqa: SIM905


def share_of(passes: ArrayLike) -> float:
    return float(np.asarray(passes).mean()) if np.size(passes) else 0.0


def are_dates(sample: pd.Series) -> bool:
    return share_of(np.isfinite(read_dates(sample).readings).any(axis=1)) >= 0.5


def are_numbers(sample: pd.Series) -> bool:
    """Whether at least half the values are numbers. Blanks count against, so pass only filled cells."""
    return share_of(np.isfinite(read_numbers(sample).as_point)) >= 0.5


def are_clock_times(sample: pd.Series) -> bool:
    return share_of([np.isfinite(time_of_day(text)) for text in sample]) >= 0.7


def are_flags(sample: pd.Series) -> bool:
    return share_of(sample.str.lower().isin(YES | NO).to_numpy(dtype=bool)) > 0.9


def are_durations(sample: pd.Series) -> bool:
    spelled = share_of([np.isfinite(spelled_hours(text)) for text in sample])
    return are_numbers(sample) or spelled >= 0.4


def _are_units(sample: pd.Series) -> bool:
    return share_of([key_of(text) in UNIT_WORDS for text in sample]) >= 0.3


def are_spelled_dates(sample: pd.Series) -> bool:
    """Unlike 45365 or 20240314, these can be nothing else."""
    return are_dates(sample) and not are_numbers(sample)


def are_spelled_clocks(sample: pd.Series) -> bool:
    """Whether most values are times of day with a colon. A short duration such as 3:30 passes too."""
    return matching(sample, r":[0-9]{2}") >= 0.7 and are_clock_times(sample)


def matching(sample: pd.Series, pattern: str) -> float:
    """The share of the values that hold the pattern, which is in the syntax of RE2."""
    return share_of(pc.match_substring_regex(pa.array(sample, pa.large_string()), pattern))


def are_kinds_of_machine(sample: pd.Series) -> bool:
    return share_of([is_kind_or_model(text) for text in sample]) >= 0.6


def are_categories(sample: pd.Series, most: int = 12) -> bool:
    """A few short values that come again and again."""
    few = 1 < sample.nunique() <= min(most, 0.7 * len(sample))
    return few and sample.str.len().median() <= 40 and not are_spelled_dates(sample) and not are_spelled_clocks(sample)


def is_known_type(value: str, kind_of: Namer = kind_by_name) -> bool:
    return kind_of(value) is not None or bool(re.fullmatch(r"(PM|ZM|ZP)[0-9]{2}", value))


def names_work(sample: pd.Series, kind_of: Namer = kind_by_name) -> bool:
    kinds = [kind_of(text) for text in sample]
    return "failure" in kinds and share_of([kind is not None for kind in kinds]) >= 0.8


CHECKS: dict[str, Callable[[pd.Series], bool]] = {
    **dict.fromkeys(("timestamp", "end", "commissioned", "retired"), are_dates),
    **dict.fromkeys(("age", "meter", "gap", "cost"), are_numbers),
    **dict.fromkeys(("start_time", "end_time"), are_clock_times),
    **dict.fromkeys(("breakdown", "task"), are_flags),
    "downtime": are_durations,
    "unit": _are_units,
    "activity": lambda sample: sample.nunique() <= 60,
    "plan": lambda sample: (
        matching(sample, "[0-9]") > 0.9
        and matching(sample, r"^[0-9]+[.,][0-9]+$") == 0
        and not are_spelled_dates(sample)
    ),
    "asset": lambda sample: (
        sample.nunique() > 4 or not _are_units(sample) or sample.str.len().max() == 1 < sample.nunique()
    ),
    "subsystem": lambda sample: sample.nunique() <= 60,
}
