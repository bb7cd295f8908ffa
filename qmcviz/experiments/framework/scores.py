"""How a model's outputs on held-out rows are scored, and how two models are compared.

For a numeric target, a model's outputs are its predictions. For classes they have a column for each
class, which is higher where that class is likelier.

References
----------
DeLong, DeLong and Clarke-Pearson (1988), "Comparing the areas under two or more correlated receiver
operating characteristic curves: a nonparametric approach", Biometrics 44(3).
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy.stats import rankdata

from qmcviz.compute.prediction.importance import LEAST_ROWS_OF_A_CLASS, classes_to_rank
from qmcviz.compute.support.types import Array
from .evidence import (
    Finding,
    from_paired_losses,
    from_paired_losses_by_class,
    from_paired_losses_in_clusters,
)
from .prepared import NoTargetError, PreparedData

_STRETCHES = 20  # of time, whose losses count as independent


class Measure(ABC):
    """A score on the held-out targets `y`."""

    name: str  # for an axis
    in_a_sentence: str
    explanation = ""  # for the note
    clusters: Array | None = None  # a number for each row, if rows depend on each other

    def __init__(self, y: Array) -> None:
        self.y = y

    @abstractmethod
    def losses(self, outputs: Array) -> Array:
        """One for each row. A better model has a lower mean."""

    def error(self, outputs: Array) -> float:
        return float(self.losses(outputs).mean())

    def score(self, outputs: Array) -> float:
        return 1 - self.error(outputs)

    def shown(self, score: float) -> str:
        return f"{score:.3g}"

    def compare(self, outputs: Array, others: Array) -> Finding:
        ours, theirs = self.losses(outputs), self.losses(others)
        if self.clusters is None:
            return self._compare_rows(ours, theirs)
        return from_paired_losses_in_clusters(ours, theirs, self.clusters)

    def _compare_rows(self, losses: Array, others: Array) -> Finding:
        return from_paired_losses(losses, others)


class RelativeError(Measure):
    """‖ŷ − y‖/‖y‖."""

    name = "relative error"
    in_a_sentence = "an error"

    def losses(self, outputs: Array) -> Array:
        return (outputs - self.y) ** 2

    def error(self, outputs: Array) -> float:
        return float(np.linalg.norm(outputs - self.y) / (np.linalg.norm(self.y) or 1))

    def score(self, outputs: Array) -> float:
        return self.error(outputs)


class RSquared(Measure):
    name = "R²"
    in_a_sentence = "an R²"

    def losses(self, outputs: Array) -> Array:
        return (outputs - self.y) ** 2 / (self.y.var() or 1)


class Accuracy(Measure):
    name = "accuracy"
    in_a_sentence = "an accuracy"

    def losses(self, outputs: Array) -> Array:
        return np.not_equal(outputs.argmax(axis=1), self.y).astype(float)

    def score(self, outputs: Array) -> float:
        return float(np.mean(outputs.argmax(axis=1) == self.y))

    def shown(self, score: float) -> str:
        return f"{score:.1%}"


class AUC(Measure):
    """The area under the ROC curve of each of the `classes` against the rest, and their mean."""

    name = "AUC"
    in_a_sentence = "an AUC"

    def __init__(self, y: Array, classes: list[int]) -> None:
        super().__init__(y)
        self.classes = classes
        self.explanation = (
            "A class is rare, so the score is the AUC (area under the ROC curve): the chance that "
            "a row of a class ranks above a row of another. Guessing has 0.5."
        )
        if len(classes) > 1:
            self.name = "mean AUC"
            self.in_a_sentence = "a mean AUC"
            self.explanation += (
                f" It is the mean over the {len(classes)} classes that have at least "
                f"{LEAST_ROWS_OF_A_CLASS} held-out rows."
            )

    def losses(self, outputs: Array) -> Array:
        """Their mean is 1 − AUC, and their variance within the classes is DeLong's."""
        return 1 - np.mean([_pseudo_values(outputs[:, k], self.y == k) for k in self.classes], 0)

    def shown(self, score: float) -> str:
        return f"{score:.3f}"

    def _compare_rows(self, losses: Array, others: Array) -> Finding:
        return from_paired_losses_by_class(losses, others, self.y)


def _pseudo_values(scores: Array, is_member: Array) -> Array:
    """The AUC, plus each row's influence on it."""
    ranks = rankdata(scores)
    members, others = scores[is_member], scores[~is_member]
    # A row's placement is the share of the other side that it is ranked rightly against.
    placements = np.empty(len(scores))
    placements[is_member] = (ranks[is_member] - rankdata(members)) / len(others)
    placements[~is_member] = 1 - (ranks[~is_member] - rankdata(others)) / len(members)
    auc = placements[is_member].mean()
    return auc + (placements - auc) * len(scores) / np.where(is_member, len(members), len(others))


def measure_for(
    data: PreparedData, n_rows: int | None = None, *, of_numbers: type[Measure] = RelativeError
) -> Measure:
    """On the first held-out rows. Where a class is rare, accuracy would reward ignoring it."""
    if data.split.y_test is None:
        raise NoTargetError
    y = data.split.y_test[:n_rows]
    measure = _of_classes(data, y) if data.dataset.classes else of_numbers(y)
    if arrangement := data.split.test_arrangement:
        measure.clusters = arrangement[:n_rows].clusters(_STRETCHES)
    return measure


def _of_classes(data: PreparedData, y: Array) -> Measure:
    counts = np.bincount(data.target().values, minlength=len(data.dataset.classes))
    ranked = classes_to_rank(counts / len(data.train), y)
    return AUC(y, ranked) if ranked else Accuracy(y)
