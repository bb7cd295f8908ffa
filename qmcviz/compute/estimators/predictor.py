"""What the regressor and the classifier share: a linear model on a transformer's features."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import clone
from sklearn.utils import Tags

from ..maps.building import Fit
from ..maps.protocol import FittedMap, real_features
from ..prediction.blocks import BLOCK_ROWS, Summary, moments_of_table, plain_moments
from ..prediction.held_out import HeldOut
from ..prediction.moments import Moments
from ..prediction.ridge import Ridge
from ..prediction.target import Target
from ..prediction.trained_head import TrainedHead
from ..support import checks, dask_arrays
from ..support.columns import Names
from ..support.threads import each, slices
from ..support.types import Array, Rows
from .built_in import MayHavePreparation
from .default_features import WithDefaultFeatures, named_features
from .fourier_features import FourierFeatures
from .inputs import check_fitted, checked_rows
from .kept_rows import ENOUGH_ROWS, Batch, KeptRows
from .quantized_features import QuantizedFeatures

Transformer = FourierFeatures | QuantizedFeatures


class FourierPredictor(WithDefaultFeatures, MayHavePreparation, ABC):
    _task: ClassVar[str]

    features_: Transformer
    model_: Ridge
    is_provisional_: bool  # whether the features should be fitted again if more rows arrive
    kept_rows_: KeptRows | None  # the rows to do that with, which only `partial_fit` keeps

    def __init__(
        self,
        features: Transformer | str | None = None,
        *,
        ridge: float | str = "auto",
        verbose: bool = False,
    ) -> None:
        self.features = features
        self.ridge = ridge
        self.verbose = verbose

    @property
    def ridge_(self) -> float:
        check_fitted(self)
        return self.model_.ridge

    @abstractmethod
    def fit_in_turns(self, X: Any, y: Any, sample_weight: Any, turns: Array | None) -> Self:
        """`fit`, which holds rows out in these `turns`, as in `Target`."""

    @abstractmethod
    def outputs_to_calibrate(self, X: Any) -> Array:
        """The predictions before any bounds, or the logits, with a column for each output."""

    @abstractmethod
    def calibrate_on(self, rows: Array, y: Any, sample_weight: Any, outputs: Array) -> None:
        """Renew the intervals or the probabilities, from the outputs for rows that were unseen."""

    def _forget(self) -> None:
        self.__dict__.pop("model_", None)  # a fit that fails must not leave the last one's model

    def _learn(
        self, rows: Rows, names: Names | None, target: Target, *, may_keep_rows: bool
    ) -> None:
        """Add the rows to the model. The first rows also choose its features."""
        ridge = self._given_ridge()
        if not self.__sklearn_is_fitted__():
            self._start(rows, names, target, ridge)
            if self.is_provisional_ and may_keep_rows:
                self.kept_rows_ = KeptRows(names).with_batch(rows, target).after_fitting()
        elif self.kept_rows_ is None:
            self._settle_for_the_features()
            self._add(rows, target, ridge)
        else:
            self._add_and_keep(self.kept_rows_, rows, target, ridge)

    def _start(self, rows: Rows, names: Names | None, target: Target, ridge: float | None) -> None:
        features = self._unfitted_features(rows.shape[0])
        fit = self._fit_features(features, rows, names, target)
        self._adopt(features, fit, _moments(features, rows, target), (rows, target), ridge)
        self.is_provisional_ = needs_more_rows(self.features_, self.model_)
        self.kept_rows_ = None

    def _fit_features(
        self, features: Transformer, rows: Rows, names: Names | None, target: Target
    ) -> Fit:
        return features.fit_checked(rows, names, target)

    def _adopt(
        self, features: Transformer, fit: Fit, moments: Moments, batch: Batch, ridge: float | None
    ) -> None:
        """Take up features that were fitted on the batch. A given ridge overrules their head."""
        model = Ridge.fitted(moments, ridge)
        if fit.head and ridge is None:
            model = TrainedHead.of(model, fit.head)
        self.model_ = self._calibrated(features, model, batch, fit.held_out)
        self.features_ = features

    @abstractmethod
    def _calibrated(
        self, features: Transformer, model: Ridge, batch: Batch, held_out: HeldOut | None
    ) -> Ridge:
        """Note how uncertain the model is, and give it back."""

    def _add(self, rows: Rows, target: Target, ridge: float | None) -> None:
        model = self.model_
        if isinstance(model, TrainedHead):
            residuals = _moments(self.features_, rows, target, model.residual_moments)
            self.model_ = model.corrected(residuals)
        else:
            self.model_ = Ridge.fitted(
                model.moments + _moments(self.features_, rows, target), ridge
            )

    def _add_and_keep(
        self, earlier: KeptRows, rows: Rows, target: Target, ridge: float | None
    ) -> None:
        kept = earlier.with_batch(rows, target)
        if not kept.is_due:
            self._add(rows, target, ridge)
            self.kept_rows_ = kept
            return
        sample, sample_target = kept.joined()
        features = self._unfitted_features(kept.n_rows)
        fit = self._fit_features(features, sample, kept.names, sample_target)
        # The model counts the whole batch, even if only a sample of it is kept.
        moments = _moments(features, *earlier.joined()) + _moments(features, rows, target)
        self._adopt(features, fit, moments, (sample, sample_target), ridge)
        self.kept_rows_ = kept.after_fitting()
        self.is_provisional_ = self.kept_rows_ is not None

    def _settle_for_the_features(self) -> None:
        if self.is_provisional_:
            warnings.warn(
                f"The model's features were fitted on few rows, {self.model_.moments.n_rows:,} at "
                "most, and it cannot fit them again: neither fit nor a saved file keeps the rows. "
                "More rows may therefore help little. Start a new model with partial_fit, or with "
                f"a first batch of at least {ENOUGH_ROWS} rows. A pickle does keep the rows.",
                stacklevel=4,
            )
        self.is_provisional_ = False

    def _from_features(self, function: Callable[[Array], Array], X: Any) -> Rows:
        """`function` of the features of `X`, where it gives a row for each row. Lazy if `X` is."""
        return self._from_rows(partial(_of_features, function, self.features_.map_), X)

    def _from_rows(self, function: Callable[[Rows], Array], X: Any) -> Rows:
        rows = checked_rows(self, X, reset=False)
        return dask_arrays.by_rows(partial(_by_blocks, function), rows)

    def _given_ridge(self) -> float | None:
        if not isinstance(self.ridge, str):
            return checks.between("ridge", self.ridge, 0)
        if self.ridge != "auto":
            raise ValueError(f"ridge must be 'auto' or a number above 0; got {self.ridge!r}.")
        return None

    def _unfitted_features(self, n_rows: int) -> Transformer:
        features = named_features(self.features, n_rows) or self._given_features()
        if checks.verbosity(self.verbose):
            is_plain = isinstance(features, FourierFeatures)
            features.set_params(**{"verbose" if is_plain else "features__verbose": True})
        return features

    def _given_features(self) -> Transformer:
        if not isinstance(self.features, Transformer):
            raise TypeError(
                "features must be a FourierFeatures, a QuantizedFeatures, 'auto' or None; "
                f"got {self.features!r}."
            )
        if self.features.given_task not in ("auto", self._task):
            raise ValueError(
                f"The features of a {type(self).__name__} must have task='auto' or "
                f"task={self._task!r}; got task={self.features.given_task!r}."
            )
        return clone(self.features)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"verbose": False} | state)
        if "model_" in state and "kept_rows_" not in state:  # an older pickle
            self.is_provisional_ = needs_more_rows(self.features_, self.model_)
            self.kept_rows_ = None

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


def needs_more_rows(features: Transformer, model: Ridge) -> bool:
    """Whether the model has seen too few rows to fit these features on."""
    return features.depends_on_rows and model.moments.n_rows < ENOUGH_ROWS


def _moments(
    features: Transformer, rows: Rows, target: Target, summary: Summary = plain_moments
) -> Moments:
    # A one-sided quantizer trains on exact features, and predicts from quantized ones.
    fitted = features.map_.left
    return moments_of_table(partial(real_features, fitted), fitted.n_columns, rows, target, summary)


def _of_features(function: Callable[[Array], Array], fitted: FittedMap, rows: Rows) -> Array:
    return function(real_features(fitted, rows))


def _by_blocks(function: Callable[[Rows], Array], rows: Rows) -> Array:
    if rows.shape[0] <= BLOCK_ROWS:
        return function(rows)
    blocks = slices(rows.shape[0], BLOCK_ROWS)
    return np.concatenate(each(lambda block: function(rows[block]), blocks))
