"""The data of a study, prepared, and the feature maps that its settings describe."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..compute.checks import Array
from ..compute.discrepancy import BoxError
from ..compute.feature_map import FeatureMap
from ..compute.features import FourierFeatures
from ..compute.kernels import KERNELS, gram
from ..compute.metrics import ExactGram
from ..compute.quantized_map import QuantizedMap
from ..compute.quantizers import Quantizer
from ..compute.rows import column_ranges, median_distance
from ..data.builtin import BUILTIN, load_builtin
from ..data.dataset import Dataset
from ..data.split import Split, split
from .cache import cached
from .draws import Draw
from .specs import Learning, Study

_SOURCE = ("data", "table", "d")


class Bench:
    """Scaling, σ and frequencies come from the training rows; errors from the held-out ones."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.kernel = KERNELS[study.kernel]

    @cached_property
    def data(self) -> Dataset:
        study = self.study
        if study.data in BUILTIN:
            return cached(("data", study.key(*_SOURCE)), lambda: load_builtin(study.data, study.d))
        if study.table is None:
            raise ValueError(
                "No table is loaded yet. Upload one in the Data view, or pick a built-in data set."
            )
        return study.table

    @cached_property
    def split(self) -> Split:
        key = ("split", self.study.key(*_SOURCE, "scaling"))
        return cached(key, lambda: split(self.data, self.study.scaling))

    @cached_property
    def train(self) -> Array:
        """The rows that maps are fitted on."""
        return self.split.train

    @property
    def d(self) -> int:
        return self.data.X.shape[1]

    @cached_property
    def sigma(self) -> float:
        if not isinstance(self.study.sigma, str):
            return self.study.sigma
        builtin = BUILTIN.get(self.study.data)
        if builtin and builtin.sigma and (self.study.sigma, self.study.scaling) == ("auto", "none"):
            return builtin.sigma
        key = ("median", self.study.key(*_SOURCE, "scaling", "kernel"))
        rng = np.random.default_rng(0)
        return cached(key, lambda: median_distance(self.split.train, self.kernel, rng))

    @property
    def facts(self) -> dict[str, Any]:
        return {"sigma": self.sigma, "s": self.study.s}

    def half_widths(self, share: float) -> Array:
        """The box b, in the units of the scaled data."""
        return share * column_ranges(self.split.train)

    def box(self, share: float) -> BoxError:
        return BoxError(self.kernel, self.half_widths(share) / self.sigma, real=True)

    def squared_discrepancy(self, box: BoxError, fitted: FeatureMap) -> float:
        return max(box(fitted.frequencies * self.sigma, fitted.weights), 0.0)

    def held_out(self, n: int) -> tuple[Array, ExactGram]:
        """At most `n` held-out rows, and their exact Gram matrix."""
        return self.with_gram(self.split.test[:n])

    def with_gram(self, rows: Array) -> tuple[Array, ExactGram]:
        return rows, ExactGram(gram(rows, kernel=self.study.kernel, sigma=self.sigma))

    def held_out_note(self, rows: Array) -> str:
        return (
            f"Exact Gram matrix on a sample of {len(rows):,} held-out rows, of "
            f"{len(self.data.X):,} in all; d = {self.d}, σ = {self.sigma:.3g}."
        )

    def axes(self, first: int, second: int) -> tuple[int, int]:
        """Two different columns, counted from 0, as near as there are to those counted from 1."""
        x, y = min(first, self.d) - 1, min(second, self.d) - 1
        return (x, y) if x != y or self.d == 1 else (x - 1, y) if x else (0, 1)

    def seed(self, trial: int) -> int:
        """Trial 0 has the page's own seed."""
        return (self.study.seed + 1_000_003 * trial) % 2**32

    def draw(self, sequence: str, s: int, trial: int = 0) -> Draw:
        study = self.study
        return Draw(sequence, study.scramble, self.kernel, self.sigma, s, self.d, self.seed(trial))

    def estimator(self, s: int, trial: int = 0, *, learned: bool) -> FourierFeatures:
        """The chosen map, not yet fitted, as a user of the library would write it."""
        study = self.study
        options = {"kernel": study.kernel, "sequence": study.sequence, "scramble": study.scramble}
        features = FourierFeatures(2 * s, sigma=self.sigma, random_state=self.seed(trial))
        if learned and isinstance(study, Learning):
            options |= {"learn": study.learn, "box": study.b}
            options |= {"optimizer": study.optimizer, "max_iter": study.max_iter}
        return features.set_params(**options)

    def fitted(self, s: int, trial: int = 0, *, learned: bool) -> FeatureMap:
        features = self.estimator(s, trial, learned=learned)
        rows = self.study.key(*_SOURCE, "scaling"), len(self.train)
        key = ("fitted", rows, *features.get_params().items())
        # A copy, so that what a map caches for itself does not swell the shared entry.
        return replace(cached(key, lambda: features.fit(self.train)._map))

    def quantized(self, scheme: Quantizer, s: int, *, learned: bool = False) -> QuantizedMap:
        """The map of 2s columns that `QuantizedFeatures` makes with the page's seed."""
        if learned and scheme.form == "cos_sin":
            plain = self.fitted(s, learned=True)
        else:
            m = max(scheme.whole_blocks(2 * s), scheme.block)
            features = self.estimator(s, learned=learned).set_params(
                n_components=m, form=scheme.form
            )
            plain = features.fit(self.train if learned else self.train[:1])._map
        return QuantizedMap.of(plain, scheme, np.random.default_rng(self.study.seed))
