"""A study's rows, split and scaled, with the kernel that compares them."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from qmcviz.compute.kernels import KERNELS, Kernel
from qmcviz.compute.kernels.widths import median_distance
from qmcviz.compute.maps.fourier import FourierMap
from qmcviz.compute.prediction.target import Target
from qmcviz.compute.quality.box import BoxDiscrepancy
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.rows import column_ranges
from qmcviz.compute.support.types import Array
from qmcviz.data import openml_download
from qmcviz.data.builtin import BUILTIN, load_builtin
from qmcviz.data.dataset import Dataset
from qmcviz.data.openml import NotDownloadedError
from qmcviz.data.split import Split, split
from qmcviz.preparation.arrangement import Fold
from .cache import cached
from .options import DataOptions
from .validation import Choice, best_for_monte_carlo


class NoTargetError(ValueError):
    def __init__(self) -> None:
        super().__init__(
            "This needs a target column. Choose one in the Data view, or give target= to explore."
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class PreparedData:
    """Scaling and σ come from the training rows. Errors are measured on the held-out ones."""

    dataset: Dataset
    split: Split
    kernel_name: str
    sigma: float
    key: Hashable  # names the training rows in the cache

    @property
    def train(self) -> Array:
        return self.split.train

    @property
    def test(self) -> Array:
        return self.split.test

    @property
    def d(self) -> int:
        return self.train.shape[1]

    @property
    def kernel(self) -> Kernel:
        return KERNELS[self.kernel_name]

    def with_training_rows(self, n: int) -> "PreparedData":
        """The same, with at most `n` training rows. The scaling and σ stay as they are."""
        y = self.split.y_train
        arrangement = self.split.train_arrangement
        fewer = replace(
            self.split,
            train=self.train[:n],
            y_train=None if y is None else y[:n],
            train_arrangement=arrangement and arrangement[:n],
        )
        return replace(self, split=fewer, key=(self.key, len(fewer.train)))

    def target(self) -> Target:
        """Of the training rows."""
        y = self.split.y_train
        if y is None:
            raise NoTargetError
        target = Target(y, np.unique(y)) if self.dataset.classes else Target(y[:, None])
        arrangement = self.split.train_arrangement
        return replace(target, turns=arrangement.turns() if arrangement else None)

    def fold(self, n_rows: int | None = None) -> Fold | None:
        """Of the first training rows, to tune on. None lets each be left out by itself."""
        arrangement = self.split.train_arrangement
        fold = arrangement and arrangement[:n_rows].split()
        return fold if fold and len(fold[1]) else None

    def gram(self, X: Array, Y: Array | None = None) -> Array:
        """The exact kernel between the rows of `X` and those of `Y`, or of `X` again."""
        return self.kernel.gram(X, X if Y is None else Y, self.sigma)

    def half_widths(self, b: float) -> Array:
        """The box in the units of the scaled data, given as a share of each column's range."""
        return b * column_ranges(self.train)

    def box(self, b: float) -> BoxDiscrepancy:
        return BoxDiscrepancy(self.kernel, self.half_widths(b) / self.sigma, real=True)

    def squared_discrepancy(self, box: BoxDiscrepancy, fitted: FourierMap) -> float:
        return max(box.squared(fitted.frequencies * self.sigma, fitted.weights), 0.0)


def load_dataset(options: DataOptions) -> Dataset:
    if options.data in BUILTIN:
        d = options.d if BUILTIN[options.data].has_dimension else 0
        return cached(("data", options.data, d), lambda: load_builtin(options.data, d, checkpoint))
    if options.table is None:
        raise ValueError(
            "No table is loaded yet. Upload one in the Data view, or pick a built-in data set."
        )
    return options.table


def has_two_classes(options: DataOptions) -> bool:
    """It loads nothing, and so is quick."""
    if options.data in BUILTIN:
        return BUILTIN[options.data].has_two_classes
    return options.table is not None and len(options.table.classes) == 2


def download(missing: NotDownloadedError) -> None:
    """Fetch the data set that `load_dataset` found missing."""
    openml_download.download(missing.label, missing.data_id, checkpoint)


def prepare(options: DataOptions) -> PreparedData:
    dataset = load_dataset(options)
    key = dataset.digest, options.scaling
    checkpoint()
    rows = cached(("split", key), lambda: split(dataset, options.scaling))
    sigma = _width(options, rows.train, key)
    return PreparedData(
        dataset=dataset, split=rows, kernel_name=options.kernel, sigma=sigma, key=key
    )


def validated(options: DataOptions) -> Choice:
    """The σ and the ridge that suit Monte Carlo best, on the training rows."""
    data = prepare(replace(options, sigma="median"))

    def validate() -> Choice:
        y = data.target().values
        targets = np.eye(y.max() + 1)[y] if data.dataset.classes else y
        return best_for_monte_carlo(data.train, targets, options.kernel, data.sigma, data.fold())

    return cached(("validated", data.key, options.kernel), validate)


def _width(options: DataOptions, train: Array, key: Hashable) -> float:
    if not isinstance(options.sigma, str):
        return options.sigma
    if options.is_validated:
        return validated(options).sigma
    builtin = BUILTIN.get(options.data)
    if builtin and builtin.sigma and options.sigma == "auto" and options.scaling == "none":
        return builtin.sigma
    kernel = KERNELS[options.kernel]
    rng = np.random.default_rng(0)
    return cached(("median", key, options.kernel), lambda: median_distance(train, kernel, rng))
