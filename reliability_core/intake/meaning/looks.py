"""What a sample of a column's values looks like, and so which roles it could have."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliability_core.intake.meaning.work_types import YES, kind_by_name
from reliability_core.intake.reading.dates import read_dates, time_of_day
from reliability_core.intake.reading.headings import UNIT_WORDS, key_of
from reliability_core.intake.reading.numbers import read_numbers, spelled_hours

_FLAGS = YES | {"0", "n", "no", "false", "f", "nein", "nao", "non"}


def share_of(passes: ArrayLike) -> float:
    return float(np.asarray(passes).mean()) if np.size(passes) else 0.0


def are_dates(sample: pd.Series) -> bool:
    return share_of(np.isfinite(read_dates(sample).readings).any(axis=1)) >= 0.5


def are_numbers(sample: pd.Series) -> bool:
    return share_of(np.isfinite(read_numbers(sample).as_point)) >= 0.5


def _are_clock_times(sample: pd.Series) -> bool:
    return share_of([np.isfinite(time_of_day(text)) for text in sample]) >= 0.7


def are_flags(sample: pd.Series) -> bool:
    return share_of(sample.str.lower().isin(_FLAGS).to_numpy(dtype=bool)) > 0.9


def _are_durations(sample: pd.Series) -> bool:
    spelled = share_of([np.isfinite(spelled_hours(text)) for text in sample])
    return are_numbers(sample) or spelled >= 0.4


def _are_units(sample: pd.Series) -> bool:
    return share_of([key_of(text) in UNIT_WORDS for text in sample]) >= 0.3


def names_work(sample: pd.Series) -> bool:
    kinds = [kind_by_name(text) for text in sample]
    return "failure" in kinds and share_of([kind is not None for kind in kinds]) >= 0.8


CHECKS: dict[str, Callable[[pd.Series], bool]] = {
    **dict.fromkeys(("timestamp", "end", "commissioned", "retired"), are_dates),
    **dict.fromkeys(("age", "meter", "gap", "cost"), are_numbers),
    **dict.fromkeys(("start_time", "end_time"), _are_clock_times),
    **dict.fromkeys(("breakdown", "task"), are_flags),
    "downtime": _are_durations,
    "unit": _are_units,
    "asset": lambda sample: (
        sample.nunique() > 4 or not _are_units(sample) or sample.str.len().max() == 1 < sample.nunique()
    ),
    "subsystem": lambda sample: sample.nunique() <= 60,
}
