"""Moving the frequencies by Adam, on batches of rows.

On each batch, ridge regression is solved exactly. Only the frequencies are then left to descend.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.linalg import lapack

from ...support.cancel import checkpoint
from ...support.types import Array
from ..adam import Adam
from .examples import Examples, waves

DROPPED = 0.04  # a column whose frequencies have a smaller norm is not in use
_BATCH_ROWS = 256
_MOST_BATCHES_A_STEP = 5
_STEPS_BETWEEN_CHECKS = 10
_RATE = 0.2
_PHASE_RATE = 0.06
_MOST_ROWS_AT_FULL_RATE = 500
_LEAST_RIDGE = 1.6e-4  # for each row; float32 needs it
_NOISE_IN_HELD_OUT_ERROR = 0.7  # the least share of it that is taken for noise


@dataclass(frozen=True)
class Prior:
    """What is believed before any row is seen. It counts for less as the rows grow.

    Each penalty is a sum, not a mean, over the frequencies. Those that are not needed then fade
    away, and a larger map learns the same function.

    `on_coefficients` is the ridge, as a multiple of the noise's variance. `on_frequencies` pulls
    every frequency toward 0, which makes the function smooth. `on_columns` pulls on the norm r of
    each column's frequencies, which drops a column that does not pay for itself. With `easing`,
    that pull fades for the columns that do.
    """

    on_coefficients: float
    on_frequencies: float
    on_columns: float
    easing: float = 0.0

    def gradient(self, w: Array) -> Array:
        """Of Σ ½ on_frequencies r² + on_columns log(1 + easing r)/easing, over the columns."""
        norms = np.sqrt(np.einsum("lj,lj->j", w, w) + DROPPED**2)
        pulls = self.on_frequencies + self.on_columns / (norms * (1 + self.easing * norms))
        pulls[-1] = 0  # the phase is free
        return w * pulls


def without_dropped_columns(w: Array) -> Array:
    is_used = np.linalg.norm(w, axis=0) >= DROPPED
    is_used[-1] = True
    return w * is_used


def batch_objective(
    X: Array, Y: Array, w: Array, n_columns: int, ridge: float
) -> tuple[float, Array]:
    """q = ⟨Y − ZB, Y⟩ for the best coefficients B, and the gradient of ½ log q in `w`.

    Z and Y are centred. As B is at its optimum, only Z's own change counts in the gradient.
    """
    s = len(w)
    n_sines = n_columns - s
    every_wave = waves(X, w, 2 * s)
    averaging = np.full(len(X), 1 / len(X), X.dtype)
    Z = every_wave[:, :n_columns] - averaging @ every_wave[:, :n_columns]
    Y = Y - averaging @ Y
    A = Z.T @ Z
    A.flat[:: n_columns + 1] += ridge
    solve = lapack.get_lapack_funcs("posv", [A])
    _, B, _ = solve(A, Z.T @ Y)
    residuals = Y - Z @ B
    q = max(float(np.vdot(residuals, Y)), 1e-9 * len(X))
    pull = np.dot(residuals, B.T / q)  # less the gradient in Z
    angle_gradient = pull[:, :s] * every_wave[:, s:]
    angle_gradient[:, :n_sines] -= pull[:, s:] * every_wave[:, :n_sines]
    return q, angle_gradient.T @ X


def train(
    examples: Examples,
    start: Array,
    n_columns: int,
    prior: Prior,
    n_steps: int,
    held_out_error: Callable[[Array], float],
    rng: np.random.Generator,
) -> Generator[tuple[Array, float], None, Array]:
    """Minimise n q/2τ² and the prior's penalty, for n rows whose noise has the variance τ².

    It yields the frequencies after each step, with their mean squared error over the latest
    batches, and returns the last.

    If τ² were that error alone, overfitting would lower it, which would weaken the prior and invite
    more. So τ² never falls far below `held_out_error` of the frequencies.
    """
    n_rows = examples.effective_rows
    batch_rows = min(max(_BATCH_ROWS, 4 * n_columns), len(examples))
    batches = _batches(examples, batch_rows, rng)
    batches_a_step = min(1 + len(examples) // 40, _MOST_BATCHES_A_STEP)  # few rows soon settle
    adam = Adam(_rates(start.shape[1], n_rows), n_steps * batches_a_step)
    w = start
    error = 1.0
    for step in range(n_steps):
        if step % _STEPS_BETWEEN_CHECKS == 0:
            least_noise = _NOISE_IN_HELD_OUT_ERROR * held_out_error(w)
        for rows in islice(batches, batches_a_step):
            checkpoint()
            noise = max(error, least_noise)
            ridge = (prior.on_coefficients * noise / n_rows + _LEAST_RIDGE) * len(rows)
            X = examples.X.take(rows, axis=0)
            q, gradient = batch_objective(X, examples.Y.take(rows, axis=0), w, n_columns, ridge)
            w = w - adam.move(gradient * (error / noise) + prior.gradient(w) / n_rows)
            error += 0.05 * (q / len(rows) - error)
        yield w, error
    return w


def _rates(n_coordinates: int, n_rows: float) -> Array:
    """More rows pin the frequencies down more closely, so the batches may jolt them less."""
    rates = np.append(np.full(n_coordinates - 1, _RATE), _PHASE_RATE)
    return rates * min(1, np.sqrt(_MOST_ROWS_AT_FULL_RATE / n_rows))


def _batches(examples: Examples, size: int, rng: np.random.Generator) -> Iterator[Array]:
    """Positions of rows. In each pass, a row comes up about as often as its weight says."""
    ends = np.cumsum(examples.weights) / examples.weights.sum()
    n_batches = -(-len(examples) // size)
    n = n_batches * size
    while True:
        rows = ends[:-1].searchsorted((np.arange(n) + rng.random()) / n)
        yield from rng.permutation(rows).reshape(n_batches, size)
