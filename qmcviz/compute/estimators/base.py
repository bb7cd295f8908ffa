"""What the two scikit-learn transformers share."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from ..maps.protocol import FittedMap
from ..support import dask_arrays
from ..support.columns import column_names
from ..support.types import Array, Rows
from .old_pickles import with_new_names


class KernelTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Checks the input and hands it to `map_`, the map that `fit` made."""

    map_: FittedMap

    def transform(self, X: Any) -> Array:
        """The features of each row. float32 input gives float32, and Dask input stays lazy."""
        X = self._checked(X)
        return dask_arrays.by_rows(self.map_.transform, X)

    def gram(self, X: Any, Y: Any = None) -> Array:
        """The kernel estimate between the rows of `X` and those of `Y`, or of `X` again."""
        X = self._in_memory(X)
        return self.map_.gram(X, None if Y is None else self._in_memory(Y))

    def _in_memory(self, X: Any) -> Rows:
        X = self._checked(X)
        return X.compute() if dask_arrays.is_lazy(X) else X

    def _checked(self, X: Any, *, reset: bool = False) -> Rows:
        if reset:
            self.__dict__.pop("map_", None)  # a fit that fails must not leave the last one's map
        else:
            check_is_fitted(self)
        if not dask_arrays.is_lazy(X):
            floats = [np.float64, np.float32]
            return validate_data(self, X, accept_sparse="csr", dtype=floats, reset=reset)
        rows = dask_arrays.checked_rows("X", X)
        # scikit-learn would compute lazy rows, so it checks the columns on a stand-in.
        stand_in = np.zeros((0 if rows.shape[0] == 0 else 1, rows.shape[1]))
        validate_data(self, pd.DataFrame(stand_in, columns=column_names(X)), reset=reset)
        return rows

    @property
    def _n_features_out(self) -> int:
        return self.map_.n_columns

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(with_new_names(state))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "map_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
