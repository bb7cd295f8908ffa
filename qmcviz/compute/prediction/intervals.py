"""Prediction intervals by split conformal prediction, with locally weighted residuals.

The method is that of Lei, G'Sell, Rinaldo, Tibshirani and Wasserman (2018).
"""

from dataclasses import dataclass

import numpy as np

from ..support.types import Array, Rows
from .error_scale import ErrorScale

_POWERS = np.linspace(0, 1.5, 7)  # to try the scale at
_LEAST_ROWS_TO_CORRECT = 400
_MOST_SCORES = 400  # keeping only these raises a confidence by less than 1/400


@dataclass(frozen=True, eq=False)
class Intervals:
    """A held-out row's score is its absolute residual over its scale."""

    scale: ErrorScale
    n_held_out: int
    scores: Array  # some of them in rising order, with a column for each output
    shares: Array  # of the held-out rows' weight, up to and with each score

    @classmethod
    def calibrated(
        cls,
        scale: ErrorScale,
        X: Rows,
        predicted: Array,
        residuals: Array,
        weights: Array,
        *,
        are_independent: bool = True,
    ) -> "Intervals":
        """On rows that neither the model nor the scale has seen.

        A scale that was fitted to training residuals may vary too much or too little. So these
        rows also choose one number, its power, by the likelihood of Laplace errors. If they are
        many, they then correct it along the predictions, where overfitting may have hidden errors.
        """
        sizes = np.abs(residuals)
        shares = weights / weights.sum()
        logs = scale.logs(X, predicted)
        logs -= shares @ logs
        mean_scores = [shares @ (sizes * np.exp(-power * logs)) for power in _POWERS]
        scale = scale.to_the_power(_POWERS[np.argmin(mean_scores, axis=0)])
        if are_independent and len(sizes) >= _LEAST_ROWS_TO_CORRECT:
            scale = scale.corrected(X, predicted, sizes * np.exp(-scale.logs(X, predicted)))
        return cls.at_scale(scale, X, predicted, residuals, weights)

    @classmethod
    def at_scale(
        cls, scale: ErrorScale, X: Rows, predicted: Array, residuals: Array, weights: Array
    ) -> "Intervals":
        """The scale stays as it is, and the rows give only the scores."""
        scores = np.abs(residuals) * np.exp(-scale.logs(X, predicted))
        shares = weights / weights.sum()
        order = np.argsort(scores, axis=0)
        n = len(scores)
        kept = np.unique(np.linspace(0, n - 1, _MOST_SCORES).round().astype(int))
        ranked = np.take_along_axis(scores, order[kept], 0)
        return cls(scale, n, ranked, np.cumsum(shares[order], axis=0)[kept])

    def quantiles(self, confidence: float) -> Array:
        return conformal_quantiles(self.scores, self.shares, self.n_held_out, confidence)

    def bounds(self, quantiles: Array, X: Rows, predicted: Array) -> Array:
        """Laid out (rows, outputs, 2)."""
        half_widths = quantiles * np.exp(self.scale.logs(X, predicted))
        return np.stack([predicted - half_widths, predicted + half_widths], axis=-1)


def conformal_quantiles(scores: Array, shares: Array, n: int, confidence: float) -> Array:
    """For each output, the ⌈(n + 1) confidence⌉-th of the n scores, if weights are equal."""
    level = confidence * (n + 1) / n - 1e-9
    if level > 1:
        needed = np.ceil(confidence / (1 - confidence) - 1e-6)
        raise ValueError(
            f"confidence={confidence} needs {needed:,.0f} "
            f"held-out rows, and this model had {n:,}. Fit it on more rows, or ask for a "
            f"confidence of {np.floor(1e4 * n / (n + 1)) / 1e4} at most."
        )
    places = np.sum(shares < level, axis=0).clip(max=len(scores) - 1)
    return np.take_along_axis(scores, places[None], 0)[0]
