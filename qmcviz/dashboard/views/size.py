"""The Size view: the smallest map that meets a tolerance."""

from functools import partial
from html import escape
from typing import Any

import panel_material_ui as pmui

from ...experiments.studies.size.search import MEASURES, Search, smallest
from ..plotting.charts import Plot
from ..widgets.elements import Box, Html, table
from .base import Preset, View

_ERROR: dict[str, Any] = {"y": "held-out Gram error", "log": "xy", "columns": 6, "height": 300}


class SizeView(View):
    label = "Size"
    question = "What is the smallest map that is good enough?"
    toolbar = ("tolerance", "compare", "learned", "learn")
    plots = (
        Plot("columns", "Fewest columns", "columns", **_ERROR),
        Plot("bits", "Fewest bits", "bits a row", **_ERROR),
    )
    formula = (
        (
            "Each method doubles its size until it meets the tolerance, on training rows and on "
            "held-out rows, and then bisects. A quantizer shows its most frugal bit depth.",
            r"\frac{\lVert K - Z Z^\top \rVert_F}{\lVert K \rVert_F} \le \text{tolerance}",
        ),
    )
    presets = (
        Preset(
            "Learn it smaller",
            "Frequencies learned from the data need a fraction of the columns.",
            {"learned": True, "schemes": ()},
        ),
        Preset(
            "A rough estimate",
            "A loose tolerance fits a row into fewer bits than its float32 inputs take.",
            {"data": "digits", "tolerance": 0.1},
        ),
    )

    def above_charts(self) -> list[Any]:
        self._table = Html()
        self._buttons = {
            measure: pmui.Button(
                label=f"Apply the fewest {measure}",
                on_click=partial(self._apply, measure),
                size="small",
                margin=0,
                disabled=True,
            )
            for measure in MEASURES
        }
        self._applied = Html(sizing_mode=None)
        return [Box(*self._buttons.values(), self._applied, kind="wrap")]

    def below_charts(self) -> list[Any]:
        return [self._table]

    def draw(self) -> None:
        rows = [_row(search) for search in self._searches()]
        self._table.markup = table(["Method", "Columns", "Bits a row", "Held-out error"], rows)
        is_final = self.result is not None and self.result.progress == 1
        for measure, button in self._buttons.items():
            button.disabled = not (is_final and smallest(self._searches(), measure))
        super().draw()

    def _searches(self) -> list[Search]:
        return self.result.facts.get("searches", []) if self.result else []

    def _apply(self, measure: str, event: Any) -> None:
        if best := smallest(self._searches(), measure):
            self.settings.param.update(best.settings | {"s": best.s})
            text = escape(f"Applied {best.name} with s = {best.s}. Take it home below.")
            self._applied.markup = f'<span role="status">{text}</span>'


def _row(search: Search) -> list[str]:
    columns, bits, error, passed = search.best
    more = "" if passed else "over "
    return [search.name, f"{more}{columns:,}", f"{more}{bits:,}", f"{error:.3g}"]
