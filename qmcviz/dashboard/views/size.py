"""The Size view: the smallest map that meets a tolerance."""

from functools import partial
from typing import Any

from ...experiments.studies.size.search import MEASURES, Search, smallest
from ..plotting.plot import Plot
from ..widgets.buttons import Button, ButtonRow
from ..widgets.context import Context
from ..widgets.elements import FIT, Html, table
from .base import Preset, View

_ERROR: dict[str, Any] = {"y": "held-out Gram error", "log": "xy", "columns": 6}


class SizeView(View):
    label = "Size"
    question = "What is the smallest map that is good enough?"
    caption = "Each method grows until its error is under the dashed line. A marker shows where."
    controls = ("data", "tolerance", "compare", "learned", "learn")
    more = "quantizers"
    opens_on = ("columns", "bits")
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

    def __init__(self, context: Context) -> None:
        self._table = Html()
        self._buttons = ButtonRow(**FIT)
        super().__init__(context)

    def below_plots(self) -> list[Any]:
        return [self._buttons, self._table]

    def draw(self) -> None:
        rows = [_row(search) for search in self._searches()]
        self._table.markup = table(["Method", "Columns", "Bits a row", "Error"], rows)
        self._show_buttons()
        super().draw()

    def _searches(self) -> list[Search]:
        return self.result.facts.get("searches", []) if self.result else []

    def _show_buttons(self, message: str = "") -> None:
        is_final = self.result is not None and self.result.progress == 1
        buttons = []
        for measure in MEASURES:
            best = smallest(self._searches(), measure) if is_final else None
            action = partial(self._apply, best) if best else None
            buttons.append(Button(f"Apply the fewest {measure}", action, primary=True))
        self._buttons.offer(buttons, after=message)

    def _apply(self, best: Search) -> None:
        self.settings.param.update(best.settings | {"s": best.s})
        self._show_buttons(f"Applied {best.name} with s = {best.s}. Take it home below.")


def _row(search: Search) -> list[str]:
    columns, bits, error, passed = search.best
    more = "" if passed else "over "
    return [search.name, f"{more}{columns:,}", f"{more}{bits:,}", f"{error:.3g}"]
