"""What is the smallest map that is good enough?"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.data.split import MOST_TRAINING_ROWS
from qmcviz.experiments.framework.adjustments import Adjustments, Facts
from qmcviz.experiments.framework.baselines import BASELINES
from qmcviz.experiments.framework.comparison import Comparison, main_rivals, waiting_rivals
from qmcviz.experiments.framework.evidence import Finding, from_one_run
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.memory import (
    Demand,
    learning_demands,
    map_demands,
    target_demands,
)
from qmcviz.experiments.framework.models import SMALL_MAP
from qmcviz.experiments.framework.options import (
    MOST_FREQUENCIES,
    DataOptions,
    LearningOptions,
    MapOptions,
    QuantizerOptions,
)
from qmcviz.experiments.framework.prepared import PreparedData, prepare
from qmcviz.experiments.framework.result import Report, Result
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.framework.wording import counted, file_size, held_out_note
from .judges import GramJudge, Judge, ScoreJudge
from .plan import MapOfSize, Plan
from .plots import gram_series, n_row_values, row_bits, score_series
from .search import Attempt, Search, smallest

GOALS = {"gram": "A small Gram error", "score": "A prediction score"}
_MOST_TO_PREDICT = 512  # frequencies; a model's memory grows with their square
_MOST_FROM_THE_TARGET = 64


@dataclass(frozen=True, kw_only=True)
class SizeStudy(Study):
    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    quantizing: QuantizerOptions
    learned: bool
    compare: tuple[str, ...]
    schemes: tuple[str, ...]
    goal: str
    tolerance: float
    least_score: float
    rows: int
    detail: bool

    def unused(self) -> set[str]:
        unused = (
            self.source.unused()
            | self.map.unused(self.compare)
            | (self.quantizing.unused(self._quantizers()) - {"quantizer"})
            | {"s", "bits"}  # the search finds these
        )
        if self.goal == "gram":
            learning = self.learning.unused(learns=self.learned, draws_box=False)
            return unused | learning | {"least_score"}
        unused |= {"learned", "learn", "b", "optimizer", "rows"}  # it learns from the target
        return unused | ({"tolerance"} if self.least_score else set())

    def adjustments(self, facts: Facts) -> Adjustments:
        adjustments = self.quantizing.adjustments(self._quantizers())
        adjustments |= self.quantizing.waiting(self.schemes, detail=self.detail)
        if self.goal == "score":
            shown = main_rivals(self.compare, detail=self.detail)
            adjustments |= waiting_rivals(self.compare, shown)
        return adjustments

    def memory_demands(self) -> list[Demand]:
        return target_demands(self.source, _MOST_FROM_THE_TARGET) if self.goal == "score" else []

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        result = (self._for_gram if self.goal == "gram" else self._for_score)(data, report)
        note = " ".join([*_winners_note(data, result.facts["searches"]), result.note])
        return replace(result, note=note)

    def _for_gram(self, data: PreparedData, report: Report) -> Result:
        comparison = Comparison(self.map.sequence, self.compare, self.source.kernel, self.learned)
        maps = StudyMaps(data, self.map, self.learning)
        plan = Plan(maps, self.quantizing, self._most(MOST_FREQUENCIES), self._can_learn)
        notes = [held_out_note(data, len(data.test[: self.rows])), *comparison.baseline_notes()]
        if self.learned and not self._can_learn(MOST_FREQUENCIES):
            notes.append("The learned map stops at the size that there is memory to learn.")

        def show(searches: list[Search]) -> Result:
            series = gram_series(data, searches, self.tolerance)
            return Result(series, "Searching…", " ".join(notes), self._facts(data, searches))

        steps = plan.plain(comparison.methods())
        steps += plan.quantized(self._quantizers(), unlearned=True, learned=self.learned)
        searches = _search(steps, GramJudge(data, self.rows, self.tolerance), show, report)
        answer, finding = _answer(
            searches, f"an error of {self.tolerance:g}", plan.most_frequencies
        )
        return replace(show(searches), answer=answer, finding=finding)

    def _for_score(self, data: PreparedData, report: Report) -> Result:
        maps = StudyMaps(data, self.map, replace(self.learning, learn="target"))
        judge = ScoreJudge(data)
        judge.goal = self.least_score or self._best_score(maps, judge) - self.tolerance
        goal = f"{judge.measure.in_a_sentence} of {judge.goal:.3f}"
        note = self._score_note(data, judge)

        def show(searches: list[Search]) -> Result:
            series = score_series(data, searches, judge)
            facts = self._facts(data, searches) | {"score": judge.measure.name}
            return Result(series, "Searching…", note, facts)

        rivals = main_rivals(self.compare, detail=self.detail)
        comparison = Comparison(self.map.sequence, rivals, self.source.kernel, learned=False)
        plan = Plan(
            maps,
            self.quantizing,
            self._most(_MOST_TO_PREDICT),
            lambda s: s <= _MOST_FROM_THE_TARGET,
        )
        steps = plan.plain([*comparison.methods(), "target"])
        steps += plan.exported(["target", self.map.sequence])
        steps += plan.quantized(self._quantizers(), unlearned=False, learned=True)
        searches = _search(steps, judge, show, report)
        answer, finding = _answer(searches, goal, plan.most_frequencies)
        if judge.guess >= judge.goal:
            answer, finding = f"No map is needed: plain guessing has {goal} or more.", None
        answer = data.dataset.answer_about_held_out(answer)
        return replace(show(searches), answer=answer, finding=finding)

    def _best_score(self, maps: StudyMaps, judge: ScoreJudge) -> float:
        large = (
            maps.learned(2 * SMALL_MAP),
            maps.plain(self.map.sequence, self._most(_MOST_TO_PREDICT)),
        )
        return max(judge.guess, judge.linear, *map(judge.score, large))

    def _score_note(self, data: PreparedData, judge: ScoreJudge) -> str:
        sentences = [
            f"A plain linear model scores {judge.linear:.3f}, and guessing {judge.guess:.3f}.",
            f"Ridge regression on {len(data.train):,} rows, scored on {len(data.test):,} others. "
            "Those also pick the size, so new rows may score a little lower.",
            data.dataset.held_out_note,
            "Bytes are those of an exported model's tables, whose rounding its score includes.",
            f"Maps that do not learn have σ = {data.sigma:.3g}, which is not tuned.",
            judge.measure.explanation,
        ]
        if not self.least_score:
            sentences.insert(0, f"The goal is the best score found, less {self.tolerance:g}.")
        return " ".join(filter(None, sentences))

    def _facts(self, data: PreparedData, searches: list[Search]) -> dict[str, object]:
        facts = {
            "sigma": data.sigma,
            "searches": sorted(searches, key=lambda each: (not each.export_bits, each.rank)),
            "row": (n_row_values(data), row_bits(data)),
        }
        if data.dataset.y is None:
            return facts
        lightest = smallest(searches, "bytes")
        default = {"learned": True, "learn": "target", "s": SMALL_MAP}
        model = lightest.best_settings if lightest else default
        return facts | {"model": model | {"train_rows": MOST_TRAINING_ROWS}}

    def _quantizers(self) -> list[str]:
        # A one-sided estimate needs the other rows unquantized, so it stores nothing in few bits.
        names = self.quantizing.beside(self.schemes, detail=self.detail)
        return [name for name in names if not QUANTIZERS[name].one_sided]

    def _most(self, s: int) -> int:
        """`s`, halved until there is memory for such maps of this table."""
        while s > 1 and not all(each.fits for each in map_demands(self.source, s, quantizes=True)):
            s //= 2
        return s

    def _can_learn(self, s: int) -> bool:
        return all(demand.fits for demand in learning_demands(self.source, self.learning, s))


def _search(
    steps: list[tuple[Search, MapOfSize]],
    judge: Judge,
    show: Callable[[list[Search]], Result],
    report: Report,
) -> list[Search]:
    """Run each search. A quantizer or an export keeps only its best bit depth."""

    best: dict[tuple[object, ...], Search] = {}

    def attempt(done: int, s: int) -> Attempt | None:
        search, map_of_size = steps[done]
        so_far = list(best.values()) or [search]
        if so_far[0].tried:
            report(
                replace(
                    show([replace(each, tried=dict(each.tried)) for each in so_far]),
                    progress=done / len(steps),
                )
            )
        fitted = map_of_size(s)
        return None if fitted is None else judge.attempt(fitted, search, s)

    for done, (search, _) in enumerate(steps):
        kind = search.method, search.variant, search.measures
        rival = best.get(kind)
        search.climb(partial(attempt, done), rival.cost if rival else math.inf)
        if search.tried and (rival is None or search.rank < rival.rank):
            best[kind] = search
    return list(best.values())


def _answer(searches: list[Search], goal: str, most_frequencies: int) -> tuple[str, Finding | None]:
    narrowest = smallest(searches, "columns")
    if narrowest is None:
        return f"No Fourier map of up to {2 * most_frequencies:,} features reaches {goal}.", None
    columns = narrowest.best.columns
    lightest = smallest(searches, "bytes")
    of_a_model = f"a model of {file_size(lightest.best.bytes)}, or " if lightest else ""
    answer = f"A{goal[1:]} takes {of_a_model}{counted(columns, 'Fourier feature')}"
    passed = [each for each in searches if each.method in BASELINES and each.best.passed]
    if not passed:
        return f"{answer}.", None
    rival = min(passed, key=lambda search: search.best.columns)
    finding = from_one_run(columns, rival.best.columns, least_ratio=3)
    if not finding.is_clear:
        return f"{answer}.", finding
    needs = "needs" if finding.is_lower else "needs only"
    return f"{answer}; scikit-learn's {rival.name} {needs} {rival.best.columns:,}.", finding


def _winners_note(data: PreparedData, searches: list[Search]) -> list[str]:
    narrowest = smallest(searches, "columns")
    lightest = smallest(searches, "bits")
    if not (narrowest and lightest):
        return []
    return [
        f"With this seed, the fewest features are {narrowest.best.columns:,} ({narrowest.name}), "
        f"and the least memory is {lightest.best.bits:,} bits a row ({lightest.name}).",
        f"The row itself takes {row_bits(data):,} bits, at 32 for each value.",
    ]
