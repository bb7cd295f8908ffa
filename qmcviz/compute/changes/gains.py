"""The deviance that a break would explain at each place, with the rest of a fit adjusting to it.

The autoregression is held fixed, so these gains only propose a move. A new fit then judges it.
"""

import numpy as np
from scipy import signal

from ..support.types import Array
from .model import Fit, Problem, steadied

_LEAST_NEW_SHARE = 1e-9  # of a break's regressor, that the others must leave unexplained


class Gains:
    def __init__(self, problem: Problem, fitted: Fit) -> None:
        self._problem = problem
        self._noise = noise = fitted.noise
        self._breaks = fitted.outline.breaks
        self._n_near = np.zeros(len(problem.series), int)  # the breaks and ends beside each place
        for place in (0, *(each.place for each in self._breaks), len(problem.series)):
            self._n_near[self._near(place)] += 1
        weights = problem.weights[:, None]
        white = weights * noise.innovations(problem.regressors(fitted.outline))
        errors = weights * noise.innovations(fitted.residuals)
        self._variance = np.mean(errors**2)
        inverse = np.linalg.inv(steadied(white.T @ white))
        own = slice(len(inverse) - len(self._breaks), None)
        lengths = np.sqrt(np.abs(inverse.diagonal()[own]))
        # Each break has a direction that it alone adds to the fit. These are the series along them.
        self._sizes = fitted.coefficients[own] / lengths[:, None]
        self._scans = {}
        for is_bend in problem.kinds:
            overlaps = self._products(white, is_bend)
            solved = overlaps @ inverse
            norms = self._squared_norms(is_bend)
            unexplained = norms - np.einsum("tk,tk->t", solved, overlaps)
            self._scans[is_bend] = (
                self._products(errors, is_bend),
                solved[:, own] / lengths,
                np.maximum(unexplained, 0) + _LEAST_NEW_SHARE * norms,
            )

    def of_present(self) -> Array:
        return np.sum(self._sizes**2, axis=1) / self._variance

    def of_new(self, is_bend: bool) -> Array:
        errors, _, unexplained = self._scans[is_bend]
        gains = np.sum(errors**2, axis=1) / unexplained / self._variance
        return np.where(self._n_near == 0, gains, 0)

    def of_moved(self, k: int, is_bend: bool) -> Array:
        """If break k is taken away first."""
        errors, overlaps, unexplained = self._scans[is_bend]
        overlap = overlaps[:, k]
        explained = np.sum((errors + overlap[:, None] * self._sizes[k]) ** 2, axis=1)
        gains = explained / (unexplained + overlap**2) / self._variance
        n_near = self._n_near.copy()
        n_near[self._near(self._breaks[k].place)] -= 1
        return np.where(n_near == 0, gains, 0)

    def _near(self, place: int) -> slice:
        shortest = self._problem.shortest
        return slice(max(place - shortest + 1, 0), place + shortest)

    def _products(self, white: Array, is_bend: bool) -> Array:
        """Of some whitened series, with the whitened regressor of a break at each place."""
        sums = self._noise.transposed(self._problem.weights[:, None] * white)[::-1].cumsum(axis=0)
        return (sums.cumsum(axis=0) if is_bend else sums)[::-1]

    def _squared_norms(self, is_bend: bool) -> Array:
        weights, taps = self._problem.weights, self._noise.taps
        response = np.append(taps, np.zeros(len(weights) - len(taps))).cumsum()
        response = response.cumsum() if is_bend else response
        norms = signal.fftconvolve(weights[::-1] ** 2, response**2)[: len(weights)][::-1]
        return np.maximum(norms, weights**2)
