"""What is the smallest map that is good enough?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ....compute.maps.protocol import FittedMap
from ....compute.quality.gram_errors import ExactGram
from ....compute.quantizers import QUANTIZERS, Quantizer
from ...framework.baselines import BASELINES
from ...framework.comparison import Comparison
from ...framework.evidence import Finding, from_one_run
from ...framework.maps import StudyMaps
from ...framework.memory import learning_demands
from ...framework.options import (
    MOST_FREQUENCIES,
    DataOptions,
    LearningOptions,
    MapOptions,
    QuantizerOptions,
)
from ...framework.prepared import PreparedData, prepare
from ...framework.result import Report, Result, Series, level
from ...framework.study import Study
from ...framework.wording import counted, held_out_note
from .search import MEASURES, Attempt, Search, smallest

MapOfSize = Callable[[int], FittedMap | None]  # given s; None is a size out of the method's reach


class _Judge:
    """A map passes if it meets the tolerance on training rows and on held-out rows alike."""

    def __init__(self, data: PreparedData, n_rows: int, tolerance: float) -> None:
        self.held_out = data.test[:n_rows]
        self._training = data.train[:n_rows]
        self._held_out_gram = ExactGram(data.gram(self.held_out))
        self._training_gram = ExactGram(data.gram(self._training))
        self._tolerance = tolerance

    def attempt(self, map_of_size: MapOfSize, s: int) -> Attempt | None:
        fitted = map_of_size(s)
        if fitted is None:
            return None
        error = self._held_out_gram.frobenius_error(fitted.gram(self.held_out))
        passed = (
            error <= self._tolerance
            and self._training_gram.frobenius_error(fitted.gram(self._training)) <= self._tolerance
        )
        return Attempt(fitted.n_columns, fitted.bits_per_row, error, passed)


@dataclass(frozen=True, kw_only=True)
class SizeStudy(Study):
    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    quantizing: QuantizerOptions
    learned: bool
    compare: tuple[str, ...]
    schemes: tuple[str, ...]
    tolerance: float
    rows: int
    detail: bool

    def unused(self) -> set[str]:
        return (
            self.source.unused()
            | self.map.unused(self.compare)
            | self.learning.unused(learns=self.learned, draws_box=False)
            | (self.quantizing.unused(self._quantizers()) - {"quantizer"})
            | {"s", "bits"}  # the search finds these
        )

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        comparison = Comparison(self.map.sequence, self.compare, self.source.kernel, self.learned)
        judge = _Judge(data, self.rows, self.tolerance)
        notes = [held_out_note(data, len(judge.held_out)), "A float32 column counts as 32 bits."]
        if self.learned and not self._can_learn(MOST_FREQUENCIES):
            notes.append("The learned map stops at the size that there is memory to learn.")
        note = " ".join(notes + comparison.baseline_notes())

        plan = [*self._plain_searches(maps, comparison), *self._quantized_searches(maps)]
        best: dict[tuple[str, str], Search] = {}  # a quantizer keeps only its best bit depth
        for done, (search, map_of_size) in enumerate(plan, 1):
            rival = best.get((search.method, search.variant))
            most_bits = rival.best.bits if rival and rival.best.passed else np.inf
            search.climb(partial(judge.attempt, map_of_size), most_bits)
            if search.tried and (rival is None or search.rank < rival.rank):
                best[search.method, search.variant] = search
            searches = list(best.values())
            facts = {"sigma": data.sigma, "searches": sorted(searches, key=lambda each: each.rank)}
            result = Result(self._series(searches), "Searching…", note, facts)
            report(replace(result, progress=done / (len(plan) + 1)))
        answer, finding = self._answer(searches)
        note = " ".join([*_winners_note(searches), note])
        return replace(result, answer=answer, note=note, finding=finding)

    def _quantizers(self) -> list[str]:
        # A one-sided estimate needs the other rows unquantized, so it stores nothing in few bits.
        names = self.quantizing.beside(self.schemes, detail=self.detail)
        return [name for name in names if not QUANTIZERS[name].one_sided]

    def _can_learn(self, s: int) -> bool:
        return all(demand.fits for demand in learning_demands(self.source, self.learning, s))

    def _plain_searches(
        self, maps: StudyMaps, comparison: Comparison
    ) -> Iterator[tuple[Search, MapOfSize]]:
        def map_of_size(method: str, s: int) -> FittedMap | None:
            if method == "learned" and not self._can_learn(s):
                return None
            return dict(maps.at_sizes(method, [s])).get(s)

        for method in comparison.methods():
            learned = method == "learned"
            sequence = self.map.sequence if learned else method
            settings = {"sequence": sequence, "learned": learned, "quantized": False}
            search = Search(method, {} if method in BASELINES else settings)
            yield search, partial(map_of_size, method)

    def _quantized_searches(self, maps: StudyMaps) -> Iterator[tuple[Search, MapOfSize]]:
        def map_of_size(quantizer: Quantizer, learned: bool, s: int) -> FittedMap | None:
            if learned and not self._can_learn(s):
                return None
            return maps.quantized(quantizer, s, learned=learned)

        for name in self._quantizers():
            kind = QUANTIZERS[name]
            # The best depth is at the default or just above; found early, it cuts the rest short.
            depths = list(range(kind.bit_range[0], kind.bit_range[1] + 1))
            depths.sort(key=lambda bits: abs(bits - kind.default_bits - 0.75))
            can_learn = self.learned and kind.form == "cos_sin"
            for learned in (False, True) if can_learn else (False,):
                for bits in depths:
                    settings = {"quantizer": name, "bits": bits, "learned": learned}
                    variant = "learned" if learned else ""
                    search = Search(name, settings | {"quantized": True}, variant)
                    quantizer = self.quantizing.make(name, bits=bits)
                    yield search, partial(map_of_size, quantizer, learned)

    def _series(self, searches: list[Search]) -> list[Series]:
        series = []
        for measure in MEASURES:
            paths = [line for search in searches for line in _path(search, measure)]
            span = np.concatenate([line.x for line in paths])
            series += [*paths, level(measure, "guide", span, self.tolerance, "tolerance")]
        return series

    def _answer(self, searches: list[Search]) -> tuple[str, Finding | None]:
        narrowest = smallest(searches, "columns")
        if narrowest is None:
            most = 2 * MOST_FREQUENCIES
            return f"No Fourier map of up to {most:,} columns meets {self.tolerance:g}.", None
        columns = narrowest.best.columns
        answer = f"An error of {self.tolerance:g} takes {counted(columns, 'Fourier feature')}"
        passed = [each for each in searches if each.method in BASELINES and each.best.passed]
        if not passed:
            return f"{answer}.", None
        rival = min(passed, key=lambda search: search.best.columns)
        finding = from_one_run(columns, rival.best.columns, least_ratio=3)
        if not finding.is_clear:
            return f"{answer}.", finding
        needs = "needs" if finding.is_lower else "needs only"
        return f"{answer}; scikit-learn's {rival.name} {needs} {rival.best.columns:,}.", finding


def _winners_note(searches: list[Search]) -> list[str]:
    narrowest = smallest(searches, "columns")
    lightest = smallest(searches, "bits")
    if not (narrowest and lightest):
        return []
    return [
        f"With this seed, the fewest columns are {narrowest.best.columns:,} ({narrowest.name}), "
        f"and the least memory is {lightest.best.bits:,} bits a row ({lightest.name})."
    ]


def _path(search: Search, measure: str) -> list[Series]:
    """The sizes that a search tried, and a marker on the smallest that passed."""
    attempts = [search.tried[s] for s in sorted(search.tried)]
    sizes = [attempt.size(measure) for attempt in attempts]
    errors = [attempt.error for attempt in attempts]
    path = Series(measure, search.method, sizes, errors, variant=search.variant)
    if not search.best.passed:
        return [path]
    return [path, replace(path, x=[search.best.size(measure)], y=[search.best.error], kind="sweep")]
