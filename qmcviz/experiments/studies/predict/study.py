"""Does a better kernel estimate make better predictions on held-out rows?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....compute.maps.protocol import FittedMap
from ....compute.quantizers import QUANTIZERS
from ...framework.comparison import Comparison
from ...framework.evidence import Finding, from_trials
from ...framework.maps import StudyMaps
from ...framework.memory import Demand, learning_demands, table_shape
from ...framework.methods import label
from ...framework.options import DataOptions, LearningOptions, MapOptions, QuantizerOptions
from ...framework.prepared import load_dataset, prepare
from ...framework.result import Report, Result, Series, level
from ...framework.study import Study
from ...framework.sweep import Curve, Sweep, halvings
from ...framework.wording import counted, running_trial
from .predictors import cross_validate
from .task import MOST_TEST_ROWS, Task

RIVALS = {"maps": "Feature maps", "quantizers": "Quantizers"}
_BYTES_A_VALUE = 9  # a float's 8, and the gaps that the allocator was measured to leave
_SVM_CACHE_VALUES = 25 * 10**6  # scikit-learn's 200 MB
_COPIES_OF_FREQUENCIES = 7  # while one map is used and the next is drawn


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
    detail: bool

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
        is_one_sided = any(
            QUANTIZERS[name].one_sided for name in self._rivals() if name in QUANTIZERS
        )
        features = (2 if is_one_sided else 1) * (n + MOST_TEST_ROWS) * m
        # The exact kernel is done with before the features come, and always fits by itself.
        if load_dataset(self.source).classes:
            system = n**2 + _SVM_CACHE_VALUES
        else:
            system = 2 * min(n, m) ** 2  # the smaller of two matrices, and its factor
        queries = 2 * MOST_TEST_ROWS * n
        frequencies = _COPIES_OF_FREQUENCIES * m * d
        n_bytes = _BYTES_A_VALUE * (features + system + queries + frequencies)
        demands = [Demand(n_bytes, f"Lower s from {self.map.s}, or train_rows from {n}.")]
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
        scores = sweep.of_plot("bits")
        answer, finding = self._answer(scores, exact, task.predictor.classifies)
        if task.predictor.n_unfinished:
            answer = (
                "The SVM did not always converge, so these scores may be too low: raise the ridge."
            )
        note = f"{self._scores_note(scores, exact, task.predictor.classifies)} {note}"
        return Result(series, answer, note, facts, finding=finding)

    def _rivals(self) -> list[str]:
        if self.versus == "maps":
            return list(self.compare)
        return self.quantizing.beside(self.schemes, detail=self.detail)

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

    def _subject(self) -> str:
        return self.map.sequence if self.versus == "maps" else self.quantizing.quantizer

    def _answer(
        self, scores: dict[str, Curve], exact: float, classifies: bool
    ) -> tuple[str, Finding]:
        values = scores[self._subject()].last_values
        finding = from_trials(values, np.full(len(values), exact), least_ratio=1.01)
        subject = f"{2 * self.map.s} {label(self._subject())} features"
        reach = "reach an accuracy" if classifies else "have an error"
        start = f"{subject} {reach} of {_shown(finding.subject, classifies)}"
        if finding.is_clear:
            return f"{start}, against the exact kernel's {_shown(exact, classifies)}.", finding
        if finding.ratio < 1.02:
            return f"{start}, about the same as the exact kernel.", finding
        return f"{start}, which these trials cannot tell from the exact kernel's.", finding

    def _scores_note(self, scores: dict[str, Curve], exact: float, classifies: bool) -> str:
        others = [name for name in self.map.sequences() if name != self._subject()]
        figures = [f"{_shown(exact, classifies)} for the exact kernel"]
        figures += [f"{_shown(scores[name].last, classifies)} for {label(name)}" for name in others]
        return f"The score is {', '.join(figures)}."


def _shown(score: float, classifies: bool) -> str:
    return f"{score:.1%}" if classifies else f"{score:.3g}"
