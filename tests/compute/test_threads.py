import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from qmcviz import FourierFeatures
from qmcviz.compute.support.cancel import at_checkpoints, checkpoint
from qmcviz.compute.support.threads import each, n_threads


def blas_threads():
    return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]


def test_overlapping_calls_agree_and_leave_blas_as_it_was(rng):
    X, before = rng.random((3000, 8)), blas_threads()
    features = FourierFeatures(512).fit(X)
    with ThreadPoolExecutor(6) as callers:
        results = list(callers.map(features.transform, [X] * 12))
    assert all(np.array_equal(Z, results[0]) for Z in results)
    assert blas_threads() == before


def test_results_keep_their_order_and_errors_reach_the_caller():
    assert each(lambda k: k * k, range(50)) == [k * k for k in range(50)]
    with pytest.raises(ZeroDivisionError):
        each(lambda k: 1 / (k - 49), range(50))


def test_a_checkpoint_stops_the_remaining_blocks():
    def stop():
        raise InterruptedError

    done = []
    with at_checkpoints(stop), pytest.raises(InterruptedError):
        each(lambda k: done.append(np.ones(10_000).sum()), range(100_000))
    assert len(done) < 100_000


def test_a_cancelled_caller_does_not_wait_for_a_helpers_long_block():
    helper_started = threading.Event()
    caller = threading.current_thread()

    def task(k):
        if threading.current_thread() is caller:
            helper_started.wait(60)
            raise InterruptedError
        helper_started.set()
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            checkpoint()
        ran_to_its_end.append(k)

    ran_to_its_end = []
    if n_threads() == 1:
        helper_started.set()
    with pytest.raises(InterruptedError):
        each(task, range(2))
    assert ran_to_its_end == []


@pytest.mark.slow
def test_the_library_loads_no_panel_and_needs_no_cache_folder():
    # With this locator alone, Numba finds nowhere to cache: as in a read-only install.
    environment = os.environ | {"NUMBA_CACHE_LOCATOR_CLASSES": "IPythonCacheLocator"}
    code = (
        "import sys, qmcviz; print(qmcviz.FourierFeatures(4).fit_transform([[0.], [1.]]).shape,"
        "{'panel', 'bokeh', 'holoviews'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output(
            [sys.executable, "-c", code], env=environment, text=True, timeout=300
        )
        == "(2, 4) set()\n"
    )
