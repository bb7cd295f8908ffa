"""What tests in several folders share."""

import tracemalloc
from contextlib import contextmanager
from types import SimpleNamespace

from qmcviz.dashboard.views import VIEWS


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


def assert_has_every_plot(explorer, name):
    """Of those that the view would show with the explorer's settings."""
    view = VIEWS[name]
    plots = [*view.main_plots(explorer.settings), *view.more_plots(explorer.settings)]
    assert set(explorer.result(name)["plot"]) >= {plot.name for plot in plots}
