"""Array types, and the few array idioms that several packages share."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]


def run_starts(*keys: NDArray) -> Bools:
    """Mark each position where any of the keys differs from the position before."""
    starts = np.zeros(len(keys[0]), dtype=bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def count_within(flags: NDArray, starts: Bools) -> NDArray:
    """Sum the flags before each position, beginning again at each start."""
    before = np.cumsum(flags) - flags
    return before - before[starts][np.cumsum(starts) - 1]


def with_columns(frame: pd.DataFrame, /, **columns: Any) -> pd.DataFrame:
    """Like `assign`, but the other columns are shared and not copied, so nothing may be written into them."""
    shallow = frame.copy(deep=False)
    for name, values in columns.items():
        shallow[name] = values
    return shallow
