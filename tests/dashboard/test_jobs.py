import queue
import threading
import time

import pytest

from qmcviz import explore
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.dashboard.page import Page
from qmcviz.dashboard.runtime.jobs import Runner
from qmcviz.dashboard.runtime.turns import TURN, Turns
from qmcviz.experiments.studies.points import PointsStudy


class Loop:
    """Stands in for the event loop: posted calls run when the test asks for the next outcome."""

    def __init__(self):
        self.calls, self.shown = queue.Queue(), []

    def runner(self, is_wanted=lambda: True):
        return Runner(lambda *shown: self.shown.append(shown), self.calls.put, is_wanted)

    def run_until(self, condition):
        while not condition():
            self.calls.get(timeout=60)()


def endless(stopped, partial=None):
    def work(report):
        try:
            report(partial)
            while True:
                checkpoint()
                stopped.wait(0.001)
        finally:
            stopped.set()

    return work


def several_turns(report):
    """Work for long enough to go through the queue a few times."""
    end = time.monotonic() + 3 * TURN
    while time.monotonic() < end:
        checkpoint()
    return "done"


def test_partial_results_show_and_the_last_change_wins():
    loop, stopped = Loop(), threading.Event()
    runner = loop.runner()
    runner.start(endless(stopped, "partial"))
    loop.run_until(lambda: ("partial", False) in loop.shown)
    for k in range(20):
        runner.start(lambda report, k=k: k)
    loop.run_until(lambda: loop.shown[-1][1])
    assert stopped.is_set()
    assert [shown for shown in loop.shown if shown[1]] == [(19, True)]


def test_endless_jobs_let_another_through_and_stop_when_nobody_wants_them():
    loop, wanted = Loop(), [True]
    stops = [threading.Event() for _ in range(6)]
    for stopped in stops:
        Loop().runner(is_wanted=lambda: wanted[0]).start(endless(stopped))

    loop.runner().start(several_turns)
    loop.run_until(lambda: ("done", True) in loop.shown)
    wanted[0] = False
    assert all(stopped.wait(60) for stopped in stops)


def test_jobs_that_are_stuck_in_their_turns_cannot_stop_the_one_that_they_wait_for(monkeypatch):
    monkeypatch.setattr("qmcviz.dashboard.runtime.jobs._turns", Turns(1, lapse=2 * TURN))
    lock = threading.Lock()
    is_held = threading.Event()

    def holder(report):
        with lock:
            is_held.set()
            several_turns(report)
            return several_turns(report)

    def stuck(report):
        several_turns(report)
        return lock.acquire(timeout=60)

    first, second = Loop(), Loop()
    first.runner().start(holder)
    assert is_held.wait(60)
    second.runner().start(stuck)
    first.run_until(lambda: ("done", True) in first.shown)
    second.run_until(lambda: second.shown and second.shown[-1][1])
    assert second.shown[-1] == (True, True)


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ValueError("<no room>"), "&lt;no room&gt;"),
        (MemoryError(), "not enough memory"),
        (AssertionError("y"), "the log of its server"),
    ],
)
def test_a_failure_is_told_in_words_and_the_view_lives_on(error, words, monkeypatch):
    loop, settings = Loop(), explore(seed=404).settings
    monkeypatch.setattr(
        "qmcviz.dashboard.runtime.host.Host.post", lambda self, call: loop.calls.put(call)
    )
    with monkeypatch.context() as patch:
        patch.setattr(PointsStudy, "run", lambda self, report: (_ for _ in ()).throw(error))
        view = Page(settings, alone=True).view
        loop.run_until(lambda: "could not be computed" in view._answer.layout.markup)
    assert words in view._answer.layout.markup
    assert "Error" not in view._answer.layout.markup
    settings.s = 8
    loop.run_until(lambda: "the square is filled" in view._answer.layout.markup)
