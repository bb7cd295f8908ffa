"""Ranges and ticks that follow the data."""

from collections.abc import Iterable
from typing import Any

import numpy as np


def extent(parts: Iterable[Any], *, log: bool) -> tuple[float, float]:
    """A padded range around all the values that the axis can show."""
    values = np.concatenate([np.empty(0), *map(np.ravel, parts)])
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if len(values) == 0:
        values = np.ones(1)
    low, high = (np.log10 if log else np.asarray)([values.min(), values.max()]).tolist()
    pad = 0.05 * (high - low)
    if pad < 1e-9 * max(abs(low), abs(high), 1e-20):
        pad = 0.3 if log else abs(high) / 2 or 1.0
    return (10 ** (low - pad), 10 ** (high + pad)) if log else (low - pad, high + pad)


def log_ticks(low: float, high: float, *, base: int) -> list[float]:
    """Two to six round values: powers of two for sizes, else as fine a decimal ladder as fits."""
    powers = float(base) ** np.arange(np.floor(np.emath.logn(base, low)), np.emath.logn(base, high))
    ladders: Any = [[1]] if base == 2 else [[1, 1.5, 2, 3, 4, 5, 7], [1, 2, 5], [1, 3], [1]]
    for ladder in ladders:
        ticks = [t for t in np.outer(powers, ladder).ravel().tolist() if low <= t <= high]
        if len(ticks) <= 6:
            break
    if len(ticks) < 2 and base == 10:
        ticks = _even_ticks(low, high)
    return [float(f"{t:.12g}") for t in ticks[:: -(-len(ticks) // 6) or 1]]


def _even_ticks(low: float, high: float) -> list[float]:
    """For a range so narrow that a logarithmic axis is nearly linear."""
    steps = 10 ** np.floor(np.log10((high - low) / 5)) * np.array([1, 2, 5, 10])
    step = steps[steps >= (high - low) / 5][0]
    return (step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)).tolist()
