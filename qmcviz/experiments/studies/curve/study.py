"""Do features draw the same curve through some points as the exact kernel does?"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.maps.building import Draw
from qmcviz.compute.support.linear_algebra import cholesky
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.adjustments import Adjustments, Facts
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import MOST_FREQUENCIES, MapOptions, without_validation
from qmcviz.experiments.framework.result import Report, Result, Series, broken_line
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.framework.wording import counted
from .posterior import Posterior, Process, posterior

WINDOW = (-6.0, 6.0, -3.0, 3.0)
MOST_POINTS = 60
_PLACES = np.linspace(*WINDOW[:2], 241)
_N_DRAWS = 3
_BAND = 1.96  # deviations on each side, for 95%
_FAR = 0.9  # where the exact deviation is above this, the points say nearly nothing


@dataclass(frozen=True, kw_only=True)
class CurveStudy(Study):
    map: MapOptions
    kernel: str
    sigma: float | str
    points: tuple[tuple[float, float], ...]
    noise: float
    nystroem: bool
    detail: bool

    def unused(self) -> set[str]:
        return self.map.unused()

    def adjustments(self, facts: Facts) -> Adjustments:
        return without_validation(self.sigma)

    def data_name(self) -> str:
        return counted(len(self.points), "point")

    def run(self, report: Report) -> Result:
        sigma = 1.0 if isinstance(self.sigma, str) else self.sigma
        x, y = np.reshape(self.points, (-1, 2)).T
        rng = np.random.default_rng(self.map.seed)
        errors = rng.standard_normal((MOST_POINTS, _N_DRAWS))
        normals = rng.standard_normal((2 * MOST_FREQUENCIES, _N_DRAWS))
        priors = self._priors(np.append(_PLACES, x), sigma, normals)
        fits = {name: posterior(prior, y, self.noise, errors) for name, prior in priors.items()}

        series = []
        for plot, fit in fits.items():
            method = self.map.sequence if plot == "features" else plot
            if plot != "exact":
                series.append(Series(plot, "exact", _PLACES, fits["exact"].mean))
            series += [*_curves(plot, method, fit), Series(plot, "observed", x, y, "points")]
            series.append(Series("deviation", method, _PLACES, fit.deviation))
        facts = {"sigma": sigma, "features": self._name(), "points": np.array(self.points)}
        note = (
            f"A Gaussian process with σ = {sigma:.3g} and noise of {self.noise:g}. A band holds "
            f"95% of the posterior, and the thin curves are {_N_DRAWS} samples from it."
        )
        windows = dict.fromkeys(fits, WINDOW)
        return Result(series, self._answer(fits), note, facts, windows)

    def _priors(self, places: Array, sigma: float, normals: Array) -> dict[str, Process]:
        K = KERNELS[self.kernel].gram(places[:, None], places[:, None], sigma)
        recipe = self.map.recipe(self.kernel, sigma, self.map.s)
        fitted = Draw(recipe, 1, self.map.seed).fourier_map(2 * self.map.s)
        priors = {
            "exact": Process.of_kernel(K, normals),
            "features": Process.of_features(fitted.transform(places[:, None]), normals),
        }
        if self.nystroem or self.detail:
            landmarks = np.arange(len(_PLACES), len(places))[: 2 * self.map.s]
            priors["nystroem"] = Process.of_features(_nystroem_features(K, landmarks), normals)
        return priors

    def _name(self) -> str:
        name = label(self.map.sequence)
        return counted(self.map.s, f"{name} frequency", f"{name} frequencies")

    def _answer(self, fits: dict[str, Posterior]) -> str:
        exact = fits["exact"]
        is_far = exact.deviation > _FAR
        if self.nystroem and is_far.any():
            kept = {
                name: np.median(fit.deviation[is_far] / exact.deviation[is_far])
                for name, fit in fits.items()
            }
            return (
                f"Far from the points, features keep {kept['features']:.0%} of the exact "
                f"uncertainty, and Nystroem {kept['nystroem']:.0%}."
            )
        if not self.points:
            return "With no points yet, any of these curves could be the truth. Click to add one."
        gap = np.abs(fits["features"].mean - exact.mean).max()
        return f"With {self._name()}, the curve is at most {gap:.2g} from the exact one."


def _nystroem_features(K: Array, landmarks: Array) -> Array:
    """Its landmarks are the points themselves, one for each column."""
    if len(landmarks) == 0:
        return np.zeros((len(K), 0))
    L = cholesky(K[np.ix_(landmarks, landmarks)], 1e-9)
    return linalg.solve_triangular(L, K[landmarks], lower=True).T


def _curves(plot: str, method: str, fit: Posterior) -> list[Series]:
    reach = _BAND * fit.deviation
    every_x = broken_line(np.tile(_PLACES, (_N_DRAWS, 1)))
    return [
        Series(plot, method, every_x, broken_line(fit.draws.T), variant="draws"),
        Series(plot, method, _PLACES, fit.mean, low=fit.mean - reach, high=fit.mean + reach),
    ]
