"""Moving the frequencies by Adam, on batches of rows.

On each batch, ridge regression is solved exactly. Only the frequencies are then left to descend.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...support.cancel import checkpoint
from ...support.types import Array
from ..adam import Adam
from .batch import BatchFit
from .examples import Examples

DROPPED = 0.04  # a column whose frequencies have a smaller norm is not in use
_BATCH_ROWS = 256
_MOST_BATCHES_A_STEP = 5
_STEPS_BETWEEN_CHECKS = 10
_RATE = 0.2
_PHASE_RATE = 0.06
_MOST_ROWS_AT_FULL_RATE = 500
_JITTER = 0.35  # the length of the noise on a row, where the rows' own is 1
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


@dataclass(frozen=True)
class Entry:
    """One way of training."""

    prior: Prior
    is_pursued: bool  # whether matching pursuit finds its first frequencies
    separates: bool = False  # whether it lowers the cross-entropy of classes, on jittered rows


def without_dropped_columns(w: Array) -> Array:
    is_used = np.linalg.norm(w, axis=0) >= DROPPED
    is_used[-1] = True
    return w * is_used


def train(
    examples: Examples,
    start: Array,
    n_columns: int,
    entry: Entry,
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
    prior = entry.prior
    n_rows = examples.effective_rows
    batch_rows = min(max(_BATCH_ROWS, 4 * n_columns), len(examples))
    batches = _batches(examples, batch_rows, rng)
    batches_a_step = min(1 + len(examples) // 40, _MOST_BATCHES_A_STEP)  # few rows soon settle
    adam = Adam(_rates(start.shape[1], n_rows), n_steps * batches_a_step)
    jitters = _jitters(batch_rows, start.shape[1], rng)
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
            if entry.separates:
                X += next(jitters)
            fit = BatchFit(X, examples.Y.take(rows, axis=0), w, n_columns, ridge)
            if entry.separates:
                gradient = fit.cross_entropy_gradient(examples.class_unit)
            else:
                gradient = fit.squared_error_gradient() * (error / noise)
            w = w - adam.move(gradient + prior.gradient(w) / n_rows)
            error += 0.05 * (fit.q / len(rows) - error)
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


def _jitters(n_rows: int, n_coordinates: int, rng: np.random.Generator) -> Iterator[Array]:
    """Noise for each batch. Drawing it anew would take longer than all else."""
    pool = rng.standard_normal((2 * n_rows, n_coordinates), np.float32)
    pool *= _JITTER / np.sqrt(n_coordinates - 1)
    pool[:, -1] = 0
    while True:
        first = rng.integers(n_rows)
        yield pool[first : first + n_rows]
