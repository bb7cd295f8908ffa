"""Models that take a raw table: a preparation, followed by an estimator that sees only numbers."""

import copy
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from sklearn.base import ClassifierMixin, MultiOutputMixin, RegressorMixin, clone
from sklearn.metrics import roc_auc_score
from sklearn.utils import Tags

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.arrangement import Arrangement, column_named
from qmcviz.preparation.choices import preparation_for, roles_for_a_model
from qmcviz.preparation.frames import is_lazy, is_lazy_frame, named_frame
from qmcviz.preparation.guessing import MOST_CATEGORIES
from qmcviz.preparation.roles import DATES, Role
from qmcviz.preparation.transformer import table_to_fit
from ..prediction.importance import classes_to_rank, shuffling_costs
from ..prediction.probabilities import checked_threshold
from ..support import checks
from ..support.types import Array, Seed
from .arranged import fit_arranged, set_bounds
from .class_weights import ClassWeight
from .default_features import WithDefaultFeatures, named_features
from .flattery import warn_of_dependent_rows
from .fourier_classifier import FourierClassifier
from .fourier_regressor import FourierRegressor
from .inputs import check_fitted, class_target, numeric_target
from .predictor import Transformer

_ENCODING_FOLDS = 10  # in time order, the earliest gets no target encoding
_LEAST_FRESH_ROWS = 20


