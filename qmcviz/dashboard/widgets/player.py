"""Play, pause, step and reset, over the recorded steps of a run."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

from .elements import Box, Html

_FRAME_MS = 200


class Player:
    """It follows the newest step until someone takes the controls."""

    def __init__(self, redraw: Callable[[], None]) -> None:
        self._redraw = redraw
        self._steps: list[int] = []
        self._chosen: int | None = None
        self._clock: Any = None
        self._play = self._button(
            "Play", "play_arrow", self._toggle, variant="contained", width=100
        )
        self._counter = Html(sizing_mode=None)
        self.layout = Box(
            self._play,
            self._button("Step", "skip_next", self._step),
            self._button("Reset", "replay", self._reset),
            self._counter,
            kind="wrap",
        )

    @property
    def position(self) -> int:
        last = len(self._steps) - 1
        return last if self._chosen is None else min(self._chosen, last)

    def load(self, steps: list[int]) -> None:
        self._steps = steps
        where = f"Step {steps[self.position]} of {steps[-1]}" if steps else ""
        self._counter.markup = f'<span class="step">{where}</span>'

    def follow(self) -> None:
        self.pause()
        self._chosen = None

    def pause(self) -> None:
        if self._clock is not None:
            self._clock.stop()
            self._clock = None
            self._play.param.update(label="Play", icon="play_arrow")

    def _button(
        self, label: str, icon: str, action: Callable[[], None], **look: Any
    ) -> pmui.Button:
        look = {"variant": "outlined", "size": "small", "margin": 0} | look
        return pmui.Button(label=label, icon=icon, on_click=lambda event: action(), **look)

    def _at_end(self) -> bool:
        return self.position >= len(self._steps) - 1

    def _go_to(self, position: int) -> None:
        self._chosen = position
        with pn.io.hold():
            self._redraw()

    def _toggle(self) -> None:
        if self._clock is not None:
            self.pause()
            return
        self._play.param.update(label="Pause", icon="pause")
        self._clock = pn.state.add_periodic_callback(self._tick, _FRAME_MS)
        if self._at_end():
            self._go_to(0)

    def _tick(self) -> None:
        if self._at_end():
            self.follow()
        elif self._clock is not None:
            self._go_to(self.position + 1)

    def _step(self) -> None:
        self.pause()
        self._go_to(0 if self._at_end() else self.position + 1)

    def _reset(self) -> None:
        self.pause()
        self._go_to(0)
