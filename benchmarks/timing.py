"""Measuring time and memory."""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

Work = Callable[[], Any]


def seconds(work: Work, budget: float, least: int = 2) -> float:
    """The best of `least` runs, or of as many as fit the budget."""
    times: list[float] = []
    while len(times) < least or sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(work: Work) -> float:
    """The peak of what NumPy and Python allocate, beyond the output."""
    tracemalloc.start()
    output = work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - getattr(output, "nbytes", 0)) / 1e6


def in_turns(*works: Work) -> Any:
    """The best time of each over three rounds, so that a slow spell of the machine falls on all."""
    return np.min([[seconds(work, 1, 1) for work in works] for _ in range(3)], axis=0)
