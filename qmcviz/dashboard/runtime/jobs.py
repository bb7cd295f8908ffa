"""Runs studies off the event loop. The last change wins."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from qmcviz.compute.support.cancel import at_checkpoints
from qmcviz.compute.support.threads import n_threads
from .turns import TURN, Turns

PATIENCE = 0.3  # seconds before a visitor is shown that a job is under way
REFRESH = 1.0  # seconds between partial results: drawing one takes time from the job
_SECONDS_TO_DRAW = 5

Work = Callable[[Callable[[Any], None]], Any]  # given a way to report partial results

_turns = Turns(n_threads())


class Cancelled(BaseException):
    """Not an `Exception`, so that no library on the way mistakes it for a failure."""


class Job:
    """One piece of work, and the newest thing that it has to show.

    It starts at once, so that quick work never queues. After that it takes turns.
    """

    def __init__(self, work: Work, is_wanted: Callable[[], bool]) -> None:
        self._work = work
        self._is_wanted = is_wanted
        self._turn_ends = 0.0
        self.cancelled = False
        self.finished = False
        self.ended = threading.Event()  # set once it has finished or has stopped
        self.outcome: Any = None  # a partial result, the result, or an exception

    def run(self) -> None:
        self._turn_ends = time.monotonic() + TURN
        try:
            with at_checkpoints(self._checkpoint):
                self._checkpoint()
                self.outcome = self._work(self._report)
            self.finished = True
        except Cancelled:
            pass
        except Exception as error:
            if not isinstance(error, ValueError):
                logging.getLogger("qmcviz").exception("A computation failed")
            self.outcome = error.with_traceback(None)
            self.finished = True
        finally:
            _turns.leave(self)
            self.ended.set()

    def _report(self, so_far: Any) -> None:
        self.outcome = so_far
        self._checkpoint()

    def _checkpoint(self) -> None:
        if time.monotonic() > self._turn_ends and not self._gives_up():
            _turns.wait(self, self._gives_up)
            self._turn_ends = time.monotonic() + TURN
        if self.cancelled:
            raise Cancelled

    def _gives_up(self) -> bool:
        if not self._is_wanted():
            self.cancelled = True
        return self.cancelled


class Runner:
    """Runs one job at a time. `show(outcome, finished)` is called by way of `post`.

    A job that ends within `PATIENCE` is shown once. A longer one is shown meanwhile too, with
    its newest partial result or None.
    """

    def __init__(
        self,
        show: Callable[[Any, bool], None],
        post: Callable[[Callable[[], None]], None],
        is_wanted: Callable[[], bool],
    ) -> None:
        self._show = show
        self._post = post
        self._is_wanted = is_wanted
        self._job: Job | None = None
        self._worker: threading.Thread | None = None
        self._one_at_a_time = threading.Lock()

    def start(self, work: Work) -> None:
        self.cancel()
        self._job = Job(work, self._is_wanted)
        threading.Thread(target=self._show_progress, args=[self._job], daemon=True).start()
        self._worker = threading.Thread(target=self._run, args=[self._job], daemon=True)
        self._worker.start()

    @property
    def newest(self) -> Any:
        """The present job's latest outcome, which may not have been shown yet."""
        return self._job.outcome if self._job else None

    def join(self, seconds: float) -> None:
        if self._worker is not None:
            self._worker.join(seconds)

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancelled = True
            self._job = None

    def _run(self, job: Job) -> None:
        with self._one_at_a_time:
            job.run()
        if job.finished:
            self._post(partial(self._deliver, job))

    def _show_progress(self, job: Job) -> None:
        shown: object = object()  # unlike any outcome
        pause = PATIENCE
        while not job.ended.wait(pause) and not job.cancelled:
            if job.outcome is not shown:
                shown = job.outcome
                pause = PATIENCE if shown is None else REFRESH
                drawn = threading.Event()
                self._post(partial(self._deliver_partial, job, drawn))
                drawn.wait(_SECONDS_TO_DRAW)  # a busy event loop gets fewer updates, not a backlog

    def _deliver_partial(self, job: Job, drawn: threading.Event) -> None:
        drawn.set()
        if not (job.cancelled or job.finished):
            self._show(job.outcome, False)

    def _deliver(self, job: Job) -> None:
        if not job.cancelled:
            self._show(job.outcome, True)
