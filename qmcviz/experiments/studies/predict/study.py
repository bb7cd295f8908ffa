"""Does a better kernel estimate make better predictions on held-out rows?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....compute.maps.protocol import FittedMap
from ....compute.quantizers import QUANTIZERS
from ...framework.comparison import Comparison
from ...framework.maps import StudyMaps
from ...framework.memory import Demand, learning_demands, table_shape
from ...framework.methods import label
from ...framework.options import DataOptions, LearningOptions, MapOptions, QuantizerOptions
from ...framework.prepared import prepare
from ...framework.result import Report, Result, Series, level
from ...framework.study import Study
from ...framework.sweep import Curve, Sweep, halvings
from ...framework.wording import counted, running_trial
from .predictors import cross_validate
from .task import Task

RIVALS = {"maps": "Feature maps", "quantizers": "Quantizers"}


@dataclass(frozen=True, kw_only=True)
class PredictStudy(Study):
    """Scaling, σ, the ridge, the frequencies and the model all come from training rows alone."""

    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    quantizing: QuantizerOptions
    learned: bool
    versus: str
    compare: tuple[str, ...]
    schemes: tuple[str, ...]
    trials: int
    ridge: float
    tune: bool
    train_rows: int

    def unused(self) -> set[str]:
        compares_maps = self.versus == "maps"
        return (
            self.source.unused()
            | self.map.unused(self._rivals())
            | self.learning.unused(learns=self.learned, draws_box=False)
            | self.quantizing.unused([] if compares_maps else self._rivals())
            | {"schemes" if compares_maps else "compare"}
            | ({"ridge"} if self.tune else set())
        )

    def memory_demands(self) -> list[Demand]:
        n_train, d = table_shape(self.source)
        n = min(n_train, self.train_rows)
        m = 2 * self.map.s
        sides = 2 if "semi" in self._rivals() else 1
        n_values = sides * (n + 1000) * m + 2 * n**2 + 5 * m * d
        demands = [Demand(8 * n_values, f"Lower s from {self.map.s}, or train_rows from {n}.")]
        if self.learned:
            demands += learning_demands(self.source, self.learning, self.map.s)
        return demands

    def run(self, report: Report) -> Result:
        task, facts = self._task()
        maps = StudyMaps(task.data, self.map, self.learning)
        comparison = Comparison(self.map.sequence, self._rivals(), self.source.kernel, self.learned)
        exact = task.exact_score()

        sweep = Sweep()
        for method, trial, progress in comparison.rounds(self.trials):
            for fitted in self._at_sizes(maps, method, trial):
                size = fitted.n_features // 2 if self.versus == "maps" else fitted.n_features
                for variant, score in task.scores(fitted).items():
                    sweep.add("size", method, variant, x=size, value=score)
                    sweep.add("bits", method, variant, x=fitted.bits_per_row, value=score)
            series = self._series(sweep, comparison, exact)
            note = self._note(task, comparison)
            report(Result(series, running_trial(trial, self.trials), note, facts, {}, progress))
        answer = self._answer(sweep.of_plot("bits"), exact, task.predictor.classifies)
        if task.predictor.n_unfinished:
            answer += " The SVM did not always converge, so these may be too low: raise the ridge."
        return Result(series, answer, note, facts)

    def _rivals(self) -> list[str]:
        return list(self.compare) if self.versus == "maps" else self.quantizing.beside(self.schemes)

    def _task(self) -> tuple[Task, dict[str, Any]]:
        """The task, with σ and the ridge tuned if that is asked for, and the result's facts."""
        data = prepare(self.source).with_training_rows(self.train_rows)
        y = data.split.y_train
        if y is None:
            raise ValueError("Predicting needs a target column; choose one in the Data view.")
        classifies = bool(data.dataset.classes)
        facts: dict[str, Any] = {
            "sigma": data.sigma,
            "score": "accuracy" if classifies else "relative error",
            "size": "frequencies s" if self.versus == "maps" else "features m",
        }
        if not self.tune:
            return Task(data, self.ridge), facts
        sigma, ridge = cross_validate(
            data.train, y, classifies=classifies, kernel=data.kernel, sigma=data.sigma
        )
        return Task(replace(data, sigma=sigma), ridge), facts | {"tuned": {"sigma": sigma}}

    def _at_sizes(self, maps: StudyMaps, method: str, trial: int) -> Iterator[FittedMap]:
        sizes = halvings(self.map.s, 6)
        if method in QUANTIZERS:
            draw = maps.draw(self.map.sequence, 2 * self.map.s, trial)
            return draw.quantized_maps(self.quantizing.make(method), sizes)
        return (fitted for _, fitted in maps.at_sizes(method, sizes, trial))

    def _series(self, sweep: Sweep, comparison: Comparison, exact: float) -> list[Series]:
        chosen = [self.map.sequence, self.quantizing.quantizer]
        series = sweep.series(banded=comparison.methods() if self.versus == "maps" else chosen)
        levels = []
        for plot in ("bits", "size"):
            span = np.concatenate([line.x for line in series if line.plot == plot])
            levels.append(level(plot, "exact", span, exact))
        return levels + series

    def _note(self, task: Task, comparison: Comparison) -> str:
        predictor = task.predictor
        if predictor.classifies:
            model = f"SVM with C = {1 / predictor.ridge:.3g}"
        else:
            model = f"Ridge regression with η = {predictor.ridge:.3g}"
        tuned = ", both cross-validated" if self.tune else ""
        note = (
            f"{model} and σ = {task.data.sigma:.3g}{tuned}; {len(task.data.train):,} training and "
            f"{len(task.test):,} held-out rows. {comparison.trials_note(self.trials)}"
        )
        if predictor.n_unfinished:
            note += f" {counted(predictor.n_unfinished, 'fit')} stopped at the limit on steps."
        return note

    def _answer(self, by_bits: dict[str, Curve], exact: float, classifies: bool) -> str:
        def shown(score: float) -> str:
            return f"{score:.1%}" if classifies else f"{score:.3g}"

        chosen = by_bits[self.map.sequence]
        measure = "an accuracy" if classifies else "an error"
        start = (
            f"The exact kernel has {measure} of {shown(exact)}, "
            f"and {2 * self.map.s} {label(self.map.sequence)} features {shown(chosen.last)}"
        )
        if self.versus == "quantizers":
            quantized = by_bits[self.quantizing.quantizer]
            return (
                f"{start}; {label(self.quantizing.quantizer)} has {shown(quantized.last)} on "
                f"{quantized.x[-1] / chosen.x[-1]:.0%} of their bits."
            )
        mc = by_bits["mc"]
        if self.map.sequence == "mc":
            return f"{start}."
        if not chosen.differs_from(mc):
            return f"{start}, which these trials cannot tell from Monte Carlo's {shown(mc.last)}."
        verdict = "better" if (chosen.last > mc.last) == classifies else "worse"
        return f"{start}, {verdict} than Monte Carlo's {shown(mc.last)}."
