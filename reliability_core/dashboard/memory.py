"""One bound on the results that a shared server keeps for all its users together."""

import secrets
import weakref
from collections.abc import Callable, Mapping

from reliability_core.analysis.cache import ResultCache


class _Share(ResultCache):
    """A view of the pool. Its keys start with its owner, so no user is ever handed another's result."""

    def __init__(self, pool: "ResultPool", owner: str) -> None:
        super().__init__(pool._most_entries, pool._most_bytes)
        self._entries, self._lock, self._local, self.owner = pool._entries, pool._lock, pool._local, owner

    def _key(self, compute: Callable[..., object], args: tuple[object, ...], kwargs: Mapping[str, object]) -> str:
        return f"{self.owner} {super()._key(compute, args, kwargs)}"


class ResultPool(ResultCache):
    """The least recently used results go first, whoever's they are. One that is needed again is worked out again."""

    def __init__(self, most_bytes: int) -> None:
        # Charts and other results that hold no arrays count for next to nothing, so their number is bounded too.
        super().__init__(max(600, most_bytes >> 19), most_bytes)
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
