"""Does a better kernel estimate make better predictions on held-out rows?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....compute.maps.protocol import FittedMap
from ....compute.quantizers import QUANTIZERS
from ....compute.support.types import Array
from ...framework.comparison import Comparison, main_rivals
from ...framework.evidence import Finding, from_trials
from ...framework.maps import StudyMaps
from ...framework.memory import Demand, learning_demands, table_shape, target_demands
from ...framework.methods import label
from ...framework.models import (
    PLAIN_GUESSES,
    SMALL_MAP,
    FeatureModel,
    linear_predictions,
    plain_guess,
)
from ...framework.options import DataOptions, LearningOptions, MapOptions, QuantizerOptions
from ...framework.prepared import load_dataset, prepare
from ...framework.result import Report, Result, Series, level
from ...framework.study import Study
from ...framework.sweep import Curve, Sweep, halvings
from ...framework.wording import counted, running_trial
from .importance import column_bars
from .predictors import cross_validate
from .task import MOST_TEST_ROWS, Task
from .verdict import Verdict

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
            | (self.learning.unused(learns=self.learned, draws_box=False) - {"max_iter"})
            | self.quantizing.unused([] if compares_maps else list(self._rivals()))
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
        frequencies = _COPIES_OF_FREQUENCIES * (self.map.s if self.versus == "maps" else m) * d
        n_bytes = _BYTES_A_VALUE * (features + system + queries + frequencies)
        demands = [Demand(n_bytes, f"Lower s from {self.map.s}, or train_rows from {n}.")]
        demands += target_demands(self.source, SMALL_MAP, n)
        if self.learned:
            demands += learning_demands(self.source, self.learning, self.map.s)
        return demands

    def run(self, report: Report) -> Result:
        task, facts = self._task()
        maps = StudyMaps(task.data, self.map, self.learning)
        comparison = Comparison(self.map.sequence, self._rivals(), self.source.kernel, self.learned)
        predictions = {
            PLAIN_GUESSES[task.predictor.classifies]: plain_guess(task.data, task.test),
            "linear": linear_predictions(task.data, task.test),
            "exact": task.exact_predictions(),
        }
        levels = {name: task.score(predicted) for name, predicted in predictions.items()}
        sweep = Sweep()
        bars: list[Series] = []

        def so_far(status: str, progress: float) -> Result:
            series = self._series(sweep, comparison, levels) + bars
            return Result(series, status, self._note(task, comparison), facts, progress=progress)

        n_methods = len(comparison.methods())
        for done, (method, trial, progress) in enumerate(comparison.rounds(self.trials), 1):
            for fitted in self._at_sizes(maps, method, trial):
                for variant, predicted in task.predictions(fitted).items():
                    self._add(sweep, method, variant, fitted, task.score(predicted))
                    if method == self._subject() and trial == 0:
                        predictions["chosen"] = predicted
            report(so_far(running_trial(trial, self.trials), progress))
            if done == n_methods:  # the quick methods are now on show
                bars, predictions["target"] = self._learn_from_target(task, sweep)

        scores = sweep.of_plot("bits")
        answer, finding = self._answer(task, predictions, scores[self._subject()])
        result = so_far(answer, 1)
        note = f"{self._scores_note(task, scores, levels['exact'])} {result.note}"
        return replace(result, note=note, finding=finding)

    def _rivals(self) -> Sequence[str]:
        if self.versus == "maps":
            return main_rivals(self.compare, detail=self.detail)
        return self.quantizing.beside(self.schemes, detail=self.detail)

    def _learned_s(self) -> int:
        return min(self.map.s, SMALL_MAP)

    def _learn_from_target(self, task: Task, sweep: Sweep) -> tuple[list[Series], Array]:
        """Add a few small maps to the sweep. Give the last one's columns and its predictions."""
        maps = StudyMaps(task.data, self.map, replace(self.learning, learn="target"))
        for s in halvings(self._learned_s(), 5)[::-2][::-1]:
            fitted = maps.learned(s)
            model = FeatureModel(task.data, fitted)
            predicted = model.predict(task.test)
            self._add(sweep, "target", "", fitted, task.score(predicted))
        return column_bars(task, fitted, model.predict), predicted

    def _add(
        self, sweep: Sweep, method: str, variant: str, fitted: FittedMap, score: float
    ) -> None:
        size = fitted.n_features // 2 if self.versus == "maps" else fitted.n_features
        sweep.add("size", method, variant, x=size, value=score)
        sweep.add("bits", method, variant, x=fitted.bits_per_row, value=score)

    def _task(self) -> tuple[Task, dict[str, Any]]:
        """The task, with σ and the ridge tuned if that is asked for, and the result's facts."""
        data = prepare(self.source).with_training_rows(self.train_rows)
        y = data.target().values.ravel()
        classifies = bool(data.dataset.classes)
        facts: dict[str, Any] = {
            "sigma": data.sigma,
            "score": "accuracy" if classifies else "relative error",
            "size": "frequencies s" if self.versus == "maps" else "features m",
            "model": {"learned": True, "learn": "target", "s": self._learned_s()},
        }
        if not self.tune:
            return Task(data, self.ridge), facts
        sigma, ridge = cross_validate(
            data.train, y, classifies=classifies, kernel=data.kernel, sigma=data.sigma
        )
        return Task(replace(data, sigma=sigma), ridge), facts | {"tuned": {"sigma": sigma}}

    def _at_sizes(self, maps: StudyMaps, method: str, trial: int) -> Iterator[FittedMap]:
        sizes = halvings(self.map.s, 9 if self.versus == "maps" and method != "learned" else 6)
        if method in QUANTIZERS:
            draw = maps.draw(self.map.sequence, 2 * self.map.s, trial)
            return draw.quantized_maps(self.quantizing.make(method), sizes)
        return (fitted for _, fitted in maps.at_sizes(method, sizes, trial))

    def _series(
        self, sweep: Sweep, comparison: Comparison, levels: dict[str, float]
    ) -> list[Series]:
        chosen = [self.map.sequence, self.quantizing.quantizer]
        series = sweep.series(banded=comparison.methods() if self.versus == "maps" else chosen)
        lines = []
        for plot in ("bits", "size"):
            span = np.concatenate([line.x for line in series if line.plot == plot])
            lines += [level(plot, name, span, levels[name]) for name in reversed(levels)]
        return lines + series

    def _note(self, task: Task, comparison: Comparison) -> str:
        predictor = task.predictor
        if predictor.classifies:
            model = f"SVM with C = {1 / predictor.ridge:.3g}"
        else:
            model = f"Ridge regression with η = {predictor.ridge:.3g}"
        tuned = ", both cross-validated" if self.tune else ""
        note = (
            f"{model} and σ = {task.data.sigma:.3g}{tuned}; {len(task.data.train):,} training and "
            f"{len(task.test):,} held-out rows. {comparison.trials_note(self.trials)} "
            "The map learned from the target is one run, with its own widths and ridge."
        )
        if predictor.n_unfinished:
            note += f" {counted(predictor.n_unfinished, 'fit')} stopped at the limit on steps."
        return note

    def _subject(self) -> str:
        return self.map.sequence if self.versus == "maps" else self.quantizing.quantizer

    def _answer(
        self, task: Task, predictions: dict[str, Array], chosen: Curve
    ) -> tuple[str, Finding | None]:
        if task.predictor.n_unfinished:
            advice = "so these scores may be too low: raise the ridge"
            return f"The SVM did not always converge, {advice}.", None
        verdict = Verdict(task, predictions)
        if answer := verdict.of_guessing():
            return answer
        features = f"{2 * self.map.s} {label(self._subject())} features have"
        if self.versus == "quantizers":
            return _against_exact(task, features, chosen, task.score(predictions["exact"]))
        learned = f"{2 * self._learned_s()} learned features have"
        subjects = {"target": learned, "chosen": features, "exact": "The exact kernel has"}
        return verdict.of_a_linear_model(subjects)

    def _scores_note(self, task: Task, scores: dict[str, Curve], exact: float) -> str:
        figures = [
            f"{task.shown(scores['target'].last)} for {2 * self._learned_s()} learned features"
        ]
        figures += [f"{task.shown(exact)} for the exact kernel"]
        figures += [
            f"{task.shown(scores[name].last)} for {2 * self.map.s} of {label(name)}"
            for name in self.map.sequences()
        ]
        return f"The score is {', '.join(figures)}."


def _against_exact(task: Task, subject: str, chosen: Curve, exact: float) -> tuple[str, Finding]:
    values = chosen.last_values
    finding = from_trials(values, np.full(len(values), exact), least_ratio=1.01)
    kind = "an accuracy" if task.predictor.classifies else "an error"
    start = f"{subject} {kind} of {task.shown(finding.subject)}"
    if finding.is_clear:
        return f"{start}, against the exact kernel's {task.shown(exact)}.", finding
    if finding.ratio < 1.02:
        return f"{start}, about the same as the exact kernel.", finding
    return f"{start}, which these trials cannot tell from the exact kernel's.", finding
