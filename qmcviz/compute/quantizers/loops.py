"""The quantizers' compiled loops.

A block is laid out (values, rows), the transpose of a table. A recurrence runs along the values,
so the inner loop is over independent rows, and uses SIMD. A code k in 0 … L stands for the level
(2k − L)/L, and L is called `top`.
"""

from typing import Any

import numpy as np

from ..support.compiling import compiled, inlined
from ..support.types import Array

_STRIDE = np.uint64(0x9E3779B97F4A7C15)


@inlined
def _mix(x: Any) -> Any:
    """SplitMix64's output function: every bit of the result depends on every bit of `x`."""
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@inlined
def _uniform(key: Any, index: int) -> Any:
    """Number `index` of the stream that `key` names, uniform on (0, 1)."""
    return (np.int32(_mix(key + np.uint64(index) * _STRIDE) >> np.uint64(33)) + 0.5) * 2.0**-31


@compiled
def row_keys(words: Array, seed: int) -> Array:
    """A hash of each row of 64-bit words. It seeds that row's noise, whatever its batch."""
    keys = np.full(len(words), np.uint64(seed))
    for j in range(words.shape[1]):
        for i in range(len(words)):
            keys[i] = _mix((keys[i] + _STRIDE) ^ words[i, j])
    return keys


@compiled
def first_uniforms(keys: Array) -> Array:
    return np.array([_uniform(key, 0) for key in keys])


@inlined
def _code(position: float, top: int) -> Any:
    return np.int32(min(max(position, 0.0), top))


@compiled
def round_to_nearest(z: Array, top: int) -> Array:
    codes = np.empty(z.shape, np.int32)
    for i in range(len(z)):
        for r in range(z.shape[1]):
            codes[i, r] = _code((z[i, r] + 1) * (top / 2) + 0.5, top)
    return codes


@compiled
def round_by_table(z: Array, lowest: Array, edge: Array) -> Array:
    """Each equal cell of [−1, 1] has its lowest code, and the one edge past which it is 1 more."""
    codes = np.empty(z.shape, np.int32)
    n_cells = len(lowest)
    for i in range(len(z)):
        for r in range(z.shape[1]):
            cell = np.uint32(_code((z[i, r] + 1) * (n_cells / 2), n_cells - 1))
            codes[i, r] = lowest[cell] + (z[i, r] > edge[cell])
    return codes


@compiled
def round_angles(turns: Array, shift: Array, top: int) -> Array:
    """The nearest of L + 1 equal steps around the circle."""
    codes = np.empty(turns.shape, np.int32)
    for i in range(len(turns)):
        for r in range(turns.shape[1]):
            angle = turns[i, r] + shift[i]
            codes[i, r] = np.int32((angle - np.floor(angle)) * (top + 1) + 0.5) & top
    return codes


@compiled
def round_randomly(z: Array, top: int, keys: Array) -> Array:
    codes = np.empty(z.shape, np.int32)
    for i in range(len(z)):
        for r in range(len(keys)):
            codes[i, r] = _code((z[i, r] + 1) * (top / 2) + _uniform(keys[r], i), top)
    return codes


@compiled
def shape_noise(
    z: Array, top: int, gain: float, lags: Array, taps: Array, period: int, first: Array
) -> Array:
    """y_i = gain·z_i + Σ taps_j u_(i − lags_j), q_i = Q(y_i), u_i = y_i − q_i.

    Every `period` values the state starts again from `first`. Returns the codes of q, and leaves
    the states u in `z`.
    """
    codes = np.empty(z.shape, np.int32)
    n_rows = z.shape[1]
    for i in range(len(z)):
        y = z[i]
        line = codes[i]
        position = i % period
        previous, tap = (first, 1.0) if position == 0 else (z[i - 1], taps[0])
        for r in range(n_rows):
            y[r] = gain * y[r] + tap * previous[r]
        for j in range(1, len(lags)):
            if lags[j] <= position:
                previous, tap = z[i - lags[j]], taps[j]
                for r in range(n_rows):
                    y[r] += tap * previous[r]
        for r in range(n_rows):
            code = _code((y[r] + 1) * (top / 2) + 0.5, top)
            line[r] = code
            y[r] -= code * (2 / top) - 1
    return codes


@compiled
def condense(values: Array, v: Array) -> Array:
    """⟨v, block⟩ for each block of len(v) values."""
    sums = np.zeros((len(values) // len(v), values.shape[1]), v.dtype)
    for block in range(len(sums)):
        total = sums[block]
        for k in range(len(v)):
            line = values[block * len(v) + k]
            weight = v[k]
            for r in range(len(total)):
                total[r] += weight * line[r]
    return sums
