"""Does a better kernel estimate make better predictions on held-out rows?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.data.builtin import BUILTIN
from qmcviz.data.split import MOST_HELD_OUT_ROWS
from qmcviz.experiments.framework.adjustments import Adjustment, Adjustments, Facts
from qmcviz.experiments.framework.auto_model import MOST_COLUMNS, auto_demands
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.comparison import (
    LEARNED_TRIALS,
    Comparison,
    main_rivals,
    waiting_rivals,
)
from qmcviz.experiments.framework.evidence import Finding
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.measured import A_MAP, A_PRODUCT, MeasuredStudy, learning_seconds
from qmcviz.experiments.framework.memory import (
    Demand,
    learning_demands,
    table_shape,
    target_demands,
)
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.models import (
    PLAIN_GUESSES,
    SMALL_MAP,
    linear_outputs,
    plain_guess,
)
from qmcviz.experiments.framework.options import (
    DataOptions,
    LearningOptions,
    MapOptions,
    QuantizerOptions,
)
from qmcviz.experiments.framework.prepared import (
    NoTargetError,
    has_two_classes,
    load_dataset,
    prepare,
    validated,
)
from qmcviz.experiments.framework.result import Report, Result
from qmcviz.experiments.framework.scores import RelativeError, measure_for
from qmcviz.experiments.framework.sweep import halvings
from qmcviz.experiments.framework.validation import Choice
from qmcviz.experiments.framework.wording import running_trial
from .leaders import SHARE_OF_WORK, Leaders
from .notes import own_choices_note, rows_note, shared_choice_note
from .rivals import Rivals, TunedRivals
from .scoreboard import Scoreboard
from .task import Task
from .threshold import at_threshold
from .tuning import cross_validate
from .verdict import AUTO, Verdict

RIVALS = {"maps": "Feature maps", "quantizers": "Quantizers"}
_BUILTIN_TEST_ROWS = 1000
_BYTES_A_VALUE = 9  # a float's 8, and the gaps that the allocator was measured to leave
_SVM_CACHE_VALUES = 25 * 10**6  # scikit-learn's 200 MB
_COPIES_OF_FREQUENCIES = 7  # while one map is used and the next is drawn


@dataclass(frozen=True, kw_only=True)
class PredictStudy(MeasuredStudy):
    """Scaling, σ, the ridge, the frequencies and the model all come from training rows alone.

    A user's own table also gets the "auto" model and gradient boosting, on all its training rows.
    """

    number = "score"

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
    tune_own: bool
    train_rows: int
    threshold: float
    detail: bool

    def unused(self) -> set[str]:
        compares_maps = self.versus == "maps"
        return (
            self.source.unused()
            | self.map.unused(self._rivals())
            | (self.learning.unused(learns=self.learned, draws_box=False) - {"max_iter"})
            | self.quantizing.unused([] if compares_maps else list(self._rivals()))
            | {"schemes" if compares_maps else "compare"}
            | {"tune" if self._is_own else "tune_own"}
            | ({"ridge"} if self._is_tuned else set())
            | ({"ridge", "tune", "tune_own"} if self.source.is_validated else set())
            | (set() if has_two_classes(self.source) else {"threshold"})
        )

    def adjustments(self, facts: Facts) -> Adjustments:
        if self.versus == "maps":
            adjustments = waiting_rivals(self.compare, self._rivals())
        else:
            adjustments = self.quantizing.adjustments(list(self._rivals()))
            adjustments |= self.quantizing.waiting(self.schemes, detail=self.detail)
        tuned = facts.get("tuned", {}).get("sigma")
        if tuned and not isinstance(self.source.sigma, str) and tuned != self.source.sigma:
            reason = f"Cross-validation started from this σ, and chose {tuned:.3g}."
            adjustments["sigma"] = Adjustment(reason)
        return adjustments

    def memory_demands(self) -> list[Demand]:
        n_train, d = table_shape(self.source)
        n = min(n_train, self.train_rows)
        m = 2 * self.map.s
        is_one_sided = any(
            QUANTIZERS[name].one_sided for name in self._rivals() if name in QUANTIZERS
        )
        n_queries = 2 if is_one_sided else 1
        features = n_queries * (n + self._n_test_rows) * m
        # The exact kernel is done with before the features come, and always fits by itself.
        for_ridge = 2 * min(n, m) ** 2  # the smaller of two matrices, and its factor
        system = n**2 + _SVM_CACHE_VALUES if self._uses_svm else for_ridge
        queries = n_queries * self._n_test_rows * n
        frequencies = _COPIES_OF_FREQUENCIES * (self.map.s if self.versus == "maps" else m) * d
        n_bytes = _BYTES_A_VALUE * (features + system + queries + frequencies)
        demands = [Demand(n_bytes, f"Lower s from {self.map.s}, or train_rows from {n}.")]
        demands += target_demands(self.source, SMALL_MAP, n)
        if self._has_auto:
            demands += auto_demands(load_dataset(self.source))
        if self.learned:
            demands += learning_demands(self.source, self.learning, self.map.s)
        return demands

    def run(self, report: Report) -> Result:
        """No model is fitted again for another threshold."""
        key = "models", self.key_of(name for name in self.used() if name != "threshold")
        result = cached(key, lambda: self._compare(lambda part: report(self._decided(part))))
        return self._decided(result)

    def _decided(self, result: Result) -> Result:
        return at_threshold(result, self.threshold)

    def _compare(self, report: Report) -> Result:
        task = self._task()
        data = task.data
        comparison = Comparison(self.map.sequence, self._rivals(), self.source.kernel, self.learned)
        board = self._scoreboard(task, comparison)
        leaders = Leaders(task, board, detail=self.detail)
        start = 0.0
        if self._has_auto:
            leaders.add_models_of_all_rows(report)
            start = SHARE_OF_WORK
            report(board.result("Fitting the exact kernel and the feature maps…", start))

        rivals = self._with_choices(task)
        board.outputs["exact"] = task.exact_outputs(rivals.exact)
        n_methods = len(comparison.methods())
        for done, (method, trial, progress) in enumerate(comparison.rounds(self.trials), 1):
            self._run_trial(task, board, rivals, method, trial)
            report(board.result(running_trial(trial, self.trials), start + (1 - start) * progress))
            if done == n_methods and self._has_small_maps:  # the quick methods are now on show
                maps = StudyMaps(data, self.map, replace(self.learning, learn="target"))
                leaders.add_small_maps(maps, self._learned_s, explains=not self._has_auto)

        if self._is_tuned:
            board.facts["tuned"] = {"sigma": rivals.choice(self.map.sequence, self.map.s).sigma}
        answer, finding = self._answer(task, board)
        note = self._note(task, board, comparison, rivals.exact)
        quantity = self._quantity(task)
        ours, plain = (
            board.curves()[name].last_values for name in (quantity.method, quantity.plain_method)
        )
        headline = Headline.of_trials(quantity, ours, plain)
        answer = data.dataset.answer_about_held_out(answer)
        return replace(board.result(answer), note=note, finding=finding, headline=headline)

    def headline(self) -> Headline:
        task = self._task()
        rivals = self._with_choices(task)
        quantity = self._quantity(task)

        def scores(method: str) -> list[float]:
            n_trials = min(self.trials, LEARNED_TRIALS) if method == "learned" else self.trials
            maps = (rivals.largest(method, self._sizes(method), k) for k in range(n_trials))
            return [task.measure.score(next(iter(task.outputs(*each).values()))) for each in maps]

        return Headline.of_trials(quantity, scores(quantity.method), scores(quantity.plain_method))

    def seconds(self) -> float:
        n_rows, d = table_shape(self.source)
        n, m = min(n_rows, self.train_rows), 2 * self.map.s
        fit = 4 * A_MAP + A_PRODUCT * n * m * (2 * n + d + self._n_test_rows * self._uses_svm)
        n_fits = 2 * self.trials + 10 * self._is_tuned
        return n_fits * fit + self.learned * LEARNED_TRIALS * learning_seconds(
            self.learning, self.map.s, d
        )

    def without_effect(self) -> set[str]:
        return {"threshold"} if self.learned else {"threshold", "max_iter"}

    def _quantity(self, task: Task) -> Quantity:
        measure = task.measure
        method = "learned" if self.learned and self.versus == "maps" else self._subject
        subject = "the learned map" if method == "learned" else label(method)
        quantity = Quantity(
            measure.name, method, subject, is_error=isinstance(measure, RelativeError)
        )
        if self.versus == "maps":
            return quantity
        return replace(quantity, plain_method=self.map.sequence, plain="unrounded features")

    def _sizes(self, method: str) -> list[int]:
        return halvings(self.map.s, 9 if self.versus == "maps" and method != "learned" else 6)

    @property
    def _is_own(self) -> bool:
        return self.source.data not in BUILTIN

    @property
    def _has_auto(self) -> bool:
        """Whether the "auto" model and gradient boosting take part."""
        return self._is_own and table_shape(self.source)[1] <= MOST_COLUMNS

    @property
    def _is_tuned(self) -> bool:
        return (self.tune_own if self._is_own else self.tune) and not self.source.is_validated

    @property
    def _tunes_each_map(self) -> bool:
        return self._is_own and self._is_tuned

    @property
    def _uses_svm(self) -> bool:
        """Unlike ridge regression, it would need many fits to tune each map."""
        has_tuned_ridge = self._tunes_each_map or self.source.is_validated
        return bool(load_dataset(self.source).classes) and not has_tuned_ridge

    @property
    def _has_small_maps(self) -> bool:
        return self.detail or not self._has_auto

    @property
    def _n_test_rows(self) -> int:
        return MOST_HELD_OUT_ROWS if self._is_own else _BUILTIN_TEST_ROWS

    @property
    def _learned_s(self) -> int:
        return min(self.map.s, SMALL_MAP)

    @property
    def _subject(self) -> str:
        return self.map.sequence if self.versus == "maps" else self.quantizing.quantizer

    def _rivals(self) -> Sequence[str]:
        if self.versus != "maps":
            return self.quantizing.beside(self.schemes, detail=self.detail)
        kept = () if self._is_own else ("nystroem",)
        return main_rivals(self.compare, detail=self.detail, kept=kept)

    def _task(self) -> Task:
        data = prepare(self.source)
        if data.dataset.y is None:
            raise NoTargetError
        measure = measure_for(data, self._n_test_rows)
        return Task(data.with_training_rows(self.train_rows), measure, uses_svm=self._uses_svm)

    def _scoreboard(self, task: Task, comparison: Comparison) -> Scoreboard:
        compares_maps = self.versus == "maps"
        chosen = [self.map.sequence, self.quantizing.quantizer]
        banded = comparison.methods() if compares_maps else chosen
        board = Scoreboard(task.measure, self.map.s, banded, counts_s=compares_maps)
        small_map = {"learned": True, "learn": "target", "s": self._learned_s}
        board.facts["model"] = {"is_auto": True} if self._has_auto else small_map
        board.facts["sigma"] = task.data.sigma
        board.outputs[_guess(task)] = plain_guess(task.data, task.test)
        if not self._has_auto:  # there it comes with the leaders, and has their rows
            board.outputs["linear"] = linear_outputs(task.data, task.test)
        return board

    def _with_choices(self, task: Task) -> Rivals:
        """The rivals, with σ and the ridge tuned if that is asked for."""
        data = task.data
        maps = StudyMaps(data, self.map, self.learning)
        if self._tunes_each_map:
            return TunedRivals(maps, self.quantizing, task, tunes_sigma=self.source.sigma == "auto")
        choice = Choice(data.sigma, self.ridge)
        if self.source.is_validated:
            choice = validated(self.source)
        if self._is_tuned:
            choice = cross_validate(
                data.train,
                task.targets,
                classifies=self._uses_svm,
                kernel=data.kernel,
                sigma=data.sigma,
            )
        return Rivals(maps, self.quantizing, choice)

    def _run_trial(
        self, task: Task, board: Scoreboard, rivals: Rivals, method: str, trial: int
    ) -> None:
        for fitted, ridge in rivals.at_sizes(method, self._sizes(method), trial):
            for variant, outputs in task.outputs(fitted, ridge).items():
                board.add_map(method, variant, fitted, outputs)
                if method == self._subject and trial == 0:
                    board.outputs["chosen"] = outputs

    def _answer(self, task: Task, board: Scoreboard) -> tuple[str, Finding | None]:
        is_about_rivals = self.versus == "quantizers" or not self._has_auto
        if task.predictor.n_unfinished and is_about_rivals:
            advice = "so these scores may be too low: raise the ridge"
            return f"The SVM did not always converge, {advice}.", None
        verdict = Verdict(task.measure, board.outputs, _guess(task))
        if answer := verdict.of_guessing():
            return answer
        features = f"{2 * self.map.s} {label(self._subject)} features have"
        if self.versus == "quantizers":
            return verdict.of_the_exact_kernel(features, board.curves()[self._subject])
        learned = f"{2 * self._learned_s} learned features have"
        leader = {"auto model": AUTO} if self._has_auto else {"target": learned}
        subjects = leader | {"chosen": features, "exact": "The exact kernel has"}
        return verdict.of_boosting() or verdict.of_a_linear_model(subjects)

    def _note(self, task: Task, board: Scoreboard, comparison: Comparison, exact: Choice) -> str:
        if self._tunes_each_map:
            tunes_sigma = self.source.sigma == "auto"
            tuning = own_choices_note(
                task, exact, tunes_sigma=tunes_sigma, has_learned=self.learned
            )
        else:
            tuned_for = "the exact kernel" if self._is_tuned else ""
            tuned_for = "Monte Carlo" if self.source.is_validated else tuned_for
            tuning = shared_choice_note(task, exact, tuned_for)
        sentences = [
            task.measure.explanation,
            self._scores_note(board),
            rows_note(task, has_auto=self._has_auto),
            tuning,
            comparison.trials_note(self.trials),
        ]
        if "gradient boosting" in board.outputs:
            sentences.append("Gradient boosting stops early, and is otherwise not tuned.")
        elif self._is_own:
            sentences.append(
                "The “auto” model and gradient boosting are left out above "
                f"{MOST_COLUMNS:,} columns."
            )
        if self._has_small_maps:
            sentences.append(
                "The map learned from the target is one run, and tunes its own σ and ridge."
            )
        return " ".join(filter(None, sentences))

    def _scores_note(self, board: Scoreboard) -> str:
        subjects = {
            "auto model": f"the “auto” model ({board.facts.get('auto_features')} Fourier features)",
            "gradient boosting": "gradient boosting",
            "target": f"{2 * self._learned_s} learned features",
            "exact": "the exact kernel",
            **{name: f"{2 * self.map.s} of {label(name)}" for name in self.map.sequences()},
        }
        scored = {*board.outputs, *board.curves()}
        figures = [
            f"{board.shown_score(name)} for {words}"
            for name, words in subjects.items()
            if name in scored
        ]
        return f"The score is {', '.join(figures)}."


def _guess(task: Task) -> str:
    return PLAIN_GUESSES[bool(task.data.dataset.classes)]
