"""What the benchmarks share."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

Result = TypeVar("Result")


def best_of(work: Callable[..., Result], *arguments: Any, repeats: int = 5, **options: Any) -> tuple[float, Result]:
    """The shortest time in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times), result


def turn_about(*works: Callable[[], Any], turns: int = 10) -> list[tuple[float, Any]]:
    """`best_of` for each. They take turns, so that a busy spell of the machine falls on all."""
    rounds = [[best_of(work, repeats=1) for work in works] for _ in range(turns)]
    return [min(own, key=lambda timed: timed[0]) for own in zip(*rounds, strict=True)]


def _with_peak(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    import resource

    result = work(*arguments)
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)


def in_own_process(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    """The result, and the peak memory of a fresh process that did the work, in GB. Not on Windows."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()
