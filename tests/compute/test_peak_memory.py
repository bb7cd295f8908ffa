"""The helper that every test of memory relies on."""

import numba
import numpy as np
import pytest
from helpers import peak_memory


@pytest.mark.slow
@pytest.mark.parametrize(("before", "after"), [(3_000_000, 0), (0, 3_000_000)])
def test_it_counts_arrays_before_and_after_compiling_but_not_the_compiler(before, after):
    with peak_memory() as peak:
        np.ones(before, np.uint8)
        numba.njit(lambda values: np.sort(values).sum())(np.ones(3))
        np.ones(after, np.uint8)
    assert peak.bytes == pytest.approx(3_000_000, rel=0.1)
