"""Runs studies off the event loop. The last change wins, and long jobs take turns."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from ..compute.cancel import at_checkpoints
from ..compute.threads import n_threads

TURN = 0.2  # seconds that a job runs before it lets others through
PATIENCE = 0.3  # seconds before a visitor is shown that a job is under way
REFRESH = 1.0  # seconds between partial results: drawing one takes time from the job

Work = Callable[[Callable[[Any], None]], Any]  # given a way to report partial results


class Cancelled(BaseException):
    """Not an `Exception`, so that no library on the way mistakes it for a failure."""


class Turns:
    """A queue in which only the first few may run, so that the event loop keeps its share."""

    def __init__(self, at_once: int) -> None:
        self._at_once = at_once
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    def wait(self, job: "Job") -> None:
        """Go to the back of the queue, and wait for the front or for being cancelled."""
        with self._changed:
            self.leave(job)
            self._queue.append(job)
            while self._queue.index(job) >= self._at_once and not job.cancelled:
                self._changed.wait(TURN)

    def leave(self, job: "Job") -> None:
        with self._changed:
            if job in self._queue:
                self._queue.remove(job)
                self._changed.notify_all()


_turns = Turns(n_threads())


class Job:
    """One piece of work, and the newest thing that it has to show."""

    def __init__(self, work: Work, wanted: Callable[[], bool]) -> None:
        self._work, self._wanted = work, wanted
        self._turn_ends = 0.0
        self.cancelled = False
        self.finished = False
        self.outcome: Any = None  # a partial result, the result, or an exception

    def run(self) -> None:
        self._turn_ends = time.monotonic() + TURN
        try:
            with at_checkpoints(self._checkpoint):
                self.outcome = self._work(self._report)
        except Cancelled:
            return
        except Exception as error:
            if not isinstance(error, ValueError):
                logging.getLogger("qmcviz").exception("A computation failed")
            self.outcome = error.with_traceback(None)
        finally:
            _turns.leave(self)
        self.finished = True

    def _report(self, partial: Any) -> None:
        self.outcome = partial
        self._checkpoint()

    def _checkpoint(self) -> None:
        if time.monotonic() > self._turn_ends:
            self.cancelled = self.cancelled or not self._wanted()
            _turns.wait(self)
            self._turn_ends = time.monotonic() + TURN
        if self.cancelled:
            raise Cancelled


class Runner:
    """Runs one job at a time. `show(outcome, finished)` is called by way of `post`.

    A job that ends within `PATIENCE` is shown once. A longer one is shown meanwhile too, with
    its newest partial result or None.
    """

    def __init__(
        self,
        show: Callable[[Any, bool], None],
        post: Callable[[Callable[[], None]], None],
        wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        self._show, self._post, self._wanted = show, post, wanted
        self._job: Job | None = None
        self._one_at_a_time = threading.Lock()

    def start(self, work: Work) -> None:
        self.cancel()
        self._job = job = Job(work, self._wanted)
        ended = threading.Event()
        for target in (self._watch, self._run):
            self._thread = threading.Thread(target=target, args=(job, ended), daemon=True)
            self._thread.start()

    def join(self, seconds: float) -> None:
        self._thread.join(seconds)

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancelled, self._job = True, None

    def _run(self, job: Job, ended: threading.Event) -> None:
        with self._one_at_a_time:
            if not job.cancelled:
                job.run()
        ended.set()
        if job.finished:
            self._post(lambda: self._deliver(job, job.outcome, finished=True))

    def _watch(self, job: Job, ended: threading.Event) -> None:
        shown: object = self
        while (
            not ended.wait(REFRESH if shown not in (self, None) else PATIENCE) and not job.cancelled
        ):
            if job.outcome is not shown:
                shown, drawn = job.outcome, threading.Event()

                def deliver(drawn: threading.Event = drawn) -> None:
                    drawn.set()
                    if not job.finished:
                        self._deliver(job, job.outcome, finished=False)

                self._post(deliver)
                drawn.wait(5)  # a busy event loop gets fewer updates, not a backlog of them

    def _deliver(self, job: Job, outcome: Any, *, finished: bool) -> None:
        if not job.cancelled:
            self._show(outcome, finished)
