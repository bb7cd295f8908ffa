"""What every way of learning frequencies is given, and the optimiser that they share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ..cancel import checkpoint
from ..checks import Array
from ..discrepancy import BoxError

OPTIMIZERS = {"lbfgs": "L-BFGS", "cg": "Conjugate gradients"}
_SCIPY = {
    "lbfgs": ("L-BFGS-B", {"ftol": 1e-10, "gtol": 1e-10}),
    "cg": ("CG", {"gtol": 1e-10}),
}
_ROUNDING = 1e-15  # the size of the rounding in E, which is a difference of terms near 1

# Called with the frequencies, their weights and their squared error, at the start and after
# every step. The last call is the result.
OnStep = Callable[[Array, Array, float], None]


@dataclass(frozen=True)
class Problem:
    """A classical set of frequencies to improve. Everything is in units of σ.

    A frequency with no sine column adds `noise` times its squared weight to the squared error,
    which a method that learns weights must heed.
    """

    frequencies: Array
    weights: Array
    noise: Array
    rows: Array
    box: BoxError
    max_iter: int
    optimizer: str
    rng: np.random.Generator


def descend(
    error: Callable[[Array], tuple[float, Array]],
    start: Array,
    optimizer: str,
    max_iter: int,
    on_step: Callable[[Array, float], None] = lambda x, value: None,
) -> Array:
    """Minimise a squared error, given with its gradient.

    The optimiser sees its logarithm. That has no scale, so tolerances mean the same for an error
    of 1e-2 as for one of 1e-9.
    """

    def log_error(flat: Array) -> tuple[float, Array]:
        checkpoint()
        value, gradient = error(flat.reshape(start.shape))
        value = max(value, 0) + _ROUNDING
        return np.log(value), gradient.ravel() / value

    def callback(intermediate_result: optimize.OptimizeResult) -> None:
        x, value = intermediate_result.x, np.exp(intermediate_result.fun) - _ROUNDING
        on_step(x.reshape(start.shape).copy(), value)

    method, tolerances = _SCIPY[optimizer]
    options = {"maxiter": max_iter, **tolerances}
    result = optimize.minimize(
        log_error, start.ravel(), jac=True, method=method, callback=callback, options=options
    )
    return result.x.reshape(start.shape)