@dataclass(eq=False, repr=False)
class TableModel(WithDefaultFeatures):
    estimator_kind: ClassVar[type[FourierRegressor | FourierClassifier]]

    features: Transformer | str | None = "auto"
    _: KW_ONLY
    group: str | int | None = None
    time: str | int | None = None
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
        table = named_frame(sample)
        group = column_named(table, "group", self.group)
        time = column_named(table, "time", self.time)
        roles = roles_for_a_model(table, y, kinds, group, time)
        arrangement = _arrangement(X, table, roles, group, time)
        options = {"max_categories": self.max_categories, "encode_target": self.encode_target}
        preparation = preparation_for(roles).set_params(**options).fit(X, y)
        rows = preparation.training_rows(X, y, arrangement and arrangement.folds(_ENCODING_FOLDS))
        estimator = self._unfitted_estimator(len(rows))
        fit_arranged(estimator, rows, y, sample_weight, arrangement)
        set_bounds(estimator, rows, y)
        self._check_arguments_for(estimator)
        if arrangement is None:
            warn_of_dependent_rows(table, roles, preparation, estimator, rows, y)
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
        return self.deciding_estimator().predict(rows)

    def calibrate(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Renew the intervals or the probabilities from fresh rows, without fitting again.

        A regressor's predictions stay as they are. A classifier gets a new temperature and a shift
        for each class, so its probabilities follow classes that have become more common.

        Parameters
        ----------
        X : table
            At least 20 rows that `fit` has not seen, and that are like those to come.
        y : array of shape (n,), or (n, n_outputs) for a regressor
        sample_weight : array of shape (n,), optional

        Returns
        -------
        self
        """
        rows = np.asarray(self._prepared(X))
        checks.enough_rows("X", rows, _LEAST_FRESH_ROWS)
        outputs = self.estimator_.outputs_to_calibrate(rows)
        self.estimator_.calibrate_on(rows, y, sample_weight, outputs)
        return self

    def column_importances(self, X: Any, y: Any) -> pd.Series:
        """The score that is lost when each column is shuffled, as the dashboard's bars show it.

        For numbers the score is the relative error ‖ŷ − y‖/‖y‖. For classes it is the accuracy, or
        the area under the ROC curve if a class is rare.

        Parameters
        ----------
        X : table
            Rows that `fit` has not seen.
        y : array of shape (n,), or (n, n_outputs) for a regressor

        Returns
        -------
        Series
            For each column in use, with the most important first.
        """
        rows = np.asarray(self._prepared(X))
        places = pd.Series(range(rows.shape[1])).groupby(self.preparation_.sources(), sort=False)
        costs = shuffling_costs(self._error_for(rows, y), rows, places.agg(list).to_dict())
        return pd.Series(costs, name="importance").sort_values(ascending=False, kind="stable")

    def deciding_estimator(self) -> Any:
        """`estimator_`, with all that this model adds to its predictions."""
        return self.estimator_

    def _check_arguments_for(self, estimator: Any) -> None:
        """Those that must suit the target."""

    def _error_for(self, rows: Array, y: Any) -> Callable[[Array], float]:
        raise NotImplementedError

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

    Predictions and intervals keep to a bound that the target evidently has, such as 0 for one that
    is often 0 and never negative.

    Parameters
    ----------
    features : "auto", FourierFeatures, QuantizedFeatures or None
        The feature map, as for `FourierRegressor`. "auto" is the most accurate.
    group : str or None
        The column that says which rows belong together, such as those of one patient. It is no
        input. Whole groups are held out, so the model and its intervals are made for new groups.
    time : str or None
        The column of dates or numbers that orders the rows. The latest are held out, and calibrate
        the intervals. It is an input only if `dates` or `numbers` names it too.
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

    def _error_for(self, rows: Array, y: Any) -> Callable[[Array], float]:
        Y = numeric_target(y, rows).values
        size = np.linalg.norm(Y) or 1
        return lambda rows: float(
            np.linalg.norm(self.estimator_.predict(rows).reshape(Y.shape) - Y) / size
        )


@dataclass(eq=False, repr=False, kw_only=True)
class TableClassifier(ClassifierMixin, TableModel):
    """A `FourierClassifier` for a raw table, which may hold text, dates and gaps.

    Parameters
    ----------
    features, group, time, numbers, categories, dates : optional
        The feature map and the choice of columns, as for `TableRegressor`.
    max_categories, encode_target, ridge, verbose, random_state : optional
        As for `TableRegressor`.
    threshold : float or None
        Of two classes, the second is predicted where its probability is above this. None takes the
        likeliest class. It can be changed without fitting again.
    class_weight : None, "balanced" or dict
        The factor by which each class multiplies its odds. It moves the probabilities and the
        decision, and with "auto" leaves the ranking of the rows as it is.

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

    threshold: float | None = None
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

    def deciding_estimator(self) -> Any:
        if self.threshold is None:
            return self.estimator_
        estimator = copy.copy(self.estimator_)
        estimator.threshold_ = checked_threshold(self.threshold, len(estimator.classes_))
        return estimator

    def _check_arguments_for(self, estimator: Any) -> None:
        if self.threshold is not None:
            checked_threshold(self.threshold, len(estimator.classes_))

    def _error_for(self, rows: Array, y: Any) -> Callable[[Array], float]:
        labels = class_target(y, rows, classes=self.classes_).class_indices()
        shares = np.bincount(labels, minlength=len(self.classes_)) / len(labels)
        ranked = classes_to_rank(shares, labels)

        def error(rows: Array) -> float:
            probabilities = self.estimator_.predict_proba(rows)
            if not ranked:
                return float(np.mean(probabilities.argmax(axis=1) != labels))
            return 1 - float(
                np.mean([roc_auc_score(labels == k, probabilities[:, k]) for k in ranked])
            )

        return error


def _arrangement(
    X: Any, sample: pd.DataFrame, roles: dict[str, Role], group: str | None, time: str | None
) -> Arrangement | None:
    """Of all rows, also of a lazy table that was sampled."""
    if is_lazy(X) and (group, time) != (None, None):
        needed = [n for n, role in roles.items() if n in (group, time) or role.reason == DATES]
        places = list(map(sample.columns.get_loc, needed))
        columns = X.iloc[:, places] if is_lazy_frame(X) else X[:, places]
        sample = named_frame(columns).set_axis(needed, axis=1)
    return Arrangement.of(sample, group, time)
