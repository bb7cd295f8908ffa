"""What tests in several folders share."""

import tracemalloc
from contextlib import contextmanager
from types import SimpleNamespace


@contextmanager
def peak_memory():
    """After the block, `bytes` is the most that Python and NumPy had allocated within it."""
    peak = SimpleNamespace(bytes=None)
    tracemalloc.start()
    try:
        yield peak
        _, peak.bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
