"""Blocks of work on a shared thread pool.

Compiled loops and BLAS release the GIL, so plain threads use every core. Unlike Numba's
`parallel=True`, they neither fight BLAS for cores nor mind several callers at once.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache, partial
from itertools import cycle, islice
from typing import Any, TypeVar

import joblib
from threadpoolctl import ThreadpoolController

from .cancel import at_checkpoints, checkpoint

T = TypeVar("T")
R = TypeVar("R")


@cache
def n_threads() -> int:
    """The cores this process may use. joblib and Dask cap their workers with OMP_NUM_THREADS."""
    cap = os.environ.get("OMP_NUM_THREADS", "")
    return int(cap) if cap.isdigit() and int(cap) > 0 else joblib.cpu_count()


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(n_threads(), thread_name_prefix="qmcviz-block")


if hasattr(os, "register_at_fork"):  # a forked child inherits the pool but not its threads
    os.register_at_fork(after_in_child=_pool.cache_clear)


class _SerialBlas:
    """Holds BLAS to one thread. The limit is process-wide, so the last user out lifts it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._controller: Any = None
        self._limit: Any = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                self._controller = self._controller or ThreadpoolController()
                self._limit = self._controller.limit(limits=1, user_api="blas")
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._limit.restore_original_limits()


serial_blas = _SerialBlas()


def slices(n: int, size: int) -> list[slice]:
    """Consecutive slices of up to `size` that cover the range up to `n`."""
    return [slice(start, min(start + size, n)) for start in range(0, n, size)]


class _Abandoned(BaseException):
    """Stops a helper thread whose caller has failed or was cancelled."""


def each(task: Callable[[T], R], blocks: Sequence[T]) -> list[R]:
    """`task` of every block, with a checkpoint between blocks.

    The caller works too, so a busy pool never stalls it.
    """
    checkpoint()
    if len(blocks) <= 1:
        return [task(block) for block in blocks]
    waiting = deque(range(len(blocks)))
    results: list[Any] = [None] * len(blocks)
    abandoned = threading.Event()

    def work(take: Callable[[], int]) -> None:
        while True:
            try:
                k = take()
            except IndexError:
                return
            results[k] = task(blocks[k])
            checkpoint()

    with serial_blas():
        # Working from both ends keeps two threads from faulting in the same pages of an output.
        ends = islice(cycle([waiting.pop, waiting.popleft]), min(n_threads(), len(blocks)) - 1)
        helpers = [_pool().submit(_help, partial(work, end), abandoned) for end in ends]
        try:
            work(waiting.popleft)
        except BaseException:
            abandoned.set()
            raise
        finally:
            for helper in helpers:
                if not helper.cancel():
                    helper.result()
    return results


def _help(work: Callable[[], None], abandoned: threading.Event) -> None:
    def stop_if_abandoned() -> None:
        if abandoned.is_set():
            raise _Abandoned

    with suppress(_Abandoned), at_checkpoints(stop_if_abandoned):
        work()
