"""The Predict view: the score on held-out rows against the size of the map."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.export.study import ModelExport
from qmcviz.experiments.studies.predict import dependence
from ..plotting.plot import Plot
from ..plotting.scene import described_plots
from ..state.settings import Settings
from ..widgets.new_rows import NewRows
from ..widgets.presets import Preset
from .base import View

_SCORE: dict[str, Any] = {"y": "held-out {score}", "log": "x", "columns": 5}
_DEPENDENCE = tuple(
    Plot(name, f"Effect of {{{name}}}", f"{{{name}_x}}", f"{{{name}_y}}")
    for name in dependence.PLOTS
)


class PredictView(View):
    label = "Predict"
    question = "How well do the features predict?"
    caption = (
        "Each line is a model, scored on held-out rows. A column's permutation importance is the "
        "score lost when it is shuffled. Click its bar for its effect, or partial dependence."
    )
    controls = (
        "data",
        "sequence",
        "s",
        "sigma",
        "b",
        "versus",
        "quantizer",
        "bits",
        "tune",
        "tune_own",
        "threshold",
    )
    set_by_script = ("threshold",)
    script_needs_server = False
    picks_target = True
    omits_empty_plots = True
    script = Path(__file__).with_suffix(".js")
    plots = (
        Plot("size", "For the size of the map", "{size}", **_SCORE),
        Plot("bits", "For the memory", "bits a row", **_SCORE),
        Plot("columns", "Importance", "score lost when shuffled", "", columns=3),
        Plot("threshold", "Class {flagged}", "threshold", "share", y_range=(0, 1.08)),
        Plot("calibration", "{calibration}", "{calibration_x}", "{calibration_y}"),
        *_DEPENDENCE,
    )
    formula = (
        (
            "A numeric target is predicted by ridge regression on the features Z, about its mean. "
            "The ridge η sets the strength of regularisation.",
            r"(Z^\top Z + \eta I)\, \beta = Z^\top (y - \bar y), \qquad "
            r"\text{error} = \lVert \hat y - y \rVert / \lVert y \rVert",
        ),
        (
            "Classes are predicted by a support vector machine, one class against one. Where each "
            "map is tuned, on your own table, ridge regression predicts a 0 or 1 for each class.",
            r"\min_{\beta, c}\ \tfrac{\eta}{2} \lVert \beta \rVert^2 "
            r"+ \sum_i \max(0,\ 1 - y_i (\beta \cdot z_i + c))",
        ),
        (
            "Learning from the target moves the frequencies W themselves. A penalty P on each "
            "column's frequencies drops the columns that do not help.",
            r"\min_{W,\, \beta}\ \lVert y - Z_W \beta \rVert^2 + \eta \lVert \beta \rVert^2 + P(W)",
        ),
        (
            "The effect of column j is the partial dependence of the model f on it: the mean "
            "prediction when that column is set to v in each of n held-out rows.",
            r"\bar f_j(v) = \frac{1}{n} \sum_i f(x_i \text{ with } x_{ij} = v)",
        ),
    )
    presets = (
        Preset(
            "Useless columns",
            "Learning from the target drops the 15 useless columns, and beats the exact kernel.",
            {"data": "friedman", "trials": 3, "ridge": 0.01},
        ),
        Preset(
            "Digits",
            "A few hundred features classify digits within a point or so of the exact kernel.",
            {"data": "digits", "trials": 3, "train_rows": 600},
        ),
        Preset(
            "A smooth target",
            "On a smooth function of five columns, 32 frequencies predict as well as "
            "the exact kernel.",
            {"data": "cosines", "s": 32, "ridge": 0.01},
        ),
        Preset(
            "One bit a value",
            "For the same memory, quantized features predict better than float32 ones.",
            {
                "data": "cosines",
                "versus": "quantizers",
                "quantizer": "beta",
                "bits": 1,
                "trials": 3,
            },
        ),
    )
    opening_preset = presets[0]

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        by_size, by_bits, columns, threshold, *_ = cls.plots
        main = [by_size if settings.versus == "maps" else by_bits, columns, _DEPENDENCE[0]]
        if "threshold" in settings.study("predict").used():
            return [replace(plot, columns=3) for plot in (main[0], threshold, *main[1:])]
        return main

    @classmethod
    def more_plots(cls, settings: Settings) -> list[Plot]:
        return [plot for plot in super().more_plots(settings) if plot.name != "threshold"]

    def below_plots(self) -> list[Any]:
        self._new_rows = NewRows(self.context)
        return [self._new_rows.layout]

    def follow_model(self, model: ModelExport | None) -> None:
        self._new_rows.update(model)

    def close(self) -> None:
        super().close()
        self._new_rows.close()

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        drawn = [plot for plot in _DEPENDENCE if plot.name in result.facts]
        return {"dependence": described_plots(result, drawn)}
