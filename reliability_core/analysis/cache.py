"""Results kept by a fingerprint of all their inputs, so that a changed input can never show a stale result."""

import dataclasses
import datetime as dt
import functools
import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd
from pydantic import BaseModel

from reliability_core.errors import InputError
from reliability_core.progress import Progress, silent

Inputs = ParamSpec("Inputs")
Result = TypeVar("Result")


def fingerprint(value: object) -> str:
    """Raises `TypeError` for a value whose content it cannot see, rather than trust its identity."""
    return hashlib.sha256(repr(_content(value)).encode("utf-8", "backslashreplace")).hexdigest()[:24]


def _content(value: object) -> object:
    if isinstance(value, float) and value.is_integer():
        # A setting of 90 comes back from its file as 90.0.
        return int(value)
    if value is None or isinstance(value, str | int | float | dt.date):
        return value
    if hasattr(value, "fingerprint"):
        return type(value).__name__, value.fingerprint
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.shape, str(value.dtype), hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, BaseModel):
        return type(value).__name__, _content(dict(value))
    if dataclasses.is_dataclass(value):
        return type(value).__name__, [_content(getattr(value, field.name)) for field in dataclasses.fields(value)]
    if isinstance(value, Mapping):
        return [(_content(key), _content(item)) for key, item in value.items()]
    if isinstance(value, tuple | list):
        return [_content(item) for item in value]
    raise TypeError(f"{type(value).__name__} cannot be an input of a cached result")


def _size(value: object, seen: set[int], depth: int = 0) -> int:
    """Roughly, the bytes in the arrays and tables that a result holds."""
    if id(value) in seen or depth > 6:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray | bytes | str):
        return value.nbytes if isinstance(value, np.ndarray) else len(value)
    if isinstance(value, pd.DataFrame):
        return 24 * value.size
    if isinstance(value, Mapping):
        value = list(value.values())
    inner = (
        value if isinstance(value, tuple | list) else vars(value).values() if dataclasses.is_dataclass(value) else ()
    )
    items = list(inner)
    # A long sequence is of like things, so a few of its last items stand for all.
    sample = items if len(items) <= 20 else items[-4:]
    return 64 + sum(_size(item, seen, depth + 1) for item in sample) * len(items) // max(len(sample), 1)


class ResultCache:
    """Bounded in entries and in bytes; the least recently used go first. A refusal is kept like any other answer."""

    def __init__(self, most_entries: int = 600, most_bytes: int = 1536 * 2**20) -> None:
        self._most_entries, self._most_bytes = most_entries, most_bytes
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        # A page that is being stopped can overlap for a moment with the run that replaces it.
        self._lock, self._local = threading.Lock(), threading.local()
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()

    @property
    def progress(self) -> Progress:
        return getattr(self._local, "progress", silent)

    def report_to(self, progress: Progress) -> None:
        """Where the work that this thread asks for says how far it is."""
        self._local.progress = progress

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, compute: Callable[Inputs, Result], *args: Inputs.args, **kwargs: Inputs.kwargs) -> Result:
        """`compute` must be a module-level function of its arguments alone. If another thread is at it, this waits."""
        key = self._key(compute, args, kwargs)
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            entry = self._entries.get(key)
            if entry is None:
                try:
                    result: Any = compute(*args, **kwargs)
                except InputError as error:
                    result = error
                entry = (result, _size(result, set()))
            self._keep(key, entry)
        result = entry[0]
        if isinstance(result, InputError):
            raise result.with_traceback(None)
        return result

    def put(self, result: object, compute: Callable[..., object], *args: object) -> None:
        """Keep what `compute` would return for these arguments, where that is already known."""
        self._keep(self._key(compute, args, {}), (result, _size(result, set())))

    def _key(self, compute: Callable[..., object], args: tuple[object, ...], kwargs: Mapping[str, object]) -> str:
        if "<" in compute.__qualname__:
            raise TypeError("a lambda or a closure may hold inputs that the key would miss")
        inputs = [argument for argument in args if argument is not self]
        return fingerprint((compute.__module__, compute.__qualname__, inputs, kwargs))

    def _keep(self, key: str, entry: tuple[Any, int]) -> None:
        with self._lock:
            is_new, self._entries[key] = key not in self._entries, entry
            self._entries.move_to_end(key)
            while is_new and len(self._entries) > 1 and self._overfull():
                self._entries.popitem(last=False)

    def _overfull(self) -> bool:
        return len(self) > self._most_entries or sum(size for _, size in self._entries.values()) > self._most_bytes


def cached(
    compute: Callable[Concatenate[ResultCache, Inputs], Result],
) -> Callable[Concatenate[ResultCache, Inputs], Result]:
    """For a step that builds on other cached steps, or reports progress: it takes the cache as its first argument."""

    @functools.wraps(compute)
    def through_cache(cache: ResultCache, /, *args: Inputs.args, **kwargs: Inputs.kwargs) -> Result:
        return cache.get(compute, cache, *args, **kwargs)

    return through_cache
