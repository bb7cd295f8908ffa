"""Long jobs take turns, so that the event loop and every visitor keep a share of the cores."""

import threading
import time
from collections.abc import Callable

TURN = 0.2  # seconds that a job runs before it lets others through
LAPSE = 3.0  # seconds after which a turn that was not given back no longer counts


class Turns:
    """A queue of jobs, of which only a few run at once.

    A job can be stuck in its turn: on the network, or on a lock that a waiting job holds. Its
    turn therefore lapses, so that no job can stop the others for good.
    """

    def __init__(self, at_once: int, lapse: float = LAPSE) -> None:
        self._at_once = at_once
        self._lapse = lapse
        self._waiting: list[object] = []
        self._started: dict[object, float] = {}
        self._changed = threading.Condition()

    def wait(self, job: object, gives_up: Callable[[], bool]) -> None:
        """End the job's turn, and wait for its next one or until it gives up."""
        with self._changed:
            self.leave(job)
            self._waiting.append(job)
            while self._waiting.index(job) >= self._n_free() and not gives_up():
                self._changed.wait(TURN)
            self._waiting.remove(job)
            self._started[job] = time.monotonic()

    def leave(self, job: object) -> None:
        with self._changed:
            if self._started.pop(job, None) is not None:
                self._changed.notify_all()

    def _n_free(self) -> int:
        now = time.monotonic()
        return self._at_once - sum(now - start < self._lapse for start in self._started.values())
