"""What the two scikit-learn transformers share."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from . import lazy
from .checks import Array


class KernelTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Checks the input and hands it to the map that `fit` made."""

    _map: Any

    def transform(self, X: Any) -> Array:
        """The features of each row. float32 input gives float32, and a Dask array stays lazy."""
        X = self._checked(X)
        return lazy.by_rows(self._map.transform, X)

    def gram(self, X: Any, Y: Any = None) -> Array:
        """The kernel estimate between the rows of `X` and those of `Y`, or of `X` again."""
        tables = [self._checked(rows) for rows in (X, Y) if rows is not None]
        return self._map.gram(*(rows.compute() if lazy.is_lazy(rows) else rows for rows in tables))

    def _checked(self, X: Any, *, reset: bool = False) -> Any:
        if reset:
            self.__dict__.pop("_map", None)  # a fit that fails must not leave the last one's map
        else:
            check_is_fitted(self)
        if lazy.is_lazy(X):
            X = lazy.checked("X", X)
            validate_data(self, np.zeros((min(len(X), 1), X.shape[1])), reset=reset)
            return X
        floats = [np.float64, np.float32]
        return validate_data(self, X, accept_sparse="csr", dtype=floats, reset=reset)

    def _absorb(self, scale: Array, offset: Array) -> None:
        """Take rows x from now on, where the map was fitted to scale · x + offset."""
        raise NotImplementedError

    @property
    def _fitted_map(self) -> Any:
        check_is_fitted(self)
        return self._map

    @property
    def _n_features_out(self) -> int:
        return self._map.n_columns

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_map")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
