"""The decorators for numba kernels.

numba's disk cache notices a change only in the file of the function that it caches, not in the files of the functions
that it calls. After an update, that would run old formulas without a word. So the cache folder is named after the
text of every file that holds a kernel, and of all that those files import: a constant is compiled in too.
"""

import gc
import hashlib
import os
import re
import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import event

from reliability_core.kernel_steps import register_step

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
RELEASES_KEPT = 3
# A pattern, because parsing these files would slow every start.
_IMPORT = re.compile(r"(?m)^ *(?:from|import) ([\w.]+)(?: import (\([^)]*\)|.*))?")


def kernel_sources(package: Path) -> dict[str, bytes]:
    """The text of each module that holds a kernel, or that one of those imports at any remove, by its dotted name."""
    texts = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path.read_bytes()
        for path in package.rglob("*.py")
    }
    waiting, found = [name for name, text in texts.items() if b"@compiled" in text], {}
    while waiting:
        if (name := waiting.pop()) in texts and name not in found:
            found[name] = texts[name]
            for module, names in _IMPORT.findall(texts[name].decode()):
                waiting += [module, *(f"{module}.{word}" for word in re.findall(r"\w+", names))]
    return dict(sorted(found.items()))


def cache_key(package: Path) -> str:
    """The name of the folder for this package's compiled kernels."""
    return hashlib.sha256(b"".join(kernel_sources(package).values())).hexdigest()[:16]


def prune(current: Path) -> None:
    """Delete the kernels of other releases from beside this release's folder, all but the latest to be compiled."""
    with suppress(OSError):
        others = [one for one in current.parent.glob("[0-9a-f]" * 16) if one != current]
        for old in sorted(others, key=lambda one: -one.stat().st_mtime)[RELEASES_KEPT - 1 :]:
            shutil.rmtree(old, ignore_errors=True)


_CACHE_FOLDER = Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("minerel"), cache_key(Path(__file__).parent))
# A folder that the user gave to numba may hold what is not ours.
if not numba.config.CACHE_DIR and not os.path.exists(_CACHE_FOLDER):
    prune(_CACHE_FOLDER)


class _WhileCompiling(event.Listener):
    """Two switches that are global, so they are off while one of our kernels compiles and then put back.

    Our loops run over a handful of parameters or blocks, where setting up vector code costs more than it saves.
    And the compiler makes so many small objects that collecting them as it goes takes a fifth of its time.
    """

    def __init__(self) -> None:
        self._before: list[tuple[int, bool]] = []

    def on_start(self, compiling: Any) -> None:
        self._before.append((numba.config.LOOP_VECTORIZE, gc.isenabled()))
        if (compiling.data["dispatcher"].py_func.__module__ or "").startswith(f"{__package__}."):
            numba.config.LOOP_VECTORIZE = 0
            gc.disable()

    def on_end(self, compiling: Any) -> None:
        numba.config.LOOP_VECTORIZE, collecting = self._before.pop()
        if collecting:
            gc.enable()


event.register("numba:compile", _WhileCompiling())


def compiled(function: Kernel) -> Kernel:
    """Compile on first call and keep the result on disk. The kernel runs without holding the GIL."""
    ambient, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_CACHE_FOLDER)
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        numba.config.CACHE_DIR = ambient


def compiled_step(function: Kernel) -> Kernel:
    """A part of a kernel. It cannot allocate."""
    return register_step(function, inline=False)


def compiled_inline(function: Kernel) -> Kernel:
    """A step in the hottest loops, pasted into its callers."""
    return register_step(function, inline=True)


def compiled_extra(inline: bool = False, otherwise: float | None = None) -> Callable[[Kernel], Kernel]:
    """A step that is not compiled, and just gives `otherwise`, if the `extras` of its first argument is `None`."""
    return lambda function: register_step(function, inline, extra=True, otherwise=otherwise)


def on_all_cores(
    work: Callable[[Item], Outcome], items: Iterable[Item], threads: int | None = None
) -> Iterator[Outcome]:
    """Map in order, on threads, which pays where the work is mostly kernels. Closing the iterator drops the rest.

    These are plain threads because numba's own default pool aborts the process when two users enter it at once.
    """
    threads = threads or int(os.environ.get("MINEREL_THREADS") or os.cpu_count() or 1)
    if threads == 1:
        yield from map(work, items)
        return
    pending: deque[Future[Outcome]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            pending.append(pool.submit(work, item))
            # Keeping only a little ahead bounds the memory, and the wait when the caller stops.
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
