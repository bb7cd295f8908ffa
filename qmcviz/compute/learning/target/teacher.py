"""More rows for a small table, with targets that the exact Gaussian kernel predicts.

Between a few hundred rows, learned frequencies are free to do anything, while the exact kernel
stays smooth. Where the kernel predicts about as well, its answers at made-up rows steady them.
"""

from dataclasses import dataclass

import numpy as np

from ...kernels.gaussian import Gaussian
from ...support.cancel import checkpoint
from ...support.types import Array
from .examples import Examples

MOST_ROWS = 800
_KERNEL = Gaussian()
_WIDTHS = (0.35, 0.7, 1.4, 2.8)
_RIDGES = np.logspace(-4, 2, 13)
_MADE_UP_ROWS = 4000
_MOST_MADE_UP_VALUES = 2**22
_JITTER = 0.3  # a made-up row is a real one, moved by this share of the difference of two others
_MADE_UP_WEIGHT = 1.5  # of them all, as a multiple of the real rows'


@dataclass(frozen=True, eq=False)
class Teacher:
    """Kernel ridge regression, with its mean squared error when each row in turn is left out."""

    examples: Examples
    width: float
    dual: Array
    error: float

    def extended_examples(self, rng: np.random.Generator) -> Examples:
        """The real rows, and then the made-up ones."""
        real = self.examples
        n = min(_MADE_UP_ROWS, _MOST_MADE_UP_VALUES // real.X.shape[1])
        shares = real.weights / real.weights.sum()
        base, first, second = real.X[rng.choice(len(real), (3, n), p=shares)]
        X = base + _JITTER * (first - second)
        Y = _KERNEL.gram(X, real.X, self.width) @ self.dual + shares @ real.Y
        return Examples(
            np.vstack([real.X, X]),
            np.vstack([real.Y, Y], dtype=real.Y.dtype),
            np.append(shares, np.full(n, _MADE_UP_WEIGHT / n)),
            n_real=len(real),
        )


def best_teacher(examples: Examples) -> Teacher:
    teachers = (teacher for width in _WIDTHS for teacher in _teachers(examples, width))
    return min(teachers, key=lambda teacher: teacher.error)


def _teachers(examples: Examples, width: float) -> list[Teacher]:
    """For each ridge. Left out, a row's residual is its dual value over (K + ηI)⁻¹'s diagonal."""
    roots = np.sqrt(examples.weights / examples.weights.mean())[:, None]
    K = _KERNEL.gram(examples.X, examples.X, width)
    eigenvalues, basis = np.linalg.eigh(roots * K * roots.T)
    checkpoint()
    projections = basis.T @ (roots * (examples.Y - np.average(examples.Y, 0, examples.weights)))
    teachers = []
    for ridge in _RIDGES:
        inverses = 1 / (eigenvalues.clip(0) + ridge)[:, None]
        dual = basis @ (projections * inverses)
        error = np.sum((dual / (basis**2 @ inverses)) ** 2) / len(K)
        teachers.append(Teacher(examples, width, roots * dual, float(error)))
    return teachers
