"""What tests in several folders share."""

import gc
import threading
import tracemalloc
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pandas as pd
from numba.core import event
from scipy import signal

from qmcviz.dashboard.views import VIEWS


class PeakOutsideCompiler(event.Listener):
    """Leaves out what is allocated while Numba holds its compiler's lock, and what that keeps."""

    def __init__(self):
        self._lock = threading.Lock()
        self._depth = 0  # the lock is re-entrant, and other threads may wait for it
        self._peak = 0
        self._before_compiling = 0
        self._kept_by_compiler = 0

    def bytes(self):
        _, peak = tracemalloc.get_traced_memory()
        return max(self._peak, peak - self._kept_by_compiler)

    def on_start(self, _):
        with self._lock:
            if self._depth == 0:
                self._peak = self.bytes()
                self._before_compiling, _ = tracemalloc.get_traced_memory()
            self._depth += 1

    def on_end(self, _):
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                gc.collect()  # garbage that was freed later would hide as much of the work's memory
                current, _ = tracemalloc.get_traced_memory()
                self._kept_by_compiler += current - self._before_compiling
                tracemalloc.reset_peak()


@contextmanager
def peak_memory():
    """After the block, `bytes` is the most that Python and NumPy had allocated within it.

    Compiling does not count, so it does not matter whether Numba's cache is cold.
    """
    peak = SimpleNamespace(bytes=None)
    listener = PeakOutsideCompiler()
    tracemalloc.start()
    try:
        with event.install_listener("numba:compiler_lock", listener):
            yield peak
        peak.bytes = listener.bytes()
    finally:
        tracemalloc.stop()


def assert_has_every_plot(explorer, name):
    """Of those that the view would show with the explorer's settings."""
    view = VIEWS[name]
    plots = [*view.main_plots(explorer.settings), *view.more_plots(explorer.settings)]
    expected = {plot.name for plot in plots}
    if name == "learn" and explorer.settings.learn != "greedy":  # herding's rate is greedy's alone
        expected.remove("rate")
    if name == "drift":  # it has a picture for each column, up to three
        n_columns = len(explorer.settings.study(name).result().columns)
        expected -= {f"column_{k}" for k in range(n_columns + 1, 4)}
    if name == "predict":  # likewise, up to ten
        n_columns = len(explorer.result(name).query("plot == 'columns'"))
        expected -= {f"dependence_{k}" for k in range(n_columns + 1, 11)}
    assert set(explorer.result(name)["plot"]) >= expected


def autoregression(rng, n, memory, d=3):
    """Stationary, with variance 1."""
    noise = rng.normal(size=(n + 300, d))
    return signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise, axis=0)[300:]


def subjects(rng, n, n_rows=10):
    """Each has nearly equal rows, and a target that is mostly its own level."""
    centres = rng.normal(size=(n, 4))
    levels = (0.5 * centres[:, 0] + rng.normal(size=n)).repeat(n_rows)
    rows = centres.repeat(n_rows, axis=0) + 0.03 * rng.normal(size=(n * n_rows, 4))
    table = pd.DataFrame(rows, columns=list("abcd"))
    table["subject"] = [f"S{k // n_rows}" for k in range(len(table))]
    return table.assign(target=levels + 0.2 * rng.normal(size=len(table)))


def noisier_log(rng, n):
    """Hourly rows. Their level wanders, and their noise grows."""
    table = pd.DataFrame(rng.normal(size=(n, 2)), columns=["a", "b"])
    noise = np.linspace(0.1, 0.6, n) * rng.normal(size=n) + autoregression(rng, n, 0.9)[:, 0] / 2
    day = pd.date_range("2025-01-01", periods=n, freq="h").strftime("%Y-%m-%d %H:%M")
    return table.assign(when=day, target=table.a + noise)
