"""scikit-learn's own kernel approximations, to compare with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sklearn.kernel_approximation import Nystroem, RBFSampler


@dataclass(frozen=True)
class Baseline:
    """`make(kernel, sigma, n_columns, seed)` gives a transformer that is not yet fitted."""

    label: str
    make: Callable[[str, float, int, int], Any]
    kernels: tuple[str, ...]
    needs_rows: bool = False  # whether it takes a training row for each column


def _rbf_sampler(kernel: str, sigma: float, n_columns: int, seed: int) -> RBFSampler:
    return RBFSampler(gamma=0.5 / sigma**2, n_components=n_columns, random_state=seed)


def _nystroem(kernel: str, sigma: float, n_columns: int, seed: int) -> Nystroem:
    name, gamma = ("rbf", 0.5 / sigma**2) if kernel == "gaussian" else (kernel, 1 / sigma)
    return Nystroem(name, gamma=gamma, n_components=n_columns, random_state=seed)


BASELINES = {
    "rbf_sampler": Baseline("RBFSampler", _rbf_sampler, ("gaussian",)),
    "nystroem": Baseline("Nystroem", _nystroem, ("gaussian", "laplacian"), needs_rows=True),
}
