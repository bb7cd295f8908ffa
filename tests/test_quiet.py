import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

from qmcviz.quiet import ignoring


def test_two_overlapping_threads_silence_only_themselves_and_leave_no_filter():
    entered = [threading.Event(), threading.Event()]
    may_leave = [threading.Event(), threading.Event()]

    def work(k):
        with ignoring(UserWarning):
            entered[k].set()
            assert may_leave[k].wait(60)
            warnings.warn("hidden", stacklevel=1)
            warnings.warn(f"another kind {k}", FutureWarning, stacklevel=1)

    with (
        warnings.catch_warnings(record=True, action="always") as seen,
        ThreadPoolExecutor() as pool,
    ):
        before = list(warnings.filters)
        jobs = []
        for k in (0, 1):
            jobs.append(pool.submit(work, k))
            assert entered[k].wait(60)
        warnings.warn("meanwhile", stacklevel=1)
        for k in (0, 1):  # the first in is the first out, which `catch_warnings` cannot bear
            may_leave[k].set()
            jobs[k].result(60)
        warnings.warn("afterwards", stacklevel=1)
        assert warnings.filters == before
    messages = [str(warning.message) for warning in seen]
    assert messages == ["meanwhile", "another kind 0", "another kind 1", "afterwards"]
