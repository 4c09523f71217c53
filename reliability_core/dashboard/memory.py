"""One bound on the results that a shared server keeps for all its users together."""

import ctypes
import secrets
import sys
import threading
import weakref
from collections.abc import Callable, Mapping
from typing import Any

import pyarrow as pa

from reliability_core.analysis import loading
from reliability_core.analysis.cache import ResultCache

READERS = 2
"""Users whose files are read at one time. While it lasts, a reading takes some 30 times the size of its file."""


class _Share(ResultCache):
    """A view of the pool. Its keys start with its owner, so no user is ever handed another's result."""

    def __init__(self, pool: "ResultPool", owner: str) -> None:
        super().__init__(pool._most_entries, pool._most_bytes)
        self._entries, self._lock, self._local, self.owner = pool._entries, pool._lock, pool._local, owner
        self._readers = pool.readers

    def get(self, compute: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        """Only the reading of files waits its turn, so a long simulation holds no one up."""
        is_reading = compute.__module__ == loading.__name__ and not getattr(self._local, "reading", False)
        if not is_reading or self._key(compute, args, kwargs) in self._entries:
            return super().get(compute, *args, **kwargs)
        while not self._readers.acquire(timeout=1):
            self.progress(0.0, "Waiting while other users' files are read")
        try:
            self._local.reading = True
            return super().get(compute, *args, **kwargs)
        finally:
            self._local.reading = False
            self._readers.release()
            _return_freed_memory()

    def _key(self, compute: Callable[..., object], args: tuple[object, ...], kwargs: Mapping[str, object]) -> str:
        return f"{self.owner} {super()._key(compute, args, kwargs)}"


def _return_freed_memory() -> None:
    """Arrow's allocator and glibc's keep what each thread has freed, and every user has threads of their own."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class ResultPool(ResultCache):
    """The least recently used results go first, whoever's they are. One that is needed again is worked out again."""

    def __init__(self, most_bytes: int) -> None:
        # Charts and other results that hold no arrays count for next to nothing, so their number is bounded too.
        super().__init__(max(600, most_bytes >> 19), most_bytes)
        self.readers = threading.Semaphore(READERS)
        self._visitors: weakref.WeakValueDictionary[str, _Share] = weakref.WeakValueDictionary()

    def share_for(self, user: str | None) -> ResultCache:
        """A user's results outlast a reload. An unknown visitor's are dropped once their session has gone."""
        share = _Share(self, f"user-{user}" if user else f"visitor-{secrets.token_hex(16)}")
        with self._lock:
            for key in list(self._entries):
                if key.startswith("visitor-") and key.split()[0] not in self._visitors:
                    del self._entries[key]
            if not user:
                self._visitors[share.owner] = share
        return share
