"""The theorems of both papers, each as a measurement beside what it leads us to expect.

The formulas of the QMC paper are written out here as it prints them, for σ = 1. They share no code
with the library's.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, special

from qmcviz import FourierFeatures, QuantizedFeatures, explore, gram, point_set
from qmcviz.compute.quality.star import star_discrepancy

BOX = np.array([0.8, 1.5])
W = special.ndtri(point_set("halton_rr2", 12, 2))


class Check(NamedTuple):
    measured: float
    expected: float


CHECKS: dict[str, Callable[[], Check]] = {}


def check(name: str) -> Callable[[Callable[[], Check]], Callable[[], Check]]:
    return lambda measure: CHECKS.setdefault(name, measure)


def sinc_kernel(u: Any, v: Any) -> Any:
    """Of Proposition 5, with b in the place of sin(b·0)/0."""
    return np.prod(BOX / np.pi * np.sinc(BOX * (u[:, None] - v) / np.pi), axis=2)


def mean_embedding(w: Any) -> Any:
    """The g of Proposition 11, for each coordinate."""
    return np.exp(-(w**2) / 2) * special.erf((BOX - 1j * w) / 2**0.5).real / (2 * np.pi) ** 0.5


def squared_discrepancy(w: Any) -> float:
    """D², by Corollary 10."""
    constant = np.prod(special.erf(BOX) / (2 * np.pi**0.5))
    return float(sinc_kernel(w, w).mean() - 2 * mean_embedding(w).prod(axis=1).mean() + constant)


def mean_squared_error() -> float:
    """Over the box, by numerical integration."""

    def squared_error(*u: float) -> float:
        return abs(np.exp(-np.dot(u, u) / 2) - np.exp(-1j * W @ u).mean()) ** 2

    return integrate.nquad(squared_error, [(-b, b) for b in BOX])[0] / np.prod(2 * BOX)


@check("QMC Theorem 2: the error of the mean of t₁t₂, over its bound")
def koksma_hlawka() -> Check:
    """That function has the variation 3."""
    sets = [point_set(name, 64, 2, rng=k) for name in ("mc", "sobol") for k in range(20)]
    return Check(
        max(abs(t.prod(axis=1).mean() - 0.25) / (3 * star_discrepancy(t)) for t in sets), 1
    )


@check("QMC Proposition 3: the variation of the integrand at u = 1, from t = 1e-100 to ½")
def variation() -> Check:
    t = np.geomspace(1e-100, 0.5, 10**5)
    return Check(np.abs(np.diff(np.exp(-1j * special.ndtri(t)))).sum(), np.inf)


@check("QMC Theorem 6: its first term, over that of Corollary 10")
def first_term() -> Check:
    integrals = [integrate.quad(lambda u: np.exp(-(u**2)), -b, b)[0] for b in BOX]
    return Check(np.prod(integrals) / np.pi**2 / np.prod(special.erf(BOX) / (2 * np.pi**0.5)), 1)


@check("QMC Corollary 8: the largest error of a shifted sinc, over its bound")
def worst_case() -> Check:
    centres = np.random.default_rng(0).uniform(-6, 6, (5000, 2))
    errors = sinc_kernel(centres, W).mean(axis=1) - mean_embedding(centres).prod(axis=1)
    norm = np.sqrt(np.prod(BOX / np.pi))
    return Check(np.abs(errors).max() / (norm * squared_discrepancy(W) ** 0.5), 1)


@check("QMC Theorem 9: the d-th root of its constant")
def average_case() -> Check:
    return Check((mean_squared_error() * np.prod(BOX) / squared_discrepancy(W)) ** 0.5, 2 * np.pi)


@check("QMC Proposition 11: an entry of its gradient, over the finite difference of D²")
def gradient() -> Check:
    s, b = len(W), BOX[0]
    g = mean_embedding(W[0])
    slope_of_g = -W[0, 0] * g[0] + np.exp(-(b**2) / 2) * np.sin(b * W[0, 0]) / np.pi
    across, upward = (BOX * (W[0] - W[1:])).T
    slopes = b**2 / np.pi * (np.cos(across) / across - np.sin(across) / across**2)
    pairs = np.sum(slopes * BOX[1] / np.pi * np.sin(upward) / upward)
    step = 1e-5 * np.eye(1, W.size).reshape(W.shape)
    difference = (squared_discrepancy(W + step) - squared_discrepancy(W - step)) / 2e-5
    return Check((2 * pairs / s**2 - 2 * slope_of_g * g[1] / s) / difference, 1)


def _decay(quantizer: str, **settings: Any) -> tuple[Any, Any]:
    """The blocks λ from 4 on, and the logarithm of the rounding error at each."""
    result = explore(sequence="mc", s=1, trials=1, **settings).result("quantize")
    decay = result[(result["plot"] == "decay") & (result.method == quantizer)]
    decay = decay[(decay.variant == "") & (decay.x >= 4)]
    return decay.x, np.log(decay.y)


@check("Quantization Theorem 3.1: the slope of Sigma-Delta's rounding error in λ, order 1")
def first_order() -> Check:
    blocks, errors = _decay("sigma_delta", bits=1)
    return Check(np.polyfit(np.log(blocks), errors, 1)[0], -0.5)


@check("Quantization Theorem 3.1: the same for order 2, at 3 bits")
def second_order() -> Check:
    blocks, errors = _decay("sigma_delta", bits=3, order=2)
    return Check(np.polyfit(np.log(blocks), errors, 1)[0], -1.5)


@check("Quantization Theorem 3.1: the factor of Beta's rounding error for each step of λ, β = 1.5")
def exponential() -> Check:
    blocks, errors = _decay("beta", bits=1, beta=1.5)
    return Check(np.exp(np.polyfit(blocks, errors, 1)[0]), 1 / 1.5)


def _sigma_delta(m: int, seed: int, X: Any) -> QuantizedFeatures:
    features = FourierFeatures(m, sigma=1.0, sequence="mc", form="cos")
    options: Any = {"quantizer": "sigma_delta", "bits": 1, "block": 4, "random_state": seed}
    return QuantizedFeatures(features, **options).fit(X)


@check("Quantization Theorem 3.1: the slope of the whole error in m, at λ = 4")
def whole_error() -> Check:
    X = np.random.default_rng(0).random((30, 5))
    pairs = np.triu_indices(len(X), 1)
    sizes = 4 ** np.arange(3, 8)
    errors = [
        np.mean(
            [(_sigma_delta(m, k, X).gram(X) - gram(X, sigma=1.0))[pairs] ** 2 for k in range(20)]
        )
        for m in map(int, sizes)
    ]
    return Check(np.polyfit(np.log(sizes), np.log(errors) / 2, 1)[0], -0.5)


@check("Quantization Theorem 3.3: the variance of the first and the last state, at one bit")
def uniform_state() -> Check:
    """A state that is uniform on [−1, 1] has the variance ⅓. From 0, the first would have less."""
    X = 1e-9 * np.random.default_rng(0).random((20_000, 5))  # nearly one row, rounded many times
    fitted: Any = _sigma_delta(16, 0, X).map_
    _, states = fitted.quantizer.explain(fitted.block(X))
    return Check(states[[0, -1]].var(axis=1).min(), 1 / 3)
