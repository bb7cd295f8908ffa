"""Learning that minimises the kernel error between the rows of the data.

Half the steps go to a smooth stand-in for the data, which the chosen optimiser minimises: a
normal model for the Gaussian kernel, and one sample of rows for the others. The rest refine the
frequencies and their weights by Adam, on small batches of real rows. That sees clusters and
heavy tails without overfitting any one sample.
"""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from ..cancel import checkpoint
from ..checks import Array
from ..kernels import Gaussian
from .pair_errors import NormalError, SampleError
from .problem import OnStep, Problem, descend

_REACH = 3  # in median distances from the centre
_AXES_ROWS = 3000
_SAMPLE_ROWS = 256
_BATCH_ROWS, _BATCHES, _BATCHES_A_STEP = 128, 160, 10


def fit_rows(problem: Problem, on_step: OnStep) -> None:
    rows, rng, kernel = problem.rng.permutation(problem.rows), problem.rng, problem.box.kernel
    rows -= np.median(rows, axis=0)
    tamed = _pulled_in(rows)
    spread = tamed[:_AXES_ROWS] - tamed.mean(axis=0)
    _, lengths, axes = np.linalg.svd(spread, full_matrices=False)
    variances = 2 * lengths**2 / len(spread)  # of a difference, along each axis
    start, weights = problem.frequencies @ axes.T, problem.weights

    def sample(n: int) -> SampleError:
        checkpoint()
        k = rng.choice(len(rows), min(n, len(rows)), replace=False)
        parts = rows[k] @ axes.T, kernel.between(rows[k], rows[k]), tamed[k] @ axes.T
        return SampleError(*(part.astype(np.float32) for part in parts))

    gauge = sample(_SAMPLE_ROWS)

    def show(w: Array, weights: Array) -> None:
        # Directions in which the rows do not vary keep their part of the classical frequencies.
        on_step(problem.frequencies + (w - start) @ axes, weights, gauge(w, weights))

    show(start, weights)
    if not variances.any():
        return
    smooth = NormalError(variances) if isinstance(kernel, Gaussian) else sample(_SAMPLE_ROWS)
    stretch = (variances / variances[0] + 1e-3) ** -0.25  # evens out the curvature along the axes

    def error(x: Array) -> tuple[float, Array]:
        value, gradient = smooth.with_gradient(x * stretch, weights)
        return value, gradient * stretch

    n_refining = problem.max_iter // 2
    w = stretch * descend(
        error,
        start / stretch,
        problem.optimizer,
        problem.max_iter - n_refining,
        lambda x, value: show(x * stretch, weights),
    )
    if gauge(w, weights) > gauge(start, weights):  # the stand-in was nothing like the data
        w = start
        show(w, weights)
    n_batches = n_refining * _BATCHES_A_STEP
    batches = [sample(_BATCH_ROWS) for _ in range(min(_BATCHES, n_batches))]
    # A step turns the angle of a typical pair by up to 0.1, and by less if little error is left.
    rate = min(0.1, 20 * np.sqrt(gauge(w, weights)))
    rates = np.append(np.full(len(axes), rate / np.sqrt(variances.sum())), rate)
    for t, found in enumerate(_adam(w, weights, problem.noise, batches, rates, n_batches), 1):
        if t % _BATCHES_A_STEP == 0:
            checkpoint()
            show(*found)


def _pulled_in(rows: Array) -> Array:
    """The rows, with outliers moved in toward the origin.

    Cosines at a far row are noise whatever the frequencies are, yet the row would rule both the
    covariance and the gradient.
    """
    norms = np.linalg.norm(rows, axis=1, keepdims=True)
    if not norms.any():
        return rows
    reach = _REACH * np.median(norms[norms > 0])
    return rows * (reach / np.maximum(norms, reach))


def _adam(
    w: Array, weights: Array, noise: Array, batches: list[SampleError], rates: Array, n: int
) -> Iterator[tuple[Array, Array]]:
    """Adam on the frequencies and the logarithms of the weights, with a rate that falls to 0."""
    x = np.c_[w, np.log(weights)]
    mean, square = np.zeros_like(x), np.zeros_like(rates)
    for t, batch in zip(range(1, n + 1), cycle(batches)):
        _, w_gradient, weight_gradient = batch.with_gradients(w, weights)
        gradient = np.c_[w_gradient, (weight_gradient + 2 * noise * weights) * weights]
        mean += 0.1 * (gradient - mean)
        square += 0.01 * (np.mean(gradient**2, axis=0) - square)
        pace = min(1, t / 20) * (1 - t / (n + 1)) * np.sqrt(1 - 0.99**t) / (1 - 0.9**t)
        x = x - mean * (pace * rates / np.sqrt(square + 1e-12 * square.max() + 1e-300))
        w, weights = x[:, :-1], np.exp(x[:, -1])
        yield w, weights
