"""The "auto" model of a user's table, which is fitted once for the page, the file and the code."""

from collections.abc import Callable

import numpy as np

from qmcviz.compute.estimators.arranged import fit_arranged, set_bounds
from qmcviz.compute.support.progress import watching
from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.data.split import n_not_held_out, places_in
from qmcviz.preparation.arrangement import Arrangement
from qmcviz.quiet import ignoring
from .cache import cached
from .memory import MOST_BYTES, Demand
from .models import TargetModel, estimator_for, labels_of
from .prepared import NoTargetError

MOST_COLUMNS = 1000  # with more, it and gradient boosting take minutes and too much memory
_COPIES_OF_ROWS = 3  # the training rows, and what a model makes of them
_BYTES_A_COLUMN = 45_000  # the frequencies of the maps that are tried, and their optimisers
_OTHER_BYTES = 200 * 10**6


def n_training_rows(dataset: Dataset) -> int:
    """All that are not held out, unless the page has no memory for them."""
    fixed, for_a_row = _bytes(dataset)
    n_fitting = (MOST_BYTES - fixed) // for_a_row
    return min(n_not_held_out(dataset), n_fitting)


def _bytes(dataset: Dataset) -> tuple[int, int]:
    """What a fit takes whatever its rows, and what it takes for each."""
    d = dataset.X.shape[1]
    return _OTHER_BYTES + _BYTES_A_COLUMN * d, 8 * _COPIES_OF_ROWS * (d + len(dataset.classes))


def training_rows(dataset: Dataset) -> tuple[Array, Array, Arrangement | None]:
    """The rows, not scaled, their targets, and how they hang together."""
    if dataset.y is None:
        raise NoTargetError
    places, _ = places_in(dataset, n_training_rows(dataset))
    return dataset.X[places], dataset.y[places], dataset.arrangement and dataset.arrangement[places]


def auto_demands(dataset: Dataset) -> list[Demand]:
    """Of the "auto" model, or of gradient boosting on the same rows."""
    fixed, for_a_row = _bytes(dataset)
    n_bytes = fixed + for_a_row * n_training_rows(dataset)
    return [Demand(n_bytes, "Leave some columns out in the Data view.")]


def auto_model(
    dataset: Dataset, on_progress: Callable[[float], None] = lambda share: None
) -> TargetModel:
    """It predicts the table's own labels, from rows that are not scaled."""

    def fit() -> TargetModel:
        X, y, arrangement = training_rows(dataset)
        estimator = estimator_for(dataset, "auto")
        with watching(on_progress), ignoring(UserWarning):  # the table's notes have said them
            fit_arranged(estimator, X, labels_of(dataset, y), None, arrangement)
        set_bounds(estimator, X, y)
        if not dataset.classes:
            return TargetModel(estimator)
        seen = np.unique(y)
        in_order_of_labels = seen[np.argsort(labels_of(dataset, seen))]
        return TargetModel(estimator, len(dataset.classes), in_order_of_labels)

    return cached(("auto model", dataset.digest), fit)
