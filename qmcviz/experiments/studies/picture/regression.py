"""Ridge regression from the place of a pixel to its colour."""

from dataclasses import dataclass

import numpy as np

from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.maps.quantized import QuantizedMap
from qmcviz.compute.support.linear_algebra import inner_products, solve_with_ridge
from qmcviz.compute.support.threads import slices
from qmcviz.compute.support.types import Array
from qmcviz.data.pictures import Picture

RIDGE = 0.03
_MOST_SCORED_PIXELS = 2048
_BLOCK_VALUES = 2**21
_LEAST_ERROR = 1 / 255**2 / 12  # that of rounding a colour to a byte


def places(x: Array, y: Array) -> Array:
    """Each pair of them, as a row, in the order of a picture's pixels."""
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)


def decibels(squared_error: float | Array) -> Array:
    """The peak signal-to-noise ratio, for colours from 0 to 1."""
    return -10 * np.log10(squared_error)


@dataclass(frozen=True, eq=False)
class Pixels:
    """A picture as a table. The model sees some of its rows, and is scored on others."""

    picture: Picture
    X: Array
    Y: Array
    seen: Array
    scored: Array

    @classmethod
    def of(cls, picture: Picture, share_seen: float) -> "Pixels":
        """The order of the pixels is fixed, so that a seed changes only the frequencies."""
        X = places(*picture.axes())
        order = np.random.default_rng(0).permutation(len(X))
        seen, unseen = np.split(order, [max(round(share_seen * len(X)), 2)])
        return cls(picture, X, picture.colours.reshape(-1, 3), seen, unseen[-_MOST_SCORED_PIXELS:])

    def error_of_the_mean(self) -> float:
        """Of painting every pixel in the mean colour."""
        return _squared_error(self.Y[self.seen].mean(axis=0), self.Y[self.scored])


class Model:
    """What `FourierRegressor` fits with this ridge, but in float32, which is twice as quick."""

    def __init__(self, pixels: Pixels, fitted: FittedMap) -> None:
        self._pixels = pixels
        self._map = fitted
        Z = _features(fitted.left, pixels.X[pixels.seen])
        feature_means = Z.mean(axis=0)
        Z -= feature_means
        mean_colour = pixels.Y[pixels.seen].mean(axis=0)
        Y = (pixels.Y[pixels.seen] - mean_colour).astype(np.float32)
        if Z.shape[1] <= len(Z):
            coefficients = solve_with_ridge(inner_products(Z.T), RIDGE, Z.T @ Y)
        else:
            coefficients = Z.T @ solve_with_ridge(inner_products(Z), RIDGE, Y).astype(np.float32)
        self._coefficients = coefficients.astype(np.float32)
        self._intercept = mean_colour - feature_means @ coefficients

    def colours_at(self, X: Array) -> Array:
        blocks = slices(len(X), _BLOCK_VALUES // self._map.n_features)
        parts = [_features(self._map, X[block]) @ self._coefficients for block in blocks]
        return np.clip(np.vstack(parts) + self._intercept, 0, 1)

    def colours_on(self, x: Array, y: Array) -> Array:
        return self.colours_at(places(x, y)).reshape(len(y), len(x), 3)

    def squared_error(self) -> float:
        """On pixels that it has not seen."""
        scored = self._pixels.scored
        return _squared_error(self.colours_at(self._pixels.X[scored]), self._pixels.Y[scored])


def _features(fitted: FittedMap, X: Array) -> Array:
    if isinstance(fitted, QuantizedMap):
        return fitted.transform(X, np.float32)
    return fitted.transform(X.astype(np.float32))


def _squared_error(predicted: Array, colours: Array) -> float:
    return max(float(np.mean((predicted - colours) ** 2)), _LEAST_ERROR)
