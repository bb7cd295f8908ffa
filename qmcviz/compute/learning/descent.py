"""Minimising a squared error with one of SciPy's optimisers."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from ..support.cancel import checkpoint
from ..support.types import Array

OPTIMIZERS = {"lbfgs": "L-BFGS", "cg": "Conjugate gradients"}
_ROUNDING = 1e-15  # the size of the rounding in E, which is a difference of terms near 1
_MOST_REMEMBERED_VALUES = 10 * 2**20


def _remembered_steps(n_variables: int) -> int:
    """L-BFGS keeps two vectors for each past step, so a large problem remembers fewer."""
    return int(np.clip(_MOST_REMEMBERED_VALUES // n_variables, 2, 10))


def descent_memory(n_variables: int, optimizer: str) -> int:
    """The floats that `descend` and a typical objective hold at once, as measured."""
    copies = 27 + 2.5 * _remembered_steps(n_variables) if optimizer == "lbfgs" else 20
    return int(copies * n_variables)


def descend(
    squared_error: Callable[[Array], tuple[float, Array]],
    start: Array,
    optimizer: str,
    max_iter: int,
    on_step: Callable[[Array, float], None] = lambda x, value: None,
) -> Array:
    """Minimise a squared error E, given with its gradient.

    The optimiser sees the logarithm of E, so the same stopping rule works whether E is 1e-2 or
    1e-9.
    """

    def log_error(flat: Array) -> tuple[float, Array]:
        checkpoint()
        value, gradient = squared_error(flat.reshape(start.shape))
        checkpoint()
        value = max(value, 0) + _ROUNDING
        return np.log(value), gradient.ravel() / value

    def callback(intermediate_result: optimize.OptimizeResult) -> None:
        x = intermediate_result.x.reshape(start.shape).copy()
        on_step(x, np.exp(intermediate_result.fun) - _ROUNDING)

    method = "CG"
    options = {"maxiter": max_iter, "gtol": 1e-10}
    if optimizer == "lbfgs":
        method = "L-BFGS-B"
        options |= {"ftol": 1e-10, "maxcor": _remembered_steps(start.size)}
    result = optimize.minimize(
        log_error, start.ravel(), jac=True, method=method, callback=callback, options=options
    )
    return result.x.reshape(start.shape)
