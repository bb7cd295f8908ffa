"""A sweep on the page. It stands above its view, which shows the cell that the reader picks."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import panel as pn

from qmcviz.experiments.exploring.control_sweep import Cells, ControlSweep
from qmcviz.experiments.exploring.drawing import LINE, MAP, SweepResult, drawn, places_on_line
from qmcviz.experiments.framework.headline import Headline
from qmcviz.experiments.framework.result import Result
from ..plotting.board import board_with
from ..plotting.scene import scene
from ..plotting.sweep_plots import sweep_plots
from ..state import exploring
from ..state.settings import Settings
from ..widgets.answer import Answer
from ..widgets.context import Context
from ..widgets.elements import FIT, Box, Html

SCRIPT = Path(__file__).resolve().with_suffix(".js")
_BOARD = board_with(SCRIPT)  # like a view's, it must exist before any page is sent
_EXTRAS: dict[str, Any] = {"caption": "", "toggle": "", "hasBar": True, "isRoomy": False}
_PRESENT = ""  # in place of a pin's words


class SweepPanel:
    def __init__(self, context: Context, question: str, on_end: Callable[[], None]) -> None:
        """`on_end` is called whenever `result` has become final."""
        self._settings = context.settings
        self._on_end = on_end
        self._runner = context.host.runner(self._show)
        self._sweeps: dict[str, ControlSweep] = {}
        self._key: object = None
        self._cells: dict[str, Cells] = {}
        self._is_running = False
        self.result: SweepResult | None = None
        self.answer = Answer(question)
        self.board = _BOARD(**FIT)
        self.board.on_change = self._take
        self._note = Html()
        self.board.scene = scene(Result([], ""), [], [], **_EXTRAS)
        self.layout = Box(self.board, self._note)

    @property
    def is_a_map(self) -> bool:
        return len(self._sweeps[_PRESENT].axes) == 2

    def update(self, sweep: ControlSweep) -> None:
        """A change of a swept control only moves the mark."""
        settings = self._settings
        self._sweeps = {_PRESENT: sweep} | exploring.pinned_sweeps(settings, settings.view, sweep)
        key = {words: each.key() for words, each in self._sweeps.items()}
        if key != self._key:
            self._key = key
            self._cells = {}
            self.result = None
            self._start()
        elif self._cells:
            self._draw()

    def catch_up(self, seconds: float) -> None:
        self._runner.join(seconds)

    def close(self) -> None:
        self._runner.cancel()
        self._key = None

    def _start(self) -> None:
        sweeps = self._sweeps

        def work(report: Any) -> dict[str, Cells]:
            found: dict[str, Cells] = {}

            def take(words: str, cells: Cells) -> None:
                found[words] = cells
                report(dict(found))

            for words, sweep in sweeps.items():
                sweep.cells_within_limits(partial(take, words))
            return found

        self._is_running = True
        self._runner.start(work)

    def _take(self, texts: Mapping[str, str]) -> None:
        if texts.get("run") == "stop" and self._is_running:
            newest = self._runner.newest
            self._runner.cancel()
            self._show(newest or self._cells, finished=True)
        elif texts.get("run") == "resume" and not self._is_running:
            self._start()  # the cache has the cells that are done
        exploring.take_pins(self._settings, texts)
        sweep = self._sweeps[_PRESENT]
        if picked := {axis.name: texts[axis.name] for axis in sweep.axes if axis.name in texts}:
            declared = self._settings.declared()
            needed = {name: declared[name].format(v) for name, v in sweep.kind.shown_with.items()}
            self._settings.take(picked | needed)

    def _show(self, outcome: dict[str, Cells] | Exception | None, finished: bool) -> None:
        self._is_running = not finished
        with pn.io.hold():
            if isinstance(outcome, Exception):
                self._fail(outcome)
            elif outcome is not None:
                self._cells = outcome
                self._draw()
            elif not self._cells:
                self._wait()
            if finished:
                self._on_end()

    def _wait(self) -> None:
        self.board.is_outdated = True
        self.answer.show_waiting()

    def _fail(self, error: Exception) -> None:
        self.result = None
        self.board.param.update(visible=False, is_outdated=False)
        self._note.markup = ""
        self.answer.show_failure(error)

    def _draw(self) -> None:
        results = {}
        for words, sweep in self._sweeps.items():
            cells = self._cells.get(words, {})
            has_numbers = any(isinstance(cell, Headline) for cell in cells.values())
            if words == _PRESENT and not has_numbers and self._is_running:
                return self._wait()
            try:
                shows_gain = self._settings.gain
                results[words] = drawn(
                    sweep, cells, shows_gain=shows_gain, is_running=self._is_running
                )
            except ValueError as error:
                if words == _PRESENT:
                    return self._fail(error)
        self.result = result = replace(results.pop(_PRESENT), pins=results)
        drawing = scene_of(self._settings, result, has_server=True, is_running=self._is_running)
        self.board.param.update(scene=drawing, visible=True, is_outdated=False)
        self.answer.show(result.answer, result.progress, self._settings.study().data_name())
        self._note.markup = f'<p class="note">{escape(result.note)}</p>' if result.note else ""
        return None


def scene_of(
    settings: Settings, result: SweepResult, *, has_server: bool, is_running: bool = False
) -> str:
    sweep = result.sweep
    declared = settings.declared()
    grid = sweep.grid
    cells = [
        {
            "place": [*place, 0][:2],
            "words": result.readout(place),
            "settings": {name: declared[name].format(v) for name, v in grid.point(place).items()},
        }
        for place in grid.places()
    ]
    is_whole = len(result.cells) == len(cells)
    facts = {
        "cells": cells,
        "present": [*result.present, 0][:2],
        "placesOnLine": places_on_line(sweep.axes[0]),
        "map": MAP,
        "line": LINE,
        "action": "stop" if is_running else "" if is_whole else "resume",
        "hasServer": has_server,
    }
    extras = _EXTRAS | {"facts": facts}
    if len(sweep.axes) == 1 and not settings.tour_step:
        extras["pins"] = exploring.pin_facts(settings, can_change=has_server)
    return scene(result, sweep_plots(result), [], **extras)
