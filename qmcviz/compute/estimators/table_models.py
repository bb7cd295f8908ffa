"""Models that take a raw table: a preparation, followed by an estimator that sees only numbers."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from sklearn.base import ClassifierMixin, MultiOutputMixin, RegressorMixin, clone
from sklearn.utils import Tags

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.choices import preparation_for, roles_for_a_model
from qmcviz.preparation.frames import is_lazy, named_frame
from qmcviz.preparation.guessing import MOST_CATEGORIES
from qmcviz.preparation.transformer import table_to_fit
from ..support.types import Array, Seed
from .class_weights import ClassWeight
from .default_features import WithDefaultFeatures, named_features
from .fourier_classifier import FourierClassifier
from .fourier_regressor import FourierRegressor
from .inputs import check_fitted
from .predictor import Transformer


@dataclass(eq=False, repr=False)
class TableModel(WithDefaultFeatures):
    estimator_kind: ClassVar[type[FourierRegressor | FourierClassifier]]

    features: Transformer | str | None = "auto"
    _: KW_ONLY
    numbers: Iterable[Any] | None = None
    categories: Iterable[Any] | None = None
    dates: Iterable[Any] | None = None
    max_categories: int = MOST_CATEGORIES
    encode_target: bool = True
    ridge: float | str = "auto"
    verbose: bool = False
    random_state: Seed = None

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Choose each column's role, prepare the table, and fit the estimator to it.

        Parameters
        ----------
        X : table
            Any that `TablePreparation` takes. If `y` is one of its columns, that is no input.
        y : array of shape (n,), or (n, n_outputs) for a regressor
        sample_weight : array of shape (n,), optional

        Returns
        -------
        self
        """
        self.__dict__.pop("estimator_", None)  # a fit that fails must not leave the last one's
        sample = table_to_fit(X)
        X = X if is_lazy(X) else sample
        if all(dtype.kind == "c" for dtype in sample.dtypes):
            raise ValueError("Complex data not supported, and X holds nothing else.")
        kinds = TablePreparation(self.numbers, self.categories, dates=self.dates)
        roles = roles_for_a_model(named_frame(sample), y, kinds)
        options = {"max_categories": self.max_categories, "encode_target": self.encode_target}
        preparation = preparation_for(roles).set_params(**options).fit(X, y)
        rows = preparation.training_rows(X, y)
        estimator = self._unfitted_estimator(len(rows)).fit(rows, y, sample_weight)
        return self.hold(preparation, estimator, {name: role[:2] for name, role in roles.items()})

    def hold(self, preparation: TablePreparation, estimator: Any, roles: dict[str, Any]) -> Self:
        """Take up fitted parts. `roles` has a role and its reason for each column."""
        self.preparation_ = preparation
        self.estimator_ = estimator
        self.columns_ = pd.DataFrame(roles.values(), pd.Index(list(roles)), ["role", "reason"])
        self.columns_["outputs"] = [preparation.sources().count(name) for name in roles]
        self.n_features_in_ = preparation.n_features_in_
        self.feature_names_in_ = np.array(list(roles), object)
        if not any(stem for stem, _ in preparation.schema_.keys):
            del self.feature_names_in_
        return self

    def predict(self, X: Any) -> Array:
        """The target of each row, or its likeliest class. Dask input stays lazy.

        Parameters
        ----------
        X : table
            It needs only the columns that are in use.

        Returns
        -------
        array of shape (n,) or (n, n_outputs)
        """
        rows = self._prepared(X)
        return self.estimator_.predict(rows)

    def _prepared(self, X: Any) -> Any:
        check_fitted(self)
        try:
            return self.preparation_.prepared(X)
        except ValueError as error:  # scikit-learn wants the estimator's own name
            error.args = (str(error).replace("TablePreparation", type(self).__name__),)
            raise

    def _unfitted_estimator(self, n_rows: int) -> Any:
        estimator = self.estimator_kind()
        estimator.set_params(**{name: getattr(self, name) for name in estimator.get_params()})
        features = named_features(self.features, n_rows) or self.features
        if self.random_state is not None and isinstance(features, Transformer):
            estimator.features = clone(features).set_params(random_state=self.random_state)
        return estimator

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "estimator_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags = TablePreparation().__sklearn_tags__().input_tags
        return tags


