"""A cache that is bounded in bytes and safe to share between visitors."""

import dataclasses
import sys
import threading
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache
from sklearn.base import BaseEstimator

T = TypeVar("T")
MOST_BYTES = 256 * 2**20
_KEY_BYTES = 4096  # a key holds all of a study's settings, and may outweigh a small value


def n_bytes(value: Any) -> int:
    """Roughly the memory that a value keeps alive."""
    if isinstance(value, np.ndarray):
        return 128 + (value.base if isinstance(value.base, np.ndarray) else value).nbytes
    if dataclasses.is_dataclass(value) or isinstance(value, BaseEstimator):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    parts = value if isinstance(value, list | tuple) else ()
    return sys.getsizeof(value) + sum(map(n_bytes, parts))


def _entry_bytes(value: Any) -> int:
    return _KEY_BYTES + n_bytes(value)


_store: LRUCache[Hashable, Any] = LRUCache(MOST_BYTES, getsizeof=_entry_bytes)
_lock = threading.Lock()


def clear() -> None:
    with _lock:
        _store.clear()


def cached(key: Hashable, compute: Callable[[], T]) -> T:
    """`compute()`, unless the value for `key` is still held. Nobody may change what it returns.

    No lock is held while it computes, so two visitors who ask at the same time both compute.
    """
    return all_cached([key], lambda lacking: [compute()])[0]


def all_cached(keys: Sequence[Hashable], compute: Callable[[list[int]], Sequence[T]]) -> list[T]:
    """`cached` for many keys. `compute` is given the places of those that are not held."""
    with _lock:
        values = {k: _store[key] for k, key in enumerate(keys) if key in _store}
    if lacking := [k for k in range(len(keys)) if k not in values]:
        for k, value in zip(lacking, compute(lacking), strict=True):
            values[k] = value
            if _entry_bytes(value) <= _store.maxsize:
                with _lock:
                    _store[keys[k]] = value
    return [values[k] for k in range(len(keys))]
