"""The models that need no bandwidth from the page, and the plots that explain one of them."""

from dataclasses import replace

import numpy as np

from qmcviz.compute.support.types import Array
from qmcviz.data.split import places_in
from qmcviz.experiments.framework.auto_model import auto_model, training_rows
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.models import TargetModel, linear_outputs, model_on
from qmcviz.experiments.framework.result import Report, Result
from qmcviz.experiments.framework.sweep import halvings
from . import boosting
from .calibration import interval_plot, reliability_plot
from .dependence import dependence_plots
from .importance import column_bars
from .scoreboard import Scoreboard
from .task import Task
from .threshold import threshold_plot

SHARE_OF_WORK = 0.5  # that `add_models_of_all_rows` stands for in the progress bar
_SHARE_OF_AUTO = 0.4


class Leaders:
    def __init__(self, task: Task, board: Scoreboard, *, detail: bool) -> None:
        self._task = task
        self._board = board
        self._detail = detail
        self._dataset = task.data.dataset
        _, held_out = places_in(self._dataset)
        self._rows = self._dataset.X[held_out[: len(task.test)]]  # not scaled

    def add_models_of_all_rows(self, report: Report) -> None:
        """The linear model, the "auto" model and gradient boosting, which the answer compares."""
        board = self._board
        report(board.result("Fitting the linear model…", 0))
        board.outputs["linear"] = cached(("linear", self._dataset.digest), self._linear_outputs)

        def tell_of_auto(share: float) -> None:
            report(board.result("Fitting the “auto” model…", _SHARE_OF_AUTO * share))

        def tell_of_boosting() -> None:
            report(board.result("Fitting gradient boosting…", _SHARE_OF_AUTO))

        tell_of_auto(0)
        model = auto_model(self._dataset, tell_of_auto)
        features = model.estimator.features_
        board.outputs["auto model"] = model.outputs(self._rows)
        board.add_map("auto model", "", features.map_, board.outputs["auto model"])
        board.facts["auto_features"] = features.map_.n_columns
        self._explain(model, self._rows.var(axis=0) / np.square(features.sigma_))
        tell_of_boosting()
        board.outputs["gradient boosting"] = boosting.boosting_outputs(
            self._dataset, self._rows, tell_of_boosting
        )
        self._check_calibration("auto model", model)

    def add_small_maps(self, maps: StudyMaps, most: int, *, explains: bool) -> None:
        """A few maps that are learned from the target, with up to `most` frequencies."""
        data = self._task.data
        for s in halvings(most, 5)[::-2][::-1]:
            fitted = maps.learned(s)
            model = model_on(data, fitted, maps.held_out(s))
            outputs = model.outputs(self._task.test)
            self._board.add_map("target", "", fitted, outputs)
        if explains:
            self._board.outputs["target"] = outputs
            model = replace(model, scaler=data.split.scaler)
            self._explain(model, np.mean(fitted.frequencies**2, axis=0) * data.train.var(axis=0))
            self._check_calibration("target", model)

    def _linear_outputs(self) -> Array:
        data = self._task.data
        X, y, _ = training_rows(self._dataset)
        unscaled = replace(
            data.split, train=X, y_train=y, test=self._rows, scaler=None, train_arrangement=None
        )
        return linear_outputs(replace(data, split=unscaled), self._rows)

    def _explain(self, model: TargetModel, moves: Array) -> None:
        bars = column_bars(model, self._dataset, self._rows, self._task.measure, moves)
        names = [bar.variant for bar in bars]
        self._board.add_plots(Result(bars, ""))
        if len(self._dataset.classes) == 2:
            probabilities = model.outputs(self._rows)
            self._board.add_plots(
                threshold_plot(probabilities, self._dataset, self._task.measure.y)
            )
        self._board.add_plots(dependence_plots(model, self._dataset, self._rows, names))

    def _check_calibration(self, method: str, model: TargetModel) -> None:
        if not self._detail:
            return
        y = self._task.measure.y
        if not self._dataset.classes:
            self._board.add_plots(interval_plot(method, model, self._rows, y))
            return
        outputs = self._board.outputs
        shown = ("gradient boosting", method)
        probabilities = {name: outputs[name] for name in shown if name in outputs}
        self._board.add_plots(reliability_plot(probabilities, self._dataset, y))
