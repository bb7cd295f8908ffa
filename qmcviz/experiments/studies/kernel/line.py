"""The kernel and its estimates along one line through the differences."""

import numpy as np
from scipy import special

from qmcviz.compute.maps.fourier import FourierMap
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.evidence import LEVEL, Finding
from qmcviz.experiments.framework.prepared import PreparedData
from qmcviz.experiments.framework.projections import line
from qmcviz.experiments.framework.result import Series

_POINTS = 128
_STRIDE = 4  # every fourth point is enough to judge an error by


class Line:
    """Along the unit vector e, a frequency w acts as the single number w·e."""

    def __init__(self, data: PreparedData, unit: Array) -> None:
        self._data = data
        self.unit = unit
        self._distances, self.differences = line(data, unit, _POINTS)
        self._exact = self._kernel(self._distances)

    def exact(self) -> Series:
        return Series("curve", "exact", self._distances, self._exact)

    def estimate(self, fitted: FourierMap) -> Array:
        checkpoint()
        angles = np.outer(self._distances, fitted.frequencies @ self.unit)
        return np.cos(angles) @ fitted.weights

    def curves(self, method: str, estimate: Array) -> list[Series]:
        return [
            Series("curve", method, self._distances, estimate),
            Series("error", method, self._distances, estimate - self._exact),
        ]

    def frequencies(self, method: str, fitted: FourierMap) -> Series:
        """Each frequency's part along the line, against its place in the sequence."""
        along = fitted.frequencies @ self.unit
        return Series("line_frequencies", method, along, np.arange(1, len(along) + 1), "points")

    def box(self, b: float) -> Series:
        """The part of the line that lies inside the box."""
        moves = np.abs(self.unit) > 1e-9
        leaves_at = np.min(self._data.half_widths(b)[moves] / np.abs(self.unit[moves]))
        return Series("error", "box", [0, min(leaves_at, self._distances[-1])], [0, 0], "span")

    def error(self, fitted: FourierMap) -> float:
        """The root mean square error of one map."""
        return float(np.sqrt(np.mean((self.estimate(fitted) - self._exact) ** 2)))

    def monte_carlo_error(self, s: int) -> float:
        """The root mean square error that `s` independent frequencies can expect."""
        return float(np.sqrt(np.mean(np.diag(self._covariance())) / s))

    def errors(self, draws: Array) -> list[float]:
        """The root mean square error of each draw, given as a row of w·e."""
        angles = np.multiply.outer(self._distances[::_STRIDE], draws).astype(np.float32)  # quicker
        errors = np.cos(angles).mean(axis=2, dtype=float) - self._exact[::_STRIDE, None]
        return np.sqrt(np.mean(errors**2, axis=0)).tolist()

    def against_monte_carlo(self, errors: list[float], s: int) -> Finding:
        """Whether draws of `s` independent frequencies could have these errors.

        Their mean squared error would be about χ², with as many degrees of freedom for each
        draw as the line has independent errors.
        """
        covariance = self._covariance()
        freedom = len(errors) * np.trace(covariance) ** 2 / np.sum(covariance**2)
        error = float(np.sqrt(np.mean(np.square(errors))))
        expected = self.monte_carlo_error(s)
        below = special.chdtr(freedom, freedom * (error / expected) ** 2)
        return Finding(error, expected, bool(min(below, 1 - below) < LEVEL / 2))

    def _covariance(self) -> Array:
        """Of one random cosine at the distances u and v: ½ k(u + v) + ½ k(u − v) − k(u)k(v)."""
        u = self._distances[::_STRIDE]
        k = self._exact[::_STRIDE]
        both = self._kernel(np.add.outer(u, u)) + self._kernel(np.subtract.outer(u, u))
        return both / 2 - np.outer(k, k)

    def _kernel(self, distances: Array) -> Array:
        return self._data.kernel.value(distances[..., None] * (self.unit / self._data.sigma))
