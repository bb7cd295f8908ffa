"""A Gaussian process in one dimension, with mean 0 and variance 1 before it sees a point."""

from dataclasses import dataclass

import numpy as np

from qmcviz.compute.support.linear_algebra import cholesky, solve_with_ridge
from qmcviz.compute.support.types import Array

_JITTER = 1e-9


@dataclass(frozen=True)
class Process:
    """At the places to draw, followed by those of the points."""

    covariance: Array
    draws: Array  # with a column for each function

    @classmethod
    def of_kernel(cls, K: Array, normals: Array) -> "Process":
        return cls(K, cholesky(K, _JITTER) @ normals[: len(K)])

    @classmethod
    def of_features(cls, Z: Array, normals: Array) -> "Process":
        return cls(Z @ Z.T, Z @ normals[: Z.shape[1]])


@dataclass(frozen=True)
class Posterior:
    """At the places to draw."""

    mean: Array
    deviation: Array
    draws: Array


def posterior(prior: Process, y: Array, noise: float, errors: Array) -> Posterior:
    """Given the values `y`, with noise of that deviation. `errors` are unit draws of it.

    Each draw is one from the prior, corrected to pass by the points (Matheron's rule). It therefore
    changes smoothly as a point moves.
    """
    n_places = len(prior.covariance) - len(y)
    across = prior.covariance[:n_places, n_places:]
    among = prior.covariance[n_places:, n_places:]
    gains = solve_with_ridge(among, noise**2, across.T).T if len(y) else across
    variance = np.diag(prior.covariance)[:n_places] - np.sum(gains * across, axis=1)
    misses = y[:, None] - prior.draws[n_places:] - noise * errors[: len(y)]
    return Posterior(gains @ y, np.sqrt(variance.clip(0)), prior.draws[:n_places] + gains @ misses)
