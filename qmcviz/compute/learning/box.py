"""Learning that minimises the squared box discrepancy E (Avron et al., 2016)."""

import numpy as np
from scipy import linalg, optimize

from ..quality.box import BoxDiscrepancy
from ..support.cancel import checkpoint
from ..support.linear_algebra import cholesky
from ..support.types import Array
from .descent import descend, descent_memory
from .problem import OnStep, Problem, Step

_GREEDY_STEPS = 20  # for each frequency; the later ones mend what is left
_MOST_EXACT_WEIGHTS = 1024


def move_all(problem: Problem, on_step: OnStep) -> None:
    """Minimise E over every coordinate of every frequency."""
    box = problem.box()
    weights = problem.weights
    on_step(Step(problem.frequencies, weights, box.squared(problem.frequencies, weights)))
    descend(
        lambda w: box.with_gradient(w, weights),
        problem.frequencies,
        problem.optimizer,
        problem.max_iter,
        lambda w, error: on_step(Step(w, weights, error)),
    )


def memory_to_move(s: int, n_rows: int, d: int, optimizer: str) -> int:
    return n_rows * d + descent_memory(s * d, optimizer)


class _GrowingSet:
    """Equally weighted frequencies that stay fixed, and E with one more. That takes O(s·d)."""

    def __init__(self, box: BoxDiscrepancy, s: int) -> None:
        self._box = box
        self._table = np.zeros((3, len(box.b), s))
        self._ones = np.ones(s)
        self._n_fixed = 0
        self._sum_of_H = 0.0
        self._sum_of_v = 0.0

    def error_with(self, candidate: Array) -> tuple[float, Array]:
        """E with the (1, d) `candidate` added, and its gradient in the candidate."""
        n = self._n_fixed + 1
        h, v, gradient = self._terms(candidate)
        value = (self._sum_of_H + h) / n**2 - 2 * (self._sum_of_v + v) / n + self._box.constant
        return value, gradient

    def add(self, frequency: Array) -> None:
        h, v, _ = self._terms(frequency)
        self._sum_of_H += h
        self._sum_of_v += v
        self._n_fixed += 1

    def _terms(self, candidate: Array) -> tuple[float, float, Array]:
        """What the candidate adds to the sums of H and of v, and the gradient of E."""
        last = self._n_fixed
        n = last + 1
        self._table[:, :, last:n] = self._box.angle_table(candidate)
        h, h_gradient = self._box.pairs(self._table, self._ones, np.array([last]))
        (v,), v_gradient = self._box.kernel.box_mean_wave(candidate, self._box.b)
        return h, v, h_gradient[last] / n**2 - 2 * v_gradient / n


def add_greedily(problem: Problem, on_step: OnStep) -> None:
    """Add one frequency at a time, each minimising E with the earlier ones fixed.

    This is kernel herding (Chen, Welling and Smola, 2010) in the space of the box's sinc kernel.
    """
    w = problem.frequencies.copy()
    chosen = _GrowingSet(problem.box(), len(w))
    n_steps = min(problem.max_iter, _GREEDY_STEPS)
    for n in range(1, len(w) + 1):
        best = w[n - 1 : n]
        if n > problem.n_placed:
            best = descend(chosen.error_with, best, problem.optimizer, n_steps)
        error, _ = chosen.error_with(best)
        chosen.add(best)
        w[n - 1] = best
        if n >= problem.n_placed:
            on_step(Step(w[:n], np.full(n, 1 / n), error))


def memory_to_add(s: int, n_rows: int, d: int, optimizer: str) -> int:
    return n_rows * d + 8 * s * d


def learn_weights(problem: Problem, on_step: OnStep) -> None:
    """Keep the frequencies and minimise E over weights ξ ≥ 0, whatever their sum."""
    w = problem.frequencies
    box = problem.box()
    H, v = box.quadratic_form(w)
    H[np.diag_indices_from(H)] += problem.phase_noise

    def error_of(roots: Array) -> tuple[float, Array]:
        weights = roots**2  # which keeps them non-negative under either optimiser
        residual = H @ weights - v
        return weights @ (residual - v) + box.constant, 4 * roots * residual

    start = np.sqrt(problem.weights)
    on_step(Step(w, problem.weights, error_of(start)[0]))
    found = descend(
        error_of,
        start,
        problem.optimizer,
        problem.max_iter,
        lambda roots, error: on_step(Step(w, roots**2, error)),
    )
    if len(w) <= _MOST_EXACT_WEIGHTS:
        # H is ill-conditioned in low dimension, where descent crawls. Least squares finishes it.
        weights = _least_squares_weights(H, v)
        exact_error, _ = error_of(np.sqrt(weights))
        if exact_error < error_of(found)[0]:
            on_step(Step(w, weights, exact_error))


def memory_to_weigh(s: int, n_rows: int, d: int, optimizer: str) -> int:
    return n_rows * d + 7 * s * d + s * s


def _least_squares_weights(H: Array, v: Array) -> Array:
    """The ξ ≥ 0 that minimise ξᵀHξ − 2vᵀξ, which is ‖Lᵀξ − L⁻¹v‖² less a constant for H = LLᵀ."""
    L = cholesky(H, 1e-13 * len(H))
    target = linalg.solve_triangular(L, v, lower=True)
    checkpoint()
    weights, _ = optimize.nnls(L.T, target, maxiter=30 * len(H))
    checkpoint()
    return weights
