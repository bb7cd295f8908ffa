from hypothesis import given
from hypothesis import strategies as st

from qmcviz.dashboard.plotting.axes import log_ticks


def test_a_narrow_range_gets_round_ticks():
    assert log_ticks(0.32, 0.363, base=10) == [0.32, 0.33, 0.34, 0.35, 0.36]


@given(st.floats(-12, 12), st.floats(-6, 1.3))
def test_any_range_gets_a_few_distinct_ticks_inside_it(start, width):
    low, high = 10**start, 10 ** (start + 10**width)
    ticks = log_ticks(low, high, base=10)
    assert 2 <= len(set(ticks)) == len(ticks) <= 6
    assert low * (1 - 1e-9) <= min(ticks) < max(ticks) <= high * (1 + 1e-9)