class TableRegressor(MultiOutputMixin, RegressorMixin, TableModel):
    """A `FourierRegressor` for a raw table, which may hold text, dates and gaps.

    Parameters
    ----------
    features : "auto", FourierFeatures, QuantizedFeatures or None
        The feature map, as for `FourierRegressor`. "auto" is the most accurate.
    numbers, categories, dates : list of str, or None
        The only columns to use as each kind. None chooses as the dashboard does. That leaves out
        identifiers, free text and dates, so name the dates to use their trend and their cycles.
    max_categories : int
        The most categories of a column that get a one-hot encoding.
    encode_target : bool
        Whether a column with more gets a target encoding, as in `TablePreparation`.
    ridge : "auto" or float
        The regularisation strength.
    verbose : bool
        Whether learning shows a progress bar.
    random_state : None, int, Generator or RandomState
        The seed of the features. None leaves them their own, and "auto" has a fixed one.

    Attributes
    ----------
    columns_ : DataFrame
        For each column of the table, its `role`, the `reason` for that, and its `outputs`, which is
        the number of the estimator's inputs that it gives.
    preparation_ : TablePreparation
        The fitted preparation.
    estimator_ : FourierRegressor
        The estimator, which was fitted on the prepared rows.

    Examples
    --------
    >>> from qmcviz import TableRegressor
    >>> flats = dict(id=range(200), city=["Oslo", "Rome"] * 100, rooms=[1, 2, 3, 4, None] * 40)
    >>> model = TableRegressor().fit(flats, [900, 1100, 1500, 1700, 1300] * 40)
    >>> model.columns_.role.tolist()
    ['left out', 'category', 'number']
    """

    estimator_kind = FourierRegressor

    def predict_interval(self, X: Any, confidence: float = 0.95) -> Array:
        """Conformal prediction intervals, as from `FourierRegressor.predict_interval`.

        Parameters
        ----------
        X : table
        confidence : float
            The share of new rows whose targets the intervals should hold.

        Returns
        -------
        array of shape (n, 2) or (n, n_outputs, 2)
            The lower and the upper bound.
        """
        rows = self._prepared(X)
        return self.estimator_.predict_interval(rows, confidence)


@dataclass(eq=False, repr=False, kw_only=True)
class TableClassifier(ClassifierMixin, TableModel):
    """A `FourierClassifier` for a raw table, which may hold text, dates and gaps.

    Parameters
    ----------
    features, numbers, categories, dates : optional
        The feature map and the choice of columns, as for `TableRegressor`.
    max_categories, encode_target, ridge, verbose, random_state : optional
        As for `TableRegressor`.
    class_weight : None, "balanced" or dict
        The factor by which each class multiplies the weights of its rows.

    Attributes
    ----------
    columns_, preparation_, estimator_
        As for `TableRegressor`.
    classes_ : array
        The class labels, in the order of the probabilities.

    Examples
    --------
    >>> from qmcviz import TableClassifier
    >>> tickets = dict(port=["S", "C", None] * 50, fare=["$7.25", "$71.30"] * 75)
    >>> model = TableClassifier().fit(tickets, ["lost", "saved"] * 75)
    >>> model.predict(dict(port="Q", fare="$71.30")).tolist()
    ['saved']
    """

    estimator_kind = FourierClassifier

    class_weight: ClassWeight = None

    @property
    def classes_(self) -> Array:
        check_fitted(self)
        return self.estimator_.classes_

    def predict_proba(self, X: Any) -> Array:
        """The probability of each class, calibrated as in `FourierClassifier.predict_proba`.

        Parameters
        ----------
        X : table

        Returns
        -------
        array of shape (n, n_classes)
        """
        rows = self._prepared(X)
        return self.estimator_.predict_proba(rows)
