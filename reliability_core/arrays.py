"""Array types, and the few array idioms that several packages share."""

import numpy as np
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
