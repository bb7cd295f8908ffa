"""A small model of how large each row's error will be.

The logarithm of a high quantile of the absolute residual is a sum of piecewise-linear functions.
They are of the predictions, and of the inputs on which the residuals most clearly depend.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.special import expit
from scipy.stats import rankdata

from ..support.bends import Bends, Knots
from ..support.rows import dense
from ..support.types import Array, Rows
from .moments import Moments
from .ridge import Ridge

MOST_PREDICTIONS = 4  # of several outputs, the first ones
_MOST_INPUTS = 10
_MOST_SCREENED_INPUTS = 128
_LEAST_CHI_SQUARED = 10  # with three degrees of freedom, chance gives more once in fifty times
_QUANTILES = (0.005, 0.05, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.88, 0.95, 0.995)
_LEVEL = 0.9  # of that quantile
_ITERATIONS = 8
_STEP = 3  # 1 over the density of log |z| at that quantile, for a normal z
_SMOOTHING = 0.15  # of the pinball loss, in units of the logarithm
_LEAST_SIZE = 1e-6  # as a share of the mean


@dataclass(frozen=True, eq=False)
class ErrorScale:
    inputs: Array  # the places of those that are used
    bends: Bends  # of those inputs and then of the predictions, with a column for each output

    @classmethod
    def fitted(cls, X: Rows, predicted: Array, residuals: Array) -> "ErrorScale":
        sizes = _relative(np.abs(residuals))
        inputs = _telling_inputs(X, sizes)
        columns = _columns(inputs, X, predicted)
        quantiles = np.quantile(columns, _QUANTILES, axis=0, method="lower")
        knots = Knots.of([np.unique(each) for each in quantiles.T])
        return cls(inputs, Bends(knots, _quantile_table(knots, columns, sizes)))

    @classmethod
    def even(cls, n_outputs: int) -> "ErrorScale":
        """The same for every row."""
        n_inputs = min(n_outputs, MOST_PREDICTIONS)
        table = np.zeros((n_inputs, n_outputs), np.float32)
        return cls(np.empty(0, int), Bends(Knots.of([np.zeros(1)] * n_inputs), table))

    def corrected(self, X: Rows, predicted: Array, scores: Array) -> "ErrorScale":
        """With what further residuals over their scales still show, along the predictions alone."""
        columns = _columns(self.inputs, X, predicted)
        columns[:, : len(self.inputs)] = 0
        table = self.bends.table + _quantile_table(self.bends.knots, columns, _relative(scores))
        return replace(self, bends=replace(self.bends, table=table))

    def logs(self, X: Rows, predicted: Array) -> Array:
        """The logarithm of each output's scale, up to a constant."""
        logs = np.zeros(predicted.shape)
        self.bends.add_sums(_columns(self.inputs, X, predicted), logs)
        return logs

    def to_the_power(self, powers: Array) -> "ErrorScale":
        table = (self.bends.table * powers).astype(np.float32)
        return replace(self, bends=replace(self.bends, table=table))

    def after_scaling(self, scale: Array, offset: Array) -> "ErrorScale":
        """For a model that was fitted to the rows scale · x + offset, and now takes the rows x."""
        padding = (0, len(self.bends.knots.starts) - 1 - len(self.inputs))
        scales = np.pad(scale[self.inputs], padding, constant_values=1)
        offsets = np.pad(offset[self.inputs], padding)
        return replace(self, bends=self.bends.after_scaling(scales, offsets))


def _quantile_table(knots: Knots, columns: Array, sizes: Array) -> Array:
    """By quantile regression, in Newton steps from a least-squares fit to the logarithms."""
    # A ridge penalty on ramps is a random-walk prior on the function.
    steps = np.arange(len(knots.values)) - knots.starts[knots.inputs]
    ramps = (knots.positions(columns)[:, knots.inputs] - steps + 1).clip(0, 1)
    observed = np.log(sizes + _LEAST_SIZE)
    model = Ridge.fitted(Moments.of(ramps, observed))
    for _ in range(_ITERATIONS):
        logs = model.predict(ramps)
        logs += np.quantile(observed - logs, _LEVEL, axis=0)
        is_above = expit((observed - logs) / _SMOOTHING)
        model = Ridge.fitted(Moments.of(ramps, logs + _STEP * is_above))
    rises = np.split(model.coefficients, knots.starts[1:-1])
    return np.vstack([np.cumsum(each, axis=0) for each in rises]).astype(np.float32)


def _relative(sizes: Array) -> Array:
    return sizes / (sizes.mean(axis=0) + np.finfo(float).tiny)


def _columns(inputs: Array, X: Rows, predicted: Array) -> Array:
    return np.hstack([dense(X[:, inputs]), predicted[:, :MOST_PREDICTIONS]])


def _telling_inputs(X: Rows, sizes: Array) -> Array:
    """Those between whose quarters the sizes' ranks differ most, by a Kruskal–Wallis test."""
    ranks = rankdata(sizes.mean(axis=1))
    ranks = (ranks - ranks.mean()) / (ranks.std() or 1)
    candidates = _screened(X, ranks)
    columns = dense(X[:, candidates])
    lowest, middle, highest = np.quantile(columns, [0.25, 0.5, 0.75], axis=0, method="lower")
    quarters = (columns >= lowest).astype(int) + (columns > middle) + (columns > highest)
    is_in = quarters == np.arange(4)[:, None, None]
    statistics = np.sum((ranks @ is_in) ** 2 / np.maximum(is_in.sum(axis=1), 1), axis=0)
    best = np.argsort(-statistics)[:_MOST_INPUTS]
    return np.sort(candidates[best[statistics[best] > _LEAST_CHI_SQUARED]])


def _screened(X: Rows, ranks: Array) -> Array:
    """Of a wide table, the inputs whose being above their mean says most about the ranks."""
    if X.shape[1] <= _MOST_SCREENED_INPUTS:
        return np.arange(X.shape[1])
    is_high = (X != 0 if sparse.issparse(X) else X.mean(axis=0) < X).T.astype(np.float32)
    statistics = (is_high @ ranks) ** 2 / (is_high @ np.ones(len(ranks)) + 1)
    return np.argsort(-statistics)[:_MOST_SCREENED_INPUTS]
