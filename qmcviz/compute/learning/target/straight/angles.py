"""Moving the frequencies by Adam, on batches of rows.

On each batch, ridge regression is solved exactly. Only the frequencies are then left to descend,
which is known as variable projection.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from qmcviz.compute.learning.adam import Adam
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.compute.support.waves import cosines_and_sines
from ..settings import SETTINGS, StraightCandidate
from ..training_set import TrainingSet

_UPDATES_BETWEEN_CHECKS = 50
_LEAST_RIDGE = 1.6e-4  # for each row; float32 needs it


class StraightAngles:
    """Minimises n q/2τ² and the prior's penalty, for n rows whose noise has the variance τ².

    The frequencies `w` are for the standardised inputs, and end with their phase.

    If τ² were the training error alone, overfitting would lower it, which would weaken the prior
    and invite more. So τ² never falls far below `held_out_error()`.
    """

    def __init__(self, w: Array, n_features: int, candidate: StraightCandidate) -> None:
        self.w = w
        self.n_features = n_features
        self.candidate = candidate
        self.held_out_error: Callable[[], float] = lambda: 0.0

    def features(self, rows: TrainingSet) -> Array:
        return cosines_and_sines(rows.X, without_dropped_inputs(self.w), self.n_features)

    def start(self, rows: TrainingSet) -> int:
        self._rows = rows
        self._n_rows = rows.effective_rows
        self._error = 1.0
        self._n_updates = 0
        rates = np.full(self.w.shape[1], SETTINGS.frequency_rate)
        rates[-1] = SETTINGS.phase_rate
        self._adam = Adam(rates)
        return max(SETTINGS.batch_rows, 4 * self.n_features)

    def update(self, batches: Array, rates: Array) -> float:
        for batch, rate in zip(batches, rates, strict=True):
            checkpoint()
            if self._n_updates % _UPDATES_BETWEEN_CHECKS == 0:
                self._least_noise = SETTINGS.noise_floor * self.held_out_error()
            self._n_updates += 1
            penalty = prior_gradient(self.candidate, self.w, self._n_rows) / self._n_rows
            self.w = self.w - rate * self._adam.move(self._gradient(batch) + penalty)
        return self._error

    def _gradient(self, batch: Array) -> Array:
        noise = max(self._error, self._least_noise)
        ridge = (self.candidate.ridge * noise / self._n_rows + _LEAST_RIDGE) * len(batch)
        X, Y = (each.take(batch, axis=0) for each in (self._rows.X, self._rows.Y))
        q, gradient = loss_and_gradient(X, Y, self.w, self.n_features, ridge)
        gradient *= self._error / noise
        self._error += 0.05 * (q / len(batch) - self._error)
        return gradient


def loss_and_gradient(X: Array, Y: Array, w: Array, m: int, ridge: float) -> tuple[float, Array]:
    """q = ⟨Y − ZB, Y⟩ for the m centred features Z, and the gradient of ½ log q in w.

    B is the solution of ridge regression. It is at its optimum, so its change adds nothing.
    """
    s = len(w)
    waves = cosines_and_sines(X, w, 2 * s)  # a sine with no column is still its cosine's slope
    Z, Y = _centred(waves[:, :m]), _centred(Y)
    A = Z.T @ Z
    A.flat[:: m + 1] += ridge
    _, B, _ = lapack.get_lapack_funcs("posv", [A])(A, Z.T @ Y)
    residuals = Y - Z @ B
    q = max(float(np.vdot(residuals, Y)), 1e-9 * len(X))
    in_features = np.dot(residuals, B.T / -q)
    in_angles = in_features[:, :s] * -waves[:, s:]
    in_angles[:, : m - s] += in_features[:, s:] * waves[:, : m - s]
    return q, in_angles.T @ X


def _centred(columns: Array) -> Array:
    return columns - np.full(len(columns), 1 / len(columns), columns.dtype) @ columns


def updates_a_step(rows: TrainingSet) -> int:
    return min(1 + len(rows) // 40, SETTINGS.most_batches_a_step)  # few rows soon settle


def prior_gradient(candidate: StraightCandidate, w: Array, n_rows: float) -> Array:
    """Of Σ ½ smoothness r² + group_lasso log(1 + easing r)/easing, for each input's norm r.

    Each penalty is a sum, not a mean, over the frequencies. Those that are not needed then fade
    away, and a larger map learns the same function.
    """
    # Noise tugs at a useless input with a force that grows like √n.
    group_lasso = candidate.group_lasso * max(1, np.sqrt(n_rows / candidate.rows_for_growth))
    norms = np.sqrt(np.einsum("lj,lj->j", w, w) + SETTINGS.least_norm**2)
    pulls = candidate.smoothness + group_lasso / (norms * (1 + candidate.easing * norms))
    pulls[-1] = 0  # the phase is free
    return w * pulls


def without_dropped_inputs(w: Array) -> Array:
    is_used = np.linalg.norm(w, axis=0) >= SETTINGS.least_norm
    is_used[-1] = True
    return w * is_used
