"""An estimator with the preparation of its table built in, as `load` gives it.

It behaves as the pipeline that was saved. It takes raw rows, and `fit` fits the preparation again.
"""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.frames import holds_floats, no_rows


class MayHavePreparation(BaseEstimator):
    preparation_: TablePreparation

    def __sklearn_clone__(self) -> Self:
        """A clone must know the table's columns too. `fit` replaces all else that this holds."""
        unfitted = super().__sklearn_clone__()
        if hasattr(self, "preparation_"):
            unfitted.preparation_ = self.preparation_
        return unfitted


def build_in_preparation(model: Any, preparation: TablePreparation) -> None:
    """For a model that was fitted on the prepared rows."""
    if len(preparation.sources()) != model.n_features_in_:
        raise ValueError("the preparation does not suit the map")
    _use(model, preparation)


def refit_preparation(model: Any, X: Any, y: Any) -> None:
    """Other columns that are all numbers are a new problem, for which the preparation goes."""
    old = model.preparation_
    columns = no_rows(X)
    try:
        old.schema_.selected(columns)
    except ValueError:
        if not all(map(holds_floats, columns.dtypes)):
            raise
        del model.preparation_
        return
    new = old.refitted(X, y)
    for name, sigma in model.get_params().items():
        if name.endswith("sigma") and np.shape(sigma) == (len(old.sources()),):
            model.set_params(**{name: _bandwidths_for(new, old, sigma)})
    _use(model, new)


def _use(model: Any, preparation: TablePreparation) -> None:
    model.preparation_ = preparation
    model.feature_names_in_ = np.array(preparation.schema_.names, dtype=object)
    model.n_features_in_ = len(model.feature_names_in_)


def _bandwidths_for(new: TablePreparation, old: TablePreparation, sigma: Any) -> np.ndarray:
    """Each prepared column keeps its σ. That of a new category is typical of its column's."""
    names = list(old.get_feature_names_out())
    is_labelled = isinstance(sigma, pd.Series) and set(sigma.index) == set(names)
    values = np.asarray(sigma[names] if is_labelled else sigma, float)
    by_name = dict(zip(names, values, strict=True))
    by_source = pd.Series(values).groupby(old.sources()).median()
    pairs = zip(new.get_feature_names_out(), new.sources(), strict=True)
    return np.array([by_name.get(name, by_source[source]) for name, source in pairs])
