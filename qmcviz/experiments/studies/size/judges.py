"""What is good enough: a small Gram error, or a high score on held-out rows."""

from dataclasses import replace
from typing import Protocol

from qmcviz.compute.exporting.describing import describe
from qmcviz.compute.exporting.rounding import BITS, table_bytes
from qmcviz.compute.maps.extent import Extent
from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.quality.gram_errors import ExactGram
from qmcviz.experiments.framework.models import TargetModel, linear_outputs, model_on, plain_guess
from qmcviz.experiments.framework.prepared import PreparedData
from qmcviz.experiments.framework.scores import RSquared, measure_for
from .search import Attempt, Search


class Judge(Protocol):
    def attempt(self, fitted: FittedMap, search: Search, s: int) -> Attempt:
        """How the map fares that the search made for s frequencies."""


class GramJudge:
    """A map passes if it meets the tolerance on training rows and on held-out rows alike."""

    def __init__(self, data: PreparedData, n_rows: int, tolerance: float) -> None:
        self._held_out = data.test[:n_rows]
        self._training = data.train[:n_rows]
        self._held_out_gram = ExactGram(data.gram(self._held_out))
        self._training_gram = ExactGram(data.gram(self._training))
        self._tolerance = tolerance

    def attempt(self, fitted: FittedMap, search: Search, s: int) -> Attempt:
        error = self._held_out_gram.frobenius_error(fitted.gram(self._held_out))
        passed = (
            error <= self._tolerance
            and self._training_gram.frobenius_error(fitted.gram(self._training)) <= self._tolerance
        )
        return Attempt(fitted.n_columns, fitted.bits_per_row, error, passed)


class ScoreJudge:
    """The score is R², the accuracy or, for rare classes, the AUC. An error is 1 less it."""

    def __init__(self, data: PreparedData) -> None:
        self._data = data
        self.measure = measure_for(data, of_numbers=RSquared)
        self.guess = self.measure.score(plain_guess(data, data.test))
        self.linear = self.measure.score(linear_outputs(data, data.test))
        self.goal = 0.0
        self._extent = Extent.of(data.train)
        self._exports: dict[tuple[str, int], dict[int, Attempt]] = {}

    def score(self, fitted: FittedMap) -> float:
        return self.measure.score(model_on(self._data, fitted).outputs(self._data.test))

    def attempt(self, fitted: FittedMap, search: Search, s: int) -> Attempt:
        if not search.export_bits:
            return self._attempt(fitted, model_on(self._data, fitted))
        if (search.method, s) not in self._exports:  # one fit serves every number of bits
            model = model_on(self._data, fitted)
            self._exports[search.method, s] = {b: self._exported(fitted, model, b) for b in BITS}
        return self._exports[search.method, s][search.export_bits]

    def _attempt(self, fitted: FittedMap, model: TargetModel) -> Attempt:
        score = self.measure.score(model.outputs(self._data.test))
        return Attempt(fitted.n_columns, fitted.bits_per_row, 1 - score, score >= self.goal)

    def _exported(self, fitted: FittedMap, model: TargetModel, bits: int) -> Attempt:
        """The score is that of the rounded tables."""
        exported = describe(None, model.estimator, bits, self._extent)
        attempt = self._attempt(fitted, replace(model, estimator=exported))
        return attempt._replace(bytes=table_bytes(exported))
