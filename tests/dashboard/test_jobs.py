import queue
import threading

import pytest

from qmcviz import explore
from qmcviz.compute.cancel import checkpoint
from qmcviz.dashboard.jobs import Runner
from qmcviz.dashboard.page import Page
from qmcviz.experiments.points import PointsStudy


class Loop:
    """Stands in for the event loop: posted calls run when the test asks for the next outcome."""

    def __init__(self):
        self.calls, self.shown = queue.Queue(), []

    def runner(self, **options):
        return Runner(lambda *shown: self.shown.append(shown), self.calls.put, **options)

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
        Loop().runner(wanted=lambda: wanted[0]).start(endless(stopped))

    def slow(report):
        for _ in range(5):
            threading.Event().wait(0.1)
            checkpoint()
        return "done"

    loop.runner().start(slow)
    loop.run_until(lambda: ("done", True) in loop.shown)
    wanted[0] = False
    assert all(stopped.wait(60) for stopped in stops)


@pytest.mark.parametrize("error", [MemoryError("<no room>"), ValueError("<no room>")])
def test_a_failure_shows_its_cause_and_the_view_lives_on(error, monkeypatch):
    loop, settings = Loop(), explore(seed=404).settings
    monkeypatch.setattr("qmcviz.dashboard.host.Host.post", lambda self, call: loop.calls.put(call))
    with monkeypatch.context() as patch:
        patch.setattr(PointsStudy, "run", lambda self, report: (_ for _ in ()).throw(error))
        view = Page(settings, alone=True, problems=[]).view
        loop.run_until(lambda: "could not be computed" in view._answer.markup)
    assert "&lt;no room&gt;" in view._answer.markup
    settings.s = 8
    loop.run_until(lambda: "L2-star" in view._answer.markup)
