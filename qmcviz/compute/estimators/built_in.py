"""An estimator with the preparation of its table built in, as `load` gives a saved pipeline.

It keeps its own class, which knows only numbers. So each method that takes rows is overridden on
the one object, by a method that prepares the rows and hands them to a numeric copy.
"""

from functools import partial, update_wrapper
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.frames import holds_floats, no_rows


class MayHavePreparation(BaseEstimator):
    """It carries a built-in preparation through pickling and cloning."""

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        return {name: value for name, value in state.items() if name not in _OVERRIDES}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if preparation := state.get("preparation_"):
            _override_methods(self, preparation)

    def __sklearn_clone__(self) -> Self:
        unfitted = super().__sklearn_clone__()
        if preparation := vars(self).get("preparation_"):
            _override_methods(unfitted, preparation)
        return unfitted


def build_in(preparation: TablePreparation, model: Any) -> None:
    """Make a model that was fitted on the prepared rows take the raw ones."""
    _override_methods(model, preparation)
    model.feature_names_in_ = np.array(preparation.schema_.names, dtype=object)
    model.n_features_in_ = len(model.feature_names_in_)


def taken_apart(model: Any) -> tuple[TablePreparation | None, Any]:
    """Any built-in preparation, and the estimator that takes the prepared rows."""
    preparation = vars(model).get("preparation_")
    if preparation is None:
        return None, model
    of_raw_rows = {"preparation_", "feature_names_in_", *_OVERRIDES}
    numeric = object.__new__(type(model))
    vars(numeric).update(
        {name: each for name, each in vars(model).items() if name not in of_raw_rows}
    )
    numeric.n_features_in_ = len(preparation.sources())
    return preparation, numeric


def _override_methods(model: Any, preparation: TablePreparation) -> None:
    model.preparation_ = preparation
    for name, override in _OVERRIDES.items():
        if method := getattr(type(model), name, None):
            # scikit-learn looks at a method's name and signature.
            setattr(
                model, name, update_wrapper(partial(override, model, name), method.__get__(model))
            )


def _apply(model: Any, method: str, X: Any, *arguments: Any, **options: Any) -> Any:
    rows = _indexed(model.preparation_.prepared(X), X, method)
    return getattr(taken_apart(model)[1], method)(rows, *arguments, **options)


def _indexed(rows: Any, X: Any, method: str) -> Any:
    """Under `set_output`, a transformer gives its features the index of its rows."""
    has_index = method.endswith("transform") and isinstance(X, pd.DataFrame)
    return pd.DataFrame(rows, X.index) if has_index else rows


def _gram(model: Any, method: str, X: Any, Y: Any = None) -> Any:
    return _apply(model, method, X, None if Y is None else model.preparation_.prepared(Y))


def _learn(model: Any, method: str, X: Any, y: Any = None, *arguments: Any, **options: Any) -> Any:
    """The preparation is fitted again too, unless the rows only add to what the model knows."""
    old, numeric = model.preparation_, taken_apart(model)[1]
    if method == "partial_fit" and model.__sklearn_is_fitted__():
        preparation, rows = old, old.prepared(X)
    elif _is_another_problem(old, X):
        preparation, rows = None, X
    else:
        preparation = old.refitted(X, y)
        rows = _indexed(preparation.training_rows(X, y), X, method)
        _carry_bandwidths(numeric, old, preparation)
    outcome = getattr(numeric, method)(rows, y, *arguments, **options)
    model.__dict__ = vars(numeric)
    if preparation:
        build_in(preparation, model)
    return model if outcome is numeric else outcome


def _is_another_problem(preparation: TablePreparation, X: Any) -> bool:
    """Whether it has other columns, which are all numbers and so need no preparation."""
    columns = no_rows(X)
    try:
        preparation.schema_.selected(columns)
    except ValueError:
        if all(map(holds_floats, columns.dtypes)):
            return True
        raise
    return False


def _carry_bandwidths(model: Any, old: TablePreparation, new: TablePreparation) -> None:
    """Each prepared column keeps its σ. That of a new category is typical of its column's."""
    names = list(old.get_feature_names_out())
    for parameter, sigma in model.get_params().items():
        if parameter.endswith("sigma") and np.shape(sigma) == (len(names),):
            is_labelled = isinstance(sigma, pd.Series) and set(sigma.index) == set(names)
            values = np.asarray(sigma[names] if is_labelled else sigma, float)
            by_name = dict(zip(names, values, strict=True))
            by_source = pd.Series(values).groupby(old.sources()).median()
            pairs = zip(new.get_feature_names_out(), new.sources(), strict=True)
            sigmas = np.array([by_name.get(name, by_source[source]) for name, source in pairs])
            model.set_params(**{parameter: sigmas})


_OVERRIDES: dict[str, Any] = {
    **dict.fromkeys(["transform", "encode", "predict", "predict_interval", "sample_y"], _apply),
    **dict.fromkeys(["predict_proba", "decision_function"], _apply),
    **dict.fromkeys(["fit", "fit_transform", "partial_fit"], _learn),
    "gram": _gram,
}
