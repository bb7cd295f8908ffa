"""A view's numbers and pictures, and the current map as code and as a file."""

import io
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import panel as pn
import panel_material_ui as pmui
from panel.custom import JSComponent

from ..experiments.export import Export
from ..experiments.result import Result
from .elements import Box, Html, notice
from .jobs import Runner

if TYPE_CHECKING:
    from .views import View

_LOOK: dict[str, Any] = {"variant": "outlined", "size": "small", "margin": 0, "icon": "download"}


class Camera(JSComponent):
    """Downloads a view's charts and legend as one picture, just as the browser shows them."""

    _esm = (Path(__file__).parent / "camera.js").read_text(encoding="utf-8")

    def shoot(self, figures: list[Any], legend: str, filename: str) -> None:
        self._send_msg(
            {"ids": [figure.id for figure in figures], "legend": legend, "filename": filename}
        )


class TakeHome:
    def __init__(self, view: "View") -> None:
        self._view, name = view, view.page.settings.view
        self._runner = Runner(self._show, view.page.host.post, view.page.host.has_visitor)
        self._export: Export | None = None
        self._file = b""
        self._code, self._switches, camera = Html(), Box(kind="toolbar"), Camera(margin=0)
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
        figures = [chart.figure for chart in view.charts]
        picture = pmui.Button(label="Plots (PNG)", **_LOOK)
        picture.on_click(lambda event: camera.shoot(figures, view.legend.markup, f"{name}.png"))
        buttons = Box(self._numbers, picture, self._map, camera, kind="wrap")
        self.layout = Box(buttons, self._switches, self._code)
        self.update()

    def update(self) -> None:
        view, result = self._view, self._view.result
        fixed = view.fixed_for_export | (result.facts.get("tuned", {}) if result else {})
        export = replace(view.page.settings.frozen(Export), **fixed)
        free = [name for name in ("learned", "quantized") if name not in (*fixed, *view.toolbar)]
        view.page.controls.place(self._switches, free)
        self._numbers.disabled = result is None or not result.series
        if export != self._export:
            self._export, self._map.disabled = export, True
            self._runner.start(export.result)

    def close(self) -> None:
        self._runner.cancel()

    def _csv(self) -> io.BytesIO:
        assert self._view.result is not None
        return io.BytesIO(self._view.result.table().to_csv(index=False).encode("utf-8-sig"))

    def _show(self, outcome: Result | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            if isinstance(outcome, Result):
                self._file, self._map.disabled = outcome.facts["file"], False
                self._code.markup = (
                    f'<pre class="code" tabindex="0">{escape(outcome.facts["code"])}</pre>'
                )
            else:
                self._code.markup = (
                    notice([str(outcome)]) if finished else "<p>Fitting the map…</p>"
                )
