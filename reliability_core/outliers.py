"""Grubbs' test on log times. Outliers are flagged and never removed: the long repairs are where the downtime is."""

import numpy as np
from scipy import special

from reliability_core.arrays import Bools, Floats


def grubbs_flags(times: Floats, level: float = 0.05) -> Bools:
    """Flag the most extreme time while the two-sided test rejects, up to a tenth of them.

    Only times above zero count.
    """
    flags = np.zeros(len(times), dtype=bool)
    order = np.flatnonzero(times > 0)
    logs = np.log(np.sort(times[order]))
    logs = logs - (logs.mean() if len(logs) else 0)
    low, high, total, squares = 0, len(logs) - 1, logs.sum(), np.square(logs).sum()
    for _ in range(len(logs) // 10 + 1 if len(logs) >= 7 else 0):
        n = high - low + 1
        mean = total / n
        variance = (squares - n * mean**2) / (n - 1)
        extreme = low if mean - logs[low] > logs[high] - mean else high
        t = special.stdtrit(n - 2, level / (2 * n))
        if variance < 1e-12 or (logs[extreme] - mean) ** 2 / variance <= (n - 1) ** 2 / n * t * t / (n - 2 + t * t):
            break
        total, squares = total - logs[extreme], squares - logs[extreme] ** 2
        low, high = (low + 1, high) if extreme == low else (low, high - 1)
    if high - low + 1 < len(logs):
        order = order[np.argsort(times[order], kind="stable")]
        flags[order[:low]] = flags[order[high + 1 :]] = True
    return flags
