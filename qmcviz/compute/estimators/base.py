"""What the two scikit-learn transformers share."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags

from ..maps.building import Fit
from ..maps.protocol import FittedMap
from ..prediction.target import Target
from ..support import dask_arrays
from ..support.columns import Names, column_names
from ..support.types import Array, Rows
from .built_in import MayHavePreparation
from .inputs import check_fitted, checked_rows, rows_to_fit, target_for
from .old_pickles import with_new_names


class KernelTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, MayHavePreparation, ABC):
    """Checks the input and hands it to `map_`, the map that `fit` made."""

    map_: FittedMap

    def fit(self, X: Any, y: Any = None) -> Self:
        """Choose the frequencies for the rows of `X`. Only learn="target" looks at `y`.

        Parameters
        ----------
        X : table of shape (n, d)
            An array, a DataFrame, a sparse matrix, or a Dask array or DataFrame.
        y : array of shape (n,) or (n, n_outputs), optional

        Returns
        -------
        self
        """
        self.__dict__.pop("map_", None)  # a fit that fails must not leave the last one's map
        rows = rows_to_fit(self, X)
        target = target_for(self.given_task, y, rows) if self.uses_target else None
        self.fit_checked(rows, column_names(X), target)
        return self

    @abstractmethod
    def fit_checked(self, rows: Rows, names: Names | None, target: Target | None) -> Fit:
        """`fit`, for an estimator that holds this one and has checked the input itself."""

    @property
    @abstractmethod
    def uses_target(self) -> bool:
        """Whether `fit` needs `y`."""

    @property
    @abstractmethod
    def given_task(self) -> str:
        """What `y` is to be taken for: the `task` of the Fourier features."""

    @property
    @abstractmethod
    def depends_on_rows(self) -> bool:
        """Whether other rows with the same columns would give other features."""

    def transform(self, X: Any) -> Array:
        """The features of each row. float32 input gives float32, and Dask input stays lazy.

        Parameters
        ----------
        X : table of shape (n, d)

        Returns
        -------
        array of shape (n, m)
            The m features of each row.
        """
        rows = self._checked(X)
        return dask_arrays.by_rows(self.map_.transform, rows)

    def gram(self, X: Any, Y: Any = None) -> Array:
        """The approximate Gram matrix: the kernel estimate between rows of `X` and rows of `Y`.

        Parameters
        ----------
        X : table of shape (n, d)
        Y : table of shape (n′, d), optional
            The default is `X` again.

        Returns
        -------
        array of shape (n, n′)
        """
        X = self._in_memory(X)
        return self.map_.gram(X, None if Y is None else self._in_memory(Y))

    def _in_memory(self, X: Any) -> Rows:
        X = self._checked(X)
        return X.compute() if dask_arrays.is_lazy(X) else X

    def _checked(self, X: Any) -> Rows:
        check_fitted(self)
        return checked_rows(self, X, reset=False)

    def _note_columns(self, rows: Rows, names: Names | None) -> None:
        self.n_features_in_ = rows.shape[1]
        if names and all(isinstance(name, str) for name in names):
            self.feature_names_in_ = np.array(names, dtype=object)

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
        tags.target_tags.required = self.uses_target
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
