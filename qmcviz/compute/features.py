"""Fourier features as a scikit-learn transformer."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from . import checks
from .checks import Array, Seed
from .discrepancy import BoxError, root
from .feature_map import FORMS, FeatureMap, n_frequencies
from .kernels import KERNELS
from .learning import LEARNERS, OPTIMIZERS, Problem
from .rows import column_ranges, resolve_sigma, sample_rows
from .sequences import point_set
from .threads import serial_blas
from .transformer import KernelTransformer

LEARNING_ROWS, LEARNING_VALUES = 10_000, 2**24
Watcher = Callable[[Array, Array], None]


class FourierFeatures(KernelTransformer):
    """Features whose inner products approximate a kernel, from evenly spread frequencies.

    Parameters
    ----------
    n_components : int
        The number of output columns.
    kernel : {"gaussian", "laplacian", "cauchy"}
    sigma : "median", float or array of shape (d,)
        The kernel's width. scikit-learn's `gamma` for the Gaussian kernel is 1 / (2 sigma²).
        "median" is the median non-zero distance between rows.
    sequence : str
        The point set behind the frequencies; see `point_set`.
    scramble : bool
        Whether to randomise the point set, which makes the estimate unbiased.
    form : {"cos_sin", "cos", "complex"}
        Each frequency gives a cosine and a sine, one cosine with a random phase, or exp(−i w·x).
    learn : {None, "global", "greedy", "weighted", "data"}
        How to improve on the point set. "data" fits the differences between the training rows;
        the others minimise the box discrepancy.
    box : float
        The half-width of the discrepancy's box, as a share of each column's range.
    max_iter : int
        The most steps that learning takes.
    optimizer : {"lbfgs", "cg"}
        L-BFGS, or nonlinear conjugate gradients.
    verbose : bool
        Whether learning shows a progress bar.
    random_state : None, int, Generator or RandomState

    Attributes
    ----------
    frequencies_ : array of shape (s, d)
    weights_ : array of shape (s,)
    sigma_ : float or array of shape (d,)
    trace_ : array
        The root mean square error that learning minimises, at its start and after each step.
        Empty without learning.
    n_iter_ : int
        The number of frequency sets visited, the first included.
    """

    _map: FeatureMap
    sigma_: Any

    def __init__(
        self,
        n_components: int = 256,
        *,
        kernel: str = "gaussian",
        sigma: ArrayLike = "median",
        sequence: str = "sobol",
        scramble: bool = True,
        form: str = "cos_sin",
        learn: str | None = None,
        box: float = 0.25,
        max_iter: int = 200,
        optimizer: str = "lbfgs",
        verbose: bool = False,
        random_state: Seed = None,
    ) -> None:
        self.n_components = n_components
        self.kernel = kernel
        self.sigma = sigma
        self.sequence = sequence
        self.scramble = scramble
        self.form = form
        self.learn = learn
        self.box = box
        self.max_iter = max_iter
        self.optimizer = optimizer
        self.verbose = verbose
        self.random_state = random_state

    def fit(self, X: Any, y: object = None) -> Self:
        """Choose the frequencies for the rows of `X`. `y` is ignored."""
        return self._fit(X, lambda frequencies, weights: None)

    @property
    def frequencies_(self) -> Array:
        return self._fitted_map.frequencies

    @property
    def weights_(self) -> Array:
        return self._fitted_map.weights

    def _absorb(self, scale: Array, offset: Array) -> None:
        self._map = self._map.after(scale, offset)
        self.sigma = self.sigma_ = self.sigma_ / scale

    def _check_parameters(self) -> None:
        checks.count("n_components", self.n_components)
        checks.choice("kernel", self.kernel, KERNELS)
        checks.choice("form", self.form, FORMS)
        checks.between("box", self.box, 0)
        checks.count("max_iter", self.max_iter)
        checks.choice("optimizer", self.optimizer, OPTIMIZERS)
        checks.flag("verbose", bool(self.verbose) if self.verbose in (0, 1) else self.verbose)
        if self.learn is not None:
            checks.choice("learn, if not None,", self.learn, LEARNERS)

    def _sigma_in_order(self) -> Any:
        """Widths in a Series go by the columns' names, if the rows came with names."""
        if isinstance(self.sigma, pd.Series) and hasattr(self, "feature_names_in_"):
            return self.sigma.reindex(self.feature_names_in_)
        return self.sigma

    def _fit(self, X: Any, watch: Watcher) -> Self:
        """`fit`, showing `watch` the frequencies and weights at each step of learning."""
        self._check_parameters()
        rng = checks.generator("random_state", self.random_state)
        X, kernel = self._checked(X, reset=True), KERNELS[self.kernel]
        s = n_frequencies(self.n_components, self.form)
        points = point_set(self.sequence, s, X.shape[1], scramble=self.scramble, rng=rng)
        fitted = FeatureMap.evenly_weighted(
            kernel.quantile(points), int(self.n_components), self.form, rng
        )
        sigma = resolve_sigma(self._sigma_in_order(), X, kernel, rng)
        trace: list[float] = []
        if self.learn is not None:
            problem = Problem(
                fitted.frequencies,
                fitted.weights,
                fitted.is_lone / 2,
                sample_rows(X, min(LEARNING_ROWS, LEARNING_VALUES // X.shape[1]), rng) / sigma,
                BoxError(kernel, self.box * column_ranges(X) / sigma, self.form != "complex"),
                self.max_iter,
                self.optimizer,
                rng,
            )
            learner = LEARNERS[self.learn]
            total = s if learner.grows else self.max_iter + 1
            with serial_blas(), tqdm(total=total, desc="Learning", disable=not self.verbose) as bar:

                def on_step(w: Array, weights: Array, error: float) -> None:
                    nonlocal fitted
                    fitted = replace(fitted, frequencies=w, weights=weights)
                    trace.append(root(error))
                    watch(w / sigma, weights)
                    bar.set_postfix(error=trace[-1], refresh=False)
                    bar.update()

                learner.run(problem, on_step)
        self._map = replace(fitted, frequencies=fitted.frequencies / sigma)
        self.sigma_, self.trace_, self.n_iter_ = sigma, np.array(trace), max(len(trace), 1)
        return self
