"""Codes as strings of bits, and back.

Both arrays are laid out with the rows last, so that the inner loops use SIMD.
"""

import numpy as np

from ..support.compiling import compiled
from ..support.types import Array


@compiled
def pack(codes: Array, width: int) -> Array:
    """Each row's codes of `width` bits, highest bit first, padded with zeros to a whole byte."""
    n_codes, n_rows = codes.shape
    packed = np.empty(((n_codes * width + 7) // 8, n_rows), np.uint8)
    pending = np.zeros(n_rows, np.uint64)  # each row's bits that are not yet written
    n_pending = 0
    n_bytes = 0
    for i in range(n_codes + 1):
        if i < n_codes:
            line = codes[i]
            shift = np.uint64(width)
            for r in range(n_rows):
                pending[r] = (pending[r] << shift) | np.uint64(line[r])
            n_pending += width
        elif n_pending:  # after the last code comes the padding
            pending <<= np.uint64(8 - n_pending)
            n_pending = 8
        while n_pending >= 8:
            n_pending -= 8
            target = packed[n_bytes]
            shift = np.uint64(n_pending)
            for r in range(n_rows):
                target[r] = np.uint8(pending[r] >> shift)
            n_bytes += 1
    return packed


@compiled
def unpack(packed: Array, width: int, n_codes: int) -> Array:
    n_rows = packed.shape[1]
    codes = np.empty((n_codes, n_rows), np.int32)
    mask = np.uint64((1 << width) - 1)
    pending = np.zeros(n_rows, np.uint64)  # each row's bits that are read but not yet used
    n_pending = 0
    n_bytes = 0
    for i in range(n_codes):
        while n_pending < width:
            for r in range(n_rows):
                pending[r] = (pending[r] << np.uint64(8)) | np.uint64(packed[n_bytes, r])
            n_pending += 8
            n_bytes += 1
        n_pending -= width
        for r in range(n_rows):
            codes[i, r] = np.int32((pending[r] >> np.uint64(n_pending)) & mask)
    return codes
