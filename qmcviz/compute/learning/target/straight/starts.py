"""Sets of frequencies to start from. A good start decides which optimum is found."""

import numpy as np

from qmcviz.compute.prediction.ridge import Spectrum
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.compute.support.waves import cosines_and_sines
from ..settings import SETTINGS
from ..training_set import TrainingSet

_ROWS = 1500
_ANGLE_SPREADS = 2.0 ** np.arange(-2, 5)  # the standard deviations of w·x that are tried
_MOST_CANDIDATE_VALUES = 2**20


def angle_spreads(w: Array, rows: TrainingSet) -> Array:
    """For each frequency, the standard deviation of w·x if the columns were uncorrelated."""
    return np.sqrt(w**2 @ rows.X[:_ROWS].var(axis=0))


def best_factor(w: Array, n_features: int, rows: TrainingSet) -> Array:
    """The one factor for all frequencies that has the most evidence, given for each coordinate.

    It is 1 for the phase.
    """
    sample = rows[:_ROWS]
    typical = float(np.median(angle_spreads(w, rows))) or 1.0
    factors = [np.append(np.full(w.shape[1] - 1, spread / typical), 1) for spread in _ANGLE_SPREADS]

    def negative_log_evidence(factor: Array) -> float:
        spectrum = Spectrum.of(sample.moments(cosines_and_sines(sample.X, w * factor, n_features)))
        return spectrum.negative_log_evidence(spectrum.ridges()).min()

    return min(factors, key=negative_log_evidence)


def starting_frequencies(unlearned: Array, rows: TrainingSet, rng: np.random.Generator) -> Array:
    """Half of the kernel's own at their best bandwidth leaves room to grow toward what matters."""
    w = unlearned.copy()
    w[:, :-1] /= 2
    found = matching_pursuit(len(w), rows, rng)
    w[: len(found)] = found
    return w


def matching_pursuit(s: int, rows: TrainingSet, rng: np.random.Generator) -> Array:
    """Of many random frequencies, up to `s` that each explain more than chance would.

    It finds a fine pattern in a few columns, which descent from smooth
    waves cannot feel. Each comes with the phase at which its cosine alone explains most.
    """
    sample = rows[:_ROWS]
    candidates = _candidates(s, rows, rng)
    n_candidates = len(candidates)
    Z = _centred(cosines_and_sines(sample.X, candidates, 2 * n_candidates), sample.weights)
    residuals = _centred(sample.Y, sample.weights)
    ridge = 1e-3 * len(sample)  # it keeps a nearly constant wave from looking useful
    lengths = np.einsum("ik,ik->k", Z, Z) + ridge
    chosen: list[int] = []
    for _ in range(s):
        checkpoint()
        products = (Z.T @ residuals).reshape(2, n_candidates, -1)  # of the cosines, of the sines
        gains = np.sum(np.sum(products**2, axis=2) / lengths.reshape(2, -1), axis=0)
        gains[chosen] = -1
        best = int(np.argmax(gains))
        if gains[best] < SETTINGS.pursuit_threshold * np.vdot(residuals, residuals) / len(sample):
            break
        chosen.append(best)
        output = np.argmax(np.sum(products[:, best] ** 2, axis=0))
        cosine, sine = products[:, best, output]
        candidates[best, -1] = -np.arctan2(sine, cosine)
        so_far = Z[:, chosen + [n_candidates + k for k in chosen]]
        scatter = so_far.T @ so_far + ridge * np.eye(2 * len(chosen), dtype=Z.dtype)
        residuals = residuals - so_far @ np.linalg.solve(scatter, so_far.T @ residuals)
    return candidates[chosen]


def _candidates(s: int, rows: TrainingSet, rng: np.random.Generator) -> Array:
    """Frequencies of every length, in anything from one column to all of them. None has a phase."""
    d = rows.X.shape[1] - 1
    n = max(min(SETTINGS.pursuit_candidates, _MOST_CANDIDATE_VALUES // d), s)
    shares_of_columns = d ** -rng.random((n, 1))
    is_used = rng.random((n, d)) < shares_of_columns
    is_used[np.arange(n), rng.integers(d, size=n)] = True
    w = np.c_[rng.standard_normal((n, d)) * is_used, np.zeros(n)]
    spreads = angle_spreads(w, rows)
    wanted = 2 ** rng.uniform(-1.5, 3.5, n)
    return w * (wanted / np.where(spreads > 0, spreads, np.inf))[:, None]


def _centred(columns: Array, weights: Array) -> Array:
    """Centred and weighted, so that plain inner products are weighted covariances."""
    shares = (weights / weights.sum()).astype(columns.dtype)
    return (columns - shares @ columns) * np.sqrt(len(shares) * shares)[:, None]
