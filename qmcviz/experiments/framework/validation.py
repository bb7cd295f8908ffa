"""Cross-validation of ridge regression, which takes no repeated fits.

Each row is left out by itself, unless a `fold` holds out whole groups or the latest rows.
"""

from typing import NamedTuple

import numpy as np

from qmcviz.compute.maps.building import Draw
from qmcviz.compute.maps.recipe import Recipe
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.linear_algebra import inner_products
from qmcviz.compute.support.types import Array
from qmcviz.preparation.arrangement import Fold

_RIDGES = np.logspace(3, -6, 19)  # the range of the setting
_LEAST_EIGENVALUE = 1e-14  # as a share of the largest; below it is only rounding
_MONTE_CARLO_FEATURES = 512
_MONTE_CARLO_BANDWIDTHS = 2.0 ** np.arange(-2, 6)  # as multiples of the median distance


class Choice(NamedTuple):
    sigma: float
    ridge: float


class Validated(NamedTuple):
    """The best ridge for one Gram matrix, after its mean squared error."""

    loss: float
    ridge: float


def best_for_monte_carlo(
    X: Array, y: Array, kernel: str, median: float, fold: Fold | None = None
) -> Choice:
    """The σ and the ridge with which random frequencies predict `y` best.

    Avron et al. (2016) choose them in this way, so that no tuning favours their own sequences.
    """
    validated = {}
    for sigma in (median * _MONTE_CARLO_BANDWIDTHS).tolist():
        recipe = Recipe(
            n_components=_MONTE_CARLO_FEATURES,
            kernel=kernel,
            sigma=sigma,
            sequence="mc",
            scramble=True,
        )
        fitted = Draw(recipe, X.shape[1], seed=0).fourier_map(_MONTE_CARLO_FEATURES)
        validated[sigma] = validate_features(fitted.transform(X), y, fold=fold)
    best = min(validated, key=lambda sigma: validated[sigma].loss)
    return Choice(best, validated[best].ridge)


def validate_gram(K: Array, y: Array, fold: Fold | None = None) -> Validated:
    """Of ridge regression with the Gram matrix K."""
    checkpoint()
    if fold is None:
        eigenvalues, U = np.linalg.eigh(K)
        return _best_ridge(eigenvalues, U, y)
    training, held_out = fold
    eigenvalues, U = np.linalg.eigh(K[np.ix_(training, training)])
    return _best_ridge_for(fold, eigenvalues, U, y, K[np.ix_(held_out, training)] @ U)


def validate_features(
    Z: Array, y: Array, quantized: Array | None = None, fold: Fold | None = None
) -> Validated:
    """`validate_gram` for K = ZZᵀ.

    A one-sided quantizer trains on Z, but has the `quantized` features on one side of a query.
    """
    if fold is None:
        errors = None if quantized is None else inner_products(quantized - Z, Z)
        return _best_ridge(*_spectrum(Z), y, errors)
    training, held_out = fold
    eigenvalues, U = _spectrum(Z[training])
    queries = (Z if quantized is None else quantized)[held_out]
    return _best_ridge_for(fold, eigenvalues, U, y, queries @ (Z[training].T @ U))


def _spectrum(Z: Array) -> tuple[Array, Array]:
    """The eigenvalues and the eigenvectors of ZZᵀ, from the smaller of the two matrices."""
    if Z.shape[1] >= len(Z):
        return np.linalg.eigh(inner_products(Z))
    eigenvalues, basis = np.linalg.eigh(inner_products(Z.T))
    counts = eigenvalues > _LEAST_EIGENVALUE * eigenvalues.max()
    return eigenvalues[counts], Z @ basis[:, counts] / np.sqrt(eigenvalues[counts])


def _best_ridge_for(
    fold: Fold, eigenvalues: Array, U: Array, y: Array, queries: Array
) -> Validated:
    """`queries` is the kernel between the held-out rows and the others, times U."""
    training, held_out = fold
    centred = (y - y[training].mean(axis=0)).reshape(len(y), -1)
    projections = U.T @ centred[training]

    def validated(ridge: float) -> Validated:
        predicted = queries @ (projections / (eigenvalues.clip(0)[:, None] + ridge))
        return Validated(float(np.mean((predicted - centred[held_out]) ** 2)), ridge)

    return min(map(validated, _RIDGES.tolist()), key=lambda each: each.loss)


def _best_ridge(eigenvalues: Array, U: Array, y: Array, errors: Array | None = None) -> Validated:
    """With K = U diag(λ) Uᵀ, the fit is Hy for H = U diag(λ/(λ + η)) Uᵀ.

    A row's residual, had it been left out, is its residual over 1 − Hᵢᵢ. So no fit is repeated.
    `errors` in the kernel of a query add to the loss, by their mean over the two sides.
    """
    centred = (y - y.mean(axis=0)).reshape(len(y), -1)
    projections = U.T @ centred
    squares = U**2
    eigenvalues = eigenvalues.clip(0)

    def validated(ridge: float) -> Validated:
        checkpoint()
        kept = eigenvalues / (eigenvalues + ridge)
        residuals = centred - U @ (kept[:, None] * projections)
        loss = np.mean((residuals.T / (1 - squares @ kept)) ** 2)
        if errors is not None:
            dual = residuals / ridge
            loss += np.mean(np.square([errors @ dual, errors.T @ dual]))
        return Validated(float(loss), ridge)

    return min(map(validated, _RIDGES.tolist()), key=lambda each: each.loss)
