"""The angles w·x of rows, in turns, accurate however far a row is from the origin.

Only the fraction of a turn matters. A matrix product loses it when the whole turns are many: in
float32, a column of timestamps leaves no digit for it. Such far rows are computed again.
"""

import numpy as np

from ..support.cancel import checkpoint
from ..support.rows import dense
from ..support.types import Array, Rows

# Up to this many turns, rounding moves an angle by about 1e-5 of a turn at the most.
_MOST_TURNS = {np.dtype(np.float32): 2.0**7, np.dtype(np.float64): 2.0**36}
_MOST_TURNS_FROM_ONE_VALUE = 2.0**30
_SAMPLED_FREQUENCIES = 33


class Angles:
    """Computes the angles of one set of (s, d) frequencies, for rows of one precision."""

    def __init__(self, frequencies: Array, dtype: np.dtype) -> None:
        self._frequencies = frequencies
        self._turns = np.divide(frequencies.T, 2 * np.pi, order="C").astype(dtype, copy=False)
        self._most_turns = _MOST_TURNS[dtype]
        sizes = np.sort(np.abs(self._turns[:, :_SAMPLED_FREQUENCIES]), axis=1)
        self._typical_turns = sizes[:, sizes.shape[1] // 2].copy()  # for a unit of each column

    def by_row(self, rows: Rows) -> Array:
        """The angles, laid out (rows, frequencies)."""
        with np.errstate(over="ignore", invalid="ignore"):  # only far rows can overflow
            angles = np.ascontiguousarray(rows @ self._turns)
            self._mend_far_rows(rows, angles)
        return angles

    def by_frequency(self, rows: Array) -> Array:
        """The angles, laid out (frequencies, rows)."""
        angles = self._turns.T @ rows.T
        self._mend_far_rows(rows, angles.T)
        return angles

    def _mend_far_rows(self, rows: Rows, angles: Array) -> None:
        is_far = abs(rows) @ self._typical_turns > self._most_turns
        if is_far.any():
            angles[is_far] = self._fractions(dense(rows[is_far]))

    def _fractions(self, rows: Array) -> Array:
        """The angles less their whole turns, in float64, with each huge term reduced exactly."""
        turns = self._frequencies.T / (2 * np.pi)
        is_huge = np.abs(rows) * self._typical_turns > _MOST_TURNS_FROM_ONE_VALUE
        angles = np.where(is_huge, 0, rows) @ turns
        for column in np.flatnonzero(is_huge.any(axis=0)):
            checkpoint()
            values = np.where(is_huge[:, column], rows[:, column], 0)
            distinct, positions = np.unique(values, return_inverse=True)
            angles += _product_fractions(distinct, turns[column])[positions]
        return _fraction(angles)


def _product_fractions(first: Array, second: Array) -> Array:
    """The outer product less whole numbers. It is exact, as each half times a half is."""
    products = [np.outer(a, b) for a in _halves(first) for b in _halves(second)]
    return np.sum([_fraction(product) for product in products], axis=0)


def _halves(x: Array) -> tuple[Array, Array]:
    """Two numbers of 26 binary digits each that add up to `x`."""
    mantissa, exponent = np.frexp(x)
    high = np.ldexp(np.rint(np.ldexp(mantissa, 26)), exponent - 26)
    return high, x - high


def _fraction(x: Array) -> Array:
    return x - np.rint(x)
