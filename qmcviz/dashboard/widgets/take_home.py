"""A view's numbers and pictures, and the current map as code and as a file."""

import io
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ...experiments.framework.result import Result
from ...experiments.studies.export import Export
from .context import Context
from .controls import Control
from .elements import Box, Html, notice

_LOOK: dict[str, Any] = {"variant": "outlined", "size": "small", "margin": 0, "icon": "download"}


class TakeHome:
    """The map has the page's settings, except those that its view has `fixed`."""

    def __init__(
        self,
        context: Context,
        download_picture: Callable[[str], None],
        *,
        fixed: Mapping[str, Any],
    ) -> None:
        self._settings = context.settings
        self._fixed = fixed
        self._runner = context.host.runner(self._show)
        self._result: Result | None = None
        self._export: Export | None = None
        self._file = b""
        self._code = Html()

        name = context.settings.view
        self._numbers = pmui.FileDownload(
            label="Numbers (CSV)", filename=f"{name}.csv", callback=self._csv, **_LOOK
        )
        self._map = pmui.FileDownload(
            label="The map (.npz)",
            filename="map.npz",
            callback=lambda: io.BytesIO(self._file),
            description="qmcviz.load opens it. It takes unscaled rows: the scaling is built in.",
            **_LOOK,
        )
        picture = pmui.Button(label="Plots (PNG)", **_LOOK)
        picture.on_click(lambda event: download_picture(f"{name}.png"))
        buttons = Box(self._numbers, picture, self._map, kind="wrap")

        # The sidebar may show these settings too, so they get switches of their own.
        self._switches = [
            Control(context.settings, name)
            for name in ("learned", "quantized")
            if name not in fixed
        ]
        switches = Box(*(switch.layout for switch in self._switches), kind="toolbar")
        self.layout = Box(buttons, switches, self._code)

    def update(self, result: Result | None) -> None:
        """Follow the settings, and the view's newest result."""
        self._result = result
        for switch in self._switches:
            switch.show()
        self._numbers.disabled = result is None or not result.series
        tuned = result.facts.get("tuned", {}) if result else {}
        export = self._settings.frozen(Export, **self._fixed, **tuned)
        if export != self._export:
            self._export = export
            self._map.disabled = True
            self._runner.start(export.result_within_limits)

    def close(self) -> None:
        self._runner.cancel()

    def _csv(self) -> io.BytesIO:
        assert self._result is not None
        return io.BytesIO(self._result.table().to_csv(index=False).encode("utf-8-sig"))

    def _show(self, outcome: Result | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            if isinstance(outcome, Result):
                self._file = outcome.facts["file"]
                self._map.disabled = False
                code = escape(outcome.facts["code"])
                self._code.markup = f'<pre class="code" tabindex="0">{code}</pre>'
            elif finished:
                self._code.markup = notice([str(outcome)])
            else:
                self._code.markup = "<p>Fitting the map…</p>"
