"""Learning that minimises the box discrepancy (Avron et al., 2016)."""

import numpy as np
from scipy import linalg, optimize

from ..checks import Array
from ..sinc_sums import angle_table
from .problem import OnStep, Problem, descend

_GREEDY_STEPS = 20  # for each frequency; the later ones mend what is left
_MOST_EXACT_WEIGHTS = 1024


def move_all(problem: Problem, on_step: OnStep) -> None:
    """Minimise E over every coordinate of every frequency."""
    box, weights = problem.box, problem.weights
    on_step(problem.frequencies, weights, box(problem.frequencies, weights))
    descend(
        lambda w: box.with_gradient(w, weights),
        problem.frequencies,
        problem.optimizer,
        problem.max_iter,
        lambda w, error: on_step(w, weights, error),
    )


def add_greedily(problem: Problem, on_step: OnStep) -> None:
    """Add one frequency at a time, each minimising E with the earlier ones fixed."""
    box, w = problem.box, problem.frequencies.copy()
    table, ones = angle_table(w * box.b), np.ones(len(w))
    pairs = overlaps = 0.0  # the sums of H and of v over the fixed frequencies

    def joined(new: Array) -> tuple[float, float, Array]:
        """What the next frequency adds to the two sums, and the gradient of E."""
        table[:, :, n - 1 : n] = angle_table(new * box.b)
        h, h_gradient = box.pairs(table, ones, np.array([n - 1]))
        v, v_gradient = box.overlap(new)
        return h, v[0], h_gradient[n - 1] / n**2 - 2 * v_gradient / n

    def error(new: Array) -> tuple[float, Array]:
        h, v, gradient = joined(new)
        return (pairs + h) / n**2 - 2 * (overlaps + v) / n + box.constant, gradient

    for n in range(1, len(w) + 1):
        new = descend(error, w[n - 1 : n], problem.optimizer, min(problem.max_iter, _GREEDY_STEPS))
        w[n - 1], value = new, error(new)[0]
        h, v, _ = joined(new)
        pairs, overlaps = pairs + h, overlaps + v
        on_step(w[:n], ones[:n] / n, value)


def weigh(problem: Problem, on_step: OnStep) -> None:
    """Keep the frequencies and minimise E over weights ξ ≥ 0, whatever their sum."""
    box, w = problem.box, problem.frequencies
    H, v = box.matrix(w) + np.diag(problem.noise), box.overlap(w)[0]

    def error(roots: Array) -> tuple[float, Array]:
        weights = roots**2  # which keeps them non-negative under either optimiser
        residual = H @ weights - v
        return weights @ (residual - v) + box.constant, 4 * roots * residual

    roots = np.sqrt(problem.weights)
    on_step(w, problem.weights, error(roots)[0])
    roots = descend(
        error, roots, problem.optimizer, problem.max_iter, lambda r, e: on_step(w, r**2, e)
    )
    if len(w) <= _MOST_EXACT_WEIGHTS:
        # H is ill-conditioned in low dimension, where descent crawls. Least squares finishes it.
        upper = linalg.cholesky(H + 1e-13 * len(w) * np.eye(len(w)))
        target = linalg.solve_triangular(upper, v, trans="T")
        weights = optimize.nnls(upper, target, maxiter=30 * len(w))[0]
        if (exact := error(np.sqrt(weights))[0]) < error(roots)[0]:
            on_step(w, weights, exact)
