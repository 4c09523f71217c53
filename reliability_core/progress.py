"""How long work says where it is. The receiver may raise to stop the work."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Takes the share done, from 0 to 1, and what is being done."""


def silent(share: float, doing: str) -> None:
    """The progress receiver for callers that do not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A receiver for one step, which takes up the range from `start` to `end` of the whole."""
    return lambda share, doing: progress(start + (end - start) * min(share, 1.0), doing)
