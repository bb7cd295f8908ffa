"""scikit-learn's own kernel approximations, to compare with."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from sklearn.kernel_approximation import Nystroem, RBFSampler

from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.linear_algebra import cholesky
from qmcviz.compute.support.threads import slices
from qmcviz.compute.support.types import Array
from .prepared import PreparedData

_ROWS_AT_ONCE = 256
_MOST_NYSTROEM_WORK = 2**30  # about half a second, in which scikit-learn cannot be stopped
_NYSTROEM_JITTER = 1e-10


class BaselineMap(FittedMap):
    """Any function from rows to features, applied to a few rows at a time."""

    def __init__(self, features_of: Callable[[Array], Array], n_columns: int) -> None:
        self._features_of = features_of
        self.n_columns = n_columns

    def transform(self, X: Array) -> Array:
        features = np.empty((len(X), self.n_columns))
        for rows in slices(len(X), _ROWS_AT_ONCE):
            checkpoint()
            features[rows] = self._features_of(X[rows])
        return features


@dataclass(frozen=True)
class Baseline:
    """`fit(data, n_columns, seed)` gives its map."""

    label: str
    fit: Callable[[PreparedData, int, int], FittedMap]
    kernels: Collection[str]
    needs_rows: bool = False  # whether it takes a training row for each column


def _fitted(transformer: Nystroem | RBFSampler, rows: Array) -> FittedMap:
    checkpoint()
    transformer.set_output(transform="default")  # whatever scikit-learn's global setting is
    return BaselineMap(transformer.fit(rows).transform, transformer.n_components)


def _rbf_sampler(data: PreparedData, n_columns: int, seed: int) -> FittedMap:
    gamma = 0.5 / data.sigma**2
    return _fitted(RBFSampler(gamma=gamma, n_components=n_columns, random_state=seed), data.train)


def _nystroem(data: PreparedData, n_columns: int, seed: int) -> FittedMap:
    is_large = n_columns**2 * max(n_columns, data.d) > _MOST_NYSTROEM_WORK
    if is_large or data.kernel_name not in ("gaussian", "laplacian"):
        return nystroem_in_steps(data, n_columns, seed)
    if data.kernel_name == "gaussian":
        transformer = Nystroem("rbf", gamma=0.5 / data.sigma**2)
    else:
        transformer = Nystroem("laplacian", gamma=1 / data.sigma)
    return _fitted(transformer.set_params(n_components=n_columns, random_state=seed), data.train)


def nystroem_in_steps(data: PreparedData, n_columns: int, seed: int) -> FittedMap:
    """The kernel estimate of scikit-learn's `Nystroem`, from the same landmarks, for any kernel.

    A Cholesky factor takes the place of its singular value decomposition, which for thousands of
    columns is one call of a minute.
    """
    order = np.random.RandomState(seed).permutation(len(data.train))
    landmarks = data.train[order[:n_columns]]
    L = cholesky(data.gram(landmarks), _NYSTROEM_JITTER)

    def features_of(rows: Array) -> Array:
        return linalg.solve_triangular(L, data.gram(rows, landmarks).T, lower=True).T

    return BaselineMap(features_of, n_columns)


BASELINES = {
    "rbf_sampler": Baseline("RBFSampler", _rbf_sampler, ("gaussian",)),
    "nystroem": Baseline("Nystroem", _nystroem, KERNELS, needs_rows=True),
}
