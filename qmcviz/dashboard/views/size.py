"""The Size view: the smallest map that meets a tolerance."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from qmcviz.data.own import OWN
from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.size.search import MEASURES, Search, smallest
from ..plotting.plot import Plot
from ..state.settings import Settings
from ..widgets.buttons import Button, ButtonRow
from ..widgets.context import Context
from ..widgets.elements import FIT, Html, table
from ..widgets.presets import Preset
from .base import View

_ERROR: dict[str, Any] = {"y": "held-out Gram error", "log": "xy", "columns": 6}
_SCORE: dict[str, Any] = {"y": "held-out {score}", "log": "x", "columns": 4}


class SizeView(View):
    label = "Size"
    question = "What is the smallest map that is good enough?"
    caption = "Each method grows until it crosses the level dashed line. A marker shows where."
    controls = ("data", "goal", "least_score", "tolerance", "compare", "learned", "learn")
    picks_target = True
    more = "methods"
    opens_on = ("columns", "bits")
    plots = (
        Plot("columns", "Fewest features", "features m", **_ERROR),
        Plot("bits", "Fewest bits", "bits a row", **_ERROR),
        Plot("score_bytes", "Smallest exported model", "bytes", **_SCORE),
        Plot("score_columns", "Fewest features", "features m", **_SCORE),
        Plot("score_bits", "Fewest bits", "bits a row", **_SCORE),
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
            "Aim at a score",
            "To predict well, a map learned from the target needs a fraction of the features.",
            {"data": "digits", "goal": "score", "least_score": 0.95},
        ),
        Preset(
            "Learn it smaller",
            "Frequencies learned from the data need a fraction of the features.",
            {"learned": True, "schemes": ()},
        ),
        Preset(
            "A rough estimate",
            "A loose tolerance fits a row into fewer bits than its float32 inputs take.",
            {"data": "digits", "tolerance": 0.1},
        ),
    )
    opening_preset = presets[0]

    def __init__(self, context: Context) -> None:
        self._table = Html()
        self._buttons = ButtonRow(**FIT)
        super().__init__(context)

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        return list(cls.plots[:2] if settings.goal == "gram" else cls.plots[2:])

    @classmethod
    def more_plots(cls, settings: Settings) -> list[Plot]:
        return []

    @classmethod
    def opening_changes(cls, settings: Settings) -> dict[str, Any]:
        if settings.data == OWN and settings.own and settings.own.choices.target:
            return {"goal": "score"}
        return super().opening_changes(settings)

    def model_settings(self, result: Result) -> Mapping[str, Any] | None:
        """With a score as the goal, the model is on the map that was applied, if any was."""
        changes = super().model_settings(result)
        values = self.settings.param.values()
        is_applied = any(
            search.settings
            and all(values[k] == v or k == "export_bits" for k, v in search.best_settings.items())
            for search in self._searches()
        )
        if changes and is_applied and self.settings.goal == "score":
            return {"train_rows": changes["train_rows"]}
        return changes

    def below_plots(self) -> list[Any]:
        return [self._buttons, self._table]

    def draw(self) -> None:
        is_score = self.settings.goal == "score"
        rows = [_row(search, is_score) for search in self._searches()]
        names = [
            "Method",
            "Features",
            "Bits a row",
            *(["Bytes", "Score"] if is_score else ["Error"]),
        ]
        if rows and self.result:
            sizes = [f"{size:,}" for size in self.result.facts["row"]]
            rows.append(["The row itself", *sizes, *[""] * (len(names) - 3)])
        self._table.markup = table(names, rows)
        self._show_buttons()
        super().draw()

    def _searches(self) -> list[Search]:
        return self.result.facts.get("searches", []) if self.result else []

    def _show_buttons(self, message: str = "") -> None:
        is_final = self.result is not None and self.result.progress == 1
        buttons = []
        for measure in ("bytes", *MEASURES) if self.settings.goal == "score" else MEASURES:
            best = smallest(self._searches(), measure) if is_final else None
            action = partial(self._apply, best) if best else None
            noun = "features" if measure == "columns" else measure
            buttons.append(Button(f"Apply the fewest {noun}", action, primary=True))
        self._buttons.offer(buttons, after=message)

    def _apply(self, best: Search) -> None:
        self.settings.param.update(best.best_settings)
        self._show_buttons(f"Applied {best.name} with s = {best.s}. Take it home below.")


def _row(search: Search, is_score: bool) -> list[str]:
    best = search.best
    more = "" if best.passed else "over "
    cells = [search.name, f"{more}{best.columns:,}", f"{more}{best.bits:,}"]
    if not is_score:
        return [*cells, f"{best.error:.3g}"]
    return [*cells, f"{more}{best.bytes:,}" if best.bytes else "", f"{1 - best.error:.3f}"]
